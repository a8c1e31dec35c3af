"""A subscription that has stopped is started again, or its last day is corrected."""

from contextlib import closing
from itertools import product

from ..change_case import ChangeCase
from ..common import day


class TestComingBack(ChangeCase):
    def test_the_days_between_stay_credited_and_the_customer_was_lost(self):
        for start_first in (True, False):
            with self.subTest(start_first=start_first), closing(self.env.cr.savepoint()):
                self.travel("2027-01-01")
                monthly = self.contract_of(100, proration="full")
                self.daily_job("2027-04-01")
                self.travel("2027-04-20")
                monthly.end_on("2027-04-15", proration="day")
                self.travel("2027-07-01")
                monthly.date = monthly.date if start_first else False
                monthly.action_start_subscription()
                monthly.date = False
                self.daily_job()
                self.assertEqual(self.amounts(monthly), [100, 100, 100, 100, -50, 100])
                moved = monthly.revenue_movements("2027-04-01", "2027-07-31")
                self.assertEqual((moved["churn"], moved["reactivation"]), (100, 100))
                self.assertEqual((moved["contraction"], monthly.unsettled_after), (0, False))

    def test_a_year_is_charged_again_from_the_day_of_coming_back(self):
        yearly = self.yearly()
        yearly.end_on("2027-06-30")
        self.daily_job("2027-07-01")
        yearly.date = False
        self.daily_job("2027-10-01")
        self.assertEqual(self.amounts(yearly), [1200, -600])
        yearly.action_start_subscription()
        self.daily_job()
        self.assertEqual(self.amounts(yearly), [1200, -600, 300])

    def come_back(self, subscription, day="2027-07-01"):
        self.travel(day)
        subscription.date = False
        for one in subscription:
            one.action_start_subscription()
        self.daily_job()

    def end(self, subscription, last_day, fee=0):
        values = {"last_day": last_day, "fee_product_id": self.product.id, "fee_amount": fee}
        dialogs = self.env["sale.subscription.end.wizard"]
        dialogs.with_context(default_subscription_id=subscription.id).create(
            values
        ).action_confirm()

    def test_days_after_a_plain_finish_date_are_not_billed_however_late_it_was_closed(self):
        monthly = self.contract_of(100, proration="full", date="2027-03-31")
        self.daily_job("2027-04-10")
        self.come_back(monthly)
        self.assertEqual(self.amounts(monthly), [100] * 4)

    def test_the_rest_of_a_period_that_an_ending_cut_is_billed(self):
        arrears = {"billing_timing": "arrears"}
        at_once, later = (self.yearly("full", template=arrears) for _ in range(2))
        (at_once + later).end_on("2027-03-31", proration="day")
        self.daily_job("2027-04-01")
        self.come_back(at_once, "2027-04-01")
        self.come_back(later)
        self.daily_job("2028-01-01")
        self.assertEqual(self.amounts(at_once), [295.89, 904.11])
        self.assertEqual(self.amounts(later), [295.89, 604.93])

    def test_by_way_of_a_draft_or_the_archive(self):
        drafted, archived = self.yearly(), self.yearly()
        for one in (drafted, archived):
            self.end(one, "2027-03-31", fee=49)
        self.daily_job("2027-04-01")
        self.travel("2027-07-01")
        drafted.stage_id = self.env.ref("subscription_oca.subscription_stage_draft")
        archived.active = False
        self.come_back(drafted + archived)
        archived.active = True
        self.daily_job()
        self.assertEqual([sum(self.amounts(one)) for one in (drafted, archived)], [949, 949])

    def test_a_later_day_in_the_past_moves_the_ending(self):
        yearly = self.yearly()
        yearly.end_on("2027-03-31")
        self.daily_job("2027-07-01")
        yearly.date = "2027-05-31"
        self.daily_job()
        self.assertEqual((self.amounts(yearly), yearly.unsettled_after), ([1200, -900, 200], False))
        self.come_back(yearly, "2027-10-01")
        self.assertEqual(sum(self.amounts(yearly)), 800)

    def test_a_second_ending_has_its_own_fee_and_days(self):
        yearly, backdated = self.yearly(), self.yearly()
        for one in (yearly, backdated):
            self.end(one, "2027-03-31", fee=49)
        self.daily_job("2027-04-01")
        self.come_back(yearly + backdated)
        self.travel("2027-07-15")
        self.end(yearly, "2027-09-30", fee=49)
        self.assertEqual(sum(self.amounts(yearly)), 698)
        credit = self.documents(yearly).filtered(lambda move: move.move_type == "out_refund")[-1]
        self.assertEqual(self.lines(credit), [("10-01", "12-31", 300)])
        self.end(backdated, "2027-02-28")
        self.come_back(backdated, "2027-10-01")
        self.assertEqual(sum(self.amounts(backdated)), 549)

    def ended(self, **values):
        """A year, ended on 31 March and credited."""
        yearly = self.yearly(**values)
        yearly.end_on("2027-03-31")
        return yearly

    def credit_by_hand(self, invoice, amount, **dates):
        credit = invoice._reverse_moves()
        credit.invoice_line_ids.write({"price_unit": amount, **dates})
        credit.action_post()
        return credit

    def reissue(self, invoice):
        dialogs = self.env["account.move.reversal"]
        dialog = dialogs.create({"move_ids": invoice.ids, "journal_id": invoice.journal_id.id})
        dialog.modify_moves()
        dialog.new_move_ids.action_post()

    def test_the_rest_of_the_period_has_the_terms_of_the_day_of_coming_back(self):
        dearer, shorter, sold = yearly = self.ended() + self.ended() + self.ended()
        self.daily_job("2027-04-01")
        self.current(dearer).price_unit = 2400
        sold.partner_id = buyer = self.new_customer("Buyer")
        self.travel("2027-07-01")
        shorter.date = "2027-09-30"
        shorter.action_start_subscription()
        self.come_back(yearly - shorter)
        self.assertEqual([self.amounts(one)[2:] for one in yearly], [[1200], [300], [600]])
        self.assertEqual(self.documents(sold)[-1].partner_id, buyer)
        self.assertFalse(self.env.ref("invoice_run.indicator_billed_twice").count)

    def test_whole_periods_that_were_invoiced_ahead_and_credited_are_billed_anew(self):
        for mode in ("invoice", "sale_and_invoice"):
            self.travel("2027-01-01")
            monthly = self.contract_of(100, template={"invoicing_mode": mode})
            monthly.action_invoice_ahead()
            monthly.action_invoice_ahead()
            monthly.end_on("2027-01-31")
            self.daily_job("2027-02-01")
            self.come_back(monthly, "2027-02-15")
            self.daily_job("2027-03-01")
            self.assertEqual(self.amounts(monthly), [100, 100, 100, -100, -100, 50, 100])

    def test_days_that_a_person_has_credited_are_billed_anew_and_never_twice(self):
        from_april = {"start_date": "2027-04-01"}
        for amount, dates, total, is_asked in (
            (900, from_april, 900, False),
            (900, {}, 900, False),
            (850, from_april, 950, False),
            (1000, from_april, 800, False),
            (500, from_april, 700, True),
            (60, {}, 1140, True),
        ):
            with self.subTest(amount=amount, dates=dates), closing(self.env.cr.savepoint()):
                self.travel("2027-01-01")
                yearly = self.yearly()
                yearly.date = "2027-03-31"
                self.daily_job("2027-04-10")
                self.credit_by_hand(yearly.invoice_ids, amount, **dates)
                self.come_back(yearly)
                self.change(yearly, "2027-10-01", price_unit=2400)
                self.assertEqual(
                    (sum(self.amounts(yearly)) - 300, bool(yearly.activity_ids)), (total, is_asked)
                )

    def test_while_that_credit_note_is_withdrawn_the_debits_are_held(self):
        yearly = self.yearly()
        yearly.date = "2027-03-31"
        self.daily_job("2027-04-10")
        credit = self.credit_by_hand(yearly.invoice_ids, 900)
        self.come_back(yearly)
        credit.button_draft()
        self.daily_job("2027-07-04")
        self.assertEqual(yearly.unsettled_after, day("2027-03-31"))
        credit.action_post()
        self.daily_job()
        self.assertEqual((self.amounts(yearly), yearly.unsettled_after), ([1200, -900, 600], False))

    def test_either_invoice_can_then_be_credited_or_reissued(self):
        for number, amount in product((0, 2), (60, None)):
            with self.subTest(number=number, amount=amount), closing(self.env.cr.savepoint()):
                self.travel("2027-01-01")
                yearly = self.ended()
                self.daily_job("2027-04-01")
                self.come_back(yearly)
                invoice = self.documents(yearly)[number]
                self.credit_by_hand(invoice, amount) if amount else self.reissue(invoice)
                self.daily_job("2027-07-02")
                self.assertEqual(sum(self.amounts(yearly)), 900 - (amount or 0))
                yearly.end_on("2027-09-30")
                half = 270 if number and amount else 300
                self.assertEqual(sum(self.amounts(yearly)), 900 - (amount or 0) - half)

    def test_a_period_billed_elsewhere_is_billed_anew_as_far_as_it_was_credited(self):
        elsewhere = {"start": "2026-01-01", "recurring_next_date": "2028-01-01"}
        by_month, in_full = self.yearly(**elsewhere), self.yearly("full", **elsewhere)
        (by_month + in_full).end_on("2027-03-15")
        self.daily_job("2027-03-16")
        self.come_back(by_month + in_full, "2027-03-20")
        self.daily_job("2027-04-01")
        self.assertEqual((self.amounts(by_month), self.amounts(in_full)), ([-900, 900], []))

    def test_an_earlier_break_stays_credited_once_a_later_ending_has_credited_it(self):
        yearly = self.yearly()
        yearly.end_on("2027-03-31", credit_unused=False)
        self.daily_job("2027-04-01")
        self.come_back(yearly, "2027-05-01")
        yearly.end_on("2027-03-31")
        self.come_back(yearly, "2027-10-01")
        self.assertEqual(self.amounts(yearly), [1200, -900, 300])

    def test_undoing_a_comeback_charges_no_second_fee(self):
        yearly = self.yearly()
        self.end(yearly, "2027-03-31", fee=49)
        self.daily_job("2027-04-01")
        self.come_back(yearly)
        self.end(yearly, "2027-03-31", fee=49)
        self.assertEqual(sum(self.amounts(yearly)), 349)

    def test_the_debits_stay_held_while_the_credit_note_is_a_draft(self):
        yearly = self.ended(template={"invoicing_mode": "draft"})
        invoice, credit = self.documents(yearly)
        invoice.action_post()
        self.daily_job("2027-04-01")
        self.come_back(yearly)
        self.assertRecordValues(
            yearly, [{"unsettled_after": day("2027-03-31"), "lacks_credit_note": True}]
        )
        credit.action_post()
        self.assertFalse(yearly.unsettled_after or yearly.activity_ids)

    def test_a_last_day_is_corrected_whatever_was_tried_before(self):
        cleared, mistyped, clicked, closed = monthly = (
            self.contract_of(100)
            + self.contract_of(100)
            + self.contract_of(100)
            + self.contract_of(100)
        )
        (monthly - closed).end_on("2027-03-31")
        self.daily_job("2027-03-15")
        closed.close_subscription()
        self.daily_job("2027-06-01")
        cleared.date, mistyped.date = False, "2028-05-31"
        clicked.action_start_subscription()
        self.daily_job()
        monthly.date = "2027-05-31"
        self.daily_job()
        closed.generate_invoice()
        self.assertEqual([self.amounts(one) for one in monthly], [[100] * 5] * 4)
        self.assertEqual(monthly.mapped("served_until"), [day("2027-05-31")] * 4)

    def test_renewing_one_that_was_closed_early_does_not_bill_the_break(self):
        term = {"recurring_rule_boundary": "limited", "recurring_rule_count": 12}
        monthly = self.contract_of(100, template=term)
        self.daily_job("2027-02-10")
        monthly.close_subscription()
        self.travel("2027-06-01")
        monthly.action_renew()
        self.daily_job()
        self.assertEqual(self.amounts(monthly), [100] * 3)

    def test_a_new_start_date_keeps_the_history_and_one_customer_counts_once(self):
        monthly = self.contract_of(100)
        monthly.end_on("2027-02-28")
        self.daily_job("2027-03-01")
        monthly.date_start = "2027-03-20"
        self.come_back(monthly, "2027-03-20")
        moved = monthly.revenue_movements("2027-01-01", "2027-03-31")
        self.assertEqual([moved[kind] for kind in ("new", "churn", "reactivation")], [100] * 3)
        figures = self.env["billing.overview"]._data()["figures"]
        self.assertEqual([one["value"] for one in figures[:3]], [100, 1, 1])
