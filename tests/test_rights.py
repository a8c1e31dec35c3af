"""Every model and public method of the addons, tried by each kind of user against the table."""

import base64
import inspect
from contextlib import closing

from odoo import Command, models
from odoo.exceptions import AccessError, UserError
from odoo.service.model import get_public_method

from odoo.addons.invoice_run.tests.common import INVOICING, MANAGER
from odoo.addons.monthly_invoice_sepa.demo.billing_demo import made_up_iban
from odoo.addons.monthly_invoice_sepa.tests import bank
from odoo.addons.monthly_invoice_sepa.tests.common import SepaCase
from odoo.addons.monthly_invoice_statement.tests.common import credit

from devenv import project

from .rights_table import ANYONE, METHODS, MODELS, ROLES, ROUTES

ADDONS = project.addons()
OPERATIONS = {"r": "read", "w": "write", "c": "create", "d": "unlink"}
WRITES = "SELECT sum(n_tup_ins + n_tup_upd + n_tup_del) FROM pg_stat_xact_user_tables"


def listed_models():
    header, *rows = map(str.split, MODELS.strip().splitlines())
    return {name: dict(zip(header, rights, strict=True)) for name, *rights in rows}


def public_methods(model):
    """What our addons define or override, and an RPC reaches. Models' rights cover the ORM's."""
    names = {
        name
        for cls in type(model).__mro__
        if getattr(cls, "_module", None) in ADDONS
        for name, value in vars(cls).items()
        if inspect.isfunction(value) and not hasattr(models.Model, name)
    }
    for name in sorted(names):
        try:
            get_public_method(model, name)
        except AccessError:
            continue
        yield name


class TestRights(SepaCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        other = cls.env["res.company"].create({"name": "Second Company"})
        cls.users = {
            "portal": cls.new_user("portal", "base.group_portal"),
            "employee": cls.new_user("employee"),
            "invoicing": cls.new_user("invoicing", INVOICING),
            "administrator": cls.new_user("administrator", MANAGER),
            "other": cls.new_user("other", MANAGER, company_id=other.id, company_ids=other.ids),
        }
        cls.records = {}
        cls.make_records()

    @classmethod
    def make(cls, model, **values):
        """A record made in the name of the first role that has the right to make one."""
        makers = (user for user in cls.users.values() if cls.may_create(model, user))
        record = cls.env[model].with_user(next(makers, cls.env.user)).sudo().create(values)
        return cls.records.setdefault(model, record.with_env(cls.env))

    @classmethod
    def may_create(cls, model, user):
        return cls.env[model].with_user(user).has_access("create")

    @classmethod
    def enter_return(cls, batch):
        form = batch.collection_ids.action_enter_return()
        return cls.env["payment.return"].with_context(form["context"]).create({}).with_env(cls.env)

    @classmethod
    def make_statement_lines(cls, matched, proposed):
        """A line that is matched with one batch, and one that lacks a euro for another."""
        lines = "account.bank.statement.line"
        usual = {"journal_id": cls.bank.id, "date": cls.today}
        line = cls.make(
            lines, **usual, payment_ref=proposed.sepa_message_id, amount=proposed.amount_total - 1
        )
        done = line.create(
            usual | {"payment_ref": matched.sepa_message_id, "amount": matched.amount_total}
        )
        assert (line.debit_batch_id, line.is_reconciled, done.is_reconciled) == (proposed, 0, 1)
        for name in ("action_undo_reconciliation", "unreconcile_bank_line"):
            cls.records[lines, name] = done
        cls.make("direct.debit.match.wizard", statement_line_id=line.id)
        job = cls.make("direct.debit.match")
        cls.make("direct.debit.match.item", match_id=job.id, statement_line_id=line.id, task=False)
        cls.make("account.statement.import", statement_file=base64.b64encode(b"none"))

    @classmethod
    def make_changes(cls, subscription):
        own = {"subscription_id": subscription.id}
        line = subscription.sale_subscription_line_ids.change_from(
            "2027-11-01", {"price_unit": 2400}
        )
        cls.records["sale.subscription.line"] = line
        cls.make(
            "sale.subscription.change.wizard", **own, proration="day", line_ids=[Command.create({})]
        )
        cls.make("sale.subscription.end.wizard", **own, last_day="2027-12-31", proration="day")
        cls.make("sale.subscription.price.rise", subscription_ids=subscription.ids).action_preview()
        value = Command.create({"date": cls.today, "value": 100})
        cls.make("price.index", name="CPI", value_ids=[value])

    @classmethod
    def make_files_and_tariffs(cls):
        cls.make("contract.import", file=base64.b64encode(b"Customer,Email\nAnn,")).action_preview()
        format_ = cls.make("invoice.usage.format", name="Ours")
        cls.make("invoice.usage.format.column", format_id=format_.id)
        own = {"partner_id": cls.customer.id}
        cls.make("invoice.usage.identifier", name="1", **own)
        tariff = cls.make(
            "invoice.usage.tariff", product_id=cls.product.id, tier_ids=[Command.create({})]
        )
        period = {"date_start": cls.today, "date_end": cls.today, "number": 1}
        cls.make(
            "invoice.usage.charge", tariff_id=tariff.id, holder_id=cls.customer.id, **own, **period
        )

    @classmethod
    def make_records(cls):
        """What cannot be made without values. `record` finds or makes the rest."""
        invoice = cls.contract()
        subscription, customer = invoice.subscription_id, cls.customer
        batch = cls.send()
        batch.action_send_to_customers()
        cls.enter_return(batch).action_confirm()
        april = cls.send("2027-04-01", "2027-04-30")
        cls.records["payment.return", "action_confirm"] = cls.enter_return(april)
        cls.make("direct.debit.answer", name="returns.xml")
        cls.make("direct.debit.recall", batch_id=batch.id)
        cls.make("payment.return.import", data_file=base64.b64encode(b"none"))
        cls.make_statement_lines(
            cls.send("2027-05-01", "2027-05-31"), cls.send("2027-06-01", "2027-06-30")
        )
        statement = bank.statement(credit(7), account=cls.bank.bank_account_id.acc_number)

        draft = cls.invoice(post=False, subscription_id=subscription.id)
        cls.records["account.move"] = draft
        cls.make("giscedata.extra.line", polissa_id=subscription.id, product_id=cls.product.id)
        cls.make("giscedata.extra.line.add", move_id=draft.id)
        cls.make("giscedata.extra.line.rebill", move_id=draft.id, polissa_id=subscription.id)

        fee = [Command.create({"name": "Fee", "price_unit": 20})]
        cls.make("invoice.recurring.profile", partner_id=customer.id, item_ids=fee)
        cls.make("invoice.run.filter", name="Ours", company_id=cls.company.id)
        schedule = cls.make("invoice.schedule", name="Fee", partner_id=customer.id, concept_ids=fee)
        schedule.action_run_now()
        orders = cls.env.ref("invoice_run.filter_all_orders")
        wizard = cls.make("invoice.run.wizard", order_filter_id=orders.id)
        cls.make("invoice.run.preview", wizard_id=wizard.id, line_ids=[Command.create({})])
        call = {"partner_id": customer.id, "product_id": cls.product.id}
        cls.make("invoice.usage", **call, time="2027-03-01 09:00:00")
        cls.make("invoice.usage.import", file=base64.b64encode(b"none"))
        cls.make("profile.api.rate", user_id=cls.env.uid, since=cls.today, calls=1)
        cls.make("profile.api.receipt", user_id=cls.users["invoicing"].id, key="1", digest="1")
        order = cls.order(cls.three_years)
        cls.make_changes(subscription)
        cls.make_files_and_tariffs()
        cls.records["res.partner"], iban = customer, made_up_iban(88)
        cls.make("direct.debit.setup", iban=iban)
        cls.make("direct.debit.account.change", partner_id=customer.id, iban=iban)
        own = {"partner_id": customer.id, "company_id": cls.company.id}
        cls.make("direct.debit.mandate.request", **own, reference="A", scheme="sepa_core")
        cls.arguments = {
            "amount_for": [1],
            "action_open_figure": ["customers"],
            "revenue_movements": [cls.today, cls.today],
            "change_from": ["2027-12-01", {}],
            "end_on": ["2027-12-31"],
            "add_records": [[call | {"time": "2027-03-02 09:00:00"}]],
            "create_subscription": [order.order_line, cls.three_years],
            "import_single_file": [statement, {"statement_ids": [], "notifications": []}],
            "prepare_values_returned_widget": [invoice.line_ids[0], 1],
            "preview_period": ["", cls.today],
        }

    def record(self, name):
        model = self.env[name]
        if model._abstract:
            return model
        found = self.records.get(name) or model.search([], order="id", limit=1)
        return found or self.make(name)

    def setUp(self):
        super().setUp()
        self.patch(type(self), "records", dict(self.records))

    def as_role(self, record, role):
        """As in a new request: what is in the cache would be given without a check."""
        self.env.invalidate_all()
        return record.with_user(self.users[role])

    def rights(self, record, role):
        record = self.as_role(record, role)
        if record._table_query and not record.exists():  # a report has the user's companies only
            return "-"
        letters = "".join(key for key, name in OPERATIONS.items() if record.has_access(name))
        try:
            found = record.search_read([("id", "=", record.id)], ["display_name"])
        except AccessError:
            found = []
        self.assertEqual(bool(found), "r" in letters, f"{role} searching {record._name}")
        return letters or "-"

    def writes(self):
        self.env.cr.flush()
        self.env.cr.execute(WRITES)
        return self.env.cr.fetchone()[0]

    def call(self, record, name, role):
        """(whether the rights let the call through, whether it then wrote anything)"""
        record = self.as_role(record, role)
        arguments = [
            value.with_env(record.env) if isinstance(value, models.BaseModel) else value
            for value in self.arguments.get(name, [])
        ]
        before = self.writes()
        with closing(self.env.cr.savepoint()):
            try:
                get_public_method(record, name)(record, *arguments)
                return True, self.writes() > before
            except AccessError:
                return False, False
            except UserError:  # about the record's state, so the user got as far as that
                return True, False

    def test_models(self):
        table, wrong = listed_models(), []
        for name, model in self.env.items():
            if model._original_module in ADDONS and not model._abstract:
                record, expected = self.record(name), table.pop(name, dict.fromkeys(ROLES, "-"))
                found = {role: self.rights(record, role) for role in ROLES}
                if found != expected:
                    wrong.append(f"{name}: {' '.join(found.values())}")
        assert not wrong, "Other rights than in the table:\n" + "\n".join(wrong)
        assert not table, f"In the table, but not a model of ours: {list(table)}"

    def test_routes(self):
        installed = sorted(self.env.registry._init_modules)
        routes = {
            path: endpoint.routing
            for path, endpoint in self.env["ir.http"]._generate_routing_rules(installed, None)
            if endpoint.original_endpoint.__module__.split(".")[2] in ADDONS
            and not path.startswith("/invoice/")  # Odoo's own, which refuses more with us
        }
        self.assertEqual(
            {path: one["auth"] for path, one in routes.items()},
            {path: one[0] for path, one in ROUTES.items()},
        )
        self.assertTrue(all(one.get("csrf", True) for one in routes.values()))

    def test_methods(self):
        table = {(model, name): who for model in METHODS for name, who in METHODS[model].items()}
        wrong = []
        for model in self.env.values():
            for name in public_methods(model):
                record = self.records.get((model._name, name)) or self.record(model._name)
                # An abstract model has no record to protect, but an RPC reaches it.
                expected = ANYONE if model._abstract else table.pop((model._name, name), set())
                outcomes = {role: self.call(record, name, role) for role in ROLES}
                found = {role for role, (allowed, _wrote) in outcomes.items() if allowed}
                if found != expected and not model._abstract:
                    wrong.append(f"{model._name}.{name}: open to {sorted(found)}")
                if expected == ANYONE and any(wrote for _allowed, wrote in outcomes.values()):
                    wrong.append(f"{model._name}.{name}: open to anyone, and writes")
        assert not wrong, "Other rights than in the table:\n" + "\n".join(wrong)
        assert not table, f"In the table, but not a public method of ours: {list(table)}"
