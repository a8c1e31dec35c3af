import io

import openpyxl

from odoo import Command
from odoo.exceptions import AccessError, UserError

from odoo.addons.invoice_run.tests.common import SALES

from .common import UsageCase


class TestBilling(UsageCase):
    def lines(self, invoice):
        return [(line.quantity, line.price_subtotal) for line in invoice.invoice_line_ids]

    def test_the_discount_is_on_usage_only_and_before_tax(self):
        tax = self.env["account.tax"].create({"name": "VAT 21", "amount": 21})
        schedule = self.client_schedule(discount=10, tax_ids=tax.ids)
        self.use(quantity=50)
        others = self.use(partner_id=self.new_customer("Other").id)
        preview = self.opened(schedule.action_preview())
        self.assertAlmostEqual(preview.line_ids.amount_total, 133.10)
        self.assertFalse(self.usage.search([("move_id", "!=", False)]))
        invoice = self.invoices(self.run_now(schedule))
        self.assertRecordValues(invoice, [{"amount_total": 133.10, "usage_count": 1}])
        self.assertFalse(others.move_id)

    def test_an_archived_tax_holds_the_invoice_and_an_included_one_follows_the_position(self):
        self.calls.taxes_id = old = self.new_tax(20)
        self.use(quantity=50)
        old.active = False
        self.assertIn("is archived", self.bill().item_ids.reason)
        self.calls.taxes_id = included = self.new_tax(25, included=True)
        self.customer.property_account_position_id = self.new_position(included)
        self.assertEqual(self.bill().item_ids.move_id.amount_total, 80)

    def test_a_madrid_week_to_the_second_and_late_records(self):
        self.travel("2018-12-05")
        schedule = self.client_schedule(fee=0, unit="weeks")
        self.use("2018-12-02 23:00:00", 1), self.use("2018-12-09 22:59:59", 2)
        self.use("2018-12-09 23:00:00", 4)
        self.tick("2018-12-10")
        late = self.use("2018-12-09 22:59:59", 8)
        self.tick("2018-12-24")
        first, second = self.invoices(schedule)
        self.assertEqual((self.lines(first), self.lines(second)), ([(3, 6)], [(4, 8), (8, 16)]))
        self.assertIn("Late usage from 12/09/2018", second.invoice_line_ids[1].name)
        self.assertEqual(self.usage.search([("is_late", "=", True)]), late)
        self.assertIn("Nothing to bill", schedule.last_execution_id.run_id.item_ids.reason)

    def test_caught_up_executions_each_get_their_own_usage(self):
        self.use("2027-01-10 10:00:00", 1), self.use("2027-02-10 10:00:00", 2)
        self.use("2027-02-10 10:00:00", 3, partner_id=self.new_customer("Other").id)
        self.use("2027-01-10 10:00:00", 4, partner_id=self.new_customer("Third").id)
        self.set_limits(inline_limit=1)
        schedule = self.new_schedule(
            usage_filter_ids=self.all_usage.ids, next_execution="2027-02-01 07:00:00"
        )
        # January goes to the background, and February must not take its usage for late.
        self.assertTrue(self.run_now(schedule).is_working)
        self.assertRaisesRegex(UserError, "still in progress", schedule.action_run_now)
        self.tick()
        self.assertEqual(schedule.execution_ids.mapped("state"), ["running"])
        self.run_cron()
        self.run_cron("invoice_run.cron_schedules")
        self.assertEqual(schedule.execution_ids.mapped("state"), ["success"] * 2)
        self.assertEqual(len(self.usage.search([("is_late", "=", False)]).move_id), 4)

    def test_a_schedule_bills_in_its_own_company_and_time_zone(self):
        other = self.new_company()
        other.billing_tz = "America/New_York"
        client = self.new_customer("Far")
        theirs = self.use("2027-04-01 03:59:59", company_id=other.id, partner_id=client.id)
        ours = self.use(partner_id=client.id)
        schedule = self.client_schedule(company_id=other.id, partner_id=client.id)
        self.tick("2027-04-01", "11:59:00")
        self.assertFalse(schedule.execution_ids)
        self.tick("2027-04-01", "12:00:00")
        self.assertRecordValues(theirs.move_id, [{"company_id": other.id, "state": "posted"}])
        self.assertFalse(ours.move_id)

    def test_lines_sum_by_product_and_round_once(self):
        texts = self.new_product(name="Texts", list_price=0.004)
        self.usage.add_records(
            [self.call(product_id=texts.id)] * 1001
            + [self.call(quantity=0.333, price_unit=100), self.call(quantity=0.001)]
            + [self.call(price_unit=0)]
        )
        invoice = self.invoices(self.bill())
        self.assertEqual(self.lines(invoice), [(1.33, 33.30), (1001, 4.00)])
        self.assertEqual(invoice.invoice_line_ids[1].price_unit, 0.004)

    def test_pricelists_by_date_volume_subscription_and_currency(self):
        def rule(price, **values):
            return Command.create({"compute_price": "fixed", "fixed_price": price, **values})

        self.pricelist.item_ids = [
            rule(1, date_start="2027-02-15 00:00:00"),
            rule(0.5, min_quantity=100),
        ]
        dollar = self.env.ref("base.USD")
        dollar.write(
            {"active": True, "rate_ids": [Command.create({"name": "2020-01-01", "rate": 2})]}
        )
        special = self.pricelist.create(
            {"name": "S", "currency_id": dollar.id, "item_ids": [rule(6)]}
        )
        large = self.new_customer("Large", property_product_pricelist=self.pricelist.id)
        records = (
            self.use("2027-02-14 23:59:59")
            + self.use("2027-02-15 00:00:00")
            + self.use(subscription_id=self.subscribe(pricelist_id=special.id).id)
            + self.use(quantity=60, partner_id=large.id)
            + self.use(quantity=40, partner_id=large.id)
        )
        self.assertEqual(self.invoices(self.bill()).mapped("amount_total"), [6, 50])
        self.assertEqual(records.mapped("billed_price"), [2, 1, 3, 0.5, 0.5])

    def test_what_cannot_be_priced_holds_back_only_its_client(self):
        unpriced, other = self.new_product(name="Roaming", list_price=0), self.new_customer("Other")
        held = self.use() + self.use(product_id=unpriced.id)
        billed = self.use(partner_id=other.id)
        run = self.bill()
        self.assertEqual(run.item_ids.mapped("state"), ["failed", "billed"])
        self.assertIn("no price for Roaming", run.item_ids[0].reason)
        self.assertEqual(run.item_ids[0].action_mend()["res_id"], unpriced.id)
        self.assertEqual((held | billed).move_id.partner_id, other)
        unpriced.list_price = 5
        run.action_retry_failed()
        self.assertEqual(held.move_id.amount_total, 7)

    def test_transaction_filters_and_overlapping_schedules(self):
        own = self.new_customer("Own")
        kept = self.use(description="case", partner_id=own.id)
        self.client_schedule(partner_id=own.id)
        wanted, rest = self.use(description="case") + self.use(description="order"), self.use()
        self.new_filter("Cases", "usage", [("description", "=", "case")])
        self.new_filter("Orders", "usage", [("description", "=", "order")])
        run = self.run_now(self.new_schedule(parameters="TransactionFilters = Cases,Orders"))
        self.assertEqual(self.usage.search([("move_id", "in", self.invoices(run).ids)]), wanted)
        self.assertIn("bills this customer's usage", run.item_ids[1].reason)
        everything = self.bill()
        self.assertEqual((rest.move_id.amount_total, bool(kept.move_id)), (2, False))
        self.use(quantity=5)
        self.assertEqual(self.bill(), everything)
        self.assertEqual(self.invoices(everything).mapped("amount_total"), [2, 10])

    def test_billed_records_are_locked_until_their_invoice_is_cancelled(self):
        record = self.use()
        first = self.invoices(self.bill(delivery="post"))
        self.assertRaisesRegex(UserError, first.name, record.write, {"quantity": 2})
        self.assertRaisesRegex(UserError, first.name, record.unlink)
        first._reverse_moves()
        first.copy().unlink()
        self.assertEqual(record.move_id, first)
        first.button_cancel()
        self.assertFalse(record.move_id)
        second = self.invoices(self.bill()) - first
        with self.assertRaisesRegex(UserError, "has billed its usage"), self.cr.savepoint():
            first.button_draft()
        second.unlink()
        first.button_draft()
        self.assertRecordValues(record, [{"move_id": first.id, "billed_price": 2}])
        first.button_cancel()
        record.quantity = 2
        self.assertRaisesRegex(UserError, "was changed", first.button_draft)

    def test_a_clients_cancelled_invoice_frees_its_usage(self):
        record, schedule = self.use(), self.client_schedule()
        self.invoices(self.run_now(schedule)).button_cancel()
        schedule.action_run_now()
        self.assertRecordValues(record.move_id, [{"state": "posted", "amount_total": 22}])

    def test_the_detail_keeps_text_as_text(self):
        texts = ["=1+1", "{=SUM(A1)}", "@cmd", "+34 600", "http://example.com"]
        self.usage.add_records([self.call(description=text, reference=text) for text in texts])
        self.use("2027-01-31 22:00:00", 3)
        output = io.BytesIO()
        invoice = self.invoices(self.bill())
        seller = self.new_user("seller", SALES)
        self.assertRaises(AccessError, invoice.with_user(seller)._write_usage_detail, io.BytesIO())
        invoice._write_usage_detail(output)
        _headings, late, *rows = openpyxl.load_workbook(output).active.rows
        self.assertEqual([cell.value for cell in late[5:]], [3, 2, 6, "Late"])
        self.assertEqual(str(late[0].value), "2027-01-31 23:00:00")
        for column in (2, 4):
            cells = [(row[column].value, row[column].data_type) for row in rows]
            self.assertEqual(cells, [(text, "s") for text in texts])

    def test_queries_do_not_grow_with_the_records(self):
        def queries(count):
            self.usage.add_records([self.call()] * count)
            self.env.invalidate_all()
            before = self.cr.sql_log_count
            self.bill()
            return self.cr.sql_log_count - before

        queries(1)
        self.assertEqual(queries(1), queries(2000))
