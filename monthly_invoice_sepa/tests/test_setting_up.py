from odoo.exceptions import UserError
from odoo.tests import Form

from odoo.addons.invoice_run.tests.common import MANAGER, BillingCase

from ..demo.billing_demo import CREDITOR, made_up_iban
from .common import SepaCase


class TestSetUp(BillingCase):
    def set_up(self, iban=None, **values):
        dialogs = self.env["direct.debit.setup"].with_user(self.manager)
        dialogs.create(
            {"iban": iban or made_up_iban(1), "sepa_creditor_identifier": CREDITOR, **values}
        ).action_apply()
        return self.company.direct_debit_bank_journal_id

    def setUp(self):
        super().setUp()
        self.manager = self.new_user("max", MANAGER)

    def counts(self):
        names = (
            "account.journal",
            "account.payment.method.line",
            "sale.subscription.category",
            "sale.subscription.template",
            "res.partner.bank",
        )
        return [self.env[name].search_count([]) for name in names]

    def test_a_first_batch_needs_nothing_else_and_a_second_set_up_adds_nothing(self):
        overview = self.env["billing.indicator"].with_user(self.manager).get_overview
        self.assertEqual([one["name"] for one in overview()["set_up"]], ["Set up direct debits"])
        journal, counts = self.set_up(), self.counts()
        self.assertEqual((self.set_up(sepa_notice_days=5), self.counts()), (journal, counts))
        self.assertEqual((overview()["set_up"], self.company.sepa_notice_days), ([], 5))
        subscription = self.subscribe(self.company.direct_debit_template_id, price=9)
        action = subscription.action_change_bank_account()
        self.env[action["res_model"]].with_context(**action["context"]).create(
            {"iban": made_up_iban(2)}
        ).action_confirm()
        self.daily_job()
        for batch in (
            self.env["direct.debit.batch"].create({}),
            Form(self.env["direct.debit.batch"]),
        ):
            self.assertEqual((batch.amount_total, batch.setup_text), (9, ""))

    def test_a_mistyped_iban_is_replaced_and_a_used_one_keeps_its_journal(self):
        self.assertRaisesRegex(UserError, "not a valid IBAN", self.set_up, "FR00 1234")
        journal = self.set_up()
        self.assertEqual(self.set_up(made_up_iban(2)), journal)
        self.assertEqual(
            self.company.partner_id.bank_ids.mapped("sanitized_acc_number"), [made_up_iban(2)]
        )
        self.env["account.bank.statement.line"].create({"journal_id": journal.id, "amount": 1})
        self.assertNotEqual(self.set_up(made_up_iban(3)), journal)
        self.assertEqual(journal.bank_account_id.sanitized_acc_number, made_up_iban(2))

    def test_a_second_set_up_mends_what_was_archived_or_deleted(self):
        self.assertRaisesRegex(UserError, "not an email address", self.set_up, email="nonsense")
        journal = self.set_up()
        journal.active = False
        self.assertIn("is archived", self.env["direct.debit.batch"].new({}).setup_text)
        self.company.direct_debit_category_id.unlink()
        self.assertEqual(self.set_up(), journal)
        self.assertEqual((journal.active, journal.bank_account_id.active), (True, True))
        self.assertTrue(self.company.direct_debit_template_id.category_id)
        journal.active = False
        self.assertTrue(self.set_up(made_up_iban(2)).active)


class TestOneCustomer(SepaCase):
    def test_the_next_debit_has_its_real_date_and_a_return_its_banner(self):
        self.company.sepa_notice_days = 14
        subscription = self.contract().subscription_id
        for payer in (subscription, self.customer):
            self.assertEqual(
                (payer.direct_debit_count, payer.sepa_mandate_count, payer.next_debit_text),
                (10, 1, "100.00\xa0€ on 03/24/2027"),
            )
        batch = self.batch()
        self.assertEqual(
            batch.execute_text, "1 debit of 100.00\xa0€ will be collected on 03/24/2027."
        )
        self.assertEqual(batch.notice_text, "1 debit moves to 24 March, to give 14 days' notice.")
        self.assertEqual((batch.action_ask_to_execute()["target"], batch.state), ("new", "new"))
        form = self.send().collection_ids.action_enter_return()
        self.env["payment.return"].with_context(**form["context"]).create({}).action_confirm()
        self.env.invalidate_all()
        self.assertRegex(self.customer.return_text, "The debit of 100.00.€ on 03/12/2027 came back")
        self.travel("2027-03-12")
        figures = self.env["billing.indicator"].get_overview()
        self.assertEqual(figures["figures"][-1]["value"], 1)
        cash = {one["key"]: one["data"][8:10] for one in figures["charts"][-1]["series"]}
        self.assertEqual(
            cash,
            {"received": [0, 0], "scheduled": [100, 100], "overdue": [0, 0], "returned": [100, 0]},
        )
        for key, count in (("scheduled", 1), ("return_rate", 1), ("returned", 1), ("received", 0)):
            action = self.env["billing.indicator"].action_open_figure(
                key, "2027-03-01", "2027-03-31"
            )
            self.assertEqual(self.env[action["res_model"]].search_count(action["domain"]), count)

    def test_a_file_that_was_not_sent_is_charted_as_overdue(self):
        self.contract()
        self.collect()
        self.travel("2027-03-20")
        chart = self.env["billing.indicator"].get_overview()["charts"][-1]
        cash = {one["key"]: one["data"][8] for one in chart["series"]}
        self.assertEqual(cash, {"received": 0, "scheduled": 0, "overdue": 100, "returned": 0})

    def test_ocas_menu_entries_open_our_screens(self):
        for theirs, ours in (
            ("account_payment_return.payment_return_menu", "menu_returns"),
            ("account_payment_mandate.mandate_menu", "menu_mandates"),
        ):
            own = self.env.ref(f"monthly_invoice_sepa.{ours}").action
            self.assertEqual(self.env.ref(theirs).action.views, own.views)

    def test_the_banner_about_set_up_leads_to_its_remedy(self):
        self.sepa.payment_account_id = False
        batch = self.batch()
        batch.action_mend_set_up()
        self.assertFalse(batch._setup_problems())
        self.company.sepa_creditor_identifier = False
        self.assertEqual(batch.action_mend_set_up()["res_model"], "direct.debit.setup")

    def test_so_does_the_error_of_execute_and_of_a_file_that_cannot_be_written(self):
        def follow(refused):
            link = self.remedy(refused)
            return self.env[link["type"]].browse(link["id"]).with_context(**link["context"]).run()

        self.invoice()
        batch = self.batch()
        self.sepa.payment_account_id = False
        follow(batch.action_ask_to_execute)
        batch.action_execute()
        batch.sepa_file_id.unlink()
        self.sepa.payment_method_id.pain_version = "pain.008.001.02"
        self.assertEqual(follow(batch.action_download_file)["res_model"], "direct.debit.setup")

    def test_without_a_bank_journal_a_new_batch_leads_to_the_set_up(self):
        company = self.company.create({"name": "New"})
        user = self.new_user("max", MANAGER, company_id=company.id, company_ids=company.ids)
        place = self.remedy(Form, self.env(user=user, su=False, context={})["direct.debit.batch"])
        self.assertEqual(place["res_model"], "direct.debit.setup")

    def test_returns_without_a_bank_journal_lead_to_the_set_up(self):
        answers = self.env["direct.debit.answer"].with_company(self.company.create({"name": "New"}))
        self.assertEqual(self.remedy(answers._journal_for, "")["res_model"], "direct.debit.setup")
