"""Prepared databases, and jobs that are timed on copies of them."""

import json
import os
import statistics
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, NamedTuple

from devenv import databases, odoo_process, postgres, project
from devenv.project import DevError, say

IMPORTS = (
    f"import sys; sys.path.append({str(project.ROOT)!r})\nfrom benchmarks import books, jobs\n"
)


class Job(NamedTuple):
    name: str
    work: str  # a job and its outcome, as `jobs.measure` takes them
    items: int


class Result(NamedTuple):
    seconds: float  # per item, as are the queries
    queries: float
    megabytes: float
    outcome: Any


class Trial(NamedTuple):
    """Jobs that follow each other on one copy of a prepared database."""

    database: "Future[str]"
    jobs: Sequence[Job]
    then: Callable[[str], object] | None = None


class Bench:
    def __init__(self, stack: ExitStack, size: int) -> None:
        self.stack = stack
        self.details: dict[str, dict[str, float]] = {}
        self.prepared: dict[tuple[str, bool], Future[str]] = {}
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

    def preparing(self) -> ThreadPoolExecutor:
        """Nothing is timed meanwhile, so every core can take part."""
        self.pool = ThreadPoolExecutor(os.cpu_count())
        return self.pool

    def prepare(
        self, script: str, peer: bool = False, after: "Future[str] | None" = None
    ) -> "Future[str]":
        """A database on which the script has run. The same script runs only once."""

        def work() -> str:
            base = after.result() if after else self.peers if peer else self.ours
            database = self.stack.enter_context(databases.scratch(base))
            say(f"preparing: {script.splitlines()[0]}")
            databases.run_script(database, f"{self._imports(script)}{script}\nenv.cr.commit()")
            postgres.query("VACUUM ANALYZE", dbname=database)
            return database

        if (script, peer) not in self.prepared:
            self.prepared[script, peer] = self.pool.submit(work)
        return self.prepared[script, peer]

    def trial(self, name: str, set_up: str, work: str, items: int) -> Trial:
        return Trial(self.prepare(set_up, name.startswith("OCA")), [Job(name, work, items)])

    def _imports(self, code: str) -> str:
        """These modules need our addons, which a peer's database does not have."""
        own = [name for name in ("usage", "matching", "overview") if f"{name}." in code]
        return IMPORTS + "".join(f"from benchmarks import {name}\n" for name in own)

    def printed(self, database: str, call: str) -> Any:
        command, script = odoo_process.script_command(database), self._imports(call) + call
        done = subprocess.run(command, input=script, capture_output=True, text=True)
        if done.returncode:
            raise DevError(f"{call} failed:\n{done.stderr[-3000:]}")
        return json.loads(done.stdout.splitlines()[-1])

    def screens(self, database: str, screens: str, size: int) -> list[float]:
        """The seconds that the server takes for each."""
        found = self.printed(database, f"jobs.measure_screens(env, {screens})")
        for name, (seconds, queries) in found.items():
            self.details[f"{name}, {size}"] = {
                "per_second": round(1 / seconds, 1),
                "queries_each": queries,
            }
        return [seconds for seconds, _queries in found.values()]

    def _time(self, database: str, job: Job) -> Result:
        figures = self.printed(database, f"jobs.measure(env, {job.work})")
        if figures["outcome"][0] != job.items:
            raise DevError(f"{job.name} gave {figures['outcome']} for {job.items} items.")
        say(f"{job.name}, {job.items}: {figures['seconds']:.1f} s")
        per_item = (figures["seconds"] / job.items, figures["queries"] / job.items)
        return Result(*per_item, figures["megabytes"], figures["outcome"])

    def _once(self, trial: Trial) -> list[Result]:
        with databases.scratch(trial.database.result()) as database:
            results = [self._time(database, job) for job in trial.jobs]
            if trial.then:
                trial.then(database)
        return results

    def in_turn(self, *trials: Trial, repeats: int = 1, same: bool = False) -> list[Result]:
        """The median of each job. They alternate, so that a noisy minute hits them all.

        With `same`, they must produce the same amounts.
        """
        rounds = [[one for trial in trials for one in self._once(trial)] for _ in range(repeats)]
        jobs = [job for trial in trials for job in trial.jobs]
        outcomes = {json.dumps(result.outcome) for results in rounds for result in results}
        if same and len(outcomes) > 1:
            raise DevError(f"{[job.name for job in jobs]} gave different amounts: {outcomes}")
        medians = []
        for job, results in zip(jobs, zip(*rounds, strict=True), strict=True):
            seconds, queries, megabytes = (
                statistics.median(r[n] for r in results) for n in range(3)
            )
            medians.append(Result(seconds, queries, megabytes, results[0].outcome))
            self.details[f"{job.name}, {job.items}"] = {
                "per_second": round(1 / seconds, 1),
                "queries_each": round(queries, 2),
                "peak_mb": round(megabytes),
            }
        return medians
