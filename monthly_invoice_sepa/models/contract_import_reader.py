from datetime import date
from typing import Any

from odoo import api, models
from odoo.exceptions import UserError
from odoo.tools import LazyTranslate, format_date

from odoo.addons.invoice_run.models.files.contract_import_reader import Entry, Heading, Reading
from odoo.addons.invoice_run.rules.faults import Fault
from odoo.addons.invoice_run.rules.table import plain

from ..rules import text
from .account_banking_mandate import LIFETIME, SCHEMES

_lt = LazyTranslate(__name__)

REFERENCE = "unique_mandate_reference"
HEADINGS = {
    "iban": Heading(_lt("IBAN"), "mandate", "partner_bank_id"),
    "bic": Heading(_lt("BIC"), "mandate", "bic", also="swift"),
    "mandate": Heading(
        _lt("Mandate Reference"), "mandate", REFERENCE, also="mandate mandateid mandateref umr rum"
    ),
    "scheme": Heading(_lt("Scheme"), "mandate", "format"),
    "signed": Heading(
        _lt("Date of Signature"), "mandate", "signature_date", "day", "signature signed signedon"
    ),
    "used": Heading(
        _lt("Date of the Last Debit"), "mandate", "last_debit_date", "day", "lastdebit"
    ),
}
MESSAGES = {
    "mandate": _lt("a mandate needs an IBAN, its reference and its date of signature."),
    "iban": _lt("“%(value)s” is not a valid IBAN in the SEPA area."),
    "scheme": _lt("the scheme is CORE or B2B, not “%(value)s”."),
    "reference": _lt("a bank file cannot hold the mandate reference “%(value)s”."),
    "other_account": _lt("the mandate “%(value)s” exists already, for another account."),
    "two_mandates": _lt("its contract has another mandate in row %(first)s."),
    "future": _lt("the signature or the last debit is in the future."),
    "lapsed": _lt(
        "the mandate lapsed on %(day)s, 36 months after its last use. "
        "If it has been used since, give the date of its last debit."
    ),
}


class ContractImportReader(models.AbstractModel):
    _inherit = "contract.import.reader"

    @api.model
    def _headings(self) -> dict[str, Heading]:
        return super()._headings() | HEADINGS

    @api.model
    def _models(self) -> dict[str, str]:
        return super()._models() | {"mandate": "account.banking.mandate"}

    @api.model
    def _messages(self) -> dict[str, Any]:
        return super()._messages() | MESSAGES

    @api.model
    def _load_existing(self, reading: Reading, rows: list[dict[str, Any]]) -> None:
        super()._load_existing(reading, rows)
        references = {row["mandate"] for row in rows if "mandate" in row}
        reading.existing["mandate"] = self._find("account.banking.mandate", [REFERENCE], references)

    @api.model
    def _fetch_stored(self, reading: Reading) -> None:
        super()._fetch_stored(reading)
        ids = [id_ for id_ in reading.existing["mandate"].values() if id_ > 0]
        self.env["account.banking.mandate"].browse(ids).mapped("partner_bank_id.acc_number")

    @api.model
    def _take_row(self, reading: Reading, number: int, row: dict[str, Any]) -> dict[str, Entry]:
        entries, values = super()._take_row(reading, number, row), reading.part(row, "mandate")
        if set(values) <= {"format"}:
            return entries
        if REFERENCE not in values:
            raise Fault("mandate")
        if iban := values.get("partner_bank_id"):
            values["partner_bank_id"] = self._read_iban(iban)
        if scheme := values.get("format"):
            values["format"] = f"sepa_{plain(scheme).removeprefix('sepa')}"
            if values["format"] not in SCHEMES:
                raise Fault("scheme", value=scheme)
        mandate = self._merge(
            reading, "mandate", row["mandate"], number, values, entries["customer"]
        )
        if (contract := entries.get("contract")) and contract.links.setdefault(
            "mandate", mandate
        ) is not mandate:
            raise Fault("two_mandates", first=contract.rows[0])
        return entries | {"mandate": mandate}

    @api.model
    def _read_iban(self, value: str) -> str:
        try:
            return self.env["res.partner.bank"]._read_iban(value)
        except UserError as error:
            raise Fault("iban", value=value) from error

    @api.model
    def _check_mandate(self, entry: Entry) -> None:
        values, today = entry.values, self.env.company._billing_today()
        if mandate := self._stored(entry):
            iban = mandate.partner_bank_id.sanitized_acc_number
            if values.get("partner_bank_id", iban) != iban:
                raise Fault("other_account", value=entry.name)
            if not mandate._is_usable():
                entry.remark = self.env._("It is not valid, and stays as it is.")
            return
        if not ("partner_bank_id" in values and "signature_date" in values):
            raise Fault("mandate")
        if len(entry.name) > 35 or not text.is_reference(entry.name):
            raise Fault("reference", value=entry.name)
        used = date.fromisoformat(max(values["signature_date"], values.get("last_debit_date", "")))
        if used > today:
            raise Fault("future")
        if used + LIFETIME <= today:
            raise Fault("lapsed", day=format_date(self.env, used + LIFETIME))
