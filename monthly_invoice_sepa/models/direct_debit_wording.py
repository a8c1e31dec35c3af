from odoo import api, models


class DirectDebitWording(models.AbstractModel):
    _inherit = "direct.debit.wording"

    @api.model
    def _heading(self, move: models.Model) -> str:
        if move.is_debited or not (move.amount_residual and move.company_id._sepa_creditor()):
            return super()._heading(move)
        return self.env._("Instalments:")

    @api.model
    def _schedule(self, move: models.Model, debits: models.Model) -> list[str]:
        return super()._schedule(move, debits) + self._about_mandate(move)

    @api.model
    def _what_is_taken(self, move: models.Model) -> list[str]:
        return super()._what_is_taken(move) + self._about_mandate(move.sudo())  # sudo: as there

    @api.model
    def _about_mandate(self, move: models.Model) -> list[str]:
        creditor = move.company_id._sepa_creditor()
        if not (creditor and (mandate := move._mandate_named())):
            return []
        iban = mandate.partner_bank_id.sanitized_acc_number
        lines = mandate._describe(mandate.unique_mandate_reference, creditor, iban)
        return [self.env._("or on the next possible banking day."), *lines]
