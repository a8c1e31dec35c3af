from typing import Any

from odoo import fields, models

from .account_payment_order import writes_batch_file


class ResPartner(models.Model):
    _inherit = "res.partner"

    sepa_mandate_ids = fields.One2many(
        "account.banking.mandate", "partner_id", "Mandates", groups="base.group_user"
    )

    def _generate_address_block(self, parent_node: Any, gen_args: dict[str, Any]) -> None:
        # Banks refuse an address without a town, and inside the EEA they need none.
        if self.city or not writes_batch_file(self.env):
            super()._generate_address_block(parent_node, gen_args)

    def _generate_party_id(self, parent_node: Any, party_type: str) -> None:
        # A debit needs no tax number, and OCA would write it as it was typed.
        if not writes_batch_file(self.env):
            super()._generate_party_id(parent_node, party_type)
