"""The buttons: adding to a draft, the final invoice, re-billing and waiving."""

from odoo import Command
from odoo.exceptions import AccessError, UserError
from odoo.tests import Form
from odoo.tools.safe_eval import safe_eval

from odoo.addons.invoice_run.tests.common import INVOICING, SALES

from .common import ExtraCase


class TestManualDraft(ExtraCase):
    def test_only_eligible_lines_are_offered_and_only_chosen_ones_added(self):
        chosen, declined = self.extra(), self.extra(10, 1)
        self.extra(date_from="2027-03-11")
        self.extra(journal_ids=self.other_journal.ids)
        self.extra(contract=self.subscribe(partner_id=self.new_customer("Someone Else").id))
        draft = self.draft().with_user(self.new_user("clerk", INVOICING))
        self.assertTrue(draft.has_pending_extra_lines)
        wizard = self.offer(draft)
        self.assertRecordValues(
            wizard.offer_ids,
            [
                {"line_id": chosen.id, "label": "1/3", "amount": 30},
                {"line_id": declined.id, "label": "1/1", "amount": 10},
            ],
        )
        wizard.offer_ids[1].selected = False
        wizard.action_add()
        self.assertEqual((draft.amount_total, draft.subscription_id), (40, self.contract))
        self.assertEqual(draft.action_view_extra_lines()["res_id"], chosen.id)

    def test_two_open_dialogs_do_not_bill_the_same_term(self):
        line = self.extra(60, 2)
        first, second, third = (self.offer(self.draft()) for _ in range(3))
        first.action_add()
        second.action_add()
        self.assertEqual(self.items(second.move_id).name, "Connection (2/2)")
        for stale in (first, third):
            with self.assertRaisesRegex(UserError, "can no longer take Connection"):
                stale.action_add()
        self.assertEqual(self.amounts(line), (0, 60, 60, 0))

    def test_a_negative_total_becomes_a_credit_note(self):
        line, draft = self.extra(-60), self.draft()
        self.offer(draft).action_add()
        self.assertEqual((draft.move_type, draft.amount_total), ("out_refund", 10))
        self.assertEqual(line.total_amount_pending, -40)

    def test_a_posted_invoice_takes_none(self):
        invoice = self.bill()
        self.extra()
        self.assertFalse(invoice.has_pending_extra_lines)
        with self.assertRaisesRegex(UserError, "only to a draft"):
            self.offer(invoice)


class TestFinalInvoice(ExtraCase):
    def listed(self, name):
        action = self.env.ref(f"giscedata_extra_lines.extra_line_{name}_action")
        return self.lines.search(safe_eval(action.domain))

    def test_it_bills_all_that_is_left_once(self):
        done = self.extra(5, 1)
        lines = self.extra() | self.extra(8, 2, date_from="2028-01-01")
        running = self.extra(contract=self.subscribe())
        self.bill()
        with self.assertRaisesRegex(UserError, "Still running"):
            lines.action_final_invoice()
        self.contract.close_subscription()
        self.assertEqual(self.listed("pending"), lines | running)
        self.assertEqual(self.listed("ended"), lines)
        per_contract = self.contract.action_view_extra_lines()["domain"]
        self.assertEqual(self.lines.search(per_contract), lines | done)
        self.assertIn("has ended", lines[0].warning)
        action = lines[0].with_user(self.new_user("clerk", INVOICING)).action_final_invoice()
        final = self.env["account.move"].browse(action["res_id"])
        self.assertEqual((final.state, final.amount_total), ("posted", 68))
        self.assertEqual(
            (final.subscription_id, final.invoice_run_id.origin), (self.contract, "final")
        )
        self.assertFalse(self.listed("ended"))
        with self.assertRaisesRegex(UserError, "Nothing is pending"):
            lines.action_final_invoice()
        self.credit(final)
        lines.action_final_invoice()
        self.assertEqual(lines.mapped("amount_invoiced"), [90, 8])

    def test_each_journal_and_contract_gets_its_own(self):
        archived, expired = self.subscribe(self.posting), self.subscribe(self.posting)
        lines = self.extra(contract=archived) | self.extra(-60, contract=expired)
        lines |= self.extra(7, contract=archived, journal_ids=self.other_journal.ids)
        archived.active, expired.date = False, "2027-03-31"
        self.travel("2027-04-01")
        self.assertEqual(self.listed("ended"), lines)
        lines.action_final_invoice()
        self.assertEqual(
            [(line.invoice_ids.journal_id, line.invoice_ids.amount_total_signed) for line in lines],
            [(self.journal, 90), (self.journal, -60), (self.other_journal, 7)],
        )

    def test_a_queued_one_skips_what_was_waived_meanwhile(self):
        other = self.subscribe(self.posting)
        lines = self.extra() | self.extra(contract=other) | self.extra(7, contract=other)
        for contract in lines.polissa_id:
            contract.close_subscription()
        self.set_limits(inline_limit=1)
        self.assertEqual(lines.action_final_invoice()["res_model"], "invoice.run")
        lines[:2].action_waive()
        self.run_cron()
        self.assertEqual((self.runs().skipped_count, self.runs().billed_count), (1, 1))
        self.assertEqual(lines.mapped("amount_invoiced"), [0, 0, 7])


class TestWaiving(ExtraCase):
    def test_a_waived_line_is_closed_and_says_so(self):
        line = self.extra()
        self.bill()
        self.env.cr.flush()
        line = line.with_user(self.new_user("clerk", INVOICING))
        line.action_waive()
        self.env.cr.flush()
        self.assertEqual(self.amounts(line), (30, 0, 30, 0))
        self.assertEqual((line.state, line.amount_waived), ("waived", 60))
        messages = line.sudo().message_ids
        self.assertIn("waived", messages.tracking_value_ids.field_id.mapped("name"))
        self.assertRegex("".join(messages.mapped("body")), r"60\.00.* waived")
        self.assertEqual(self.taken(self.bill()), [])
        line.action_reopen()
        self.assertEqual(self.taken(self.bill()), [30])

    def test_a_salesperson_only_reads(self):
        line = self.extra()
        self.bill()
        line = line.with_user(self.new_user("seller", SALES))
        self.env.invalidate_all()
        self.assertEqual(Form(line).total_amount_pending, 60)
        for act in (line.action_waive, line.action_reopen, line.action_final_invoice, line.copy):
            with self.assertRaises(AccessError):
                act()


class TestRebilling(ExtraCase):
    def vendor_bill(self, move_type="in_invoice"):
        vat = self.tax(20, type_tax_use="purchase")
        included = self.tax(10, price_include_override="tax_included")
        meter = self.new_product(name="Meter", taxes_id=included.ids)
        items = [
            {
                "name": "Hook-up",
                "quantity": 3,
                "price_unit": 10,
                "discount": 10,
                "tax_ids": vat.ids,
            },
            {"name": "Thanks", "display_type": "line_note"},
            {"product_id": meter.id, "price_unit": 50},
        ]
        return self.draft(
            move_type=move_type,
            partner_id=self.new_customer("Grid Operator").id,
            invoice_date=self.today,
            invoice_line_ids=[Command.create(item) for item in items],
        )

    def dialog(self, bill):
        form = Form.from_action(bill.env, bill.action_rebill())
        form.polissa_id, form.term = self.contract, 2
        return form.save()

    def test_each_cost_is_rebilled_once_and_links_back(self):
        bill = self.vendor_bill()
        bill.action_post()
        bill = bill.with_user(self.new_user("clerk", INVOICING))
        first, stale = self.dialog(bill), self.dialog(bill)
        first.bill_line_ids = first.bill_line_ids[0]
        first.action_rebill()
        with self.assertRaisesRegex(UserError, "Already re-billed"):
            stale.action_rebill()
        self.dialog(bill).action_rebill()
        with self.assertRaisesRegex(UserError, "left to re-bill"):
            bill.action_rebill()
        lines = bill.rebilled_line_ids.sorted("id")
        self.assertEqual(lines.mapped("name"), ["Hook-up", "Meter"])
        self.assertEqual(lines[0].tax_ids, self.company.account_sale_tax_id)
        self.assertIn(bill.name, lines[0].notes)
        self.assertEqual(self.taken(self.bill()), [13.5, 25])
        bill.button_cancel()
        self.assertIn("has been cancelled", lines[0].warning)

    def test_a_vendor_refund_is_passed_on(self):
        bill = self.vendor_bill("in_refund")
        self.dialog(bill).action_rebill()
        self.assertEqual(sorted(bill.rebilled_line_ids.mapped("price_subtotal")), [-55, -27])
