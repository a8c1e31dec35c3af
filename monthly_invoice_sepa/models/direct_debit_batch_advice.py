from collections import Counter
from datetime import date, timedelta
from typing import Any

from odoo import api, models
from odoo.fields import Domain
from odoo.tools import format_date, format_duration

from ..rules import target

# Before execution the form works out this many dates, so that it stays quick.
DATES_CHECKED = 500


class DirectDebitBatchAdvice(models.AbstractModel):
    """What a batch's form says about notice and the bank's deadline."""

    _inherit = "direct.debit.batch.advice"

    @api.model
    def _collection_days(self, batch: models.Model) -> list[date]:
        days, debits = super()._collection_days(batch), batch._debits()
        if not (batch.is_sepa and days):
            return days
        for day in days:
            debits |= debits.search(batch._debit_domain() & Domain("date", "=", day), limit=1)
        plans = [
            *debits._plan(batch.company_id, batch._creditor()).values(),
            *self._first_plans(batch),
        ]
        days = [plan.collection_date for plan in plans]
        return sorted({min(days), max(days)})

    @api.model
    def _about_dates(self, batch: models.Model) -> list[str]:
        lines = self._too_far_ahead(batch)
        lines += self._about_moved(batch) if batch.is_sepa else []
        if batch.owes_notice and batch.state == "executed":
            lines.append(
                self.env._(
                    "Customers whose debits were on no sent invoice are mailed within half "
                    "an hour. “Send to customers” does it now."
                )
            )
        elif batch.is_sepa and batch.state == "executed" and batch._has_untold():
            lines.append(
                self.env._("Customers without an email address need their notice on paper.")
            )
        return lines

    @api.model
    def _about_moved(self, batch: models.Model) -> list[str]:
        """The dates that the notice period moves."""
        plans = self._first_plans(batch) if batch.state == "new" else []
        counts = Counter(one.collection_date for one in plans if one.moved_by_notice)
        if batch.state != "new":
            moved = [("moved_by_notice", "=", True), ("state", "=", "collected")]
            own = Domain("batch_id", "=", batch._origin.id) & Domain(moved)
            counts.update(
                dict(batch.collection_ids._read_group(own, ["collection_date:day"], ["__count"]))
            )
        is_all = len(plans) < DATES_CHECKED
        return [self._moved_to(batch, day, count, is_all) for day, count in sorted(counts.items())]

    @api.model
    def _moved_to(self, batch: models.Model, day: date, count: int, is_all: bool) -> str:
        figures = {
            "count": count,
            "day": format_date(self.env, day, date_format=self.env._("d MMMM")),
            "days": batch.company_id.sepa_notice_days,
        }
        if not is_all:
            return self.env._(
                "At least %(count)s debits move to %(day)s, to give %(days)s days' notice.",
                **figures,
            )
        if count == 1:
            return self.env._("1 debit moves to %(day)s, to give %(days)s days' notice.", **figures)
        return self.env._(
            "%(count)s debits move to %(day)s, to give %(days)s days' notice.", **figures
        )

    @api.model
    def _first_plans(self, batch: models.Model) -> list[Any]:
        """Of a new batch's debits that are due within the notice period."""
        company = batch.company_id._origin
        safe = company._billing_today() + timedelta(days=company.sepa_notice_days)
        debits = batch._debits().search(
            batch._debit_domain() & Domain("date", "<", safe),
            order="announced_on desc nulls first, date",
            limit=DATES_CHECKED,
        )
        return list(debits._plan(company, batch._creditor()).values())

    @api.model
    def _too_far_ahead(self, batch: models.Model) -> list[str]:
        company = batch.company_id._origin
        if not (batch.is_sepa and company.sepa_days_ahead) or batch.sent_on:
            return []
        if batch.state == "new":
            [(last,)] = batch._debits()._read_group(batch._debit_domain(), [], ["date:max"])
        else:
            own = batch._counted() & Domain("state", "=", "collected")
            [(last,)] = batch.collection_ids._read_group(own, [], ["collection_date:max"])
        ahead = timedelta(days=company.sepa_days_ahead)
        if not last or target.first_open(last) - ahead <= company._billing_today():
            return []
        return [
            self.env._(
                "Your bank accepts debits up to %(days)s days ahead, so it may refuse this file "
                "before %(day)s. Send it then, or choose an earlier end date.",
                days=company.sepa_days_ahead,
                day=format_date(self.env, target.first_open(last) - ahead),
            )
        ]

    @api.model
    def _before_sending(self, batch: models.Model) -> list[str]:
        company, collections = batch.company_id, batch.collection_ids.browse()
        own = Domain([("batch_id", "in", batch.ids), ("state", "=", "collected")])
        [(first,)] = collections._read_group(own, [], ["collection_date:min"])
        if not first:
            return []
        if first < company._sepa_earliest_collection():
            line = self.env._(
                "It is too late for the collection date %(day)s. Your bank may move the date or "
                "refuse the file; cancelling and executing a new batch gives new dates.",
                day=format_date(self.env, first),
            )
        else:
            line = self.env._(
                "Send the file to your bank before %(hour)s on %(day)s, then mark it as sent.",
                hour=format_duration(company.sepa_cutoff_hour),
                day=format_date(self.env, target.add_open_days(first, -company.sepa_lead_days)),
            )
        return [line]
