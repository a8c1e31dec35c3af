"""A database filled at a released commit is updated to the working tree, and later uninstalled."""

import ast
import os
import re

import pytest
from packaging.version import Version

from devenv import databases, project, releases

from . import snapshot
from .installation import Installation

CHOSEN = os.environ.get("UPGRADE_FROM")
STARTS = {CHOSEN: CHOSEN} if CHOSEN else releases.RELEASES
WORK = f"""
import sys
sys.path.append({str(project.ROOT)!r})
from tests.unfinished_work import Work
"""
FILL = """
from odoo.modules.module_graph import ModuleGraph

env.ref("base.EUR").active = True
env.company.write({"currency_id": env.ref("base.EUR").id, "email": "billing@company.example"})
graph = ModuleGraph(env.cr)
graph.extend(env.registry._init_modules)
with freeze_time(TODAY, tick=True):
    for module in graph:
        if module.name in ADDONS:
            odoo.modules.loading.load_data(env, {}, "init", "demo", module)
    batch = env.ref("monthly_invoice.demo_batch")
    batch.action_execute()
    batch.action_send_to_customers()
    batch.action_mark_sent()
    form = batch.collection_ids.filtered("payment_id")[0].action_enter_return()
    env["payment.return"].with_context(form["context"]).create({}).with_env(env).action_confirm()
Story(env.company).bill_and_collect()
Work(env.company).leave()
"""


@pytest.fixture(params=STARTS)
def old(request, tmp_path):
    """The files of the commit to start from."""
    try:
        releases.export(STARTS[request.param], tmp_path)
    except project.DevError as error:
        (pytest.fail if CHOSEN else pytest.skip)(str(error))
    return tmp_path


def versions(root):
    return {
        path.parent.name: Version(ast.literal_eval(path.read_text())["version"])
        for path in root.glob("*/__manifest__.py")
    }


def new_migrations(old):
    """The scripts that are new since `old`, as addon/folder/version/name."""
    scripts = [*project.ROOT.glob("*/migrations/*/*.py"), *project.ROOT.glob("*/upgrades/*/*.py")]
    relative = [path.relative_to(project.ROOT) for path in scripts]
    return [path for path in relative if not (old / path).exists()]


def migrated_names(old):
    scripts = [(project.ROOT / path).read_text() for path in new_migrations(old)]
    return {word for script in scripts for word in re.findall(r"\w+", script)}


def test_odoo_will_run_each_new_migration(old):
    """It runs those above the installed version, up to the manifest's."""
    before, now = versions(old), versions(project.ROOT)
    assert [addon for addon in before if now[addon] < before[addon]] == []
    for script in new_migrations(old):
        addon, _folder, version, name = script.parts
        assert before.get(addon, Version("19.0")) < Version(version) <= now[addon], script
        assert name.startswith(("pre-", "post-", "end-")), script


def test_data_survives_an_update_and_the_books_an_uninstall(copy_of, mailbox, old):
    addons = sorted(versions(old))
    database = copy_of(databases.platform_for(project.addons())).name
    odoo = Installation(database, mailbox, addons_path=old)
    odoo.install(addons)
    odoo.run(f"ADDONS = {addons}\n{WORK}{FILL}")
    # The overview's tiles are shipped with the addons, and hold nothing of the user's.
    tables = {*snapshot.BOOKS, *snapshot.tables_of(odoo, addons)} - {"billing_indicator"}
    before, old_fields = snapshot.take(odoo, tables), snapshot.stored_fields(odoo, addons)
    assert before["direct_debit"] and before["invoice_claim"] and before["account_payment"]

    odoo = Installation(database, mailbox)
    odoo.update(addons)
    assert {*addons, "invoice_run_edi"} <= odoo.installed()
    # Data may move only where a new migration script names the table and the column.
    named, changed = migrated_names(old), snapshot.differences(before, snapshot.take(odoo, tables))
    assert {place: how for place, how in changed.items() if not named >= set(place)} == {}
    # So may a field that is empty here, since a user's database may have values in it.
    fields = snapshot.stored_fields(odoo, addons)
    lost = {field[1:] for field in old_fields} - {field[1:] for field in fields}
    lost = sorted(field for field in lost if not named >= set(field[:2]))
    assert not lost, f"Removed or retyped with no migration: {lost}"
    if not CHOSEN:  # between two releases, a version is raised only once
        unraised = {
            addon for addon, _version in versions(old).items() & versions(project.ROOT).items()
        }
        altered = sorted(field for field in fields ^ old_fields if field[0] in unraised)
        assert not altered, f"Stored fields changed, and the addon's version did not: {altered}"

    odoo.run(f"{WORK}Story(env.company).mail_and_cancel(); Work(env.company).finish()")
    assert odoo.mails_to_the_customer() == 1

    # No other test has books as full: executed batches, a bank file, a returned debit.
    assert snapshot.uninstall_and_compare(odoo, "invoice_run") == {}
    assert not odoo.installed() & set(addons)

    # A new installation takes up the terms that had to stay, and makes no second ones.
    odoo.install(["monthly_invoice"])
    terms = odoo.sql("SELECT count(*), count(DISTINCT name) FROM account_payment_term")
    assert terms == [(len(before["account_payment_term"]),) * 2]
