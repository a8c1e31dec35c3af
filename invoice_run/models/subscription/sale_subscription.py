import datetime
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.fields import Domain
from odoo.tools import SQL, format_date

from ...context_keys import INVOICE_DATE, KEEP_DATES, PREVIEW
from ...rules.billing_plan import MAX_DRIFT, BillingPlan, OpenPeriod
from ...rules.periods import DAY, Span
from ..guarded_fields_mixin import INVOICING, require_group
from .sale_subscription_calendar import NEXT


class SaleSubscription(models.Model):
    _name = "sale.subscription"
    _inherit = ["sale.subscription", "guarded.fields.mixin"]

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
    code = fields.Char(copy=False)
    sale_order_id = fields.Many2one(index="btree_not_null")
    # Upstream's defaults are the day on which the server started.
    date_start = fields.Date(default=lambda self: self.env.company._billing_today(), copy=False)
    recurring_next_date = fields.Date(default=None, copy=False, index=True)
    date = fields.Date(copy=False)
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

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"billing_anchor", "billing_stopped_on"}

    @api.depends("template_id")
    def _compute_category_id(self) -> None:
        for subscription in self:
            subscription.category_id = (
                subscription.template_id.category_id or subscription.category_id
            )

    @api.depends("sale_order_id", "partner_id", "company_id")
    def _compute_payment_term_id(self) -> None:
        for subscription in self:
            customer = subscription.partner_id.with_company(subscription.company_id)
            subscription.payment_term_id = (
                subscription.sale_order_id.payment_term_id or customer.property_payment_term_id
            )

    @api.depends("sale_subscription_line_ids.price_total")
    def _compute_total(self) -> None:
        # Upstream's totals stay as they were when a line's price changes.
        super()._compute_total()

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

    @api.onchange("template_id", "date_start")
    def _onchange_template_id(self) -> None:
        # Upstream moves a billed subscription's date a period on, which would skip that period.
        if self.template_id and not self.account_invoice_ids_count:
            first = self._billing_plans()[self].next_period()
            self.recurring_next_date = first and first.invoice_on

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        orders = self.env["sale.order"].browse(
            {vals["sale_order_id"] for vals in vals_list if vals.get("sale_order_id")}
        )
        inherited = {(o.id, o.partner_id.id): o._prepare_subscription() for o in orders}
        stages = self.env["sale.subscription.stage"]
        draft = stages.search([("type", "=", "draft")], limit=1)
        # Given both dates, upstream ignores the stage, so the next date is set afterwards.
        next_dates, prepared = [], []
        for vals in map(dict, vals_list):
            next_dates.append(day := fields.Date.to_date(vals.pop(NEXT, None)))
            company = self.env["res.company"].browse(vals.get("company_id")) or self.env.company
            given = vals.get("date_start") or self.env.context.get("default_date_start")
            start = fields.Date.to_date(given) or company._billing_today()
            vals["date_start"] = min(start, day or start)
            stage = stages.browse(vals.get("stage_id") or self.env.context.get("default_stage_id"))
            if stage.type == "in_progress":
                vals["in_progress"] = True
            elif not stage and not vals.get("in_progress"):
                vals["stage_id"] = draft.id
            prepared.append(
                inherited.get((vals.get("sale_order_id"), vals.get("partner_id")), {}) | vals
            )
        records = super().create(prepared)
        calendar = self.env["sale.subscription.calendar"]
        calendar._refresh_next_date(records)
        calendar._continue_from({s: day for s, day in zip(records, next_dates, strict=True) if day})
        calendar._stop_billing(records.filtered("is_paused"))
        calendar._drop_if_closed(records)
        return records

    def write(self, vals: dict[str, Any]) -> bool:
        if self.env.context.get(KEEP_DATES) and set(vals) <= {"date_start", NEXT}:
            return True
        if not self or not all(self._ids):
            return super().write(vals)
        vals = dict(vals)
        day = fields.Date.to_date(vals.pop(NEXT)) if vals.get(NEXT) else None
        # Entering "in progress", upstream sets both dates to today.
        target: Any = self.with_context(**{KEEP_DATES: True}) if "stage_id" in vals else self
        with self.env["sale.subscription.calendar"]._following_write(self, vals, day):
            return super(SaleSubscription, target).write(vals)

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
        return self._billable_domain() & ~Domain("template_id.left_to_schedules", "=", True)

    def _billing_plans(self) -> dict[Self, BillingPlan]:
        self.env["invoice.claim"].flush_model()
        spans: dict[tuple[int, bool], list[Span]] = defaultdict(list)
        for res_id, invoiced, start, end in self.env.execute_query(
            SQL(
                "SELECT res_id, kind = 'invoice', date_start, date_end FROM invoice_claim"
                " WHERE live AND res_model = %s AND res_id = ANY(%s) AND source = %s",
                self._name,
                self._origin.ids,
                "invoice.source.subscription",
            )
        ):
            spans[res_id, invoiced].append(Span(start, end))
        return {
            record: record._billing_plan(*(spans[record._origin.id, i] for i in (True, False)))
            for record in self
        }

    def _billing_plan(self, billed: list[Span], excused: list[Span]) -> BillingPlan:
        template = self.template_id
        start = self.date_start or (self.create_date or fields.Datetime.now()).date()
        anchor = self.billing_anchor or start
        calendar = template._calendar(anchor)
        last_days = []
        if self.date:
            # The finish date is the last day billed. Billing stops a day earlier if a period
            # starts on that date, or if upstream computed it as the start plus the duration.
            finishes_period = template.period_alignment == "calendar" and template.end_with_period
            day_after = (self.date == template._get_date(start) and not finishes_period) or (
                calendar.starts_on(self.date) and calendar.period_of(self.date).days > 1
            )
            last_days.append(self.date - DAY if day_after else self.date)
        if self.billing_stopped_on and not self.in_progress:
            last_days.append(self.billing_stopped_on - DAY)
        return BillingPlan(
            calendar,
            first_day=start,
            last_day=min(last_days, default=None),
            since=anchor,
            in_arrears=template.billing_timing == "arrears",
            proration=template.proration,
            billed=billed,
            excused=excused,
        )

    def _due_periods(self, until: datetime.date | None = None) -> dict[Self, list[OpenPeriod]]:
        due = {}
        for subscription, plan in self._billing_plans().items():
            day = until or subscription.company_id._billing_today()
            due[subscription] = plan.due(day)
            # If upstream's job had slipped from the 31st to the 28th, bill on the 28th once more.
            promised, first = subscription[NEXT], plan.next_period()
            if first and promised and promised <= day < first.invoice_on <= promised + MAX_DRIFT:
                due[subscription] = [] if plan.billed else [first]
        return due

    def _prepare_claim(
        self, start: datetime.date, end: datetime.date, kind: str, note: str = ""
    ) -> dict[str, Any]:
        self.ensure_one()
        whole_period = kind in ("invoice", "skipped")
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

    def _fiscal_position(self) -> models.Model:
        self.ensure_one()
        positions = self.env["account.fiscal.position"].with_company(self.company_id)
        return self.fiscal_position_id or positions._get_fiscal_position(
            self.partner_id, self.partner_shipping_id
        )

    def _invoice_payment_term(self, invoice_date: datetime.date) -> models.Model:
        self.ensure_one()
        customer = (self.partner_invoice_id or self.partner_id).with_company(self.company_id)
        return self.payment_term_id or customer.property_payment_term_id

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
        if self.journal_id:
            values["journal_id"] = self.journal_id.id
        return values

    def _prepare_account_move(self, line_ids: list[Any]) -> dict[str, Any]:
        values = super()._prepare_account_move(line_ids)
        # Odoo's own choice respects the currency and skips accounts that it cannot trust.
        if values.get("partner_bank_id") == self.company_id.partner_id.bank_ids[:1].id:
            del values["partner_bank_id"]
        defaults = {
            "move_type": "out_invoice",
            "company_id": self.company_id.id,
            "currency_id": self.currency_id.id,
            "fiscal_position_id": self._fiscal_position().id,
        }
        if self.crm_team_id:
            defaults["team_id"] = self.crm_team_id.id
        return defaults | values | self._prepare_invoice_terms()

    def _prepare_sale_order(self, line_ids: Any = False) -> dict[str, Any]:
        values = {"company_id": self.company_id.id} | super()._prepare_sale_order(line_ids)
        values["fiscal_position_id"] = (
            values.get("fiscal_position_id") or self._fiscal_position().id
        )
        if self.payment_term_id:
            values["payment_term_id"] = self.payment_term_id.id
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

    def generate_invoice(self) -> None:
        self.env["sale.subscription.billing"]._bill_now(self._check_may_bill()._due_periods())

    def manual_invoice(self) -> dict[str, Any]:
        """Bill what is due, so that a second click bills nothing."""
        if invoices := self.env["sale.subscription.billing"]._bill_now(
            self._check_may_bill()._due_periods()
        ):
            return self._show_invoices(invoices)
        upcoming = min(filter(None, self.mapped("recurring_next_date")), default=None)
        message = self.env._("Nothing is due.")
        if upcoming:
            day = format_date(self.env, upcoming)
            message = self.env._("Nothing is due before %(day)s.", day=day)
        return {
            "type": "ir.actions.client",
            "tag": "display_notification",
            "params": {"type": "info", "message": message},
        }

    def action_invoice_ahead(self) -> dict[str, Any]:
        billing = self.env["sale.subscription.billing"]
        return self._show_invoices(billing._bill_now(billing._next_periods(self._check_may_bill())))

    def action_skip_period(self) -> None:
        require_group(self.env, INVOICING)
        self.env["sale.subscription.billing"]._skip_next(self._check_may_bill())

    def _show_invoices(self, invoices: models.Model) -> dict[str, Any]:
        action = invoices._get_records_action(name=self.env._("Invoices"))
        return action | {"context": {"default_move_type": "out_invoice"}}
