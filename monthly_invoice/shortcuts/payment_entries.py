"""Linking many payments to their journal entries."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from odoo import models

from odoo.addons.invoice_run.models.chunked_job import in_bulk

PUT_OFF = "monthly_invoice.put_off"


@contextmanager
def linking_together(payments: models.Model) -> Iterator[None]:
    """Relies on `account.payment._generate_journal_entry`, which links each payment to its entry
    with a write. Each write searches for what depends on it; here that is done once for all."""
    cache = payments.env.cr.cache
    if not in_bulk(payments.env) or PUT_OFF in cache:
        yield
        return
    cache[PUT_OFF] = set(payments.ids)
    try:
        yield
    finally:
        del cache[PUT_OFF]
    payments.modified(["move_id", "state"])


def is_put_off(payments: models.Model, fnames: Collection[str]) -> bool:
    """Relies on `BaseModel.modified`: whether `linking_together` will make this call later."""
    put_off = payments.env.cr.cache.get(PUT_OFF)
    linking = {"move_id", "state", "write_uid", "write_date"}.issuperset(fnames)
    return bool(put_off and linking and put_off.issuperset(payments._ids))
