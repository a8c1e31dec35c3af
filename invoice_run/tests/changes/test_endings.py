from odoo.tests import Form

from ..change_case import ChangeCase
from ..common import INVOICING, day


class TestEndings(ChangeCase):
    def end(self, subscription, last_day="2027-06-30", **options):
        self.daily_job("2027-06-30")
        return subscription.end_on(last_day, **options)

    def test_unused_days_are_credited_at_once(self):
        for rule, amount in (("month", 600), ("day", 604.93), ("full", 0)):
            self.travel(self.today)
            subscription = self.yearly(rule)
            invoice, credit = subscription.invoice_ids, self.end(subscription)
            self.assertEqual(
                (credit.amount_untaxed, invoice.amount_residual), (amount, round(1200 - amount, 2))
            )
            self.assertEqual(credit.reversed_entry_id, invoice if amount else credit)
            self.assertFalse(subscription.end_on("2027-06-30"))
            self.daily_job("2028-01-01")
            self.assertRecordValues(
                subscription, [{"stage_type": "post", "unsettled_after": False}]
            )
            self.assertEqual(len(subscription.invoice_ids), 2 if amount else 1)

    def test_it_is_net_of_changes(self):
        lowered, raised = self.yearly(), self.yearly()
        self.change(lowered, "2027-03-10", price_unit=600)
        self.change(raised, "2027-03-10", price_unit=2400)
        self.assertEqual(
            (self.end(lowered).amount_untaxed, self.end(raised).amount_untaxed), (300, 1200)
        )
        self.assertEqual(sum(self.documents(raised).mapped("amount_residual")), 1000)

    def test_it_is_net_of_discounts_and_earlier_credits(self):
        template = self.yearly().template_id
        order = self.order(template, 1200)
        self.discount(order, 10)
        by_hand = self.yearly()
        goodwill = by_hand.invoice_ids._reverse_moves()
        goodwill.invoice_line_ids.write(
            {"price_unit": 200, "start_date": "2027-06-01", "end_date": "2027-07-31"}
        )
        goodwill.action_post()
        self.assertEqual(self.end(order.subscription_ids).amount_untaxed, 540)
        self.assertEqual(self.end(by_hand).amount_untaxed, 500)

    def test_in_arrears_the_last_days_are_billed_by_the_chosen_rule(self):
        subscription = self.contract_of(
            30, proration="full", template={"billing_timing": "arrears"}
        )
        self.daily_job("2027-04-05")
        subscription.end_on("2027-04-01", proration="day")
        self.daily_job()
        self.assertEqual(
            (self.amounts(subscription), subscription.stage_type), ([30, 30, 30, 1], "post")
        )

    def test_a_later_finish_date_charges_the_days_again(self):
        subscription = self.yearly()
        self.end(subscription)
        subscription.date = False
        self.daily_job()
        self.assertEqual(self.amounts(subscription), [1200, -600, 600])

    def test_rebilling_after_an_ending(self):
        subscription = self.yearly()
        invoice = subscription.invoice_ids
        self.end(subscription)
        invoice.button_cancel()
        self.daily_job()
        self.assertEqual(sum(self.amounts(subscription)), 600)

    def test_ended_in_another_way_it_asks_for_a_decision(self):
        closed, dated, by_hand = subscriptions = self.yearly() + self.yearly() + self.yearly()
        self.travel("2027-07-01")
        closed.close_subscription()
        (dated + by_hand).date = "2027-06-30"
        self.assertEqual(subscriptions.mapped("unsettled_after"), [day("2027-06-30")] * 3)
        self.assertEqual([len(one.activity_ids) for one in subscriptions], [1, 1, 1])
        self.assertEqual(closed.end_on("2027-06-30").amount_untaxed, 600)
        self.assertFalse(dated.end_on("2027-06-30", credit_unused=False))
        credit = by_hand.invoice_ids._reverse_moves()
        credit.invoice_line_ids.write({"price_unit": 600, "start_date": "2027-07-01"})
        credit.action_post()
        self.assertEqual(subscriptions.mapped("unsettled_after"), [False] * 3)
        self.assertFalse(subscriptions.activity_ids)

    def test_the_dialog(self):
        subscription = self.yearly("full")
        self.travel("2027-06-30")
        reason = self.env["sale.subscription.close.reason"].create({"name": "Moved"})
        dialogs = self.env["sale.subscription.end.wizard"].with_user(
            self.new_user("clerk", INVOICING)
        )
        with Form(dialogs.with_context(default_subscription_id=subscription.id)) as form:
            form.reason_id, form.fee_product_id = reason, self.new_product(list_price=49)
            for text in ("Credit note on 06/30/2027", "604.93", "49.00"):
                self.assertIn(text, form.outcome)
        form.record.action_confirm()
        self.daily_job("2027-07-01")
        self.assertEqual(self.amounts(subscription), [1200, -604.93, 49])
        self.assertRecordValues(
            subscription, [{"stage_type": "post", "close_reason_id": reason.id}]
        )

    def test_paused_days_are_credited_on_resuming(self):
        subscription = self.yearly()
        self.travel("2027-04-01")
        subscription.action_pause()
        self.travel("2027-07-01")
        subscription.action_resume()
        self.assertEqual(self.lines(self.documents(subscription)[-1]), [("04-01", "06-30", 300)])
        subscription.end_on("2027-05-31")
        self.assertEqual(self.amounts(subscription), [1200, -300, -600])

    def test_a_change_still_to_come_is_not_credited_before_it_is_charged(self):
        after, before = self.yearly(), self.yearly()
        self.change(after, "2027-09-01", on="2027-03-01", price_unit=2400)
        self.change(before, "2027-05-01", on="2027-03-01", price_unit=2400)
        self.assertEqual((after + before).end_on("2027-06-30").mapped("amount_untaxed"), [600, 600])
        self.daily_job("2027-10-01")
        self.assertEqual(self.amounts(after), [1200, -600])
        self.assertEqual(self.amounts(before), [1200, -600, 200])
        self.assertEqual((after + before).mapped("unsettled_after"), [False, False])

    def test_an_ending_has_one_fee_which_goes_with_it(self):
        subscription = self.yearly()
        values = {"last_day": "2027-12-31", "fee_product_id": self.product.id}
        dialogs = self.env["sale.subscription.end.wizard"].with_context(
            default_subscription_id=subscription.id
        )
        for fee in (49, 49, 60):
            dialogs.create(values | {"fee_amount": fee}).action_confirm()
        self.assertEqual(self.amounts(subscription), [1200, 49, 11])
        subscription.date = False
        self.daily_job()
        subscription.end_on("2027-12-31")
        self.daily_job("2028-01-01")
        self.assertEqual(self.amounts(subscription), [1200, 49, 11, -60])

    def test_a_closed_subscription_runs_again_until_a_later_last_day(self):
        subscription = self.contract_of(30)
        self.daily_job("2027-03-05")
        subscription.end_on("2027-02-28")
        subscription.end_on("2027-05-31")
        self.daily_job("2027-06-05")
        self.assertEqual((sum(self.amounts(subscription)), subscription.stage_type), (150, "post"))

    def test_a_pause_lasts_to_the_last_day_and_is_then_credited(self):
        for today in ("2027-06-01", "2027-06-30", "2027-07-10"):
            self.travel(self.today)
            subscription = self.yearly()
            self.travel("2027-04-01")
            subscription.action_pause()
            self.travel(today)
            subscription.end_on("2027-06-30")
            self.daily_job("2027-07-10")
            self.assertEqual(
                (sum(self.amounts(subscription)), subscription.stage_type), (300, "post")
            )

    def test_the_days_served_are_billed_again_when_their_invoice_is_cancelled_after_the_end(self):
        subscription = self.yearly(template={"invoicing_mode": "draft"})
        self.travel("2027-07-05")
        subscription.end_on("2027-06-30")
        self.documents(subscription).button_cancel()
        self.daily_job("2027-07-06")
        self.daily_job("2027-07-07")
        self.assertEqual((self.amounts(subscription), subscription.stage_type), ([600], "post"))

    def test_a_credit_note_that_was_made_for_a_draft_settles_it_and_names_it(self):
        for order in ((0, 1), (1, 0)):
            subscription = self.yearly(template={"invoicing_mode": "draft"})
            subscription.end_on("2027-06-30")
            invoice, credit = documents = self.documents(subscription)
            for index in order:
                documents[index].action_post()
            self.assertEqual(credit.ref, f"Credit on {invoice.name}")
            self.assertEqual(
                (credit.amount_residual, invoice.amount_residual), (0, credit.amount_total)
            )

    def test_closing_ends_a_pause_and_loses_the_customer_on_that_day(self):
        yearly = self.yearly()
        self.travel("2027-02-01")
        yearly.action_pause()
        self.travel("2027-07-01")
        yearly.close_subscription()
        yearly.end_on("2027-06-30")
        self.assertEqual((sum(self.amounts(yearly)), yearly.is_paused), (100, False))
        moved = yearly.revenue_movements("2027-02-01", "2027-02-28")
        self.assertEqual((moved["contraction"], moved["churn"]), (100, 0))

    def test_a_change_from_after_the_last_day_is_not_billed_unless_it_goes_on(self):
        closed, dated, owed = yearly = self.yearly() + self.yearly() + self.yearly()
        for one in yearly:
            self.change(one, "2027-06-01", on="2027-02-10", price_unit=2400)
        closed.close_subscription()
        dated.date = "2027-05-31"
        owed.end_on("2027-03-31", credit_unused=False)
        self.assertEqual(set(yearly.difference_ids.mapped("state")), {"lapsed"})
        dated.date = False
        self.daily_job("2027-06-01")
        self.assertEqual([self.amounts(one) for one in yearly], [[1200], [1200, 700], [1200]])

    def test_the_change_dialog_shows_its_outcome_after_a_pause_and_before_an_ending(self):
        yearly = self.yearly()
        self.travel("2027-02-01")
        yearly.action_pause()
        self.travel("2027-03-01")
        yearly.action_resume()
        yearly.end_on("2027-09-30")
        dialogs = self.env["sale.subscription.change.wizard"]
        with Form(dialogs.with_context(default_subscription_id=yearly.id)) as form:
            with form.line_ids.edit(0) as line:
                line.price_unit = 2400
            self.assertIn("700.00", form.outcome)
        form.record.action_confirm()
        self.assertEqual(self.amounts(yearly), [1200, -100, -300, 700])

    def test_what_undoes_a_credit_or_a_fee_settles_its_document(self):
        reissued, undone = self.yearly(), self.yearly()
        invoice = reissued.invoice_ids
        reissued.end_on("2027-06-30")
        invoice.button_draft()
        invoice.button_cancel()
        values = {"last_day": "2027-12-31", "fee_product_id": self.product.id, "fee_amount": 49}
        dialogs = self.env["sale.subscription.end.wizard"]
        dialogs.with_context(default_subscription_id=undone.id).create(values).action_confirm()
        undone.date = False
        self.daily_job()
        self.assertEqual(self.documents(reissued).mapped("amount_residual"), [0, 600])
        self.assertEqual(self.documents(undone).mapped("amount_residual"), [1200, 0, 0])

    def test_an_open_credit_note_is_on_the_overview_until_its_days_are_charged_again(self):
        paid, unpaid = self.yearly(), self.yearly()
        payments = self.env["account.payment.register"]
        payments.with_context(active_model="account.move", active_ids=paid.invoice_ids.ids).create(
            {}
        ).action_create_payments()
        (paid + unpaid).end_on("2027-06-30")
        indicator = self.env.ref("invoice_run.indicator_open_credits")
        self.assertEqual(indicator.count, 1)
        self.assertIn("600.00", indicator.amount_text)
        paid.date = False
        self.daily_job()
        self.assertEqual(self.documents(paid).mapped("amount_residual"), [0, 0, 0])
