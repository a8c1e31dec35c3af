"""What the customer gets: the printed invoice, the mail and the portal."""

from lxml import html

from odoo.tests import HttpCase, JsonRpcException

from .common import ProfileCase

TEXTS = ("title", "bill_to", "company_info", "footer", "tax_text", "tax2_text", "discount_text")


def words(page):
    return " ".join(html.fromstring(page).text_content().split())


class TestDocuments(ProfileCase, HttpCase):
    def printed(self, invoice):
        reports = self.env["ir.actions.report"].with_user(self.clerk)
        return reports._render_qweb_html("account.account_invoices", invoice.ids)[0].decode()

    def mailed(self, invoice):
        self.run_cron("account.ir_cron_account_move_send")
        return invoice.message_ids.filtered(lambda message: self.customer in message.partner_ids)

    def portal(self, invoice, **options):
        response = self.url_open(invoice.get_portal_url(**options), timeout=120)
        response.raise_for_status()
        return response.text

    def test_each_text_is_printed_as_text_and_notes_are_not(self):
        texts = {name: f"<u>{name}</u> & {{{{7*7}}}}" for name in TEXTS}
        item = {"name": "<u>item</u>", "description": "<u>more</u>", "price_unit": 100}
        self.company.company_details = "<p>Usual letterhead</p>"
        values = {"discount": 10, "tax": 20, "tax2": 5, "notes": "Slow payer", "autosend": True}
        profile = self.new_profile([item], **values, **texts)
        invoice = self.invoice(profile)
        profile.footer = "Changed since"
        mail = self.mailed(invoice).body
        for page in (self.printed(invoice), self.portal(invoice, report_type="html")):
            for text in [*texts.values(), "<u>item</u>", "<u>more</u>"]:
                self.assertIn(text, words(page))
            for hidden in ("<u>", "Slow payer", "Usual letterhead", "Changed", self.customer.name):
                self.assertNotIn(hidden, page)
        for page in (mail, self.portal(invoice)):
            self.assertNotRegex(page, "<u>|Slow payer")

    def test_every_layout_gives_way_to_the_company_text(self):
        self.company.company_details = "<p>Usual letterhead</p>"
        invoice = self.invoice(self.new_profile(company_info="Our own words"))
        for layout in self.env["report.layout"].search([]):
            self.company.external_report_layout_id = layout.view_id
            page = self.printed(invoice)
            self.assertIn("Our own words", page, layout.name)
            self.assertNotIn("Usual letterhead", page, layout.name)
        invoice.profile_company_info = False
        self.assertIn("Usual letterhead", self.printed(invoice))

    def test_labels_name_their_amounts_even_in_one_tax_group(self):
        profile = self.new_profile(
            discount=10, tax=20, tax2=5, discount_text="Rebate", tax_text="GST", tax2_text="PST"
        )
        profile.tax2_id.tax_group_id = profile.tax_id.tax_group_id
        self.assertRegex(
            words(self.printed(self.invoice(profile))).replace("\ufeff", ""),
            "Subtotal 150.00 € Rebate -15.00 € Untaxed Amount 135.00 € "
            "GST 20% on 90.00 € 18.00 € PST 5% on 90.00 € 4.50 € Total 157.50 €",
        )

    def test_a_negative_total_is_titled_a_credit_note(self):
        invoice = self.invoice(self.new_profile([{"name": "Back", "price_unit": -5}], title="Fee"))
        self.assertIn("Draft Credit Note", words(self.printed(invoice)))

    def test_the_pdf_is_attached_only_when_asked(self):
        attached = self.new_profile(autosend=True, send_attachment=True)
        linked, draft = self.new_profile(autosend=True), self.new_profile()
        self.bill()
        mails = [
            self.mailed(profile.sudo().claim_ids.move_id) for profile in (attached, linked, draft)
        ]
        self.assertEqual([(len(m), len(m.attachment_ids)) for m in mails], [(1, 1), (1, 0), (0, 0)])

    def test_template_and_language(self):
        self.env["res.lang"]._activate_lang("fr_FR")
        arch = """<t t-name="test.plain"><t t-call="web.html_container">
            <t t-foreach="docs" t-as="o"><t t-call="web.external_layout">Plain paper</t></t>
        </t></t>"""
        self.env["ir.ui.view"].create({"type": "qweb", "key": "test.plain", "arch": arch})
        report = self.env.ref("account.account_invoices").copy({"report_name": "test.plain"})
        template = self.env.ref("account.email_template_edi_invoice")
        template.with_context(lang="fr_FR").subject = "Votre facture"
        invoice = self.invoice(
            self.new_profile(
                user=self.clerk, autosend=True, language="fr_FR", template_id=report.id
            )
        )
        self.assertEqual(self.mailed(invoice).subject, "Votre facture")
        self.assertIn(b"Plain paper", invoice.invoice_pdf_report_id.raw)
        self.assertIn("Plain paper", self.portal(invoice, report_type="html"))
        self.assertIn("150,00", self.printed(invoice))

    def test_paying_online_is_offered_only_when_asked(self):
        self.company.link_qr_code = True
        offered, barred = (self.new_profile(autosend=True, pay_online=on) for on in (True, False))
        self.bill()
        offered, barred = (profile.sudo().claim_ids.move_id for profile in (offered, barred))
        self.assertIn('data-bs-target="#pay_with"', self.portal(offered))
        self.assertNotIn('data-bs-target="#pay_with"', self.portal(barred))
        self.assertEqual((offered | barred).mapped("display_link_qr_code"), [True, False])
        with self.assertRaisesRegex(JsonRpcException, "ValidationError"):
            self.make_jsonrpc_request(
                f"/invoice/transaction/{barred.id}", {"access_token": barred.access_token}
            )

    def test_paying_all_that_is_overdue_leaves_out_what_may_not_be_paid_online(self):
        self.new_profile(autosend=True, pay_online=True)
        self.new_profile([{"name": "By transfer", "price_unit": 777}], autosend=True)
        self.bill()
        self.travel("2027-02-10")
        user = self.new_user("client", "base.group_portal", partner_id=self.customer.id)
        user.password = "a long password"
        self.authenticate("client", "a long password")
        page = words(self.url_open("/my/invoices/overdue", timeout=120).text)
        self.assertIn("150.00", page)
        self.assertNotIn("927.00", page)
