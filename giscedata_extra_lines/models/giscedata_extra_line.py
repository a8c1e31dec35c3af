import math
from decimal import Decimal
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.fields import Domain
from odoo.tools import float_repr, format_amount

from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING, require_group
from odoo.addons.invoice_run.models.sources.account_tax import SALES_TAXES

from ..rules.terms import Charge, Entry

OPEN = Domain("state", "in", ["pending", "overbilled"])
NOT_FOR_INVOICE_LINES = ["asset_receivable", "liability_payable", "off_balance"]


class ExtraLine(models.Model):
    _name = "giscedata.extra.line"
    _inherit = ["guarded.fields.mixin", "chosen.fields.mixin", "analytic.mixin", "mail.thread"]
    _description = "Extra Line"
    _order = "date_from desc, id desc"
    _check_company_auto = True
    _careful_import = True

    _choosable = dict.fromkeys(("account_id", "tax_ids", "analytic_distribution"), ("product_id",))
    _empty_is_a_choice = ("tax_ids",)
    _skipped_if_unchanged = ("product_id", "polissa_id")
    _skipped_if_empty = ("name", "quantity", "price_unit", "account_id", "tax_ids")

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
        "Subscription",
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
        domain="[('type', '=', 'sale'), ('active', '=', True)]",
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
        help="The invoice's fiscal position applies to them.",
        **SALES_TAXES,
    )
    notes = fields.Text(help="Not shown on invoices.")
    vendor_bill_id = fields.Many2one(
        "account.move", readonly=True, copy=False, index="btree_not_null", check_company=True
    )
    vendor_bill_line_id = fields.Many2one(
        "account.move.line", readonly=True, copy=False, check_company=True
    )

    # What has been billed
    invoice_line_ids = fields.One2many(
        "account.move.line", "extra_line_id", "Invoice Lines", readonly=True
    )
    invoice_ids = fields.Many2many(
        "account.move", string="Invoices", compute="_compute_invoice_ids", groups=INVOICING
    )
    amount_invoiced = fields.Monetary(
        "Posted",
        compute="_compute_amounts",
        store=True,
        help="Posted invoices less posted credit notes.",
    )
    amount_pending = fields.Monetary("Not Yet Posted", compute="_compute_amounts", store=True)
    total_amount_invoiced = fields.Monetary(
        "Invoiced", compute="_compute_amounts", store=True, help="Includes draft invoices."
    )
    total_amount_pending = fields.Monetary(
        "Pending", compute="_compute_amounts", store=True, help="What later invoices will take."
    )
    amount_waived = fields.Monetary("Waived Amount", compute="_compute_amounts", store=True)
    terms_billed = fields.Integer(compute="_compute_amounts", store=True, aggregator=None)
    state = fields.Selection(
        [
            ("pending", "Pending"),
            ("overbilled", "Over-billed"),
            ("done", "Billed"),
            ("waived", "Waived"),
        ],
        "Status",
        compute="_compute_amounts",
        store=True,
    )
    waived = fields.Boolean(readonly=True, copy=False, tracking=True)
    progress = fields.Float(compute="_compute_progress")
    contract_ended = fields.Boolean(
        "Subscription Ended", compute="_compute_contract_ended", search="_search_contract_ended"
    )
    # sudo: it names a journal and a vendor bill's state to whoever may read the line.
    warning = fields.Char(compute="_compute_warning", compute_sudo=True)

    _rebilled_once = models.UniqueIndex(
        "(vendor_bill_line_id) WHERE vendor_bill_line_id IS NOT NULL",
        "This line of the vendor bill is already re-billed.",
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        derived = {"company_id", "currency_id", "price_subtotal", "price_term"}
        amounts = {name for name, f in self._fields.items() if f.compute == "_compute_amounts"}
        return super()._guarded_fields() | derived | amounts | {"waived", "invoice_line_ids"}

    # Defaults

    @api.depends("product_id")
    def _compute_name(self) -> None:
        for line in self:
            product = line.product_id.with_context(lang=line.partner_id.lang or self.env.lang)
            line.name = line.name or product.display_name

    @api.depends("polissa_id")
    def _compute_currency_id(self) -> None:
        # The price keeps its meaning when the subscription later moves to another currency.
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

    def _usual_value(self, name: str) -> Any:
        company, product = self.company_id._origin or self.env.company, self.product_id._origin
        if name == "account_id":
            template = product.product_tmpl_id.with_company(company)
            return (
                (template and template._get_product_accounts()["income"])
                or self.journal_ids._origin.default_account_id[:1]
                or company.income_account_id
            )
        if name == "tax_ids":
            taxes = self.env["account.tax"].with_context(active_test=True)
            return taxes._of_product(product, company, self.env["account.fiscal.position"])
        source = self.env["invoice.source"]
        return source._usual_distribution(
            company, self.partner_id, product, self.account_id._origin
        )

    @api.depends("product_id", "company_id")
    def _compute_account_id(self) -> None:
        for line in self:
            line.account_id = line._usual_value("account_id")

    @api.depends("product_id", "company_id")
    def _compute_tax_ids(self) -> None:
        for line in self:
            line.tax_ids = line._usual_value("tax_ids")

    @api.depends("polissa_id", "product_id", "account_id")
    def _compute_analytic_distribution(self) -> None:
        usual = self.filtered(lambda line: not line._is_chosen("analytic_distribution"))
        groups = usual.grouped(lambda x: (x.company_id, x.partner_id, x.product_id, x.account_id))
        for lines in groups.values():
            lines.analytic_distribution = lines[0]._usual_value("analytic_distribution") or False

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
                            "%(names)s belongs to another company than the subscription "
                            "%(contract)s.",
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
                        "“%(line)s” has been billed, so it stays with its subscription.",
                        line=line.name,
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

    # What has been billed

    def _exact(self, amount: float) -> Decimal:
        currency = self.currency_id or self.env.company.currency_id
        return Decimal(float_repr(currency.round(amount), currency.decimal_places))

    def _live_items(self) -> models.Model:
        """Its invoice lines, but for the cancelled ones."""
        items = self._origin.invoice_line_ids
        live = items.filtered(lambda item: item.parent_state != "cancel")
        # Filtering forgets the other extra lines' items, which would be read line by line.
        return live.with_prefetch(items._prefetch_ids)

    def _charge(self) -> Charge:
        self.ensure_one()
        return Charge(
            subtotal=self._exact(self.price_subtotal),
            terms=self.term,
            price_term=self._exact(self.price_term),
            date_from=self.date_from,
            date_to=self.date_to or None,
            waived=self.waived,
            entries=self._entries(self._live_items()),
        )

    def _entries(self, items: models.Model) -> list[Entry]:
        return [
            Entry(
                item.extra_term,
                self._exact(item.extra_amount),
                posted=item.parent_state == "posted",
                reversal=bool(item.move_id.reversed_entry_id),
            )
            for item in items
        ]

    @api.depends(
        "price_subtotal",
        "term",
        "waived",
        "invoice_line_ids.parent_state",
        "invoice_line_ids.quantity",
        "invoice_line_ids.price_unit",
        "invoice_line_ids.discount",
        "invoice_line_ids.move_id.move_type",
    )
    def _compute_amounts(self) -> None:
        for line in self:
            charge = line._charge()
            if charge.is_open:
                line.state = "overbilled" if charge.overbilled else "pending"
            else:
                line.state = "waived" if line.waived else "done"
            line.amount_invoiced = float(charge.posted)
            line.amount_pending = float(charge.pending + charge.billed - charge.posted)
            line.total_amount_invoiced = float(charge.billed)
            line.total_amount_pending = float(charge.pending)
            line.amount_waived = float(charge.subtotal - charge.billed - charge.pending)
            line.terms_billed = line.term if line.state == "done" else len(charge.taken)

    @api.depends("invoice_line_ids.parent_state")
    def _compute_invoice_ids(self) -> None:
        for line in self:
            line.invoice_ids = line._live_items().move_id.sorted("id")

    @api.depends("total_amount_invoiced", "price_subtotal")
    def _compute_progress(self) -> None:
        for line in self:
            share = line.price_subtotal and line.total_amount_invoiced / line.price_subtotal
            line.progress = 100 * max(share, 0)

    @api.depends("polissa_id.stage_id", "polissa_id.active", "polissa_id.date")
    def _compute_contract_ended(self) -> None:
        for company, lines in self.grouped("company_id").items():
            contracts = lines.polissa_id
            ended = set(contracts.filtered_domain(contracts._ended_domain(company)))
            for line in lines:
                line.contract_ended = line.polissa_id in ended

    def _search_contract_ended(self, operator: str, _value: Any) -> Any:
        if operator != "in":
            return NotImplemented
        ended = self.polissa_id._ended_domain
        return Domain.OR(
            [("company_id", "=", company.id), ("polissa_id", "any", ended(company))]
            for company in self.env.companies
        )

    @api.depends("state", "journal_ids", "contract_ended")
    @api.depends_context("lang")
    def _compute_warning(self) -> None:
        self.warning = False
        lines = self.filtered(lambda line: line.polissa_id and line.state != "waived")
        journals = lines.polissa_id._invoice_journals()
        for line in lines:
            line.warning = self.env["giscedata.extra.line.billing"]._warning(
                line, journals[line.polissa_id]
            )

    @api.model
    def _open_lines(self, contract_ids: list[int]) -> Self:
        """What these subscriptions have pending, oldest first, in one query."""
        return self.search_fetch(
            OPEN & Domain("polissa_id", "in", contract_ids), order="date_from, id"
        )

    # The buttons

    def action_waive(self) -> None:
        """Close the lines: what is not on an invoice yet is never billed."""
        self.check_access("write")
        lines = self.filtered(lambda line: line.state == "pending")
        if not lines:
            raise UserError(self.env._("Nothing is left to waive."))
        lines._message_log_batch(
            {
                line.id: self.env._(
                    "%(amount)s waived.",
                    amount=format_amount(self.env, line.total_amount_pending, line.currency_id),
                )
                for line in lines
            }
        )
        lines.sudo().waived = True  # the field is guarded

    def action_reopen(self) -> None:
        self.check_access("write")
        self.sudo().waived = False  # the field is guarded

    def action_final_invoice(self) -> dict[str, Any]:
        """Bill all that the ended subscriptions of these lines have pending."""
        require_group(self.env, INVOICING)
        self.check_access("read")
        return self.env["giscedata.extra.line.billing"]._bill_final(self)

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
