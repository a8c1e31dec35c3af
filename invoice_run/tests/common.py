from datetime import date

from freezegun import freeze_time

from odoo import Command
from odoo.exceptions import UserError
from odoo.tests import TransactionCase, new_test_user

INVOICING = "account.group_account_invoice"
MANAGER = "account.group_account_manager"
SALES = "sales_team.group_sale_salesman_all_leads"
DISCOUNTS = "sale.group_discount_per_so_line"
PRICELISTS = "product.group_product_pricelist"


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
    def new_tax(cls, percent, included=False, **values):
        mode = "tax_included" if included else "tax_excluded"
        name = f"{percent}% {mode} {cls.env['account.tax'].search([], order='id desc', limit=1).id}"
        usual = {"name": name, "amount": percent, "price_include_override": mode}
        return cls.env["account.tax"].create(usual | values)

    @classmethod
    def new_position(cls, taxes, percent=0, included=False, **values):
        """A fiscal position that replaces these taxes with a new one."""
        position = cls.env["account.fiscal.position"].create({"name": "Export", **values})
        cls.new_tax(percent, included, fiscal_position_ids=position.ids, original_tax_ids=taxes.ids)
        return position

    @classmethod
    def new_analytic(cls, plan=None):
        """A distribution on a new account."""
        plan = plan or cls.env.ref("analytic.analytic_plan_projects")
        account = cls.env["account.analytic.account"].create({"name": "Site", "plan_id": plan.id})
        return {str(account.id): 100}

    @classmethod
    def switch(cls, group, on=True):
        """Turn one of Odoo's settings on or off."""
        group, everyone = cls.env.ref(group), cls.env.ref("base.group_user")
        everyone._apply_group(group) if on else everyone._remove_group(group)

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

    def pay_online(self, order, amount, **values):
        payments = self.env["account.payment"].with_context(force_payment_move=True)
        common = {
            "partner_id": order.partner_id.id,
            "amount": amount,
            "currency_id": order.currency_id.id,
        }
        payment = payments.create(common)
        payment.action_post()
        return self.env["payment.transaction"].create(
            {
                "provider_id": self.env["payment.provider"].create({"name": "Cards"}).id,
                "payment_method_id": self.ref("payment.payment_method_unknown"),
                "reference": payment.name,
                "sale_order_ids": order.ids,
                "payment_id": payment.id,
                "state": "done",
                **common,
                **values,
            }
        )

    def down_payment(self, order, percent):
        values = {
            "sale_order_ids": order.ids,
            "advance_payment_method": "percentage",
            "amount": percent,
        }
        invoice = self.env["sale.advance.payment.inv"].create(values)._create_invoices(order)
        invoice.action_post()
        return invoice

    def discount(self, order, percent):
        values = {"discount_type": "so_discount", "discount_percentage": percent / 100}
        self.env["sale.order.discount"].create(
            values | {"sale_order_id": order.id}
        ).action_apply_discount()

    def next_invoice(self, subscription):
        before = subscription.invoice_ids
        subscription.action_invoice_ahead()
        return subscription.invoice_ids - before

    def remedy(self, refused, *arguments):
        """The action behind the button of the error that this call raises."""
        with self.assertRaises(UserError) as raised:
            refused(*arguments)
        return raised.exception.context["remedy"]["action"]

    def merge(self, duplicate, customer):
        values = {"partner_ids": (duplicate + customer).ids, "dst_partner_id": customer.id}
        self.env["base.partner.merge.automatic.wizard"].create(values).action_merge()
        self.env.invalidate_all()

    def chatter(self, record):
        return " ".join(record.message_ids.mapped("preview"))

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
