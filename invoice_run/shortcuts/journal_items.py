"""Short cuts for journal items. The overrides in models/run/account_move_line.py call them."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from odoo import models

from ..models.chunked_job import in_bulk


def changes_nothing(lines: models.Model, vals: dict[str, Any]) -> bool:
    """Relies on `account.move.line.write`, which also drops a write that changes nothing, but
    only after it has synchronised the entry."""
    if not in_bulk(lines.env):
        return False
    will_change = lines.env["account.move"]._field_will_change
    return all(
        not will_change(line, vals, name)
        if line._fields[name].type in ("many2one", "monetary")
        else name == "analytic_distribution" and not value and not line[name]
        for line in lines
        for name, value in vals.items()
    )


def order_of_search(lines: models.Model, field_names: Any, limit: Any, order: Any) -> Any:
    """Relies on `One2many.read`, which asks for `move_id` alone and groups by it.

    Within one entry the usual order is by id as well, but asking for it writes all items first.
    """
    is_an_entrys = field_names == ["move_id"] and not (limit or order)
    return "id" if is_an_entrys and in_bulk(lines.env) else order


def reconciling(lines: models.Model) -> AbstractContextManager[Any]:
    """Relies on `account.move.line._reconcile_plan` changing no tax or term of an entry."""
    if not in_bulk(lines.env):
        return nullcontext()
    return lines.env["account.move"]._disable_recursion({}, "skip_invoice_sync")
