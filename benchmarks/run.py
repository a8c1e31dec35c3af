"""Prepare the databases, run each job in turn, and work out the ratios."""

import argparse
import json
import math
import os
import statistics
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from devenv import databases, odoo_process, postgres, project
from devenv.project import DevError, say

from . import month_end

IMPORTS = (
    f"import sys; sys.path.append({str(project.ROOT)!r}); from benchmarks import books, jobs\n"
)
USAGE = "from benchmarks import usage; "
MATCHING = "from benchmarks import matching; "


class Job(NamedTuple):
    name: str
    database: str
    call: str
    items: int


class Result(NamedTuple):
    seconds: float  # per item, as are the queries
    queries: float
    megabytes: float
    outcome: Any


class Bench:
    def __init__(self, size: int, repeats: int) -> None:
        self.size, self.repeats = size, repeats
        self.details: dict[str, dict[str, float]] = {}
        needed = project.with_dependencies(project.addons())
        platform = databases.platform([name for name in needed if name not in project.addons()])

        def build_peers(name: str) -> None:
            say("making the history")
            databases.clone(platform, name)
            databases.install(name, ["contract"])
            databases.run_script(name, f"{IMPORTS}books.history(env, {size}); env.cr.commit()")

        def build_ours(name: str) -> None:
            databases.clone(self.peers, name)
            databases.install(name, project.addons())

        version = project.digest(platform, (project.ROOT / "benchmarks/books.py").read_bytes())
        self.peers = databases.template(f"history{size}", version, build_peers)
        version = project.digest(self.peers, project.source_digest(project.addons()))
        self.ours = databases.template(f"bench{size}", version, build_ours)

    @contextmanager
    def prepared(self, template: str, script: str) -> Iterator[str]:
        with databases.scratch(template) as database:
            say(f"preparing: {script.splitlines()[0]}")
            databases.run_script(database, f"{IMPORTS}{script}\nenv.cr.commit()")
            postgres.query("VACUUM ANALYZE", dbname=database)
            yield database

    def printed(self, database: str, call: str) -> Any:
        command = odoo_process.script_command(database)
        done = subprocess.run(command, input=IMPORTS + call, capture_output=True, text=True)
        if done.returncode:
            raise DevError(f"{call} failed:\n{done.stderr[-3000:]}")
        return json.loads(done.stdout.splitlines()[-1])

    def once(self, job: Job) -> Result:
        with databases.scratch(job.database) as database:
            return self.in_place(job._replace(database=database))

    def in_place(self, job: Job) -> Result:
        figures = self.printed(job.database, job.call)
        if figures["outcome"][0] != job.items:
            raise DevError(f"{job.name} gave {figures['outcome']} for {job.items} items.")
        say(f"{job.name}: {figures['seconds']:.1f} s")
        per_item = (figures["seconds"] / job.items, figures["queries"] / job.items)
        return Result(*per_item, figures["megabytes"], figures["outcome"])

    def in_turn(self, *jobs: Job, repeats: int = 0, same_amounts: bool = True) -> list[Result]:
        """The median of each job. They alternate, so that a noisy minute hits them all."""
        rounds = [[self.once(job) for job in jobs] for _ in range(repeats or self.repeats)]
        outcomes = {json.dumps(result.outcome) for results in rounds for result in results}
        if same_amounts and len(outcomes) > 1:
            raise DevError(f"{[job.name for job in jobs]} gave different amounts: {outcomes}")
        return self.medians(jobs, rounds)

    def medians(self, jobs: Sequence[Job], rounds: list[list[Result]]) -> list[Result]:
        medians = []
        for job, results in zip(jobs, zip(*rounds, strict=True), strict=True):
            seconds, queries, megabytes = (
                statistics.median(r[n] for r in results) for n in range(3)
            )
            medians.append(Result(seconds, queries, megabytes, results[0].outcome))
            self.details[job.name] = {
                "per_second": round(1 / seconds, 1),
                "queries_each": round(queries, 2),
                "peak_mb": round(megabytes),
            }
        return medians

    def job(self, stack: ExitStack, name: str, set_up: str, work: str, items: int) -> Job:
        """`work` is a job and its outcome; `set_up` prepares ours or, by the name, a peer's."""
        template = self.peers if name.startswith("OCA") else self.ours
        database = stack.enter_context(self.prepared(template, set_up))
        prefix = USAGE if "usage." in work else ""
        return Job(f"{name}, {items}", database, f"{prefix}jobs.measure(env, {work})", items)

    def _ours_invoicing(self, stack: ExitStack, size: int, name: str = "invoicing") -> Job:
        set_up = f"books.subscriptions(env, {size}, 'invoice')"
        return self.job(stack, name, set_up, "jobs.ours_invoicing, jobs.invoiced", size)

    def _ours_collection(self, stack: ExitStack, size: int, months: int, name: str) -> Job:
        invoices = math.ceil(size / months)
        set_up = f"books.ours_instalment_invoices(env, {invoices}, {months})"
        return self.job(
            stack, name, set_up, "jobs.ours_collection, jobs.collected", invoices * months
        )

    def month_end(self, stack: ExitStack) -> dict[str, float]:
        size, times = self.size, []
        for name, base, set_up, job, repeats in (
            ("month end", self.ours, month_end.OURS, month_end.OURS_JOB, self.repeats),
            ("OCA contract, sent by Odoo", self.peers, month_end.PEERS, month_end.PEERS_JOB, 1),
        ):
            template = stack.enter_context(self.prepared(base, set_up.format(size=size)))
            measured = [month_end.seconds(template, job, size) for _ in range(repeats)]
            say(f"{name}: {', '.join(f'{one:.1f}' for one in measured)} s")
            times.append(statistics.median(measured))
            self.details[f"{name}, {size}"] = {"per_second": round(size / times[-1], 1)}
        return {"month_end_ratio": times[1] / times[0]}

    def invoicing(self, stack: ExitStack) -> dict[str, float]:
        size = self.size
        ours, *peers = self.in_turn(
            self._ours_invoicing(stack, size),
            self.job(
                stack,
                "OCA contract",
                f"books.contracts(env, {size})",
                "jobs.contract, jobs.invoiced",
                size,
            ),
            self.job(
                stack,
                "OCA subscription_oca",
                f"books.subscriptions(env, {size}, 'draft')",
                "jobs.subscription_oca, jobs.invoiced",
                size,
            ),
        )
        return {"invoicing_ratio": min(peer.seconds for peer in peers) / ours.seconds}

    def collection(self, stack: ExitStack) -> dict[str, float]:
        set_up = f"books.instalment_invoices(env, {self.size})"
        ours, peer = self.in_turn(
            self._ours_collection(stack, self.size, 1, "collection"),
            self.job(
                stack, "OCA debit order", set_up, "jobs.debit_order, jobs.collected", self.size
            ),
        )
        return {"collection_ratio": peer.seconds / ours.seconds}

    def _growth(self, *jobs: Job) -> dict[str, float]:
        small, large = self.in_turn(*jobs, repeats=1, same_amounts=False)
        return {
            "time_growth": large.seconds / small.seconds,
            "memory_growth": large.megabytes / small.megabytes,
        }

    def invoicing_growth(self, stack: ExitStack) -> dict[str, float]:
        sizes, name = (self.size, 10 * self.size), "growth: invoicing"
        return self._growth(*(self._ours_invoicing(stack, size, name) for size in sizes))

    def collection_growth(self, stack: ExitStack) -> dict[str, float]:
        """Ten debits of each invoice are collected, which keeps the preparation short."""
        sizes, name = (self.size, 10 * self.size), "growth: collection"
        return self._growth(*(self._ours_collection(stack, size, 10, name) for size in sizes))

    def history(self, stack: ExitStack) -> dict[str, float]:
        size, found = max(self.size // 5, 1), []
        for months in (0, 24):
            set_up = f"books.ours_past(env, {size}, {months})"
            template = stack.enter_context(self.prepared(self.ours, set_up))
            jobs = [
                Job(
                    f"{name} after {months} months, {size}",
                    template,
                    f"jobs.measure(env, {work})",
                    size,
                )
                for name, work in (
                    ("invoicing", "jobs.ours_invoicing, jobs.invoiced"),
                    ("collection", "jobs.ours_collection, jobs.collected"),
                )
            ]
            rounds = []
            for _ in range(self.repeats):
                with databases.scratch(template) as database:
                    rounds.append([self.in_place(job._replace(database=database)) for job in jobs])
            found.append(self.medians(jobs, rounds))
        return {"history_growth": max(b.seconds / a.seconds for a, b in zip(*found, strict=True))}

    def execute(self, stack: ExitStack) -> dict[str, float]:
        debits = 20 * self.size
        set_up = f"books.ours_instalment_invoices(env, {debits // 10}, 10)"
        [result] = self.in_turn(
            self.job(stack, "Execute", set_up, "jobs.execute, jobs.queued", debits)
        )
        return {"execute_seconds": result.seconds * debits}

    def _matching(self, stack: ExitStack, size: int, repeats: int) -> list[Result]:
        """Collecting, then matching the very same debits; and the screens that show them."""
        set_up = f"{MATCHING}matching.invoices(env, {size})"
        template = stack.enter_context(self.prepared(self.ours, set_up))
        jobs = [
            Job(f"{name}, {size}", template, f"{MATCHING}jobs.measure(env, {work})", size)
            for name, work in (
                ("collection before matching", "jobs.ours_collection, jobs.collected"),
                ("matching", "matching.match, matching.paid"),
            )
        ]
        rounds = []
        for _ in range(repeats):
            with databases.scratch(template) as database:
                rounds.append([self.in_place(job._replace(database=database)) for job in jobs])
                call = f"{MATCHING}jobs.measure_screens(env, matching.screens)"
                screens = self.printed(database, call)
        for name, (seconds, queries) in screens.items():
            row = {"per_second": round(1 / seconds, 1), "queries_each": queries}
            self.details[f"{name}, {size}"] = row
        return self.medians(jobs, rounds)

    def matching(self, stack: ExitStack) -> dict[str, float]:
        collecting, matching = self._matching(stack, self.size, self.repeats)
        return {"matching_ratio": matching.seconds / collecting.seconds}

    def matching_growth(self, stack: ExitStack) -> dict[str, float]:
        _collecting, small = self._matching(stack, self.size, 1)
        collecting, large = self._matching(stack, 10 * self.size, 1)
        return {
            "matching_ratio": large.seconds / collecting.seconds,
            "time_growth": large.seconds / small.seconds,
            "memory_growth": large.megabytes / small.megabytes,
        }

    def usage_import(self, stack: ExitStack) -> dict[str, float]:
        rows = 1000 * self.size
        set_up = f"{USAGE}usage.write_files(env, {self.size}, {rows})"
        ours = self.job(stack, "usage import", set_up, "usage.load, usage.stored", rows)
        copy = ours._replace(
            name=f"COPY, {rows}", call=ours.call.replace("usage.load", "usage.copy")
        )
        loaded, copied = self.in_turn(ours, copy)
        return {"usage_import_ratio": loaded.seconds / copied.seconds}

    def usage_billing(self, stack: ExitStack) -> dict[str, float]:
        many, one = self.in_turn(
            *(
                self.job(
                    stack,
                    f"usage billing, {each} each",
                    f"{USAGE}usage.record(env, {self.size}, {each})",
                    "usage.bill, jobs.invoiced",
                    self.size,
                )
                for each in (1000, 1)
            )
        )
        return {"usage_billing_ratio": many.seconds / one.seconds}

    def workers(self, stack: ExitStack) -> dict[str, float]:
        set_up = (
            f"books.subscriptions(env, {self.size}, 'invoice'); env['invoice.run']._bill("
            "env['invoice.source.subscription']._find_due(env['sale.subscription'].search([])),"
            " 'daily')._start_later()"
        )
        template = stack.enter_context(self.prepared(self.ours, set_up))
        rounds = [[self._on_workers(template, n) for n in (1, 2)] for _ in range(self.repeats)]
        one, two = (statistics.median(times) for times in zip(*rounds, strict=True))
        for name, seconds in (("one worker", one), ("two workers", two)):
            self.details[f"{name}, {self.size}"] = {"per_second": round(self.size / seconds, 1)}
        return {"two_worker_speedup": one / two}

    def _on_workers(self, template: str, count: int) -> float:
        """Seconds from the first queue job's start to the run's end, on a real server."""
        port = month_end.free_port()
        with databases.scratch(template) as database:
            options = [f"--workers={count}", "--max-cron-threads=0", "--gevent-port=0"]
            command = odoo_process.serve_command(database, port, *options, "--load=web,queue_job")
            environment = os.environ | {"ODOO_QUEUE_JOB_CHANNELS": f"root:{count}"}
            with odoo_process.child(command, env=environment, stderr=subprocess.DEVNULL) as server:
                while postgres.query("SELECT 1 FROM invoice_run WHERE is_working", dbname=database):
                    if server.poll() is not None:
                        raise DevError("The server with the workers stopped.")
                    time.sleep(0.5)
            [(seconds, billed)] = postgres.query(
                "SELECT extract(epoch FROM max(date_done) - min(date_started)),"
                " (SELECT count(*) FROM invoice_run_item WHERE state = 'billed') FROM queue_job",
                dbname=database,
            )
        if billed != self.size:
            raise DevError(f"{count} workers billed {billed} of {self.size}.")
        say(f"{count} worker(s): {seconds:.1f} s")
        return float(seconds)


PARTS = (
    "execute",
    "history",
    "month_end",
    "invoicing",
    "collection",
    "matching",
    "invoicing_growth",
    "collection_growth",
    "matching_growth",
    "usage_import",
    "usage_billing",
    "workers",
)


def main(options: argparse.Namespace) -> int:
    parts = options.only.split(",") if options.only else PARTS
    if unknown := set(parts) - set(PARTS):
        raise DevError(f"No such part: {', '.join(unknown)}. There are: {', '.join(PARTS)}.")
    figures: dict[str, float] = {}
    with postgres.server():
        bench = Bench(options.size, options.repeats)
        for part in parts:
            with ExitStack() as stack:
                for key, value in getattr(bench, part)(stack).items():
                    figures[key] = max(figures.get(key, 0), round(value, 2))  # the worse one
    print(f"{'':40}{'per second':>12}{'queries each':>14}{'peak MB':>9}")
    for name, row in bench.details.items():
        rate, queries, memory = (
            row.get(key, "") for key in ("per_second", "queries_each", "peak_mb")
        )
        print(f"{name:40}{rate:>12}{queries:>14}{memory:>9}")
    for key, value in figures.items():
        print(f"{key:40}{value:>12}")
    if options.json:
        print(json.dumps({**figures, "details": bench.details}))
    return 0
