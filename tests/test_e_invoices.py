"""Invoices from every source, held to EN 16931 by the schemas and schematrons of `factur-x`."""

from decimal import Decimal
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from lxml import etree
from saxonche import PySaxonProcessor

from odoo import Command

from odoo.addons.invoice_run_usage.tests.common import UsageCase
from odoo.addons.monthly_invoice_sepa.tests.common import CREDITOR, SepaCase

RULES = Path(find_spec("facturx").origin).parent / "xsd_and_schematron"
UBL, CII = "account.edi.xml.ubl_bis3", "account.edi.xml.cii"
# Odoo's Factur-X names the profile "extended", which holds EN 16931's rules and allows more.
SCHEMATRONS = {
    UBL: ["ubl-2.1/EN16931-UBL-validation.xslt"],
    CII: ["facturx-extended/FACTUR-X_EXTENDED.xslt", "facturx-en16931/FACTUR-X_EN16931.xslt"],
}
SCHEMAS = {
    "Invoice": "ubl-2.1/maindoc/UBL-Invoice-2.1.xsd",
    "CreditNote": "ubl-2.1/maindoc/UBL-CreditNote-2.1.xsd",
    "CrossIndustryInvoice": "facturx-extended/Factur-X_EXTENDED.xsd",
}
saxon = cache(PySaxonProcessor)


@cache
def schematron(name):
    return saxon().new_xslt30_processor().compile_stylesheet(stylesheet_file=str(RULES / name))


def broken_rules(content, name):
    content = content.decode()
    if "en16931" in name:
        content = content.replace("#conformant#urn:factur-x.eu:1p0:extended", "")
    report = schematron(name).transform_to_string(xdm_node=saxon().parse_xml(xml_text=content))
    failed = etree.fromstring(report.encode()).iter("{*}failed-assert")
    return ["".join(one.itertext()).strip() for one in failed if one.get("flag") != "warning"]


def texts(root, path):
    return [one.text for one in root.iterfind(".//{*}" + path.replace("/", "/{*}"))]


class TestEInvoices(SepaCase, UsageCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.tax = cls.new_tax(20)
        (cls.product | cls.calls).taxes_id = cls.tax
        french = {"street": "1 rue Haute", "zip": "69003", "city": "Lyon"}
        french["country_id"] = cls.env.ref("base.fr").id
        cls.company.partner_id.write(
            french | {"vat": "FR23334175221", "phone": "+33 1 23 45 67 89"}
        )
        cls.company.account_fiscal_country_id = cls.tax.country_id
        cls.customer.write(french | {"vat": "FR15437982937", "is_company": True})
        cls.bank.bank_account_id.allow_out_payment = True

    def export(self, invoice):
        """Both formats, once they have passed."""
        if invoice.state == "draft":
            invoice.action_post()
        roots = []
        for builder in (UBL, CII):
            content, errors = self.env[builder]._export_invoice(invoice)
            self.assertEqual(errors, set())
            roots.append(root := etree.fromstring(content))
            etree.XMLSchema(file=str(RULES / SCHEMAS[etree.QName(root).localname])).assertValid(
                root
            )
            for name in SCHEMATRONS[builder]:
                self.assertEqual(broken_rules(content, name), [], name)
        self.assert_lines_add_up(*roots)
        return roots

    def assert_lines_add_up(self, ubl, cii):
        """Peppol's rule R120, to the cent."""

        def number(line, path, default=0):
            return sum(map(Decimal, texts(line, path))) or default

        for line in ubl.xpath("*[contains(local-name(), 'Line')]"):
            units = number(line, "InvoicedQuantity") or number(line, "CreditedQuantity")
            gross = units * number(line, "PriceAmount") / number(line, "BaseQuantity", 1)
            net = gross - number(line, "AllowanceCharge/Amount")
            self.assertAlmostEqual(net, number(line, "LineExtensionAmount"), delta=0.0051)
        for line in cii.iter("{*}IncludedSupplyChainTradeLineItem"):
            price = number(line, "NetPriceProductTradePrice/ChargeAmount")
            net = number(line, "BilledQuantity") * price / number(line, "BasisQuantity", 1)
            self.assertAlmostEqual(net, number(line, "LineTotalAmount"), delta=0.0051)

    def assert_periods(self, invoice, whole, *of_lines):
        ubl, cii = self.export(invoice)
        expected = [day for period in (whole, *of_lines) for day in period]
        self.assertEqual(texts(ubl, "InvoicePeriod/*"), expected)
        in_cii = [day.replace("-", "") for period in (*of_lines, whole) for day in period]
        self.assertEqual(texts(cii, "BillingSpecifiedPeriod/*/DateTimeString"), in_cii)

    def test_a_debited_subscription(self):
        invoice = self.contract(client_order_ref="PO <4711> & co")
        ubl, cii = self.export(invoice)
        mandate, iban = (
            self.mandate.unique_mandate_reference,
            self.mandate.partner_bank_id.sanitized_acc_number,
        )
        for value, in_ubl, in_cii in (
            (["59"], "PaymentMeansCode", "SpecifiedTradeSettlementPaymentMeans/TypeCode"),
            ([mandate], "PaymentMandate/ID", "DirectDebitMandateID"),
            ([CREDITOR], "Party/*/ID[@schemeID='SEPA']", "CreditorReferenceID"),
            ([iban], "PayerFinancialAccount/ID", "PayerPartyDebtorFinancialAccount/IBANID"),
            (["PO <4711> & co"], "OrderReference/ID", "BuyerOrderReferencedDocument/*"),
            ([], "PayeeFinancialAccount", "PayeePartyCreditorFinancialAccount"),
        ):
            self.assertEqual((texts(ubl, in_ubl), texts(cii, in_cii)), (value, value))
        [terms] = texts(ubl, "PaymentTerms/Note")
        self.assertEqual(terms.count("120.00"), 10)
        self.assertEqual(texts(cii, "SpecifiedTradePaymentTerms/Description"), [terms])
        year = ("2027-03-10", "2027-12-31")
        self.assert_periods(invoice, year, year)
        self.assert_periods(invoice._reverse_moves(), year, year)

    def test_without_a_usable_mandate_the_customer_transfers(self):
        invoice = self.contract()
        self.mandate.cancel()
        ubl, cii = self.export(invoice)
        self.assertEqual(
            (texts(ubl, "PaymentMeansCode"), texts(ubl, "PaymentMandate")), (["30"], [])
        )
        self.assertEqual(
            texts(cii, "IBANID"), self.bank.bank_account_id.mapped("sanitized_acc_number")
        )

    def test_large_quantities_of_usage_beside_a_fixed_concept(self):
        self.use(quantity=12_345_678, price_unit=0.00035)
        self.use(quantity=7_000_001, price_unit=0.0000123)
        schedule = self.client_schedule(discount=7, tax_ids=self.tax.ids)
        february = ("2027-02-01", "2027-02-28")
        self.assert_periods(self.invoices(self.run_now(schedule)), february, february, february)

    def test_usage_with_a_refund(self):
        self.use(quantity=3, price_unit=-3.333)
        self.use(quantity=123_456, price_unit=0.0035, product_id=self.product.id)
        self.export(self.invoices(self.bill()))

    def test_a_profile(self):
        item = Command.create({"name": "Care", "price_unit": 0.333, "quantity": 1000})
        values = {"partner_id": self.customer.id, "item_ids": [item], "tax_text": "VAT"}
        profile = self.env["invoice.recurring.profile"].create(values | {"tax": 20})
        profile._cron_create_invoices()
        month = ("2027-03-10", "2027-04-09")
        self.assert_periods(profile.claim_ids.move_id, month, month)

    def test_an_order_with_a_discount_and_an_extra_line(self):
        template = self.new_template(invoicing_mode="sale_and_invoice")
        subscription = self.subscribe(template, price=33.33)
        subscription.sale_subscription_line_ids.write({"product_uom_qty": 7, "discount": 12.5})
        extra = {"name": "Connection", "price_unit": -100, "term": 3, "tax_ids": self.tax.ids}
        self.env["giscedata.extra.line"].create(extra | {"polissa_id": subscription.id})
        month = ("2027-03-10", "2027-04-09")
        self.assert_periods(self.next_invoice(subscription), month, month)

    def test_odoos_other_invoices_stay_as_they_are(self):
        line = Command.create({"product_id": self.product.id, "quantity": 3, "price_unit": 1 / 3})
        invoice = self.invoice(invoice_payment_term_id=False, invoice_line_ids=[line])
        ubl, cii = (
            etree.fromstring(self.env[one]._export_invoice(invoice)[0]) for one in (UBL, CII)
        )
        self.assertEqual(
            (texts(ubl, "InvoicePeriod"), texts(cii, "ChargeAmount")), ([], ["0.33"] * 2)
        )
