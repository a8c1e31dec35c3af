from odoo.exceptions import ValidationError
from odoo.tests import Form

from odoo.addons.invoice_run.tests.common import MANAGER, day

from ..models.direct_debit_batch_selection import PREVIEW_SIZE
from .common import DebitCase


class TestSelection(DebitCase):
    def test_the_range_is_of_debit_dates_with_both_ends(self):
        self.contract()
        for start, end, total in (
            ("2027-03-12", "2027-04-01", 200),
            ("2027-03-13", "2027-03-31", 0),
            ("2027-03-10", "2027-03-11", 0),
            ("2027-12-01", "2027-12-01", 100),
        ):
            self.assertEqual(self.batch(start, end).amount_total, total)
        with self.assertRaisesRegex(ValidationError, "before the start"):
            self.batch("2027-04-01", "2027-03-01")

    def test_what_is_taken_by_default_and_why_the_rest_is_not(self):
        self.company.direct_debit_min_amount = 100
        taken, small, at_minimum = self.contract(), self.contract(60), self.contract(120)
        monthly = self.subscribe(
            self.new_template(category_id=self.category.id, invoicing_mode="invoice"),
            price=150,
            payment_term_id=self.term(3).id,
        )
        monthly.manual_invoice()
        self.invoice(direct_debit_category_id=False)
        self.contract(category_id=self.category.copy().id)
        self.contract().button_draft()
        self.contract().action_toggle_block_payment()
        self.pay(self.contract(), 1000)
        taken.subscription_id.active = False
        batch = self.batch()
        self.assertEqual(batch.preview_debit_ids.move_id, taken)
        self.assertEqual(
            batch.left_out_text.replace("\xa0", " ").splitlines(),
            [
                "1 debit is left out: the invoice has no subscription category.",
                "1 debit is left out: the invoice is blocked.",
                "1 debit is left out: the invoice is not of a three-year annual subscription.",
                "2 debits are left out: the invoice's total is not above 100.00 €.",
            ],
        )
        action = batch.action_view_left_out()
        shown = self.env["direct.debit"].with_context(**action["context"]).search(action["domain"])
        self.assertEqual((len(shown), batch.left_out_count), (5, 5))
        batch.include_small_invoices = True
        self.assertEqual(batch.preview_debit_ids.move_id, taken | small | at_minimum)
        batch.include_other_subscriptions = True
        self.assertRecordValues(batch, [{"amount_total": 310, "left_out_count": 2}])

    def test_the_form_recalculates_and_marks_earlier_unpaid_debits(self):
        behind, up_to_date = self.contract(), self.contract()
        self.pay(up_to_date, 130)
        self.company.direct_debit_bank_journal_id = journal = self.bank.copy()
        form = Form(self.env["direct.debit.batch"].with_user(self.new_user("max", MANAGER)))
        self.assertEqual(
            (form.journal_id, form.payment_method_line_id.journal_id), (journal, journal)
        )
        form.category_id = self.category
        self.assertEqual(form.amount_total, 100)
        form.date_to, form.date_from = day("2027-04-30"), day("2027-04-01")
        self.assertEqual(
            (form.amount_total, form.left_out_text),
            (170, "1 debit is left out: the due date is before the start date."),
        )
        batch = form.save()
        self.assertEqual(batch.preview_debit_ids.filtered("has_earlier_unpaid").move_id, behind)
        self.contract()
        batch.action_update_debits()
        self.assertEqual(batch.amount_total, 270)

    def test_a_branch_is_taxed_and_its_debits_are_named_as_left_out(self):
        branch = self.env["res.company"].create({"name": "Branch", "parent_id": self.company.id})
        self.env.cr.precommit.run()
        self.product.taxes_id = self.company.account_sale_tax_id
        self.pricelist.company_id = False
        self.assertRecordValues(
            self.contract(company_id=branch.id), [{"company_id": branch.id, "amount_tax": 150}]
        )
        self.assertIn("1 debit is left out: the invoice is a branch", self.batch().left_out_text)

    def test_sepa_is_the_default_method(self):
        methods = self.env["account.payment.method"]
        sepa = methods.search([("code", "=", "sepa_direct_debit")]) or methods.create(
            {"name": "SEPA Direct Debit", "code": "sepa_direct_debit", "payment_type": "inbound"}
        )
        self.env["account.payment.method.line"].create(
            {"payment_method_id": sepa.id, "journal_id": self.bank.id, "sequence": 99}
        )
        batch = self.env["direct.debit.batch"].create({"category_id": self.category.id})
        self.assertEqual(batch.payment_method_line_id.code, "sepa_direct_debit")

    def test_changes_are_tracked(self):
        batch = self.batch()
        self.env.cr.flush()
        changes = {
            "category_id": self.category.copy().id,
            "date_from": "2027-02-01",
            "date_to": "2027-02-28",
            "journal_id": self.bank.copy().id,
            "include_small_invoices": True,
            "include_other_subscriptions": True,
            "reference": "February",
        }
        batch.write(changes)
        self.env.cr.flush()
        tracked = batch.message_ids.tracking_value_ids.field_id.mapped("name")
        self.assertEqual(set(tracked), {*changes, "payment_method_line_id"})

    def test_the_form_reads_a_bounded_list(self):
        for _ in range(9):
            self.contract()
        batch = self.batch(date_to="2027-12-31")
        self.assertRecordValues(
            batch, [{"debit_count": 90, "amount_total": 9000, "is_preview_cut": True}]
        )
        self.assertEqual(len(batch.preview_debit_ids), PREVIEW_SIZE)
        self.assertEqual(
            self.env["direct.debit"].search_count(batch.action_view_debits()["domain"]), 90
        )
