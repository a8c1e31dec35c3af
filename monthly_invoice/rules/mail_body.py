"""Where the body of Odoo's invoice mail asks for payment, and how that gives way to our text."""

from functools import lru_cache
from typing import Any

from lxml import html  # type: ignore[import-untyped, unused-ignore]

IS_PAID = "object.payment_state in ('paid', 'in_payment')"


def _paragraph(root: Any) -> list[Any]:
    """The two branches: "This invoice is already paid", and else "Please remit payment"."""
    for paid in root.xpath(".//*[@t-if = $condition]", condition=IS_PAID):
        if (unpaid := paid.getnext()) is not None and "t-else" in unpaid.attrib:
            return [paid, unpaid]
    return []


@lru_cache(64)
def request_for_payment(body: str) -> str:
    """Its words, without the white space; empty if the body has no such paragraph."""
    branches = _paragraph(html.fragment_fromstring(body, create_parent="div"))
    return "".join("".join(branch.text_content().split()) for branch in branches)


@lru_cache(64)
def with_debits(body: str, view: str) -> str:
    """The body, calling `view` in place of that paragraph for an invoice that is debited."""
    root = html.fragment_fromstring(body, create_parent="div")
    paid, _unpaid = _paragraph(root)
    debited = html.Element("t", {"t-if": "object.is_debited"})
    debited.append(html.Element("t", {"t-call": view}))
    paid.addprevious(debited)
    paid.set("t-elif", paid.attrib.pop("t-if"))
    return str(html.tostring(root, encoding="unicode"))[len("<div>") : -len("</div>")]
