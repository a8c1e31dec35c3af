import base64

from odoo.addons.monthly_invoice_sepa.tests import bank
from odoo.addons.monthly_invoice_sepa.tests.bank import euros, tag
from odoo.addons.monthly_invoice_sepa.tests.common import SepaCase


def paid(collection, more=""):
    """One debit, as a credit lists it."""
    content = tag("Refs/EndToEndId", collection.end_to_end_id) + euros("Amt", collection.amount)
    return tag("TxDtls", content + more)


def credit(amount, *details, block=None, file=None, kind="IDDT/PMDD", reference=None, **values):
    named = tag("Btch", tag("MsgId", file) + tag("PmtInfId", block)) if block or file else ""
    values["more"] = tag("AcctSvcrRef", reference) + values.get("more", "")
    return bank.entry(amount, named, *details, side="CRDT", kind=kind, **values)


def back(collection, total=None, code="AM04", **values):
    detail = bank.detail(collection.end_to_end_id, collection.amount, code)
    return bank.entry(total or collection.amount, detail, **values)


def charge(amount):
    return tag("Chrgs/Rcrd", euros("Amt", amount) + tag("CdtDbtInd", "DBIT"))


class StatementCase(SepaCase):
    """Batches for 12 March, and statements of the journal's own account for 16 March."""

    @classmethod
    def sent(cls, *amounts):
        for number, amount in enumerate(amounts):
            cls.debtor(f"Member {number}", amount=amount)
        batch = cls.send()
        cls.travel("2027-03-17")
        return batch

    def statement(self, *entries, **values):
        return bank.statement(
            *entries, account=self.bank.bank_account_id.sanitized_acc_number, **values
        )

    def take(self, *entries, **values):
        return self.upload(self.statement(*entries, **values))

    def take_by_oca(self, data, user=None):
        wizards = self.env["account.statement.import"].with_user(user or self.env.user)
        values = {"statement_file": base64.b64encode(data), "statement_filename": "march.xml"}
        return wizards.create(values).import_file_button()

    def type_line(self, amount, label, day="2027-03-12", **values):
        usual = {"journal_id": self.bank.id, "date": day, "amount": amount, "payment_ref": label}
        return self.env["account.bank.statement.line"].create(usual | values)

    def lines(self):
        lines = self.env["account.bank.statement.line"]
        return lines.search([("journal_id", "=", self.bank.id)], order="id")

    def states(self, batch):
        self.env.invalidate_all()
        return batch.collection_ids.move_id.mapped("payment_state")

    def left_outstanding(self):
        items = self.env["account.move.line"].search(
            [("account_id", "=", self.outstanding.id), ("parent_state", "=", "posted")]
        )
        return sorted(item.amount_residual for item in items if not item.reconciled)

    def assert_settled(self, *amounts):
        """The journal has these lines, all matched, and nothing is left outstanding."""
        self.env.invalidate_all()
        found = [(line.amount, line.is_reconciled) for line in self.lines()]
        self.assertEqual(sorted(found), sorted((amount, True) for amount in amounts))
        self.assertEqual(self.left_outstanding(), [])
