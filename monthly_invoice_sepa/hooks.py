from odoo.api import Environment

from .models.account_move import AS_OCA


def keep_way_of_booking(env: Environment) -> None:
    """A company that already works with OCA's payment orders goes on booking payments their way."""
    if env["account.payment.order"].search_count([], limit=1):
        env["ir.config_parameter"].set_param(AS_OCA, "1")
