"""Giving a batch its debits, while the user waits for Execute."""

from collections.abc import Callable

from odoo import models
from odoo.tools import SQL

from odoo.addons.invoice_run.models.chunked_job import in_bulk, racing

QUEUE = """
    WITH made AS (
        INSERT INTO direct_debit_collection (
            batch_id, company_id, debit_id, move_id, partner_id, currency_id, task, state,
            date, amount, amount_company, create_uid, write_uid, create_date, write_date)
        SELECT %(batch)s, %(company)s, debit.id, debit.move_id, move.commercial_partner_id,
               debit.currency_id, 'collect', 'pending', debit.date, debit.amount_open,
               debit.amount_open_company, %(user)s, %(user)s, %(now)s, %(now)s
          FROM direct_debit debit JOIN account_move move ON move.id = debit.move_id
         WHERE debit.id = ANY(%(debits)s) ORDER BY debit.date, debit.id
     RETURNING id, debit_id)
    UPDATE direct_debit SET collection_id = made.id, write_uid = %(user)s, write_date = %(now)s
      FROM made WHERE direct_debit.id = made.debit_id
"""


def queue(batch: models.Model, debits: models.Model, plainly: Callable[[], None]) -> None:
    """Stands in for `BaseModel.create` of the collections, and the computing of each debit's
    `collection_id`, which take a millisecond a debit. No entry is touched."""
    env = batch.env
    if not in_bulk(env):
        plainly()
        return
    with racing(env):
        values = {"batch": batch.id, "company": batch.company_id.id, "debits": debits.ids}
        env.cr.execute(SQL(QUEUE, **values, user=env.uid, now=env.cr.now()))
    env.invalidate_all()
