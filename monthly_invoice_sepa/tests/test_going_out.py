from odoo.exceptions import AccessError, UserError
from odoo.tests import Form

from odoo.addons.invoice_run.tests.common import INVOICING, MANAGER, day

from ..demo.billing_demo import CREDITOR, made_up_iban
from .common import SepaCase

SWISS = "CH9300762011623852957"


class TestFile(SepaCase):
    def test_one_payment_and_one_transaction_for_each_debit(self):
        invoice = self.invoice(1000.01)
        self.pay(invoice, 30)
        batch = self.batch("2027-03-01", "2027-05-31").with_user(self.new_user("boss", MANAGER))
        batch.action_execute()
        batch.action_execute()
        debits = self.in_file(batch)
        expected = [("2027-03-12", 303.33), ("2027-04-01", 333.33), ("2027-05-03", 333.35)]
        self.assertEqual([(debit["date"], debit["amount"]) for debit in debits], expected)
        self.assertEqual(sorted((str(p.date), p.amount) for p in batch.payment_ids), expected)
        self.assertEqual(batch.payment_ids.payment_method_line_id, self.sepa)
        self.assertEqual(invoice.amount_residual, 0)
        self.assertEqual(invoice.direct_debit_ids[2].date, day("2027-05-01"))
        self.assertEqual(
            {(d["file"], d["creditor"], d["mandate"], d["iban"], d["text"]) for d in debits},
            {
                (
                    batch.reference,
                    CREDITOR,
                    self.mandate.unique_mandate_reference,
                    self.mandate.partner_bank_id.sanitized_acc_number,
                    invoice.name,
                )
            },
        )
        self.assertIn(str(batch.sepa_file_id.id), batch.action_download_file()["url"])
        self.assertFalse(self.env["account.payment.order"].search([]))

    def test_identifiers_differ_between_batches_of_one_reference(self):
        self.invoice()
        first = self.collect(reference="Prélèvement de mars / 2027, première partie")
        [before] = self.in_file(first)
        first.action_cancel()
        self.assertFalse(first.sepa_file_id)
        [after] = self.in_file(self.collect(reference=first.reference))
        self.assertRegex(before["file"], "^PRELEVEMENT-DE-MAR-[0-9A-F]{6}$")
        for key in ("file", "block", "id"):
            self.assertNotEqual(before[key], after[key])

    def test_two_mandates_of_one_customer(self):
        newer = self.sign(self.customer, signature_date="2027-02-01")
        self.invoice()
        self.contract(mandate_id=self.mandate.id)
        batch = self.collect()
        self.assertEqual(
            sorted((d["mandate"], d["scheme"], d["amount"]) for d in self.in_file(batch)),
            [
                (self.mandate.unique_mandate_reference, "CORE", 100),
                (newer.unique_mandate_reference, "CORE", 100),
            ],
        )

    def test_names_within_the_character_set(self):
        long = "Association " + "x" * 78
        for name in ("Bäckerei Groß & Co", long, "Γιώργος Παπαδόπουλος", "<b>A</b>\tB"):
            mandate, _invoice = self.debtor(name)
        mandate.partner_id.write({"is_company": True, "vat": "Ü_1"})
        mandate.partner_id.country_id = self.env.ref("base.fr")
        batch = self.collect()
        self.assertEqual(
            [debit["name"] for debit in self.in_file(batch)],
            ["Backerei Gross + Co", long[:70], "Giorgos Papadopoulos", "-b-A-/b- B"],
        )
        self.assertEqual(
            batch.collection_ids.mapped("reason"),
            [False, f"In the bank file the name is “{long[:70]}”.", False, False],
        )

    def test_a_large_batch_gets_its_file_in_the_background(self):
        self.invoice(500, 13)
        late, _invoice = self.debtor()
        self.set_limits(inline_limit=2, chunk_size=2)
        batch = self.collect("2027-03-01", "2027-12-31")
        with self.assertRaisesRegex(UserError, "has no bank file"):
            batch.action_mark_sent()
        late.cancel()
        self.run_cron()
        self.assertEqual([debit["amount"] for debit in self.in_file(batch)], [100] * 5)
        skipped = batch.collection_ids.filtered(lambda collection: collection.state == "skipped")
        self.assertEqual(skipped.reason, "Held back: no valid mandate.")

    def test_a_debit_that_no_file_can_hold_fails_alone(self):
        mandate, invoice = self.debtor()
        agent = self.env["res.bank"].create({"name": "Bank"})
        # As from before OCA's check of BICs was installed.
        self.env.cr.execute("UPDATE res_bank SET bic = '12345678' WHERE id = %s", [agent.id])
        agent.invalidate_recordset(["bic"])
        mandate.partner_bank_id.bank_id = agent
        self.invoice()
        batch = self.collect()
        self.assertEqual((batch.failed_count, len(self.in_file(batch))), (1, 1))
        self.assertEqual(invoice.amount_residual, 100)
        agent.bic = "ZZZZFRZZ"
        batch.action_retry_failed()
        self.assertEqual(len(self.in_file(batch)), 2)

    def test_queries_do_not_grow_with_the_debits_written(self):
        for number in range(6):
            self.debtor(f"Customer {number}")
        batch = self.collect()

        def queries(collections):
            self.env.invalidate_all()
            before = self.cr.sql_log_count
            collections.with_prefetch()._prepare_for_bank(batch)
            self.env["direct.debit.batch.file"]._write_transactions(
                batch, collections.with_prefetch()
            )
            self.env.flush_all()
            return self.cr.sql_log_count - before

        queries(batch.collection_ids)  # fills Odoo's caches
        self.assertEqual(queries(batch.collection_ids[2:]), queries(batch.collection_ids[:2]))

    def test_the_manual_method_needs_no_mandate_and_gives_no_file(self):
        self.mandate.cancel()
        self.invoice()
        batch = self.collect(payment_method_line_id=self.method.id)
        self.assertEqual((batch.payment_count, batch.reference), (1, False))
        with self.assertRaisesRegex(UserError, "has no bank file"):
            batch.action_download_file()


class TestHeldBack(SepaCase):
    def test_each_obstacle_is_shown_with_where_to_mend_it(self):
        self.invoice()
        unsigned = self.invoice(100, 17, partner_id=self.new_customer("No Mandate").id)
        revoked, named = self.debtor("Revoked Mandate")
        named.mandate_id = revoked
        revoked.cancel()
        self.sign(revoked.partner_id)
        old, unused = self.debtor("Old Mandate", signature_date="2024-03-10")
        self.debtor("Used Mandate", signature_date="2020-01-01", last_debit_date="2024-04-01")
        typo, mistyped = self.debtor("Bad Iban")
        typo.partner_bank_id.acc_number = "FR7699999000010000000000001"
        far, turkish = self.debtor("Far Away", "TR330006100519786457841326")
        swiss, no_address = self.debtor("Swiss Account", SWISS)
        dollar = self.env.ref("base.USD")
        dollar.active = True
        dollars = self.invoice(100, 17, currency_id=dollar.id)
        batch = self.batch().with_user(self.new_user("clerk", INVOICING))
        expected = {
            unsigned: ("no valid mandate", old.browse()),
            named: ("no valid mandate", named),
            unused: ("36 months", old),
            mistyped: ("IBAN is wrong", typo.partner_bank_id),
            turkish: ("outside the SEPA area", far.partner_bank_id),
            no_address: ("street, city and country", swiss.partner_id),
            dollars: ("not in euros", dollars),
        }
        self.assertEqual((batch.debit_count, batch.held_count, batch.left_out_count), (2, 7, 7))
        for debit in batch.held_debit_ids:
            reason, record = expected[debit.move_id]
            self.assertIn(reason, debit.held_reason)
            action = debit.action_mend()
            self.assertEqual(self.env[action["res_model"]].browse(action.get("res_id")), record)
        self.assertEqual(debit.search_count(batch.action_view_held()["domain"]), 7)

        batch = batch.sudo()
        batch.action_execute()
        self.assertEqual(len(self.in_file(batch)), 2)
        address = {"street": "Gasse 1", "city": "Zürich", "country_id": self.env.ref("base.ch").id}
        swiss.partner_id.write(address)
        swiss.partner_bank_id.bank_id = self.env["res.bank"].create(
            {"name": "B", "bic": "ZZZZCHZZ"}
        )
        self.sign(unsigned.partner_id)
        self.assertEqual([d["town"] for d in self.in_file(self.collect())], [None, "Zurich"])

    def test_a_new_form_shows_it_before_saving(self):
        self.mandate.cancel()
        self.contract()
        form = Form(self.env["direct.debit.batch"].with_user(self.new_user("boss", MANAGER)))
        form.category_id = self.category
        self.assertEqual((form.payment_method_line_id, form.held_count), (self.sepa, 1))

    def test_missing_set_up_is_one_message(self):
        self.invoice()
        self.company.sepa_creditor_identifier = False
        self.bank.bank_account_id = False
        self.sepa.payment_account_id = False
        batch = self.batch()
        with self.assertRaises(UserError) as caught:
            batch.action_execute()
        for missing in ("creditor identifier", "no bank account", "outstanding receipts account"):
            self.assertIn(missing, str(caught.exception))
        self.assertEqual((batch.state, batch.setup_text), ("new", str(caught.exception)))

    def test_an_invoice_on_a_debit_order_is_not_collected_again(self):
        invoice = self.invoice(100, 17, preferred_payment_method_line_id=self.sepa.id)
        invoice.create_account_payment_line()
        self.assertEqual(self.batch().held_debit_ids.held_reason, "the invoice is on a debit order")

    def test_another_customers_mandate_is_not_debited(self):
        _mandate, invoice = self.debtor()
        invoice.mandate_id = self.mandate
        self.assertIn("another customer's mandate", self.collect().collection_ids.reason)
        self.assertEqual(invoice.amount_residual, 100)


class TestNotice(SepaCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.company.sepa_notice_days = cls.company.default_get(["sepa_notice_days"]).popitem()[1]
        cls.bill = cls.invoice()

    def dates(self, *dates):
        return [debit["date"] for debit in self.in_file(self.collect(*dates))]

    def send_invoice(self, invoice):
        sender = self.env["account.move.send"]
        sender._generate_and_send_invoices(invoice, sending_methods={"email"})

    def assert_names_the_mandate(self, text):
        account = self.mandate.partner_bank_id.sanitized_acc_number
        for part in (self.mandate.unique_mandate_reference, CREDITOR, f"**** {account[-4:]}"):
            self.assertIn(part, text)
        self.assertNotIn(account, text.replace(" ", ""))

    def test_without_notice_the_date_moves_and_the_mail_goes_by_itself(self):
        form = Form(self.batch("2027-03-01", "2027-04-30"))
        self.assertIn("1 debit moves to 24 March, to give 14 days", form.notice_text)
        batch = form.record
        self.assertEqual(batch.preview_debit_ids.mapped("moved_by_notice"), [True, False])
        batch.action_execute()
        self.assertEqual([d["date"] for d in self.in_file(batch)], ["2027-03-24", "2027-04-01"])
        self.assertIn("1 debit moves to 24 March, to give 14 days", batch.notice_text)
        self.assertIn("before 12:00 on 03/23/2027", batch.deadline_text)
        cron = "monthly_invoice_sepa.cron_give_notice"
        self.assertTrue(self.env["ir.cron.trigger"].search([("cron_id", "=", self.ref(cron))]))
        self.run_cron(cron)
        batch.action_send_to_customers()
        [mail] = self.mails()
        self.assert_names_the_mandate(mail.body_html)
        self.assertRegex(mail.body_html, r"(?s)03/24/2027.*100\.00.*04/01/2027")

    def test_a_sent_invoice_is_notice(self):
        self.send_invoice(self.bill)
        self.assert_names_the_mandate(self.bill.invoice_pdf_report_id.raw.decode())
        self.travel("2027-03-22")
        batch = self.send("2027-03-01", "2027-04-30")
        self.assertEqual([d["date"] for d in self.in_file(batch)], ["2027-03-24", "2027-04-01"])
        self.assertFalse(self.mails())

    def test_a_changed_debit_needs_a_new_notice_even_if_the_old_pdf_is_sent_again(self):
        self.send_invoice(self.bill)
        self.bill.direct_debit_ids[1].date = "2027-04-02"
        self.send_invoice(self.bill)
        self.travel("2027-03-30")
        batch = self.send("2027-03-01", "2027-04-30")
        self.assertEqual([d["date"] for d in self.in_file(batch)], ["2027-03-31", "2027-04-13"])
        self.assertEqual(len(self.mails()), 1)

    def test_another_account_needs_a_new_notice(self):
        self.bill.is_move_sent = True
        self.mandate.partner_bank_id.acc_number = made_up_iban(77)
        self.travel("2027-03-30")
        self.assertEqual(self.dates(), ["2027-04-13"])

    def test_an_invoice_mailed_to_no_address_is_no_notice(self):
        self.customer.email = False
        self.send_invoice(self.bill)
        self.travel("2027-03-30")
        batch = self.send()
        self.assertEqual(batch.collection_ids.collection_date, day("2027-04-13"))
        self.assertEqual(batch.no_address_partner_ids, self.customer)
        self.assertIn("on paper", batch.notice_text)

    def test_a_withdrawn_mail_is_made_again_for_the_other_debits(self):
        batch = self.collect("2027-03-01", "2027-04-30")
        batch.action_send_to_customers()
        batch.collection_ids[0].action_cancel()
        batch._cron_give_notice()
        [mail] = self.mails()
        self.assertIn("04/01/2027", mail.body_html)
        self.assertNotIn("03/24/2027", mail.body_html)

    def test_the_settings_count_in_the_billing_time_zone(self):
        settings = {"sepa_notice_days": 2, "sepa_lead_days": 2, "sepa_cutoff_hour": 9.5}
        self.env["res.config.settings"].create(settings)
        self.assertEqual(self.batch().preview_debit_ids.planned_date, day("2027-03-12"))
        self.company.billing_tz = "Europe/Paris"
        self.assertEqual(self.dates(), ["2027-03-15"])


class TestSending(SepaCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.bill = cls.invoice()
        cls.once, _invoice = cls.debtor("Only Once", type="oneoff")
        cls.final, _invoice = cls.debtor("Last Time", state="final")
        cls.mandates = cls.mandate | cls.once | cls.final
        cls.before = [("valid", False), ("valid", False), ("final", False)]
        cls.boss = cls.new_user("boss", MANAGER)
        cls.executed = cls.collect().with_user(cls.boss)

    def states(self):
        return [(mandate.state, mandate.last_debit_date) for mandate in self.mandates]

    def recall(self, record, **values):
        action = record.action_cancel_sent()
        wizards = record.env[action["res_model"]].with_context(**action["context"])
        wizards.create(values).action_confirm()

    def test_sending_moves_the_mandates_on(self):
        sequences = {debit["name"]: debit["sequence"] for debit in self.in_file(self.executed)}
        self.assertEqual(
            sequences, {"Atelier Brunel": "RCUR", "Only Once": "OOFF", "Last Time": "FNAL"}
        )
        self.assertEqual(self.states(), self.before)
        self.executed.action_mark_sent()
        used = day("2027-03-12")
        self.assertEqual(self.states(), [("valid", used), ("expired", used), ("expired", used)])

    def test_a_single_use_mandate_serves_one_debit(self):
        self.invoice(100, 17, partner_id=self.once.partner_id.id, mandate_id=self.once.id)
        self.assertIn("only or final debit", self.batch().held_debit_ids.held_reason)
        self.executed.action_cancel()
        self.assertEqual([d["sequence"] for d in self.in_file(self.collect())].count("OOFF"), 1)

    def test_cancelling_before_sending(self):
        self.executed.collection_ids[0].action_cancel()
        self.assertEqual(len(self.in_file(self.executed)), 2)
        self.executed.collection_ids[1].payment_id.action_cancel()
        self.assertEqual(len(self.in_file(self.executed)), 1)
        self.executed.action_cancel()
        self.assertEqual((self.executed.state, self.states()), ("cancelled", self.before))
        self.assertFalse(self.executed.sepa_file_id)

    def test_cancelling_after_sending_needs_a_confirmation(self):
        batch = self.executed
        batch.action_mark_sent()
        first = batch.collection_ids[0]
        payment = first.payment_id
        for cancel in (batch, first, payment):
            with self.assertRaisesRegex(UserError, "is at the bank"):
                cancel.action_cancel()
        with self.assertRaisesRegex(UserError, "is at the bank"):
            payment.action_draft()
        with self.assertRaisesRegex(UserError, "Confirm first"):
            self.recall(batch)
        self.recall(first, is_confirmed=True)
        self.assertEqual((batch.payment_count, len(self.in_file(batch))), (2, 3))
        self.cr.flush()
        self.recall(batch, is_confirmed=True, reason="File deleted by the bank")
        self.cr.flush()
        self.assertEqual((batch.state, self.states()), ("cancelled", self.before))
        tracked = batch.sudo().message_ids.tracking_value_ids.filtered(
            lambda value: value.new_value_char == "All debits: File deleted by the bank"
        )
        self.assertEqual(tracked.mail_message_id.author_id, self.boss.partner_id)

    def test_the_form_warns_of_a_late_file_and_a_revoked_mandate(self):
        self.mandate.cancel()
        self.travel("2027-03-11", "12:00:00")
        self.assertIn("too late", self.executed.deadline_text)
        self.assertRegex(self.executed.changes_text, f"{self.bill.name}.*no longer valid")

    def test_a_new_account_is_announced_to_the_bank_once(self):
        self.executed.action_mark_sent()
        self.mandate.partner_bank_id.acc_number = made_up_iban(77)
        april, may = self.send("2027-04-01", "2027-04-30"), self.send("2027-05-01", "2027-05-31")
        self.assertEqual([self.in_file(b)[0]["amended"] for b in (april, may)], ["SMNDA", None])

    def test_rights(self):
        clerk = self.new_user("clerk", INVOICING)
        batch, debit = self.executed, self.bill.direct_debit_ids[1].with_user(self.boss)
        for refused in (
            batch.with_user(clerk).action_mark_sent,
            batch.with_user(clerk).action_download_file,
            self.mandate.with_user(clerk).action_release,
            debit.with_user(clerk).action_collect_again,
            lambda: self.recall(batch.with_user(clerk), is_confirmed=True),
            lambda: batch.write({"sent_on": False}),
            lambda: batch.collection_ids.write({"is_not_taken": True}),
            lambda: debit.write({"announced_on": "2027-01-01"}),
            lambda: self.mandate.with_user(self.boss).write({"hold_reason": False}),
        ):
            with self.assertRaises(AccessError):
                refused()
