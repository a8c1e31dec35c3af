import datetime
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from markupsafe import Markup

from odoo import api, fields, models
from odoo.tools import SQL

from ...context_keys import KEEP_DATES
from ...rules.billing_plan import MAX_DRIFT, BillingPlan, OpenPeriod, resume_point
from ...rules.periods import DAY, Span
from ..guarded_fields_mixin import INVOICING, require_group
from .sale_subscription_stop import SWITCHES

NEXT = "recurring_next_date"


class SaleSubscriptionCalendar(models.AbstractModel):
    """Records which days of subscriptions are not billed, and keeps their next invoice dates.

    The ledger decides what is open; the next invoice date only follows it.
    """

    _name = "sale.subscription.calendar"
    _description = "Billing Dates of Subscriptions"

    @contextmanager
    def _following_write(
        self, subscriptions: models.Model, vals: dict[str, Any], next_date: datetime.date | None
    ) -> Iterator[None]:
        """Around a write of `vals`. `next_date` is a next invoice date that someone has chosen."""
        start = fields.Date.to_date(vals.get("date_start"))
        moved = subscriptions.filtered(lambda s: start and s.date_start != start)
        recut = subscriptions.filtered(
            lambda s: s.template_id.id != vals.get("template_id", s.template_id.id)
        )
        records = subscriptions.with_context(**{KEEP_DATES: False})
        self._keep_calendar(moved)
        with self.env["sale.subscription.stop"]._following_write(records, vals):
            yield
            self._restart_calendar(recut)
            self._refresh_next_date(moved | recut)
        if "date" in vals:
            self._follow_finish_date(records)
        if next_date:
            self._start_no_later_than(records, next_date)
            self._move_next_date(records, next_date)
        if moved or recut or {"date", *SWITCHES} & set(vals):
            records.sudo().difference_ids._follow_invoices()  # closed to writing
            self.env["sale.subscription.ending"]._watch(records)

    # Keeping the next invoice date

    @api.model
    def _refresh_next_date(self, subscriptions: models.Model) -> None:
        """Take the date from the ledger. One closed without a date or an ending keeps none."""
        billable = subscriptions.filtered(
            lambda record: record[NEXT] or record.stage_type != "post" or record.ended_on
        )
        upcoming = {
            record: plan.next_period() for record, plan in billable._billing_plans().items()
        }
        subscriptions._store_next_dates(
            {s: period and period.invoice_on for s, period in upcoming.items()}
        )

    @api.model
    def _move_next_date(self, subscriptions: models.Model, day: datetime.date) -> None:
        """A later date postpones the invoice, and skips the whole periods that it passes."""
        claims, dates = [], {}
        note = self.env._("The next invoice date was moved by %(user)s.", user=self.env.user.name)
        for record, plan in subscriptions._billing_plans().items():
            first = plan.next_period()
            dates[record] = max(day, first.invoice_on) if first else day
            claims += [
                record._prepare_claim(period.start, period.end, "skipped", note)
                for period in plan.passed_over(day)
            ]
        if claims:
            require_group(self.env, INVOICING)
        self._excuse(claims)
        subscriptions._store_next_dates(dates)

    @api.model
    def _restart_calendar(self, subscriptions: models.Model) -> None:
        """With another length or alignment, periods count from the first unbilled day."""
        for subscription, plan in (
            subscriptions.sudo()._billing_plans().items()
        ):  # the anchor is guarded
            gaps = [span.end + DAY for span in (*plan.billed, *plan.excused)]
            subscription.billing_anchor = (
                max(gaps) if gaps and max(gaps) > plan.first_day else False
            )

    @api.model
    def _keep_calendar(self, subscriptions: models.Model) -> None:
        """Once a subscription has invoices, a new start date does not move its periods."""
        for subscription, plan in (
            subscriptions.sudo()._billing_plans().items()
        ):  # the anchor is guarded
            subscription.billing_anchor = bool(plan.billed) and plan.since

    @api.model
    def _start_no_later_than(self, subscriptions: models.Model, day: datetime.date) -> None:
        """A next invoice date before the start moves the start, while nothing is billed yet."""
        for subscription, plan in subscriptions._billing_plans().items():
            if day < plan.first_day and not plan.billed and not plan.excused:
                subscription.date_start = day

    @api.model
    def _follow_finish_date(self, subscriptions: models.Model) -> None:
        plans = subscriptions._billing_plans()
        self._refresh_next_date(
            subscriptions.filtered(lambda s: not s[NEXT] or not plans[s].next_period())
        )

    # Subscriptions that were billed before they came here

    @api.model
    def _take_over(self, subscriptions: models.Model) -> None:
        """On installation: go on from where subscription_oca's own job has got to."""
        dates = {}
        for record in subscriptions:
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
        self._refresh_next_date(subscriptions.filtered(lambda record: record not in dates))
        subscriptions._store_next_dates(
            dict.fromkeys(subscriptions.filtered(lambda s: s.stage_type == "post"))
        )

    @api.model
    def _continue_from(self, dates: dict[models.Model, datetime.date]) -> None:
        """Everything before each subscription's given next invoice date was billed elsewhere."""
        records = self.env["sale.subscription"].union(*dates).sudo()  # the anchor is guarded
        note, claims, promised = (
            self.env._("Billed before the subscription was taken over."),
            [],
            {},
        )
        for record, plan in records._billing_plans().items():
            day = dates[record]
            if plan.in_arrears:
                resume = plan.resume_in_arrears(day)
            else:
                resume = resume_point(plan.calendar, day) or day
            if resume > plan.first_day:
                claims.append(record._prepare_claim(plan.first_day, resume - DAY, "earlier", note))
                if not plan.calendar.starts_on(resume):
                    record.billing_anchor = resume
            first = plan.next_period()
            promised[record] = max(day, first.invoice_on) if first else None
        self._excuse(claims)
        records._store_next_dates(promised)

    # The ledger

    @api.model
    def _due_periods(
        self, subscriptions: models.Model, until: datetime.date | None = None
    ) -> dict[models.Model, list[OpenPeriod]]:
        due = {}
        for subscription, plan in subscriptions._billing_plans().items():
            day = until or subscription.company_id._billing_today()
            due[subscription] = plan.due(day)
            # If upstream's job had slipped from the 31st to the 28th, bill on the 28th once more.
            promised, first = subscription[NEXT], plan.next_period()
            if first and promised and promised <= day < first.invoice_on <= promised + MAX_DRIFT:
                due[subscription] = [] if plan.billed else [first]
        return due

    @api.model
    def _plans(self, subscriptions: models.Model) -> dict[models.Model, BillingPlan]:
        if not subscriptions:
            return {}
        self.env["invoice.claim"].flush_model()
        spans: dict[tuple[int, bool], list[Span]] = defaultdict(list)
        cuts: dict[int, list[Any]] = defaultdict(list)
        for res_id, invoiced, start, end, rule in self.env.execute_query(
            SQL(
                "SELECT res_id, kind IN ('invoice', 'ordered'), date_start,"
                " LEAST(date_end, counts_until), end_proration FROM invoice_claim"
                " WHERE live AND res_model = %s AND res_id = ANY(%s) AND source = %s",
                subscriptions._name,
                subscriptions._origin.ids,
                "invoice.source.subscription",
            )
        ):
            if end < start:
                continue
            spans[res_id, invoiced].append(Span(start, end))
            if rule:
                cuts[res_id].append((end if invoiced else start - DAY, rule))
        return {
            record: self._plan(record, spans[id_, True], spans[id_, False], sorted(cuts[id_]))
            for record in subscriptions
            for id_ in [record._origin.id]
        }

    @api.model
    def _plan(
        self, subscription: models.Model, billed: list[Span], excused: list[Span], cuts: list[Any]
    ) -> BillingPlan:
        template, start = subscription.template_id, self._first_day(subscription)
        anchor = subscription.billing_anchor or start
        return BillingPlan(
            template._calendar(anchor),
            first_day=start,
            last_day=self._last_day(subscription),
            since=anchor,
            in_arrears=template.billing_timing == "arrears",
            proration=template.proration,
            billed=billed,
            excused=excused,
            cuts=cuts,
        )

    @api.model
    def _first_day(self, subscription: models.Model) -> datetime.date:
        return subscription.date_start or (subscription.create_date or fields.Datetime.now()).date()

    @api.model
    def _last_day(self, subscription: models.Model, stopped: bool = True) -> datetime.date | None:
        """By the finish date and, with `stopped`, by the day on which it was closed."""
        template, day, last_days = subscription.template_id, subscription.date, []
        if day and template:
            # The finish date is the last day billed. Billing stops a day earlier if a period
            # starts on that date, or if upstream computed it as the start plus the duration.
            calendar = template._calendar(
                subscription.billing_anchor or self._first_day(subscription)
            )
            day_after = (
                day == template._get_date(subscription._duration_start())
                and not template._finishes_period()
            ) or (calendar.starts_on(day) and calendar.period_of(day).days > 1)
            last_days.append(day - DAY if day_after and day != subscription.ended_on else day)
        if stopped and subscription.billing_stopped_on and not subscription.in_progress:
            last_days.append(subscription.billing_stopped_on - DAY)
        return min(last_days, default=None)

    @api.model
    def _excuse(self, claim_values: list[dict[str, Any]]) -> None:
        """Record days that are not to be billed."""
        if claim_values:
            claims = self.env["invoice.claim"].sudo().create(claim_values)  # closed to users
            claims.env["invoice.source.subscription"]._claims_changed(claims)

    @api.model
    def _note_cuts(self, subscriptions: models.Model, claims: models.Model) -> None:
        """Should the ending be taken back, the rest of its period is priced by its rule."""
        rules = {(one.id, one.ended_on): one.end_proration for one in subscriptions if one.ended_on}
        for claim in claims.filtered(lambda one: one.live and one.move_id) if rules else ():
            claim.end_proration = claim.end_proration or rules.get((claim.res_id, claim.date_end))

    @api.model
    def _log_claims(self, subscriptions: models.Model, claims: models.Model) -> None:
        lines = defaultdict(list)
        for claim in claims.filtered(lambda claim: claim.kind != "earlier" or not claim.live):
            period = subscriptions._name_period(claim.date_start, claim.date_end)
            if not claim.live:
                line = self.env._("%(period)s is open for billing again.", period=period)
            elif claim.move_id:
                link = claim.move_id._get_html_link(claim.move_id.name or self.env._("Draft"))
                line = self.env._("Invoiced %(period)s: %(invoice)s", period=period, invoice=link)
            elif claim.kind == "ordered":
                line = self.env._("Ordered %(period)s. %(why)s", period=period, why=claim.note)
            else:
                line = self.env._(
                    "%(period)s is not billed. %(why)s", period=period, why=claim.note
                )
            lines[claim.res_id].append(line)
        logged = subscriptions.filtered(lambda subscription: subscription.id in lines)
        logged._message_log_batch({s.id: Markup("<br/>").join(lines[s.id]) for s in logged})
