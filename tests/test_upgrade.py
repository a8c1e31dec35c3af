"""A database filled at an earlier commit is updated to the working tree, and later uninstalled."""

import os
import re
import subprocess

from devenv import project

from . import snapshot
from .installation import Installation, platform_for

FILL = """
from odoo.modules.module_graph import ModuleGraph

env.ref("base.EUR").active = True
env.company.write({"currency_id": env.ref("base.EUR").id, "email": "billing@company.example"})
graph = ModuleGraph(env.cr)
graph.extend(env.registry._init_modules)
for module in graph:
    if module.name in ADDONS:
        odoo.modules.loading.load_data(env, {}, "init", "demo", module)
batch = env.ref("monthly_invoice.demo_batch")
batch.action_execute()
batch.action_send_to_customers()
if hasattr(batch, "action_mark_sent"):
    batch.action_mark_sent()
    form = batch.collection_ids.filtered("payment_id")[0].action_enter_return()
    env["payment.return"].with_context(form["context"]).create({}).with_env(env).action_confirm()
Story(env.company).bill_and_collect()
"""


def git(*arguments):
    done = subprocess.run(["git", *arguments], cwd=project.ROOT, capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else None


def starting_commit():
    """UPGRADE_FROM, else the newest tag before HEAD, else where HEAD left origin/main."""
    name = (
        os.environ.get("UPGRADE_FROM")
        or git("describe", "--tags", "--abbrev=0", "HEAD^")
        or git("merge-base", "HEAD", "origin/main")
        or "HEAD"
    )
    commit = git("rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}")
    assert commit, f"There is no commit {name!r} to upgrade from."
    return commit


def migrated_names(old):
    """The words in the migration scripts that are new since `old`."""
    scripts = [
        path
        for folder in ("migrations", "upgrades")
        for path in project.ROOT.glob(f"*/{folder}/*/*.py")
        if not (old / path.relative_to(project.ROOT)).exists()
    ]
    return {word for path in scripts for word in re.findall(r"\w+", path.read_text())}


def test_data_survives_an_update_and_the_books_an_uninstall(copy_of, mailbox, tmp_path):
    old = tmp_path / "old"
    git("archive", f"--output={tmp_path / 'old.tar'}", "--prefix=old/", starting_commit())
    subprocess.run(["tar", "-xf", "old.tar"], cwd=tmp_path, check=True)
    addons = sorted(path.parent.name for path in old.glob("*/__manifest__.py"))
    database = copy_of(platform_for(project.addons())).name
    odoo = Installation(database, mailbox, addons_path=old)
    odoo.install(addons)
    odoo.run(f"ADDONS = {addons}\n{FILL}")
    tables = {*snapshot.BOOKS, *snapshot.tables_of(odoo, addons)}
    before = snapshot.take(odoo, tables)
    assert before["direct_debit"] and before["invoice_claim"] and before["account_payment"]

    odoo = Installation(database, mailbox)
    odoo.update(addons)
    assert set(addons) <= odoo.installed()
    # Data may move only where a new migration script names the table and the column.
    named, changed = migrated_names(old), snapshot.differences(before, snapshot.take(odoo, tables))
    assert {place: how for place, how in changed.items() if not named >= set(place)} == {}
    odoo.run("Story(env.company).mail_and_cancel()")
    assert odoo.mails_to_the_customer() == 1

    # No other test has books as full: executed batches, a bank file, a returned debit.
    assert snapshot.uninstall_and_compare(odoo, "invoice_run") == {}
    assert not odoo.installed() & set(addons)

    # A new installation takes up the terms that had to stay, and makes no second ones.
    odoo.install(["monthly_invoice"])
    terms = odoo.sql("SELECT count(*), count(DISTINCT name) FROM account_payment_term")
    assert terms == [(len(before["account_payment_term"]),) * 2]
