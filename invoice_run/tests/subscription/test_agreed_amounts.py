"""Properties: a subscription bills what its order would, and other edits change no amount."""

from collections import Counter
from contextlib import closing

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from odoo import Command
from odoo.tests import Form

from ..common import DISCOUNTS, PRICELISTS, BillingCase

# An example takes a second, so shrinking a failure would take minutes.
UNSHRUNK = settings(phases=[Phase.generate], report_multiple_bugs=False)
RULES = {
    "none": None,
    "fixed": {"compute_price": "fixed", "fixed_price": 80},
    "percent": {"compute_price": "percentage", "percent_price": 12.5},
    "from five": {"compute_price": "percentage", "percent_price": 20, "min_quantity": 5},
    "formula": {"compute_price": "formula", "price_discount": 7, "price_surcharge": 1.5},
}
lines = st.fixed_dictionaries(
    {"product": st.integers(0, 3), "product_uom_qty": st.sampled_from([1, 3, 7, 2.5])},
    optional={"price_unit": st.sampled_from([49.99, 200]), "discount": st.sampled_from([0, 15])},
)
quotations = st.fixed_dictionaries(
    {
        "lines": st.lists(lines, min_size=1, max_size=3),
        "rule": st.sampled_from(list(RULES)),
        "discounts_shown": st.booleans(),
        "position": st.integers(0, 2),
        "in_francs": st.booleans(),
        "analytic": st.sets(st.integers(0, 2)),
    }
)
deductions = st.fixed_dictionaries(
    {name: st.sampled_from([0, 10, 35]) for name in ("discount", "down_payment", "online")}
)


class AgreedCase(BillingCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.switch(PRICELISTS)
        cls.template = cls.new_template(invoicing_mode="invoice")
        added, included = cls.new_tax(20), cls.new_tax(10, included=True)
        own_account = cls.company.income_account_id.copy()
        cls.products = [
            cls.new_product(
                list_price=price, taxes_id=taxes.ids, subscription_template_id=cls.template.id
            )
            for price, taxes in (
                (180, added),
                (33.33, included),
                (99.9, added.browse()),
                (61, added),
            )
        ]
        cls.products[3].property_account_income_id = own_account
        mapping = {"account_src_id": own_account.id, "account_dest_id": own_account.copy().id}
        cls.positions = [
            cls.env["account.fiscal.position"],
            cls.new_position(added | included, account_ids=[Command.create(mapping)]),
            cls.new_position(included, 5.5, included=True),
        ]
        cls.franc = cls.env.ref("base.CHF")
        cls.franc.write(
            {"active": True, "rate_ids": [Command.create({"name": "2027-01-01", "rate": 0.937})]}
        )
        plans = cls.env["account.analytic.plan"].create([{"name": "Sites"}, {"name": "Kinds"}])
        cls.analytic = [
            {"partner_id": cls.customer.id, "analytic_distribution": cls.new_analytic()},
            {"product_id": cls.products[0].id, "analytic_distribution": cls.new_analytic(plans[0])},
            {
                "account_prefix": own_account.code,
                "analytic_distribution": cls.new_analytic(plans[1]),
            },
        ]

    def arrange(self, case):
        self.switch(DISCOUNTS, case["discounts_shown"])
        rule = RULES[case["rule"]]
        pricelist = self.env["product.pricelist"].create(
            {
                "name": "Trial",
                "currency_id": (self.franc if case["in_francs"] else self.euro).id,
                "item_ids": [Command.create(dict(rule))] if rule else [],
            }
        )
        self.customer.property_product_pricelist = pricelist
        self.customer.property_account_position_id = self.positions[case["position"]]
        self.env["account.analytic.distribution.model"].create(
            [dict(self.analytic[n]) for n in case["analytic"]]
        )

    def line_values(self, case):
        return [
            {"product_id": self.products[line["product"]].id}
            | {k: v for k, v in line.items() if k != "product"}
            for line in case["lines"]
        ]

    def confirmed(self, case, subscribable, taken=None):
        for product in self.products:
            product.subscribable = subscribable
        commands = list(map(Command.create, self.line_values(case)))
        order = self.env["sale.order"].create(
            {"partner_id": self.customer.id, "order_line": commands}
        )
        taken = Counter(taken)
        if taken["discount"]:
            self.discount(order, taken["discount"])
        order.action_confirm()
        if taken["down_payment"]:
            self.down_payment(order, taken["down_payment"])
        if taken["online"]:
            self.pay_online(order, round(order.amount_total * taken["online"] / 100, 2))
        return order

    def odoos_invoice(self, case, taken=None):
        """With products that are not subscribable, the order is Odoo's alone."""
        invoice = self.confirmed(case, False, taken)._create_invoices(final=True)
        invoice.action_post()
        return invoice

    def summary(self, invoice):
        items = [
            (
                item.display_type,
                item.account_id.id,
                item.product_id.id,
                sorted(item.tax_ids.ids),
                sorted((item.analytic_distribution or {}).items()),
                item.quantity,
                round(item.price_unit, 6),
                item.discount,
                round(item.amount_currency, 2),
            )
            for item in invoice.line_ids.filtered("account_id")
        ]
        header = invoice.currency_id, invoice.fiscal_position_id, invoice.partner_id
        return header, invoice.amount_total, invoice.amount_residual, sorted(items, key=repr)


class TestFirstPeriod(AgreedCase):
    maxDiff = None

    @settings(UNSHRUNK, max_examples=30)
    @given(quotations, deductions)
    def test_from_an_order_it_is_the_invoice_that_odoo_makes(self, case, taken):
        with closing(self.env.cr.savepoint()):
            self.arrange(case)
            expected = self.summary(self.odoos_invoice(case, taken))
            subscription = self.confirmed(case, True, taken).subscription_ids
            self.assertEqual(self.summary(self.next_invoice(subscription)), expected)

    @settings(UNSHRUNK, max_examples=20)
    @given(quotations)
    def test_typed_into_the_form_it_is_the_invoice_that_odoo_makes(self, case):
        with closing(self.env.cr.savepoint()):
            self.arrange(case)
            with Form(self.env["sale.subscription"]) as form:
                form.partner_id, form.template_id = self.customer, self.template
                for values in self.line_values(case):
                    with form.sale_subscription_line_ids.new() as line:
                        line.product_id = self.product.browse(values.pop("product_id"))
                        for name, value in values.items():
                            setattr(line, name, value)
            invoice = self.next_invoice(form.record)
            self.assertEqual(self.summary(invoice), self.summary(self.odoos_invoice(case)))


class TestOtherEdits(AgreedCase):
    """Each `edit_*` touches no price, quantity, discount, tax or period of the subscription."""

    def other_customer(self, number):
        pricelist = self.pricelist.copy({"currency_id": (self.euro, self.franc)[number % 2].id})
        return self.new_customer(
            "Garage Esteve",
            property_product_pricelist=pricelist.id,
            property_account_position_id=self.positions[number].id,
        )

    def edit_customer(self, subscription, number):
        subscription.partner_id = self.other_customer(number)

    def edit_customer_in_the_form(self, subscription, number):
        with Form(subscription) as form:
            form.partner_id = self.other_customer(number)

    def edit_template(self, subscription, number):
        modes = ("draft", "invoice", "sale_and_invoice")
        subscription.template_id = self.new_template(invoicing_mode=modes[number])

    def edit_pricelist(self, subscription, number):
        rule = list(RULES.values())[number + 1]
        subscription.pricelist_id = subscription.pricelist_id.copy(
            {"item_ids": [Command.create(dict(rule))]}
        )

    def edit_catalogue(self, _subscription, number):
        self.products[number].list_price += 11

    def edit_setting(self, _subscription, number):
        self.switch(DISCOUNTS, bool(number % 2))

    def edit_description(self, subscription, _number):
        with Form(subscription) as form, form.sale_subscription_line_ids.edit(0) as line:
            line.name = "Renamed"

    def edit_by_importing_its_export(self, subscription, _number):
        names = [".id", *(f"{n}/.id" for n in ("partner_id", "template_id", "pricelist_id"))]
        names += [f"sale_subscription_line_ids/{n}" for n in (".id", "product_id/.id")]
        rows = [[str(cell) for cell in row] for row in subscription.export_data(names)["datas"]]
        self.assertEqual(subscription.load(names, rows)["messages"], [])

    def edit_by_pausing(self, subscription, _number):
        subscription.action_pause()
        subscription.action_resume()

    edits = st.sampled_from([name for name in dir() if name.startswith("edit_")])

    @settings(UNSHRUNK, max_examples=30)
    @given(quotations, st.lists(st.tuples(edits, st.integers(0, 2)), min_size=1, max_size=5))
    def test_the_next_invoices_untaxed_amount_stays(self, case, edits):
        with closing(self.env.cr.savepoint()):
            self.arrange(case)
            subscription = self.confirmed(case, True).subscription_ids
            first = self.next_invoice(subscription)
            for name, number in edits:
                getattr(self, name)(subscription, number)
            second = self.next_invoice(subscription)
            self.assertEqual(second.currency_id, first.currency_id)
            # Under another position, a price that includes tax is rounded another way.
            same_taxes = first.invoice_line_ids.tax_ids == second.invoice_line_ids.tax_ids
            delta = 0.001 if same_taxes else 0.0101 * len(case["lines"])
            self.assertAlmostEqual(second.amount_untaxed, first.amount_untaxed, delta=delta)
