"""The source in docs/architecture.rst, installed as a reader would install it."""

import textwrap

from devenv import databases, odoo_process
from devenv.project import ROOT

SCRIPT = """
tag = env["res.partner.category"].create({"name": "Member"})
env["res.partner"].create([
    {"name": "At home", "category_id": tag.ids, "country_id": env.company.country_id.id},
    {"name": "Nowhere", "category_id": tag.ids},
])
for _ in range(2):
    env["invoice.source.membership"]._bill_members()
result = sorted({
    (item.name, item.state, item.reason or item.move_state, item.move_id.amount_untaxed)
    for item in env["invoice.run.item"].search([])
}), env["account.move"].search_count([])
"""


def test_the_example_bills_each_member_once(copy_of, template, tmp_path, monkeypatch):
    page = (ROOT / "docs" / "architecture.rst").read_text()
    code = page.split(".. code:: python\n")[1].split("\nThe key,")[0]
    addon = tmp_path / "membership_fees"
    addon.mkdir()
    (addon / "__init__.py").write_text(textwrap.dedent(code))
    manifest = {"name": "Fees", "author": "Reader", "license": "AGPL-3", "depends": ["invoice_run"]}
    (addon / "__manifest__.py").write_text(repr(manifest))
    database = copy_of(template)
    settings = odoo_process.settings(database.name)
    settings["addons-path"] += f",{tmp_path}"
    monkeypatch.setattr(odoo_process, "settings", lambda _database: settings)
    databases.install(database.name, [addon.name])
    assert database.run(SCRIPT) == [
        [["At home", "billed", "posted", 60], ["Nowhere", "skipped", "No country.", 0]],
        1,
    ]
