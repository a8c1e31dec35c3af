"""Each addon installs alone from an addons path, with and without demo data, and uninstalls."""

from contextlib import ExitStack

import pytest

from devenv import databases, project

from . import snapshot
from .installation import STAY_LOCAL, Installation, ours_needed_by

ADDONS = ours_needed_by(*project.addons())
# These come and go with the addons that they link.
LINKING = {addon for addon in ADDONS if project.manifest(addon).get("auto_install")}
PARENTS = {name for addon in ADDONS for name in ours_needed_by(addon)[:-1]}
DEMO_RECORDS = "SELECT DISTINCT module FROM ir_model_data WHERE starts_with(name, 'demo_')"
ODOO_DEMO = f"""
{STAY_LOCAL}
odoo.modules.loading.force_demo(env)
posted = [("move_type", "=", "out_invoice"), ("state", "=", "posted")]
invoice = env["account.move"].search(posted)[0]
paying = {{"active_model": "account.move", "active_ids": invoice.ids}}
env["account.payment.register"].with_context(paying).create({{}}).action_create_payments()
"""
LOAD_ORDER = """
def loaded_after_us():
    modules = [getattr(kind, "_module", None) for kind in type(env["account.payment.term"]).__mro__]
    return modules.index("account_payment_term_extension") < modules.index("monthly_invoice")
"""
TERM_EXTENSION = f"""{LOAD_ORDER}
env["ir.module.module"].update_list()
env["ir.module.module"]._get("account_payment_term_extension").button_immediate_install()
env.transaction.reset()
same(loaded_after_us(), True)"""


@pytest.fixture(scope="class")
def kept():
    """The databases of the addons that others depend on, and the stack that drops them."""
    with ExitStack() as stack:
        yield {}, stack


@pytest.fixture
def alone(kept, root, mailbox, copy_of):
    """Installs an addon on a copy of the database of the addon that it depends on."""
    names, stack = kept

    def below(addon):
        parents = ours_needed_by(addon)[:-1]
        return shared(parents[-1]) if parents else root

    def shared(addon):
        if addon not in names:
            name = stack.enter_context(databases.scratch(below(addon)))
            Installation(name, mailbox).install([addon])
            names[addon] = name
        return names[addon]

    def install(addon):
        if addon in PARENTS:
            odoo = Installation(copy_of(shared(addon)).name, mailbox)
        else:
            odoo = Installation(copy_of(below(addon)).name, mailbox)
            odoo.install([addon])
        assert odoo.installed() & set(ADDONS) == {*ours_needed_by(addon), *LINKING}
        return odoo

    return install


class TestWithoutDemoData:
    @pytest.fixture
    def root(self):
        return databases.platform_for([])

    @pytest.mark.parametrize("addon", ADDONS)
    def test_it_installs_alone(self, alone, addon):
        assert not {module for [module] in alone(addon).sql(DEMO_RECORDS)} & set(ADDONS)

    def test_the_story_runs_beside_account_payment_order(self, alone):
        odoo = alone("monthly_invoice")
        odoo.install(["account_payment_order"])
        odoo.run("Story(env.company).tell()")
        assert odoo.mails_to_the_customer() == 1

    def test_the_story_runs_beside_account_payment_term_extension(self, alone):
        """It replaces the term's `_compute_terms`. Odoo loads it after us while installing it."""
        odoo = alone("monthly_invoice")
        odoo.run(f"{TERM_EXTENSION}\nStory(env.company).tell(); env.cr.rollback()")
        odoo.run(f"{LOAD_ORDER}same(loaded_after_us(), False); Story(env.company).tell()")


class TestWithDemoData:
    @pytest.fixture
    def root(self, mailbox):
        """Odoo's demo data and a payment. From then on Odoo installs addons with their demo."""
        platform = databases.platform_for([])

        def build(name):
            databases.clone(platform, name)
            Installation(name, mailbox).run(ODOO_DEMO)

        return databases.template("odoodemo", project.digest(platform, ODOO_DEMO), build)

    @pytest.mark.parametrize("addon", ADDONS)
    def test_it_installs_alone_and_uninstalls(self, alone, addon):
        odoo = alone(addon)
        assert odoo.sql("SELECT demo FROM ir_module_module WHERE name = %s", addon) == [(True,)]
        assert odoo.sql("SELECT error FROM ir_demo_failure") == []

        others = odoo.installed() - {addon} - (LINKING if addon == "invoice_run" else set())
        assert snapshot.uninstall_and_compare(odoo, addon) == {}
        assert odoo.installed() == others
