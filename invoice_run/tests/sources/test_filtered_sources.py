from odoo import Command
from odoo.exceptions import AccessError, UserError, ValidationError

from ..common import INVOICING, MANAGER, day
from ..schedule_case import ScheduleCase


class TestSubscriptionRuns(ScheduleCase):
    def test_a_template_leaves_its_subscriptions_to_schedules(self):
        left = self.subscribe(self.new_template(left_to_schedules=True), "2027-03-05")
        daily = self.subscribe(start="2027-03-05")
        self.new_schedule()
        self.new_schedule(subscription_filter_id=self.ref("invoice_run.filter_all_subscriptions"))
        self.daily_job()
        self.assertEqual((len(left.invoice_ids), len(daily.invoice_ids)), (0, 1))
        self.tick("2027-04-20")
        self.assertEqual(self.billed(left), [("2027-03-05", "2027-04-04", 100)])
        self.assertEqual(len(daily.invoice_ids), 1)

    def test_the_same_period_and_filters_add_to_the_run(self):
        first = self.subscribe(start="2027-02-05")
        run = self.run_now(self.by_hand(invoice_date="2027-03-01"))
        second = self.subscribe(start="2027-02-06")
        schedule = self.new_schedule()
        self.assertEqual(self.run_now(schedule), run)
        self.assertRecordValues(
            self.invoices(run),
            [
                {"subscription_id": first.id, "state": "draft", "invoice_date": day("2027-03-01")},
                {
                    "subscription_id": second.id,
                    "state": "posted",
                    "invoice_date": day("2027-03-10"),
                },
            ],
        )
        self.assertEqual(self.invoices(schedule), second.invoice_ids)
        rule = self.new_filter("Some", "subscription")
        self.assertNotEqual(self.run_now(self.by_hand(subscription_filter_id=rule.id)), run)
        self.assertNotEqual(self.run_now(self.by_hand(end="2027-02-27")), run)

    def test_a_preview_consumes_nothing(self):
        self.subscribe(self.new_template(invoicing_mode="sale_and_invoice"), "2027-02-20", 70)
        self.subscribe(start="2027-02-20").action_pause()
        self.subscribe(start="2027-02-20", sale_subscription_line_ids=[])

        def traces():
            self.env.invalidate_all()
            kinds = ("invoice.run", "invoice.claim", "account.move", "sale.order")
            numbers = self.env["ir.sequence"].search([]).mapped("number_next_actual")
            return numbers, [self.env[kind].search_count([]) for kind in kinds]

        before = traces()
        preview = self.opened(self.by_hand(delivery="send").action_preview())
        self.assertEqual(traces(), before)
        self.assertEqual(
            [(line.outcome, line.amount_total, line.reason) for line in preview.line_ids],
            [
                ("skipped", 0, "The subscription is paused."),
                ("failed", 0, "The subscription has no lines to bill."),
                ("billed", 70, False),
            ],
        )
        invoice = self.invoices(self.run_now(preview))
        self.assertEqual((invoice.name, invoice.amount_total), ("INV/2027/00001", 70))
        self.assertTrue(invoice.sending_data)

    def test_a_long_preview_says_where_it_stops(self):
        self.subscribe(start="2027-01-20")
        self.set_limits(inline_limit=1)
        preview = self.opened(self.by_hand().action_preview())
        self.assertEqual(preview.line_ids.mapped("outcome"), ["billed", "pending"])
        self.assertIn("first 1 invoices", preview.note)

    def test_drafts_are_discarded_or_posted_together(self):
        good, bad = (self.subscribe(start="2027-02-20") for _ in range(2))
        run = self.run_now(self.by_hand()).with_user(self.new_user("clerk", INVOICING))
        run.action_discard_drafts()
        self.assertFalse((good | bad).invoice_ids)
        self.assertEqual((run.billed_count, run.skipped_count), (0, 2))
        self.run_now(self.by_hand())
        bad.invoice_ids.invoice_line_ids.unlink()
        run.action_send_drafts()
        self.assertEqual((good | bad).invoice_ids.sorted("id").mapped("state"), ["posted", "draft"])
        self.assertTrue(good.invoice_ids.sending_data)
        self.assertIn("Still a draft", bad.invoice_ids.invoice_run_item_ids.reason)
        run.action_discard_drafts()
        self.assertEqual((good | bad).invoice_ids.mapped("state"), ["posted"])


class TestOrdersAndRecords(ScheduleCase):
    def sell(self, price=100, product=None, on="2027-02-20 10:00:00", **values):
        line = {"product_id": (product or self.product).id, "price_unit": price}
        line = Command.create(line | {"product_uom_qty": 3})
        return self.env["sale.order"].create(
            {"partner_id": self.customer.id, "date_order": on, "order_line": [line], **values}
        )

    def lines_filter(self, name="Rechnung", **values):
        mapping = {
            "generic_model": "sale.order.line",
            "partner_path": "order_id.partner_id",
            "date_path": "order_id.date_order",
            "product_path": "product_id",
            "quantity_path": "product_uom_qty",
            "price_path": "price_unit",
        }
        return self.new_filter(name, "generic", **mapping | values)

    def test_confirmed_orders_are_billed_as_they_are_delivered(self):
        product = self.new_product(invoice_policy="delivery")
        order = self.sell(product=product, client_order_ref="won")
        other, quotation = self.sell(), self.sell(client_order_ref="won")
        (order | other).action_confirm()
        self.new_filter("Won", "order", [("client_order_ref", "=", "won")])
        schedule = self.new_schedule(parameters="OpportunityInvoiceRunFilter = Won")
        for delivered in (1, 1, 3):
            order.order_line.qty_delivered = delivered
            schedule.action_run_now()
        first, second = self.invoices(schedule)
        self.assertEqual((first.amount_total, second.amount_total), (100, 200))
        self.assertFalse((other | quotation).invoice_ids)
        first.button_cancel()
        schedule.action_run_now()
        self.assertEqual(order.order_line.qty_invoiced, 3)
        self.assertRaisesRegex(UserError, "cannot go back to draft", first.button_draft)

    def test_records_are_billed_once_each_and_late_ones_follow(self):
        self.sell(10)
        self.sell(20, on="2027-02-15 23:00:00")
        self.sell(1000, on="2027-02-15 22:59:59")
        self.lines_filter()
        self.lines_filter("Again")
        schedule = self.new_schedule(
            parameters="Interval = 16-31\nAlignment = current\nGenericFilters = Rechnung, Again\n"
            "InvoiceDate = end-0"
        )
        schedule.action_run_now()
        schedule.action_run_now()
        first = self.invoices(schedule)
        self.assertRecordValues(first, [{"amount_total": 90, "invoice_date": day("2027-02-28")}])
        self.sell(5)
        self.tick("2027-04-01")
        self.assertEqual(self.invoices(schedule).mapped("amount_total"), [90, 15])
        first.button_cancel()
        self.tick("2027-05-01")
        self.assertEqual(self.invoices(schedule)[-1].amount_total, 90)
        self.assertRaisesRegex(UserError, "cannot go back to draft", first.button_draft)

    def test_a_record_without_a_customer_is_shown_and_the_pricelist_gives_prices(self):
        self.new_customer("Anne", parent_id=self.customer.id, function="guest")
        self.new_customer("Bob", function="guest")
        rule = self.new_filter(
            "Guests",
            "generic",
            [("function", "=", "guest")],
            generic_model="res.partner",
            partner_path="parent_id",
            date_path="create_date",
            product_id=self.product.id,
        )
        run = self.run_now(self.by_hand("2020-01-01", "2099-01-01", generic_filter_ids=rule.ids))
        self.assertEqual(run.item_ids.mapped("reason"), ["The record has no customer.", False])
        self.assertEqual(self.invoices(run).amount_total, 100)

    def test_records_are_read_with_the_responsible_users_rights(self):
        seller = self.new_user("seller", "sales_team.group_sale_salesman")
        self.sell(10, user_id=seller.id)
        self.sell(1000, user_id=self.admin.id)
        rule = self.lines_filter()
        schedule = self.new_schedule(generic_filter_ids=rule.ids, user_id=seller.id)
        self.assertEqual(self.invoices(self.run_now(schedule)).amount_total, 30)
        schedule.user_id = self.new_user("nobody")
        self.tick("2027-04-01")
        self.assertIn("not allowed", schedule.failure)
        manager = self.new_user("manager", MANAGER)
        with self.assertRaises(AccessError):
            schedule.with_user(manager).user_id = self.admin
        with self.assertRaises(AccessError):
            rule.with_user(manager).price_path = "discount"

    def test_wrong_filters_are_refused(self):
        for values, cause in [
            ({"partner_path": "product_id"}, "“product_id”.*“Customer”"),
            ({"date_path": "order_id.nope"}, "order_id.nope"),
            ({"product_path": False}, "customer, date and product"),
            ({"domain": [("nope", "=", 1)]}, "Rechnung cannot be applied"),
        ]:
            with self.assertRaisesRegex(ValidationError, cause), self.env.cr.savepoint():
                self.lines_filter(**values)
