"""Which mandate a signed request replaces, and when it may no longer do so."""

from odoo.exceptions import UserError
from odoo.tests import Form

from odoo.addons.monthly_invoice_sepa.demo.billing_demo import made_up_iban
from odoo.addons.monthly_invoice_sepa.tests import bank

from .common import IBAN, PortalCase


class TestApproving(PortalCase):
    def signed(self, iban=IBAN, customer=None, **values):
        request = self.ask(customer or self.customer, includes_signed=True, **values)[0]
        self.sign_online(request._path(), iban=iban)
        return request

    def debited(self, *invoices):
        return [one._debit_mandate().partner_bank_id.sanitized_acc_number for one in invoices]

    def check_overtaken(self, request):
        self.env.invalidate_all()
        self.assertIn("another account or mandate", request.obstacle)
        self.assertRaisesRegex(UserError, "another account or mandate", request.action_approve)

    def test_an_older_signature_never_replaces_a_newer_account(self):
        request = self.signed()
        for give in (
            lambda: self.change_account(self.customer),
            lambda: self.change_account(self.customer, is_new_mandate=True),
            lambda: self.mandate.partner_bank_id.write({"acc_number": made_up_iban(557)}),
            lambda: self.sign(self.customer, signature_date="2027-03-10"),
        ):
            with self.env.cr.savepoint() as savepoint:
                give()
                self.check_overtaken(request)
                savepoint.rollback()
        request.action_cancel()
        self.assertIn("will not use", self.mails_to(self.customer)[-1].body_html)

    def test_it_replaces_what_was_entered_since_and_is_older_or_the_same(self):
        contracts = self.contract(mandate_id=self.mandate.id), self.contract()
        request = self.signed()
        for give in (
            lambda: self.change_account(self.customer, iban=IBAN),
            lambda: self.change_account(
                self.customer, is_new_mandate=True, signature_date="2027-03-05"
            ),
            lambda: self.sign(self.customer, signature_date="2027-02-01"),
        ):
            with self.env.cr.savepoint() as savepoint:
                give()
                request.action_approve()
                self.assertEqual({one._debit_mandate() for one in contracts}, {request.mandate_id})
                savepoint.rollback()

    def test_of_two_that_wait_the_later_counts_unless_it_is_cancelled(self):
        invoice, earlier, later = self.contract(), self.signed(made_up_iban(556)), self.signed()
        self.assertRaisesRegex(UserError, f"has signed {later.reference}", earlier.action_approve)
        with self.env.cr.savepoint() as savepoint:
            (earlier + later).action_approve()
            self.assertEqual((self.debited(invoice), earlier.state), ([IBAN], "cancelled"))
            savepoint.rollback()
        later.action_cancel()
        earlier.action_approve()
        self.assertEqual(self.debited(invoice), [made_up_iban(556)])

    def test_the_hour_decides_between_two_of_one_day(self):
        invoice, earlier = self.contract(), self.signed(made_up_iban(556))
        self.mandate.cancel()
        self.travel("2027-03-10", "11:00:00")
        later = self.signed()
        with self.env.cr.savepoint() as savepoint:
            later.action_approve()
            self.check_overtaken(earlier)
            savepoint.rollback()
        earlier.action_approve()
        later.action_approve()
        self.assertEqual(self.debited(invoice), [IBAN])

    def test_of_two_open_links_the_one_signed_last_is_debited(self):
        invoice = self.contract(mandate_id=self.mandate.id)
        asked = self.ask(self.customer, includes_signed=True)
        opened = self.requests._open_for(self.customer, "sepa_core", self.mandate)
        for request, iban in ((asked, made_up_iban(556)), (opened, IBAN)):
            self.sign_online(request._path(), iban=iban)
            request.action_approve()
        self.assertEqual(self.debited(invoice), [IBAN])

    def test_it_takes_over_from_a_cancelled_mandate_and_leaves_the_others(self):
        named, unnamed = self.contract(mandate_id=self.mandate.id), self.contract()
        other = self.sign(self.customer, signature_date="2027-02-01")
        self.mandate.cancel()
        request = self.ask(self.customer)
        self.assertEqual(request.replaced_ids, self.mandate)
        self.sign_online(request._path())
        request.action_approve()
        self.assertEqual(
            (named._debit_mandate(), unnamed._debit_mandate()), (request.mandate_id, other)
        )

    def test_the_dialog_proposes_a_held_mandate_else_one_of_the_scheme(self):
        business = self.sign(self.customer, signature_date="2027-02-01", format="sepa_b2b")
        dialog = Form(self.env["direct.debit.mandate.ask"].with_user(self.clerk))
        dialog.partner_ids.add(self.customer)
        self.assertEqual(dialog.former_id, self.mandate)
        dialog.scheme = "sepa_b2b"
        self.assertEqual(dialog.former_id, business)
        self.assertEqual(self.signed(former_id=business.id).replaced_ids, business)
        self.contract(mandate_id=self.mandate.id)
        self.upload(bank.reject(self.send().collection_ids, "AC04"))
        self.assertEqual(self.ask(self.customer, scheme="sepa_b2b").replaced_ids, self.mandate)

    def test_a_business_customer_is_asked_for_a_business_mandate(self):
        self.mandate.format = "sepa_b2b"
        dialog = Form(self.env["direct.debit.mandate.ask"].with_user(self.clerk))
        dialog.partner_ids.add(self.customer)
        self.assertEqual((dialog.scheme, dialog.former_id), ("sepa_b2b", self.mandate))

    def test_it_leaves_the_mandate_of_a_customer_that_was_merged_in(self):
        other, invoice = self.debtor(signature_date="2027-02-01")
        own, request = self.contract(), self.signed()
        self.merge(other.partner_id, self.customer)
        request.action_approve()
        self.assertEqual(
            (own._debit_mandate(), invoice._debit_mandate()), (request.mandate_id, other)
        )

    def test_one_that_is_overtaken_holds_up_no_other(self):
        overtaken, sound = self.signed(), self.signed(customer=self.new_customer("Jo Hale"))
        self.change_account(self.customer)
        outcome = (overtaken + sound).action_approve()
        self.assertEqual((overtaken.state, sound.state), ("signed", "approved"))
        self.assertIn(self.customer.name, outcome["params"]["message"])

    def test_a_signature_after_midnight_is_used_at_once(self):
        self.company.write({"approves_mandates_at_once": True, "billing_tz": "Europe/Paris"})
        self.travel("2027-03-10", "23:30:00")
        self.assertEqual(str(self.signed().mandate_id.signature_date), "2027-03-11")

    def test_the_overview_counts_links_that_expired_while_a_mandate_is_still_needed(self):
        customers = self.new_customer("Jo Hale") + self.new_customer("Al Hale")
        self.ask(customers)
        self.sign(customers[0])
        indicator = self.env.ref("monthly_invoice_portal.indicator_expired_links")
        for day, count in (("2027-04-08", 0), ("2027-04-11", 1)):
            self.travel(day)
            self.env.invalidate_all()
            self.assertEqual(indicator.count, count)
