from odoo import Command
from odoo.exceptions import UserError

from odoo.addons.invoice_run.tests.change_case import ChangeCase


class TestIndexation(ChangeCase):
    def index(self, *values):
        days = ("2026-11-15", "2027-11-15", "2028-11-15")
        rows = [Command.create({"date": d, "value": v}) for d, v in zip(days, values, strict=False)]
        return self.env["price.index"].create({"name": "CPI", "value_ids": rows})

    def prices(self, price, *values, **options):
        self.travel(self.today)
        subscription = self.contract_of(
            price, "years", price_index_id=self.index(*values).id, **options
        )
        self.daily_job(f"{2026 + len(values)}-01-01")
        self.last = self.documents(subscription)[-1].invoice_line_ids.name
        return self.amounts(subscription)

    def test_always_from_the_base(self):
        self.assertEqual(self.prices(1000, 105.65, 110.5, 114.25), [1000, 1045.91, 1081.40])
        self.assertIn("CPI: 1,000.00 × 114.25 / 105.65 = 1,081.40", self.last)

    def test_a_fixed_share(self):
        self.assertEqual(self.prices(1767, 280, 294.6, index_fixed_share=15), [1767, 1845.32])
        self.assertIn("1,767.00 × (0.15 + 0.85 × 294.60 / 280.00) = 1,845.32", self.last)

    def test_a_cap_and_never_down(self):
        self.assertEqual(self.prices(100, 100, 110, 105, index_cap=3), [100, 103, 105])
        self.assertEqual(self.prices(100, 100, 90, 95), [100, 90, 95])
        self.assertEqual(self.prices(100, 100, 90, 104, index_never_down=True), [100, 100, 104])

    def test_an_old_contract_is_not_raised_for_past_years(self):
        subscription = self.contract_of(100, "years")
        self.daily_job("2028-06-01")
        subscription.price_index_id = self.index(100, 110, 121)
        self.daily_job("2029-01-01")
        self.assertEqual(self.amounts(subscription), [100, 100, 110])

    def test_a_new_price_is_a_new_base_and_a_new_quantity_is_not(self):
        index = self.index(100, 110, 121)
        repriced, doubled = (self.contract_of(100, "years", price_index_id=index.id) for _ in "12")
        self.change(repriced, "2028-01-01", on="2027-12-01", price_unit=200)
        self.change(doubled, "2028-01-01", on="2027-12-01", product_uom_qty=2)
        self.daily_job("2029-01-01")
        self.assertEqual(
            (self.amounts(repriced), self.amounts(doubled)), ([100, 200, 220], [100, 220, 242])
        )

    def test_without_a_new_value_the_invoice_is_held(self):
        index = self.index(100)
        released, waiting = (self.contract_of(100, "years", price_index_id=index.id) for _ in "12")
        for day in ("2028-01-01", "2028-01-02"):
            self.daily_job(day)
        held = self.runs().item_ids.filtered(lambda item: item.state == "skipped")
        self.assertEqual(["no new value" in item.reason for item in held], [True, True])
        self.assertRaisesRegex(UserError, "no new value", waiting.manual_invoice)
        released.action_release_index()
        self.daily_job()
        index.value_ids = [Command.create({"date": "2027-11-15", "value": 102})]
        self.daily_job()
        self.assertEqual((self.amounts(released), self.amounts(waiting)), ([100, 100], [100, 102]))

    def test_a_monthly_contract_is_revised_on_its_own_anniversary(self):
        self.travel("2027-03-10")
        own = {"period_alignment": "start"}
        subscription = self.contract_of(10, template=own, price_index_id=self.index(100, 110).id)
        self.daily_job("2028-04-10")
        self.assertEqual(self.amounts(subscription), [10] * 12 + [11, 11])
