from odoo import Command
from odoo.exceptions import AccessError, UserError, ValidationError
from odoo.tests import Form
from odoo.tools.safe_eval import safe_eval

from odoo.addons.invoice_run.tests.common import INVOICING, day

from .common import DebitCase

PLAIN = [("2027-03-12", 100), ("2027-04-01", 100), ("2027-05-01", 100)]


class TestDebits(DebitCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.accountant = cls.new_user("ada", INVOICING)

    def set_amounts(self, invoice, *amounts):
        pairs = zip(invoice.direct_debit_ids, amounts, strict=True)
        invoice.with_user(self.accountant).direct_debit_ids = [
            Command.update(debit.id, {"amount": amount}) for debit, amount in pairs if amount
        ]

    def test_they_follow_the_journal_items(self):
        invoice = self.invoice(post=False)
        invoice.invoice_line_ids.price_unit = 600
        self.assertEqual(self.open_amounts(invoice), [200, 200, 200])
        invoice.write({"invoice_date": "2027-03-26", "invoice_payment_term_id": self.term(16).id})
        self.assertEqual(self.schedule(invoice), [("2027-04-01", 300), ("2027-05-01", 300)])
        invoice.action_post()
        invoice._receivable_lines().sorted("date_maturity")[1].date_maturity = "2027-05-15"
        self.assertEqual(self.schedule(invoice)[1], ("2027-05-15", 300))
        invoice.button_draft()
        invoice.invoice_payment_term_id = self.term(1)
        self.assertFalse(invoice.direct_debit_ids)

    def test_an_invoice_typed_into_the_form(self):
        moves = self.env["account.move"].with_user(self.accountant)
        form = Form(moves.with_context(default_move_type="out_invoice"))
        form.partner_id, form.invoice_payment_term_id = self.customer, self.term(15)
        with form.invoice_line_ids.new() as line:
            line.product_id, line.quantity = self.product, 3
        invoice = form.save()
        invoice.action_post()
        self.assertEqual((self.schedule(invoice), invoice.direct_debit_manual), (PLAIN, False))
        with Form(invoice) as form:
            with form.direct_debit_ids.edit(2) as debit:
                debit.amount = 40
            self.assertEqual(form.direct_debit_gap, 60)
            with form.direct_debit_ids.new() as debit:
                debit.date, debit.amount = day("2027-03-20"), 60
        self.assertEqual(self.open_amounts(invoice), [100, 60, 100, 40])

    def test_edited_debits_stay_until_regenerated(self):
        invoice = self.invoice(post=False)
        invoice.direct_debit_ids[0].with_user(self.accountant).date = "2027-03-20"
        invoice.invoice_line_ids.price_unit = 600
        self.assertEqual(self.schedule(invoice), [("2027-03-20", 100), *PLAIN[1:]])
        with self.assertRaisesRegex(ValidationError, "add up to.*300.00.*600.00"):
            invoice.action_post()
        invoice.with_user(self.accountant).action_regenerate_direct_debits()
        self.assertEqual(self.schedule(invoice), [(date, 200) for date, _ in PLAIN])
        invoice.invoice_line_ids.price_unit = 300
        self.assertEqual(self.schedule(invoice), PLAIN)

    def test_a_duplicate_gets_debits_of_its_own(self):
        invoice = self.invoice()
        self.set_amounts(invoice, 50, 50, 200)
        self.assertEqual(self.schedule(invoice.copy()), PLAIN)

    def test_on_a_posted_invoice_they_must_add_up(self):
        invoice = self.invoice()
        self.set_amounts(invoice, 50, 50, 200)
        self.assertEqual(
            (self.open_amounts(invoice), self.journal_items(invoice)), ([50, 50, 200], PLAIN)
        )
        self.assertIn("Direct debits changed", invoice.message_ids[0].body)
        debits = invoice.direct_debit_ids.with_user(self.accountant)
        for wrong in (
            lambda: self.set_amounts(invoice, 50, 50, 100),
            lambda: self.set_amounts(invoice, -50, 150, 200),
            lambda: debits[0].with_context(direct_debits=True).write({"amount": 1}),
            lambda: debits.create({"move_id": invoice.id, "date": self.today, "amount": 1}),
            debits[0].unlink,
            debits.unlink,
        ):
            with self.assertRaises(ValidationError):
                wrong()

    def test_a_collected_debit_is_locked_and_survives_regeneration(self):
        invoice = self.invoice()
        self.set_amounts(invoice, 130, 120, 50)
        batch = self.collect()
        with self.assertRaisesRegex(UserError, f"locked.*{batch.name}"):
            invoice.direct_debit_ids[0].date = "2027-03-13"
        with self.assertRaisesRegex(UserError, "locked"):
            invoice.direct_debit_ids[0].unlink()
        invoice.action_regenerate_direct_debits()
        self.assertEqual(
            self.schedule(invoice), [("2027-03-12", 130), ("2027-04-01", 70), PLAIN[2]]
        )

    def test_states_come_from_the_books(self):
        invoice = self.invoice()
        self.collect("2027-04-01", "2027-04-30")
        self.assertEqual(self.open_amounts(invoice), [100, 0, 100])
        payment = self.pay(invoice, 30)
        self.assertEqual(invoice.direct_debit_ids.mapped("state"), ["partial", "paid", "unpaid"])
        self.credit(invoice, 90)
        self.assertEqual(self.open_amounts(invoice), [0, 0, 80])
        payment.move_id.line_ids.remove_move_reconcile()
        self.assertEqual(self.open_amounts(invoice), [10, 0, 100])
        with self.assertRaises(AccessError):
            invoice.direct_debit_ids[0].with_user(self.accountant).state = "paid"
        with self.assertRaises(AccessError):
            invoice.with_user(self.accountant).direct_debit_manual = True

    def test_the_text_and_the_billing_period(self):
        invoice = self.invoice()
        self.set_amounts(invoice, 50, 50, 200)
        self.assertEqual(
            invoice.direct_debit_text.replace("\xa0", " ").splitlines(),
            [
                "Billing period: 03/12/2027 to 05/31/2027",
                "Will be collected by direct debit:",
                "50.00 € on 03/12/2027",
                "50.00 € on 04/01/2027",
                "200.00 € on 05/01/2027",
            ],
        )
        invoice.write({"billing_period_start": "2027-01-01", "billing_period_end": "2027-12-31"})
        html = self.env["ir.actions.report"]._render_qweb_html(
            "account.account_invoices", invoice.ids
        )
        self.assertIn(b"Billing period: 01/01/2027 to 12/31/2027", html[0])
        self.assertNotIn(b"Installment of", html[0])
        self.assertNotIn(b"Payment Communication", html[0])
        self.assertFalse(self.invoice(term=1).direct_debit_text)
        with self.assertRaises(ValidationError):
            invoice.billing_period_end = "2026-12-31"

    def test_the_lists_filters_and_groupings(self):
        invoice = self.invoice()
        self.travel("2027-04-15")
        self.pay(invoice, 100)
        self.invoice(post=False, on="2027-01-05", term=3)
        debits = self.env["direct.debit"].with_user(self.accountant)
        filters = {
            node.get("name"): node
            for node in debits._get_view(view_type="search")[0].iter("filter")
        }
        for name in ("overdue", "this_month"):
            found = debits.search(safe_eval(filters[name].get("domain")))
            self.assertEqual(found.mapped("date"), [day("2027-04-01")])
        for node in filters.values():
            if grouping := safe_eval(node.get("context", "{}")).get("group_by"):
                groups = debits._read_group([], [grouping], ["amount_open:sum"])
                self.assertEqual(sum(amount for _, amount in groups), 500)

    def test_the_pdf_and_the_term_in_the_customers_language(self):
        for code, word in (("fr_FR", "prélèvement"), ("es_ES", "adeudo"), ("ca_ES", "rebut")):
            self.env["res.lang"]._activate_lang(code)
            self.env["ir.module.module"]._get("monthly_invoice")._update_translations(code)
            self.customer.lang = code
            reports = self.env["ir.actions.report"]
            html = reports._render_qweb_html("account.account_invoices", self.invoice().ids)[0]
            self.assertIn(word, html.decode().lower())
            self.assertNotIn(b"Will be collected by direct debit", html)
            self.assertIn(word, self.term(6).with_context(lang=code).name.lower())
