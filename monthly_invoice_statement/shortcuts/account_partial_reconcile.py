from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from odoo import models

from odoo.addons.invoice_run.models.chunked_job import in_bulk

SETTLED = "monthly_invoice_statement.settled"


@contextmanager
def leaving_settled_alone(lines: models.Model) -> Iterator[None]:
    """While more is matched with these statement lines, what they have settled does not change."""
    if in_bulk(lines.env):
        items = lines.move_id.line_ids.filtered("reconciled")
        lines.env.cr.cache[SETTLED] = {*items.matched_debit_ids.ids, *items.matched_credit_ids.ids}
    try:
        yield
    finally:
        lines.env.cr.cache.pop(SETTLED, None)


class AccountPartialReconcile(models.Model):
    _inherit = "account.partial.reconcile"

    def _modified_triggers(self, tree: Any, create: bool = False) -> Any:
        """Relies on `BaseModel._modified_triggers`, which walks from a change to what depends on
        it. From a statement line's entry it reaches every payment and invoice that the line has
        settled, so each chunk would compute those of all earlier chunks again."""
        partials = self
        if settled := self.env.cr.cache.get(SETTLED):
            partials = self.browse([id_ for id_ in self._ids if id_ not in settled])
        return super(AccountPartialReconcile, partials)._modified_triggers(tree, create)
