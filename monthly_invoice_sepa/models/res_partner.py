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

    def _payer(self) -> models.Model:
        return self.commercial_partner_id

    def _bank_account(self, iban: str, bic: str | None = None) -> models.Model:
        """Its account with this IBAN, made or taken out of the archive if need be."""
        accounts = self.env["res.partner.bank"].with_context(active_test=False)
        iban, bank = accounts._read_iban(iban), self.env["res.bank"]._with_bic(bic)
        account = accounts.search(
            [("partner_id", "=", self.id), ("sanitized_acc_number", "=", iban)]
        )
        account = account or accounts.create({"partner_id": self.id, "acc_number": iban})
        account.filtered(lambda one: not one.active).action_unarchive()
        if bank:
            account.bank_id = bank
        return account.with_env(self.env)
