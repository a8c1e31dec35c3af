"""What banks ask of a file beyond its schema."""

from lxml import etree

from odoo.exceptions import UserError, ValidationError

from ..demo.billing_demo import CREDITOR, made_up_iban
from . import bank
from .common import SepaCase

SWISS = "CH9300762011623852957"
GERMAN_CREDITOR = "DE98ZZZ09999999999"


class TestSchemes(SepaCase):
    def schemes(self, batch):
        return [debit["scheme"] for debit in self.in_file(batch)]

    def test_core_by_default_and_one_click_for_the_rest(self):
        self.debtor()
        self.debtor("Tolvane Works", format="sepa_b2b")
        batch = self.batch()
        self.assertEqual(
            batch.left_out_text, "1 debit is left out: the mandate is of the other scheme."
        )
        batch.action_execute()
        other = batch.browse(batch.action_other_scheme()["res_id"])
        self.assertEqual(batch.action_other_scheme()["res_id"], other.id)
        other.action_execute()
        self.assertEqual((self.schemes(batch), self.schemes(other)), (["CORE"], ["B2B"]))

    def test_b2b_when_it_has_no_other(self):
        self.debtor("Tolvane Works", format="sepa_b2b")
        self.assertEqual(self.schemes(self.collect()), ["B2B"])

    def test_prepared_batches_cover_both(self):
        self.company.direct_debit_bank_journal_id = self.bank
        self.debtor()
        self.debtor("Tolvane Works", format="sepa_b2b")
        self.category.write({"prepare_batches": True, "batch_takes_all": True})
        self.category._cron_prepare_batches()
        batches = self.env["direct.debit.batch"].search([], order="id")
        found = [(one.sepa_scheme, one.debit_count, len(one.activity_ids)) for one in batches]
        self.assertEqual(found, [("sepa_core", 1, 1), ("sepa_b2b", 1, 1)])


class TestAmendments(SepaCase):
    def declared(self, batch):
        self.in_file(batch)  # against the schema
        details = etree.fromstring(batch.sepa_file_id.raw).find(".//{*}AmdmntInfDtls")
        return "" if details is None else " ".join(details.itertext())

    def next_debit(self):
        self.invoice(100, 17)
        return self.send()

    def new_account(self):
        values = {"partner_id": self.customer.id, "acc_number": made_up_iban(77)}
        self.mandate.partner_bank_id = self.env["res.partner.bank"].create(values)

    def test_each_change_is_declared_once(self):
        reference, name = self.mandate.unique_mandate_reference, self.company.name
        self.assertEqual(self.declared(self.next_debit()), "")
        self.mandate.unique_mandate_reference = "NEW-77"
        self.new_account()
        self.company.sepa_creditor_identifier = GERMAN_CREDITOR
        self.bank.bank_account_id.acc_holder_name = "Quillon & Co"
        self.assertEqual(
            self.declared(self.next_debit()), f"{reference} {name} {CREDITOR} SEPA SMNDA"
        )
        self.assertEqual(self.declared(self.next_debit()), "")

    def test_a_debit_that_came_back_may_or_may_not_have_told_the_bank(self):
        self.upload(bank.reject(self.next_debit().collection_ids, "AC04"))
        self.new_account()
        self.assertEqual(self.declared(second := self.send()), "SMNDA")
        self.upload(bank.reject(second.collection_ids))
        self.assertEqual(self.declared(self.send()), "SMNDA")

    def test_what_a_former_system_used(self):
        self.mandate.write(
            {"last_debit_date": "2027-02-01", "former_creditor_identifier": "de98 zzz 09999999999"}
        )
        self.new_account()
        self.assertEqual(self.declared(self.next_debit()), f"{GERMAN_CREDITOR} SEPA SMNDA")
        self.assertEqual(self.declared(self.next_debit()), "")

    def test_a_mandate_that_was_never_used_has_nothing_to_declare(self):
        self.new_account()
        self.assertEqual(self.declared(self.next_debit()), "")


class TestIdentifiersAndAccounts(SepaCase):
    def held(self):
        self.env.invalidate_all()
        return self.batch().held_debit_ids.with_context(sepa_method_id=self.sepa.id).held_reason

    def test_a_creditor_identifier_is_compacted_and_checked(self):
        for record in (self.company, self.sepa):
            record.sepa_creditor_identifier = " de98 zzz 0999-9999999"
            self.assertEqual(record.sepa_creditor_identifier, GERMAN_CREDITOR)
            with self.assertRaises(ValidationError):
                record.sepa_creditor_identifier = "DE97ZZZ09999999999"

    def test_a_reference_goes_as_the_customer_sees_it_or_not_at_all(self):
        self.invoice()
        for typed in ("/2019", "2019/", "20//19", "KD_2019#7", "Müller-1"):
            self.mandate.unique_mandate_reference = typed
            self.assertIn("reference", self.held(), typed)
            self.assertIn("warning", self.mandate._onchange_unique_mandate_reference())
        self.mandate.unique_mandate_reference = " kd/2019  7 "
        [debit] = self.in_file(self.collect())
        self.assertEqual(
            (debit["mandate"], self.mandate.unique_mandate_reference), ("kd/2019 7",) * 2
        )

    def test_no_currency_under_the_debtors_account(self):
        self.mandate.partner_bank_id.currency_id = self.euro
        self.invoice()
        self.assertNotIn(b"<Ccy>", self.collect().sepa_file_id.raw)

    def test_a_debtors_bank_outside_the_eea_needs_the_address_and_the_bic(self):
        mandate, _invoice = self.debtor(iban=SWISS)
        self.assertIn("street, city and country", self.held())
        mandate.partner_id.write(
            {"street": "Feldweg 2", "city": "Thun", "country_id": self.env.ref("base.ch").id}
        )
        self.assertIn("BIC", self.held())
        mandate.partner_bank_id.bank_id = self.env["res.bank"].create(
            {"name": "Bank", "bic": "ZZZZCHZZ"}
        )
        self.assertIn(b"<BICFI>ZZZZCHZZ<", self.collect().sepa_file_id.raw)

    def test_our_bank_outside_the_eea_needs_every_debtors_address(self):
        self.invoice()
        self.bank.bank_account_id.acc_number = SWISS
        self.assertIn("street, city and country", self.held())

    def test_an_archived_account_holds_its_mandate(self):
        self.invoice()
        self.mandate.partner_bank_id.action_archive()
        self.assertIn("archived", self.held())

    def test_a_single_use_mandate_is_never_a_default(self):
        once = self.sign(self.customer, type="oneoff", signature_date="2027-03-01")
        self.assertEqual((self.mandate.is_default, once.is_default), (True, False))
        self.mandate.cancel()
        self.invoice(preferred_payment_method_line_id=self.sepa.id)
        self.assertEqual(self.held(), "no valid mandate")

    def test_a_file_that_is_too_far_ahead_is_warned_of(self):
        self.invoice()
        self.company.sepa_days_ahead = 14
        self.assertNotIn("days ahead", self.batch().notice_text)
        batch = self.batch("2027-03-01", "2027-04-30")
        self.assertIn("before 03/18/2027", batch.notice_text)
        batch.action_execute()
        self.assertIn("before 03/18/2027", batch.notice_text)

    def test_a_spanish_bank_needs_the_initiating_party(self):
        self.invoice()
        self.bank.bank_account_id.acc_number = "ES9121000418450200051332"
        self.assertIn("initiating party", self.batch().setup_text)
        self.company.initiating_party_identifier = "ES23 000 47690558N"
        self.assertIn(b"<Id>ES2300047690558N<", self.collect().sepa_file_id.raw)

    def test_another_pain_version_is_refused(self):
        self.invoice()
        self.sepa.payment_method_id.pain_version = "pain.008.003.02"
        with self.assertRaisesRegex(UserError, "pain.008.001.08 only"):
            self.collect()
