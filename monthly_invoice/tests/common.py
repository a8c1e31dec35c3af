from collections import Counter

from odoo import Command

from odoo.addons.invoice_run.tests.change_case import ChangeCase
from odoo.addons.invoice_run.tests.common import BillingCase


class DebitCase(BillingCase):
    """Adds a bank journal whose manual method has an outstanding account."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.three_years = cls.env.ref("monthly_invoice.template_three_years")
        cls.category = cls.three_years.category_id
        cls.bank = cls.env["account.journal"].search([("type", "=", "bank")], limit=1)
        methods = cls.bank.inbound_payment_method_line_ids
        cls.method = methods.filtered(lambda method: method.code == "manual")
        cls.outstanding = cls.env["account.payment"].new()._get_outstanding_account("inbound")
        cls.method.payment_account_id = cls.outstanding

    @classmethod
    def term(cls, number):
        return cls.env.ref(f"monthly_invoice.payment_term_{number:02}")

    @classmethod
    def invoice(cls, amount=300, term=15, on=None, post=True, **values):
        """By default three debits of 100: 12 March, 1 April and 1 May."""
        line = {"product_id": cls.product.id, "price_unit": amount, "tax_ids": False}
        move = cls.env["account.move"].create(
            {
                "move_type": "out_invoice",
                "partner_id": cls.customer.id,
                "invoice_date": on or cls.today,
                "invoice_payment_term_id": cls.term(term).id,
                "direct_debit_category_id": cls.category.id,
                "invoice_line_ids": [Command.create(line)],
                **values,
            }
        )
        if post:
            move.action_post()
        return move

    @classmethod
    def contract(cls, price=1200, **values):
        """The invoice of a three-year subscription: by default ten debits of 100."""
        values = {"payment_term_id": cls.term(6).id, **values}
        subscription = cls.subscribe(cls.three_years, price=price, **values)
        subscription.manual_invoice()
        return subscription.invoice_ids

    @classmethod
    def batch(cls, date_from="2027-03-01", date_to="2027-03-31", **values):
        return cls.env["direct.debit.batch"].create(
            {
                "category_id": cls.category.id,
                "date_from": date_from,
                "date_to": date_to,
                "journal_id": cls.bank.id,
                "payment_method_line_id": cls.method.id,
                **values,
            }
        )

    @classmethod
    def collect(cls, date_from="2027-03-01", date_to="2027-03-31", **values):
        batch = cls.batch(date_from, date_to, include_other_subscriptions=True, **values)
        batch.action_execute()
        return batch

    def pay(self, invoice, amount):
        values = {
            "amount": amount,
            "journal_id": self.bank.id,
            "payment_method_line_id": self.method.id,
        }
        wizards = self.env["account.payment.register"].with_context(
            active_model="account.move", active_ids=invoice.ids
        )
        return wizards.create(values)._create_payments()

    def receive(self, amount, post=True, **values):
        """A payment from its own form, which settles no invoice."""
        usual = {"amount": amount, "partner_id": self.customer.id, "journal_id": self.bank.id}
        payment = self.env["account.payment"].create(
            usual | {"payment_method_line_id": self.method.id} | values
        )
        if post:
            payment.action_post()
        return payment

    def pay_online(self, invoice, amount=None):
        """A transaction that is still pending."""
        provider = self.env["payment.provider"].create({"name": "Card", "state": "test"})
        provider.support_manual_capture = "full_only"
        return self.env["payment.transaction"].create(
            {
                "provider_id": provider.id,
                "payment_method_id": self.env.ref("payment.payment_method_unknown").id,
                "amount": amount or invoice.amount_total,
                "currency_id": invoice.currency_id.id,
                "partner_id": invoice.partner_id.id,
                "invoice_ids": invoice.ids,
                "reference": f"ONLINE-{provider.id}",
                "state": "pending",
            }
        )

    def credit(self, invoice, amount):
        note = invoice._reverse_moves()
        note.invoice_line_ids.price_unit = amount
        note.action_post()
        return note

    def match_with_statement(self, payment):
        line = self.env["account.bank.statement.line"].create(
            {"journal_id": self.bank.id, "amount": payment.amount, "payment_ref": "Debits"}
        )
        suspense = line.line_ids.filtered(
            lambda item: item.account_id == self.bank.suspense_account_id
        )
        suspense.with_context(skip_readonly_check=True).account_id = self.outstanding
        (suspense + payment._seek_for_lines()[0]).reconcile()

    def schedule(self, invoice):
        return [(str(debit.date), debit.amount) for debit in invoice.direct_debit_ids]

    def journal_items(self, invoice):
        lines = invoice._receivable_lines()
        return sorted((str(line.date_maturity), abs(line.amount_currency)) for line in lines)

    def open_amounts(self, invoice):
        return invoice.direct_debit_ids.mapped("amount_open")


class DebitedCase(ChangeCase, DebitCase):
    def contract_of(self, *args, **values):
        own = {"payment_term_id": self.term(6).id, "category_id": self.category.id}
        return super().contract_of(*args, **own | values)

    def open_by_month(self, subscription):
        found = Counter()
        for debit in self.documents(subscription).direct_debit_ids:
            found[debit.date.month] += debit.amount_open
        return [round(found[month], 2) for month in range(1, 13)]
