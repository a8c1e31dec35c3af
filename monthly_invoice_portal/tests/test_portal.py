import base64
import re

from odoo.exceptions import UserError
from odoo.tests import Form

from odoo.addons.monthly_invoice_sepa.demo.billing_demo import made_up_iban
from odoo.addons.monthly_invoice_sepa.tests import bank

from .common import IBAN, PortalCase


class TestSigning(PortalCase):
    def test_missing_set_up_leads_to_where_it_is_mended(self):
        payer, places = self.new_customer("Jo Hale"), []
        for name in ("street", "sepa_creditor_identifier"):
            self.company[name] = False
            places.append(self.remedy(self.ask, payer)["res_model"])
        places.append(self.remedy(Form, self.env["direct.debit.mandate.ask"])["res_model"])
        self.assertEqual(places, ["direct.debit.setup"] * 3)

    def test_a_link_signs_once_and_the_mandate_waits_for_approval(self):
        payer, silent = self.new_customer("Jo Hale"), self.new_customer("Silent", email=False)
        [request] = self.ask(payer + silent + self.customer)
        [path] = re.findall(r'href="http[^"]*?(/mandate/[^"]+)"', self.mails_to(payer).body_html)
        page = self.url_open(path).text
        for words in (
            "SEPA Direct Debit Mandate",
            "within 8 weeks",
            request.reference,
            "1 rue Neuve",
            self.company._sepa_creditor(),
        ):
            self.assertIn(words, page)
        self.assertIn("is signed", self.sign_online(path, holder="<b>Jo</b>").text)
        self.sign_online(path, iban=made_up_iban(556))
        self.assertRecordValues(
            request, [{"state": "signed", "iban": IBAN, "signed_from": "127.0.0.1"}]
        )
        self.assertIn(b"&lt;b&gt;Jo", request.document_id.raw)
        self.assertEqual(self.mails_to(payer)[1].attachment_ids, request.document_id)
        self.assertFalse(payer.sepa_mandate_ids or payer.bank_ids)
        self.invoice(80, 17, partner_id=payer.id)
        request.with_user(self.clerk).action_approve()
        [debit] = self.in_file(self.collect())
        self.assertEqual((debit["iban"], debit["mandate"]), (IBAN, request.reference))
        self.assertEqual(payer.sepa_mandate_ids.scan, request.document)

    def test_a_business_mandate_has_no_refund_and_may_be_used_at_once(self):
        self.company.approves_mandates_at_once = True
        request = self.ask(self.customer, scheme="sepa_b2b", includes_signed=True)
        self.assertIn("not entitled to a refund", self.url_open(request._path()).text)
        self.sign_online(request._path())
        self.assertEqual(
            (request.mandate_id.format, request.mandate_id.state, self.mandate.state),
            ("sepa_b2b", "valid", "cancel"),
        )

    def test_a_link_follows_the_customer(self):
        firm = self.new_customer("Hale Ltd", email=False, is_company=True, city="Jo", street=False)
        desk = self.new_customer("Accounts Desk", parent_id=firm.id, type="invoice")
        request = self.ask(desk)
        self.assertEqual((request.partner_id, len(self.mails_to(desk))), (firm, 1))
        desk.email = "right@example.com"
        self.assertIn("no longer works", self.sign_online(request._path()).text)
        self.sign_online(self.ask(firm)._path(), iban="CH9300762011623852957", bic="POFICHBE")
        self.requests.search([]).action_approve()
        self.assertTrue(firm.has_usable_mandate)

        person = self.new_customer("Jo Hale")
        self.sign_online(self.ask(person)._path())
        person.parent_id = self.new_customer("Employer", is_company=True)
        self.assertRaisesRegex(UserError, "contact of", self.requests.search([]).action_approve)

    def test_wrong_input_is_explained_and_attempts_run_out(self):
        request = self.ask(self.new_customer("Jo Hale"))
        path = request._path()
        for values, cause in (
            ({"iban": "<i>FR00</i>"}, "“&lt;i&gt;FR00&lt;/i&gt;” is not a valid IBAN"),
            ({"iban": "CH9300762011623852957"}, "needs its BIC"),
            ({"signature": base64.b64encode(b"<svg/>")}, "sign in the box"),
            ({"signature": base64.b64encode(b"\x89PNG and no more")}, "sign in the box"),
            ({"holder": "x" * 71}, "up to 70"),
            *[({"country_id": "0"}, "Please fill in")] * 4,
            ({"place": " "}, "no longer works"),
            ({}, "no longer works"),
        ):
            self.assertIn(cause, self.sign_online(path, **values).text)
        self.assertEqual(request.state, "sent")

    def test_links_that_do_not_sign(self):
        payer = self.new_customer("Jo Hale")
        replaced, request = self.ask(payer), self.ask(payer)
        self.assertEqual(self.url_open(f"/mandate/{request.id}/{replaced.token}").status_code, 404)
        self.assertIn("no longer works", self.sign_online(replaced._path()).text)
        self.assertEqual(self.url_open(request._path(), data={"iban": IBAN}).status_code, 400)
        self.travel("2027-04-10")
        self.assertIn("no longer works", self.sign_online(request._path()).text)


class TestAccount(PortalCase):
    def setUp(self):
        super().setUp()
        user = self.new_user("jo", "base.group_portal", partner_id=self.customer.id)
        user.password = "jo-password"
        self.authenticate("jo", "jo-password")
        self.template = self.new_template(has_portal_notice=True, notice_count=1, proration="day")

    def test_a_customer_sees_their_own_and_nothing_else(self):
        own, (theirs, invoice) = self.contract(), self.debtor()
        other = self.subscribe(self.template, partner_id=theirs.partner_id.id)
        page, iban = (
            self.url_open("/my/subscriptions").text,
            self.mandate.partner_bank_id.sanitized_acc_number,
        )
        for words in (
            own.subscription_id.code,
            own.name,
            "a year",
            "03/12/2027",
            f"**** {iban[-4:]}",
        ):
            self.assertIn(words, page)
        for words in (
            iban,
            other.code,
            invoice.name,
            theirs.unique_mandate_reference,
            "Give notice",
        ):
            self.assertNotIn(words, page)
        for path in (f"/my/subscriptions/{other.id}/notice", f"/my/mandates/{theirs.id}/change"):
            self.assertEqual(self.post(path, "/my").status_code, 404)
        self.post(
            f"/my/subscriptions/{own.subscription_id.id}/notice", "/my", shown_day="2030-12-31"
        )
        self.assertFalse(own.subscription_id.ended_on)

    def test_notice_is_for_the_earliest_day_that_was_shown(self):
        subscription = self.subscribe(self.template)
        path = f"/my/subscriptions/{subscription.id}/notice"
        self.assertIn("04/10/2027", self.post(path, "/my", shown_day="2027-03-11").text)
        self.assertFalse(subscription.ended_on)
        for _twice in range(2):
            self.assertIn("Ends on", self.post(path, "/my", shown_day="2027-04-10").text)
        self.assertEqual(
            (str(subscription.ended_on), len(subscription.activity_ids)), ("2027-04-10", 1)
        )
        self.assertEqual(len(self.mails_to(self.customer)), 1)

    def test_notice_never_ends_before_the_days_that_are_paid(self):
        whole = self.template.copy({"proration": "full"})
        running, coming = self.subscribe(whole), self.subscribe(whole, "2027-05-01")
        running.end_on("2028-12-31")
        for subscription, day in ((running, "2027-05-09"), (coming, "2027-04-30")):
            self.post(f"/my/subscriptions/{subscription.id}/notice", "/my", shown_day=day)
            self.assertEqual(str(subscription.ended_on), day)
        self.daily_job("2027-06-01")
        self.assertEqual((len(running.invoice_ids), len(coming.invoice_ids)), (2, 0))

    def test_a_customer_is_told_of_a_return_and_of_what_waits(self):
        self.contract()
        self.upload(bank.reject(self.send().collection_ids, "AC04"))
        request = self.ask(self.customer, includes_signed=True, scheme="sepa_b2b")
        self.post(f"/my/mandates/{self.mandate.id}/change", "/my")
        page = self.url_open("/my/subscriptions").text
        for words in ("did not pay the debit", "give us another", request._path()):
            self.assertIn(words, page)
        self.sign_online(request._path())
        self.assertIn("yet to approve", self.url_open("/my/subscriptions").text)

    def test_another_account_is_a_new_mandate(self):
        paths = [self.post(f"/my/mandates/{self.mandate.id}/change", "/my") for _ in range(6)]
        self.assertIn("too often", paths[5].text)
        self.sign_online(paths[4].url)
        self.assertEqual(self.mandate.state, "valid")
        self.requests.search([]).action_approve()
        self.assertEqual(
            self.customer.sepa_mandate_ids.filtered(
                "is_default"
            ).partner_bank_id.sanitized_acc_number,
            IBAN,
        )
