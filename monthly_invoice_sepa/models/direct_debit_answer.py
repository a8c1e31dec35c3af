"""One imported file from the bank, and the matching of its returns to our debits."""

from operator import itemgetter
from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.tools import split_every

from odoo.addons.invoice_run.models.chunked_job import racing

from ..rules import text

# Where a bank gives one sum, this much above the debit is taken for its fee; more needs a person.
MAX_UNSTATED_FEE = 20
MATCHING_SLICE = 500
# OCA books returns one by one, so a click or a chunk takes fewer of them than of debits.
AT_A_TIME = 20
LINE_KEYS = (
    *("reference", "amount", "expense_amount", "reason_code", "reason_additional_information"),
    *("concept", "partner_name", "mandate_reference", "is_refusal"),
)


class DirectDebitAnswer(models.Model):
    _name = "direct.debit.answer"
    _inherit = ["chunked.job"]
    _description = "Answer from the Bank"
    _order = "id desc"
    _items_field = "return_ids"

    name = fields.Char("File", required=True)
    return_ids = fields.One2many("payment.return", "answer_id", "Returns", readonly=True)
    known_return_ids = fields.Many2many("payment.return", string="Known Returns", readonly=True)
    known_count = fields.Integer("Already Known", help="Imported before, and not booked again.")
    late_fee_count = fields.Integer("Fees Added", help="To returns that were already known.")
    corrected_count = fields.Integer(
        "Reasons Corrected", help="Of returns that were already known."
    )
    booked_count = fields.Integer("Booked", compute="_compute_counts")
    waiting_count = fields.Integer("Waiting for You", compute="_compute_counts")

    @api.model
    def _default_limits(self) -> dict[str, int]:
        return super()._default_limits() | {"chunk_size": AT_A_TIME, "inline_limit": AT_A_TIME}

    @api.depends("return_ids.state")
    def _compute_counts(self) -> None:
        groups = self.env["payment.return"]._read_group(
            [("answer_id", "in", self.ids), ("task", "=", False)],
            ["answer_id", "state"],
            ["__count"],
        )
        counts = {(answer.id, state): count for answer, state, count in groups}
        for answer in self:
            answer.booked_count = counts.get((answer.id, "done"), 0)
            answer.waiting_count = sum(counts.get((answer.id, s), 0) for s in ("draft", "imported"))

    @api.model
    def _take_in(
        self, parsed: list[dict[str, Any]], name: str | None, journal: models.Model, book: bool
    ) -> Self:
        """Make a return of each new transaction, so that each is booked or waits on its own."""
        # sudo: answers and the results of matching are closed to writing.
        answer = self.sudo().create({"name": name or parsed[0]["name"] or "/"})
        for values in filter(itemgetter("transactions"), parsed):
            default = journal or self._journal_for(values["account_number"])
            for some in split_every(MATCHING_SLICE, values["transactions"], list):
                matches = self._match(some)
                with racing(self.env):
                    answer._add(some, matches, default, book)
        answer._start()
        return answer.with_env(self.env)

    def _finish(self) -> None:
        super()._finish()
        untold = self.env["direct.debit.collection"].search([("untold_answer_id", "=", self.id)])
        self.env["direct.debit.return.mail"]._send(untold)

    @api.model
    def _journal_for(self, account: str) -> models.Model:
        """Where a return that matches no debit waits."""
        journals = self.env["account.journal"].search(
            [("type", "=", "bank"), ("company_id", "in", self.env.companies.ids)]
        )
        number, company = account.replace(" ", "").upper(), self.env.company
        journal = (
            journals.filtered(lambda j: j.bank_account_id.sanitized_acc_number == number)
            or company.direct_debit_bank_journal_id
            or journals.filtered(lambda j: j.company_id == company)
        )
        if not journal:
            message = self.env._("%s has no bank journal to book returns in.", company.name)
            raise self.env["direct.debit.setup"]._needed(message)
        return journal[0]

    @api.model
    def _match(self, transactions: list[dict[str, Any]]) -> list[models.Model]:
        """For each transaction, the collections that it may be about."""
        collections = self.env["direct.debit.collection"]
        ours = [("company_id", "in", self.env.companies.ids)]
        ids = [(t["reference"] or t["instruction_id"]).upper() for t in transactions]
        by_id = collections.search([*ours, ("end_to_end_id", "in", list(filter(None, ids)))])
        named = by_id.grouped("end_to_end_id")
        mandates = [
            text.to_sepa(t["mandate_reference"]).upper()
            if t["mandate_reference"] and not t["reference"]
            else None
            for t in transactions
        ]
        by_mandate = collections.search(
            [
                *ours,
                ("mandate_reference", "in", list(filter(None, mandates))),
                ("state", "in", ["collected", "returned"]),
            ]
        ).grouped("mandate_reference")
        return [
            named.get(name) or self._narrow(by_mandate.get(mandate, collections), transaction)
            for transaction, name, mandate in zip(transactions, ids, mandates, strict=True)
        ]

    @api.model
    def _narrow(self, collections: models.Model, transaction: dict[str, Any]) -> models.Model:
        """For a return with no id: those of its amount whose file was made by its date."""
        day = transaction["collection_date"]
        alike = collections.filtered(
            lambda c: (
                not c.currency_id.compare_amounts(c.amount, transaction["amount"])
                and not c._is_made_after(transaction["date"])
            )
        )
        return alike.filtered(lambda collection: collection.collection_date == day) or alike

    def _add(
        self,
        transactions: list[dict[str, Any]],
        matches: list[models.Model],
        default: models.Model,
        book: bool,
    ) -> None:
        lines = self.env["payment.return.line"]
        matched = [found if len(found) == 1 else found.browse() for found in matches]
        journals = [collection.batch_id.journal_id or default for collection in matched]
        keys = [
            f"{journal.company_id.id}-{transaction['unique_import_id']}"
            for journal, transaction in zip(journals, transactions, strict=True)
        ]
        known: dict[Any, Any] = {}  # lines, by import id and by collection
        for line in lines.search([("unique_import_id", "in", keys)]):
            known[line.unique_import_id] = line
        ids = [collection.id for collection in matched if collection]
        for line in lines.search(
            [("collection_id", "in", ids), ("return_id.state", "!=", "cancelled")]
        ):
            known[line.collection_id] = line
        reasons = self.env["payment.return.reason"]._by_code()
        new, repeated = [], []
        for transaction, found, collection, journal, key in zip(
            transactions, matches, matched, journals, keys, strict=True
        ):
            values = {name: transaction[name] for name in LINE_KEYS}
            values |= self._amounts(transaction, collection)
            day = transaction["date"] or journal.company_id._billing_today()
            problem = transaction["doubt"] or self._problem(transaction, values["amount"], found)
            values |= {"date": day, "reason_id": reasons.get(transaction["reason_code"])}
            for name in (key, collection):
                if known.get(name) and known[name]._yields_to(values, problem):
                    del known[name]
            if key in known or collection in known:
                repeated.append((key, collection, values, not transaction["doubt"]))
                continue
            known.update(dict.fromkeys([key, *collection]))
            values |= {
                "unique_import_id": key,
                "collection_id": collection.id,
                "partner_id": found.partner_id[:1].id,
            }
            new.append(
                {
                    "answer_id": self.id,
                    "company_id": journal.company_id.id,
                    "journal_id": journal.id,
                    "date": day,
                    "state": "imported",
                    "problem": problem,
                    "task": "book" if book and not problem else False,
                    "line_ids": [Command.create(values)],
                }
            )
        quiet = self.env["payment.return"].with_context(tracking_disable=True)
        for line in quiet.create(new).line_ids:
            known.update(dict.fromkeys([line.unique_import_id, *line.collection_id], line))
        self.known_count += len(repeated)
        for key, collection, values, is_sure in repeated:
            line = known.get(key) or known[collection]
            line._take_news(values, self, is_sure)
            self.known_return_ids = [Command.link(line.return_id.id)]

    @api.model
    def _amounts(self, transaction: dict[str, Any], collection: models.Model) -> dict[str, float]:
        """Settle what the file leaves open, knowing the amount collected."""
        amount, fee = transaction["amount"], transaction["expense_amount"]
        if collection:
            beyond = collection.currency_id.round(amount + fee - collection.amount)
            if not amount:
                amount = collection.amount
            elif transaction["may_include_fee"] and fee and not beyond:
                amount = collection.amount  # the fee is charged apart
            elif transaction["may_include_fee"] and not fee and 0 < beyond <= MAX_UNSTATED_FEE:
                amount, fee = collection.amount, beyond
        return {"amount": amount, "expense_amount": fee}

    @api.model
    def _problem(self, transaction: dict[str, Any], amount: float, found: models.Model) -> Any:
        if len(found) > 1:
            return self.env._(
                "Several debits have this mandate and amount. Choose the one that came back."
            )
        if not found and transaction["reference"]:
            return self.env._("No debit has this end-to-end id. Choose the one that came back.")
        if not found:
            return self.env._(
                "No end-to-end id, and no debit with this mandate and amount. Choose one."
            )
        if transaction["currency"] not in ("", found.currency_id.name):
            return self.env._("The bank gives the amount in %s. Check it.", transaction["currency"])
        if transaction["is_refusal"] and found.state == "collected" and found._is_on_statement():
            return self.env._("The bank refuses the file, but its money is on a statement.")
        return found._why_not_returnable(amount)
