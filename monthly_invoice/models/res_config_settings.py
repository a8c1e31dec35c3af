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

    @api.depends("company_id", "direct_debit_bank_journal_id")
    def _compute_direct_debit_missing(self) -> None:
        # sudo: who may open the settings need not be an accountant.
        batches = self.env["direct.debit.batch"].sudo()
        for settings in self:
            batch = batches.new({"company_id": settings.company_id.id})
            batch.journal_id = settings.direct_debit_bank_journal_id or batch.journal_id
            missing = [self.env._("There is no bank journal with an incoming payment method.")]
            if batch.payment_method_line_id:
                missing = batch._set_up_to_do()
            settings.direct_debit_missing = "\n".join(missing)
