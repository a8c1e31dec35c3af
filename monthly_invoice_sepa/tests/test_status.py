"""A debit says where it stands, alike on every screen."""

from odoo.tools import html2plaintext

from . import bank
from .common import SepaCase


class TestStatus(SepaCase):
    def assert_status(self, debit, status, text):
        self.env.invalidate_all()
        self.assertEqual((debit.status, debit.status_text), (status, text))
        own = [("id", "=", debit.id)]
        self.assertEqual(debit.search([*own, ("status", "=", status)]), debit)
        self.assertFalse(debit.search([*own, ("status", "!=", status)]))
        self.assertEqual(debit._read_group(own, ["status"], ["__count"]), [(status, 1)])

    def test_from_scheduled_to_received(self):
        mandate, invoice = self.debtor()
        debit = invoice.direct_debit_ids
        self.assert_status(debit, "scheduled", "Scheduled")
        self.travel("2027-03-15")
        self.assert_status(debit, "overdue", "Overdue")
        mandate.hold_reason = "AC04"
        self.assert_status(debit, "held", "Held: the mandate is held after a returned debit")
        mandate.action_release()
        batch = self.collect()
        self.assert_status(debit, "to_collect", "To be collected on 03/16/2027")
        self.travel("2027-03-17")
        self.assert_status(debit, "overdue", "Overdue")  # the file is not at the bank
        batch.action_mark_sent()
        self.match_with_statement(batch.payment_ids)
        self.assert_status(debit, "received", "Received")

    def test_after_a_return(self):
        invoices = self.debtor()[1] | self.debtor("Jo Hale")[1]
        for collection, code in zip(self.send().collection_ids, ("AM04", "MD06"), strict=True):
            self.upload(bank.reject(collection, code))
        first, second = invoices.direct_debit_ids
        self.assert_status(first, "returned", "Returned: retry from 03/22/2027")
        self.assert_status(second, "returned", "Returned: needs a decision")
        self.pay(second.move_id, 100)
        self.assert_status(second, "paid_otherwise", "Paid otherwise")

    def test_the_pdf_does_not_say_paid_ahead(self):
        self.company.sepa_notice_days = 14
        _mandate, invoice = self.debtor()
        self.collect()
        self.env.invalidate_all()
        html, _kind = self.env["ir.actions.report"]._render_qweb_html(
            "account.account_invoices", invoice.ids
        )
        text = " ".join(html2plaintext(html.decode()).split())
        self.assertEqual(
            (text.count("To be collected on 03/24/2027"), "Paid on" in text), (2, False)
        )

    def test_a_failed_mail_is_shown_and_not_counted(self):
        self.debtor()
        self.debtor("Jo Hale")
        batch = self.collect()
        batch.action_send_to_customers()
        self.mails()[0].write({"state": "exception", "failure_reason": "No such mailbox"})
        self.env.invalidate_all()
        self.assertEqual((batch.mailed_count, batch.mail_failed_count), (1, 1))
        action = batch.action_view_failed_mails()
        self.assertEqual(
            self.env[action["res_model"]].search(action["domain"]).failure_reason, "No such mailbox"
        )

    def test_one_mail_for_a_customers_returns_and_the_last_says_how_to_pay(self):
        self.env["payment.return.reason"].search([("code", "=", "AM04")]).max_retries = 1
        invoices = self.invoice(70, 17) | self.invoice(90, 17)
        for sent, returned, is_last in (
            ("2027-03-10", "2027-03-15", False),
            ("2027-03-23", "2027-03-29", True),
        ):
            self.travel(sent)
            items = [
                bank.status(one.end_to_end_id, one.amount) for one in self.send().collection_ids
            ]
            before = self.mails()
            self.upload(bank.report(bank.block(*items), day=returned))
            [mail] = self.mails() - before
            self.assertTrue(all(invoice.name in mail.body_html for invoice in invoices))
            self.assertEqual(
                mail.body_html.count(self.bank.bank_account_id.acc_number), 2 * is_last
            )
