import datetime
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from markupsafe import Markup

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import SQL, format_date, is_html_empty, plaintext2html

from ...context_keys import CREATING, IN_FORCE, INVOICE_DATE, KEEP_DATES, PREVIEW
from ...rules.billing_plan import BillingPlan, OpenPeriod
from ...rules.periods import Span
from ...rules.portions import Ending, Line, Terms
from ...rules.revenue import Statement
from ..chosen_fields_mixin import importing
from ..guarded_fields_mixin import INVOICING, require_group
from .sale_subscription_agreement import ADDRESSES
from .sale_subscription_billing import LEFT_TO_SCHEDULES
from .sale_subscription_calendar import NEXT
from .sale_subscription_template import PRORATIONS


class SaleSubscription(models.Model):
    _name = "sale.subscription"
    _inherit = ["sale.subscription", "guarded.fields.mixin", "chosen.fields.mixin"]
    _careful_import = True

    _choosable = {
        "partner_invoice_id": ("partner_id",),
        "partner_shipping_id": ("partner_id",),
        "fiscal_position_id": (),
        "date": (),
        "terms": (),
    }
    _empty_is_a_choice = ("date", "terms")
    _skipped_if_unchanged = (
        *("partner_id", "company_id", "template_id"),
        *("pricelist_id", "sale_order_id", "date_start"),
    )
    _skipped_if_empty = ("code", "date_start", "terms", *ADDRESSES)

    category_id = fields.Many2one(
        "sale.subscription.category",
        compute="_compute_category_id",
        store=True,
        readonly=False,
        index="btree_not_null",
        ondelete="restrict",
        tracking=True,
    )
    payment_term_id = fields.Many2one(
        "account.payment.term",
        "Payment Terms",
        compute="_compute_payment_term_id",
        store=True,
        readonly=False,
        ondelete="restrict",
        domain="['|', ('company_id', '=', False), ('company_id', 'parent_of', company_id)]",
        tracking=True,
    )
    code = fields.Char(default=lambda self: self._next_code(self.env.company), copy=False)
    sale_order_id = fields.Many2one(index="btree_not_null", copy=False)
    sale_subscription_line_ids = fields.One2many(copy=True)
    client_order_ref = fields.Char(
        "Customer Reference", copy=False, tracking=True, help="Printed on every invoice."
    )
    invoice_note = fields.Html(
        "Terms of the Order", help="Printed on every invoice, in place of the company's terms."
    )
    partner_id = fields.Many2one(string="Customer", tracking=True)
    template_id = fields.Many2one(tracking=True)
    pricelist_id = fields.Many2one(tracking=True)
    # Upstream's defaults are the day on which the server started.
    date_start = fields.Date(default=lambda self: self.env.company._billing_today(), copy=False)
    recurring_next_date = fields.Date(default=None, copy=False, index=True)
    date = fields.Date(compute="_compute_date", copy=False, tracking=True)
    duration_start = fields.Date(
        "Duration Counts From", readonly=True, copy=False, help="When empty: the start date."
    )
    in_progress = fields.Boolean(copy=False)
    stage_id = fields.Many2one(copy=False)
    billing_anchor = fields.Date(
        "Periods Count From", readonly=True, copy=False, help="When empty: the start date."
    )
    billing_stopped_on = fields.Date("Not Billed Since", readonly=True, copy=False)
    claim_ids = fields.One2many(
        "invoice.claim",
        "res_id",
        "Periods",
        domain=[("res_model", "=", "sale.subscription"), ("live", "=", True)],
        readonly=True,
    )
    next_period = fields.Char(compute="_compute_next_period")
    change_ids = fields.One2many(
        "sale.subscription.change", "subscription_id", "Changes", readonly=True
    )
    difference_ids = fields.One2many(
        "sale.subscription.difference", "subscription_id", "Differences", readonly=True
    )
    has_ended_lines = fields.Boolean(compute="_compute_has_ended_lines")
    ended_on = fields.Date("Last Day Agreed", readonly=True, copy=False)
    end_proration = fields.Selection(PRORATIONS, "Last Period", readonly=True, copy=False)
    is_end_credited = fields.Boolean("Unused Days Credited", readonly=True, copy=False)
    owed_until = fields.Date("Invoiced Days Owed Until", readonly=True, copy=False)
    unsettled_after = fields.Date(
        "Invoiced Past", readonly=True, copy=False, index="btree_not_null"
    )
    lacks_credit_note = fields.Boolean(compute="_compute_lacks_credit_note", compute_sudo=True)
    term_start = fields.Date("Current Term", compute="_compute_term")
    term_end = fields.Date("End of the Term", compute="_compute_term")
    notice_date = fields.Date("Last Day for Notice", compute="_compute_term")
    reminded_for = fields.Date("Reminded of", readonly=True, copy=False)
    served_until = fields.Date("Last Day Served", compute="_compute_served_until", store=True)
    monthly_revenue = fields.Float(
        compute="_compute_monthly_revenue",
        digits=(16, 2),
        help="Of the lines in force today, after discounts and without tax, in the company's "
        "currency.",
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {
            "billing_anchor",
            "billing_stopped_on",
            "duration_start",
            *("change_ids", "difference_ids", "ended_on", "end_proration", "is_end_credited"),
            *("owed_until", "unsettled_after", "reminded_for"),
        }

    @api.depends("template_id")
    def _compute_category_id(self) -> None:
        for subscription in self:
            subscription.category_id = (
                subscription.template_id.category_id or subscription.category_id
            )

    @api.depends("sale_order_id", "company_id")
    def _compute_payment_term_id(self) -> None:
        for subscription in self:
            subscription.payment_term_id = subscription._usual_payment_term()

    def _usual_payment_term(self) -> models.Model:
        # sudo: the order may be another salesperson's.
        ordered = self._has_orders_customer() and self.sudo().sale_order_id.payment_term_id
        return ordered or self.partner_id.with_company(self.company_id).property_payment_term_id

    @api.depends("sale_subscription_line_ids.price_total", "sale_subscription_line_ids.phase")
    def _compute_total(self) -> None:
        # Upstream's totals stay as they were when a line's price changes, and count every line.
        super()._compute_total()
        for subscription in self:
            for line in subscription.sale_subscription_line_ids:
                if line.phase != "current":
                    subscription.recurring_total -= line.price_subtotal
                    subscription.amount_tax -= line.amount_tax_line_amount
                    subscription.amount_total -= line.price_subtotal + line.amount_tax_line_amount

    @api.depends("sale_subscription_line_ids.phase")
    def _compute_has_ended_lines(self) -> None:
        for record in self:
            record.has_ended_lines = "ended" in record.sale_subscription_line_ids.mapped("phase")

    @api.depends("unsettled_after")
    def _compute_lacks_credit_note(self) -> None:
        ending = self.env["sale.subscription.ending"]
        for record in self:
            day = record.unsettled_after
            record.lacks_credit_note = day and day == ending._credit_awaited_after(record._origin)

    @api.depends("template_id", "date_start", "date")
    def _compute_term(self) -> None:
        renewal = self.env["sale.subscription.renewal"]
        for record in self:
            record.term_start, record.term_end = renewal._term(record) or (False, False)
            record.notice_date = renewal._last_day_for_notice(record)

    @api.depends(
        *("date", "date_start", "duration_start", "billing_anchor", "ended_on"),
        *("in_progress", "billing_stopped_on", "template_id.period_alignment"),
        *("template_id.recurring_rule_type", "template_id.recurring_interval"),
    )
    def _compute_served_until(self) -> None:
        for record in self:
            record.served_until = self.env["sale.subscription.calendar"]._last_day(record)

    def _field_to_sql(self, alias: str, field_expr: str, query: Any = None) -> SQL:
        if field_expr != "monthly_revenue":
            return super()._field_to_sql(alias, field_expr, query)
        return self.env["sale.subscription.revenue"]._today_sql(SQL.identifier(alias, "id"))

    @api.depends("sale_subscription_line_ids.price_subtotal", "served_until", "is_paused")
    def _compute_monthly_revenue(self) -> None:
        amount = self._field_to_sql("own", "monthly_revenue")
        query = SQL("SELECT own.id, %s FROM unnest(%s::int[]) own(id)", amount, self._origin.ids)
        found = dict(self.env.execute_query(query))
        for record in self:
            record.monthly_revenue = found.get(record._origin.id, 0)

    @api.model
    def revenue_movements(self, date_from: Any, date_to: Any) -> dict[str, float]:
        """The company's monthly revenue before these days and on the last, and its movements."""
        days = Span(self._read_day(date_from), self._read_day(date_to))
        if days.end < days.start:
            raise UserError(self.env._("The last day is before the first."))
        found = self.env["sale.subscription.revenue"]._movements(days.end)
        return Statement.of(found, days).rounded(self.env.company.currency_id.decimal_places)

    @api.depends("invoice_ids", "sale_order_ids.invoice_ids")
    def _compute_account_invoice_ids_count(self) -> None:
        for subscription in self:
            invoices = subscription.invoice_ids | subscription.sale_order_ids.invoice_ids
            subscription.account_invoice_ids_count = len(invoices)

    @api.depends("claim_ids", "template_id", "date_start", "date", "recurring_next_date")
    @api.depends_context("lang")
    def _compute_next_period(self) -> None:
        self.next_period = False
        for subscription, plan in self.filtered("template_id")._billing_plans().items():
            if period := plan.next_period():
                subscription.next_period = self._name_period(period.start, period.end)

    @api.model
    def _name_period(self, start: Any, end: Any) -> str:
        return self.env._(
            "%(start)s to %(end)s",
            start=format_date(self.env, start),
            end=format_date(self.env, end),
        )

    @api.model
    def _next_code(self, company: models.Model) -> str:
        """Upstream's sequence belongs to the first company, and serves those that have none."""
        sequences = self.env["ir.sequence"].sudo().with_company(company)  # closed to users
        shared = sequences.env.ref("subscription_oca.seq_id", raise_if_not_found=False)
        return sequences.next_by_code(self._name) or (shared and shared.next_by_id())

    # What a person may choose, and what holds otherwise

    def _today(self) -> datetime.date:
        return (self.company_id or self.env.company)._billing_today()

    def _duration_start(self) -> datetime.date:
        today = self._today()
        in_form = self._origin and self._origin.template_id != self.template_id._origin
        start = self.date_start or today
        return max(start, today if in_form else self.duration_start or start)

    def _usual_value(self, name: str) -> Any:
        return self.env["sale.subscription.agreement"]._usual_value(self, name)

    def _compute_rule_boundary(self) -> None:
        for subscription in self:
            subscription.recurring_rule_boundary = not subscription._usual_value("date")

    @api.depends("template_id", "date_start")
    def _compute_date(self) -> None:
        for record in self:
            record.date = record.date if record._is_chosen("date") else record._usual_value("date")

    def _compute_terms(self) -> None:
        usual = self.filtered(lambda subscription: not subscription._is_chosen("terms"))
        super(SaleSubscription, usual)._compute_terms()

    # The form

    @api.onchange("template_id", "date_start")
    def _onchange_template_id(self) -> None:
        # Upstream moves a billed subscription's date a period on, which would skip that period.
        if self.template_id and not self.account_invoice_ids_count and not self.claim_ids:
            first = self._billing_plans()[self].next_period()
            self.recurring_next_date = first and first.invoice_on

    @api.onchange("template_id", "pricelist_id")
    def _onchange_price_basis(self) -> dict[str, Any] | None:
        saved, agreement = self._origin, self.env["sale.subscription.agreement"]
        if message := agreement._price_review(self, saved.template_id, saved.currency_id):
            return {"warning": {"title": self.env._("Review the prices"), "message": message}}
        return None

    # Overridden without their decorator, upstream's two are left for scripts. In the form they
    # would change the currency, and replace a fiscal position that someone chose.

    def onchange_partner_id(self) -> None:
        super().onchange_partner_id()

    def onchange_partner_id_fpos(self) -> None:
        super().onchange_partner_id_fpos()

    @api.onchange("partner_id")
    def _onchange_customer(self) -> None:
        """The new customer's pricelist, unless prices were agreed in another currency."""
        pricelist = self.partner_id.with_company(self.company_id).property_product_pricelist
        pricelist = pricelist or self.pricelist_id or self.company_id._plain_pricelists()[:1]
        agreed = self.sale_subscription_line_ids and self.currency_id._origin
        if pricelist and (not agreed or agreed == pricelist.currency_id):
            self.pricelist_id = pricelist
        saved = self._origin
        self.payment_term_id = saved.payment_term_id if saved else self._usual_payment_term()
        agreement = self.env["sale.subscription.agreement"]
        self.update(agreement._without_former_customer(self, saved.partner_id))
        self.chosen_fields = self._chosen_with(fiscal_position_id=False)
        self._onchange_delivery()

    @api.onchange("company_id", "partner_shipping_id")
    def _onchange_delivery(self) -> None:
        if not self._is_chosen("fiscal_position_id"):
            self.fiscal_position_id = self._usual_value("fiscal_position_id")

    @api.onchange("fiscal_position_id")
    def _onchange_fiscal_position_id(self) -> None:
        self._note_choices(["fiscal_position_id"])
        self.sale_subscription_line_ids._follow_taxes()

    @api.onchange("partner_invoice_id")
    def _onchange_partner_invoice_id(self) -> None:
        self._note_choices(["partner_invoice_id"])

    @api.onchange("partner_shipping_id")
    def _onchange_partner_shipping_id(self) -> None:
        self._note_choices(["partner_shipping_id"])

    @api.onchange("date")
    def _onchange_date(self) -> None:
        self._note_choices(["date"])

    @api.onchange("terms")
    def _onchange_terms(self) -> None:
        self._note_choices(["terms"])

    # Saving

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        # Given both dates, upstream ignores the stage, so the next date is set afterwards.
        next_dates = [fields.Date.to_date(vals.get(NEXT)) for vals in vals_list]
        prepared = self.env["sale.subscription.agreement"]._prepare_new(vals_list)
        creating = self.with_context(**{CREATING: self._name})
        records = super(SaleSubscription, creating).create(prepared).with_env(self.env)
        calendar = self.env["sale.subscription.calendar"]
        calendar._refresh_next_date(records)
        calendar._continue_from({s: day for s, day in zip(records, next_dates, strict=True) if day})
        self.env["sale.subscription.stop"]._stop_billing(records.filtered("is_paused"))
        self.env["sale.subscription.stop"]._drop_if_closed(records)
        return records

    def write(self, vals: dict[str, Any]) -> bool:
        if self.env.context.get(KEEP_DATES) and set(vals) <= {"date_start", NEXT}:
            return True
        if not self or not all(self._ids):
            return super().write(vals)
        vals = self._without_empty_cells(vals)
        day = fields.Date.to_date(vals.pop(NEXT)) if vals.get(NEXT) else None
        # Entering "in progress", upstream sets both dates to today.
        target: Any = self.with_context(**{KEEP_DATES: True}) if "stage_id" in vals else self
        emptied = importing(self.env) and "date" in vals and not vals["date"]
        with (
            self.env["sale.subscription.calendar"]._following_write(self, vals, day),
            self.env["sale.subscription.agreement"]._following_write(self, vals),
        ):
            dated = self.filtered("date") if emptied else ()
            result = super(SaleSubscription, target).write(vals)
            for subscription in dated:  # an empty cell takes the template's duration
                subscription.write({"date": subscription._usual_value("date")})
        return result

    def unlink(self) -> bool:
        """The lines outlive it, and must let go of its changes first."""
        self.check_access("unlink")
        self.sudo().change_ids.unlink()  # changes are closed to writing
        return super().unlink()

    def copy_data(self, default: dict[str, Any] | None = None) -> list[dict[str, Any]]:
        vals_list = super().copy_data(default)
        for subscription, vals in zip(self, vals_list, strict=True):
            given = {n: bool(value) for n, value in (default or {}).items() if n in self._choosable}
            vals["chosen_fields"] = subscription._chosen_with(**{"date": False} | given)
            if "sale_subscription_line_ids" not in (default or {}):  # it starts without a history
                lines = subscription.sale_subscription_line_ids.filtered(
                    lambda x: x.phase != "ended"
                )
                vals["sale_subscription_line_ids"] = [
                    Command.create(own | ({"date_start": False} if line.phase == "current" else {}))
                    for line, own in zip(lines, lines.copy_data(), strict=True)
                ]
        return vals_list

    def copy(self, default: dict[str, Any] | None = None) -> Self:
        copies, agreement = super().copy(default), self.env["sale.subscription.agreement"]
        for original, copy in zip(self, copies, strict=True):
            if dropped := agreement._without_former_customer(
                copy, original.partner_id, default or ()
            ):
                copy.write(dropped)
        return copies

    def _store_next_dates(self, dates: Mapping[Self, datetime.date | None]) -> None:
        changed = defaultdict(list)
        for subscription, day in dates.items():
            if subscription[NEXT] != (day or False):
                changed[day].append(subscription.id)
        for day, ids in changed.items():
            # Not through our `write`, which would take the new date for a user's decision.
            # pylint: disable-next=super-method-mismatch
            super(SaleSubscription, self.browse(ids)).write({NEXT: day or False})

    # What is due

    def _is_running(self) -> bool:
        return self.in_progress and self.active and not self.is_paused

    def _reason_not_to_bill(self) -> str | None:
        self.ensure_one()
        if self.is_paused:
            return self.env._("The subscription is paused.")
        if not self.active:
            return self.env._("The subscription is archived.")
        return None

    def _reason_to_hold(self, period: OpenPeriod) -> str | None:
        """Extension point: why this period waits, though the subscription is running."""
        return None

    def _before_billing(self, period: OpenPeriod) -> None:
        """Extension point: the period is about to be priced."""

    def _ending(self) -> Ending | None:
        return Ending(self.ended_on, self.end_proration) if self.ended_on else None

    def _terms(self) -> Terms:
        lines = [
            Line(line, line.price_subtotal, line.date_start or None, line.date_end or None)
            for line in self.sale_subscription_line_ids
            if not line.display_type
        ]
        rules = {change.date: change.proration for change in self.change_ids.sorted("id")}
        return Terms(lines, rules, self._ending())

    def _lock_terms(self) -> None:
        """Of a change and a run at the same moment, the later starts again, and sees the other."""
        self.env.cr.execute(
            SQL("UPDATE sale_subscription SET id = id WHERE id = ANY(%s)", self.ids)
        )

    @api.model
    def _read_day(self, day: Any) -> datetime.date:
        with suppress(TypeError, ValueError):
            if found := fields.Date.to_date(day):
                return found
        raise UserError(self.env._("“%(day)s” is no date. Write it as 2027-06-30.", day=day))

    @api.model
    def _billable_domain(self) -> Domain:
        """Running subscriptions, and closed ones whose last days in arrears are still to bill."""
        closing = Domain(
            [
                ("stage_id.type", "=", "post"),
                ("recurring_next_date", "!=", False),
                ("billing_stopped_on", "!=", False),
            ]
        )
        return Domain("in_progress", "=", True) | closing

    @api.model
    def _daily_job_domain(self) -> Domain:
        return self._billable_domain() & ~LEFT_TO_SCHEDULES

    def _billing_plans(self) -> dict[Self, BillingPlan]:
        return self.env["sale.subscription.calendar"]._plans(self)

    def _due_periods(self, until: datetime.date | None = None) -> dict[Self, list[OpenPeriod]]:
        return self.env["sale.subscription.calendar"]._due_periods(self, until)

    def _prepare_claim(
        self, start: datetime.date, end: datetime.date, kind: str, note: str = ""
    ) -> dict[str, Any]:
        self.ensure_one()
        whole_period = kind in ("invoice", "ordered", "skipped")
        return {
            "source": "invoice.source.subscription",
            "res_model": self._name,
            "res_id": self.id,
            "company_id": self.company_id.id,
            "key": start.isoformat() if whole_period else f"{kind} {start} {end}",
            "date_start": start,
            "date_end": end,
            "kind": kind,
            "note": note or False,
        }

    # What its invoices take from it

    def _has_orders_customer(self) -> bool:
        # sudo: the order may be another salesperson's.
        customers = self.partner_id._origin | self.sudo().sale_order_id.partner_id
        return bool(self.sale_order_id) and len(customers.commercial_partner_id) == 1

    def _fiscal_position(self) -> models.Model:
        if not self.partner_id or self._is_chosen("fiscal_position_id"):
            return self.fiscal_position_id._origin
        return self.fiscal_position_id._origin or self._usual_value("fiscal_position_id")

    def _invoice_narration(self) -> str:
        """The order's terms, else the company's, and then the subscription's own."""
        note = self.invoice_note
        if is_html_empty(note):
            values = {"company_id": self.company_id.id, "partner_id": self.partner_invoice_id.id}
            note = self.env["account.move"].new(values | {"move_type": "out_invoice"}).narration
        return Markup(note or "") + (plaintext2html(self.terms) if self.terms else "")

    def _invoice_payment_term(self, invoice_date: datetime.date) -> models.Model:
        self.ensure_one()
        customer = (self.partner_invoice_id or self.partner_id).with_company(self.company_id)
        return (
            self.payment_term_id
            or customer.property_payment_term_id
            or self.template_id.payment_term_id
        )

    def _prepare_invoice_terms(self) -> dict[str, Any]:
        """What every invoice of the subscription gets, also one made through an order."""
        self.ensure_one()
        day = self.env.context.get(INVOICE_DATE) or self.company_id._billing_today()
        day = fields.Date.to_date(day)
        values = {
            "subscription_id": self.id,
            "invoice_date": day,
            "invoice_payment_term_id": self._invoice_payment_term(day).id,
        }
        optional = {
            "journal_id": self.journal_id.id,
            "team_id": self.crm_team_id.id,
            "ref": self.client_order_ref,
            "narration": (self.terms or self.invoice_note) and self._invoice_narration(),
        }
        return values | {name: value for name, value in optional.items() if value}

    def _in_force_only(self, commands: Any) -> Any:
        """Upstream's own methods take every line."""
        if not (commands and self.env.context.get(IN_FORCE)):
            return commands
        others = self.sale_subscription_line_ids.filtered(lambda line: line.phase != "current").ids
        return [one for one in commands if one[2].get("subscription_line_id") not in others]

    def _prepare_account_move(self, line_ids: list[Any]) -> dict[str, Any]:
        values = super()._prepare_account_move(self._in_force_only(line_ids))
        # Odoo's own choice respects the currency and skips accounts that it cannot trust.
        if values.get("partner_bank_id") == self.company_id.partner_id.bank_ids[:1].id:
            del values["partner_bank_id"]
        defaults = {
            "move_type": "out_invoice",
            "company_id": self.company_id.id,
            "currency_id": self.currency_id.id,
            "fiscal_position_id": self._fiscal_position().id,
        }
        return defaults | values | self._prepare_invoice_terms()

    def _prepare_sale_order(self, line_ids: Any = False) -> dict[str, Any]:
        line_ids = self._in_force_only(line_ids)
        values = {"company_id": self.company_id.id} | super()._prepare_sale_order(line_ids)
        values["fiscal_position_id"] = (
            values.get("fiscal_position_id") or self._fiscal_position().id
        )
        optional = {
            "payment_term_id": self.payment_term_id.id,
            "team_id": self.crm_team_id.id,
            "client_order_ref": self.client_order_ref,
        }
        values |= {name: value for name, value in optional.items() if value}
        if self.env.context.get(PREVIEW):
            values["name"] = self.env._("Preview")  # a rollback does not give a number back
        return values

    # The daily job and the buttons

    @api.model
    def cron_subscription_management(self) -> None:
        self.browse().check_access("write")
        self.env["sale.subscription.billing"]._run_daily_job()

    @api.model
    def _cron_resume_due_subscriptions(self, limit: int | None = None) -> None:
        self.env["sale.subscription.billing"]._resume_due(limit)

    def _check_may_bill(self) -> Self:
        """As upstream, who may change a subscription may bill it; so may invoicing users."""
        self.check_access("read" if self.env.user.has_group(INVOICING) else "write")
        return self.sudo()

    def create_invoice(self) -> models.Model:
        self._follow_usual_if_allowed()
        return super(SaleSubscription, self.with_context(**{IN_FORCE: True})).create_invoice()

    def create_sale_order(self) -> models.Model:
        self._follow_usual_if_allowed()
        return super(SaleSubscription, self.with_context(**{IN_FORCE: True})).create_sale_order()

    def _follow_usual_if_allowed(self) -> None:
        # sudo: it changes nothing that a person chose. Upstream gives the others no invoice.
        self.env["sale.subscription.agreement"].sudo()._follow_usual(
            self._filtered_access("read").sudo()
        )

    def generate_invoice(self) -> None:
        self.env["sale.subscription.billing"]._bill_now(self._check_may_bill())

    def manual_invoice(self) -> dict[str, Any]:
        """Bill what is due, so that a second click bills nothing."""
        billing = self.env["sale.subscription.billing"]
        return billing._show_outcome(self, billing._bill_now(self._check_may_bill()))

    def action_invoice_ahead(self) -> dict[str, Any]:
        billing = self.env["sale.subscription.billing"]
        return billing._show_outcome(self, billing._bill_now(self._check_may_bill(), ahead=True))

    def action_update_prices(self) -> None:
        """Give each line the price and discount that a quotation would get today."""
        self.check_access("write")
        self._follow_usual_if_allowed()
        for line in self.sale_subscription_line_ids.filtered(
            lambda x: x.product_id and x.phase != "ended"
        ):
            line.write(line._prices_afresh())

    def action_skip_period(self) -> None:
        require_group(self.env, INVOICING)
        self.env["sale.subscription.billing"]._skip_next(self._check_may_bill())

    def action_resume(self, automatic: bool = False) -> None:
        self.check_access("write")
        super().action_resume(automatic)
        if not automatic:  # else the daily job goes on to bill them
            self.env["sale.subscription.billing"]._bill_differences(self.sudo())  # as it wrote

    def end_on(
        self,
        last_day: datetime.date | str,
        credit_unused: bool = True,
        proration: str | None = None,
    ) -> models.Model:
        """Bill up to that day. Return the credit notes for the days invoiced past it."""
        ending, moves = self.env["sale.subscription.ending"], self.env["account.move"]
        for subscription in self._check_may_bill():
            moves |= ending._end(subscription, last_day, credit_unused, proration).move_id
        return moves

    def action_close_subscription(self) -> dict[str, Any]:
        return super().action_close_subscription() | {"name": self.env._("Close the Subscription")}

    def action_renew(self) -> None:
        self.check_access("write")
        for subscription in self:
            self.env["sale.subscription.renewal"]._renew(subscription)

    def _show_invoices(self, invoices: models.Model) -> dict[str, Any]:
        action = invoices._get_records_action(name=self.env._("Invoices"))
        return action | {"context": {"default_move_type": "out_invoice"}}
