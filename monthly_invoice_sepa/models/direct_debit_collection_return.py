from datetime import timedelta

from markupsafe import Markup

from odoo import Command, api, models
from odoo.exceptions import UserError
from odoo.tools import format_date

from odoo.addons.invoice_run.context_keys import RETURN_OUTCOME
from odoo.addons.monthly_invoice.models.direct_debit_notice import MAIL_CRON

from .account_banking_mandate import RETURN_ACTIVITY
from .direct_debit_collection import LAST


class DirectDebitCollectionReturn(models.AbstractModel):
    """Applies the policy of a return's reason to the debit that came back, and undoes that."""

    _name = "direct.debit.collection.return"
    _description = "Consequences of a Returned Debit"

    @api.model
    def _mark_returned(self, collection: models.Model, line: models.Model) -> None:
        reason, debit = line.reason_id, collection.debit_id
        why = reason.display_name or line.reason_code or self.env._("No reason given")
        collection.write({"state": "returned", "return_line_id": line.id, "task": False})
        if collection.sequence_type in LAST:  # that debit may be presented again
            collection._move_mandates_back()
        returns = len(debit.collection_ids.filtered("return_line_id"))
        day = line.return_id.date
        if reason.policy == "retry" and returns <= reason.max_retries:
            debit.retry_date = day + timedelta(days=reason.retry_days)
            outcome = self.env._("To be retried from %s.", format_date(self.env, debit.retry_date))
            told = "retry"
        elif reason.policy == "hold" and collection.mandate_id:
            debit.retry_date = day
            outcome, told = self.env._("The mandate's debits are held until it is mended."), "hold"
            self._hold_mandate(collection, why, outcome)
        else:
            debit.write({"is_stopped": True, "retry_date": day})
            outcome, told = self.env._("Decide whether to collect it again."), "stop"
            self._ask(collection, collection.move_id, why, outcome)
        if reason.mail_customer and not self._mail_return(collection, told):
            outcome += " " + self.env._("The customer has no email address, and was not told.")
        collection.reason = f"{why}. {outcome}"
        collection.move_id._message_log(
            body=self.env._(
                "Returned: %(debit)s. %(why)s", debit=debit._describe(), why=collection.reason
            )
        )

    @api.model
    def _hold_mandate(self, collection: models.Model, why: str, outcome: str) -> None:
        mandate = collection.mandate_id
        # A late return from an account that has been replaced says nothing of the new one.
        replaced = mandate.partner_bank_id.sanitized_acc_number != collection.iban
        about_account = collection.return_line_id.reason_id.code in ("AC01", "AC04", "AC06", "AG01")
        if not mandate.hold_reason and not (replaced and about_account):
            mandate.hold_reason = why
            self._ask(collection, mandate, why, outcome)

    @api.model
    def _ask(self, collection: models.Model, record: models.Model, why: str, outcome: str) -> None:
        user = collection.batch_id.executed_by_id.filtered("active") or self.env.user
        # A refused file would otherwise mail that user once for each of its debits.
        record.with_context(mail_activity_quick_update=True).activity_schedule(
            RETURN_ACTIVITY,
            summary=self.env._("Returned debit: %(why)s", why=why),
            note=Markup("<p>%s. %s</p>") % (collection.display_name, outcome),
            user_id=user.id,
        )

    @api.model
    def _mail_return(self, collection: models.Model, outcome: str) -> bool:
        if not (recipient := collection._recipient()):
            return False
        template = self.env.ref("monthly_invoice_sepa.mail_template_return")
        template.with_context(**{RETURN_OUTCOME: outcome}).send_mail(
            collection.id, email_values={"recipient_ids": [Command.set(recipient.ids)]}
        )
        self.env.ref(MAIL_CRON)._trigger()
        return True

    @api.model
    def _unmark_returned(self, collections: models.Model) -> None:
        """For a return that was booked by mistake."""
        for collection in collections:
            debit, mandate = collection.debit_id, collection.mandate_id
            later = debit.collection_ids.filtered(
                lambda other, own=collection: other.id > own.id and other.return_line_id
            )
            paid = collection.currency_id.compare_amounts(debit.amount_open, collection.amount) < 0
            if debit.collection_id or later or paid or collection.move_id.state != "posted":
                raise UserError(
                    self.env._(
                        "%(debit)s has been paid, changed or collected again since it came back. "
                        "Undo that first.",
                        debit=collection.display_name,
                    )
                )
            reason = collection.return_line_id.reason_id
            collection.write({"state": "collected", "return_line_id": False, "reason": False})
            debit.is_stopped = False
            if not debit.collection_ids.return_line_id:
                debit.retry_date = False
            if not any(collection.move_id.direct_debit_ids.mapped("is_stopped")):
                collection.move_id.activity_unlink([RETURN_ACTIVITY])
            others = mandate.direct_debit_collection_ids.return_line_id.reason_id
            if reason.policy == "hold" and "hold" not in others.mapped("policy"):
                mandate._release()
        collections.filtered("mandate_id")._move_mandates_on()
