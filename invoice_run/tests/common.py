from datetime import date

from freezegun import freeze_time

from odoo import Command
from odoo.tests import TransactionCase, new_test_user

INVOICING = "account.group_account_invoice"
MANAGER = "account.group_account_manager"
SALES = "sales_team.group_sale_salesman_all_leads"


def day(text):
    return date.fromisoformat(text)


class BillingCase(TransactionCase):
    """The main company in euros, one customer, one untaxed product, and a clock to move."""

    today = "2027-03-10"

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.clock = cls.enterClassContext(freeze_time(f"{cls.today} 09:00:00", tick=True))
        cls.company = cls.env.company
        cls.euro = cls.env.ref("base.EUR")
        cls.euro.active = True
        cls.company.write({"currency_id": cls.euro.id, "email": "billing@example.com"})
        cls.customer = cls.new_customer("Atelier Brunel")
        cls.pricelist = cls.env["product.pricelist"].create(
            {"name": "Euros", "currency_id": cls.euro.id}
        )
        cls.product = cls.new_product()
        cls.in_progress = cls.env.ref("subscription_oca.subscription_stage_in_progress")

    def setUp(self):
        super().setUp()
        self.travel(self.today)

    @classmethod
    def travel(cls, to, time="09:00:00"):
        cls.clock.move_to(f"{to} {time}")

    @classmethod
    def new_customer(cls, name, **values):
        email = f"{name.split()[-1].lower()}@example.com"
        return cls.env["res.partner"].create({"name": name, "email": email, **values})

    @classmethod
    def new_product(cls, **values):
        usual = {"name": "Hosting", "type": "service", "list_price": 100, "taxes_id": False}
        return cls.env["product.product"].create(usual | values)

    @classmethod
    def new_user(cls, login, *groups, **values):
        groups = ",".join(groups or ["base.group_user"])
        return new_test_user(cls.env, login, groups=groups, password=False, **values)

    @classmethod
    def new_company(cls, name="Second Company"):
        """A company with its own chart of accounts, in dollars. Takes a few seconds."""
        company = cls.env["res.company"].create({"name": name})
        cls.env["account.chart.template"].try_loading("generic_coa", company, install_demo=False)
        company.currency_id.active = True
        return company

    @classmethod
    def new_template(cls, **values):
        return cls.env["sale.subscription.template"].create({"name": "Plan", **values})

    @classmethod
    def subscription_values(cls, template, start=None, price=100, **values):
        line = {"product_id": cls.product.id, "price_unit": price}
        return {
            "partner_id": cls.customer.id,
            "template_id": template.id,
            "pricelist_id": cls.pricelist.id,
            "stage_id": cls.in_progress.id,
            "sale_subscription_line_ids": [Command.create(line)],
            **({"date_start": start} if start else {}),
            **values,
        }

    @classmethod
    def subscribe(cls, template=None, start=None, price=100, **values):
        values = cls.subscription_values(template or cls.new_template(), start, price, **values)
        return cls.env["sale.subscription"].create(values)

    @classmethod
    def order(cls, template, price=100, **values):
        """A confirmed order for a product of this template."""
        product = cls.new_product(subscribable=True, subscription_template_id=template.id)
        line = {"product_id": product.id, "price_unit": price}
        order = cls.env["sale.order"].create(
            {
                "partner_id": cls.customer.id,
                "pricelist_id": cls.pricelist.id,
                "order_line": [Command.create(line)],
                **values,
            }
        )
        order.action_confirm()
        return order

    def daily_job(self, on=None):
        if on:
            self.travel(on)
        self.env["sale.subscription"].cron_subscription_management()

    def billed(self, subscription):
        """(from, to, untaxed amount) of each invoice that is not cancelled."""
        invoices = subscription.invoice_ids.filtered(lambda move: move.state != "cancel")
        return sorted(
            (str(line.start_date), str(line.end_date), line.move_id.amount_untaxed)
            for line in (invoice.invoice_line_ids[0] for invoice in invoices)
        )

    def runs(self):
        return self.env["invoice.run"].search([])

    def set_limits(self, **limits):
        for name, value in limits.items():
            self.env["ir.config_parameter"].set_param(f"invoice_run.{name}", value)

    def run_cron(self, xml_id="invoice_run.cron_chunked_jobs"):
        """Run a cron job as Odoo's scheduler does; its commits stay inside the test."""
        with self.enter_registry_test_mode():
            self.assertIs(self.env.ref(xml_id).method_direct_trigger(), True)
        self.env.invalidate_all()
