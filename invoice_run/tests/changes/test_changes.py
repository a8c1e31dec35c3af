from contextlib import closing

from odoo import Command
from odoo.exceptions import AccessError, UserError
from odoo.tests import Form

from ..change_case import ChangeCase
from ..common import INVOICING, SALES

ARREARS = {"billing_timing": "arrears"}


class TestDatedLines(ChangeCase):
    def test_a_free_first_month_and_a_rebate_for_two(self):
        lines = [
            {"price_unit": 10, "date_start": "2027-02-01"},
            {"price_unit": -2, "date_start": "2027-02-01", "date_end": "2027-03-31"},
        ]
        commands = [Command.create(line | {"product_id": self.product.id}) for line in lines]
        subscription = self.contract_of(0, sale_subscription_line_ids=commands)
        totals = [subscription.recurring_total]
        for day in ("2027-02-01", "2027-04-01"):
            self.daily_job(day)
            totals.append(subscription.recurring_total)
        self.assertEqual((self.amounts(subscription), totals), ([8, 8, 10], [0, 8, 10]))
        self.assertEqual(subscription.create_invoice().amount_untaxed, 10)
        self.assertRecordValues(
            subscription.copy().sale_subscription_line_ids, [{"date_start": False}]
        )

    def test_an_edit_in_place_corrects_what_is_not_invoiced(self):
        subscription = self.contract_of(10, template=ARREARS)
        self.daily_job("2027-02-20")
        with (
            self.assertLogs("odoo.tests.form.onchange", "WARNING") as logs,
            Form(subscription) as form,
            form.sale_subscription_line_ids.edit(0) as line,
        ):
            line.price_unit = 20
        self.assertIn("press “Change”", logs.output[0])
        self.daily_job("2027-03-01")
        self.assertEqual(self.amounts(subscription), [10, 20])


class TestChanges(ChangeCase):
    def test_in_advance_the_difference_goes_on_the_next_invoice(self):
        subscription = self.contract_of(10)
        self.change(subscription, "2027-04-16", price_unit=20)
        self.daily_job("2027-05-01")
        self.assertEqual(
            self.lines(self.documents(subscription)[-1]),
            [("05-01", "05-31", 20), ("04-16", "04-30", -5), ("04-16", "04-30", 10)],
        )
        self.daily_job("2027-06-01")
        self.assertEqual(self.amounts(subscription), [10, 10, 10, 10, 25, 20])

    def test_in_arrears_the_period_has_both_prices(self):
        dearer, fewer = (
            self.contract_of(10, template=ARREARS),
            self.contract_of(10, quantity=10, template=ARREARS),
        )
        self.change(dearer, "2027-04-16", price_unit=20)
        self.change(fewer, "2027-04-30", product_uom_qty=1)
        self.daily_job("2027-05-01")
        self.assertEqual((self.amounts(dearer)[3], self.amounts(fewer)[3]), (15, 97))

    def test_by_started_month_a_rise_starts_the_month_and_a_cut_ends_it(self):
        raised, lowered = self.yearly(), self.yearly()
        self.change(raised, "2027-03-10", price_unit=2400)
        self.change(lowered, "2027-03-10", price_unit=600)
        self.assertEqual(
            (self.amounts(raised), self.amounts(lowered)), ([1200, 1000], [1200, -450])
        )
        invoice, credit = self.documents(lowered)
        self.assertEqual(self.lines(credit), [("04-01", "12-31", 900), ("04-01", "12-31", -450)])
        self.assertEqual((credit.reversed_entry_id, invoice.amount_residual), (invoice, 750))

    def test_a_change_is_netted_across_its_lines(self):
        subscription = self.yearly()
        self.daily_job("2027-03-10")
        added = [{"product_id": self.new_product().id, "price_unit": 1200}]
        changed = {self.current(subscription): {"price_unit": 600}}
        self.env["sale.subscription.change"]._make(subscription, "2027-03-10", changed, added)
        self.daily_job()
        self.assertEqual(self.amounts(subscription), [1200, 500])

    def test_in_full_it_waits_unless_told_otherwise(self):
        waiting, by_day = (
            self.contract_of(10, proration="full"),
            self.contract_of(10, proration="full"),
        )
        self.change(waiting, "2027-04-16", price_unit=20)
        self.change(by_day, "2027-04-16", "day", price_unit=20)
        self.daily_job("2027-05-01")
        self.assertEqual((self.amounts(waiting)[4], self.amounts(by_day)[4]), (20, 25))

    def test_past_and_future_days(self):
        late, early = self.contract_of(10), self.yearly()
        self.change(early, "2027-07-01", on="2027-02-01", price_unit=2400)
        self.change(late, "2027-02-15", on="2027-04-20", price_unit=20)
        self.assertEqual((self.amounts(early), early.recurring_total), ([1200], 1200))
        self.daily_job("2027-07-01")
        self.assertEqual(self.amounts(late), [10, 10, 10, 10, 45, 20, 20])
        self.assertEqual((self.amounts(early), early.recurring_total), ([1200, 600], 2400))

    def test_rebilling_counts_no_difference_twice(self):
        for cancelled, net in (([3], 35), ([4], 35), ([3, 4], 35)):
            with self.subTest(cancelled), closing(self.env.cr.savepoint()):
                self.travel(self.today)
                subscription = self.contract_of(10)
                self.change(subscription, "2027-04-16", price_unit=20)
                self.daily_job("2027-05-01")
                invoices = self.documents(subscription)
                for number in cancelled:
                    invoices[number].button_cancel()
                    self.daily_job()
                self.daily_job("2027-06-01")
                self.assertEqual(sum(self.amounts(subscription)), 30 + net + 20)

    def test_a_cancelled_invoice_that_comes_back_gets_its_difference(self):
        subscription = self.yearly()
        invoice = subscription.invoice_ids
        self.travel("2027-03-10")
        invoice.button_cancel()
        self.current(subscription).change_from("2027-03-10", {"price_unit": 2400})
        invoice.button_draft()
        invoice.action_post()
        self.daily_job()
        self.assertEqual(self.amounts(subscription), [1200, 1000])

    def test_withdrawing(self):
        subscription = self.contract_of(10)
        self.change(subscription, "2027-04-16", price_unit=20)
        subscription.change_ids.action_withdraw()
        self.assertRecordValues(
            subscription.sale_subscription_line_ids, [{"price_unit": 10, "date_end": False}]
        )
        self.change(subscription, "2027-04-21", price_unit=40)
        self.daily_job("2027-05-01")
        self.assertEqual(self.amounts(subscription)[4], 50)
        self.assertRaisesRegex(UserError, "is invoiced", subscription.change_ids.action_withdraw)

    def test_a_credit_has_the_prices_and_taxes_of_the_invoice(self):
        self.product.taxes_id = old = self.new_tax(20)
        subscription = self.yearly()
        self.product.taxes_id = new = self.new_tax(10)
        old.active = False
        self.current(subscription).price_unit = 1500
        self.change(subscription, "2027-07-01", price_unit=600)
        lines = self.documents(subscription)[-1].invoice_line_ids.with_context(active_test=False)
        self.assertRecordValues(
            lines,
            [
                {"price_subtotal": 600, "tax_ids": old.ids},
                {"price_subtotal": -300, "tax_ids": new.ids},
            ],
        )

    def test_through_orders_and_for_a_year_billed_elsewhere(self):
        ordered = self.contract_of(10, template={"invoicing_mode": "sale_and_invoice"})
        taken_over = self.yearly(recurring_next_date="2028-01-01")
        self.change(ordered, "2027-04-16", price_unit=20)
        self.change(taken_over, "2027-07-01", price_unit=2400)
        self.assertEqual((self.amounts(ordered)[4], self.amounts(taken_over)), (25, [600]))
        self.assertEqual(taken_over.end_on("2027-09-30").amount_untaxed, 600)

    def test_an_invoice_that_names_no_line_is_matched_by_product(self):
        subscription = self.yearly()
        subscription.invoice_ids.line_ids.write(
            {"subscription_line_id": False, "subscription_share": 0}
        )
        self.change(subscription, "2027-03-10", price_unit=600)
        self.assertEqual(self.amounts(subscription), [1200, -450])

    def test_the_dialog_shows_the_outcome_before_anything_is_saved(self):
        subscription, seller = self.yearly("full"), self.new_user("seller", SALES)
        self.travel("2027-07-01")
        dialogs = self.env["sale.subscription.change.wizard"].with_user(seller)
        form = Form(dialogs.with_context(default_subscription_id=subscription.id))
        with form.line_ids.edit(0) as line:
            line.product_uom_qty = 2
        with form.line_ids.new() as line:
            line.product_id = self.new_product(list_price=365)
        self.assertEqual(form.proration, "day")
        for text in ("Invoice on 07/01/2027", "788.93", "2,765.00"):
            self.assertIn(text, form.outcome)
        self.assertEqual(len(subscription.sale_subscription_line_ids), 1)
        dialog = form.save()
        dialog.action_confirm()
        dialog.action_confirm()
        self.assertEqual(self.amounts(subscription), [1200, 788.93])

    def test_the_dialog_offers_the_lines_that_ran_on_a_past_day(self):
        subscription = self.contract_of(30)
        self.change(subscription, "2027-03-01", price_unit=60)
        dialogs = self.env["sale.subscription.change.wizard"]
        form = Form(dialogs.with_context(default_subscription_id=subscription.id))
        self.assertEqual(len(form.line_ids), 1)
        form.date = "2027-02-01"
        for index in (0, 1):
            with form.line_ids.edit(index) as line:
                line.product_uom_qty = 2
        form.save().action_confirm()
        self.daily_job("2027-04-01")
        self.assertEqual(sum(self.amounts(subscription)), 30 + 60 + 120 + 120)

    def test_bad_input_and_rights(self):
        line = self.current(self.contract_of(10, date="2027-06-30"))
        for arguments, cause in (
            (("16/04/2027", {}), "is no date"),
            (("2027-04-16", {}, "weekly"), "not “weekly”"),
            (("2027-07-01", {}), "before the change"),
        ):
            self.assertRaisesRegex(UserError, cause, line.change_from, *arguments)
        clerk = line.with_user(self.new_user("clerk", INVOICING))
        self.assertRaises(AccessError, clerk.change_from, "2027-04-16", {})

    def test_a_started_month_costs_its_highest_amount_once(self):
        for price, total in ((1200, 1200), (900, 975), (2400, 2200)):
            self.travel(self.today)
            subscription = self.yearly()
            self.change(subscription, "2027-03-10", price_unit=600)
            self.change(subscription, "2027-03-20", price_unit=price)
            self.assertEqual(sum(self.amounts(subscription)), total)
        subscription.end_on("2027-03-31")
        self.assertEqual(sum(self.amounts(subscription)), 400)

    def test_a_cut_after_the_invoice_was_reissued_with_its_discount(self):
        order = self.order(self.yearly().template_id, 1200)
        self.discount(order, 10)
        self.daily_job()
        subscription = order.subscription_ids
        invoice = subscription.invoice_ids
        values = {"move_ids": invoice.ids, "journal_id": invoice.journal_id.id}
        reversal = self.env["account.move.reversal"].create(values)
        reversal.modify_moves()
        reversal.new_move_ids.action_post()
        self.change(subscription, "2027-03-10", price_unit=600)
        subscription.end_on("2027-06-30")
        self.assertEqual(self.amounts(subscription), [1080, -1080, 1080, -405, -270])

    def test_a_change_after_the_periods_got_another_length(self):
        subscription = self.yearly()
        subscription.template_id = self.contract_of(1).template_id
        self.change(subscription, "2027-07-01", price_unit=50)
        self.assertEqual(
            self.lines(self.documents(subscription)[-1]),
            [("07-01", "12-31", 600), ("07-01", "12-31", -300)],
        )

    def test_a_subscription_with_changes_can_be_deleted(self):
        subscription = self.contract_of(30)
        self.change(subscription, "2027-01-16", price_unit=60)
        subscription.unlink()
        self.assertFalse(self.env["sale.subscription.difference"].search([]))
