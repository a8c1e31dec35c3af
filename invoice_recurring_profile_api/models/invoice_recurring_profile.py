from odoo import api, fields, models


class InvoiceRecurringProfile(models.Model):
    _inherit = "invoice.recurring.profile"

    api_options = fields.Json("API Options")
    language_tag = fields.Char(
        compute="_compute_language_tag",
        store=True,
        readonly=False,
        help="The language as the API's caller spelled it.",
    )

    @api.depends("language")
    def _compute_language_tag(self) -> None:
        for profile in self:
            profile.language_tag = profile.language
