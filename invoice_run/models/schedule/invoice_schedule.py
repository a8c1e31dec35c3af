from datetime import date, datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.tools import email_normalize, format_datetime

from ...rules.iso_dates import read_date
from ...rules.periods import Calendar, Span
from ...rules.run_parameters import PERIOD_FIELDS, Parameters
from ...rules.timetable import Timetable, first_execution, to_local
from ..guarded_fields_mixin import INVOICING, require_group
from ..sources.account_tax import SALES_TAXES
from .invoice_schedule_execution import RESULTS

MAX_FREQUENCY = {"days": 3660, "weeks": 520, "months": 120, "years": 10}
TIMING = {"next_execution", "frequency", "unit", "date_start", "date_end", "company_id", "active"}
SETTINGS = ("period_mode", "next_execution", "frequency", "unit", "date_end", "company_id", "scope")


class InvoiceSchedule(models.Model):
    _name = "invoice.schedule"
    _inherit = ["invoice.run.scope", "guarded.fields.mixin", "mail.thread", "mail.activity.mixin"]
    _description = "Invoice Schedule"
    _order = "name, id"

    name = fields.Char(required=True)
    active = fields.Boolean(default=True, tracking=True)
    user_id = fields.Many2one(
        "res.users",
        "Responsible",
        required=True,
        default=lambda self: self.env.user,
        domain=[("share", "=", False)],
        tracking=True,
        help="Is told of failures. Records of other models are read with this user's rights.",
    )
    delivery = fields.Selection(default="post", tracking=True)

    frequency = fields.Integer(required=True, default=1, tracking=True)
    unit = fields.Selection(
        [("days", "Days"), ("weeks", "Weeks"), ("months", "Months"), ("years", "Years")],
        required=True,
        default="months",
        tracking=True,
    )
    date_start = fields.Date("Start", help="There is no execution before this day.")
    date_end = fields.Date("End", help="There is no execution after this day.")
    next_execution = fields.Datetime(
        copy=False, help="Move it, and the later executions count from the new day and hour."
    )
    anchor_date = fields.Date(readonly=True, copy=False)
    anchor_time = fields.Char(readonly=True, copy=False, help="In the billing time zone.")
    execution_index = fields.Integer(readonly=True, copy=False, help="Executions since the anchor.")

    scope = fields.Selection(
        [("filters", "What the filters select"), ("client", "One customer")],
        "Bills",
        required=True,
        default="filters",
    )
    partner_id = fields.Many2one(
        "res.partner", "Customer", check_company=True, ondelete="restrict", tracking=True
    )
    currency_id = fields.Many2one("res.currency", compute="_compute_currency_id")
    concept_ids = fields.One2many(
        "invoice.schedule.concept", "schedule_id", "Fixed Concepts", copy=True
    )
    tax_ids = fields.Many2many(
        "account.tax",
        string="Taxes",
        check_company=True,
        help="For every line. When empty, each product's own taxes apply.",
        **SALES_TAXES,
    )
    email_to = fields.Char(
        "Send To",
        tracking=True,
        help="Posted invoices go to these addresses, separated by commas. When empty: no mail.",
    )
    journal_id = fields.Many2one(
        "account.journal",
        "Sales Journal",
        domain=[("type", "=", "sale")],
        check_company=True,
        ondelete="restrict",
        help="A sales journal. Each journal numbers its invoices by itself, without gaps, "
        "when they are posted. When empty: the usual sales journal.",
    )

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

    execution_ids = fields.One2many(
        "invoice.schedule.execution", "schedule_id", "Executions", readonly=True
    )
    last_execution_id = fields.Many2one(
        "invoice.schedule.execution", "Latest Execution", compute="_compute_last_execution"
    )
    last_execution = fields.Datetime("Last Executed", compute="_compute_last_execution")
    last_execution_text = fields.Char("Last Execution", compute="_compute_last_execution")
    last_result = fields.Selection(RESULTS, "Result", compute="_compute_last_execution")
    failure = fields.Text(compute="_compute_last_execution")
    invoice_count = fields.Integer(compute="_compute_invoice_count")

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {
            "anchor_date",
            "anchor_time",
            "execution_index",
            "execution_ids",
        }

    @api.depends("partner_id", "company_id")
    def _compute_currency_id(self) -> None:
        for schedule in self:
            client = schedule.partner_id.with_company(schedule.company_id)
            schedule.currency_id = (
                client.property_product_pricelist.currency_id or schedule.company_id.currency_id
            )

    @api.depends("execution_ids.state", "execution_ids.executed_at", "execution_ids.message")
    @api.depends_context("lang")
    def _compute_last_execution(self) -> None:
        executions, ours = self.env["invoice.schedule.execution"], ("schedule_id", "in", self.ids)
        latest = dict(executions._read_group([ours], ["schedule_id"], ["id:max"]))
        failed = executions.search([ours, ("state", "=", "error")]).grouped("schedule_id")
        for schedule in self:
            last = executions.browse(latest.get(schedule._origin)).with_prefetch(latest.values())
            schedule.last_execution_id = last
            schedule.last_execution = last.executed_at
            schedule.last_execution_text = (
                last and schedule._local_text(last.executed_at)
            ) or False
            schedule.last_result = last.state
            schedule.failure = failed.get(schedule._origin, executions)[-1:].message

    def _compute_invoice_count(self) -> None:
        domain = [("schedule_id", "in", self.ids), ("move_id", "!=", False)]
        counts = dict(
            self.env["invoice.run.item"]._read_group(domain, ["schedule_id"], ["__count"])
        )
        for schedule in self:
            schedule.invoice_count = counts.get(schedule._origin, 0)

    @api.constrains("frequency", "unit", "date_start", "date_end", "scope", "partner_id")
    def _check_settings(self) -> None:
        for schedule in self:
            if not 1 <= schedule.frequency <= MAX_FREQUENCY[schedule.unit]:
                raise ValidationError(
                    self.env._("The frequency must be at least 1, and ten years at most.")
                )
            if (schedule.date_end or date.max) < (schedule.date_start or date.min):
                raise ValidationError(self.env._("The schedule ends before it starts."))
            if schedule.scope == "client" and not schedule.partner_id:
                raise ValidationError(self.env._("Choose the customer that the schedule bills."))

    @api.constrains("email_to")
    def _check_addresses(self) -> None:
        for schedule in self.filtered("email_to"):
            for address in filter(str.strip, schedule.email_to.replace(";", ",").split(",")):
                if not email_normalize(address):
                    raise ValidationError(
                        self.env._("“%(text)s” is not an email address.", text=address.strip())
                    )

    def _check_reader(self) -> None:
        readers = self.filtered("generic_filter_ids").user_id
        self.env["invoice.run.filter"]._refuse_borrowed_rights(readers)

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        prepared = []
        for vals in vals_list:
            implied = {"scope": "client"} if vals.get("partner_id") else {}
            if {"parameters", *PERIOD_FIELDS.values()}.intersection(vals):
                implied["period_mode"] = "parameters"
            prepared.append(
                self.env["invoice.schedule.parameters"]._with_pasted(
                    implied | vals, self.env.company
                )
            )
        schedules = super().create(prepared)
        schedules._check_reader()
        for schedule in schedules:
            schedule._anchor_at(schedule.next_execution or schedule._first_execution())
        schedules._wake_cron()
        return schedules

    def write(self, vals: dict[str, Any]) -> bool:
        vals = self.env["invoice.schedule.parameters"]._with_pasted(vals, self.company_id[:1])
        timed = self if TIMING.intersection(vals) else self.browse()
        before = {s: (s._timetable(), s.next_execution) for s in timed}
        result = super().write(vals)
        if {"user_id", "generic_filter_ids"}.intersection(vals):
            self._check_reader()
        for schedule, (timetable, moment) in before.items():
            schedule._retime(timetable, moment)
        timed._wake_cron()
        return result

    # What it bills

    @api.onchange("email_to", "scope", "delivery")
    def _onchange_addresses(self) -> None:
        self.delivery = self._delivery()

    def _delivery(self) -> str:
        if self.scope == "client" and self.delivery != "draft" and self.email_to:
            return "send"
        return self.delivery

    def _prepare_run(self, period: Span) -> dict[str, Any]:
        values = super()._prepare_run(period) | {"origin": "schedule"}
        if self.scope == "client":
            values |= {
                "client_schedule_id": self.id,
                "scope_key": f"schedule {self.id}",
                "filter_ids": [],
            }
        return values

    def _prepare_item(self) -> dict[str, Any]:
        own = {"delivery": self._delivery(), "reader_id": self.user_id.id, "schedule_id": self.id}
        return super()._prepare_item() | own

    # When it runs

    def _zone(self) -> ZoneInfo:
        return ZoneInfo((self.company_id or self.env.company)._billing_timezone())

    def _first_execution(self) -> datetime:
        today = (self.company_id or self.env.company)._billing_today()
        return first_execution(today, self.date_start or None, self.unit, self._zone())

    def _timetable(self) -> Timetable:
        calendar = Calendar(self.anchor_date, self.unit, self.frequency)
        return Timetable(calendar, time.fromisoformat(self.anchor_time), self._zone())

    def _before_start(self, moment: datetime) -> bool:
        return to_local(moment, self._zone()).date() < (self.date_start or date.min)

    @api.onchange("unit", "company_id")
    def _onchange_unit(self) -> None:
        if self.unit:
            self.next_execution = self._first_execution()

    @api.onchange("date_start")
    def _onchange_date_start(self) -> None:
        if not self._origin or (self.next_execution and self._before_start(self.next_execution)):
            self._onchange_unit()

    def _anchor_at(self, moment: datetime) -> None:
        if self._before_start(moment):
            raise ValidationError(self.env._("The next execution is before the schedule's start."))
        local = to_local(moment, self._zone())
        self._store({"anchor_date": local.date(), "anchor_time": local.time().isoformat()})
        self._go_to(0)

    def _go_to(self, index: int) -> None:
        """Make this execution the next one. Past the end there is none."""
        timetable = self._timetable()
        moment = timetable.day(index) <= (self.date_end or date.max) and timetable.moment(index)
        self._store({"execution_index": index, "next_execution": moment})

    def _store(self, values: dict[str, Any]) -> None:
        # sudo: the fields are guarded. Our `write` would take the date for a user's choice.
        # pylint: disable-next=super-method-mismatch
        super(InvoiceSchedule, self.sudo()).write(values)

    def _wake_cron(self) -> None:
        if moments := {s.next_execution for s in self if s.active and s.next_execution}:
            self.env.ref("invoice_run.cron_schedules").sudo()._trigger(moments)  # admins' model

    def _retime(self, old: Timetable, old_moment: datetime | None) -> None:
        pending = old.moment(self.execution_index)
        if self.next_execution and self.next_execution != old_moment:
            self._anchor_at(self.next_execution)
        elif self.unit != old.calendar.unit or self._before_start(pending):
            self._anchor_at(self._first_execution())
        elif self.frequency != old.calendar.interval:
            self._anchor_at(pending)
        else:
            self._go_to(self.execution_index)

    def _is_due(self, now: datetime) -> bool:
        return bool(self.next_execution) and self.next_execution <= now

    # Which period it bills

    @api.model
    def preview_period(self, parameters: str, on: str) -> dict[str, str]:
        """The period and invoice date that `Name = value` lines give for an execution day."""
        try:
            day = read_date(str(on))
        except ValueError:
            day = date.min
        if not 1900 <= day.year <= 9000:
            raise ValidationError(self.env._("“%(text)s” is not a date like 2027-05-14.", text=on))
        read = self.env["invoice.schedule.parameters"]._reading(Parameters.from_text, parameters)
        period = read.period(day)
        return {
            "start": period.start.isoformat(),
            "end": period.end.isoformat(),
            "invoice_date": (read.invoice_date(period) or day).isoformat(),
        }

    def _parameters(self) -> Parameters:
        lines = [f"{name} = {self[field] or ''}" for name, field in PERIOD_FIELDS.items()]
        return self.env["invoice.schedule.parameters"]._reading(
            Parameters.from_text, "\n".join(lines)
        )

    @api.constrains(*PERIOD_FIELDS.values())
    def _check_parameters(self) -> None:
        for schedule in self:
            schedule._parameters()

    @api.onchange("parameters")
    def _onchange_parameters(self) -> None:
        if self.parameters:
            values = self.env["invoice.schedule.parameters"]._pasted_values(
                self.parameters, self.company_id
            )
            self.update(values | {"parameters": False})

    def _period_on(self, day: date, timetable: Timetable) -> tuple[Span, date | None]:
        """The period of an execution on that day, and its invoice date if that is fixed."""
        if self.period_mode == "since_last":
            return timetable.period_before(day), None
        parameters = self._parameters()
        period = parameters.period(day)
        return period, parameters.invoice_date(period)

    def _local_text(self, moment: datetime) -> str:
        zone = self._zone().key
        text = format_datetime(self.env, moment, tz=zone, dt_format="EEE d MMM y, HH:mm")
        return f"{text} ({zone})"

    def _period_now(self) -> tuple[Span, date | None]:
        """The period of the execution that is overdue, else that of an execution today."""
        timetable, day = self._timetable(), self.company_id._billing_today()
        if self._is_due(fields.Datetime.now()):
            day = timetable.day(self.execution_index)
        return self._period_on(day, timetable)

    @api.depends(*SETTINGS, *PERIOD_FIELDS.values())
    @api.depends_context("lang")
    def _compute_coming(self) -> None:
        for schedule in self:
            self.env["invoice.schedule.forecast"]._show(schedule)

    # Executing

    @api.model
    def _cron_execute(self) -> None:
        self.env["invoice.schedule.runner"]._execute_due()

    def _new_execution(
        self, scheduled_at: datetime | None, period: Span, invoice_date: date | None
    ) -> models.Model:
        return self.env["invoice.schedule.execution"].create(
            {
                "schedule_id": self.id,
                "scheduled_at": scheduled_at,
                "date_start": period.start,
                "date_end": period.end,
                "invoice_date": invoice_date,
            }
        )

    def _check_may_run(self) -> None:
        self.ensure_one()
        require_group(self.env, INVOICING)
        self.check_access("read")
        if not self.active:
            raise UserError(self.env._("The schedule is archived."))

    def action_run_now(self) -> dict[str, Any]:
        """Do what has failed or is overdue. With nothing overdue, bill as of today besides."""
        self._check_may_run()
        schedule = self.sudo()  # nobody may write executions
        execution = schedule.env["invoice.schedule.runner"]._run_now(schedule)
        return (execution.run_id or self).with_env(self.env).get_formview_action()

    def action_preview(self) -> dict[str, Any]:
        self._check_may_run()
        return self.env["invoice.run.preview"]._show(self, *self._period_now())

    def action_view_invoices(self) -> dict[str, Any]:
        action = self.env["invoice.run"].action_view_invoices()
        return action | {"domain": [("invoice_run_item_ids.schedule_id", "in", self.ids)]}
