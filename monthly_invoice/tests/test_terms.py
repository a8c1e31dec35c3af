from odoo import Command
from odoo.exceptions import ValidationError
from odoo.tests import Form

from odoo.addons.invoice_run.tests.common import day

from .common import DebitCase


class TestTerms(DebitCase):
    def test_names(self):
        self.assertEqual(
            [self.term(number).name for number in (1, 2, 3, 4, 5, 6, 17)],
            [
                "01-Immediate Payment",
                "02-Immediate Payment - Chorus",
                "03-Immediate Direct Debit",
                "04-Direct Debit at the Beginning of Next Month",
                "05-Direct Debit at the End of the Month",
                "06-Monthly Direct Debit January (Start of Month)",
                "17-Monthly Direct Debit December (Start of Month)",
            ],
        )

    def test_terms_with_one_debit_or_none(self):
        for number in (1, 2):
            invoice = self.invoice(term=number)
            self.assertEqual(
                (self.schedule(invoice), invoice.invoice_date_due), ([], day(self.today))
            )
        for number, due in ((3, "2027-03-10"), (4, "2027-04-01"), (5, "2027-03-31")):
            invoice = self.invoice(term=number)
            self.assertEqual(self.schedule(invoice), [(due, 300)])
            self.assertEqual(self.journal_items(invoice), [(due, 300)])

    def test_each_month_has_its_number_of_debits(self):
        counts = [len(self.invoice(term=n, post=False).direct_debit_ids) for n in range(6, 18)]
        self.assertEqual(counts, list(range(12, 0, -1)))

    def test_journal_items_debits_and_preview_agree(self):
        expected = [("2027-10-12", 333.33), ("2027-11-01", 333.33), ("2027-12-01", 333.34)]
        invoice = self.invoice(1000, on="2027-10-10")
        self.assertEqual(
            (self.schedule(invoice), self.journal_items(invoice)), (expected, expected)
        )
        form = Form(self.term(15))
        form.example_date = day("2027-10-10")
        self.assertRegex(form.example_preview, "333.33.*10/12/2027.*333.33.*11/01.*333.34.*12/01")

    def test_the_cutoff_and_the_delay_are_the_terms(self):
        self.term(15).write({"debit_cutoff_day": 15, "debit_delay_days": 5})
        firsts = [self.schedule(self.invoice(on=f"2027-03-{n}"))[0][0] for n in (14, 15)]
        self.assertEqual(firsts, ["2027-03-19", "2027-04-01"])
        for wrong in ({"debit_cutoff_day": 32}, {"debit_month": False}, {"early_discount": True}):
            with self.assertRaises(ValidationError):
                self.term(15).write(wrong)

    def test_cash_rounding(self):
        account = self.company.income_account_id.id
        rounding = self.env["account.cash.rounding"].create(
            {
                "name": "5",
                "rounding": 0.05,
                "profit_account_id": account,
                "loss_account_id": account,
            }
        )
        invoice = self.invoice(1000.02, invoice_cash_rounding_id=rounding.id)
        self.assertEqual(self.open_amounts(invoice), [333.30, 333.30, 333.40])

    def test_no_debit_is_zero_or_negative(self):
        self.assertEqual(self.open_amounts(self.invoice(0.02, term=6)), [0.01, 0.01])
        self.assertFalse(self.invoice(0).direct_debit_ids)
        self.assertFalse(self.invoice(-50, post=False).direct_debit_ids)

    def test_credit_notes_and_bills_get_no_debits(self):
        for move_type in ("out_refund", "in_invoice", "in_refund"):
            move = self.invoice(move_type=move_type)
            self.assertEqual(
                (self.schedule(move), self.journal_items(move)), ([], [(self.today, 300)])
            )
        switched = self.invoice(post=False)
        switched.action_switch_move_type()
        self.assertFalse(switched.direct_debit_ids)

    def test_the_minimum_includes_tax_and_is_in_company_currency(self):
        self.company.direct_debit_min_amount = 300
        self.assertEqual(self.schedule(self.invoice(299.99)), [("2027-03-12", 299.99)])
        self.assertEqual(len(self.invoice(300).direct_debit_ids), 3)
        taxed = self.invoice(280, post=False)
        taxed.invoice_line_ids.tax_ids = self.company.account_sale_tax_id
        self.assertEqual(len(taxed.direct_debit_ids), 3)
        franc = self.env.ref("base.CHF")
        franc.write(
            {"active": True, "rate_ids": [Command.create({"name": "2027-01-01", "rate": 3})]}
        )
        self.assertEqual(len(self.invoice(800, currency_id=franc.id).direct_debit_ids), 1)
        self.assertEqual(
            self.open_amounts(self.invoice(1000, currency_id=franc.id)), [333.33, 333.33, 333.34]
        )


class TestSubscriptions(DebitCase):
    def test_the_three_year_template(self):
        for start in ("2027-03-15", "2027-01-01", "2027-12-31"):
            self.travel(start)
            subscription = self.order(self.three_years).subscription_ids
            self.assertRecordValues(
                subscription, [{"recurring_next_date": day(start), "date": day("2030-12-31")}]
            )
            subscription.manual_invoice()
            self.assertEqual(subscription.recurring_next_date, day("2028-01-01"))

    def test_three_years_from_ten_march(self):
        order = self.order(self.three_years, 1200, payment_term_id=self.term(12).id)
        subscription = order.subscription_ids
        subscription.manual_invoice()
        for year in range(2028, 2032):
            self.daily_job(f"{year}-01-01")
        first, *later = subscription.invoice_ids.sorted("invoice_date")
        self.assertEqual((first.invoice_payment_term_id, first.amount_total), (self.term(8), 1000))
        self.assertEqual(
            self.schedule(first),
            [("2027-03-12", 100), *((f"2027-{m:02}-01", 100) for m in range(4, 13))],
        )
        self.assertEqual([self.open_amounts(invoice) for invoice in later], [[100] * 12] * 3)
        self.assertEqual(self.billed(subscription)[-1], ("2030-01-01", "2030-12-31", 1200))
        self.assertEqual(subscription.stage_type, "post")

    def test_the_term_is_that_of_the_first_debits_month(self):
        for today, number, last in (
            ("2027-03-25", 9, "2027-12-01"),
            ("2027-12-26", 17, "2028-01-01"),
        ):
            self.travel(today)
            invoice = self.contract()
            self.assertEqual(invoice.invoice_payment_term_id, self.term(number))
            self.assertEqual(self.schedule(invoice)[-1][0], last)

    def test_terms_that_differ_in_their_cutoff_still_end_in_december(self):
        self.travel("2027-03-22")
        self.term(6).debit_cutoff_day = 20
        self.assertEqual(
            [self.schedule(self.contract())[n][0] for n in (0, -1)], ["2027-03-24", "2027-12-01"]
        )
        self.term(9).debit_cutoff_day = 20
        self.assertEqual(
            [self.schedule(self.contract())[n][0] for n in (0, -1)], ["2027-04-01", "2027-12-01"]
        )

    def test_a_late_or_redated_invoice_has_no_debit_in_the_past(self):
        self.three_years.invoicing_mode = "draft"
        invoice = self.contract(start="2027-01-01")
        self.assertEqual(
            (self.schedule(invoice)[0], invoice.amount_total), (("2027-03-12", 120), 1200)
        )
        invoice.invoice_date = "2027-07-05"
        self.assertEqual(self.open_amounts(invoice), [200] * 6)

    def test_the_sale_journal_is_for_debit_terms(self):
        usual = self.contract().journal_id
        journal = self.company.direct_debit_sale_journal_id = usual.copy({"code": "SDD"})
        self.assertEqual(self.contract().journal_id, journal)
        self.assertEqual(self.contract(payment_term_id=self.term(1).id).journal_id, usual)
        self.assertEqual(self.contract(journal_id=usual.id).journal_id, usual)
        self.three_years.invoicing_mode = "sale_and_invoice"
        through_order = self.contract()
        self.assertEqual(
            (through_order.journal_id, self.open_amounts(through_order)), (journal, [100] * 10)
        )

    def test_settings_are_stored_on_the_company(self):
        form = Form(self.env["res.config.settings"])
        form.direct_debit_min_amount, form.direct_debit_bank_journal_id = 75, self.bank
        form.save()
        self.assertRecordValues(
            self.company,
            [{"direct_debit_min_amount": 75, "direct_debit_bank_journal_id": self.bank.id}],
        )
