from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import ValidationError

INVOICE_REPORTS = [("model", "=", "account.move"), ("is_invoice_report", "=", True)]


class InvoiceRecurringProfile(models.Model):
    """Who is invoiced and in what words. The amounts and the schedule have files of their own."""

    _name = "invoice.recurring.profile"
    _inherit = ["guarded.fields.mixin", "mail.thread", "mail.activity.mixin"]
    _description = "Recurring Invoice Profile"
    _order = "id desc"
    _rec_names_search = ["name", "partner_id", "title"]
    _check_company_auto = True

    name = fields.Char("Reference", required=True, readonly=True, copy=False, default="New")
    active = fields.Boolean(default=True, tracking=True)
    company_id = fields.Many2one(
        "res.company", required=True, index=True, default=lambda self: self.env.company
    )
    partner_id = fields.Many2one(
        "res.partner", "Customer", required=True, index=True, check_company=True, tracking=True
    )
    currency_id = fields.Many2one(
        "res.currency",
        compute="_compute_currency_id",
        store=True,
        readonly=False,
        precompute=True,
        required=True,
        copy=True,
        tracking=True,
    )
    item_ids = fields.One2many("invoice.recurring.profile.item", "profile_id", "Items", copy=True)

    autosend = fields.Boolean(
        "Post and Send",
        tracking=True,
        help="Post each invoice and mail it to the customer. Otherwise it is left in draft.",
    )
    send_attachment = fields.Boolean(
        "Attach the PDF", help="Otherwise the mail only links to the invoice in the portal."
    )
    pay_online = fields.Boolean(help="Offer the company's payment providers in the portal.")

    template_id = fields.Many2one(
        "ir.actions.report",
        "Invoice Template",
        domain=INVOICE_REPORTS,
        help="When empty: the customer's, else the journal's, else the standard one.",
    )
    language = fields.Selection(
        lambda self: self.env["res.lang"].get_installed(),
        help="Of the invoice and its mail. When empty: the customer's.",
    )
    title = fields.Char(help="Printed instead of the word “Invoice”.")
    bill_to = fields.Text(help="Printed instead of the customer's name and address.")
    company_info = fields.Text("Company Text", help="Printed instead of the company's details.")
    footer = fields.Text(help="Printed at the end of the invoice.")
    tax_text = fields.Char("Tax Label")
    tax2_text = fields.Char("Second Tax Label")
    discount_text = fields.Char("Discount Label")
    notes = fields.Text("Internal Notes", help="Never copied to an invoice.")

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"name"}

    @api.depends("company_id")
    def _compute_currency_id(self) -> None:
        for profile in self:
            profile.currency_id = profile.currency_id or profile.company_id.currency_id

    @api.constrains("template_id")
    def _check_template(self) -> None:
        if self.template_id != self.template_id.filtered_domain(INVOICE_REPORTS):
            raise ValidationError(self.env._("The template must be an invoice report."))

    @api.constrains("currency_id")
    def _check_currency(self) -> None:
        for currency in self.currency_id.filtered(lambda currency: not currency.active):
            raise ValidationError(
                self.env._(
                    "The currency %(code)s is not in use. Activate it and give it a rate first.",
                    code=currency.name,
                )
            )

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        profiles = super().create(vals_list)
        for profile in profiles.sudo():  # the name is guarded
            profile.name = profile.env["ir.sequence"].next_by_code(self._name) or "/"
        return profiles

    def write(self, vals: dict[str, Any]) -> bool:
        result = super().write(vals)
        if "company_id" in vals:
            self.check_access("write")  # Odoo checks the company they leave, not the one they join
        return result
