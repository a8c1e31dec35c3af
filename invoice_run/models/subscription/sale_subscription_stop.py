import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from odoo import api, fields, models
from odoo.tools import format_date

from ...rules.periods import DAY, Span, subtract

SWITCHES = {"in_progress", "is_paused", "active"}


class SaleSubscriptionStop(models.AbstractModel):
    """Notes the day on which billing stops and, when it goes on, the days between."""

    _name = "sale.subscription.stop"
    _description = "Pauses and Breaks of Subscriptions"

    @contextmanager
    def _following_write(self, subscriptions: models.Model, vals: dict[str, Any]) -> Iterator[None]:
        if subscriptions.stage_id.browse(self._stage_given(vals)).type == "post":
            # Its pause is over, so that the days paused and the day of leaving are both known.
            ending = subscriptions.filtered(lambda s: s.is_paused and s.in_progress)
            ending.write({"is_paused": False, "paused_until": False})
        switched = subscriptions if SWITCHES & set(vals) else subscriptions.browse()
        running = switched.filtered(lambda s: s._is_running())
        paused = {s: s.paused_until for s in switched if s.is_paused}
        idle = subscriptions.filtered(
            lambda s: "stage_id" in vals and not s.in_progress and s.stage_type != "post"
        )
        finish = fields.Date.to_date(vals.get("date")) if "ended_on" not in vals else None
        redated = subscriptions.filtered(lambda s: finish and s.date != finish)
        yield
        self._stop_billing(
            switched.filtered(lambda s: s.is_paused or (s in running and not s._is_running()))
        )
        resumed = switched.filtered(lambda s: s._is_running() and s not in running)
        self._resume_billing(resumed, paused)
        self._drop_if_closed(idle)
        self._correct_last_day(redated)
        self.env["sale.subscription.ending"]._follow_finish_date(
            subscriptions if "date" in vals else resumed.filtered(lambda s: s not in paused)
        )

    @api.model
    def _stage_given(self, vals: dict[str, Any]) -> int | None:
        """Upstream writes the record itself."""
        stage = vals.get("stage_id")
        return stage.id if isinstance(stage, models.Model) else stage

    @api.model
    def _agreed_last_day(self, subscription: models.Model) -> datetime.date | None:
        return self.env["sale.subscription.calendar"]._last_day(subscription, stopped=False)

    # Stopping

    @api.model
    def _drop_if_closed(self, subscriptions: models.Model) -> None:
        """A subscription that is closed before it ever ran has nothing to bill."""
        closed = subscriptions.sudo().filtered(lambda s: s.stage_type == "post")  # guarded date
        for record in closed:
            record.billing_stopped_on = record.billing_stopped_on or record.date_start
        self._stop_billing(closed)

    @api.model
    def _stop_billing(self, subscriptions: models.Model) -> None:
        """Note the day on which billing stops.

        The daily job still bills the days that a closed subscription served in arrears. Unbilled
        days in advance are named in the chatter, for a person to decide.
        """
        for record in subscriptions.sudo():  # the date is guarded
            day = record._today()
            if not record.is_paused and (last_day := self._agreed_last_day(record)):
                day = min(day, last_day + DAY)
            record.billing_stopped_on = record.billing_stopped_on or day
        dates, closed = {}, subscriptions.filtered(lambda s: s.stage_type == "post")
        self._forget_false_start(closed.sudo())  # the ledger is closed to users
        for record, plan in closed._billing_plans().items():
            period = plan.next_period()
            dates[record] = period.invoice_on if period and plan.in_arrears else None
            if period and not plan.in_arrears:
                record._message_log(
                    body=self.env._(
                        "Closed with days unbilled from %(day)s. “Generate Invoice” bills them.",
                        day=format_date(self.env, period.start),
                    )
                )
        subscriptions._store_next_dates(dates)

    @api.model
    def _forget_false_start(self, subscriptions: models.Model) -> None:
        """One that was started, and is closed again as of the same day, has had no break."""
        for record in subscriptions:
            last = record.claim_ids.sorted("id")[-1:]
            if last.was_closed and last.date_start >= record.billing_stopped_on:
                last.unlink()

    @api.model
    def _has_run_out(self, subscription: models.Model) -> bool:
        """Whether it stopped with its finish date, and was not closed before."""
        stopped = subscription.billing_stopped_on
        return not stopped or stopped > (self._agreed_last_day(subscription) or stopped)

    @api.model
    def _correct_last_day(self, subscriptions: models.Model) -> None:
        """Another finish date in the past says that a closed subscription stopped on that day."""
        stopped = subscriptions.sudo().filtered("billing_stopped_on")  # the dates are guarded
        for record in stopped.filtered(lambda s: not s.in_progress and not s.is_paused):
            if record.billing_stopped_on <= record.date_start or record.date >= record._today():
                continue
            record.ended_on = record.ended_on and max(record.date, record.ended_on)
            record.billing_stopped_on = self._agreed_last_day(record) + DAY
            if record.ended_on:
                record.env["sale.subscription.calendar"]._refresh_next_date(record)
                record.env["sale.subscription.settlement"]._credit_unused_days(record)
            else:
                self._stop_billing(record)

    # Going on

    @api.model
    def _resume_billing(self, subscriptions: models.Model, paused: dict[Any, Any]) -> None:
        """`paused` has those that were paused, with the day on which each was to go on."""
        claims, calendar = [], self.env["sale.subscription.calendar"]
        stopped = subscriptions.sudo().filtered("billing_stopped_on")  # the date is guarded
        for record in stopped:
            day = min(paused.get(record) or record._today(), record._today())
            if record.ended_on and record in paused:
                day = min(day, record.ended_on + DAY)
            if record.billing_stopped_on >= day:
                continue
            comeback = record.env["sale.subscription.comeback"]
            own = {"is_credited": True} if record in paused else comeback._come_back(record, day)
            earlier = record.claim_ids.filtered("was_closed")._days_held()
            claims += [
                record._prepare_claim(
                    *days, "paused", self.env._("The subscription was not running.")
                )
                | own
                for days in subtract(Span(record.billing_stopped_on, day - DAY), earlier)
            ]
        stopped.billing_stopped_on = False
        calendar._excuse(claims)
        back = stopped.filtered(lambda s: s not in paused)
        calendar._refresh_next_date(
            back | subscriptions.filtered(lambda s: not s.recurring_next_date)
        )
