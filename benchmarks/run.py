"""The parts of the benchmark. Each asks for its databases, and returns what measures them."""

import argparse
import json
import math
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from contextlib import ExitStack

from devenv import databases, odoo_process, postgres
from devenv.project import DevError, say

from . import month_end as served
from .bench import Bench, Job, Result, Trial

Options = argparse.Namespace
Measure = Callable[[], dict[str, float]]

INVOICING = "jobs.ours_invoicing, jobs.invoiced"
COLLECTION = "jobs.ours_collection, jobs.collected"
MATCHING = "matching.match, matching.paid"


def month_end(bench: Bench, options: Options) -> Measure:
    size = options.size
    ours = bench.prepare(served.OURS.format(size=size))
    peers = bench.prepare(served.PEERS.format(size=size), peer=True)

    def measure() -> dict[str, float]:
        """The peer takes minutes, so it runs once, between our first and second time."""
        times = [served.seconds(ours.result(), served.OURS_JOB, size)]
        peer = served.seconds(peers.result(), served.PEERS_JOB, size)
        times += [
            served.seconds(ours.result(), served.OURS_JOB, size) for _ in range(options.repeats - 1)
        ]
        say(f"month end: {', '.join(f'{one:.1f}' for one in times)} s, and the peer {peer:.1f} s")
        for name, seconds in (
            ("month end", statistics.median(times)),
            ("OCA contract, sent by Odoo", peer),
        ):
            bench.details[f"{name}, {size}"] = {"per_second": round(size / seconds, 1)}
        return {"month_end_ratio": peer / statistics.median(times)}

    return measure


def _invoicing(bench: Bench, name: str, size: int) -> Trial:
    return bench.trial(name, f"books.subscriptions(env, {size}, 'invoice')", INVOICING, size)


def _collection(bench: Bench, name: str, size: int, months: int, work: str = COLLECTION) -> Trial:
    invoices = math.ceil(size / months)
    set_up = f"books.ours_instalment_invoices(env, {invoices}, {months})"
    return bench.trial(name, set_up, work, invoices * months)


def invoicing(bench: Bench, options: Options) -> Measure:
    """`subscription_oca` is by far the slower peer, so a tenth of the size is enough for it."""
    size, few = 2 * options.size, max(options.size // 5, 1)
    own = _invoicing(bench, "invoicing", size)
    contract = bench.trial(
        "OCA contract", f"books.contracts(env, {size})", "jobs.contract, jobs.invoiced", size
    )
    other = bench.trial(
        "OCA subscription_oca",
        f"books.subscriptions(env, {few}, 'draft')",
        "jobs.subscription_oca, jobs.invoiced",
        few,
    )

    def measure() -> dict[str, float]:
        ours, *peers = bench.in_turn(
            own, contract, repeats=options.repeats + 1, same=True
        ) + bench.in_turn(other)
        return {"invoicing_ratio": min(peer.seconds for peer in peers) / ours.seconds}

    return measure


def collection(bench: Bench, options: Options) -> Measure:
    size = options.size
    own = _collection(bench, "collection", size, 1)
    order = bench.trial(
        "OCA debit order",
        f"books.instalment_invoices(env, {size})",
        "jobs.debit_order, jobs.collected",
        size,
    )

    def measure() -> dict[str, float]:
        ours, peer = bench.in_turn(own, order, same=True)
        return {"collection_ratio": peer.seconds / ours.seconds}

    return measure


def execute(bench: Bench, options: Options) -> Measure:
    trial = _collection(bench, "Execute", 20 * options.size, 10, "jobs.execute, jobs.queued")
    return lambda: {
        "execute_seconds": bench.in_turn(trial, repeats=options.repeats)[0].seconds
        * trial.jobs[0].items
    }


def history(bench: Bench, options: Options) -> Measure:
    size = max(options.size // 10, 1)
    trials = [
        Trial(
            bench.prepare(f"books.ours_past(env, {size}, {months})"),
            [
                Job(f"{name} after {months} months", work, size)
                for name, work in (("invoicing", INVOICING), ("collection", COLLECTION))
            ],
        )
        for months in (24, 0)
    ]

    def measure() -> dict[str, float]:
        results = bench.in_turn(*trials, repeats=options.repeats + 1)
        pairs = zip(results[:2], results[2:], strict=True)
        return {"history_growth": max(old.seconds / new.seconds for old, new in pairs)}

    return measure


def overview(bench: Bench, options: Options) -> Measure:
    few, times = max(options.size // 10, 1), 200
    past = bench.prepare(f"books.ours_past(env, {few}, 24)")
    database = bench.prepare(f"overview.multiply(env, {times})", after=past)
    return lambda: {
        "overview_seconds": sum(bench.screens(database.result(), "overview.screens", few * times))
    }


def _growth(small: Result, large: Result) -> dict[str, float]:
    return {
        "time_growth": large.seconds / small.seconds,
        "memory_growth": large.megabytes / small.megabytes,
    }


def invoicing_growth(bench: Bench, options: Options) -> Measure:
    trials = [
        _invoicing(bench, "growth: invoicing", n) for n in (options.growth // 10, options.growth)
    ]
    return lambda: _growth(*bench.in_turn(*trials))


def _matching(bench: Bench, size: int) -> Trial:
    """Collecting, then matching the very same debits; and the screens that show them."""
    jobs = [Job("growth: collection", COLLECTION, size), Job("growth: matching", MATCHING, size)]
    return Trial(
        bench.prepare(f"matching.invoices(env, {size})"),
        jobs,
        lambda database: bench.screens(database, "matching.screens", size),
    )


def collection_growth(bench: Bench, options: Options) -> Measure:
    trials = [_matching(bench, size) for size in (options.growth, options.growth // 10)]

    def measure() -> dict[str, float]:
        collected, matched, few_collected, few_matched = bench.in_turn(*trials)
        collecting, matching = _growth(few_collected, collected), _growth(few_matched, matched)
        worse = {key: max(collecting[key], matching[key]) for key in collecting}
        return worse | {"matching_ratio": matched.seconds / collected.seconds}

    return measure


def usage_import(bench: Bench, options: Options) -> Measure:
    rows = 1000 * options.size
    database = bench.prepare(f"usage.write_files(env, {options.size}, {rows})")
    trials = [
        Trial(database, [Job(name, f"usage.{work}, usage.stored", rows)])
        for name, work in (("usage import", "load"), ("COPY", "copy"))
    ]

    def measure() -> dict[str, float]:
        loaded, copied = bench.in_turn(*trials, same=True)
        return {"usage_import_ratio": loaded.seconds / copied.seconds}

    return measure


def usage_billing(bench: Bench, options: Options) -> Measure:
    size, work = options.size, "usage.bill, jobs.invoiced"
    trials = [
        bench.trial(f"usage billing, {each} each", f"usage.record(env, {size}, {each})", work, size)
        for each in (1000, 1)
    ]

    def measure() -> dict[str, float]:
        many, one = bench.in_turn(*trials, same=True)
        return {"usage_billing_ratio": many.seconds / one.seconds}

    return measure


def workers(bench: Bench, options: Options) -> Measure:
    """With fewer than ten chunks, the last of them would decide the figure."""
    size = 2 * options.size
    database = bench.prepare(
        f"books.subscriptions(env, {size}, 'invoice'); env['invoice.run']._bill("
        "env['invoice.source.subscription']._find_due(env['sale.subscription'].search([])),"
        " 'daily')._start_later()"
    )

    def measure() -> dict[str, float]:
        one, two = (_on_workers(database.result(), count, size) for count in (1, 2))
        for name, seconds in (("one worker", one), ("two workers", two)):
            bench.details[f"{name}, {size}"] = {"per_second": round(size / seconds, 1)}
        return {"two_worker_speedup": one / two}

    return measure


def _on_workers(template: str, count: int, size: int) -> float:
    """Seconds from the first queue job's start to the run's end, on a real server."""
    port = odoo_process.free_port()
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
    if billed != size:
        raise DevError(f"{count} workers billed {billed} of {size}.")
    say(f"{count} worker(s): {seconds:.1f} s")
    return float(seconds)


# Those with the longest preparation come first.
PARTS = {
    part.__name__: part
    for part in (
        *(collection_growth, history, execute, month_end, invoicing, collection),
        *(overview, invoicing_growth, usage_import, usage_billing, workers),
    )
}


def main(options: Options) -> int:
    parts = options.only.split(",") if options.only else PARTS
    if unknown := set(parts) - set(PARTS):
        raise DevError(f"No such part: {', '.join(unknown)}. There are: {', '.join(PARTS)}.")
    figures: dict[str, float] = {}
    with postgres.server(), ExitStack() as stack:
        bench = Bench(stack, options.size)
        with bench.preparing():
            measures = [PARTS[part](bench, options) for part in parts]
        for measure in measures:
            for key, value in measure().items():
                figures[key] = max(figures.get(key, 0), round(value, 2))  # the worse growth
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
