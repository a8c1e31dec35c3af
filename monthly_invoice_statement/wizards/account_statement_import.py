"""OCA makes the lines. Here its camt files get our careful reader, and no entry is taken twice."""

from collections import defaultdict
from dataclasses import asdict
from decimal import Decimal
from itertools import chain, count
from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from odoo import api, models

from odoo.addons.invoice_run.models.chunked_job import racing
from odoo.addons.monthly_invoice_sepa.rules import bank_xml
from odoo.addons.monthly_invoice_sepa.rules.elements import text_at

from ..rules import entries, matching

NAMESPACE = "urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"
Parsed = tuple[str, str | None, list[dict[str, Any]]]


def _for_oca(element: Any) -> Any:
    """OCA's parser looks for names in a namespace, and any one will do."""
    for one in element.iter(etree.Element):
        one.tag = etree.QName(NAMESPACE, etree.QName(one).localname)
    return element


class AccountStatementImport(models.TransientModel):
    _inherit = "account.statement.import"

    # Reading

    @api.model
    def _camt_files(self, data: bytes) -> list[tuple[str, bytes]]:
        """The camt files in an upload, by name. Other formats are for other addons."""
        files = [("", data)]
        if bank_xml.is_zip(data):
            try:
                files = bank_xml.unzip(data)
            except bank_xml.Refused as refusal:
                if refusal.cause in ("zip", "empty"):
                    return []
                with self.env["payment.return.import"]._reading():
                    raise
        return [file for file in files if b"BkToCstmr" in file[1].replace(b"\0", b"")]

    @api.model
    def _parse_camt(self, data: bytes) -> list[Parsed]:
        parsed = []
        for name, file in self._camt_files(data):
            with self.env["payment.return.import"]._reading(name):
                statements = entries.read(file)
            parsed += [
                (one.currency, one.account or None, [self._statement_values(one)])
                for one in statements
            ]
        # A statement has the balances, so it gets the entries that a notification has too.
        return sorted(parsed, key=lambda one: "balance_start" not in one[2][0])

    def _parse_file(self, data_file: bytes) -> Any:
        return self._parse_camt(data_file) or super()._parse_file(data_file)

    @api.model
    def _statement_values(self, statement: entries.Statement) -> dict[str, Any]:
        collections, element = self.env["direct.debit.collection"].sudo(), statement.element
        quoted = [name for entry in statement.entries for name in entry.clues.debits]
        # sudo: whoever imports statements need not be able to read batches.
        ours = set(
            collections.search_fetch([("end_to_end_id", "in", quoted)], ["end_to_end_id"]).mapped(
                "end_to_end_id"
            )
        )
        transactions = [
            values | {"entry": entry}
            for entry in statement.entries
            for values in self._line_values(entry, ours)
        ]
        has_balances = element.find("Bal") is not None
        for entry in element.findall("{*}Ntry"):
            element.remove(entry)
        parser = self.env["account.statement.import.camt.parser"]
        values = parser.parse_statement(NAMESPACE, _for_oca(element))
        for name in (
            "account_number",
            "currency",
            *(() if has_balances else ("balance_start", "balance_end_real")),
        ):
            values.pop(name, None)
        last = max((entry.day for entry in statement.entries), default=None)
        return values | {"transactions": transactions, "date": last}

    @api.model
    def _line_values(self, entry: entries.Entry, ours: set[str]) -> list[dict[str, Any]]:
        """OCA makes a line of each transaction. An entry stays one line where all of them are our
        debits or returns, or where their amounts do not add up to what was booked."""
        parser, element = self.env["account.statement.import.camt.parser"], entry.element
        about_debits = entry.clues.kind in ("collection", "return")
        label = text_at(element, "AddtlNtryInf", "NtryDtls/Btch/PmtInfId", "NtryDtls/Btch/MsgId")
        _for_oca(element)
        is_ours = all(
            part.kind == "return" or ours.intersection(part.debits) for part in entry.parts
        )
        if entry.parts[1:] and not is_ours:
            lines = list(parser.parse_entry(NAMESPACE, element))
            if round(sum(line["amount"] for line in lines) - float(entry.amount), 3) == 0:
                return [
                    line | {"date": entry.day, "clues": clues}
                    for line, clues in zip(lines, entry.parts, strict=True)
                ]
        if entry.parts[1:]:
            for detail in element.findall("{*}NtryDtls/{*}TxDtls"):
                detail.getparent().remove(detail)
        [line] = parser.parse_entry(NAMESPACE, element)
        if line["payment_ref"] in ("/", "", None):
            line["payment_ref"] = label or (self.env._("Direct debits") if about_debits else "/")
        return [line | {"date": entry.day, "amount": float(entry.amount), "clues": entry.clues}]

    @api.model
    def _match_journal(self, account_number: str | None, currency: models.Model) -> models.Model:
        """OCA takes an account's first journal, also where another has the statement's currency."""
        importer = self.env["payment.return.import"]
        journal = importer._journal_of(account_number, currency.name)
        is_chosen = self.env.context.get("journal_id") in (None, False, journal.id)
        has_currency = (journal.currency_id or journal.company_id.currency_id) == currency
        if account_number and journal.bank_account_id and is_chosen and has_currency:
            return journal
        return super()._match_journal(account_number, currency)

    # Taking each entry once

    @api.model
    def _known_entries(self, journal_id: int, days: list[Any]) -> list[tuple[entries.Entry, Any]]:
        """The entries of those days that are in the books, each with its lines."""
        lines = self.env["account.bank.statement.line"].search(
            [
                ("journal_id", "=", journal_id),
                ("bank_entry_date", "in", days),
                ("state", "!=", "cancel"),
            ]
        )
        lines.fetch(["bank_entry"])
        known = []
        for own in lines.grouped(lambda line: line.bank_entry["id"]).values():
            stored, clues = own[0].bank_entry, entries.Clues.of_all(line._clues() for line in own)
            entry = entries.Entry(
                stored["message"],
                own[0].bank_entry_date,
                Decimal(stored["amount"]),
                stored["reference"],
                clues,
            )
            known.append((entry, own))
        return known

    @api.model
    def _without_older_lines(
        self, journal_id: int, lines: list[dict[str, Any]]
    ) -> list[dict[str, Any]]:
        """Lines that came by other means have no entry. They count by our identifiers, by
        their label, or as the money that is already matched with a batch."""
        older = self.env["account.bank.statement.line"].search(
            [
                ("journal_id", "=", journal_id),
                ("date", "in", list({line["date"] for line in lines})),
                ("bank_entry_date", "=", False),
                ("state", "!=", "cancel"),
            ]
        )
        if not older:
            return lines
        in_older, in_new = self._quoted_by(older, lines)
        index = defaultdict(list)
        for line in older:
            for name in (None, *chain(*in_older[line])):
                index[line.date, round(line.amount, 3), name].append(line)
        new, free = dict(enumerate(lines)), set(older)
        for level in (*entries.Quoted._fields, None):
            for position, values in list(new.items()):
                quoted = in_new[position]
                alike = (
                    line
                    for name in (sorted(getattr(quoted, level)) if level else [None])
                    for line in index[values["date"], round(values["amount"], 3), name]
                    if line in free
                    and not quoted.differs_from(in_older[line])
                    and (level or self._looks_like(line, values))
                )
                if same := next(alike, None):
                    free.remove(same)
                    del new[position]
        return list(new.values())

    @api.model
    def _quoted_by(
        self, older: models.Model, lines: list[dict[str, Any]]
    ) -> tuple[dict[Any, entries.Quoted], list[entries.Quoted]]:
        """Our identifiers in each older line, with the debits that it settles, and in each new."""
        older = older.sudo()  # sudo: whoever imports statements need not be able to read batches
        batches = older.debit_batch_id.search_fetch(
            [("journal_id", "=", older.journal_id.id), ("sepa_message_id", "!=", False)],
            ["sepa_message_id"],
        )
        files = defaultdict(list)
        for name in batches.mapped("sepa_message_id"):
            files[name[-6:]].append(name)

        def quoted(*texts: str) -> entries.Quoted:
            return entries.Quoted.of(matching.find_identifiers(" ; ".join(texts), files))

        def settled(some: models.Model) -> list[str]:
            payments = some.line_ids.matched_debit_ids.debit_move_id.payment_id
            return list(filter(None, payments.direct_debit_collection_ids.mapped("end_to_end_id")))

        settled(older.filtered("debit_batch_id"))  # loaded for all lines at once
        text = self.env["direct.debit.matcher"]._text
        return (
            {one: quoted(text(one), *settled(one.filtered("debit_batch_id"))) for one in older},
            [
                quoted(*one["clues"].groups, *one["clues"].debits, one["payment_ref"])
                for one in lines
            ],
        )

    @api.model
    def _looks_like(self, line: models.Model, values: dict[str, Any]) -> bool:
        about_debits = values["clues"].kind in ("collection", "return")
        return bool(about_debits and line.debit_batch_id and line.is_reconciled) or (
            line.payment_ref in (values["payment_ref"], "/")
            and (line.account_number or None) == values.get("account_number")
            and (line.ref or None) == values.get("ref")
        )

    def _drop_known(self, values: dict[str, Any], result: dict[str, Any]) -> None:
        """Leave a statement's new lines only, and let the known ones learn from this file."""
        journal_id, lines = values["journal_id"], values["transactions"]
        read = list({id(line["entry"]): line["entry"] for line in lines}.values())
        known = self._known_entries(journal_id, list({entry.day for entry in read}))
        found = entries.recognise(read, [entry for entry, _lines in known])
        recognised = set(found.values())
        for position, other in found.items():
            if (
                other is not None
                and len(line := known[other][1]) == 1
                and line._learn(read[position].clues)
            ):
                result.setdefault("informed_line_ids", []).append(line.id)
        result.setdefault("known_statement_ids", []).extend(
            statement.id
            for position, (_entry, own) in enumerate(known)
            if position in recognised or None in recognised
            for statement in own.statement_id
        )
        dropped = {id(read[position]) for position in found}
        new = self._without_older_lines(
            journal_id, [one for one in lines if id(one["entry"]) not in dropped]
        )
        result["known_count"] = result.get("known_count", 0) + len(lines) - len(new)
        if "balance_start" in values:
            values["balance_start"] += sum(one["amount"] for one in lines) - sum(
                one["amount"] for one in new
            )
        values["transactions"] = new
        self._name_lines(journal_id, new)

    @api.model
    def _name_lines(self, journal_id: int, lines: list[dict[str, Any]]) -> None:
        """Two uploads at the same moment choose the same ids, and the unique index stops one."""
        days = list({line["date"] for line in lines})
        # sudo: the ids are unique among all lines.
        existing = (
            self.env["account.bank.statement.line"]
            .sudo()
            .search_fetch(
                [("journal_id", "=", journal_id), ("bank_entry_date", "in", days)],
                ["unique_import_id"],
            )
        )
        taken, numbers = set(existing.mapped("unique_import_id")), defaultdict(count)  # type: ignore[var-annotated]
        first: dict[int, str] = {}
        for line in lines:
            entry, clues = line.pop("entry"), line.pop("clues")
            stem = f"{journal_id}-{entry.day}-{entry.amount.normalize():f}"
            name = next(name for n in numbers[stem] if (name := f"{stem}-{n}") not in taken)
            line.setdefault("unique_import_id", name)
            line["bank_entry_date"] = entry.day
            line["bank_entry"] = {
                "id": first.setdefault(id(entry), name),
                "message": entry.message,
                "amount": str(entry.amount),
                "reference": entry.reference,
                "clues": asdict(clues),
            }

    def _create_bank_statements(
        self, stmts_vals: list[dict[str, Any]], result: dict[str, Any]
    ) -> Any:
        for values in stmts_vals:
            if any("entry" in line for line in values["transactions"]):
                self._drop_known(values, result)
        with racing(self.env):
            return super()._create_bank_statements(stmts_vals, result)

    # After the lines

    @api.model
    def _match_informed(self, result: dict[str, Any]) -> models.Model:
        lines = self.env["account.bank.statement.line"].browse(result.get("informed_line_ids", []))
        lines._match_by_itself()
        return lines

    def import_single_file(self, file_data: bytes, result: dict[str, Any]) -> None:
        """The returns of a camt file are booked too."""
        super().import_single_file(file_data, result)
        importer = self.env["payment.return.import"]
        parsed = [
            one for _name, file in self._camt_files(file_data) for one in importer._parse_one(file)
        ]
        informed, answer = self._match_informed(result), self.env["direct.debit.answer"]
        if any(values["transactions"] for values in parsed):
            journal = self.env["account.journal"]
            answer = answer._take_in(parsed, self.statement_filename, journal, True)
        if result.get("known_count"):
            result["notifications"].append(
                self.env._(
                    "Entries that were already imported, and left out: %s.", result["known_count"]
                )
            )
        if answer.waiting_count:
            result["notifications"].append(
                self.env._("Returned debits that wait for you: %s.", answer.waiting_count)
            )
        # With no statement to show, OCA would undo what the file has told of known entries.
        has_news = informed or answer.return_ids or answer.corrected_count or answer.late_fee_count
        if not result["statement_ids"] and has_news:
            result["statement_ids"] = sorted(set(result.get("known_statement_ids", [])))
