from datetime import timedelta

from odoo import api, models
from odoo.fields import Domain
from odoo.tools import format_date, format_duration

from ..rules import target

# Before execution the form works out this many dates, so that it stays quick.
DATES_CHECKED = 500


class DirectDebitBatchAdvice(models.AbstractModel):
    """What a batch's form says about dates, notice and the bank's deadline."""

    _name = "direct.debit.batch.advice"
    _description = "Advice on a Batch's Dates"

    @api.model
    def _about_dates(self, batch: models.Model) -> list[str]:
        lines = self._too_far_ahead(batch)
        count, more = self._count_moved(batch) if batch.is_sepa else (0, False)
        if count:
            lines.append(
                self.env._(
                    "Debits collected later, to give %(days)s days of notice: %(count)s.",
                    days=batch.company_id.sepa_notice_days,
                    count=self.env._("at least %(count)s", count=count) if more else count,
                )
            )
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
    def _count_moved(self, batch: models.Model) -> tuple[int, bool]:
        """How many dates the notice period moves, and whether there may be more."""
        if batch.state != "new":
            moved = [("batch_id", "=", batch._origin.id), ("moved_by_notice", "=", True)]
            return batch.collection_ids.search_count([*moved, ("state", "=", "collected")]), False
        company = batch.company_id._origin
        safe = company._billing_today() + timedelta(days=company.sepa_notice_days)
        debits = batch._debits().search(
            batch._debit_domain() & Domain("date", "<", safe),
            order="announced_on desc nulls first, date",
            limit=DATES_CHECKED,
        )
        plans = debits._plan(company, batch._creditor()).values()
        return sum(plan.moved_by_notice for plan in plans), len(debits) == DATES_CHECKED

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
