from typing import Any

from odoo import api, models
from odoo.fields import Domain
from odoo.tools import SQL, format_amount, split_every

from ..rules import text
from .account_banking_mandate import USABLE
from .direct_debit_collection import LAST

READING_SLICE = 1000
# Narrows a batch of any size down to the debits whose mandate is worth a look.
MANDATE_MAY_DIFFER = """
    SELECT one.id FROM direct_debit_collection one
      JOIN account_banking_mandate mandate ON mandate.id = one.mandate_id
      JOIN account_move invoice ON invoice.id = one.move_id
      LEFT JOIN res_partner_bank account ON account.id = mandate.partner_bank_id
     WHERE one.id IN %(ids)s
       AND (account.sanitized_acc_number IS DISTINCT FROM one.iban
            OR upper(mandate.unique_mandate_reference) IS DISTINCT FROM one.mandate_reference
            OR mandate.state != 'valid' OR one.sequence_type != 'RCUR'
            OR mandate.type != 'recurrent' OR upper(mandate.format) != 'SEPA_' || one.scheme
            OR mandate.hold_reason IS NOT NULL OR mandate.account_problem IS NOT NULL
            OR coalesce(invoice.mandate_id != mandate.id, mandate.is_default IS NOT TRUE))
"""


class DirectDebitBatchChanges(models.AbstractModel):
    """What has changed since a batch wrote its debits, and writing those debits again."""

    _name = "direct.debit.batch.changes"
    _description = "Changes Since a Batch Was Executed"

    @api.model
    def _find(self, batch: models.Model, among: Domain = Domain.TRUE) -> dict[Any, str]:
        """The collections that no longer agree with the facts, each with the reason."""
        collections = self.env["direct.debit.collection"]
        own = Domain([("batch_id", "=", batch.id), ("state", "=", "collected")]) & among
        own &= Domain("mandate_id", "!=", False)
        name = batch.company_id._sepa_creditor_name(batch.journal_id)
        creditor = Domain("creditor_identifier", "not in", [batch._creditor(), False]) | Domain(
            "creditor_name", "not in", [name, False]
        )
        found = dict.fromkeys(
            collections.search(own & creditor), self.env._("our name or identifier has changed")
        )
        self.env.flush_all()
        query = SQL(MANDATE_MAY_DIFFER, ids=collections._search(own).subselect())
        ids = [row[0] for row in self.env.execute_query(query)]
        for some in split_every(READING_SLICE, ids, collections.browse):
            found |= {one: why for one in some if (why := self._mandate_change(one))}
        for collection in collections.search(own & Domain("move_id.payment_state", "=", "blocked")):
            found[collection] = self.env._("the invoice is blocked")
        past_the_end = Domain("debit_id", "in", self.env["direct.debit"]._past_an_unsettled_end())
        for collection in collections.search(own & past_the_end):
            found[collection] = self.env._("the subscription has ended")
        # An undone payment or credit, which had made the debit smaller.
        for collection in collections.search(own & Domain("debit_id.state", "=", "partial")):
            if collection._payment_line().reconciled:
                found[collection] = self.env._("more is owed than the file collects")
        # What the portal offers to pay leaves the batch's debits out.
        paid_online = [
            invoice.id
            for transaction in self.env["payment.transaction"]._holding_debits()
            if transaction.amount > sum(transaction.invoice_ids.mapped("amount_residual"))
            for invoice in transaction.invoice_ids
        ]
        for collection in collections.search(own & Domain("move_id", "in", paid_online)):
            found[collection] = self.env._("an online payment of the invoice is under way")
        for credit, settled in self._credits_meant_for(batch, own).items():
            why = self.env._(
                "%(amount)s was credited or paid with %(document)s",
                amount=format_amount(
                    self.env, -credit.amount_residual_currency, credit.currency_id
                ),
                document=credit.move_id.name,
            )
            found |= dict.fromkeys(settled, why)
        return found

    @api.model
    def _mandate_change(self, collection: models.Model) -> str | None:
        mandate = collection.mandate_id
        is_spent = bool(collection.sent_on) and collection.sequence_type in LAST
        if mandate.state not in USABLE and not (is_spent and mandate.state == "expired"):
            return self.env._("the mandate is no longer valid")
        if mandate.hold_reason or mandate.account_problem:
            return self.env._("the mandate can no longer be used")
        if mandate.partner_bank_id.sanitized_acc_number != collection.iban:
            return self.env._("the customer has another bank account")
        if is_spent:
            return None
        if collection.move_id._debit_mandate() != mandate:
            return self.env._("the invoice has another mandate")
        reference = text.to_sepa(mandate.unique_mandate_reference or "").upper()
        written = (collection.mandate_reference, collection.sequence_type, collection.scheme)
        if (reference, mandate._sequence_type(), mandate._scheme()) != written:
            return self.env._("the mandate has changed")
        return None

    @api.model
    def _credits_meant_for(self, batch: models.Model, own: Domain) -> dict[Any, models.Model]:
        """The open credits that can only be meant for these collections.

        Those name the invoice, or are payments that came later from a customer with no other debt.
        """
        process, items = self.env["direct.debit.batch.credits"], self.env["account.move.line"]
        credits = process._open_credits(batch.company_id)
        theirs = Domain("partner_id", "in", credits.partner_id.ids)
        by_customer = batch.collection_ids.browse().search(own & theirs).grouped("partner_id")
        debts = items.search(
            [
                ("company_id", "=", batch.company_id.id),
                ("partner_id", "in", [customer.id for customer in by_customer]),
                ("account_id.account_type", "=", "asset_receivable"),
                ("parent_state", "=", "posted"),
                ("amount_residual", ">", 0),
            ]
        ).grouped("partner_id")
        meant = {}
        for credit in credits.filtered(lambda credit: credit.partner_id in by_customer):
            collections = by_customer[credit.partner_id].filtered(
                lambda one, credit=credit: one._payment_line().account_id == credit.account_id
            )
            invoices, payment = collections.move_id, credit.payment_id
            if named := process._named_invoices(credit, invoices):
                meant[credit] = collections.filtered_domain([("move_id", "in", named.ids)])
            elif (
                collections
                and (payment or credit.statement_line_id)
                and not (payment.invoice_ids or payment.payment_transaction_id)
                and credit.id > min(collections.payment_id.move_id.line_ids.ids)
                and debts.get(credit.partner_id, items).move_id <= invoices
            ):
                meant[credit] = collections
        return meant

    @api.model
    def _queue_renewal(self, batch: models.Model, collections: models.Model, task: str) -> None:
        collections = collections.filtered(lambda one: one.state == "collected" and not one.task)
        if collections:
            collections.write({"task": task})
            batch._start()

    @api.model
    def _follow_facts(self, batch: models.Model) -> bool:
        """Write again the debits that have changed, if the file still can; say whether any had."""
        if not batch._is_changeable() or batch.is_working:
            return False
        account = (batch.journal_id.bank_account_id.sanitized_acc_number or "").encode()
        if batch.sepa_file_id and account not in batch.sepa_file_id.raw:
            self.env["direct.debit.batch.file"]._withdraw_file(batch)
        changed = self._find(batch)
        self._queue_renewal(batch, batch.collection_ids.browse(one.id for one in changed), "renew")
        return bool(changed)

    @api.model
    def _get_ready_to_leave(self, batch: models.Model) -> dict[str, Any] | None:
        """Bring the file up to date. If it cannot leave now, the notification that says why."""
        if batch.is_working and batch.sepa_file_id and batch._is_changeable():
            why = self.env._("The batch is still working, and its file may change. Wait for that.")
        elif not self._follow_facts(batch):
            batch._check_has_file()
            return None
        elif batch.is_working:
            why = self.env._("Some debits have changed. The file is being written again.")
        elif self._find(batch):
            why = self.env._("Some debits have changed, and could not be written again.")
        elif not batch.sepa_file_id:
            why = self.env._("The debits have changed, and the batch has no bank file now.")
        else:
            return None
        reload = {"type": "ir.actions.client", "tag": "soft_reload"}
        params = {"type": "warning", "message": why, "next": reload}
        return {"type": "ir.actions.client", "tag": "display_notification", "params": params}

    @api.model
    def _renew(self, collections: models.Model, all_credits: bool) -> None:
        """Cancel the payments, apply the credits, and queue again what is still owed."""
        batch, process = collections.batch_id, self.env["direct.debit.batch.credits"]
        own = Domain("id", "in", collections.ids)
        reasons = self._find(batch, own)
        if all_credits:
            theirs = ("partner_id", "in", collections.partner_id.ids)
            credits = process._open_credits(batch.company_id, theirs)
        else:
            credits = self.env["account.move.line"].concat(*self._credits_meant_for(batch, own))
        collections._task_cancel()
        for collection in collections:
            why = reasons.get(collection) or self.env._("a credit was applied")
            reason = self.env._("Changed before sending: %(why)s.", why=why)
            collection.write({"is_replaced": True, "reason": reason})
        process._apply(credits, collections.move_id)
        collections._queue(batch, collections.debit_id.filtered("amount_open"))
        if not batch.owes_notice:
            batch.owes_notice = True
