from typing import Any

from odoo import api, fields, models


class ResConfigSettings(models.TransientModel):
    _inherit = "res.config.settings"

    direct_debit_min_amount = fields.Monetary(
        related="company_id.direct_debit_min_amount", readonly=False
    )
    direct_debit_sale_journal_id = fields.Many2one(
        related="company_id.direct_debit_sale_journal_id",
        readonly=False,
        check_company=True,
        domain=[("type", "=", "sale")],
    )
    direct_debit_bank_journal_id = fields.Many2one(
        related="company_id.direct_debit_bank_journal_id",
        readonly=False,
        check_company=True,
        domain=[("type", "=", "bank")],
    )
    direct_debit_missing = fields.Text("Still Missing", compute="_compute_direct_debit_missing")

    def _first_batch(self) -> models.Model:
        """An unsaved one, with the defaults that these settings give."""
        # sudo: who may open the settings need not be an accountant.
        batch = self.env["direct.debit.batch"].sudo().new({"company_id": self.company_id.id})
        batch.journal_id = self.direct_debit_bank_journal_id or batch.journal_id
        return batch

    @api.depends("company_id", "direct_debit_bank_journal_id")
    def _compute_direct_debit_missing(self) -> None:
        for settings in self:
            batch = settings._first_batch()
            missing = [self.env._("There is no bank journal with an incoming payment method.")]
            if batch.payment_method_line_id:
                missing = batch._setup_problems()
            if not settings.company_id.email:
                missing.append(
                    self.env._("The company has no email address to mail customers from.")
                )
            settings.direct_debit_missing = "\n".join(missing)

    def action_mend_direct_debits(self) -> dict[str, Any]:
        """Mend what needs no answer, and open the place for the rest."""
        self.ensure_one()
        batch = self._first_batch().sudo(False)
        if not batch.payment_method_line_id:
            return batch._set_up_action()
        reload = batch.action_mend_set_up()
        return reload if self.company_id.email else self.company_id._get_records_action(context={})
