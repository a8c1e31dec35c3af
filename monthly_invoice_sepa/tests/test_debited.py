"""A customer who is debited is never asked for a transfer; any other is."""

from odoo.tools import html2plaintext

from . import bank
from .common import SepaCase

REMIT, OWN_WORDS = "Please remit payment at your earliest convenience.", "Kindly settle up."


class TestDebited(SepaCase):
    def setUp(self):
        super().setUp()
        self.company.write({"qr_code": True, "link_qr_code": True})
        # Drawing the codes takes a library that has no wheel for every Python.
        self.patch(self.registry["ir.actions.report"], "barcode", lambda *_, **__: b"code")
        self.account = self.bank.bank_account_id
        self.account.allow_out_payment = True
        self.move = self.invoice(partner_bank_id=self.account.id)
        self.template = self.env.ref("account.email_template_edi_invoice")

    def mail(self, move=None, **options):
        self.env.invalidate_all()
        move = move or self.move
        return html2plaintext(
            self.template._render_field("body_html", move.ids, **options)[move.id]
        )

    def requests(self, move=None):
        """Whether the mail asks for payment, and the PDF has the account and each QR code."""
        move = move or self.move
        mail = self.mail(move)
        page = self.env["ir.actions.report"]._render_qweb_html("account.account_invoices", move.ids)
        marks = (b"Payment Communication", b'id="qrcode"', b"payment_link_qrcode")
        return {REMIT in mail, self.account.acc_number in mail, *(one in page[0] for one in marks)}

    def test_the_mail_says_what_is_debited_and_when(self):
        self.assertEqual(self.requests(), {False})
        self.pay(self.move, 130)
        mail = self.mail().replace("\xa0", " ")
        self.assertIn(
            "collected by direct debit:\n70.00 € on 04/01/2027\n100.00 € on 05/01/2027\n", mail
        )
        self.assertIn(self.mandate.unique_mandate_reference, mail)

    def test_what_a_batch_has_taken_is_not_called_paid(self):
        _mandate, move = self.debtor()
        self.collect()
        self.assertIn("collected by direct debit:", self.mail(move))
        self.assertNotIn("already paid", self.mail(move))

    def test_any_other_invoice_keeps_odoos_payment_details(self):
        own = {"partner_bank_id": self.account.id}
        self.assertEqual(self.requests(self.invoice(invoice_payment_term_id=False, **own)), {True})
        stranger = self.invoice(partner_id=self.new_customer("Forge Lambert").id, **own)
        self.assertEqual(self.requests(stranger), {True})
        self.assertNotIn("direct debit", stranger.direct_debit_text)
        self.upload(bank.reject(self.send().collection_ids, "AC04"))
        self.assertEqual(self.requests(), {True})

    def test_a_company_s_own_words_stay(self):
        body = str(self.template.body_html)
        self.template.body_html = body + "<p>With thanks</p>"
        self.assertEqual((REMIT in self.mail(), "With thanks" in self.mail()), (False, True))
        self.template.body_html = body.replace(REMIT, OWN_WORDS)
        self.assertEqual((OWN_WORDS in self.mail(), "direct debit" in self.mail()), (True, False))

    def test_in_another_language_too(self):
        self.env["res.lang"]._activate_lang("fr_FR")
        modules = self.env["ir.module.module"].search(
            [("name", "in", ["account", "monthly_invoice"])]
        )
        modules._update_translations(["fr_FR"])
        french = self.template.with_user(self.env.ref("base.user_admin")).with_context(lang="fr_FR")
        french.subject = "Votre facture"
        self.assertIn("prélèvement", self.mail(set_lang="fr_FR"))
        self.assertNotIn(self.account.acc_number, self.mail(set_lang="fr_FR"))
        french.body_html = str(french.body_html).replace('<t t-else="">', '<t t-else="">Merci !')
        self.assertIn(self.account.acc_number, self.mail(set_lang="fr_FR"))

    def test_what_a_batch_has_queued_cannot_be_paid_online(self):
        self.env["ir.config_parameter"].set_param("account_payment.enable_portal_payment", "True")
        self.set_limits(inline_limit=1)
        self.debtor()
        self.assertTrue(self.move._has_to_be_paid())
        self.collect()
        self.assertEqual(
            (self.move._has_to_be_paid(), self.move._amount_payable_online()), (False, 200)
        )
        self.run_cron()
        self.assertEqual(
            (self.move._has_to_be_paid(), self.move._amount_payable_online()), (True, 200)
        )

    def test_a_debit_that_came_back_is_named_with_its_retry(self):
        self.upload(bank.reject(self.send().collection_ids, "AM04"))
        self.assertIn("collected by direct debit:\n100.00\xa0€ on 03/22/2027\n", self.mail())

    def test_a_debit_that_waits_for_a_decision_is_not_announced(self):
        self.upload(bank.reject(self.send().collection_ids, "MS02"))
        self.assertIn("collected by direct debit:\n100.00\xa0€ on 04/01/2027\n", self.mail())

    def test_what_batches_have_taken_names_the_mandate_that_they_used(self):
        self.send("2027-03-01", "2027-05-31")
        self.mandate.cancel()
        self.sign(self.customer)
        reference = self.mandate.unique_mandate_reference
        self.assertIn(reference, self.mail())
        self.assertIn(reference, self.move.direct_debit_text)
        self.assertEqual(self.move._debit_details().mandate, reference)
