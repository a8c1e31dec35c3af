"""A run's last stage. Its invoices wait in Odoo's own queue, the field `sending_data`."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from odoo import api, fields, models
from odoo.service.model import retrying
from odoo.sql_db import BaseCursor
from odoo.tools import SQL

from ...context_keys import SENDING
from ...shortcuts.sending import read_ahead
from ..chunked_job import COLLISIONS, commit_step, halving, in_cron, taking_shortcuts

CRON = "account.ir_cron_account_move_send"
LOCKED = object()
# Odoo ends a worker after 120 seconds, and other scheduled actions share that time.
SECONDS_PER_CALL = 30
# A wkhtmltopdf that takes one invoice at a time needs over a second for each.
SINGLY_PRINTED = 5
# The first halves of the advisory locks; the second is the record's id.
INVOICE_LOCK, COMPANY_LOCK = 19_140_001, 19_140_002
READY = """
    SELECT id FROM account_move
     WHERE sending_data IS NOT NULL AND state = 'posted' AND sending_data ? 'invoice_run'
       AND coalesce(sending_data ->> 'not_before', '') <= %(now)s AND %(among)s
       AND id != ALL(ARRAY(
           SELECT objid::int FROM pg_locks
            WHERE locktype = 'advisory' AND classid = %(lock)s AND pid != pg_backend_pid()
              AND database = (SELECT oid FROM pg_database WHERE datname = current_database())))
  ORDER BY date, invoice_date, sequence_number, id LIMIT %(limit)s
"""


@contextmanager
def undone_on_error(cr: BaseCursor) -> Iterator[None]:
    """A savepoint for code that may commit. An error undoes what came after the last commit."""
    savepoint = cr.savepoint()
    ended: list[bool] = []
    for callbacks in (cr.postcommit, cr.postrollback):
        callbacks.add(partial(ended.append, True))
    try:
        yield
        cr.flush()
    except Exception:
        cr.rollback() if ended else savepoint.close(rollback=True)
        raise
    if not ended:
        savepoint.close(rollback=False)


class InvoiceRunSending(models.AbstractModel):
    """Gives chunks of invoices to Odoo's `account.move.send`.

    Odoo's e-invoicing addons commit while they send, which would end a `chunked.job`'s savepoint
    and release its rows. So a chunk is held by advisory locks, on a connection of their own.
    """

    _name = "invoice.run.sending"
    _description = "Sending of Runs' Invoices"

    @api.model
    def _hand_over(self) -> None:
        """Invoices have been queued."""
        self.env.ref(CRON)._trigger()

    @api.model
    def _wake_cron(self) -> None:
        """Odoo's sending job comes only once a day by itself."""
        if self._ready(1):
            self.env.ref(CRON)._trigger()

    @api.model
    def _ready(self, limit: int, among: models.Model | None = None, lock: str = "") -> models.Model:
        """The first invoices of the queue that no worker holds, in Odoo's order."""
        moves = self.env["account.move"]
        moves.flush_model(["sending_data", "state"])
        query = SQL(
            READY + lock,
            now=str(fields.Datetime.now()),
            among=SQL("TRUE") if among is None else SQL("id = ANY(%s)", among.ids),
            lock=INVOICE_LOCK,
            limit=limit,
        )
        return moves.browse(row[0] for row in self.env.execute_query(query))

    @api.model
    def _chunk_size(self) -> int:
        size = self.env["chunked.job"]._chunk_size("print_size")
        return size if self.env["account.move.send"]._prints_many() else min(size, SINGLY_PRINTED)

    # Workers

    @api.model
    def _cron_send(self) -> None:
        """Several threads take chunks, so that one does Python's work while others print."""
        size, until = self._chunk_size(), time.monotonic() + SECONDS_PER_CALL
        lanes = 1
        if in_cron(self.env) and self.env["account.move.send"]._can_commit():
            lanes = self.env["chunked.job"]._limit("print_lanes")
            lanes = min(lanes, -(-len(self._ready(lanes * size)) // size))
        stop = threading.Event()

        def goes_on() -> bool:
            return time.monotonic() < until and not stop.is_set()

        def lane() -> None:
            threading.current_thread().dbname = self.pool.db_name  # type: ignore[attr-defined]
            with suppress(*COLLISIONS):
                while goes_on() and self._send_apart(size):
                    pass

        with ThreadPoolExecutor(max(lanes - 1, 1), "odoo.invoice_run.sending") as threads:
            others = [threads.submit(lane) for _ in range(lanes - 1)]
            try:
                with suppress(*COLLISIONS):
                    while goes_on() and self._send_and_commit(size):
                        pass
                for other in others:
                    other.result()
            finally:
                stop.set()
        if time.monotonic() >= until:
            self._wake_cron()

    @api.model
    def _send_and_commit(self, size: int) -> int:
        step = partial(self._send_chunk, size)
        if in_cron(self.env) or not self.env["account.move.send"]._can_commit():
            return commit_step(self.env, step)
        return int(retrying(step, self.env))

    @api.model
    def _send_apart(self, size: int) -> int:
        """Send a chunk in a transaction of its own, as the scheduled action's user."""
        with self.pool.cursor() as cr:
            user = self.env(cr=cr, su=True).ref(CRON).user_id
            env = api.Environment(cr, user.id, {})
            return self.with_env(env)._send_and_commit(size)

    # A chunk

    @api.model
    def _send_chunk(self, size: int, among: models.Model | None = None) -> int:
        """Send the next invoices; return how many were tried."""
        sending = self.with_context(**{SENDING: LOCKED}, mail_notify_force_send=False)
        # sudo: the queue holds the invoices of every company.
        moves = sending.sudo()._ready(size, among, "FOR NO KEY UPDATE SKIP LOCKED")
        if not moves:
            return 0
        done = 0
        with self.pool.cursor() as holder:
            moves = self._lock(holder, INVOICE_LOCK, moves)
            # Odoo prints and calls Peppol as the company of the first invoice that it is given.
            for company, own in moves.grouped("company_id").items():
                # Tax offices chain a company's invoices, so one worker at a time reports them.
                is_reported = any(map(self.env["account.move.send"]._get_default_extra_edis, own))
                if not is_reported or self._lock(holder, COMPANY_LOCK, company):
                    halving(own, sending._send, sending._fail)
                    done += len(own)
        # Odoo only queues the mail, which would then wait for the queue's next hour.
        self.env.ref("mail.ir_cron_mail_scheduler_action")._trigger()
        self.env.invalidate_all()
        return done

    @api.model
    def _lock(self, holder: BaseCursor, kind: int, records: models.Model) -> models.Model:
        """Those that no other worker holds. They are ours until `holder` ends, or is killed."""
        query = "SELECT id FROM unnest(%s) id WHERE pg_try_advisory_xact_lock(%s, id)"
        holder.execute(query, [records.ids, kind])
        return records.browse(row[0] for row in holder.fetchall())

    @api.model
    def _send(self, moves: models.Model) -> None:
        with taking_shortcuts(self.env), undone_on_error(self.env.cr):
            unsure = moves.filtered(lambda move: move._may_be_on_peppol())
            self._give_up(
                unsure,
                self.env._(
                    "Sending was interrupted while the invoice went to Peppol. "
                    "Retry only if the customer has not received it."
                ),
            )
            if moves := moves - unsure:
                read_ahead(moves)
                moves.env["account.move.send"]._generate_and_send_invoices(moves, from_cron=True)

    @api.model
    def _fail(self, move: models.Model, error: Exception) -> None:
        self._give_up(move, self.env["chunked.job"]._describe_error(error))

    @api.model
    def _give_up(self, moves: models.Model, cause: str) -> None:
        if moves:
            moves.sending_data = False
            reason = self._explain(cause)
            moves._message_log_batch(dict.fromkeys(moves.ids, reason))
            moves.invoice_run_item_ids._set_send_reason(reason)

    @api.model
    def _explain(self, cause: Any) -> str:
        return self.env._("The invoice could not be sent: %(cause)s", cause=cause)
