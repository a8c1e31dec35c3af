import base64
from decimal import Decimal

from lxml import etree

from odoo.tools import file_path

from odoo.addons.invoice_run.tests.common import INVOICING
from odoo.addons.monthly_invoice.tests.common import DebitCase

from ..demo.billing_demo import CREDITOR, made_up_iban

SCHEMA = "account_payment_sepa_direct_debit/data/pain.008.001.08.xsd"


def read_debit_file(data):
    """Check a pain.008 with none of the code that wrote it, and return its debits."""
    root = etree.fromstring(data)
    etree.XMLSchema(etree.parse(file_path(SCHEMA))).assertValid(root)
    allowed = set("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/-?:().,'+ ")
    for element in root.iter():
        element.tag = etree.QName(element).localname
        assert len(element) or set(element.text) <= allowed, element.text
        assert element.tag != "Nm" or len(element.text) <= 70
    header = root.find("*/GrpHdr")
    blocks = root.findall("*/PmtInf")
    for totals, scope in [(header, root), *((block, block) for block in blocks)]:
        amounts = [Decimal(amount.text) for amount in scope.iter("InstdAmt")]
        assert int(totals.findtext("NbOfTxs")) == len(amounts)
        assert Decimal(totals.findtext("CtrlSum")) == sum(amounts)
    assert len({block.findtext("PmtInfId") for block in blocks}) == len(blocks)
    return [
        {
            "file": header.findtext("MsgId"),
            "block": block.findtext("PmtInfId"),
            "date": block.findtext("ReqdColltnDt"),
            "scheme": block.findtext("PmtTpInf/LclInstrm/Cd"),
            "sequence": block.findtext("PmtTpInf/SeqTp"),
            "creditor": block.findtext("CdtrSchmeId/Id/PrvtId/Othr/Id"),
            "id": debit.findtext("PmtId/EndToEndId"),
            "amount": float(debit.findtext("InstdAmt")),
            "mandate": debit.findtext(".//MndtId"),
            "amended": debit.findtext(".//OrgnlDbtrAcct/Id/Othr/Id"),
            "name": debit.findtext("Dbtr/Nm"),
            "town": debit.findtext("Dbtr/PstlAdr/TwnNm"),
            "iban": debit.findtext("DbtrAcct/Id/IBAN"),
            "text": debit.findtext("RmtInf/Ustrd"),
        }
        for block in blocks
        for debit in block.iterfind("DrctDbtTxInf")
    ]


class SepaCase(DebitCase):
    """A company that can collect by SEPA with no notice, and a customer with a mandate."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.company.write({"sepa_creditor_identifier": CREDITOR, "sepa_notice_days": 0})
        cls.env["billing.demo"]._set_up_sepa(cls.bank)
        methods = cls.bank.inbound_payment_method_line_ids
        cls.sepa = methods.filtered(lambda method: method.code == "sepa_direct_debit")
        cls.mandate = cls.sign(cls.customer)

    @classmethod
    def sign(cls, customer, iban=None, **values):
        accounts = cls.env["res.partner.bank"]
        iban = iban or made_up_iban(accounts.search_count([]) + 1)
        account = accounts.create({"partner_id": customer.id, "acc_number": iban})
        usual = {"partner_id": customer.id, "partner_bank_id": account.id, "state": "valid"}
        return cls.env["account.banking.mandate"].create(
            usual | {"signature_date": "2027-01-04"} | values
        )

    @classmethod
    def debtor(cls, name="Garage Esteve", iban=None, amount=100, **mandate):
        """A new customer's mandate, and an invoice with one debit on 12 March."""
        customer = cls.new_customer(name)
        mandate = cls.sign(customer, iban, **mandate)
        chosen = {"mandate_id": mandate.id} if mandate.type == "oneoff" else {}
        return mandate, cls.invoice(amount, 17, partner_id=customer.id, **chosen)

    @classmethod
    def batch(cls, *dates, **values):
        usual = {"payment_method_line_id": cls.sepa.id, "include_other_subscriptions": True}
        return super().batch(*dates, **usual | values)

    @classmethod
    def send(cls, *dates):
        batch = cls.collect(*dates)
        batch.action_mark_sent()
        return batch

    def in_file(self, batch):
        return read_debit_file(batch.sepa_file_id.raw)

    def mails(self):
        models = ["direct.debit.notice", "direct.debit.collection"]
        return self.env["mail.mail"].search([("model", "in", models)])

    def upload(self, data, user=None, **values):
        wizards = self.env["payment.return.import"].with_user(user or self.env.user)
        action = wizards.create({"data_file": base64.b64encode(data), **values}).import_file()
        return self.env[action["res_model"]].browse(action["res_id"])

    def change_account(self, payer, **values):
        """Through Change Bank Account, with two clicks."""
        user = self.new_user(f"ada{self.env['res.users'].search_count([])}", INVOICING)
        action = payer.with_user(user).action_change_bank_account()
        dialogs = self.env[action["res_model"]].with_user(user)
        dialog = dialogs.with_context(**action["context"]).create(
            {"iban": made_up_iban(77), **values}
        )
        dialog.action_confirm()
        dialog.action_confirm()
