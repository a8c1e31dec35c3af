import json
import random
from datetime import date, timedelta

from odoo.exceptions import UserError

from ..change_case import ChangeCase
from ..common import MANAGER

KINDS = ("new", "reactivation", "expansion", "contraction", "churn")


class TestRevenue(ChangeCase):
    def moved(self, start, end=None):
        found = self.env["sale.subscription"].revenue_movements(start, end or start)
        self.assertEqual(list(found), ["opening", *KINDS, "closing"])
        return {name: amount for name, amount in found.items() if amount}

    def test_months_and_years_add_up_by_the_month(self):
        customers = self.env["res.partner"].create([{"name": f"C{n}"} for n in range(15)])
        monthly, yearly = self.new_template(), self.new_template(recurring_rule_type="years")
        subscriptions = self.env["sale.subscription"].create(
            [
                self.subscription_values(
                    *((monthly, None, 100) if n < 10 else (yearly, None, 600)), partner_id=one.id
                )
                for n, one in enumerate(customers)
            ]
        )
        self.subscribe(stage_id=False)  # a draft
        self.assertEqual(self.moved("2027-01-01", "2027-01-31"), {"new": 1250, "closing": 1250})
        self.assertEqual(sum(subscriptions.mapped("monthly_revenue")), 1250)
        grouped = subscriptions._read_group([], ["template_id"], ["monthly_revenue:sum"])
        self.assertEqual(
            {one: total for one, total in grouped if total}, {monthly: 1000, yearly: 250}
        )
        report = self.env["sale.subscription.revenue"]._read_group(
            [("is_today", "=", True)], ["product_id"], ["amount:sum"]
        )
        self.assertEqual(report, [(self.product, 1250)])

    def test_after_discounts_without_tax_in_the_companys_currency(self):
        dollar = self.env.ref("base.USD")
        dollar.write(
            {"active": True, "rate_ids": [(5, 0, 0), (0, 0, {"name": "2026-01-01", "rate": 2})]}
        )
        dollars = self.pricelist.create({"name": "Dollars", "currency_id": dollar.id})
        subscription = self.subscribe(price=120, pricelist_id=dollars.id)
        subscription.sale_subscription_line_ids.write(
            {"discount": 10, "tax_ids": self.new_tax(20, included=True).ids}
        )
        self.assertEqual(subscription.monthly_revenue, 45)

    def test_a_customers_life(self):
        first = self.contract_of(100)
        self.change(first, "2027-02-10", price_unit=150)
        second = self.contract_of(30)
        self.travel("2027-03-05")
        first.action_pause()
        self.assertEqual((first.monthly_revenue, self.moved("2027-03-05")["contraction"]), (0, 150))
        self.travel("2027-04-05")
        first.action_resume()
        second.end_on("2027-04-30")
        first.end_on("2027-05-31")
        self.travel("2027-08-01")
        self.contract_of(20)
        self.assertEqual(
            [self.moved(f"2027-0{month}-01", f"2027-0{month}-28") for month in (2, 3, 4, 5, 6, 8)],
            [
                {"opening": 100, "expansion": 80, "closing": 180},
                {"opening": 180, "contraction": 150, "closing": 30},
                {"opening": 30, "expansion": 150, "closing": 180},
                {"opening": 180, "contraction": 30, "closing": 150},
                {"opening": 150, "churn": 150},
                {"reactivation": 20, "closing": 20},
            ],
        )
        self.assertRaisesRegex(
            UserError, "before the first", self.moved, "2027-02-01", "2027-01-01"
        )

    def test_any_period_adds_up_to_the_lines_in_force(self):
        chance, yearly = random.Random(17), self.new_template(recurring_rule_type="years")
        customers, spans = [self.new_customer(f"C{n}") for n in range(4)], []
        days = [date(2027, 1, 2) + timedelta(days=3 * n) for n in range(100)]
        for _ in range(12):
            start, end = sorted(chance.sample(days, 2))
            price = chance.randint(1, 999)
            self.subscribe(yearly, start, price, date=end, partner_id=chance.choice(customers).id)
            spans.append((start, end, price / 12))
        for _ in range(15):
            start, end = sorted(chance.sample(days, 2))
            found = self.env["sale.subscription"].revenue_movements(start, end)
            signed = [found[kind] * (1 if kind in KINDS[:3] else -1) for kind in KINDS]
            self.assertAlmostEqual(found["opening"] + sum(signed), found["closing"])
            self.assertAlmostEqual(
                found["closing"],
                sum(a for first, last, a in spans if first <= end <= last),
                delta=0.006,
            )

    def test_the_overview_opens_the_records_of_each_figure(self):
        indicators = self.env["billing.indicator"].with_user(self.new_user("max", MANAGER))
        self.assertTrue(indicators.get_overview()["is_empty"])
        stays, leaves = (
            self.contract_of(100),
            self.contract_of(40, partner_id=self.new_customer("Leaves").id),
        )
        leaves.end_on("2027-02-28")
        self.daily_job("2027-03-10")
        data = json.loads(json.dumps(indicators.get_overview()))
        figures = {one["key"]: one["value"] for one in data["figures"]}
        self.assertEqual(
            [figures[key] for key in ("revenue", "customers", "churned")], [100, 1, 0.5]
        )
        self.assertEqual(data["charts"][0]["series"][0]["data"][-4:], [0, 140, 140, 100])

        def opened(*figure):
            action = indicators.action_open_figure(*figure)
            return indicators.env[action["res_model"]].search(action["domain"])

        self.assertEqual(
            (opened("customers"), opened("churned")), (stays.partner_id, leaves.partner_id)
        )
        self.assertEqual(opened("new", "2027-01-01", "2027-01-31"), (stays + leaves).partner_id)
        self.assertEqual(
            opened("revenue", "2027-02-01", "2027-02-28").subscription_id, stays + leaves
        )

    def test_only_what_needs_attention_is_listed_most_urgent_first(self):
        indicators = self.env["billing.indicator"].with_user(self.new_user("max", MANAGER))
        self.contract_of(100).action_pause()
        self.assertEqual(indicators.get_attention(), [])
        self.subscribe(self.new_template(invoicing_mode="draft"))
        self.subscribe(sale_subscription_line_ids=[])
        self.daily_job()
        self.env.invalidate_all()
        self.assertEqual(
            [one["name"] for one in indicators.get_attention()],
            ["Invoices that failed", "Drafts to post"],
        )
