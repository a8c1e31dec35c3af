from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.tools import format_date

from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING, require_group
from odoo.addons.invoice_run.rules.periods import DAY, Calendar

from ..rules.schedule import FREQUENCIES, Schedule

FIRST_START, LAST_START = date(1900, 1, 1), date(2999, 12, 31)
SCHEDULE_INPUTS = {"start_date", "frequency", "occurrences", "has_limit", "active"}
PROGRESS = ("invoices_created", "last_created", "next_date", "state")


class InvoiceRecurringProfile(models.Model):
    """When a profile is invoiced. What has been invoiced is in the ledger, by date."""

    _inherit = "invoice.recurring.profile"

    start_date = fields.Date(
        required=True,
        tracking=True,
        default=lambda self: self.env.company._billing_today(),
        help="The first invoice date, from which the others count. Past dates are not invoiced.",
    )
    frequency = fields.Selection(
        [
            ("w", "Every week"),
            ("2w", "Every 2 weeks"),
            ("3w", "Every 3 weeks"),
            ("4w", "Every 4 weeks"),
            ("m", "Every month"),
            ("2m", "Every 2 months"),
            ("3m", "Every 3 months"),
            ("6m", "Every 6 months"),
            ("y", "Every year"),
        ],
        required=True,
        default="m",
        tracking=True,
    )
    has_limit = fields.Boolean(
        "Ends", compute="_compute_has_limit", store=True, readonly=False, copy=True, tracking=True
    )
    occurrences = fields.Integer("Number of Invoices", tracking=True)
    bill_from = fields.Date(
        readonly=True, copy=False, help="The day on which the present schedule came into force."
    )
    carried_dates = fields.Json(
        readonly=True, copy=False, help="Dates that an earlier schedule left to be invoiced."
    )
    invoices_created = fields.Integer(compute="_compute_progress", store=True)
    last_created = fields.Date("Last Invoice", compute="_compute_progress", store=True)
    next_date = fields.Date("Next Invoice", compute="_compute_progress", store=True, index=True)
    state = fields.Selection(
        [("running", "Running"), ("done", "Finished")],
        "Status",
        compute="_compute_progress",
        store=True,
    )
    is_due = fields.Boolean(compute="_compute_is_due")
    claim_ids = fields.Many2many("invoice.claim", string="History", compute="_compute_claim_ids")

    _occurrences_not_negative = models.Constraint(
        "CHECK (occurrences >= 0)", "The number of invoices cannot be negative."
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"bill_from", "carried_dates", *PROGRESS}

    @api.constrains("start_date")
    def _check_start_date(self) -> None:
        if not all(FIRST_START <= profile.start_date <= LAST_START for profile in self):
            raise ValidationError(self.env._("The start date must be in the years 1900 to 2999."))

    @api.depends("occurrences")
    def _compute_has_limit(self) -> None:
        for profile in self:
            profile.has_limit = bool(profile.occurrences)

    @api.depends(*SCHEDULE_INPUTS, "bill_from", "carried_dates")
    def _compute_progress(self) -> None:
        claims = self._claims()
        for profile in self:
            invoices = claims[profile].move_id
            next_date = (
                profile.start_date
                and profile.frequency
                and (profile._schedule(claims[profile]).next_date())
            )
            profile.update(
                {
                    "invoices_created": len(invoices),
                    "last_created": max(
                        filter(None, invoices.mapped("invoice_date")), default=False
                    ),
                    "next_date": profile.active and next_date,
                    "state": "done" if next_date is None else "running",
                }
            )

    @api.depends("next_date")
    def _compute_is_due(self) -> None:
        for profile in self:
            profile.is_due = bool(profile.next_date) and profile.next_date <= profile._today()

    def _compute_claim_ids(self) -> None:
        for profile, claims in self._claims().items():
            profile.claim_ids = claims.ids

    def _today(self) -> date:
        return (self.company_id or self.env.company)._billing_today()

    def _claims(self) -> dict[Self, models.Model]:
        # sudo: what was billed counts whoever asks, and in whichever company it was billed.
        ledger = self.env["invoice.claim"].sudo()
        domain = [("res_model", "=", self._name), ("res_id", "in", self.ids), ("live", "=", True)]
        claims = ledger.search_fetch(domain)
        claims.move_id.fetch(["invoice_date"])
        by_id = claims.grouped("res_id")
        return {profile: by_id.get(profile._origin.id, ledger) for profile in self}

    def _schedule(self, claims: models.Model) -> Schedule:
        self.ensure_one()
        saved = self._origin
        unchanged = (saved.start_date, saved.frequency) == (self.start_date, self.frequency)
        return Schedule(
            Calendar(self.start_date, *FREQUENCIES[self.frequency]),
            floor=(unchanged and self.bill_from) or self._today(),
            carried=frozenset(map(date.fromisoformat, self.carried_dates or [])),
            taken=frozenset(claims.mapped("date_start")),
            remaining=max(self.occurrences - len(claims.move_id), 0) if self.has_limit else None,
        )

    def _schedules(self) -> dict[Self, Schedule]:
        return {profile: profile._schedule(claims) for profile, claims in self._claims().items()}

    def _refresh_progress(self) -> None:
        for name in PROGRESS:
            self.env.add_to_compute(self._fields[name], self)
        self.invalidate_recordset(["claim_ids", "is_due"], flush=False)

    def _carry(self, days: Iterable[date]) -> None:
        self.sudo().carried_dates = sorted({day.isoformat() for day in days})  # it is guarded

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        profiles = super().create(vals_list)
        for company, group in profiles.sudo().grouped("company_id").items():  # it is guarded
            group.bill_from = company._billing_today()
        return profiles

    def write(self, vals: dict[str, Any]) -> bool:
        if not SCHEDULE_INPUTS.intersection(vals):
            return super().write(vals)
        before = self._schedules()
        stopped = self.filtered(lambda profile: not profile.active)
        result = super().write(vals)
        for profile, new in self._schedules().items():
            old, yesterday = before[profile], profile._today() - DAY
            owed = old.due(yesterday)
            if profile in stopped:
                # What fell due before it was archived has been carried already.
                owed = [day for day in owed if day in old.carried]
            unlimited = replace(old, remaining=None).due(yesterday)
            if new.calendar != old.calendar or not profile.active or owed != unlimited:
                profile._restart(owed)
        return result

    def _restart(self, owed: list[date]) -> None:
        """A change applies from today: it adds no past date, and loses none that was owed."""
        self.sudo().bill_from = self._today()  # it is guarded
        self._carry(day for day in owed if day >= self.start_date)
        if dropped := [format_date(self.env, day) for day in owed if day < self.start_date]:
            body = self.env._(
                "Not invoiced, as the profile now starts later: %(dates)s.", dates=dropped
            )
            self._message_log(body=body)

    def _reason_not_to_bill(self) -> str | None:
        self.ensure_one()
        if not self.active:
            return self.env._("The profile is archived.")
        if not self.item_ids:
            return self.env._("The profile has no items. The date is invoiced once it has some.")
        return None

    def _queue_due(self, origin: str) -> models.Model:
        # sudo: runs are closed to users, whose right to these profiles the caller has checked.
        dues = self.env["invoice.source.profile"].sudo()._find_due(self.sudo())
        return self.env["invoice.run"].sudo()._bill(dues, origin)

    @api.model
    def _cron_create_invoices(self) -> None:
        # Somewhere it is tomorrow already; each profile then goes by its company's day.
        horizon = fields.Datetime.now().date() + DAY
        profiles = self.search([("next_date", "<=", horizon)], order="id")
        profiles._queue_due("daily")._start_from_cron()

    def action_invoice_now(self) -> dict[str, Any]:
        """Make the invoices that are due, without waiting for the daily job."""
        require_group(self.env, INVOICING)
        self.check_access("write")
        runs = self._queue_due("profile")
        if not runs:
            reasons = (profile._reason_not_to_bill() for profile in self)
            raise UserError(next(filter(None, reasons), self.env._("No invoice is due yet.")))
        runs._start()
        if all(item.state == "billed" for item in runs.item_ids):
            return runs.item_ids.move_id._get_records_action(
                name=self.env._("Invoices"), context={}
            )
        return runs._get_records_action(name=self.env._("Invoice Runs"), context={})

    def action_skip_next(self) -> None:
        require_group(self.env, INVOICING)
        self.check_access("write")
        if not all(self.mapped("next_date")):
            raise UserError(self.env._("There is no next invoice to skip."))
        note = self.env._("Skipped by %(user)s.", user=self.env.user.name)
        self.env["invoice.claim"].sudo().create(  # the ledger is closed to users
            [
                {
                    "source": "invoice.source.profile",
                    "res_model": self._name,
                    "res_id": profile.id,
                    "key": profile.next_date.isoformat(),
                    "company_id": profile.company_id.id,
                    "date_start": profile.next_date,
                    "kind": "skipped",
                    "note": note,
                }
                for profile in self
            ]
        )
        self._refresh_progress()

    def action_view_invoices(self) -> dict[str, Any]:
        self.check_access("read")
        action = self.env["ir.actions.actions"]._for_xml_id("account.action_move_out_invoice_type")
        return action | {
            "domain": [("id", "in", self.claim_ids.move_id.ids)],
            "context": {"default_move_type": "out_invoice", "create": False},
        }
