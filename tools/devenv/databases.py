"""Template databases, each built once for what it holds and then cloned in a moment.

platform (Odoo and OCA) -> installed (our addons) -> demo (their demo data)
"""

import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from psycopg2 import sql

from . import odoo_process, project
from .postgres import query
from .project import DATA, HOME, LOCK_FILE, ROOT, digest, exclusive, say

# Checkouts may share a server, and each has its own files for its databases.
PREFIX = f"billing_{digest(str(HOME))[:4]}"
CHECKOUT = digest(str(ROOT))[:4]
DEMO = f"{PREFIX}_{CHECKOUT}_demo"
# Left alone, Odoo looks the company up, and reports the database, on its publisher's servers.
STAY_LOCAL = """
    UPDATE res_company SET iap_enrich_auto_done = true;
    UPDATE ir_cron SET active = false WHERE id IN (
        SELECT res_id FROM ir_model_data WHERE name = 'ir_cron_module_update_notification'
    )
"""
# A database on which an earlier release is installed knows none of the later addons.
FORGET = """
    DELETE FROM ir_model_data WHERE model = 'ir.module.module' AND res_id IN (
        SELECT id FROM ir_module_module WHERE name = ANY(%s));
    DELETE FROM ir_module_module WHERE name = ANY(%s)
"""


def named(prefix: str) -> list[str]:
    rows = query("SELECT datname FROM pg_database WHERE starts_with(datname, %s)", prefix)
    return [name for [name] in rows]


def exists(name: str) -> bool:
    return name in named(name)


def drop(name: str) -> None:
    # Not WITH (FORCE): that is refused while autovacuum is at work, which a plain drop ends.
    own = "FROM pg_stat_activity WHERE datname = %s AND usename = current_user"
    query(f"SELECT pg_terminate_backend(pid) {own}", name)
    query(sql.SQL("DROP DATABASE IF EXISTS {}").format(sql.Identifier(name)))
    shutil.rmtree(DATA / "filestore" / name, ignore_errors=True)


def clone(template: str, name: str) -> None:
    drop(name)
    if (files := DATA / "filestore" / template).exists():
        shutil.copytree(files, DATA / "filestore" / name)
    query(sql.SQL("CREATE DATABASE {} TEMPLATE {}").format(*map(sql.Identifier, (name, template))))


@contextmanager
def scratch(template: str) -> Iterator[str]:
    """A copy of `template` that is dropped after the block."""
    name = f"{PREFIX}_scratch_{secrets.token_hex(4)}"
    try:
        clone(template, name)
        yield name
    finally:
        drop(name)


def install(database: str, modules: Sequence[str], update: bool = False) -> None:
    listed = ",".join(modules)
    arguments = ["--stop-after-init", "--no-http", f"--init={listed}"]
    arguments += [f"--update={listed}"] if update else []
    odoo_process.logged(odoo_process.command(database, *arguments), database)


def run_script(database: str, script: str) -> None:
    odoo_process.logged(odoo_process.script_command(database), database, script)


def template(family: str, version: str, build: Callable[[str], None]) -> str:
    """The family's database at this version. Building it drops the family's other versions."""
    family = f"{PREFIX}_{family}_"
    name, draft = family + version, family + "building"
    with exclusive(family):
        if not exists(name):
            for outdated in named(family):
                drop(outdated)
            build(draft)
            if (files := DATA / "filestore" / draft).exists():
                files.rename(DATA / "filestore" / name)
            rename = sql.SQL("ALTER DATABASE {} RENAME TO {}")
            query(rename.format(*map(sql.Identifier, (draft, name))))
    return name


def platform(modules: Sequence[str]) -> str:
    """Odoo's and OCA's modules, without any of ours. Each grows from the one of `invoice_run`."""
    least = sorted(project.manifest("invoice_run")["depends"])
    modules = sorted({*least, *modules})

    def build(name: str) -> None:
        if modules != least:
            clone(platform(least), name)
        say(f"installing Odoo with {', '.join(modules)} (a minute or two)")
        install(name, modules)
        query(STAY_LOCAL, dbname=name)
        query(FORGET, project.addons(), project.addons(), dbname=name)

    locked = [line for line in LOCK_FILE.read_text().splitlines() if line.startswith("odoo")]
    version = digest(str(odoo_process.source()), STAY_LOCAL, FORGET, *locked)
    return template(f"odoo_{digest(*modules)[:6]}", version, build)


def platform_for(addons: Sequence[str]) -> str:
    """The template that holds what these addons need from Odoo and OCA, and nothing of ours."""
    ours = project.addons()
    return platform([name for name in project.with_dependencies(addons) if name not in ours])


def installed(addons: Sequence[str], reuse: bool = False) -> str:
    """These addons of ours and what they depend on, without demo data."""
    ours = [name for name in project.with_dependencies(addons) if name in project.addons()]
    family = f"{CHECKOUT}_{digest(*sorted(ours))[:6]}"
    if reuse and (built := [n for n in named(f"{PREFIX}_{family}_") if "building" not in n]):
        return built[0]
    base = platform_for(addons)

    def build(name: str) -> None:
        say(f"installing {', '.join(ours)}")
        clone(base, name)
        install(name, ours)

    return template(family, digest(base, project.source_digest(ours)), build)


def load_demo(database: str) -> None:
    run_script(database, "from devenv.demo import load; load(env); env.cr.commit()")


def demo_template(base: str) -> str:
    """`base` with the demo data of our addons, whose dates count from today."""

    def build(name: str) -> None:
        say("loading the demo data")
        clone(base, name)
        load_demo(name)

    scripts = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("demo*"))]
    return template(f"{CHECKOUT}_sample", digest(base, *scripts, str(date.today())), build)


def with_a_past(sample: str) -> str:
    """The demo after a year of batches and statements."""

    def build(name: str) -> None:
        say("giving the demo a past year")
        clone(sample, name)
        run_script(name, "from devenv.demo_year import live; live(env); env.cr.commit()")

    return template(f"{CHECKOUT}_year", digest(sample), build)


def demo(fresh: bool = False) -> str:
    """The database that people try things in. It keeps their data when the addons change."""
    if chosen := os.environ.get("DEV_DATABASE"):
        return chosen
    addons = project.addons()
    stamp, version = HOME / f"{DEMO}.version", project.source_digest(addons)
    with exclusive(DEMO):
        if fresh or not exists(DEMO):
            clone(with_a_past(demo_template(installed(addons))), DEMO)
        elif not stamp.exists() or stamp.read_text() != version:
            say("updating the demo database to the changed addons")
            install(DEMO, addons, update=True)
            load_demo(DEMO)
        stamp.write_text(version)
    return DEMO
