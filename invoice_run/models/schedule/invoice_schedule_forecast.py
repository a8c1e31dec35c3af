from datetime import date, datetime

from odoo import api, models
from odoo.exceptions import ValidationError
from odoo.tools import format_date

from ...rules.periods import Span, first_gap, first_overlap
from ...rules.run_parameters import DAY_RANGE
from ...rules.timetable import Timetable
from .invoice_schedule import MAX_FREQUENCY

SHOWN = 4
COMING = 13  # enough to meet a short month, and a new year


class InvoiceScheduleForecast(models.AbstractModel):
    """What a schedule's form shows of its next executions, and its warnings about them."""

    _name = "invoice.schedule.forecast"
    _description = "Coming Executions of a Schedule"

    @api.model
    def _show(self, schedule: models.Model) -> None:
        moment = schedule.next_execution
        schedule.next_execution_text = moment and schedule._local_text(moment)
        try:
            coming = self._coming(schedule)
            schedule.period_warning = self._warning(schedule, coming) if coming else False
        except ValidationError as error:
            coming, schedule.period_warning = [], error.args[0]
        rows = [
            [
                schedule._local_text(at),
                *(format_date(self.env, d) for d in (*span, fixed or day)),
            ]
            for at, day, span, fixed in coming[:SHOWN]
        ]
        schedule.coming_periods = self.env["ir.qweb"]._render(
            "invoice_run.coming_periods",
            {
                "rows": rows,
                "note": None if schedule.period_warning else self._gap_or_overlap(coming),
            },
        )

    @api.model
    def _coming(self, schedule: models.Model) -> list[tuple[datetime, date, Span, date | None]]:
        """The next executions, also of a form that is being filled in."""
        if not schedule.next_execution or not 1 <= schedule.frequency <= MAX_FREQUENCY.get(
            schedule.unit, 0
        ):
            return []
        timetable, first = schedule.anchor_date and schedule._timetable(), schedule.execution_index
        if not timetable or (
            not schedule.id and timetable.moment(first) != schedule.next_execution
        ):
            timetable = Timetable.starting(
                schedule.next_execution, schedule.unit, schedule.frequency, schedule._zone()
            )
            first = 0
        return [
            (timetable.moment(index), day, *schedule._period_on(day, timetable))
            for index in range(first, first + COMING)
            if (day := timetable.day(index)) <= (schedule.date_end or date.max)
        ]

    @api.model
    def _warning(
        self, schedule: models.Model, coming: list[tuple[datetime, date, Span, date | None]]
    ) -> str | None:
        for _moment, day, period, _invoice_date in coming:
            if schedule.period_mode == "parameters" and schedule._parameters().shifts_twice(day):
                return self.env._(
                    "Double shift: on %(day)s the day range has not begun, so it goes back a "
                    "month, and “Previous” goes back another, to %(start)s. Choose the alignment "
                    "“Current” to bill the latest range.",
                    day=format_date(self.env, day),
                    start=format_date(self.env, period.start),
                )
        last, period = schedule._origin.last_execution_id, coming[0][2]
        billed = last and Span(last.date_start, last.date_end)
        if schedule.scope == "client" and billed and billed != period and billed.overlaps(period):
            return self.env._(
                "The next period shares days with the last one. Its fixed concepts will be "
                "billed in full all the same."
            )
        # A part of each month, such as 16-31, is meant to leave days out: a note is enough.
        monthly = (schedule.unit, schedule.frequency) == ("months", 1)
        if monthly and DAY_RANGE.fullmatch(schedule.interval or ""):
            return None
        return self._gap_or_overlap(coming)

    @api.model
    def _gap_or_overlap(self, coming: list[tuple[datetime, date, Span, date | None]]) -> str | None:
        def days(span: Span) -> dict[str, str]:
            return {
                "start": format_date(self.env, span.start),
                "end": format_date(self.env, span.end),
            }

        periods, found = [period for _moment, _day, period, _invoice_date in coming], []
        if gap := first_gap(periods):
            found.append(
                self.env._(
                    "The interval and the frequency leave gaps: no period has the days from "
                    "%(start)s to %(end)s.",
                    **days(gap),
                )
            )
        if overlap := first_overlap(periods):
            found.append(
                self.env._(
                    "The interval and the frequency make periods overlap: two have the days from "
                    "%(start)s to %(end)s.",
                    **days(overlap),
                )
            )
        return " ".join(found) or None
