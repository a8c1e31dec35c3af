"""Which period an execution bills, and how the form shows what is coming."""

from datetime import date, datetime
from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import ValidationError
from odoo.tools import format_date, format_datetime

from ..rules.periods import Span
from ..rules.run_parameters import PERIOD_FIELDS, READERS, ParameterError, Parameters, parse
from ..rules.timetable import Timetable
from .invoice_schedule import MAX_FREQUENCY

COMING = 4
SETTINGS = ("period_mode", "next_execution", "frequency", "unit", "date_end", "company_id", "scope")


class InvoiceSchedule(models.Model):
    _inherit = "invoice.schedule"

    period_mode = fields.Selection(
        [("since_last", "Since the last execution"), ("parameters", "By parameters")],
        "Period",
        required=True,
        default="since_last",
        tracking=True,
    )
    interval = fields.Char(
        default="1m",
        tracking=True,
        help="Days, weeks or months, such as 10d, 2w or -3m; or days of the month, such as 16-31.",
    )
    alignment = fields.Selection(
        [("previous", "Previous"), ("current", "Current"), ("next", "Next")],
        default="previous",
        tracking=True,
        help="Where the period lies, seen from the day of the execution.",
    )
    shift_days = fields.Integer(help="Work out the period as if it were this many days later.")
    start_of_week = fields.Selection(
        [
            ("1", "Monday"),
            ("2", "Tuesday"),
            ("3", "Wednesday"),
            ("4", "Thursday"),
            ("5", "Friday"),
            ("6", "Saturday"),
            ("7", "Sunday"),
        ],
        "Start of Week",
        default="1",
    )
    invoice_date_rule = fields.Char(
        "Invoice Date",
        help="Days from the period's start or end, such as start+2 or end-5. "
        "When empty: the day on which the invoice is made.",
    )
    parameters = fields.Text(
        "Paste Parameters", store=False, help="Lines such as “Interval = 2w” fill in the fields."
    )
    next_execution_text = fields.Char("Next Execution (Billing Time)", compute="_compute_coming")
    coming_periods = fields.Html(compute="_compute_coming", sanitize=False)
    period_warning = fields.Char(compute="_compute_coming")

    # Parameters

    @api.model
    def preview_period(self, parameters: str, on: str) -> dict[str, str]:
        """The period and invoice date that `Name = value` lines give for an execution day."""
        try:
            day = date.fromisoformat(str(on))
        except ValueError:
            day = date.min
        if not 1900 <= day.year <= 9000:
            raise ValidationError(self.env._("“%(text)s” is not a date like 2027-05-14.", text=on))
        read = self._reading(Parameters.from_text, parameters)
        period = read.period(day)
        return {
            "start": period.start.isoformat(),
            "end": period.end.isoformat(),
            "invoice_date": (read.invoice_date(period) or day).isoformat(),
        }

    @api.model
    def _reading(self, read: Any, text: Any) -> Any:
        try:
            return read(str(text or ""))
        except ParameterError as error:
            raise ValidationError(self._explain(error)) from error

    @api.model
    def _explain(self, error: ParameterError) -> str:
        name = error.name
        if error.fault == "line":
            return self.env._("“%(line)s” is not of the form “Name = value”.", line=name)
        if error.fault == "name":
            return self.env._(
                "“%(name)s” is not a parameter. Use %(all)s.", name=name, all=list(READERS)
            )
        if error.fault == "twice":
            return self.env._("%(name)s is given twice, with different values.", name=name)
        expected = {
            "Interval": self.env._(
                "Write up to ten years as 10d, 2w or -3m, or a day range such as 16-31."
            ),
            "Alignment": self.env._("Write previous, current or next."),
            "ShiftDays": self.env._("Write a whole number of days, 3660 at most either way."),
            "StartOfWeek": self.env._("Write a number from 1 (Monday) to 7 (Sunday)."),
            "InvoiceDate": self.env._("Write start or end and a number of days, such as end-5."),
        }
        return self.env._(
            "%(name)s cannot be “%(value)s”. %(hint)s",
            name=name,
            value=error.value,
            hint=expected.get(name, ""),
        )

    def _parameters(self) -> Parameters:
        lines = [f"{name} = {self[field] or ''}" for name, field in PERIOD_FIELDS.items()]
        return self._reading(Parameters.from_text, "\n".join(lines))

    @api.constrains(*PERIOD_FIELDS.values())
    def _check_parameters(self) -> None:
        for schedule in self:
            schedule._parameters()

    @api.model
    def _pasted_values(self, text: str, company: models.Model) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for name, value in self._reading(parse, text).items():
            if name in PERIOD_FIELDS:
                values[PERIOD_FIELDS[name]] = str(value) if name == "StartOfWeek" else value
            elif name in self._filter_fields():
                field, kind = self._filter_fields()[name]
                filters = self.env["invoice.run.filter"]._named(kind, value, name, company)
                single = self._fields[field].type == "many2one"
                values[field] = filters.id if single else [Command.set(filters.ids)]
            else:
                raise ValidationError(self.env._("%(name)s needs the Usage addon.", name=name))
        return values | {"period_mode": "parameters"} if values else {}

    @api.onchange("parameters")
    def _onchange_parameters(self) -> None:
        if self.parameters:
            values = self._pasted_values(self.parameters, self.company_id)
            self.update(values | {"parameters": False})

    @api.model
    def _with_pasted(self, vals: dict[str, Any], company: models.Model) -> dict[str, Any]:
        vals = dict(vals)
        company = company.browse(vals.get("company_id")) or company
        return vals | self._pasted_values(vals.pop("parameters", ""), company)

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        prepared = []
        for vals in vals_list:
            if {"parameters", *PERIOD_FIELDS.values()}.intersection(vals):
                vals = {"period_mode": "parameters"} | vals
            prepared.append(self._with_pasted(vals, self.env.company))
        return super().create(prepared)

    def write(self, vals: dict[str, Any]) -> bool:
        return super().write(self._with_pasted(vals, self.company_id[:1]))

    # Periods

    def _period_on(self, day: date, timetable: Timetable) -> tuple[Span, date | None]:
        """The period of an execution on that day, and its invoice date if that is fixed."""
        if self.period_mode == "since_last":
            return timetable.period_before(day), None
        parameters = self._parameters()
        period = parameters.period(day)
        return period, parameters.invoice_date(period)

    def _coming(self) -> list[tuple[datetime, date, Span, date | None]]:
        """The next executions, also of a form that is being filled in."""
        if not self.next_execution or not 1 <= self.frequency <= MAX_FREQUENCY.get(self.unit, 0):
            return []
        timetable, first = self.anchor_date and self._timetable(), self.execution_index
        if not timetable or (not self.id and timetable.moment(first) != self.next_execution):
            timetable = Timetable.starting(
                self.next_execution, self.unit, self.frequency, self._zone()
            )
            first = 0
        return [
            (timetable.moment(index), day, *self._period_on(day, timetable))
            for index in range(first, first + COMING)
            if (day := timetable.day(index)) <= (self.date_end or date.max)
        ]

    def _local_text(self, moment: datetime) -> str:
        zone = self._zone().key
        text = format_datetime(self.env, moment, tz=zone, dt_format="EEE d MMM y, HH:mm")
        return f"{text} ({zone})"

    @api.depends(*SETTINGS, *PERIOD_FIELDS.values())
    @api.depends_context("lang")
    def _compute_coming(self) -> None:
        for schedule in self:
            moment = schedule.next_execution
            schedule.next_execution_text = moment and schedule._local_text(moment)
            try:
                coming = schedule._coming()
                schedule.period_warning = schedule._warning(coming) if coming else False
            except ValidationError as error:
                coming, schedule.period_warning = [], error.args[0]
            rows = [
                [
                    schedule._local_text(at),
                    *(format_date(self.env, d) for d in (*span, fixed or day)),
                ]
                for at, day, span, fixed in coming
            ]
            schedule.coming_periods = self.env["ir.qweb"]._render(
                "invoice_run.coming_periods", {"rows": rows}
            )

    def _warning(self, coming: list[tuple[datetime, date, Span, date | None]]) -> str | None:
        for _moment, day, period, _invoice_date in coming:
            if self.period_mode == "parameters" and self._parameters().shifts_twice(day):
                return self.env._(
                    "Double shift: on %(day)s the day range has not begun, so it goes back a "
                    "month, and “Previous” goes back another, to %(start)s. Choose the alignment "
                    "“Current” to bill the latest range.",
                    day=format_date(self.env, day),
                    start=format_date(self.env, period.start),
                )
        last, period = self._origin.last_execution_id, coming[0][2]
        billed = last and Span(last.date_start, last.date_end)
        if self.scope == "client" and billed and billed != period and billed.overlaps(period):
            return self.env._(
                "The next period shares days with the last one. Its fixed concepts will be "
                "billed in full all the same."
            )
        return None
