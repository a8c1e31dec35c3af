from contextlib import nullcontext
from datetime import date
from itertools import product
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError

from odoo.addons.invoice_run.models.guarded_fields_mixin import (
    INVOICING,
    require_group,
)
from odoo.addons.invoice_run.remedies import mended_in
from odoo.addons.invoice_run.rules.periods import DAY

from .invoice_recurring_profile_schedule import PROGRESS

INVOICE_REPORTS = [("model", "=", "account.move"), ("is_invoice_report", "=", True)]
TAX_INPUTS = {"tax", "tax2", "tax_on_tax", "tax_id", "tax2_id", "company_id"}
TOTALS = {"subtotal", "discount_amount", "tax_amount", "tax2_amount", "total"}
# A negative second tax is a withholding.
PERCENTAGES = {"discount": (0, 100), "tax": (0, 100), "tax2": (-100, 100)}
FIRST_START, LAST_START = date(1900, 1, 1), date(2999, 12, 31)
SCHEDULE_INPUTS = {"start_date", "frequency", "occurrences", "has_limit", "active"}


class InvoiceRecurringProfile(models.Model):
    """An invoice that is repeated: to whom, in what words, for how much, and when."""

    _name = "invoice.recurring.profile"
    _inherit = ["guarded.fields.mixin", "mail.thread", "mail.activity.mixin"]
    _description = "Recurring Invoice Profile"
    _order = "id desc"
    _rec_names_search = ["name", "partner_id", "title"]
    _check_company_auto = True
    _careful_import = True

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
    category_id = fields.Many2one(
        "sale.subscription.category",
        tracking=True,
        help="Payment batches of this category collect the invoices.",
    )
    journal_id = fields.Many2one(
        "account.journal",
        domain=[("type", "=", "sale")],
        check_company=True,
        ondelete="restrict",
        tracking=True,
    )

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

    discount = fields.Float("Discount (%)", digits="Discount", tracking=True)
    tax = fields.Float("Tax (%)", digits=(16, 4), tracking=True)
    tax2 = fields.Float("Second Tax (%)", digits=(16, 4), tracking=True)
    tax_on_tax = fields.Boolean(
        "Tax on Tax", tracking=True, help="The second tax is also charged on the first."
    )
    tax_id = fields.Many2one(
        "account.tax", "Tax in the Books", copy=False, help="Chosen from the rate when left empty."
    )
    tax2_id = fields.Many2one(
        "account.tax",
        "Second Tax in the Books",
        copy=False,
        help="Chosen from the rate when left empty.",
    )
    subtotal = fields.Monetary(compute="_compute_totals", store=True)
    discount_amount = fields.Monetary("Discount", compute="_compute_totals", store=True)
    tax_amount = fields.Monetary("Tax", compute="_compute_totals", store=True)
    tax2_amount = fields.Monetary("Second Tax", compute="_compute_totals", store=True)
    total = fields.Monetary(compute="_compute_totals", store=True, tracking=True)
    fiscal_position_warning = fields.Char(compute="_compute_fiscal_position_warning")

    start_date = fields.Date(
        required=True,
        tracking=True,
        default=lambda self: self.env.company._billing_today(),
        help="The first invoice date, from which the others count. Past dates are not invoiced.",
    )
    frequency = fields.Selection(
        [
            ("w", "Every week"),
            ("2w", "Every 2 weeks"),
            ("3w", "Every 3 weeks"),
            ("4w", "Every 4 weeks"),
            ("m", "Every month"),
            ("2m", "Every 2 months"),
            ("3m", "Every 3 months"),
            ("6m", "Every 6 months"),
            ("y", "Every year"),
        ],
        required=True,
        default="m",
        tracking=True,
    )
    has_limit = fields.Boolean(
        "Ends", compute="_compute_has_limit", store=True, readonly=False, copy=True, tracking=True
    )
    occurrences = fields.Integer("Number of Invoices", tracking=True)
    bill_from = fields.Date(
        readonly=True, copy=False, help="The day on which the present schedule came into force."
    )
    carried_dates = fields.Json(
        readonly=True, copy=False, help="Dates that an earlier schedule left to be invoiced."
    )
    invoices_created = fields.Integer(compute="_compute_progress", store=True)
    last_created = fields.Date("Last Invoice", compute="_compute_progress", store=True)
    next_date = fields.Date("Next Invoice", compute="_compute_progress", store=True, index=True)
    state = fields.Selection(
        [("running", "Running"), ("done", "Finished")],
        "Status",
        compute="_compute_progress",
        store=True,
    )
    is_due = fields.Boolean(compute="_compute_is_due")
    claim_ids = fields.Many2many("invoice.claim", string="History", compute="_compute_claim_ids")

    _occurrences_not_negative = models.Constraint(
        "CHECK (occurrences >= 0)", "The number of invoices cannot be negative."
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {
            "name",
            "bill_from",
            "carried_dates",
            *TOTALS,
            *PROGRESS,
        }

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
            message = self.env._(
                "The currency %(code)s is not in use. Activate it and give it a rate first.",
                code=currency.name,
            )
            raise mended_in(currency, ValidationError(message))

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        profiles = super().create(vals_list)
        for profile in profiles.sudo():  # the fields are guarded
            name = profile.env["ir.sequence"].next_by_code(self._name) or "/"
            profile.write({"name": name, "bill_from": profile._today()})
        profiles._match_taxes()
        for profile, vals in zip(profiles, vals_list, strict=True):
            self.env["invoice.recurring.profile.amounts"]._check_chosen_taxes(profile, vals)
        return profiles

    def write(self, vals: dict[str, Any]) -> bool:
        schedules = self.env["invoice.recurring.profile.schedule"]
        with schedules._following_change(self) if SCHEDULE_INPUTS & set(vals) else nullcontext():
            result = super().write(vals)
            if "company_id" in vals:
                self.check_access("write")  # Odoo checks the company they leave, not the new one
            if TAX_INPUTS.intersection(vals):
                self._match_taxes()
                self.env["invoice.recurring.profile.amounts"]._check_chosen_taxes(self, vals)
        return result

    # Amounts

    @api.depends(
        "item_ids.price_unit",
        "item_ids.quantity",
        "item_ids.apply_tax",
        "discount",
        "tax",
        "tax2",
        "tax_on_tax",
        "currency_id",
        "company_id.tax_calculation_rounding_method",
    )
    def _compute_totals(self) -> None:
        self.env["invoice.recurring.profile.amounts"]._add_up(self)

    @api.constrains(*PERCENTAGES)
    def _check_percentages(self) -> None:
        for profile, (name, (low, high)) in product(self, PERCENTAGES.items()):
            if not low <= profile[name] <= high:
                raise ValidationError(
                    self.env._(
                        "%(field)s must be between %(low)s and %(high)s.",
                        field=self._fields[name]._description_string(self.env),
                        low=low,
                        high=high,
                    )
                )

    @api.depends("partner_id", "tax_id", "tax2_id")
    def _compute_fiscal_position_warning(self) -> None:
        for profile in self:
            taxes, position = (profile.tax_id | profile.tax2_id)._origin, profile._fiscal_position()
            profile.fiscal_position_warning = position.map_tax(taxes) != taxes and self.env._(
                "The customer's fiscal position “%(position)s” calls for other taxes. "
                "Invoices will use the rates below all the same.",
                position=position.name,
            )

    def _fiscal_position(self) -> models.Model:
        self.ensure_one()
        return self.env["account.fiscal.position"]._of_invoice(self.company_id, self.partner_id)

    @api.onchange("tax", "tax2", "tax_on_tax", "company_id")
    def _onchange_rates(self) -> None:
        self.update({"tax_id": False, "tax2_id": False})

    def _match_taxes(self, may_create: bool = True) -> None:
        """Give each rate a real tax, keeping the present one while it fits."""
        alike = self.grouped(
            lambda p: (p.company_id, p.tax, p.tax2, p.tax_on_tax, p.tax_id, p.tax2_id)
        )
        for profiles in alike.values():
            first, second = self.env["invoice.recurring.profile.amounts"]._find_taxes(
                profiles[0], may_create
            )
            if (first, second) != (profiles.tax_id, profiles.tax2_id):
                values = {"tax_id": first.id, "tax2_id": second.id}
                # Not through our own write(), which would match them all over again.
                # pylint: disable-next=super-method-mismatch
                super(InvoiceRecurringProfile, profiles).write(values)

    # Dates

    @api.depends(*SCHEDULE_INPUTS, "bill_from", "carried_dates")
    def _compute_progress(self) -> None:
        self.env["invoice.recurring.profile.schedule"]._show_progress(self)

    @api.constrains("start_date")
    def _check_start_date(self) -> None:
        if not all(FIRST_START <= profile.start_date <= LAST_START for profile in self):
            raise ValidationError(self.env._("The start date must be in the years 1900 to 2999."))

    @api.depends("occurrences")
    def _compute_has_limit(self) -> None:
        for profile in self:
            profile.has_limit = bool(profile.occurrences)

    @api.depends("next_date")
    def _compute_is_due(self) -> None:
        for profile in self:
            profile.is_due = bool(profile.next_date) and profile.next_date <= profile._today()

    def _compute_claim_ids(self) -> None:
        for profile, claims in self.env["invoice.recurring.profile.schedule"]._claims(self).items():
            profile.claim_ids = claims.ids

    def _today(self) -> date:
        return (self.company_id or self.env.company)._billing_today()

    def _reason_not_to_bill(self) -> str | None:
        self.ensure_one()
        if not self.active:
            return self.env._("The profile is archived.")
        if not self.item_ids:
            return self.env._("The profile has no items. The date is invoiced once it has some.")
        return None

    def _queue_due(self, origin: str) -> models.Model:
        # sudo: runs are closed to users, whose right to these profiles the caller has checked.
        dues = self.env["invoice.source.profile"].sudo()._find_due(self.sudo())
        return self.env["invoice.run"].sudo()._bill(dues, origin)

    @api.model
    def _cron_create_invoices(self) -> None:
        # Somewhere it is tomorrow already; each profile then goes by its company's day.
        horizon = fields.Datetime.now().date() + DAY
        profiles = self.search([("next_date", "<=", horizon)], order="id")
        profiles._queue_due("daily")._start_from_cron()

    def action_invoice_now(self) -> dict[str, Any]:
        """Make the invoices that are due, without waiting for the daily job."""
        require_group(self.env, INVOICING)
        self.check_access("write")
        runs = self._queue_due("profile")
        if not runs:
            reasons = (profile._reason_not_to_bill() for profile in self)
            raise UserError(next(filter(None, reasons), self.env._("No invoice is due yet.")))
        runs._start()
        if all(item.state == "billed" for item in runs.item_ids):
            return runs.item_ids.move_id._get_records_action(
                name=self.env._("Invoices"), context={}
            )
        return runs._get_records_action(name=self.env._("Invoice Runs"), context={})

    def action_view_invoices(self) -> dict[str, Any]:
        self.check_access("read")
        action = self.env["ir.actions.actions"]._for_xml_id("account.action_move_out_invoice_type")
        return action | {
            "domain": [("id", "in", self.claim_ids.move_id.ids)],
            "context": {"default_move_type": "out_invoice", "create": False},
        }

    def action_skip_next(self) -> None:
        require_group(self.env, INVOICING)
        self.check_access("write")
        self.env["invoice.recurring.profile.schedule"]._skip_next(self)
