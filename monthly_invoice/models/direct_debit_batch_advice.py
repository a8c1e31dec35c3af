from datetime import date

from odoo import api, models
from odoo.tools import format_amount, format_date


class DirectDebitBatchAdvice(models.AbstractModel):
    """What a batch's form says about dates."""

    _name = "direct.debit.batch.advice"
    _description = "Advice on a Batch's Dates"

    @api.model
    def _collection_days(self, batch: models.Model) -> list[date]:
        """The first and the last of a new batch."""
        [days] = batch._debits()._read_group(batch._debit_domain(), [], ["date:min", "date:max"])
        return sorted(set(filter(None, days)))

    @api.model
    def _about_executing(self, batch: models.Model) -> str:
        days = [format_date(self.env, day) for day in self._collection_days(batch)] or [""]
        figures = {
            "count": batch.debit_count,
            "total": format_amount(self.env, batch.amount_total, batch.currency_id),
            "first": days[0],
            "last": days[-1],
        }
        if batch.debit_count == 1:
            return self.env._("1 debit of %(total)s will be collected on %(first)s.", **figures)
        if len(days) == 1:
            return self.env._(
                "%(count)s debits, %(total)s in all, will be collected on %(first)s.", **figures
            )
        return self.env._(
            "%(count)s debits, %(total)s in all, will be collected from %(first)s to %(last)s.",
            **figures,
        )
