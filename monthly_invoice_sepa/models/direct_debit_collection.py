from collections import defaultdict
from datetime import date
from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import format_amount

from odoo.addons.monthly_invoice.models.direct_debit_collection import LIVE

from ..rules import text
from .account_banking_mandate import SCHEMES, USABLE

LAST = ("OOFF", "FNAL")


class DirectDebitCollection(models.Model):
    _inherit = "direct.debit.collection"
    _rec_names_search = ["move_id", "partner_id", "end_to_end_id"]

    # A copy of what the bank file said, which stays when the mandate changes.
    mandate_id = fields.Many2one(
        "account.banking.mandate", index="btree_not_null", ondelete="restrict"
    )
    mandate_reference = fields.Char(index="btree_not_null")
    mandate_used_before = fields.Date()
    iban = fields.Char("IBAN")
    creditor_identifier = fields.Char()
    creditor_name = fields.Char()
    scheme = fields.Char()
    sequence_type = fields.Char()
    end_to_end_id = fields.Char("End-to-End Id")
    sepa_block = fields.Char("Payment Block")
    sepa_xml = fields.Text("Transaction in the File", prefetch=False)
    collection_date = fields.Date()
    notice_date = fields.Date("Notice Given")
    notice_terms = fields.Char()
    moved_by_notice = fields.Boolean("Moved by Notice")
    sent_on = fields.Datetime(related="batch_id.sent_on")
    is_frozen = fields.Boolean(related="batch_id.is_frozen")
    is_not_taken = fields.Boolean("Confirmed as Not Taken")
    is_replaced = fields.Boolean("Changed Before Sending")
    task = fields.Selection(selection_add=[("renew", "Renew"), ("credit", "Apply Credits")])
    state = fields.Selection(
        selection_add=[("returned", "Returned")], ondelete={"returned": "set cancelled"}
    )
    return_line_id = fields.Many2one("payment.return.line", index="btree_not_null")
    return_id = fields.Many2one(related="return_line_id.return_id", string="Return")
    is_stopped = fields.Boolean(related="debit_id.is_stopped")
    # While the customer has yet to be mailed about the return, and the import that will do so.
    untold_outcome = fields.Char()
    untold_answer_id = fields.Many2one("direct.debit.answer", index="btree_not_null")

    _end_to_end_id_unique = models.UniqueIndex("(end_to_end_id) WHERE end_to_end_id IS NOT NULL")
    _last_debit_once = models.UniqueIndex(
        f"(mandate_id) WHERE state IN {LIVE} AND sequence_type IN {LAST}",
        "The mandate's only or final debit is taken.",
    )

    @api.model
    def _transitions(self) -> dict[str, set[str]]:
        table = super()._transitions()
        # A return can be undone; uninstalling this addon cancels the returned collections.
        return table | {
            "collected": table["collected"] | {"returned"},
            "returned": {"collected", "cancelled"},
        }

    @api.depends("debit_id", "move_id", "partner_id")
    @api.depends_context("lang")
    def _compute_display_name(self) -> None:
        for collection in self:
            name = collection.debit_id.display_name or collection.move_id.name
            collection.display_name = f"{name}, {collection.partner_id.name}"

    @api.model
    def _unsent(self) -> Domain:
        return Domain(
            "batch_id", "any", [("sepa_message_id", "!=", False), ("sent_on", "=", False)]
        )

    @api.model
    def _received(self, company: models.Model) -> Domain:
        return super()._received(company) & ~self._unsent()

    def _statuses(self, company: models.Model) -> list[tuple[str, Domain]]:
        received, *others = super()._statuses(company)
        past = [("state", "=", "collected"), ("collection_date", "<", company._billing_today())]
        return [
            received,
            ("overdue", Domain(past) & self._unsent()),
            ("returned", Domain("state", "=", "returned")),
            *others,
        ]

    @api.depends("sent_on")
    def _compute_status(self) -> None:
        super()._compute_status()

    # Collecting

    def _task_collect(self) -> None:
        skipped = self._reasons_to_skip()
        by_sepa = self.filtered(lambda c: c.batch_id.is_sepa and c not in skipped)
        for batch, collections in by_sepa.grouped("batch_id").items():
            collections._prepare_for_bank(batch)
        waiting = self.filtered(lambda collection: collection.state == "pending")
        super(DirectDebitCollection, waiting)._task_collect()
        collected = by_sepa.filtered(lambda collection: collection.state == "collected")
        for batch, collections in collected.grouped("batch_id").items():
            self.env["direct.debit.batch.file"]._write_transactions(batch, collections)

    def _prepare_for_bank(self, batch: models.Model) -> None:
        """Give each its mandate and date, or skip it: a mandate can change while a batch waits."""
        obstacles, creditor = self.debit_id._find_obstacles(batch.journal_id), batch._creditor()
        creditor_name = batch.company_id._sepa_creditor_name(batch.journal_id)
        plans = self.debit_id._plan(batch.company_id, creditor)
        spent: set[models.Model] = set()
        for collection in self:
            debit, mandate = collection.debit_id, collection.move_id._debit_mandate()
            plan, kind = plans[debit], mandate._sequence_type()
            if debit in obstacles:
                collection._hold_back(obstacles[debit].reason)
            elif mandate in spent:
                collection._hold_back(self.env._("the mandate's only or final debit is taken"))
            elif mandate._lapses_on() < plan.collection_date:
                collection._hold_back(self.env._("the mandate lapses before the collection date"))
            elif mandate.partner_id.commercial_partner_id != collection.partner_id:
                collection._hold_back(self.env._("the invoice names another customer's mandate"))
            elif batch.sepa_scheme not in (False, mandate.format):
                collection._hold_back(self.env._("the mandate is of the other scheme"))
            else:
                spent.update(mandate if kind in LAST else ())
                name, scheme = batch.sepa_message_id, SCHEMES[mandate.format]
                collection.write(
                    {
                        "mandate_id": mandate.id,
                        "mandate_reference": text.to_sepa(mandate.unique_mandate_reference).upper(),
                        "mandate_used_before": mandate.last_debit_date,
                        "iban": mandate.partner_bank_id.sanitized_acc_number,
                        "creditor_identifier": creditor,
                        "creditor_name": creditor_name,
                        "scheme": scheme,
                        "sequence_type": kind,
                        "end_to_end_id": f"{name}-{collection.id}",
                        "sepa_block": f"{name}-{plan.collection_date:%y%m%d}{scheme[0]}{kind[0]}",
                        "notice_terms": debit._terms(creditor),
                        "reason": collection._remark_on_name(mandate.partner_bank_id),
                        **plan._asdict(),
                    }
                )

    def _hold_back(self, reason: str) -> None:
        reason = self.env._("Held back: %(reason)s.", reason=reason)
        self.write({"state": "skipped", "reason": reason, "amount": 0, "amount_company": 0})

    @api.model
    def _remark_on_name(self, account: models.Model) -> str | None:
        name = text.to_sepa(account.acc_holder_name or account.partner_id.name or "")
        if len(name) <= text.NAME_LENGTH and "?" not in name:
            return None
        return self.env._("In the bank file the name is “%(name)s”.", name=name[: text.NAME_LENGTH])

    def _payment_date(self) -> date:
        return self.collection_date or super()._payment_date()

    def _lot_values(self, count: int, total: float) -> dict[str, Any]:
        """For the payment block that this collection is in."""
        return {
            "name": self.sepa_block,
            "date": self.collection_date,
            "currency_id": self.currency_id.id,
            "local_instrument": self.scheme,
            "sequence_type": self.sequence_type,
            "payment_ids": [],
            "payment_count": count,
            "amount": total,
        }

    @api.model
    def _last_sent(self, mandates: models.Model) -> Self:
        """For each mandate, the latest collection that went to the bank and has not come back."""
        sent = [("state", "=", "collected"), ("sent_on", "!=", False)]
        groups = self._read_group(
            [("mandate_id", "in", mandates.ids), *sent], ["mandate_id"], ["id:max"]
        )
        return self.browse(last for _mandate, last in groups)

    def action_retry(self) -> None:
        failed = self._as_administrator().filtered(lambda collection: collection.state == "failed")
        failed.batch_id._check_not_frozen()
        failed.env["direct.debit.batch.file"]._withdraw_file(failed.batch_id)
        super().action_retry()

    def _task_mail(self) -> None:
        super()._task_mail()
        told = self.batch_id._find_collections(
            ("partner_id", "in", self.partner_id.ids),
            ("notice_id", "!=", False),
            ("mandate_id", "!=", False),
            ("notice_date", "=", False),
        )
        told.notice_date = self.company_id._billing_today()

    # Mandates

    def _move_mandates_on(self) -> None:
        by_day = defaultdict(list)
        for mandate, collections in self.grouped("mandate_id").items():
            day = max(collections.mapped("collection_date"))
            if day > (mandate.last_debit_date or date.min):
                by_day[day].append(mandate.id)
        # The collections are the date's history, and tracking it costs queries.
        mandates = self.mandate_id.with_context(tracking_disable=True)
        for day, ids in by_day.items():
            mandates.browse(ids).last_debit_date = day
        ended = self.filtered(lambda collection: collection.sequence_type in LAST).mandate_id
        ended.filtered(lambda mandate: mandate.state in USABLE).state = "expired"

    def _move_mandates_back(self) -> None:
        """For collections that were sent and took no money."""
        kept = {last.mandate_id: last.collection_date for last in self._last_sent(self.mandate_id)}
        for mandate, collections in self.grouped("mandate_id").items():
            if mandate.last_debit_date in collections.mapped("collection_date"):
                days = [*collections.mapped("mandate_used_before"), kept.get(mandate)]
                mandate.last_debit_date = max(filter(None, days), default=False)
            if mandate.state == "expired" and set(collections.mapped("sequence_type")) & set(LAST):
                mandate.state = "valid" if mandate.type == "oneoff" else "final"

    # Cancelling

    def _check_cancellable(self) -> None:
        super()._check_cancellable()
        unconfirmed = [("id", "in", self.ids), ("is_not_taken", "=", False)]
        if sent := self.search([*unconfirmed, ("sent_on", "!=", False)], limit=1):
            raise UserError(
                self.env._(
                    "The file of %(batch)s is at the bank. Cancel from the batch's form, where you "
                    "confirm that the bank did not take the debit. If the bank took it and gave "
                    "it back, enter a return instead.",
                    batch=sent.batch_id.name,
                )
            )
        self.search([*unconfirmed, ("is_frozen", "=", True)], limit=1).batch_id._check_not_frozen()

    def _mark_cancelled(self) -> None:
        in_file = self.filtered(lambda c: c.state == "collected" and c.end_to_end_id)
        super()._mark_cancelled()
        in_file.filtered("sent_on")._move_mandates_back()
        self.env["direct.debit.batch.file"]._withdraw_file(in_file.batch_id)
        for batch in in_file.batch_id:
            # A mail that has not left is withdrawn, with the notice of its other debits.
            unmailed = batch._find_collections(
                ("partner_id", "in", in_file.partner_id.ids),
                ("state", "=", "collected"),
                ("notice_id", "=", False),
                ("task", "=", False),
            )
            creditor = batch._creditor()
            untold = [
                c.id for c in unmailed if c.notice_date and not c.debit_id._notice_date(creditor)
            ]
            if untold:
                self.browse(untold).notice_date = False
                batch.owes_notice = True
                self.env.ref("monthly_invoice_sepa.cron_give_notice")._trigger()
            if not batch.is_working:
                self.env["direct.debit.batch.file"]._try_writing_file(batch)

    def action_cancel_sent(self) -> dict[str, Any]:
        self.ensure_one()
        defaults = {"default_batch_id": self.batch_id.id, "default_collection_id": self.id}
        return self.env["direct.debit.recall"]._open(defaults)

    # Following the facts

    def _task_renew(self) -> None:
        self.env["direct.debit.batch.changes"]._renew(self, all_credits=False)

    def _task_credit(self) -> None:
        self.env["direct.debit.batch.changes"]._renew(self, all_credits=True)

    def _task_failed(self, task: str, reason: str) -> None:
        if task in ("renew", "credit"):
            self.reason = self.env._("Could not be brought up to date: %(cause)s", cause=reason)
        else:
            super()._task_failed(task, reason)

    # Coming back

    def _is_made_after(self, day: Any) -> bool:
        """Whether its file was made on a later day, so that news of that day is not about it."""
        zone = self.with_context(tz=self.company_id._billing_timezone())
        made = fields.Date.context_today(zone, self.batch_id.executed_on)
        return bool(day) and made > fields.Date.to_date(day)

    def _outstanding_line(self) -> models.Model:
        return self.payment_id._seek_for_lines()[0]

    def _is_on_statement(self) -> bool:
        return bool(self._outstanding_line().matched_credit_ids)

    @api.model
    def _in_file(self, message_id: str, block: str) -> Self:
        """The debits of a file, or of one of its blocks; the names of both are unique."""
        where = (
            ("sepa_block", "=", block.upper())
            if block
            else ("batch_id.sepa_message_id", "=", message_id.upper() or "/")
        )
        sent = [("company_id", "in", self.env.companies.ids), ("end_to_end_id", "!=", False)]
        return self.search([where, *sent, ("state", "in", ["collected", "returned"])])

    def _why_not_returnable(self, amount: float) -> str | None:
        name = self.display_name
        if self.state == "returned":
            return self.env._(
                "%(debit)s is already returned: %(by)s.", debit=name, by=self.return_id.name
            )
        if self.state != "collected" or self.payment_id.move_id.state != "posted":
            return self.env._(
                "%(debit)s has no posted payment to undo: it was cancelled.", debit=name
            )
        if self.currency_id.compare_amounts(amount, self.amount):
            return self.env._(
                "The return is for %(returned)s, but %(collected)s was collected for %(debit)s. "
                "Correct the amount, and enter the bank's fee apart.",
                returned=format_amount(self.env, amount, self.currency_id),
                collected=format_amount(self.env, self.amount, self.currency_id),
                debit=name,
            )
        return None

    def action_enter_return(self) -> dict[str, Any]:
        self.ensure_one()
        lines = self.env["payment.return.line"]
        line = lines._values_from(self) | {"reference": self.end_to_end_id}
        context = {
            "default_journal_id": self.batch_id.journal_id.id,
            "default_company_id": self.company_id.id,
            "default_line_ids": [Command.create(line)],
        }
        return lines.return_id._get_records_action(views=[(False, "form")], context=context)

    def action_collect_again(self) -> None:
        self.debit_id.action_collect_again()
