from typing import Any

from odoo import api, fields, models
from odoo.fields import Domain
from odoo.tools import SQL, Query


class DebitStatusMixin(models.AbstractModel):
    """Where a debit stands, in words for people.

    It changes with the day, so it is not stored. One table of conditions serves for reading,
    searching and grouping, so that every screen says the same.
    """

    _name = "debit.status.mixin"
    _description = "Status of a Debit"

    status = fields.Selection(
        [
            ("scheduled", "Scheduled"),
            ("overdue", "Overdue"),
            ("held", "Held"),
            ("to_collect", "To be collected"),
            ("received", "Received"),
            ("returned", "Returned"),
            ("paid_otherwise", "Paid otherwise"),
            ("skipped", "Skipped"),
            ("failed", "Failed"),
            ("cancelled", "Cancelled"),
        ],
        compute="_compute_status",
        search="_search_status",
    )
    status_text = fields.Char("Where It Stands", compute="_compute_status_text", compute_sudo=True)

    def _statuses(self, company: models.Model) -> list[tuple[str, Domain]]:
        """The first condition that holds gives the status. `self` may be empty, meaning all."""
        raise NotImplementedError

    def _status_sql(self, alias: str, query: Query) -> SQL:
        # sudo: whoever may read a debit is told its status, whatever records decide it.
        records = self.sudo().with_context(active_test=False)
        cases = [
            SQL(
                "WHEN %s = %s AND %s THEN %s",
                SQL.identifier(alias, "company_id"),
                company.id,
                domain.optimize_full(records)._to_sql(records, alias, query),
                status,
            )
            for company in records.company_id or records.env.companies
            for status, domain in records._statuses(company)
        ]
        return SQL("CASE %s END", SQL(" ").join(cases))

    def _field_to_sql(self, alias: str, field_expr: str, query: Query | None = None) -> SQL:
        if field_expr != "status" or query is None:
            return super()._field_to_sql(alias, field_expr, query)
        return SQL("NULL") if query.is_empty() else self._status_sql(alias, query)

    @api.model
    def _search_status(self, operator: str, value: Any) -> Any:
        if operator != "in":
            return NotImplemented
        wanted = [status for status in value if status]
        return Domain.custom(
            to_sql=lambda model, alias, query: SQL(
                "COALESCE(%s = ANY(%s), FALSE)", model.browse()._status_sql(alias, query), wanted
            )
        )

    @api.depends("state")
    def _compute_status(self) -> None:
        found = {}
        if stored := self._origin:
            query = stored._as_query(ordered=False)
            status = stored._status_sql(query.table, query)
            found = dict(
                self.env.execute_query(query.select(SQL.identifier(query.table, "id"), status))
            )
        for record in self:
            record.status = found.get(record._origin.id) or "scheduled"

    def _status_details(self) -> dict[Any, str]:
        """For those whose status has a date or a reason: the whole sentence."""
        return {}

    @api.depends("status")
    @api.depends_context("lang")
    def _compute_status_text(self) -> None:
        labels = dict(self._fields["status"]._description_selection(self.env))
        details = self._origin._status_details()
        for record in self:
            record.status_text = details.get(record._origin) or labels[record.status]
