from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

from odoo import api, models
from odoo.exceptions import UserError
from odoo.tools import format_date

from odoo.addons.invoice_run.rules.periods import DAY, Calendar

from ..rules.schedule import FREQUENCIES, Schedule

PROGRESS = ("invoices_created", "last_created", "next_date", "state")


class InvoiceRecurringProfileSchedule(models.AbstractModel):
    """Which dates of profiles are still to be invoiced. Those that have been are in the ledger."""

    _name = "invoice.recurring.profile.schedule"
    _description = "Invoice Dates of Profiles"

    @api.model
    def _show_progress(self, profiles: models.Model) -> None:
        claims = self._claims(profiles)
        for profile in profiles:
            invoices = claims[profile].move_id
            next_date = (
                profile.start_date
                and profile.frequency
                and (self._schedule(profile, claims[profile]).next_date())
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

    @api.model
    def _claims(self, profiles: models.Model) -> dict[models.Model, models.Model]:
        # sudo: what was billed counts whoever asks, and in whichever company it was billed.
        ledger = self.env["invoice.claim"].sudo()
        domain = [
            ("res_model", "=", profiles._name),
            ("res_id", "in", profiles.ids),
            ("live", "=", True),
        ]
        claims = ledger.search_fetch(domain)
        claims.move_id.fetch(["invoice_date"])
        by_id = claims.grouped("res_id")
        return {profile: by_id.get(profile._origin.id, ledger) for profile in profiles}

    @api.model
    def _schedules(self, profiles: models.Model) -> dict[models.Model, Schedule]:
        return {
            profile: self._schedule(profile, claims)
            for profile, claims in self._claims(profiles).items()
        }

    @api.model
    def _refresh_progress(self, profiles: models.Model) -> None:
        for name in PROGRESS:
            self.env.add_to_compute(profiles._fields[name], profiles)
        profiles.invalidate_recordset(["claim_ids", "is_due"], flush=False)

    @api.model
    def _schedule(self, profile: models.Model, claims: models.Model) -> Schedule:
        profile.ensure_one()
        saved = profile._origin
        unchanged = (saved.start_date, saved.frequency) == (profile.start_date, profile.frequency)
        return Schedule(
            Calendar(profile.start_date, *FREQUENCIES[profile.frequency]),
            floor=(unchanged and profile.bill_from) or profile._today(),
            carried=frozenset(map(date.fromisoformat, profile.carried_dates or [])),
            taken=frozenset(claims.mapped("date_start")),
            remaining=max(profile.occurrences - len(claims.move_id), 0)
            if profile.has_limit
            else None,
        )

    @api.model
    def _carry(self, profile: models.Model, days: Iterable[date]) -> None:
        profile.sudo().carried_dates = sorted({day.isoformat() for day in days})  # it is guarded

    @api.model
    def _restart(self, profile: models.Model, owed: list[date]) -> None:
        """A change applies from today: it adds no past date, and loses none that was owed."""
        profile.sudo().bill_from = profile._today()  # it is guarded
        self._carry(profile, [day for day in owed if day >= profile.start_date])
        if dropped := [format_date(self.env, day) for day in owed if day < profile.start_date]:
            body = self.env._(
                "Not invoiced, as the profile now starts later: %(dates)s.", dates=dropped
            )
            profile._message_log(body=body)

    @contextmanager
    @api.model
    def _following_change(self, profiles: models.Model) -> Iterator[None]:
        """Around a write that changes when the profiles are invoiced."""
        before = self._schedules(profiles)
        stopped = profiles.filtered(lambda profile: not profile.active)
        yield
        for profile, new in self._schedules(profiles).items():
            old, yesterday = before[profile], profile._today() - DAY
            owed = old.due(yesterday)
            if profile in stopped:
                # What fell due before it was archived has been carried already.
                owed = [day for day in owed if day in old.carried]
            unlimited = replace(old, remaining=None).due(yesterday)
            if new.calendar != old.calendar or not profile.active or owed != unlimited:
                self._restart(profile, owed)

    @api.model
    def _skip_next(self, profiles: models.Model) -> None:
        if not all(profiles.mapped("next_date")):
            raise UserError(self.env._("There is no next invoice to skip."))
        note = self.env._("Skipped by %(user)s.", user=self.env.user.name)
        self.env["invoice.claim"].sudo().create(  # the ledger is closed to users
            [
                {
                    "source": "invoice.source.profile",
                    "res_model": profiles._name,
                    "res_id": profile.id,
                    "key": profile.next_date.isoformat(),
                    "company_id": profile.company_id.id,
                    "date_start": profile.next_date,
                    "kind": "skipped",
                    "note": note,
                }
                for profile in profiles
            ]
        )
        self._refresh_progress(profiles)
