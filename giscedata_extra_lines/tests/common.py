from odoo import Command

from odoo.addons.invoice_run.tests.common import BillingCase


class ExtraCase(BillingCase):
    """A monthly contract of 100 from today, whose invoices are posted."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.lines = cls.env["giscedata.extra.line"]
        cls.posting = cls.new_template(invoicing_mode="invoice")
        cls.drafting = cls.new_template(invoicing_mode="draft")
        cls.contract = cls.subscribe(cls.posting)
        cls.journal = cls.env["account.journal"].search([("type", "=", "sale")], limit=1)
        cls.other_journal = cls.journal.create({"name": "Works", "code": "WRK", "type": "sale"})

    @classmethod
    def extra(cls, price=90, term=3, contract=None, **values):
        usual = {"name": "Connection", "price_unit": price, "term": term}
        return cls.lines.create(usual | {"polissa_id": (contract or cls.contract).id} | values)

    @classmethod
    def tax(cls, percent, **values):
        return cls.env["account.tax"].create({"name": f"T{percent}", "amount": percent, **values})

    def bill(self, contract=None, on=None):
        """The invoice of the contract's next period."""
        if on:
            self.travel(on)
        action = (contract or self.contract).action_invoice_ahead()
        return self.env["account.move"].browse(action["res_id"])

    def draft(self, **values):
        line = {"name": "Visit", "price_unit": 10, "tax_ids": False}
        usual = {
            "move_type": "out_invoice",
            "partner_id": self.customer.id,
            "invoice_line_ids": [Command.create(line)],
        }
        return self.env["account.move"].create(usual | values)

    def offer(self, move):
        action = move.action_add_extra_lines()
        return move.env[action["res_model"]].browse(action["res_id"])

    def reversal(self, move, **values):
        values = {"move_ids": move.ids, "journal_id": move.journal_id.id, **values}
        return self.env["account.move.reversal"].create(values)

    def credit(self, move, post=True):
        note = move._reverse_moves()
        if post:
            note.action_post()
        return note

    def items(self, moves):
        return moves.sorted("id").invoice_line_ids.filtered("extra_line_id")

    def taken(self, moves):
        return self.items(moves).mapped("price_subtotal")

    def amounts(self, line):
        """Posted, not yet posted, invoiced and pending, as they are stored."""
        self.env.invalidate_all()
        return (
            line.amount_invoiced,
            line.amount_pending,
            line.total_amount_invoiced,
            line.total_amount_pending,
        )
