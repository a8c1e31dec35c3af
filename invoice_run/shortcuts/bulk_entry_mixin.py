from collections.abc import Collection
from datetime import date
from typing import Any

from odoo import api, models
from odoo.api import Self

from ..models.chunked_job import in_bulk

PLAIN = (str, int, float, date)
WITHOUT_PREFETCH = {"prefetch_fields": False}


class BulkEntryMixin(models.AbstractModel):
    """What Odoo does for each entry and each journal item, done once for all of them."""

    _name = "bulk.entry.mixin"
    _description = "Entries and Items in Bulk"

    @api.model
    def _add_missing_default_values(self, values: dict[str, Any]) -> dict[str, Any]:
        """Relies on the method of that name in `BaseModel`, which looks up each record's defaults
        anew. Plain values that came out the same for two records are taken for the rest."""
        if not in_bulk(self.env):
            return super()._add_missing_default_values(values)
        known = self.env.cr.precommit.data.setdefault("invoice_run.defaults", {})
        answers = known.setdefault((self._name, self.env, *values), [])
        if len(answers) == 2 and answers[0] == answers[1] is not None:
            return answers[0] | values
        completed = super()._add_missing_default_values(values)
        if len(answers) < 2:
            added = {name: completed[name] for name in completed.keys() - values.keys()}
            is_plain = all(isinstance(value, PLAIN) for value in added.values())
            has_properties = any(field.type == "properties" for field in self._fields.values())
            answers.append(added if is_plain and not has_properties else None)
        return completed

    def _check_company(self, fnames: Collection[str] | None = None) -> None:
        """Relies on `BaseModel._check_company`, which asks the same of one record at a time, and
        is left to name those at fault."""
        if not (in_bulk(self.env) and self._companies_agree(fnames)):
            super()._check_company(fnames)

    def _companies_agree(self, names: Collection[str] | None) -> bool:
        if names is None or "company_id" in names:
            names = self._fields
        checked = [
            one for name in names if (one := self._fields[name]).relational and one.check_company
        ]
        for company, own in self.sudo().grouped("company_id").items() if checked else ():  # as Odoo
            for field in checked:
                others = own[field.name].with_context(active_test=False)
                domain = others._check_company_domain(
                    self.env.company if field.company_dependent else company
                )
                if domain and others != others.filtered_domain(domain):
                    return False
        return True

    @api.private
    def with_context(self, ctx: dict[str, Any] | None = None, /, **overrides: Any) -> Self:
        """Relies on `Monetary.convert_to_cache`, which for every amount looks for this one
        environment among all the transaction's."""
        if overrides != WITHOUT_PREFETCH or ctx is not None or not in_bulk(self.env):
            return super().with_context(ctx, **overrides)
        known = self.env.cr.precommit.data.setdefault("invoice_run.environments", {})
        if (env := known.get(self.env)) is None:
            env = known[self.env] = super().with_context(**overrides).env
        return self.with_env(env)
