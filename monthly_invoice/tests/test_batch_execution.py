from odoo import Command
from odoo.exceptions import AccessError, ConcurrencyError, UserError
from odoo.tools import mute_logger

from odoo.addons.invoice_run.tests.common import INVOICING, MANAGER, SALES, day

from .common import DebitCase


class BatchCase(DebitCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.manager = cls.new_user("max", MANAGER)
        cls.other_customer = cls.new_customer("Garage Esteve")
        cls.first, cls.second = cls.contract(), cls.contract(partner_id=cls.other_customer.id)
        cls.march = cls.batch().with_user(cls.manager)


class TestExecution(BatchCase):
    def test_one_reconciled_payment_per_debit_for_what_is_open(self):
        self.assertEqual(self.march.amount_total, 200)
        self.pay(self.first, 30)
        self.march.date_to = "2027-04-01"
        self.march.action_execute()
        payments = self.march.payment_ids.sorted("id")
        self.assertEqual(
            [(str(p.date), p.amount, p.is_reconciled, p.move_id.state) for p in payments],
            [("2027-03-12", amount, True, "posted") for amount in (70, 100)]
            + [("2027-04-01", 100, True, "posted")] * 2,
        )
        self.assertRecordValues(
            self.march,
            [
                {
                    "state": "executed",
                    "amount_total": 370,
                    "amount_paid": 370,
                    "payment_count": 4,
                    "executed_by_id": self.manager.id,
                }
            ],
        )
        self.assertEqual(self.march.executed_on.date(), day(self.today))
        self.assertEqual((self.first + self.second).mapped("amount_residual"), [800, 800])

    def test_a_late_debit_is_paid_today_against_its_own_journal_item(self):
        self.travel("2027-04-20")
        batch = self.collect("2027-04-01", "2027-04-30")
        self.assertEqual(set(batch.payment_ids.mapped("date")), {day("2027-04-20")})
        settled = self.first._receivable_lines().filtered("reconciled")
        self.assertEqual(settled.date_maturity, day("2027-04-01"))

    def test_edited_debits_in_foreign_currency(self):
        franc = self.env.ref("base.CHF")
        rates = [{"name": "2027-01-01", "rate": 2}, {"name": "2027-03-11", "rate": 2.2}]
        franc.write({"active": True, "rate_ids": [Command.create(rate) for rate in rates]})
        invoice = self.invoice(
            currency_id=franc.id, direct_debit_category_id=self.category.copy().id
        )
        pairs = zip(invoice.direct_debit_ids, (150, 30, 120), strict=True)
        invoice.direct_debit_ids = [Command.update(d.id, {"amount": amount}) for d, amount in pairs]
        batch = self.collect(date_to="2027-12-31", category_id=invoice.direct_debit_category_id.id)
        self.assertEqual((batch.amount_paid, batch.payment_ids.currency_id), (150, franc))
        self.assertEqual((invoice.amount_residual, invoice.amount_residual_signed), (0, 0))
        self.assertEqual(self.open_amounts(invoice), [0, 0, 0])

    def test_a_method_without_outstanding_account_writes_nothing(self):
        self.method.payment_account_id = False
        try:
            self.march.action_execute()
        except UserError as error:
            self.assertIn("no outstanding receipts account", str(error))
        self.assertRecordValues(
            self.march, [{"state": "new", "collection_ids": [], "payment_ids": []}]
        )

    def test_a_debit_is_never_collected_twice(self):
        overlapping = self.batch(date_to="2027-04-30")
        self.march.action_execute()
        self.march.action_execute()
        self.march.payment_ids[0].move_id.line_ids.remove_move_reconcile()
        overlapping.action_execute()
        self.assertEqual(set(overlapping.collection_ids.mapped("date")), {day("2027-04-01")})
        self.assertEqual(
            self.batch().left_out_text, "1 debit is left out: another batch has taken it."
        )
        with self.assertRaisesRegex(UserError, "no debit to collect"):
            self.batch().action_execute()
        with self.assertRaises(ConcurrencyError), mute_logger("odoo.sql_db"):
            self.env["direct.debit.collection"]._queue(overlapping, self.first.direct_debit_ids[0])

    def test_a_failing_debit_is_shown_and_the_rest_go_on(self):
        account = self.customer.property_account_receivable_id.copy()
        broken = self.contract(
            partner_id=self.new_customer(
                "Studio Lacaze", property_account_receivable_id=account.id
            ).id
        )
        account.active = False
        self.march.action_execute()
        self.assertRecordValues(
            self.march, [{"payment_count": 2, "failed_count": 1, "amount_paid": 200}]
        )
        failed = self.march.collection_ids.filtered(lambda collection: collection.state == "failed")
        self.assertEqual((failed.move_id, broken.amount_residual), (broken, 1000))
        self.assertIn("archived", failed.reason)
        account.active = True
        self.march.action_retry_failed()
        self.assertRecordValues(self.march, [{"payment_count": 3, "failed_count": 0}])

    def test_a_large_batch_goes_to_the_cron_and_takes_what_is_open_then(self):
        self.set_limits(inline_limit=2, chunk_size=2)
        self.march.date_to = "2027-04-01"
        self.march.action_execute()
        self.assertRecordValues(
            self.march, [{"is_working": True, "queued_count": 4, "payment_count": 0}]
        )
        self.pay(self.first, 140)
        self.run_cron()
        self.assertRecordValues(
            self.march, [{"is_working": False, "amount_paid": 260, "amount_total": 260}]
        )
        self.assertEqual(self.march.collection_ids[0].reason, "Paid in the meantime.")
        self.march.action_cancel()
        self.assertEqual(self.march.state, "executed")
        self.run_cron()
        self.assertEqual((self.march.state, self.second.amount_residual), ("cancelled", 1000))

    def test_only_the_reference_changes_afterwards(self):
        self.march.action_execute()
        self.march.reference = "March"
        for values in (
            {"date_to": "2027-04-30"},
            {"include_small_invoices": True},
            {"state": "new"},
        ):
            with self.assertRaises(UserError):
                self.march.write(values)
        with self.assertRaisesRegex(UserError, "cannot be deleted"):
            self.march.unlink()
        self.assertRecordValues(
            self.march.copy(), [{"state": "new", "reference": False, "debit_count": 0}]
        )


class TestCancelling(BatchCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.march.action_execute()
        cls.collection = cls.march.collection_ids[0]

    def test_cancelling_the_batch_reopens_its_debits(self):
        self.march.action_cancel()
        self.assertRecordValues(self.march, [{"state": "cancelled", "amount_paid": 0}])
        self.assertEqual(set(self.march.payment_ids.move_id.mapped("state")), {"cancel"})
        self.assertEqual(self.open_amounts(self.first), [100] * 10)
        with self.assertRaisesRegex(UserError, "cancelled"):
            self.march.action_execute()
        self.assertEqual(self.collect().amount_paid, 200)

    def test_cancelling_one_debit(self):
        self.collection.action_cancel()
        self.assertRecordValues(self.march, [{"state": "executed", "amount_paid": 100}])
        self.assertEqual(self.batch().preview_debit_ids, self.first.direct_debit_ids[0])

    def test_a_payment_cancelled_or_deleted_on_its_own_form(self):
        one, other = self.march.payment_ids
        with self.assertRaises(AccessError):
            one.with_user(self.new_user("ada", INVOICING)).action_draft()
        one.action_draft()
        self.assertEqual(self.batch().debit_count, 0)
        one.action_cancel()
        other.unlink()
        self.assertEqual(self.batch().debit_count, 2)
        with self.assertRaisesRegex(UserError, "cancelled in its batch"):
            one.action_draft()

    def test_a_payments_entry_is_not_reversed_or_revived_behind_the_batch(self):
        entry = self.collection.payment_id.move_id
        with self.assertRaisesRegex(UserError, f"{self.march.name}. Cancel it there"):
            entry._reverse_moves(cancel=True)
        self.collection.action_cancel()
        with self.assertRaisesRegex(UserError, "cancelled in its batch"):
            entry.button_draft()

    def test_a_payment_matched_to_a_statement_stays(self):
        payment = self.collection.payment_id
        self.match_with_statement(payment.sudo())
        for undo in (self.march.action_cancel, self.collection.action_cancel, payment.action_draft):
            with self.assertRaisesRegex(UserError, f"bank statement.*{payment.name}"):
                undo()
        self.march.collection_ids[1].action_cancel()
        self.assertEqual(self.march.amount_paid, 100)

    def test_a_payment_that_cannot_be_cancelled_keeps_the_batch_executed(self):
        self.bank.restrict_mode_hash_table = True
        self.collection.payment_id.move_id.sudo().button_hash()
        self.march.action_cancel()
        self.assertEqual((self.march.state, self.collection.state), ("executed", "collected"))
        self.assertIn("Could not be cancelled", self.collection.reason)

    def test_a_collected_invoice_cannot_be_reset_cancelled_or_reissued(self):
        reissue = lambda: self.first._reverse_moves(cancel=True)  # noqa: E731
        for undo in (self.first.button_draft, self.first.button_cancel, reissue):
            with self.assertRaisesRegex(UserError, self.march.name):
                undo()
        self.march.action_cancel()
        self.first.button_cancel()
        self.assertEqual(self.batch().preview_debit_ids.move_id, self.second)


class TestMail(BatchCase):
    def mails(self):
        return self.env["mail.mail"].search([("model", "=", "direct.debit.notice")], order="id")

    def test_one_queued_mail_per_customer_in_their_language(self):
        self.env["res.lang"]._activate_lang("fr_FR")
        self.env["ir.module.module"]._get("monthly_invoice")._update_translations("fr_FR")
        self.other_customer.write({"lang": "fr_FR", "name": "<b>Esteve</b> & Fils"})
        self.contract(2400)
        self.march.action_execute()
        self.march.action_send_to_customers()
        english, french = self.mails()
        self.assertEqual((english + french).mapped("state"), ["outgoing"] * 2)
        self.assertEqual(
            (english.recipient_ids, french.recipient_ids), (self.customer, self.other_customer)
        )
        self.assertRegex(english.body_html, r"(?s)03/12/2027.*100\.00.*03/12/2027.*200\.00")
        self.assertRegex(french.body_html, r"(?s)&lt;b&gt;Esteve.*prélèvement.*12/03/2027.*100,00")
        self.assertIn("prélèvements", french.subject)

    def test_pressing_again_mails_only_those_not_yet_mailed(self):
        self.other_customer.email = False
        self.march.action_execute()
        self.march.action_send_to_customers()
        self.assertEqual(self.march.no_address_partner_ids, self.other_customer)
        self.mails().state = "exception"
        self.other_customer.email = "garage@example.com"
        self.march.action_send_to_customers()
        self.march.action_send_to_customers()
        self.assertEqual(self.mails().mapped("state"), ["outgoing"] * 2)
        self.assertRecordValues(self.march, [{"no_address_partner_ids": [], "mailed_count": 2}])

    def test_a_cancelled_debit_is_not_announced(self):
        self.march.action_execute()
        self.march.action_send_to_customers()
        self.march.collection_ids[0].action_cancel()
        self.march.action_send_to_customers()
        self.assertEqual(self.mails().recipient_ids, self.other_customer)


class TestRights(BatchCase):
    MODELS = (
        "direct.debit",
        "direct.debit.batch",
        "direct.debit.collection",
        "direct.debit.notice",
    )

    def test_invoicing_users_see_batches_and_change_none(self):
        batch = self.march.with_user(self.new_user("ada", INVOICING))
        self.assertEqual((batch.amount_total, len(batch.preview_debit_ids)), (200, 2))
        for refused in (batch.copy, batch.action_execute, batch.unlink):
            with self.assertRaises(AccessError):
                refused()
        self.march.action_execute()
        for refused in (
            batch.action_cancel,
            batch.action_send_to_customers,
            batch.collection_ids[0].action_cancel,
            lambda: batch.write({"reference": "Mine"}),
        ):
            with self.assertRaises(AccessError):
                refused()

    def test_not_even_administrators_write_results(self):
        for values in ({"state": "executed"}, {"executed_by_id": self.manager.id}):
            with self.assertRaises(AccessError):
                self.march.write(values)
            with self.assertRaises(AccessError):
                self.march.copy(values)
        self.assertEqual(self.march.with_context(default_state="executed").copy().state, "new")

    def test_others_see_nothing(self):
        self.march.action_execute()
        self.march.action_send_to_customers()
        for number, group in enumerate(("base.group_user", "base.group_portal", SALES)):
            user = self.new_user(f"user{number}", group)
            for model in self.MODELS:
                with self.assertRaises(AccessError):
                    self.env[model].with_user(user).search([])
        self.assertIn(
            "Will be collected by direct debit", self.first.with_user(user).direct_debit_text
        )
        other = self.env["res.company"].create({"name": "Other"})
        stranger = self.new_user("olga", MANAGER, company_id=other.id, company_ids=other.ids)
        for model in self.MODELS:
            self.assertFalse(self.env[model].with_user(stranger).search([]))
        with self.assertRaises(AccessError):
            self.march.with_user(stranger).action_cancel()
