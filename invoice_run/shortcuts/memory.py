"""Answers that Odoo looks up again for each invoice, though a chunk's work cannot change them."""

from collections.abc import Callable, Hashable
from typing import Any

from odoo import models

from ..models.chunked_job import in_bulk


def remembered(records: models.Model, key: Hashable, look_up: Callable[[], Any]) -> Any:
    """Relies on `cr.precommit.data`, which is emptied when the transaction is flushed or ends."""
    if not in_bulk(records.env):
        return look_up()
    known = records.env.cr.precommit.data.setdefault("invoice_run.memory", {})
    if (key := (records._name, records._ids, key)) not in known:
        known[key] = look_up()
    return known[key]


def existing(records: models.Model, exists: Callable[[], models.Model]) -> models.Model:
    """Relies on `Environment.ref`, which asks each time whether its record exists."""
    return records.browse(remembered(records, "exists", lambda: exists()._ids))
