"""An extra line's own data, and what may be done to it."""

import math
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.tools import format_amount

NOT_FOR_INVOICE_LINES = ["asset_receivable", "liability_payable", "off_balance"]


class ExtraLine(models.Model):
    _name = "giscedata.extra.line"
    _inherit = ["guarded.fields.mixin", "analytic.mixin", "mail.thread"]
    _description = "Extra Line"
    _order = "date_from desc, id desc"
    _check_company_auto = True

    name = fields.Char(
        "Description",
        compute="_compute_name",
        store=True,
        readonly=False,
        precompute=True,
        required=True,
    )
    polissa_id = fields.Many2one(
        "sale.subscription",
        "Contract",
        required=True,
        index=True,
        ondelete="restrict",
        tracking=True,
    )
    partner_id = fields.Many2one(related="polissa_id.partner_id", string="Customer")
    company_id = fields.Many2one(related="polissa_id.company_id", store=True, precompute=True)
    currency_id = fields.Many2one(
        "res.currency", compute="_compute_currency_id", store=True, precompute=True
    )
    tipus = fields.Selection(
        [
            ("energia", "Energy"),
            ("potencia", "Power"),
            ("lloguer", "Rental"),
            ("altres", "Other"),
        ],
        "Type",
        required=True,
        default="altres",
    )
    product_id = fields.Many2one("product.product", ondelete="restrict", check_company=True)
    quantity = fields.Float(digits=(16, 3), default=1, tracking=True)
    price_unit = fields.Float(
        "Unit Price",
        compute="_compute_price_unit",
        store=True,
        readonly=False,
        precompute=True,
        min_display_digits="Product Price",
        tracking=True,
        help="Negative for a refund or a rebate.",
    )
    term = fields.Integer(
        "Terms", default=1, aggregator=None, tracking=True, help="How many invoices share it."
    )
    price_subtotal = fields.Monetary("Subtotal", compute="_compute_prices", store=True)
    price_term = fields.Monetary("Price per Term", compute="_compute_prices", store=True)
    date_from = fields.Date(
        "Bill From",
        compute="_compute_date_from",
        store=True,
        readonly=False,
        precompute=True,
        required=True,
        tracking=True,
        help="Invoices dated before this day take nothing.",
    )
    date_to = fields.Date(
        "Bill By", tracking=True, help="An invoice dated this day or later takes all that is left."
    )
    date_line_from = fields.Date("Service From", help="The start date of the invoice lines.")
    date_line_to = fields.Date("Service To", help="The end date of the invoice lines.")
    journal_ids = fields.Many2many(
        "account.journal",
        string="Journals",
        compute="_compute_journal_ids",
        store=True,
        readonly=False,
        precompute=True,
        check_company=True,
        context={"active_test": False},
        domain=[("type", "=", "sale"), ("active", "=", True)],
        help="Only invoices in one of these journals take the line.",
    )
    account_id = fields.Many2one(
        "account.account",
        compute="_compute_account_id",
        store=True,
        readonly=False,
        precompute=True,
        required=True,
        check_company=True,
        domain=[("account_type", "not in", NOT_FOR_INVOICE_LINES)],
    )
    tax_ids = fields.Many2many(
        "account.tax",
        string="Taxes",
        compute="_compute_tax_ids",
        store=True,
        readonly=False,
        precompute=True,
        check_company=True,
        context={"active_test": False},
        domain=[("type_tax_use", "=", "sale"), ("active", "=", True)],
        help="The invoice's fiscal position applies to them.",
    )
    notes = fields.Text(help="Not shown on invoices.")
    vendor_bill_id = fields.Many2one(
        "account.move", readonly=True, copy=False, index="btree_not_null", check_company=True
    )
    vendor_bill_line_id = fields.Many2one(
        "account.move.line", readonly=True, copy=False, check_company=True
    )

    _rebilled_once = models.UniqueIndex(
        "(vendor_bill_line_id) WHERE vendor_bill_line_id IS NOT NULL",
        "This line of the vendor bill is already re-billed.",
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        derived = {"company_id", "currency_id", "price_subtotal", "price_term"}
        return super()._guarded_fields() | derived

    # Defaults

    @api.depends("product_id")
    def _compute_name(self) -> None:
        for line in self:
            product = line.product_id.with_context(lang=line.partner_id.lang or self.env.lang)
            line.name = line.name or product.display_name

    @api.depends("polissa_id")
    def _compute_currency_id(self) -> None:
        # The price keeps its meaning when the contract later moves to another currency.
        for line in self:
            line.currency_id = line.polissa_id.currency_id or self.env.company.currency_id

    @api.depends("product_id")
    def _compute_price_unit(self) -> None:
        for line in self:
            product, company = line.product_id, line.polissa_id.company_id or self.env.company
            if product and not (line._origin and line.price_unit):  # a saved price stays
                currency = line.polissa_id.currency_id or company.currency_id
                line.price_unit = product.currency_id._convert(
                    product.lst_price, currency, company, company._billing_today()
                )

    @api.depends("quantity", "price_unit", "term", "currency_id")
    def _compute_prices(self) -> None:
        for line in self:
            currency = line.currency_id or self.env.company.currency_id
            line.price_subtotal = currency.round(line.quantity * line.price_unit)
            line.price_term = currency.round(line.price_subtotal / max(line.term, 1))

    @api.depends("polissa_id")
    def _compute_date_from(self) -> None:
        for line in self.filtered(lambda line: not line.date_from):
            today = (line.polissa_id.company_id or self.env.company)._billing_today()
            line.date_from = min(today, line.date_to or today)

    @api.depends("polissa_id")
    def _compute_journal_ids(self) -> None:
        journals = self.polissa_id._invoice_journals()
        for line in self:
            line.journal_ids = journals.get(line.polissa_id, False)

    @api.depends("product_id", "company_id")
    def _compute_account_id(self) -> None:
        for line in self:
            company = line.company_id or self.env.company
            product = line.product_id.product_tmpl_id.with_company(company)
            line.account_id = (
                (product and product._get_product_accounts()["income"])
                or line.journal_ids.default_account_id[:1]
                or company.income_account_id
            )

    @api.depends("product_id", "company_id")
    def _compute_tax_ids(self) -> None:
        for line in self:
            company = line.company_id or self.env.company
            line.tax_ids = line.product_id.taxes_id._filter_taxes_by_company(company)

    @api.depends("polissa_id", "product_id", "account_id")
    def _compute_analytic_distribution(self) -> None:
        # Found once here: left to the invoice line, it costs a query on every invoice.
        groups = self.grouped(lambda x: (x.company_id, x.partner_id, x.product_id, x.account_id))
        for (company, partner, product, account), lines in groups.items():
            found = self.env["account.analytic.distribution.model"]._get_distribution(
                {
                    "company_id": company.id,
                    "partner_id": partner.id,
                    "partner_category_id": partner.category_id.ids,
                    "product_id": product.id,
                    "product_categ_id": product.categ_id.id,
                    "account_prefix": account.with_company(company).code,
                }
            )
            for line in lines:
                line.analytic_distribution = found or line.analytic_distribution

    # Checks

    @api.constrains("term", "quantity", "price_unit")
    def _check_numbers(self) -> None:
        for line in self:
            if line.term < 1:
                raise ValidationError(
                    self.env._("“%(line)s” needs 1 term or more.", line=line.name)
                )
            if not math.isfinite(line.price_unit):
                raise ValidationError(
                    self.env._("The price of “%(line)s” is not a number.", line=line.name)
                )

    @api.constrains("date_from", "date_to", "date_line_from", "date_line_to")
    def _check_dates(self) -> None:
        for line in self:
            if line.date_to and line.date_to < line.date_from:
                raise ValidationError(
                    self.env._(
                        "The billing window of “%(line)s” ends before it starts.", line=line.name
                    )
                )
            start, end = line.date_line_from, line.date_line_to
            if start and end and end < start:
                raise ValidationError(
                    self.env._(
                        "The service period of “%(line)s” ends before it starts.", line=line.name
                    )
                )

    @api.constrains("polissa_id", "journal_ids", "account_id", "tax_ids")
    def _check_accounting(self) -> None:
        for line in self:
            if not line.journal_ids:
                raise ValidationError(
                    self.env._(
                        "“%(line)s” needs a journal, or no invoice takes it.", line=line.name
                    )
                )
            for records, fitting in (
                (line.journal_ids, ("type", "=", "sale")),
                (line.account_id, ("account_type", "not in", NOT_FOR_INVOICE_LINES)),
                (line.tax_ids, ("type_tax_use", "=", "sale")),
            ):
                own = records.filtered_domain(records._check_company_domain(line.company_id))
                if foreign := records - own:
                    raise ValidationError(
                        self.env._(
                            "%(names)s belongs to another company than the contract %(contract)s.",
                            names=foreign.mapped("display_name"),
                            contract=line.polissa_id.display_name,
                        )
                    )
                if unfit := records - records.filtered_domain([fitting]):
                    raise ValidationError(
                        self.env._(
                            "%(names)s cannot be used for a line of a customer invoice.",
                            names=unfit.mapped("display_name"),
                        )
                    )

    def _billed(self) -> Self:
        # sudo: it holds whether or not the user may see the invoices.
        return self.sudo().filtered(lambda line: line._live_items())

    def write(self, vals: dict[str, Any]) -> bool:
        if not vals.keys() & {"polissa_id", "quantity", "price_unit"}:
            return super().write(vals)
        before = {line: (line.polissa_id, line.price_subtotal) for line in self._billed()}
        result = super().write(vals)
        for line, (contract, subtotal) in before.items():
            if line.polissa_id != contract:
                raise ValidationError(
                    self.env._(
                        "“%(line)s” has been billed, so it stays with its contract.", line=line.name
                    )
                )
            line._check_covers_billed(subtotal)
        return result

    def _check_covers_billed(self, old_subtotal: float) -> None:
        billed, compare = self.total_amount_invoiced, self.currency_id.compare_amounts
        way = compare(old_subtotal, 0)
        lowered = way and compare(self.price_subtotal, old_subtotal) == -way
        if lowered and compare(self.price_subtotal, billed) == -way:
            raise ValidationError(
                self.env._(
                    "“%(line)s” cannot go below the %(amount)s already billed. Credit or cancel "
                    "its invoices first, or waive the rest.",
                    line=self.name,
                    amount=format_amount(self.env, billed, self.currency_id),
                )
            )

    @api.ondelete(at_uninstall=False)
    def _unlink_except_billed(self) -> None:
        if billed := self._billed():
            raise UserError(
                self.env._(
                    "“%(line)s” has been billed and cannot be deleted. Waive the rest instead.",
                    line=billed[0].name,
                )
            )

    # Import

    @api.model
    def get_import_templates(self) -> list[dict[str, str]]:
        return [
            {
                "label": self.env._("Import Template for Extra Lines"),
                "template": "/giscedata_extra_lines/static/templates/extra_lines.xlsx",
            }
        ]

    def _load_records_create(self, vals_list: list[dict[str, Any]]) -> Self:
        for vals in vals_list:
            if vals.get("price_unit", False) is False and not vals.get("product_id"):
                raise ValidationError(self.env._("Each row needs a unit price or a product."))
        # An empty cell means the default, not a quantity of zero or a line with no journal.
        return super()._load_records_create(
            [{name: v for name, v in vals.items() if v is not False} for vals in vals_list]
        )
