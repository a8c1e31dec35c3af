"""Reading the bank's files into OCA's shape."""

import base64
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError

from odoo.addons.invoice_run.context_keys import ARCHIVE_MEMBER
from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR, require_group

from ..rules import answers, bank_xml, text

# A file refused as a duplicate was probably taken the first time.
DUPLICATE_CODES = {"AM05", "DU01", "DU02"}


class PaymentReturnImport(models.TransientModel):
    _inherit = "payment.return.import"

    file_name = fields.Char()

    @api.model
    def _explain(self, refusal: bank_xml.Refused) -> str:
        detail = refusal.detail
        return {
            "empty": self.env._("The file is empty."),
            "size": self.env._("The file is larger than the limit of %s MB.", detail),
            "unzipped": self.env._(
                "Unzipped, the archive is larger than the limit of %s MB.", detail
            ),
            "members": self.env._("The archive holds more than the limit of %s files.", detail),
            "elements": self.env._("The file has more than the limit of %s XML elements.", detail),
            "depth": self.env._("The XML is nested deeper than the limit of %s levels.", detail),
            "zip": self.env._("The zip archive is damaged or cut off. Download it again."),
            "nested": self.env._(
                "This is an archive inside an archive. Unzip the outer one first."
            ),
            "packing": self.env._(
                "%s has a password or an unusual compression. Unzip it first.", detail
            ),
            "doctype": self.env._(
                "The file has a document type declaration, which no bank file has."
            ),
            "damaged": self.env._("The XML is damaged or cut off (%s). Download it again.", detail),
            "incomplete": self.env._("The file is incomplete: it lacks %s.", detail),
            "amount": self.env._("“%s” is not an amount such as 1234.50.", detail),
            "date": self.env._("“%s” is not a date such as 2027-03-31.", detail),
            "outgoing": self.env._(
                "This is a file for the bank (pain.008). Import the bank's answer."
            ),
            "format": self.env._(
                "This is not a status report (pain.002) or a statement "
                "(camt.052, camt.053 or camt.054)."
            ),
        }[refusal.cause]

    @contextmanager
    def _reading(self, name: str = "") -> Iterator[None]:
        try:
            yield
        except bank_xml.Refused as refusal:
            message = self._explain(refusal)
            raise UserError(f"{name}: {message}" if name else message) from refusal

    @api.model
    def _parse_all_files(self, data_file: bytes) -> list[dict[str, Any]]:
        if not bank_xml.is_zip(data_file):
            return self._parse_one(data_file)
        with self._reading():
            members = bank_xml.unzip(data_file)
        parsed = []
        for name, data in members:
            with self._reading(name):
                if bank_xml.is_zip(data):
                    raise bank_xml.Refused("nested")
            parsed += self.with_context(**{ARCHIVE_MEMBER: name})._parse_one(data)
        return parsed

    @api.model
    def _parse_one(self, data: bytes) -> list[dict[str, Any]]:
        parsed = self._parse_file(data)
        return parsed if isinstance(parsed, list) else [parsed]

    @api.model
    def _parse_file(self, data_file: bytes) -> Any:
        if bank_xml.is_zip(data_file):
            return self._parse_all_files(data_file)
        with self._reading(self.env.context.get(ARCHIVE_MEMBER, "")):
            try:
                return [self._shape(answer) for answer in answers.read(data_file)]
            except bank_xml.Refused as refusal:
                if refusal.cause == "format":  # OCA's CSV, or another addon's format?
                    with suppress(UserError):
                        if other := super()._parse_file(data_file):
                            return other
                raise

    @api.model
    def _shape(self, answer: answers.Answer) -> dict[str, Any]:
        listed = [self._transaction(one, self._doubt_about(one)) for one in answer.returns]
        listed += self._suspected(answer)
        seen: Counter[str] = Counter()
        transactions = listed + self._rejected_wholesale(answer)
        for transaction in transactions:
            # Two returns that look alike in one file are two; in two files they are one.
            key = transaction["unique_import_id"]
            seen[key] += 1
            if not transaction["reference"]:
                transaction["unique_import_id"] = f"{key}-{seen[key]}"
        return {
            "name": answer.name,
            "date": fields.Date.to_string(answer.day),
            "account_number": answer.account,
            "transactions": transactions,
            "is_iso20022": True,
        }

    @api.model
    def _doubt_about(self, one: answers.Return) -> str:
        if one.is_refusal and one.reason_code in DUPLICATE_CODES:
            return self.env._(
                "The bank refuses the file as a duplicate. Did it take the first one?"
            )
        return ""

    @api.model
    def _transaction(self, one: answers.Return, doubt: str = "") -> dict[str, Any]:
        amount = float(one.amount or 0)
        likeness = [one.instruction_id, one.bank_reference, one.mandate, one.debtor_account]
        likeness += [one.remittance, str(amount), one.reason_code, str(one.day)]
        identity = one.end_to_end_id.upper() or "\n".join(likeness)
        return {
            "unique_import_id": sha256(identity.encode()).hexdigest()[:32],
            "reference": one.end_to_end_id,
            "amount": amount,
            "expense_amount": float(one.fee),
            "reason_code": one.reason_code,
            "reason_additional_information": one.reason_text,
            "date": fields.Date.to_string(one.day),
            "concept": one.remittance,
            "partner_name": one.debtor,
            "account_number": one.debtor_account,
            "mandate_reference": one.mandate,
            "instruction_id": one.instruction_id,
            "collection_date": one.collection_date,
            "currency": one.currency,
            "may_include_fee": one.may_include_fee,
            "is_refusal": one.is_refusal,
            "is_fee": one.coded_as == "fee",
            "doubt": doubt,
        }

    @api.model
    def _suspected(self, answer: answers.Answer) -> list[dict[str, Any]]:
        """The debit entries that quote one of our ids, whatever their transaction code."""
        names = [(one.end_to_end_id or one.instruction_id).upper() for one in answer.suspects]
        collections = self.env["direct.debit.collection"].search([("end_to_end_id", "in", names)])
        # Another of our accounts, such as a sister company's, may be the one that pays the debit.
        journals = self.env["account.journal"].search(
            [("bank_account_id.sanitized_acc_number", "=", text.compact(answer.account) or "/")]
        )
        ours = {
            c.end_to_end_id
            for c in collections
            if c.batch_id.journal_id in (journals or c.batch_id.journal_id)
        }
        doubts = {
            "fee": self.env._("The bank charges a fee for this debit. Did the debit come back?"),
            "transfer": self.env._("The bank calls this a transfer. Did the debit come back?"),
        }
        found = []
        for one, name in zip(answer.suspects, names, strict=True):
            if name not in ours:
                continue
            if one.coded_as == "fee":
                one.amount, one.fee = None, (one.amount or 0) + one.fee
            found.append(self._transaction(one, doubts.get(one.coded_as, "")))
        return sorted(found, key=lambda transaction: transaction["is_fee"])

    @api.model
    def _rejected_wholesale(self, answer: answers.Answer) -> list[dict[str, Any]]:
        """The debits of a refused file or block, which the bank does not list."""
        transactions = []
        done = {(one.end_to_end_id or one.instruction_id).upper() for one in answer.returns}
        unknown: set[str] = set()
        for rejection in answer.rejections:
            collections = self.env["direct.debit.collection"]._in_file(
                rejection.message_id, rejection.block
            )
            common: dict[str, Any] = {
                "reason_code": rejection.reason_code,
                "reason_text": rejection.reason_text,
                "is_refusal": True,
            }
            if rejection.is_itemised:
                doubt = self.env._(
                    "The bank refuses the whole file or block, but lists only other debits."
                )
            else:
                doubt = self._doubt_about(answers.Return(answer.day, **common))
            if not collections and not rejection.is_itemised and (rejection.block or not unknown):
                name = rejection.block or rejection.message_id
                unknown.add(name)
                one = answers.Return(answer.day, rejection.amount, remittance=name, **common)
                doubt = self.env._(
                    "The bank refuses all of “%s”, which no batch here has sent.", name
                )
                transactions.append(self._transaction(one, doubt))
            if rejection.is_itemised and "" in done:
                continue  # listed without ids, so the rest cannot be told from them
            for collection in collections:
                name = collection.end_to_end_id
                if name not in done and not rejection.spared & {name, collection.sepa_block}:
                    done.add(name)
                    one = answers.Return(
                        answer.day, collection.amount, end_to_end_id=name, **common
                    )
                    transactions.append(self._transaction(one, doubt))
        return transactions

    def _check_has_content(self, parsed: list[dict[str, Any]]) -> None:
        if not any(values["transactions"] for values in parsed):
            raise UserError(self.env._("The file was read, and holds no returned direct debit."))

    def _take_in(self, parsed: list[dict[str, Any]]) -> models.Model:
        require_group(self.env, ADMINISTRATOR)
        if not all(values.get("is_iso20022") for values in parsed):
            raise UserError(self.env._("Import the archive's XML files apart from its others."))
        self._check_has_content(parsed)
        journal = self.journal_id or self.journal_id.browse(self.env.context.get("journal_id"))
        book = not self or self.match_after_import
        return self.env["direct.debit.answer"]._take_in(parsed, self.file_name, journal, book)

    @api.model
    def _import_file(self, data_file: bytes) -> tuple[models.Model, list[Any]]:
        parsed = self._parse_all_files(data_file)
        if not any(values.get("is_iso20022") for values in parsed):
            return super()._import_file(data_file)
        return self._take_in(parsed).return_ids, []

    def import_file(self) -> dict[str, Any]:
        self.ensure_one()
        parsed = self._parse_all_files(base64.b64decode(self.data_file or b""))
        if not any(values.get("is_iso20022") for values in parsed):
            return super().import_file()
        return self._take_in(parsed)._get_records_action(context={})
