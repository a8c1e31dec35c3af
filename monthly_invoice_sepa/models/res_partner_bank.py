from typing import Any

from odoo import models

from ..rules import text


class ResPartnerBank(models.Model):
    _inherit = "res.partner.bank"

    def _sepa_problem(self) -> str | None:
        """Why this account cannot stand in a SEPA file."""
        if self.acc_type != "iban" or self.sanitized_acc_number[:2] not in text.SEPA:
            return "iban"
        holder = self.partner_id
        has_address = holder.street and holder.city and holder.country_id
        return None if has_address or self.sanitized_acc_number[:2] in text.EEA else "address"

    def write(self, vals: dict[str, Any]) -> bool:
        if not {"acc_number", "sanitized_acc_number"}.intersection(vals):
            return super().write(vals)
        # sudo: a corrected number mends the mandates of every company.
        with self.sudo().mandate_ids._releasing_on_new_account():
            return super().write(vals)
