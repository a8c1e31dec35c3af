from decimal import Decimal
from typing import Any

from odoo import models

from ..rules import prices

Node = dict[str, Any]
SEPA_DIRECT_DEBIT = 59
MANDATE: Node = {"cbc:ID": {}, "cac:PayerFinancialAccount": {"cbc:ID": {}}}


def text(value: Any, **attributes: str) -> Node:
    return {"_text": value, **attributes}


def period(start: Any, end: Any) -> Node:
    return {"cbc:StartDate": text(start), "cbc:EndDate": text(end)}


def number(node: Node) -> Decimal:
    return Decimal(str(node["_text"]))


class AccountEdiXmlUblBis3(models.AbstractModel):
    _inherit = "account.edi.xml.ubl_bis3"

    def _add_invoice_config_vals(self, vals: dict[str, Any]) -> None:
        super()._add_invoice_config_vals(vals)
        invoice = vals["invoice"]
        vals["is_recurring"] = invoice._is_recurring()
        vals["debit"] = invoice._debit_details()
        vals["period"] = vals["is_recurring"] and invoice._period_invoiced()

    def _get_document_template(self, vals: dict[str, Any]) -> Node:
        template = super()._get_document_template(vals)
        if not vals.get("debit"):
            return template
        means = template["cac:PaymentMeans"] | {"cac:PaymentMandate": MANDATE}
        return template | {"cac:PaymentMeans": means}

    def _get_invoice_node(self, vals: dict[str, Any]) -> Node:
        """Last, since each country's builder fills these nodes in its own way."""
        document = super()._get_invoice_node(vals)
        if vals["period"] and not document.get("cac:InvoicePeriod"):
            document["cac:InvoicePeriod"] = period(*vals["period"])
        if vals["debit"]:
            self._add_direct_debit_nodes(document, vals["debit"])
        return document

    def _add_direct_debit_nodes(self, document: Node, debit: Any) -> None:
        means = document["cac:PaymentMeans"]
        means["cbc:PaymentMeansCode"] = text("ZZZ", name="mutually defined")
        means["cac:PayeeFinancialAccount"] = None
        document["cac:PaymentTerms"] = {"cbc:Note": text(debit.terms)}
        if not debit.mandate:  # Peppol refuses a direct debit that names none
            return
        means["cbc:PaymentMeansCode"] = text(SEPA_DIRECT_DEBIT, name="SEPA direct debit")
        means["cac:PaymentMandate"] = {
            "cbc:ID": text(debit.mandate),
            "cac:PayerFinancialAccount": {"cbc:ID": text(debit.iban)},
        }
        seller = document["cac:AccountingSupplierParty"]["cac:Party"]
        known = seller.get("cac:PartyIdentification")
        seller["cac:PartyIdentification"] = [
            *(known if isinstance(known, list) else [known]),
            {"cbc:ID": text(debit.creditor, schemeID="SEPA")},
        ]

    def _get_invoice_line_node(self, vals: dict[str, Any]) -> Node:
        node = super()._get_invoice_line_node(vals)
        line = vals["base_line"]["record"]
        if vals["is_recurring"] and getattr(line, "_name", None) == "account.move.line":
            if days := line._period_invoiced(vals["period"]):
                node["cac:InvoicePeriod"] = period(*days)
            self._make_price_exact(node, vals)
        return node

    def _make_price_exact(self, node: Node, vals: dict[str, Any]) -> None:
        """Odoo rounds the price to six decimals, which a large quantity multiplies."""
        units = node[self._get_tags_for_document_type(vals)["line_quantity"]]
        amount = number(node["cbc:LineExtensionAmount"])
        for other in filter(None, node.get("cac:AllowanceCharge") or ()):
            is_charge = other["cbc:ChargeIndicator"]["_text"] == "true"
            amount += number(other["cbc:Amount"]) * (-1 if is_charge else 1)
        quantity, price = number(units), node["cac:Price"]["cbc:PriceAmount"]
        if quantity and not prices.fits(amount, quantity, number(price)):
            exact, base = prices.exact_price(amount, quantity)
            price["_text"] = f"{abs(exact):f}"
            if base != 1:
                node["cac:Price"]["cbc:BaseQuantity"] = text(base, unitCode=units["unitCode"])
