"""A line's price is set once, as on a quotation."""

from odoo import Command
from odoo.tests import Form

from ..common import DISCOUNTS, PRICELISTS, SALES, BillingCase


class TestPrices(BillingCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.switch(PRICELISTS)
        cls.customer.property_product_pricelist = cls.pricelist
        cls.product.list_price = 180
        cls.seller = cls.new_user("seller", SALES)

    def rule(self, **values):
        return self.env["product.pricelist.item"].create(
            {"pricelist_id": self.pricelist.id, **values}
        )

    def typed(self, **steps):
        with Form(self.env["sale.subscription"].with_user(self.seller)) as form:
            form.partner_id, form.template_id = self.customer, self.new_template()
            with form.sale_subscription_line_ids.new() as line:
                line.product_id = self.product
                for name, value in steps.items():
                    setattr(line, name, value)
        return form.record.with_env(self.env)

    def terms(self, subscription):
        line = subscription.sale_subscription_line_ids
        return line.price_unit, line.discount

    def test_a_new_line_is_priced_like_a_quotation_with_discounts_on_or_off(self):
        rule = self.rule(compute_price="fixed", fixed_price=80)
        for on, percent_off in ((False, (162, 0)), (True, (180, 10))):
            self.switch(DISCOUNTS, on)
            rule.compute_price = "fixed"
            self.assertEqual(self.terms(self.typed()), (80, 0))
            rule.write({"compute_price": "percentage", "percent_price": 10})
            self.assertEqual(self.terms(self.typed()), percent_off)

    def test_the_quantity_picks_the_price_until_the_line_is_saved_or_the_price_typed(self):
        self.rule(compute_price="fixed", fixed_price=70, min_quantity=10)
        self.assertEqual(self.terms(self.typed(product_uom_qty=10)), (70, 0))
        self.assertEqual(self.terms(self.typed(price_unit=90, product_uom_qty=10)), (90, 0))
        saved = self.typed()
        with Form(saved) as form, form.sale_subscription_line_ids.edit(0) as line:
            line.product_uom_qty = 10
        self.assertEqual(self.next_invoice(saved).amount_untaxed, 1800)

    def test_nothing_reprices_a_line_but_another_product_or_the_button(self):
        self.switch(DISCOUNTS)
        subscription = self.subscribe(price=70)
        line = subscription.sale_subscription_line_ids
        self.rule(compute_price="percentage", percent_price=10)
        line.write({"product_id": self.product.id, "product_uom_qty": 3})
        subscription.write(
            {
                "partner_id": self.new_customer("Garage Esteve").id,
                "template_id": self.new_template().id,
                "pricelist_id": self.pricelist.copy().id,
            }
        )
        self.assertEqual(self.terms(subscription), (70, 0))
        subscription.with_user(self.seller).action_update_prices()
        self.assertEqual(self.terms(subscription), (180, 10))
        line.discount = 50
        line.product_id = self.new_product(list_price=40)
        self.assertEqual(self.terms(subscription), (40, 10))

    def test_changes_are_logged_with_the_old_and_the_new_value(self):
        subscription = self.subscribe(price=70)
        line = subscription.sale_subscription_line_ids.with_user(self.seller)
        self.assertNotIn("Added", self.chatter(subscription))
        line.write({"price_unit": 75.125, "product_uom_qty": 2, "discount": 5})
        self.assertEqual(
            subscription.message_ids[0].preview,
            "Hosting: Quantity 1.00 → 2.00; Unit price 70.00 → 75.125; Discount (%) 0.00 → 5.00",
        )
        line.copy({"name": "<b>Backup</b>"}).unlink()
        for verb, message in zip(("Removed", "Added"), subscription.message_ids, strict=False):
            self.assertIn(
                f"{verb}: &lt;b&gt;Backup&lt;/b&gt;, 2.00 at 75.125 less 5.00%", message.body
            )
        count = len(subscription.message_ids)
        line.price_unit = 75.125
        self.assertEqual(len(subscription.message_ids), count)

    def test_a_quantity_finer_than_an_invoice_keeps_is_billed_exactly(self):
        subscription = self.subscribe(price=1000)
        subscription.sale_subscription_line_ids.product_uom_qty = 0.125
        self.assertEqual(self.next_invoice(subscription).amount_untaxed, 125)

    def test_an_import_keeps_what_it_repeats_and_fills_empty_cells(self):
        self.product.taxes_id = self.new_tax(20)
        subscription = self.subscribe(price=70)
        line, lines = subscription.sale_subscription_line_ids, self.env["sale.subscription.line"]
        names = [".id", "sale_subscription_id/.id", "product_id/.id"]
        row = [str(record.id) for record in (line, subscription, self.product)]
        self.assertEqual(lines.load(names, [row])["messages"], [])
        new = lines.load([*names[1:], "price_unit", "tax_ids"], [[*row[1:], "", ""]])["ids"]
        self.assertEqual((line + lines.browse(new)).mapped("price_total"), [84, 216])

    def test_empty_cells_change_nothing_when_a_file_is_imported_again(self):
        self.product.taxes_id = self.new_tax(20)
        subscription = self.subscribe(self.new_template(description="Notice"), "2027-01-05", 70)
        line = subscription.sale_subscription_line_ids
        line.discount = 10
        for record, names in (
            (subscription, ["code", "date_start", "terms", "partner_invoice_id"]),
            (line, ["name", "product_uom_qty", "price_unit", "discount", "tax_ids"]),
        ):
            before = record.read(names)
            result = record.load([".id", *names], [[str(record.id), *[""] * len(names)]])
            self.assertEqual((result["messages"], record.read(names)), ([], before))
        line.load([".id", "discount"], [[str(line.id), "0"]])
        self.assertEqual(line.price_total, 84)

    def test_sections_and_notes_alone_are_nothing_to_bill(self):
        note = Command.create({"display_type": "line_note", "name": "Keys at reception"})
        self.subscribe(sale_subscription_line_ids=[note])
        self.daily_job()
        self.assertEqual(self.runs().item_ids.reason, "The subscription has no lines to bill.")
