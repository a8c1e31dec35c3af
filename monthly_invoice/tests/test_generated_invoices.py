"""A generated invoice's debits fit its period, and a batch takes them without any editing."""

from odoo import Command
from odoo.tests import Form

from odoo.addons.invoice_run.tests.common import day

from ..rules.schedule import months_in
from .common import DebitCase


class TestGeneratedInvoices(DebitCase):
    def monthly_term(self, start=None, price=48, **template):
        template = self.new_template(**{"invoicing_mode": "invoice", **template})
        return self.subscribe(template, start, price, payment_term_id=self.term(6).id)

    def test_the_months_of_a_period(self):
        for start, end, months in (
            ("2027-03-10", "2027-04-09", 1),
            ("2027-02-28", "2027-03-30", 1),
            ("2027-03-10", "2027-03-16", 1),
            ("2027-03-15", "2027-12-31", 10),
            ("2027-11-30", "2028-02-28", 3),
            ("2027-01-01", "2027-12-31", 12),
        ):
            self.assertEqual(months_in(day(start), day(end)), months, start)

    def test_next_year_invoiced_in_december_is_twelve_debits_in_that_year(self):
        for mode in ("draft", "sale_and_invoice"):
            self.travel("2027-12-20")
            subscription = self.monthly_term(
                "2028-01-01", 1200, recurring_rule_type="years", invoicing_mode=mode
            )
            invoice = self.next_invoice(subscription)
            if mode == "draft":
                invoice.invoice_date = "2027-12-28"
            expected = [("2028-01-03", 100), *((f"2028-{m:02}-01", 100) for m in range(2, 13))]
            self.assertEqual(
                (self.schedule(invoice), self.journal_items(invoice)), (expected, expected)
            )

    def test_there_are_no_more_debits_than_months_and_none_after_december(self):
        month, quarter = self.monthly_term(), self.monthly_term(recurring_interval=3)
        self.assertEqual(self.schedule(self.next_invoice(month)), [("2027-03-12", 48)])
        self.assertEqual(
            self.schedule(self.next_invoice(quarter)),
            [("2027-03-12", 16), ("2027-04-01", 16), ("2027-05-01", 16)],
        )
        last = self.next_invoice(self.monthly_term("2027-11-10", recurring_interval=3))
        self.assertEqual(self.schedule(last), [("2027-11-12", 24), ("2027-12-01", 24)])

    def test_the_invoice_names_its_period_also_when_it_is_reissued(self):
        invoice = self.next_invoice(self.monthly_term())
        values = {"move_ids": invoice.ids, "journal_id": invoice.journal_id.id}
        reversal = self.env["account.move.reversal"].create(values)
        reversal.modify_moves()
        for move in (invoice, reversal.new_move_ids):
            self.assertIn("Billing period: 03/10/2027 to 04/09/2027", move.direct_debit_text)
            self.assertEqual(len(move.direct_debit_ids), 1)
        self.assertIn("03/12/2027 to 05/31/2027", self.invoice().direct_debit_text)

    def test_a_schedules_invoices_get_its_category_and_the_sale_journal(self):
        usual, own = self.bank.create(
            [{"name": n, "code": n, "type": "sale"} for n in ("DD", "TEL")]
        )
        self.company.direct_debit_sale_journal_id = usual
        self.customer.property_payment_term_id = self.term(6)
        line = Command.create({"product_id": self.product.id})
        self.env["sale.order"].create(
            {"partner_id": self.customer.id, "order_line": [line]}
        ).action_confirm()
        fee = {
            "partner_id": self.customer.id,
            "concept_ids": [Command.create({"name": "Fee", "price_unit": 24})],
        }
        orders = {"order_filter_id": self.ref("invoice_run.filter_all_orders")}
        for values in (fee, fee | {"journal_id": own.id}, orders):
            common = {"name": "Fee", "category_id": self.category.id}
            self.env["invoice.schedule"].create(common | values).action_run_now()
        invoices = self.env["account.move"].search([("state", "=", "posted")], order="id")
        self.assertEqual([invoice.journal_id for invoice in invoices], [usual, own, usual])
        self.assertRecordValues(
            invoices[0],
            [{"billing_period_start": day("2027-02-01"), "billing_period_end": day("2027-02-28")}],
        )
        self.assertEqual(self.collect().collection_ids.mapped("amount"), [24, 24, 8.33])

    def test_the_batchs_total_is_tracked(self):
        self.contract()
        batch = self.batch()
        self.env.cr.flush()
        batch.date_to = "2027-04-30"
        self.env.cr.flush()
        tracked = batch.message_ids.tracking_value_ids.filtered(
            lambda t: t.field_id.name == "amount_total"
        )
        self.assertRecordValues(tracked, [{"old_value_float": 100, "new_value_float": 200}])

    def test_a_draft_without_a_currency_gives_no_traceback(self):
        self.switch("base.group_multi_currency")
        for term in (1, 6):
            form = Form(self.invoice(term=term, post=False))
            form.currency_id = self.euro.browse()
            form.currency_id = self.euro
            self.assertEqual(len(form.save().direct_debit_ids), 12 if term == 6 else 0)
