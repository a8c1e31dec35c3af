import re
from collections import defaultdict
from datetime import timedelta
from decimal import Decimal
from typing import Any

from odoo import api, models
from odoo.fields import Domain
from odoo.tools import SQL, html2plaintext
from odoo.tools.misc import clean_context

from odoo.addons.invoice_run.models.chunked_job import racing
from odoo.addons.monthly_invoice_sepa.rules import answers

from ..rules import matching

# Unless a line quotes a batch, only debits and returns this near to its date are looked at.
WINDOW = timedelta(days=90)
QUEUED = "SELECT move_line_id, offset_line_id FROM direct_debit_match_item WHERE task IS NOT NULL"
OPEN_PAYMENTS = """
    SELECT item.id, item.amount_residual_currency, one.batch_id, payment.date,
           coalesce(batch.sepa_message_id, ''), coalesce(one.sepa_block, ''),
           coalesce(one.end_to_end_id, one.id::text), coalesce(one.mandate_reference, ''),
           coalesce(one.iban, ''), one.partner_id
      FROM direct_debit_collection one
      JOIN direct_debit_batch batch ON batch.id = one.batch_id
      JOIN account_payment payment ON payment.id = one.payment_id
      JOIN account_move_line item
        ON item.move_id = payment.move_id AND item.account_id = payment.outstanding_account_id
     WHERE batch.journal_id = %(journal)s AND one.currency_id = %(currency)s
       AND one.state IN ('collected', 'returned') AND payment.is_matched IS NOT TRUE
       AND (payment.date BETWEEN %(first)s AND %(last)s OR batch.id = ANY(%(batches)s))
       AND item.parent_state = 'posted' AND item.amount_residual_currency > 0
  ORDER BY one.id
"""


class DirectDebitMatcher(models.AbstractModel):
    """Chooses the debits and returns that statement lines settle, and queues the matching."""

    _name = "direct.debit.matcher"
    _description = "Choice of the Debits That a Statement Line Settles"

    @api.model
    def _match(self, lines: models.Model, accept_likely: bool = False) -> models.Model:
        """Return the lines that are about our debits, matched or not."""
        busy = self.env["direct.debit.match.item"]._lines_being_matched(lines)
        ours = [line.id for line in lines if line.debit_batch_id and line.is_reconciled] + list(
            busy
        )
        waiting = lines.filtered(
            lambda line: line.state == "posted" and not line.is_reconciled and line.id not in busy
        )
        places = waiting.grouped(lambda line: (line.journal_id, line._get_reconcile_currency()))
        for own in places.values():
            if not (read := self._read_lines(own)):
                continue
            items, chosen = self._open_items(own, read), {}
            # A return that has a line of its own has not been kept back from a credit.
            for line, said in sorted(read.items(), key=lambda pair: pair[1].amount > 0):
                match = items.decide(said)
                if match and not match.difference and (match.is_sure or accept_likely):
                    items.take(match.parts)
                    chosen[line] = match
                else:
                    self._propose(line, said, match)
                if line in chosen or said.batch or said.kind == "return" or (match and said.kind):
                    ours.append(line.id)
            for line, match in chosen.items():
                if read[line].amount > 0:
                    rejects = items.lone_rejects(match)
                    items.take(rejects)
                    match.parts.extend(rejects)
            self._queue(chosen)
        return lines.browse(ours)

    @api.model
    def _match_waiting(self, returns: models.Model) -> None:
        """These returns have been booked or corrected, so more lines may fit now."""
        if returns:
            waiting = [
                ("journal_id", "in", returns.journal_id.ids),
                ("date", ">=", min(returns.mapped("date")) - WINDOW),
                ("is_reconciled", "=", False),
                ("is_left_to_person", "=", False),
            ]
            self._match(self.env["account.bank.statement.line"].search(waiting))

    @api.model
    def _propose(
        self, line: models.Model, said: matching.Line, match: matching.Match | None
    ) -> None:
        note = None
        if match and match.difference:
            note = self.env._("The amount differs. Has a return yet to be imported?")
        elif match:
            note = self.env._("The amount fits, but the line does not show that it is this batch.")
        elif said.batch:
            note = self.env._("It quotes this batch, which has nothing open that fits.")
        values = {
            "debit_batch_id": match.batch if match else said.batch,
            "debit_date": match and match.day,
            "debit_difference": line._get_reconcile_currency()._from_minor(match.difference)
            if match
            else 0,
            "debit_note": note,
        }
        if note or line.debit_batch_id:
            line.write(values)

    @api.model
    def _queue(
        self, chosen: dict[Any, matching.Match], account: models.Model | None = None
    ) -> None:
        """With an `account`, each match's difference is booked there."""
        if not chosen:
            return
        items, env = [], self.env(context=clean_context(self.env.context))
        for line, match in chosen.items():
            currency, sign = line._get_reconcile_currency(), 1 if line.amount > 0 else -1
            parts: list[Any] = [(part, None) for part in match.parts]
            if match.difference:
                parts.append((matching.Part(None, match.difference), account))
            # What goes the other way comes first, so the line is not complete before the end.
            items += [
                {
                    "statement_line_id": line.id,
                    "move_line_id": part.item,
                    "offset_line_id": part.offset,
                    "account_id": not part.item and (on or line.journal_id._charges_account()).id,
                    "amount": currency._from_minor(part.amount),
                }
                for part, on in sorted(parts, key=lambda pair: pair[0].amount * sign > 0)
            ]
            line.write(
                {
                    "debit_batch_id": match.batch,
                    "debit_date": match.day,
                    "debit_difference": 0,
                    "debit_note": False,
                }
            )
        job = env["direct.debit.match"].create({"company_id": line.company_id.id})
        with racing(env):
            env["direct.debit.match.item"].create([item | {"match_id": job.id} for item in items])
        # The money shows that the bank has the file.
        batches = env["direct.debit.batch"].browse({match.batch for match in chosen.values()})
        batches.filtered("sepa_message_id")._mark_sent()
        job._start()

    # What the lines say

    @api.model
    def _read_lines(self, lines: models.Model) -> dict[Any, matching.Line]:
        """For lines of one journal; nothing if no batch has ever used it."""
        batches = self.env["direct.debit.batch"].search_fetch(
            [("journal_id", "=", lines.journal_id.id), ("executed_on", "!=", False)],
            ["sepa_message_id"],
        )
        if not batches:
            return {}
        batch_ids = {batch.sepa_message_id: batch.id for batch in batches if batch.sepa_message_id}
        files = defaultdict(list)
        for name in batch_ids:
            files[name[-6:]].append(name)
        lines.fetch(["bank_entry"])
        read = {}
        for line in lines:
            clues, currency = line._clues(), line._get_reconcile_currency()
            found = matching.find_identifiers(" ".join(clues.groups + clues.debits), files)
            found = found or matching.find_identifiers(self._text(line), files)
            debits = {name for name, file in found.items() if name[len(file) + 1 :].isdecimal()}
            if amount := currency._to_minor(line._open_amount()):
                read[line] = matching.Line(
                    amount,
                    line.bank_entry_date or line.date,  # a lock date moves the line's own
                    clues.kind,
                    currency._to_minor(clues.fee),
                    debits if found else set(clues.debits),
                    found.keys() - debits,
                    {*clues.mandates, *clues.accounts, *line.partner_id.commercial_partner_id.ids},
                    next((batch_ids[file] for file in found.values()), None),
                    not found and bool(clues.groups or clues.debits),
                )
        return read

    @api.model
    def _text(self, line: models.Model) -> str:
        return (
            f"{line.payment_ref or ''} ; {line.ref or ''} ; {html2plaintext(line.narration or '')}"
        )

    @api.model
    def _take_returns_from(self, lines: models.Model) -> None:
        """A line that no camt file brought, and that takes back one of our debits, is a return."""
        lines = lines.filtered(lambda line: line.amount < 0 and not line.is_reconciled)
        importer = self.env["payment.return.import"]
        for journal, own in (
            lines.filtered(lambda one: not one.bank_entry_date).grouped("journal_id").items()
        ):
            quoting = {line: said for line, said in self._read_lines(own).items() if said.debits}
            if not quoting:
                continue
            codes, transactions = self.env["payment.return.reason"]._by_code(), []
            for line, said in quoting.items():
                words = re.findall(r"\b[A-Z]{2}[0-9]{2}\b", self._text(line).upper())
                code = next((word for word in words if word in codes), "")
                doubt = self.env._("A statement line quotes this debit. Did the debit come back?")
                amount = Decimal(str(-line._open_amount())) if len(said.debits) == 1 else None
                for name in sorted(said.debits):
                    one = answers.Return(line.date, amount, end_to_end_id=name, reason_code=code)
                    one.may_include_fee = True
                    transactions.append(
                        importer._transaction(one, "" if code or said.kind else doubt)
                    )
            parsed = {"name": journal.name, "account_number": "", "transactions": transactions}
            env = self.with_company(journal.company_id).env
            env(context=clean_context(env.context))["direct.debit.answer"]._take_in(
                [parsed], None, journal, True
            )

    # What is open

    @api.model
    def _open_items(
        self, lines: models.Model, read: dict[Any, matching.Line]
    ) -> matching.OpenItems:
        currency, days = lines[0]._get_reconcile_currency(), [said.day for said in read.values()]
        first, last = min(days) - WINDOW, max(days) + WINDOW
        batches = list({said.batch for said in read.values() if said.batch})
        self.env.flush_all()
        queued = {item for row in self.env.execute_query(SQL(QUEUED)) for item in row}
        query = SQL(
            OPEN_PAYMENTS,
            journal=lines.journal_id.id,
            currency=currency.id,
            first=first,
            last=last,
            batches=batches,
        )
        debits = [
            matching.Debit(item, currency._to_minor(amount), *rest)
            for item, amount, *rest in self.env.execute_query(query)
            if item not in queued
        ]
        is_open = [("line_ids", "any", [("amount_residual", "<", 0)])]
        near = Domain([("date", ">=", first), ("date", "<=", last)])
        returns = self.env["payment.return"].search(
            Domain([("journal_id", "=", lines.journal_id.id), ("state", "=", "done")])
            & Domain("line_ids.collection_id.currency_id", "=", currency.id)
            & (near | Domain("line_ids.collection_id.batch_id", "in", batches))
            & (Domain("move_id", "any", is_open) | Domain("line_ids.fee_move_id", "any", is_open)),
            order="id",
        )
        return matching.OpenItems(debits, [self._returned(one, queued) for one in returns])

    @api.model
    def _returned(self, returned: models.Model, queued: set[int]) -> matching.Returned:
        collections, items = returned._get_collections(), returned.line_ids._outstanding_lines()
        parts = {
            item.id: matching.Part(
                item.id, item.currency_id._to_minor(item.amount_residual_currency)
            )
            for item in items
            if item.amount_residual_currency and item.id not in queued
        }
        names = [collection.end_to_end_id or str(collection.id) for collection in collections]
        names += [line.reference.upper() for line in returned.line_ids if line.reference]
        parties = [*collections.mapped("mandate_reference"), *collections.mapped("iban")]
        principal = parts.pop(returned._principal_line().id, None)
        return matching.Returned(
            collections.batch_id[0].id,
            returned.date,
            frozenset(names),
            frozenset([*parties, *collections.partner_id.ids]),
            principal,
            tuple(parts.values()),
        )
