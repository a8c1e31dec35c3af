"""The API's objects. Reading, writing, filtering and the OpenAPI document all go by this table."""

from dataclasses import dataclass, field

from . import limits
from .values import MAX_INTEGER

MAX_AMOUNT = 10**12
OWNER = "recurring_profile_id"


@dataclass(frozen=True)
class Attribute:
    kind: str  # one of values.KINDS
    path: str  # the Odoo field, or a field of a related record
    about: str
    writable: bool = False
    nullable: bool = False
    null_unless: str = ""  # Odoo has no empty integer: this boolean field tells it from 0
    bounds: tuple[int, int] | None = None
    decimals: int | None = None
    length: int = limits.LINE_LENGTH
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Relation:
    resource: str
    field: str  # the Many2one, which is on the child
    many: bool = False


@dataclass(frozen=True)
class Resource:
    title: str
    model: str
    attributes: dict[str, Attribute]
    relations: dict[str, Relation] = field(default_factory=dict)
    required: tuple[str, ...] = ()
    aliases: dict[str, str] = field(default_factory=dict)


def _line(path: str, about: str) -> Attribute:
    return Attribute("text", path, about, writable=True)


def _block(path: str, about: str) -> Attribute:
    return Attribute("text", path, about, writable=True, length=limits.TEXT_LENGTH)


def _switch(path: str, about: str) -> Attribute:
    return Attribute("boolean", path, about, writable=True)


def _percent(path: str, about: str, low: int = 0, decimals: int = 4) -> Attribute:
    return Attribute("decimal", path, about, writable=True, bounds=(low, 100), decimals=decimals)


def _amount(path: str, about: str) -> Attribute:
    return Attribute("decimal", path, about, writable=True, bounds=(-MAX_AMOUNT, MAX_AMOUNT))


ID = {"id": Attribute("integer", "id", "Odoo's id.")}
STAMPS = {
    "created_on": Attribute("datetime", "create_date", "In UTC.", nullable=True),
    "updated_on": Attribute("datetime", "write_date", "In UTC.", nullable=True),
}

PROFILE = Resource(
    "Profile",
    "invoice.recurring.profile",
    {
        **ID,
        "client_id": Attribute(
            "integer", "partner_id", "The contact to invoice.", True, bounds=(1, MAX_INTEGER)
        ),
        "template_id": Attribute(
            "integer", "template_id", "An invoice report.", True, True, bounds=(1, MAX_INTEGER)
        ),
        "title": _line("title", "Printed instead of the word Invoice."),
        "currency": _line("currency_id.name", "The ISO code of an active currency."),
        "subtotal": Attribute("decimal", "subtotal", "The items, before discount and taxes."),
        "total": Attribute("decimal", "total", "What each invoice comes to."),
        "tax": _percent("tax", "The first tax's rate."),
        "tax2": _percent("tax2", "The second tax's rate; negative for a withholding.", -100),
        "tax_amount": Attribute("decimal", "tax_amount", "What the first tax adds."),
        "tax2_amount": Attribute("decimal", "tax2_amount", "What the second tax adds."),
        "discount": _percent("discount", "Per cent off every item, before tax.", decimals=2),
        "discount_amount": Attribute("decimal", "discount_amount", "What the discount takes off."),
        "discount_text": _line("discount_text", "The discount's name on the invoice."),
        "tax_on_tax": _switch("tax_on_tax", "The second tax is also charged on the first."),
        "start_date": Attribute("date", "start_date", "The other dates count from it.", True),
        "frequency": Attribute(
            "text",
            "frequency",
            "So many weeks, months or years between invoices.",
            True,
            choices=("w", "2w", "3w", "4w", "m", "2m", "3m", "6m", "y"),
        ),
        "occurrences": Attribute(
            "integer",
            "occurrences",
            "How many invoices at most; null for no end.",
            writable=True,
            nullable=True,
            null_unless="has_limit",
            bounds=(0, MAX_INTEGER),
        ),
        "last_created": Attribute("date", "last_created", "Of the latest invoice.", nullable=True),
        "invoices_created": Attribute(
            "integer", "invoices_created", "Not counting cancelled ones."
        ),
        "autosend": _switch("autosend", "Post and mail each invoice, or leave it in draft."),
        "language": Attribute("text", "language_tag", "Such as fr or fr_BE.", True, True),
        "bill_to": _block("bill_to", "Printed instead of the client's address."),
        "company_info": _block("company_info", "Printed instead of the company's details."),
        "footer": _block("footer", "Printed at the end of the invoice."),
        "notes": _block("notes", "Never copied to an invoice."),
        "tax_text": _line("tax_text", "The first tax's name on the invoice."),
        "tax2_text": _line("tax2_text", "The second tax's name on the invoice."),
        "pay_online": _switch("pay_online", "Offer online payment in the portal."),
        **STAMPS,
        "send_attachment": _switch("send_attachment", "Attach the PDF to the mail."),
        "options": Attribute("object", "api_options", "Kept for the caller's own use.", True, True),
    },
    {
        "client": Relation("clients", "partner_id"),
        "recurringprofileitems": Relation("recurringprofileitems", "profile_id", many=True),
    },
    required=("client_id", "currency", "frequency", "start_date"),
    aliases={"occurences": "occurrences", "invoice_created": "invoices_created"},
)

ITEM = Resource(
    "Item",
    "invoice.recurring.profile.item",
    {
        **ID,
        OWNER: Attribute("integer", "profile_id", "The profile it is part of."),
        "item": _line("name", "The first line of its text on the invoice."),
        "description": _block("description", "Printed under the name."),
        "price_unit": _amount("price_unit", "In the profile's currency, without tax."),
        "quantity": _amount("quantity", "1 when left out."),
        "apply_tax": _switch("apply_tax", "Whether both taxes apply; true when left out."),
        "seq": Attribute(
            "integer",
            "sequence",
            "Its place; items without one come last.",
            writable=True,
            nullable=True,
            null_unless="has_sequence",
            bounds=(-(10**9), 10**9),
        ),
        **STAMPS,
    },
    {"recurringprofile": Relation("recurringprofiles", "profile_id")},
    required=("item", "price_unit"),
)

CLIENT = Resource(
    "Client",
    "res.partner",
    {
        **ID,
        "name": Attribute("text", "name", "The contact's name."),
        "email": Attribute("text", "email", "Where invoices are mailed."),
        "phone": Attribute("text", "phone", "Telephone number."),
        "address": Attribute("text", "street", "Street and number."),
        "city": Attribute("text", "city", "Town."),
        "postal_code": Attribute("text", "zip", "Postcode."),
        "state": Attribute("text", "state_id.name", "State or province."),
        "country": Attribute("text", "country_id.name", "In the user's language."),
        "website": Attribute("text", "website", "Web address."),
        "fiscal_information": Attribute("text", "vat", "Tax number."),
        "active": Attribute("boolean", "active", "False once archived."),
        **STAMPS,
    },
)

INVOICE = Resource(
    "Invoice",
    "account.move",
    {
        **ID,
        "number": Attribute("text", "name", "Null until it is first posted.", nullable=True),
        "client_id": Attribute(
            "integer", "partner_id", "The contact that is invoiced.", nullable=True
        ),
        "type": Attribute("text", "move_type", "out_invoice, or out_refund for a negative total."),
        "status": Attribute("text", "state", "draft, posted or cancel."),
        "payment_status": Attribute("text", "payment_state", "Such as not_paid, partial or paid."),
        "date": Attribute("date", "invoice_date", "The invoice's date.", nullable=True),
        "due_date": Attribute("date", "invoice_date_due", "When all of it is due.", nullable=True),
        "currency": Attribute("text", "currency_id.name", "The ISO code."),
        "subtotal": Attribute("decimal", "amount_untaxed", "After the discount, without taxes."),
        "total": Attribute("decimal", "amount_total", "With taxes."),
        "balance": Attribute("decimal", "amount_residual", "What is still to pay."),
        **STAMPS,
    },
    {"client": Relation("clients", "partner_id")},
)

RESOURCES = {"recurringprofiles": PROFILE, "recurringprofileitems": ITEM, "clients": CLIENT}
