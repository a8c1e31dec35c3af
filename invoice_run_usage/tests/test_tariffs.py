import random

from odoo import Command
from odoo.exceptions import UserError

from .common import UsageCase

GRADUATED = [(100, 1), (200, 0.5), (0, 0.1)]
JANUARY, FEBRUARY, MARCH = (
    ("2027-01-01", "2027-01-31"),
    ("2027-02-01", "2027-02-28"),
    ("2027-03-01", "2027-03-31"),
)


class TestTariffs(UsageCase):
    def tariff(self, tiers=GRADUATED, **values):
        lines = [dict(zip(("up_to", "price_unit", "fee"), tier, strict=False)) for tier in tiers]
        usual = {"product_id": self.calls.id, "tier_ids": [*map(Command.create, lines)]}
        return self.env["invoice.usage.tariff"].create(usual | values)

    def drafts(self, period=FEBRUARY):
        before, run = self.env["account.move"].search([]), self.bill(*period)
        self.assertEqual(
            run.item_ids.filtered(lambda item: item.state == "failed").mapped("reason"), []
        )
        return run.item_ids.move_id - before

    def billed(self, period=FEBRUARY):
        return sum(self.drafts(period).mapped("amount_untaxed_signed"))

    def lines(self, invoice):
        return [
            (line.name.splitlines()[1], line.quantity, line.price_subtotal)
            for line in invoice.invoice_line_ids
        ]

    def test_amounts(self):
        volume = [(10_000, 0.001, 10), (50_000, 0.0008, 10), (100_000, 0.0006, 10)]
        for tiers, values, amounts in (
            (GRADUATED, {}, {250: 155, 100: 100, 0: 0, -5: 0}),
            (GRADUATED, {"included": 50}, {300: 155, 50: 0}),
            (volume, {"mode": "volume"}, {65_000: 49, 10_000: 20, 0: 0}),
            ([(100, 5)], {"mode": "package", "included": 100}, {201: 10, 200: 5, 100: 0}),
        ):
            tariff = self.tariff(tiers, **values)
            self.assertEqual(
                {quantity: tariff.amount_for(quantity) for quantity in amounts}, amounts
            )
        self.assertRaisesRegex(UserError, "no tier for", self.tariff(volume).amount_for, 100_001)
        self.assertEqual(
            self.remedy(self.tariff(volume).amount_for, 1e6)["res_model"], tariff._name
        )

    def test_the_invoice_shows_each_tier_and_an_own_price_wins(self):
        self.tariff(included=10)
        records = (
            self.use(quantity=200) + self.use(quantity=60) + self.use(quantity=3, price_unit=7)
        )
        self.assertEqual(
            self.lines(self.drafts()),
            [
                ("Included", 10, 0),
                ("Tier up to 100", 100, 100),
                ("Tier up to 200", 100, 50),
                ("Tier above 200", 50, 5),
                ("Usage from 02/01/2027 to 02/28/2027", 3, 21),
            ],
        )
        self.assertAlmostEqual(sum(one.quantity * one.billed_price for one in records), 176)

    def test_late_records_get_their_own_periods_tiers_and_prices(self):
        tariff = self.tariff()
        self.use(quantity=150)
        self.assertEqual(self.billed(), 125)
        tariff.tier_ids[0].price_unit = 2
        self.use(quantity=100), self.use("2027-03-10", 10)
        invoice = self.drafts(MARCH)
        self.assertEqual([line[2] for line in self.lines(invoice)], [25, 5, 20])
        self.assertIn("Late usage from 02/01/2027", invoice.invoice_line_ids[0].name)

    def test_late_records_stay_with_a_tariff_that_was_taken_away_since(self):
        subscription = self.subscribe(start="2027-01-01")
        for change, march in (
            ({"active": False}, 2),
            ({"partner_ids": False}, 2),
            ({"partner_ids": False, "subscription_ids": subscription.ids}, 0),
        ):
            product = self.new_product(list_price=2)
            tariff = self.tariff(included=100, product_id=product.id, partner_ids=self.customer.ids)
            self.use(quantity=90, product_id=product.id)
            self.assertEqual(self.billed(), 0)
            tariff.write(change)
            self.use(quantity=50, product_id=product.id)
            self.use("2027-03-05", product_id=product.id)
            self.assertEqual(self.billed(MARCH), 40 + march)

    def test_a_billed_tariff_keeps_its_product_and_its_period(self):
        tariff = self.tariff(period="year")
        tariff.period = "month"
        self.use(), self.billed()
        for change in ({"period": "quarter"}, {"product_id": self.product.id}):
            with self.assertRaisesRegex(UserError, "has been billed"), self.env.cr.savepoint():
                tariff.write(change)

    def test_the_maximum_and_the_last_value(self):
        for aggregation, amounts in (("max", [80, 0, 10]), ("last", [30, 0, 60])):
            product = self.new_product()
            self.tariff(product_id=product.id, aggregation=aggregation)
            found = []
            for days in ({10: 80, 20: 30}, {15: 50}, {25: 90}):
                for day, quantity in days.items():
                    self.use(f"2027-02-{day}", quantity, product_id=product.id)
                found.append(self.billed())
            self.assertEqual(found, amounts)

    def test_a_minimum_is_billed_once_when_its_period_is_over(self):
        self.tariff(minimum=100)
        self.new_customer("Idle")
        self.use(quantity=50)
        self.assertEqual(self.billed(("2027-02-01", "2027-02-14")), 50)
        invoice = self.drafts(("2027-02-15", "2027-02-28"))
        self.assertEqual(self.lines(invoice), [("Difference to the minimum", 1, 50)])
        self.assertFalse(self.drafts() | self.drafts(MARCH))
        self.use(quantity=70)
        self.assertEqual([line[2] for line in self.lines(self.drafts(MARCH))], [60 - 10, 10, -50])

    def test_without_usage_the_minimum_is_for_those_named_while_they_run(self):
        def subscribe(name, start, **values):
            return self.subscribe(start=start, partner_id=self.new_customer(name).id, **values)

        running, ended = (
            subscribe("Running", "2027-01-01"),
            subscribe("Ended", "2027-01-01", date="2027-01-31"),
        )
        future, paused = subscribe("Future", "2027-03-01"), subscribe("Paused", "2027-01-01")
        self.travel("2027-01-20")
        paused.action_pause()
        self.travel(self.today)
        named = self.customer + self.new_customer("Archived", active=False) + ended.partner_id
        self.tariff(
            minimum=100,
            partner_ids=named.ids,
            subscription_ids=(running + ended + future + paused).ids,
        )
        invoices = self.drafts()
        self.assertEqual(invoices.partner_id, self.customer + running.partner_id)
        self.assertEqual(invoices.mapped("amount_untaxed"), [100, 100])
        invoices[0].unlink()
        self.assertEqual(self.billed(MARCH), 100 + 300)

    def test_a_filter_and_a_customers_schedule_apply_to_minimums(self):
        other = self.new_customer("Other")
        self.tariff(minimum=100, partner_ids=(self.customer + other).ids)
        self.all_usage.domain = str([("partner_id", "=", other.id)])
        self.assertEqual(self.drafts().partner_id, other)
        schedule = self.client_schedule(discount=10, concept_ids=[])
        schedule.action_run_now()
        self.assertEqual(schedule.execution_ids.run_id.item_ids.move_id.amount_untaxed, 90)

    def test_the_most_specific_tariff_applies(self):
        subscription, other = self.subscribe(start="2027-01-01"), self.new_customer("Other")
        self.tariff([(0, 1)], date_end="2027-02-14")
        self.tariff([(0, 10)], subscription_ids=subscription.ids)
        self.use(), self.use(partner_id=other.id), self.use("2027-02-20", partner_id=other.id)
        self.assertEqual(self.drafts().mapped("amount_untaxed"), [10, 1 + 2])
        named = self.tariff([(0, 100)], partner_ids=self.customer.ids)
        self.use(), self.use(subscription_id=subscription.id)
        self.assertEqual(self.billed(), 110)
        named.partner_ids = False
        self.use(partner_id=other.id)
        self.assertEqual(self.billed(), 1)
        self.tariff([(0, 3)])
        self.use(partner_id=other.id)
        self.assertIn("More than one tariff", self.bill().item_ids.filtered("reason").reason)

    def test_merged_customers_keep_what_was_charged_to_each(self):
        duplicate, charges = self.new_customer("Duplicate"), self.env["invoice.usage.charge"]
        self.tariff([(0, 1)], included=10)
        for customer in (self.customer, duplicate):
            self.use(partner_id=customer.id, quantity=8)
        self.bill()
        self.merge(duplicate, self.customer)
        self.assertEqual(charges.search_count([("holder_id", "=", self.customer.id)]), 2)
        self.use(quantity=1)
        self.assertEqual(self.billed(), 7)

    def test_a_companys_contacts_share_its_allowance(self):
        self.customer.is_company = True
        self.tariff([(0, 1)], included=10)
        (
            self.use(quantity=8),
            self.use(
                quantity=8, partner_id=self.new_customer("Shop", parent_id=self.customer.id).id
            ),
        )
        self.assertEqual(self.billed(), 6)

    def test_a_cancelled_invoice_stays_cancelled_once_its_period_is_billed_again(self):
        self.tariff(minimum=100, partner_ids=self.customer.ids)
        invoice = self.drafts()
        invoice.button_cancel()
        invoice.button_draft()
        self.assertFalse(self.drafts())
        invoice.button_cancel()
        self.use(quantity=5)
        self.assertEqual(self.billed(MARCH), 200)
        self.assertRaisesRegex(UserError, "billed since", invoice.button_draft)

    def test_however_it_is_billed_a_period_costs_what_its_tariff_says(self):
        chance = random.Random(16)
        for mode, tiers in (
            ("graduated", GRADUATED),
            ("volume", [(100, 1, 3), (0, 0.5, 5)]),
            ("package", [(30, 7)]),
        ):
            product, invoices, used = self.new_product(), self.env["account.move"], {1: 0, 2: 0}
            tariff = self.tariff(tiers, mode=mode, included=20, minimum=40, product_id=product.id)
            for month in (1, 2, *chance.choices((1, 2), k=6)):
                used[month] += (quantity := chance.randint(-10, 70))
                self.use(f"2027-0{month}-10", quantity, product_id=product.id)
                invoices |= self.drafts(chance.choice((JANUARY, FEBRUARY)))
                if invoices and chance.random() < 0.3:
                    chance.choice(invoices).filtered(
                        lambda move: move.state == "draft"
                    ).button_cancel()
            invoices = (invoices | self.drafts(MARCH)).filtered(lambda move: move.state != "cancel")
            wanted = sum(max(tariff.amount_for(quantity), 40) for quantity in used.values())
            self.assertAlmostEqual(sum(invoices.mapped("amount_untaxed_signed")), wanted, msg=mode)
