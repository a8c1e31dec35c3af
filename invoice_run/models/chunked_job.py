"""Long work that survives: the one mechanism of invoice runs and payment batches."""

import logging
import math
import random
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from psycopg2.errors import UniqueViolation

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import ConcurrencyError, RedirectWarning, UserError
from odoo.service.model import PG_CONCURRENCY_EXCEPTIONS_TO_RETRY
from odoo.tools import SQL

from ..context_keys import IN_JOB
from .guarded_fields_mixin import ADMINISTRATOR, require_group

_logger = logging.getLogger(__name__)

# These say that another transaction came first, not that a record is at fault.
COLLISIONS = (*PG_CONCURRENCY_EXCEPTIONS_TO_RETRY, ConcurrencyError)
COLLISION_TRIES = 5
STOPPING_CHUNK = 5000
GROWING_TABLES = "^(account_(move|payment|partial_rec|full_rec)|invoice_(run|claim)|direct_debit)"
PLAIN_PATH = "invoice_run.plain_path"
SHORTCUTS = "invoice_run.shortcuts"


def in_bulk(env: api.Environment) -> bool:
    """Whether a job is doing its items, and may use the code in the `shortcuts` folders."""
    return bool(env.cr.cache.get(SHORTCUTS))


@contextmanager
def taking_shortcuts(env: api.Environment) -> Iterator[None]:
    """The flag is on the cursor, since Odoo flushes without the caller's context."""
    before = in_bulk(env)
    # sudo: system parameters are closed to ordinary users.
    env.cr.cache[SHORTCUTS] = not env["ir.config_parameter"].sudo().get_param(PLAIN_PATH)
    try:
        yield
    finally:
        env.cr.cache[SHORTCUTS] = before


def in_cron(env: api.Environment) -> bool:
    return bool(env.context.get("ir_cron_progress_id"))


def commit_step(env: api.Environment, step: Callable[[], int]) -> int:
    """Do `step`, which says how much it did. A cron job commits it, or redoes it on collision."""
    if not in_cron(env):
        return step()
    tries = 0
    while True:
        try:
            done = step()
            env["ir.cron"]._commit_progress(done)
        except COLLISIONS:
            env.cr.rollback()
            if (tries := tries + 1) == COLLISION_TRIES:
                raise
            time.sleep(random.uniform(0, 0.1 * 2**tries))
        else:
            return done


@contextmanager
def racing(env: api.Environment) -> Iterator[None]:
    """For writes that were checked against a unique index and still break it.

    The other row is then newer than this transaction's snapshot, and a retry will see it.
    """
    try:
        with env.cr.savepoint():
            yield
    except UniqueViolation as error:
        raise ConcurrencyError("Another transaction came first.") from error


def halving(
    records: models.Model,
    attempt: Callable[[models.Model], None],
    failed: Callable[[models.Model, Exception], None],
) -> None:
    """Halve a failing group until the records at fault stand alone. A failed attempt must have
    undone its own work."""
    records = records.with_prefetch()
    try:
        attempt(records)
    except (*COLLISIONS, MemoryError):
        raise
    except Exception as error:
        if half := len(records) // 2:
            halving(records[:half], attempt, failed)
            halving(records[half:], attempt, failed)
        else:
            failed(records, error)


class ChunkedJob(models.AbstractModel):
    """A record whose items wait for a task.

    The item model has a `task` field, empty when there is nothing to do, a method
    `_task_<name>()` for each task, and `_task_failed(task, reason)`. A task's effects and the
    emptying of `task` are one transaction, so work is neither lost nor repeated after a kill.
    """

    _name = "chunked.job"
    _inherit = ["guarded.fields.mixin"]
    _description = "Job Done in Chunks"

    _items_field = ""  # the One2many to the items

    company_id = fields.Many2one(
        "res.company", required=True, index=True, default=lambda self: self.env.company
    )
    is_working = fields.Boolean("In Progress", readonly=True, copy=False)
    job_user_id = fields.Many2one("res.users", "Started By", readonly=True, copy=False)
    stopped_by_id = fields.Many2one("res.users", readonly=True, copy=False)
    job_size = fields.Integer(readonly=True, copy=False)
    queued_count = fields.Integer("Waiting", compute="_compute_progress")
    is_stopping = fields.Boolean(compute="_compute_progress")
    progress = fields.Float(compute="_compute_progress")

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {
            "is_working",
            "job_user_id",
            "stopped_by_id",
            "job_size",
        }

    @api.depends("is_working", "job_size", "stopped_by_id")
    def _compute_progress(self) -> None:
        queued = self._origin.filtered("is_working")._count_queued()
        for job in self:
            job.is_stopping = job.is_working and bool(job.stopped_by_id)
            job.queued_count = queued.get(job._origin, 0)
            job.progress = 100 - 100 * job.queued_count / max(job.job_size, job.queued_count, 1)

    @api.model
    def _default_limits(self) -> dict[str, int]:
        return {"chunk_size": 100, "inline_limit": 200, "print_size": 40, "print_lanes": 3}

    @api.model
    def _limit(self, name: str) -> int:
        # sudo: system parameters are closed to ordinary users.
        value = str(self.env["ir.config_parameter"].sudo().get_param(f"invoice_run.{name}", ""))
        return max(int(value), 1) if value.isdecimal() else self._default_limits()[name]

    def _item_model(self) -> tuple[models.Model, str]:
        field = self._fields[self._items_field]
        return self.env[field.comodel_name], field.inverse_name

    def _count_queued(self) -> dict[Self, int]:
        items, link = self._item_model()
        domain = [(link, "in", self.ids), ("task", "!=", False)]
        return dict(items._read_group(domain, [link], ["__count"]))

    def _for_work(self) -> Self:
        """The job in its own company and time zone, with none of the caller's context.

        sudo: the caller has checked the right to start the job, and the job then touches
        records that its user may not, such as a salesperson's invoices.
        """
        self.ensure_one()
        job = self.sudo()
        user, company = job.job_user_id or self.env.user, job.company_id
        context = {
            "allowed_company_ids": company.ids,
            "tz": company._billing_timezone(),
            "lang": user.lang,
            IN_JOB: True,
        }
        return self.with_env(self.env(user=user.id, context=context, su=True))

    def _open(self) -> int:
        """Mark the jobs as working on their queued items; return how many there are."""
        jobs = self.sudo()  # see _for_work
        queued = jobs._count_queued()
        for job in jobs:
            job.write(
                {
                    "is_working": True,
                    "job_user_id": self.env.uid,
                    "stopped_by_id": False,
                    "job_size": queued.get(job, 0),
                }
            )
        return sum(queued.values())

    def _start(self, wait: bool = False) -> None:
        """Work on the queued items: now when they are few or `wait` is set, else in the cron."""
        queued = self._open()
        self._work_or_hand_over(0 if wait else queued)

    def _work_or_hand_over(self, size: int) -> None:
        if size <= self._limit("inline_limit"):
            for job in self:
                while job._work_chunk():
                    pass
        self.sudo().filtered("is_working")._hand_over()  # see _for_work

    def _start_from_cron(self) -> None:
        """Work on the queued items, committing each chunk if a real cron job is the caller."""
        if in_cron(self.env):
            self._start_later()
            self.env["ir.cron"]._commit_progress()
            self._work_and_commit()
        else:
            self._start(wait=True)

    def _start_later(self) -> None:
        self._open()
        self._hand_over()

    def _hand_over(self) -> None:
        """Leave the rest to the background."""
        if self:
            self.env.ref("invoice_run.cron_chunked_jobs")._trigger()

    def _chunk_size(self, limit: str = "chunk_size") -> int:
        """Each time that the cron is killed at its time limit, the chunks get ten times smaller."""
        # sudo: the cron's progress is closed to ordinary users.
        progress = (
            self.env["ir.cron.progress"].sudo().browse(self.env.context.get("ir_cron_progress_id"))
        )
        kills = max(progress.timed_out_counter - 1, 0)
        return max(self._limit(limit) // 10**kills, 1)

    def _work_chunk(self) -> int:
        """Do the next items that no other worker holds; return how many."""
        job = self._for_work()
        items, link = job._item_model()
        items.flush_model()
        rows = self.env.execute_query(
            SQL(
                "SELECT id FROM %s WHERE %s = %s AND task IS NOT NULL"
                " ORDER BY id LIMIT %s FOR NO KEY UPDATE SKIP LOCKED",
                SQL.identifier(items._table),
                SQL.identifier(link),
                job.id,
                STOPPING_CHUNK if job.stopped_by_id else self._chunk_size(),
            )
        )
        chunk = items.browse(row[0] for row in rows)
        for task, group in chunk.grouped("task").items():
            if job.stopped_by_id:
                group.task = False
                group._task_failed(
                    task, job.env._("Stopped by %(user)s.", user=job.stopped_by_id.name)
                )
            else:
                job._attempt(task, group)
        if not chunk and job.is_working and not job._count_queued():
            job.is_working = False
            job._finish()
        # Keeps memory flat, however long the job.
        self.env.invalidate_all()
        return len(chunk)

    def _work_in_background(self) -> int:
        """Analyse the tables that have grown fast, or PostgreSQL plans as if they were empty."""
        outgrown = self.env.execute_query(
            SQL(
                "SELECT relname FROM pg_class WHERE relkind = 'r' AND relname ~ %s"
                " AND pg_table_is_visible(oid)"
                " AND pg_relation_size(oid) > (2 * relpages + 8) * 8192::bigint",
                GROWING_TABLES,
            )
        )
        for [table] in outgrown:
            self.env.cr.execute(SQL("ANALYZE (SKIP_LOCKED) %s", SQL.identifier(table)))
        return self._work_chunk()

    def _attempt(self, task: str, items: models.Model) -> None:
        def attempt(some: models.Model) -> None:
            with taking_shortcuts(self.env), self.env.cr.savepoint():
                some.task = False
                getattr(some, f"_task_{task}")()

        def failed(item: models.Model, error: Exception) -> None:
            item.task = False
            self._item_failed(item, task, error)

        halving(items, attempt, failed)

    def _item_failed(self, item: models.Model, task: str, error: Exception) -> None:
        item._task_failed(task, self._describe_error(error))

    @api.model
    def _describe_error(self, error: Exception) -> str:
        if isinstance(error, UserError | RedirectWarning):
            return str(error.args[0])
        _logger.warning("Unexpected error in %s", self, exc_info=error)
        # With several arguments, most exceptions print as a tuple.
        text = " ".join(map(str, error.args)) if str(error) == str(error.args) else str(error)
        return f"{type(error).__name__}: {text.strip()}"

    def _finish(self) -> None:
        """Called when no item is waiting any more."""

    def _work_and_commit(self) -> bool:
        """Commit chunk after chunk while the cron job has time; say whether it still has."""
        for job in self:
            # After a collision too many, the job waits for the cron's next round.
            with suppress(*COLLISIONS):
                while commit_step(self.env, job._work_in_background):
                    if time.monotonic() > self.env.context.get("cron_end_time", math.inf):
                        return False
        return True

    def action_stop(self) -> None:
        """Keep what is done. What still waits is shown as failed, so that it can be retried."""
        self.check_access("read")
        for job in self.filtered("is_working"):
            if job.job_user_id != self.env.user:
                require_group(self.env, ADMINISTRATOR)
            job.sudo().stopped_by_id = self.env.user  # the field is guarded
            job._work_or_hand_over(sum(job.sudo()._count_queued().values()))

    @api.model
    def _working_jobs(self) -> list[Self]:
        kinds = (self.env[name] for name in self.pool.descendants(["chunked.job"], "_inherit"))
        domain: list[Any] = [("is_working", "=", True)]
        return [kind.search(domain, order="id") for kind in kinds if not kind._abstract]

    @api.model
    def _cron_work(self) -> None:
        self.env["invoice.run.sending"]._wake_cron()
        for jobs in self._working_jobs():
            if not jobs._work_and_commit():
                break
        remaining = sum(
            len(jobs) + sum(jobs._count_queued().values()) for jobs in self._working_jobs()
        )
        self.env["ir.cron"]._commit_progress(remaining=remaining)
