"""Taxes, accounts, addresses and analytic accounts are those of the invoice's day."""

from unittest.mock import patch

from odoo import Command
from odoo.exceptions import RedirectWarning, UserError
from odoo.tests import Form
from odoo.tools import mute_logger

from ..schedule_case import ScheduleCase


class TestInvoiceDay(ScheduleCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.product.taxes_id = cls.vat = cls.new_tax(20)

    def amounts(self, subscription):
        invoice = self.next_invoice(subscription)
        return invoice.amount_untaxed, invoice.amount_tax

    def remark(self, subscription):
        return self.next_invoice(subscription).invoice_run_item_ids.reason or ""

    def both_modes(self, **values):
        modes = ("invoice", "sale_and_invoice")
        return [self.subscribe(self.new_template(invoicing_mode=mode), **values) for mode in modes]

    def test_a_line_follows_its_product_unless_a_tax_was_chosen(self):
        following, reduced, untaxed = self.both_modes(), self.subscribe(), self.subscribe()
        with Form(reduced) as form, form.sale_subscription_line_ids.edit(0) as line:
            line.tax_ids.set(self.new_tax(10))
        untaxed.sale_subscription_line_ids.tax_ids = False
        self.product.taxes_id = self.new_tax(21)
        self.assertEqual(following[0].amount_tax, 21)
        taxes = [self.amounts(one)[1] for one in (*following, reduced, untaxed)]
        self.assertEqual(taxes, [21, 21, 10, 0])

    def test_the_fiscal_position_is_todays_and_maps_chosen_taxes_and_accounts(self):
        reduced, income = self.new_tax(10), self.company.income_account_id
        abroad = income.copy()
        mapping = [Command.create({"account_src_id": income.id, "account_dest_id": abroad.id})]
        export = self.new_position(self.vat | reduced, account_ids=mapping)
        chosen, pinned = (
            self.subscribe(),
            self.subscribe(fiscal_position_id=self.new_position(self.vat, 7).id),
        )
        chosen.sale_subscription_line_ids.tax_ids = reduced
        subscriptions = [*self.both_modes(), chosen, pinned]
        self.customer.property_account_position_id = export
        invoices = [self.next_invoice(one) for one in subscriptions]
        self.assertEqual([invoice.amount_tax for invoice in invoices], [0, 0, 0, 7])
        self.assertEqual([i.invoice_line_ids.account_id for i in invoices], [abroad] * 3 + [income])
        from_order = self.order(self.new_template()).subscription_ids
        self.customer.property_account_position_id = False
        self.assertEqual([self.amounts(one)[1] for one in subscriptions], [20, 20, 10, 7])
        self.assertFalse(self.next_invoice(from_order).fiscal_position_id)

    def test_a_price_with_tax_included(self):
        self.product.taxes_id = included = self.new_tax(20, included=True)
        subscription = self.subscribe(price=120)
        self.customer.property_account_position_id = self.new_position(included)
        self.assertEqual(self.amounts(subscription), (100, 0))
        self.customer.property_account_position_id = False
        self.assertEqual(self.amounts(subscription), (100, 20))
        self.product.taxes_id = self.new_tax(25, included=True)
        self.assertEqual(self.amounts(subscription), (96, 24))
        self.product.taxes_id = self.vat
        self.assertEqual(self.amounts(subscription), (96, 19.2))
        self.assertEqual(subscription.sale_subscription_line_ids.price_unit, 120)

    def test_an_archived_tax_holds_the_invoice_until_the_product_has_another(self):
        levy = self.new_tax(2, amount_type="fixed")
        self.product.taxes_id |= levy
        subscriptions = self.both_modes()
        self.vat.active = False
        self.daily_job()
        self.assertEqual(self.runs().item_ids.mapped("state"), ["failed", "failed"])
        self.assertIn(f"“{self.vat.name}” is archived", self.runs().item_ids[0].reason)
        self.product.taxes_id = [Command.link(self.new_tax(21).id)]
        self.daily_job("2027-03-11")
        self.assertEqual([one.invoice_ids.amount_tax for one in subscriptions], [23, 23])

    def test_a_chosen_tax_that_is_archived_gives_way_and_the_run_says_so(self):
        subscription = self.subscribe()
        subscription.sale_subscription_line_ids.tax_ids = reduced = self.new_tax(10)
        reduced.active = False
        self.assertEqual(self.remark(subscription), f"Archived, and replaced: {reduced.name}.")
        self.assertEqual(subscription.invoice_ids.amount_tax, 20)

    def test_an_archived_tax_of_a_position_or_a_group_holds_the_invoice(self):
        export = self.new_position(self.vat)
        abroad, grouped = self.subscribe(fiscal_position_id=export.id), self.subscribe()
        part = self.new_tax(3)
        group = self.new_tax(0, amount_type="group", children_tax_ids=(self.vat | part).ids)
        grouped.sale_subscription_line_ids.tax_ids = group
        (export.tax_ids | part).active = False
        self.assertRaisesRegex(UserError, "calls for the tax", abroad.manual_invoice)
        self.assertRaisesRegex(UserError, f"“{part.name}” is archived", grouped.manual_invoice)

    def test_fixed_concepts_and_orders_never_lose_an_archived_tax(self):
        concepts = [Command.create({"product_id": self.product.id})]
        by_product = self.client_schedule(concept_ids=concepts)
        by_schedule = self.client_schedule(tax_ids=self.vat.ids)
        line = Command.create({"product_id": self.product.id})
        self.env["sale.order"].create(
            {"partner_id": self.customer.id, "order_line": [line]}
        ).action_confirm()
        orders = self.by_hand(order_filter_id=self.ref("invoice_run.filter_all_orders"))
        self.vat.active = False
        for scope in (by_product, by_schedule, orders):
            self.assertIn("is archived", self.run_now(scope).item_ids.reason)
        self.assertFalse(self.env["account.move"].search([]))
        self.product.taxes_id = self.new_tax(21)
        self.assertEqual(self.run_now(by_product).item_ids.move_id.amount_tax, 21)

    def test_a_schedule_gets_the_position_of_the_delivery_address_and_its_price(self):
        self.product.write({"taxes_id": self.new_tax(25, included=True).ids})
        export = self.new_position(self.product.taxes_id)
        depot = self.new_customer("Depot", parent_id=self.customer.id, type="delivery")
        depot.property_account_position_id = export
        schedule = self.client_schedule(
            concept_ids=[Command.create({"product_id": self.product.id})]
        )
        self.assertRecordValues(
            self.run_now(schedule).item_ids.move_id,
            [{"fiscal_position_id": export.id, "amount_total": 80}],
        )

    def test_a_fixed_concept_keeps_its_untaxed_amount_when_the_position_changes(self):
        self.product.write({"taxes_id": self.new_tax(25, included=True).ids})
        concepts = [Command.create({"product_id": self.product.id})]
        schedule = self.client_schedule(concept_ids=concepts)
        self.env.flush_all()
        self.customer.property_account_position_id = self.new_position(self.product.taxes_id)
        self.assertEqual(self.run_now(schedule).item_ids.move_id.amount_total, 80)

    def test_the_invoice_address_is_todays_unless_it_was_chosen_and_is_not_archived(self):
        director = self.new_customer("Director", parent_id=self.customer.id, type="other")
        usual, chosen = self.subscribe(), self.subscribe(partner_invoice_id=director.id)
        accounts = self.new_customer("Accounts", parent_id=self.customer.id, type="invoice")
        self.assertEqual(
            [self.next_invoice(s).partner_id for s in (usual, chosen)], [accounts, director]
        )
        director.active = False
        self.assertIn("Archived, and replaced: ", self.remark(chosen))
        self.assertEqual(chosen.invoice_ids.sorted("id")[-1].partner_id, accounts)

    def test_an_archived_customer_is_billed_and_flagged(self):
        subscription, schedule = self.subscribe(), self.client_schedule()
        self.customer.active = False
        flag = "Archived, and still used: Atelier Brunel."
        self.assertEqual(
            (self.remark(subscription), self.run_now(schedule).item_ids.reason), (flag, flag)
        )

    def test_analytic_models_apply_on_the_day_and_a_chosen_distribution_stays(self):
        first, second, own = (self.new_analytic() for _ in range(3))
        model = self.env["account.analytic.distribution.model"].create(
            {"partner_id": self.customer.id, "analytic_distribution": first}
        )
        following = [*self.both_modes(), self.order(self.new_template()).subscription_ids]
        chosen = self.subscribe()
        chosen.sale_subscription_line_ids.analytic_distribution = own
        model.analytic_distribution = second
        found = [
            self.next_invoice(s).invoice_line_ids.analytic_distribution
            for s in (*following, chosen)
        ]
        self.assertEqual(found, [second, second, second, own])

    def test_fiscal_positions_cost_no_query_for_each_customer(self):
        spain = self.env.ref("base.es")
        export = self.new_position(self.vat, auto_apply=True, country_id=spain.id, sequence=-1)

        def queries(count):
            for number in range(count):
                self.subscribe(partner_id=self.new_customer(f"C{number}", country_id=spain.id).id)
            self.env.invalidate_all()
            before = self.env.cr.sql_log_count
            self.daily_job()
            return self.env.cr.sql_log_count - before

        queries(1)
        self.assertLess(queries(22) - queries(2), 15)
        self.assertEqual(self.runs().item_ids.move_id.fiscal_position_id, export)

    def test_a_failure_links_to_the_place_that_mends_it(self):
        subscription = self.subscribe()
        self.vat.active = False
        at_once = self.remedy(subscription.manual_invoice)
        self.daily_job()
        for action in (at_once, self.runs().item_ids.action_mend()):
            self.assertEqual(self.env[action["res_model"]].browse(action["res_id"]), self.product)
        clerk = self.new_user("clerk", "account.group_account_invoice")
        with self.assertRaisesRegex(UserError, "Ask someone who has one of these rights: .*Prod"):
            self.runs().item_ids.with_user(clerk).action_mend()
        with self.assertRaises(UserError) as raised:
            subscription.with_user(clerk).manual_invoice()
        self.assertIn("Ask someone", raised.exception.context["missing_right"])
        journals = self.env.ref("account.action_account_journal_form")
        self.vat.active = True
        odoos = RedirectWarning("Set up a journal.", journals.id, "Go")
        with patch.object(type(subscription), "_prepare_account_move", side_effect=odoos):
            self.runs().action_retry_failed()
        self.assertEqual(self.runs().item_ids.action_mend()["res_model"], "account.journal")

    def test_a_failures_reason_is_never_a_tuple(self):
        subscription = self.subscribe()
        for error, reason in (
            (RedirectWarning("Set up a journal.", 1, "Go"), "Set up a journal."),
            (ValueError("No rate", "for CHF"), "ValueError: No rate for CHF"),
        ):
            failing = patch.object(type(subscription), "_prepare_account_move", side_effect=error)
            with failing, mute_logger("odoo"):
                self.daily_job()
            self.assertEqual(self.runs().item_ids.reason, reason)
