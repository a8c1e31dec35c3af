from datetime import timedelta

from markupsafe import Markup

from odoo import api, models
from odoo.exceptions import UserError
from odoo.tools import format_date

from .account_banking_mandate import RETURN_ACTIVITY
from .direct_debit_collection import LAST

ABOUT_THE_ACCOUNT = ("AC01", "AC04", "AC06", "AG01")
ABOUT_THE_MANDATE = ("MD01", "MD02")


class DirectDebitCollectionReturn(models.AbstractModel):
    """Applies the policy of a return's reason to the debit that came back, and undoes that."""

    _name = "direct.debit.collection.return"
    _description = "Consequences of a Returned Debit"

    @api.model
    def _mark_returned(self, collection: models.Model, line: models.Model) -> None:
        collection.write({"state": "returned", "return_line_id": line.id, "task": False})
        if collection.sequence_type in LAST or line.is_refusal:  # it may be presented again
            collection._move_mandates_back()
        outcome = self._refused(collection) if line.is_refusal else self._apply_policy(collection)
        self._record(collection, outcome)

    @api.model
    def _why(self, collection: models.Model) -> str:
        line = collection.return_line_id
        return line.reason_id.display_name or line.reason_code or self.env._("No reason given")

    @api.model
    def _record(self, collection: models.Model, outcome: str) -> None:
        collection.reason = f"{self._why(collection)}. {outcome}".strip()
        collection.move_id._message_log(
            body=self.env._(
                "Returned: %(debit)s. %(why)s",
                debit=collection.debit_id._describe(),
                why=collection.reason,
            )
        )

    @api.model
    def _refused(self, collection: models.Model) -> str:
        """The debit never reached the customer's bank, and no statement will show it."""
        line, batch = collection.return_line_id, collection.batch_id
        collection.debit_id.retry_date = line.return_id.date
        items = collection._outstanding_line() + line.return_id._principal_line()
        if items.account_id.reconcile and not any(items.mapped("reconciled")):
            items.reconcile()
        outcome = self.env._("Our own bank refused it. Mend the cause, then make a new batch.")
        summary = self.env._("Refused by the bank: %(why)s", why=self._why(collection))
        if summary not in batch.activity_ids.mapped("summary"):
            note = Markup("<p>%s %s</p>") % (outcome, line.reason_additional_information or "")
            self._schedule(collection, batch, summary, note)
        return outcome

    @api.model
    def _apply_policy(self, collection: models.Model) -> str:
        line, debit = collection.return_line_id, collection.debit_id
        reason, day = line.reason_id, line.return_id.date
        returns = debit.collection_ids.return_line_id.filtered(lambda one: not one.is_refusal)
        if reason.policy == "retry" and len(returns) <= reason.max_retries:
            debit.retry_date = day + timedelta(days=reason.retry_days)
            outcome = self.env._("To be retried from %s.", format_date(self.env, debit.retry_date))
            told = "retry"
        elif reason.policy == "hold" and collection.mandate_id:
            debit.retry_date = day
            outcome = self._hold_mandates(collection)
            if self._goes_elsewhere(collection):  # the next batch's notice tells the customer
                collection.untold_outcome = False
                return self.env._("The next batch takes it under the new account or mandate.")
            told = "hold"
        else:
            debit.write({"is_stopped": True, "retry_date": day})
            outcome, told = self.env._("Decide whether to collect it again."), "stop"
            self._ask(collection, collection.move_id, outcome)
        collection.untold_outcome = reason.mail_customer and bool(collection._recipient()) and told
        if reason.mail_customer and not collection.untold_outcome:
            outcome += " " + self.env._("The customer has no email address, and was not told.")
        return outcome

    @api.model
    def _mandates_at_fault(self, collection: models.Model, reason: models.Model) -> models.Model:
        """A late return says nothing against an account or a mandate that was given since."""
        mandate = collection.mandate_id
        if reason.code in ABOUT_THE_ACCOUNT:
            own = mandate.partner_id.with_company(mandate.company_id)._own_mandates()
            return (mandate._latest() | own.filtered(lambda one: one._is_usable())).filtered(
                lambda one: one.partner_bank_id.sanitized_acc_number == collection.iban
            )
        return (
            mandate._latest() & mandate if reason.code in ABOUT_THE_MANDATE else mandate._latest()
        )

    @api.model
    def _that_closed_their_accounts(self, mandates: models.Model) -> models.Model:
        """The returned debits for which some of these mandates are held."""
        accounts = mandates.filtered("hold_reason").partner_bank_id
        return self.env["direct.debit.collection"].search(
            [
                ("mandate_id.partner_id", "in", mandates.partner_id.ids),
                ("iban", "in", accounts.mapped("sanitized_acc_number")),
                ("state", "=", "returned"),
                ("return_line_id.reason_id.code", "in", ABOUT_THE_ACCOUNT),
            ]
        )

    @api.model
    def _goes_elsewhere(self, collection: models.Model) -> bool:
        mandate = collection.move_id._debit_mandate()
        return mandate._is_usable() and not mandate.hold_reason

    @api.model
    def _hold_mandates(self, collection: models.Model) -> str:
        outcome = self.env._("The mandate's debits are held until it is mended.")
        for mandate in self._mandates_at_fault(collection, collection.return_line_id.reason_id):
            if not mandate.hold_reason:
                mandate.hold_reason = self._why(collection)
                self._ask(collection, mandate, outcome)
        return outcome

    @api.model
    def _ask(self, collection: models.Model, record: models.Model, outcome: str) -> None:
        summary = self.env._("Returned debit: %(why)s", why=self._why(collection))
        note = Markup("<p>%s. %s</p>") % (collection.display_name, outcome)
        self._schedule(collection, record, summary, note)

    @api.model
    def _schedule(
        self, collection: models.Model, record: models.Model, summary: str, note: Markup
    ) -> None:
        user = collection.batch_id.executed_by_id.filtered("active") or self.env.user
        # A file of returns would otherwise mail that user once for each.
        record.with_context(mail_activity_quick_update=True).activity_schedule(
            RETURN_ACTIVITY, summary=summary, note=note, user_id=user.id
        )

    @api.model
    def _has_moved_on(self, collection: models.Model) -> bool:
        """Whether the debit was paid, changed or collected again after this return."""
        debit = collection.debit_id
        later = any(one.id > collection.id and one.return_line_id for one in debit.collection_ids)
        paid = collection.currency_id.compare_amounts(debit.amount_open, collection.amount) < 0
        return bool(debit.collection_id or later or paid or collection.move_id.state != "posted")

    @api.model
    def _lift_stop(self, collection: models.Model) -> None:
        collection.debit_id.is_stopped = False
        if not any(collection.move_id.direct_debit_ids.mapped("is_stopped")):
            collection.move_id.activity_unlink([RETURN_ACTIVITY])

    @api.model
    def _lift_hold(self, collection: models.Model, reason: models.Model) -> None:
        """For a reason that no longer applies, unless another return holds the mandate too."""
        if reason.policy != "hold":
            return
        held = self._mandates_at_fault(collection, reason)
        returns = collection.search(
            [
                ("mandate_id.partner_id", "=", collection.mandate_id.partner_id.id),
                ("state", "=", "returned"),
            ]
        )
        for other in returns:
            line = other.return_line_id
            if line.reason_id.policy == "hold" and not line.is_refusal:
                held -= self._mandates_at_fault(other, line.reason_id)
        held._release()

    @api.model
    def _reconsider(
        self, collection: models.Model, former: models.Model, answer: models.Model
    ) -> None:
        """The bank has since given another reason than `former`."""
        line = collection.return_line_id
        policy, outcome = line.reason_id.policy or "activity", ""
        if not line.is_refusal and policy != (former.policy or "activity"):
            self._lift_hold(collection, former)
            if not self._has_moved_on(collection):
                self._lift_stop(collection)
                outcome = self._apply_policy(collection)
                collection.untold_answer_id = answer if collection.untold_outcome else False
            elif policy == "hold" and collection.mandate_id:
                outcome = self._hold_mandates(collection)
        self._record(collection, outcome)

    @api.model
    def _unmark_returned(self, collections: models.Model) -> None:
        """For a return that was booked by mistake."""
        for collection in collections:
            if self._has_moved_on(collection):
                raise UserError(
                    self.env._(
                        "%(debit)s has been paid, changed or collected again since it came back. "
                        "Undo that first.",
                        debit=collection.display_name,
                    )
                )
            reason, debit = collection.return_line_id.reason_id, collection.debit_id
            cleared = ("return_line_id", "reason", "untold_outcome", "untold_answer_id")
            collection.write({"state": "collected", **dict.fromkeys(cleared, False)})
            self._lift_stop(collection)
            if not debit.collection_ids.return_line_id:
                debit.retry_date = False
            self._lift_hold(collection, reason)
        collections.filtered("mandate_id")._move_mandates_on()
