from odoo.api import Environment


def post_init_hook(env: Environment) -> None:
    env["sale.subscription"].with_context(active_test=False).search([])._take_over()
