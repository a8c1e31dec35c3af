from contextlib import suppress
from typing import Any

from odoo import api, models
from odoo.exceptions import UserError, ValidationError

from odoo.addons.base.models.res_bank import sanitize_account_number
from odoo.addons.base_iban.models.res_partner_bank import validate_iban

from ..rules import text
from .account_payment_order import writes_batch_file


class ResPartnerBank(models.Model):
    _inherit = "res.partner.bank"

    @api.model
    def _read_iban(self, value: str) -> str:
        iban = (sanitize_account_number(value) or "").removeprefix("IBAN")
        with suppress(ValidationError):
            validate_iban(iban)
            if iban[:2] in text.SEPA:
                return iban
        raise UserError(
            self.env._("“%(value)s” is not a valid IBAN in the SEPA area.", value=value)
        )

    def _sepa_problem(self, needs_bic: bool = True) -> str | None:
        """Why this account cannot stand in a SEPA file."""
        if self.acc_type != "iban" or self.sanitized_acc_number[:2] not in text.SEPA:
            return "iban"
        holder = self.partner_id
        if self.sanitized_acc_number[:2] in text.EEA:
            return None
        if not (holder.street and holder.city and holder.country_id):
            return "address"
        return "bic" if needs_bic and not self.bank_id.bic else None

    def _generate_party_acc_number(self, parent_node: Any, *args: Any, **kwargs: Any) -> None:
        super()._generate_party_acc_number(parent_node, *args, **kwargs)
        # SEPA has no currency there, and German banks refuse the file for it.
        if writes_batch_file(self.env):
            for currency in parent_node.findall("{*}DbtrAcct/{*}Ccy"):
                currency.getparent().remove(currency)

    def write(self, vals: dict[str, Any]) -> bool:
        if not {"acc_number", "sanitized_acc_number"}.intersection(vals):
            return super().write(vals)
        # sudo: a corrected number mends the mandates of every company.
        with self.sudo().mandate_ids._releasing_on_new_account():
            return super().write(vals)
