"""Which days of a subscription are open. The ledger decides; the next invoice date follows it."""

import datetime
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.tools import SQL

from ..rules.billing_plan import MAX_DRIFT, BillingPlan, OpenPeriod, resume_point
from ..rules.periods import DAY, Span
from .guarded_fields_mixin import INVOICING, require_group

NEXT = "recurring_next_date"
SWITCHES = {"in_progress", "is_paused", "active"}


class SaleSubscription(models.Model):
    _name = "sale.subscription"
    _inherit = ["sale.subscription", "guarded.fields.mixin"]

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

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"billing_anchor", "billing_stopped_on"}

    # Reading the ledger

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
            # Upstream's computed finish date is the first day after the duration; so is a date
            # on which a new period would start. Any other is the last day.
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
            # A subscription that was taken over keeps the date that it had drifted to, once.
            promised, first = subscription[NEXT], plan.next_period()
            if first and promised and promised <= day < first.invoice_on <= promised + MAX_DRIFT:
                due[subscription] = [] if plan.billed else [first]
        return due

    # Keeping the next invoice date

    def _store_next_dates(self, dates: Mapping[Self, datetime.date | None]) -> None:
        changed = defaultdict(list)
        for subscription, day in dates.items():
            if subscription[NEXT] != (day or False):
                changed[day].append(subscription.id)
        for day, ids in changed.items():
            # Past `write` below, which takes a new date for a user's decision.
            # pylint: disable-next=super-method-mismatch
            super(SaleSubscription, self.browse(ids)).write({NEXT: day or False})

    def _refresh_next_date(self) -> None:
        """A closed subscription that has no next invoice does not get one back by itself."""
        billable = self.filtered(lambda record: record[NEXT] or record.stage_type != "post")
        upcoming = {
            record: plan.next_period() for record, plan in billable._billing_plans().items()
        }
        self._store_next_dates({s: period and period.invoice_on for s, period in upcoming.items()})

    def _move_next_date(self, day: datetime.date) -> None:
        """A later date postpones the invoice, and skips the whole periods that it passes."""
        claims, dates = [], {}
        note = self.env._("The next invoice date was moved by %(user)s.", user=self.env.user.name)
        for record, plan in self._billing_plans().items():
            first = plan.next_period()
            dates[record] = max(day, first.invoice_on) if first else day
            claims += [
                record._prepare_claim(period.start, period.end, "skipped", note)
                for period in plan.passed_over(day)
            ]
        if claims:
            require_group(self.env, INVOICING)
        self._excuse(claims)
        self._store_next_dates(dates)

    def _restart_calendar(self) -> None:
        """After a change of rhythm, periods count from the first day that is not yet billed."""
        for subscription, plan in self.sudo()._billing_plans().items():  # the anchor is guarded
            gaps = [span.end + DAY for span in (*plan.billed, *plan.excused)]
            subscription.billing_anchor = (
                max(gaps) if gaps and max(gaps) > plan.first_day else False
            )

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

    @api.model
    def _excuse(self, claim_values: list[dict[str, Any]]) -> None:
        """Record days that are not to be billed."""
        if claim_values:
            claims = self.env["invoice.claim"].sudo().create(claim_values)  # closed to users
            claims.env["invoice.source.subscription"]._claims_changed(claims)

    # Subscriptions that were billed before they came here

    def _take_over(self) -> None:
        """On installation: go on from where subscription_oca's own job has got to."""
        dates = {}
        for record in self:
            today = record.company_id._billing_today()
            invoices = record.invoice_ids | record.sale_order_ids.invoice_ids
            if record.stage_type == "post" or (invoices and not record[NEXT]):
                billed = [day for day in invoices.mapped("invoice_date") if day]
                paid_until = [record._get_next_invoice_date(day) for day in billed]
                dates[record] = max(today, record[NEXT] or today, *paid_until)
            elif record[NEXT] and (record.in_progress or invoices):
                dates[record] = record[NEXT]
            if record in dates and not record._is_running():
                record.billing_stopped_on = min(dates[record], today)
        self._continue_from(dates)
        self.filtered(lambda record: record not in dates)._refresh_next_date()
        self._store_next_dates(dict.fromkeys(self.filtered(lambda s: s.stage_type == "post")))

    def _continue_from(self, dates: dict[Self, datetime.date]) -> None:
        """Everything before each subscription's given next invoice date was billed elsewhere."""
        records = self.browse(record.id for record in dates).sudo()  # the anchor is guarded
        note, claims, promised = self.env._("Before the first invoice date here."), [], {}
        for record, plan in records._billing_plans().items():
            day = dates[record]
            if plan.in_arrears:
                passed = plan.passed_over(day)
                resume = passed[-1].end + DAY if passed else plan.first_day
            else:
                resume = resume_point(plan.calendar, day) or day
            if resume > plan.first_day:
                claims.append(record._prepare_claim(plan.first_day, resume - DAY, "earlier", note))
                if not plan.calendar.starts_on(resume):
                    record.billing_anchor = resume
            first = plan.next_period()
            promised[record] = max(day, first.invoice_on) if first else None
        self._excuse(claims)
        self._store_next_dates(promised)

    # Following changes

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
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
            prepared.append(vals)
        records = super().create(prepared)
        records._refresh_next_date()
        records._continue_from({s: day for s, day in zip(records, next_dates, strict=True) if day})
        records.filtered("is_paused")._stop_billing()
        records._drop_if_closed()
        return records

    def write(self, vals: dict[str, Any]) -> bool:
        if self.env.context.get("keep_billing_dates") and set(vals) <= {"date_start", NEXT}:
            return True
        if not self or not all(self._ids):
            return super().write(vals)
        vals = dict(vals)
        day = fields.Date.to_date(vals.pop(NEXT)) if vals.get(NEXT) else None
        start = fields.Date.to_date(vals.get("date_start"))
        restarted = self.filtered(lambda s: start and s.date_start != start)
        recut = self.filtered(
            lambda s: s.template_id.id != vals.get("template_id", s.template_id.id)
        )
        switched = self if SWITCHES & set(vals) else self.browse()
        running = switched.filtered(lambda s: s._is_running())
        resume_days = {s: s.is_paused and s.paused_until for s in switched}
        idle = self.filtered(
            lambda s: "stage_id" in vals and not s.in_progress and s.stage_type != "post"
        )
        restarted._keep_calendar()
        # Entering "in progress", upstream sets both dates to today.
        target: Any = self.with_context(keep_billing_dates=True) if "stage_id" in vals else self
        result = super(SaleSubscription, target).write(vals)
        records = self.with_context(keep_billing_dates=False)
        recut._restart_calendar()
        (restarted | recut)._refresh_next_date()
        switched.filtered(
            lambda s: s.is_paused or (s in running and not s._is_running())
        )._stop_billing()
        switched.filtered(lambda s: s._is_running() and s not in running)._resume_billing(
            resume_days
        )
        idle._drop_if_closed()
        if "date" in vals:
            records._follow_finish_date()
        if day:
            records._start_no_later_than(day)
            records._move_next_date(day)
        return result

    def _keep_calendar(self) -> None:
        """A new start date does not cut anew the periods of a subscription that has invoices."""
        for subscription, plan in self.sudo()._billing_plans().items():  # the anchor is guarded
            subscription.billing_anchor = bool(plan.billed) and plan.since

    def _start_no_later_than(self, day: datetime.date) -> None:
        """As upstream does on creation, for subscriptions that have no history yet."""
        for subscription, plan in self._billing_plans().items():
            if day < plan.first_day and not plan.billed and not plan.excused:
                subscription.date_start = day

    def _follow_finish_date(self) -> None:
        plans = self._billing_plans()
        self.filtered(lambda s: not s[NEXT] or not plans[s].next_period())._refresh_next_date()

    def _is_running(self) -> bool:
        return self.in_progress and self.active and not self.is_paused

    def _drop_if_closed(self) -> None:
        """Closed without running: it served no day that it has not stopped on already."""
        closed = self.sudo().filtered(lambda record: record.stage_type == "post")  # guarded date
        for record in closed:
            record.billing_stopped_on = record.billing_stopped_on or record.date_start
        closed._stop_billing()

    def _stop_billing(self) -> None:
        for record in self.sudo():  # the date is guarded
            record.billing_stopped_on = (
                record.billing_stopped_on or record.company_id._billing_today()
            )

    def _resume_billing(self, resume_days: dict[Self, datetime.date | None]) -> None:
        claims, note = [], self.env._("The subscription was not running.")
        stopped = self.sudo().filtered("billing_stopped_on")  # the date is guarded
        for record in stopped:
            today = record.company_id._billing_today()
            day = min(resume_days.get(record) or today, today)
            if record.billing_stopped_on < day:
                claims.append(
                    record._prepare_claim(record.billing_stopped_on, day - DAY, "paused", note)
                )
        stopped.billing_stopped_on = False
        self._excuse(claims)
        self.filtered(lambda record: not record[NEXT])._refresh_next_date()

    @api.onchange("template_id", "date_start")
    def _onchange_template_id(self) -> None:
        # Upstream moves a billed subscription's date a period on, which would skip that period.
        if self.template_id and not self.account_invoice_ids_count:
            first = self._billing_plans()[self].next_period()
            self.recurring_next_date = first and first.invoice_on
