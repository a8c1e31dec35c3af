"""A schedule's settings, and when it runs."""

from datetime import date, datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import ValidationError
from odoo.tools import email_normalize

from ..rules.periods import Calendar, Span
from ..rules.timetable import Timetable, first_execution, to_local

MAX_FREQUENCY = {"days": 3660, "weeks": 520, "months": 120, "years": 10}
TIMING = {"next_execution", "frequency", "unit", "date_start", "date_end", "company_id", "active"}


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
        [("filters", "What the filters select"), ("client", "One client")],
        "Bills",
        required=True,
        default="filters",
    )
    partner_id = fields.Many2one(
        "res.partner", "Client", check_company=True, ondelete="restrict", tracking=True
    )
    currency_id = fields.Many2one("res.currency", compute="_compute_currency_id")
    concept_ids = fields.One2many(
        "invoice.schedule.concept", "schedule_id", "Fixed Concepts", copy=True
    )
    tax_ids = fields.Many2many(
        "account.tax",
        string="Taxes",
        domain=[("type_tax_use", "=", "sale")],
        check_company=True,
        help="For every line. When empty, each product's own taxes apply.",
    )
    email_to = fields.Char(
        "Send To",
        tracking=True,
        help="Posted invoices go to these addresses, separated by commas. When empty: no mail.",
    )
    journal_id = fields.Many2one(
        "account.journal",
        "Number Sequence",
        domain=[("type", "=", "sale")],
        check_company=True,
        ondelete="restrict",
        help="A sales journal. Each journal numbers its invoices by itself, without gaps, "
        "when they are posted. When empty: the usual sales journal.",
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"anchor_date", "anchor_time", "execution_index"}

    @api.depends("partner_id", "company_id")
    def _compute_currency_id(self) -> None:
        for schedule in self:
            client = schedule.partner_id.with_company(schedule.company_id)
            schedule.currency_id = (
                client.property_product_pricelist.currency_id or schedule.company_id.currency_id
            )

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
                raise ValidationError(self.env._("Choose the client that the schedule bills."))

    @api.constrains("email_to")
    def _check_addresses(self) -> None:
        for schedule in self.filtered("email_to"):
            for address in filter(str.strip, schedule.email_to.replace(";", ",").split(",")):
                if not email_normalize(address):
                    raise ValidationError(
                        self.env._("“%(text)s” is not an email address.", text=address.strip())
                    )

    @api.onchange("email_to", "scope", "delivery")
    def _onchange_addresses(self) -> None:
        self.delivery = self._delivery()

    def _delivery(self) -> str:
        if self.scope == "client" and self.delivery != "draft":
            return "send" if self.email_to else "post"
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
        return {"delivery": self._delivery(), "reader_id": self.user_id.id, "schedule_id": self.id}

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
        # sudo: the fields are guarded. Past `write`, which takes a new date for a user's choice.
        # pylint: disable-next=super-method-mismatch
        super(InvoiceSchedule, self.sudo()).write(values)

    def _wake_cron(self) -> None:
        if moments := {s.next_execution for s in self if s.active and s.next_execution}:
            self.env.ref("invoice_run.cron_schedules").sudo()._trigger(moments)  # admins' model

    def _check_reader(self) -> None:
        readers = self.filtered("generic_filter_ids").user_id
        self.env["invoice.run.filter"]._refuse_borrowed_rights(readers)

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        schedules = super().create(
            [{"scope": "client"} | vals if vals.get("partner_id") else vals for vals in vals_list]
        )
        schedules._check_reader()
        for schedule in schedules:
            schedule._anchor_at(schedule.next_execution or schedule._first_execution())
        schedules._wake_cron()
        return schedules

    def write(self, vals: dict[str, Any]) -> bool:
        timed = self if TIMING.intersection(vals) else self.browse()
        before = {s: (s._timetable(), s.next_execution) for s in timed}
        result = super().write(vals)
        if {"user_id", "generic_filter_ids"}.intersection(vals):
            self._check_reader()
        for schedule, (timetable, moment) in before.items():
            schedule._retime(timetable, moment)
        timed._wake_cron()
        return result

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
