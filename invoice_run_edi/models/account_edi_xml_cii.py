from decimal import Decimal
from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from odoo import models
from odoo.tools.xml_utils import remove_control_characters

from ..rules import prices

RAM = "urn:un:unece:uncefact:data:standard:ReusableAggregateBusinessInformationEntity:100"
SEPA_DIRECT_DEBIT = "59"


def find(parent: Any, path: str) -> Any:
    return parent.find(path, {"": RAM})


def element(path: str, text: str | None = None, **attributes: str) -> Any:
    """Nested elements, the last of them with the text."""
    name, _slash, rest = path.partition("/")
    made = etree.Element(f"{{{RAM}}}{name}", attributes)
    if rest:
        made.append(element(rest, text))
    elif text:
        made.text = remove_control_characters(text.encode()).decode()
    return made


def drop(parent: Any, path: str) -> None:
    if (found := find(parent, path)) is not None:
        found.getparent().remove(found)


class AccountEdiXmlCii(models.AbstractModel):
    _inherit = "account.edi.xml.cii"

    def _export_invoice_vals(self, invoice: models.Model) -> dict[str, Any]:
        """Odoo's own period runs from the invoice's date to its due date."""
        vals = super()._export_invoice_vals(invoice)
        if invoice._is_recurring() and (period := invoice._period_invoiced()):
            vals["billing_start"], vals["billing_end"] = period
            for line_vals in vals["invoice_line_vals_list"]:
                if days := line_vals["line"]._period_invoiced(period):
                    line_vals["billing_start"], line_vals["billing_end"] = days
        return vals

    def _export_invoice_constraints(
        self, invoice: models.Model, vals: dict[str, Any]
    ) -> dict[str, Any]:
        constraints = super()._export_invoice_constraints(invoice, vals)
        if invoice._debit_details():  # it names no account of ours
            constraints |= dict.fromkeys(f"seller_payment_instructions_{n}" for n in (1, 2))
        return constraints

    def _export_invoice(self, invoice: models.Model) -> tuple[bytes, set[str]]:
        """Odoo's template has no place for the rest, and stays as it is for other invoices."""
        content, errors = super()._export_invoice(invoice)
        if not invoice._is_recurring():
            return content, errors
        root = etree.fromstring(content, etree.XMLParser(remove_blank_text=True))
        for item in root.iter(f"{{{RAM}}}IncludedSupplyChainTradeLineItem"):
            self._name_item(find(item, "SpecifiedTradeProduct"))
            self._make_price_exact(item)
        if debit := invoice.with_context(lang=invoice.partner_id.lang)._debit_details():
            self._add_direct_debit(find(root, ".//ApplicableHeaderTradeSettlement"), debit)
        etree.indent(root)
        return etree.tostring(root, xml_declaration=True, encoding="UTF-8"), errors

    def _name_item(self, product: Any) -> None:
        """A line without a product is named by its label."""
        if product is None or find(product, "Name") is not None:
            return
        if (label := find(product, "Description")) is not None:
            label.tag = f"{{{RAM}}}Name"

    def _make_price_exact(self, item: Any) -> None:
        """Odoo rounds prices to cents, so that a call at 0.0035 costs nothing."""
        units = find(item, ".//BilledQuantity")
        amount = Decimal(find(item, ".//LineTotalAmount").text)
        for charge in item.iterfind(".//SpecifiedTradeAllowanceCharge/ActualAmount", {"": RAM}):
            amount -= Decimal(charge.text)
        price, quantity = (
            find(item, ".//NetPriceProductTradePrice/ChargeAmount"),
            Decimal(units.text),
        )
        if not quantity or (
            Decimal(price.text) >= 0 and prices.fits(amount, quantity, Decimal(price.text))
        ):
            return
        quantity = abs(quantity).copy_sign(amount)  # a price is never negative
        exact, base = prices.exact_price(amount, quantity)
        units.text, price.text = f"{quantity:f}", f"{abs(exact):f}"
        if base != 1:
            price.addnext(element("BasisQuantity", str(base), **units.attrib))
        drop(item, ".//GrossPriceProductTradePrice")

    def _add_direct_debit(self, settlement: Any, debit: Any) -> None:
        drop(settlement, "SpecifiedTradeSettlementPaymentMeans")
        code = SEPA_DIRECT_DEBIT if debit.mandate else "ZZZ"
        means = element("SpecifiedTradeSettlementPaymentMeans/TypeCode", code)
        find(settlement, "InvoiceCurrencyCode").addnext(means)
        if (terms := find(settlement, "SpecifiedTradePaymentTerms")) is None:
            terms = element("SpecifiedTradePaymentTerms")
            find(settlement, "SpecifiedTradeSettlementHeaderMonetarySummation").addprevious(terms)
        drop(terms, "Description")
        terms.insert(0, element("Description", debit.terms))
        if debit.mandate:
            settlement.insert(0, element("CreditorReferenceID", debit.creditor))
            means.append(element("PayerPartyDebtorFinancialAccount/IBANID", debit.iban))
            terms.append(element("DirectDebitMandateID", debit.mandate))
