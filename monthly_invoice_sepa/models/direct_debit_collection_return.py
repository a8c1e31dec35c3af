"""A debit that comes back, and what its reason's policy then does."""

from datetime import timedelta
from typing import Any

from markupsafe import Markup

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.tools import format_amount, format_date

from odoo.addons.monthly_invoice.models.direct_debit_notice import MAIL_CRON

from .account_banking_mandate import RETURN_ACTIVITY
from .direct_debit_collection import LAST


class DirectDebitCollection(models.Model):
    _inherit = "direct.debit.collection"

    state = fields.Selection(
        selection_add=[("returned", "Returned")], ondelete={"returned": "set cancelled"}
    )
    return_line_id = fields.Many2one("payment.return.line", index="btree_not_null")
    return_id = fields.Many2one(related="return_line_id.return_id", string="Return")
    is_stopped = fields.Boolean(related="debit_id.is_stopped")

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

    def _mark_returned(self, line: models.Model) -> None:
        reason, debit = line.reason_id, self.debit_id
        why = reason.display_name or line.reason_code or self.env._("No reason given")
        self.write({"state": "returned", "return_line_id": line.id, "task": False})
        if self.sequence_type in LAST:  # that debit may be presented again
            self._move_mandates_back()
        returns = len(debit.collection_ids.filtered("return_line_id"))
        day = line.return_id.date
        if reason.policy == "retry" and returns <= reason.max_retries:
            debit.retry_date = day + timedelta(days=reason.retry_days)
            outcome = self.env._("To be retried from %s.", format_date(self.env, debit.retry_date))
            told = "retry"
        elif reason.policy == "hold" and self.mandate_id:
            debit.retry_date = day
            outcome, told = self.env._("The mandate's debits are held until it is mended."), "hold"
            self._hold_mandate(why, outcome)
        else:
            debit.write({"is_stopped": True, "retry_date": day})
            outcome, told = self.env._("Decide whether to collect it again."), "stop"
            self._ask(self.move_id, why, outcome)
        if reason.mail_customer and not self._mail_return(told):
            outcome += " " + self.env._("The customer has no email address, and was not told.")
        self.reason = f"{why}. {outcome}"
        self.move_id._message_log(
            body=self.env._(
                "Returned: %(debit)s. %(why)s", debit=debit._describe(), why=self.reason
            )
        )

    def _hold_mandate(self, why: str, outcome: str) -> None:
        mandate = self.mandate_id
        # A late return from an account that has been replaced says nothing of the new one.
        replaced = mandate.partner_bank_id.sanitized_acc_number != self.iban
        about_account = self.return_line_id.reason_id.code in ("AC01", "AC04", "AC06", "AG01")
        if not mandate.hold_reason and not (replaced and about_account):
            mandate.hold_reason = why
            self._ask(mandate, why, outcome)

    def _ask(self, record: models.Model, why: str, outcome: str) -> None:
        user = self.batch_id.executed_by_id.filtered("active") or self.env.user
        # A refused file would otherwise mail that user once for each of its debits.
        record.with_context(mail_activity_quick_update=True).activity_schedule(
            RETURN_ACTIVITY,
            summary=self.env._("Returned debit: %(why)s", why=why),
            note=Markup("<p>%s. %s</p>") % (self.display_name, outcome),
            user_id=user.id,
        )

    def _mail_return(self, outcome: str) -> bool:
        if not (recipient := self._recipient()):
            return False
        template = self.env.ref("monthly_invoice_sepa.mail_template_return")
        template.with_context(outcome=outcome).send_mail(
            self.id, email_values={"recipient_ids": [Command.set(recipient.ids)]}
        )
        self.env.ref(MAIL_CRON)._trigger()
        return True

    def _unmark_returned(self) -> None:
        """For a return that was booked by mistake."""
        for collection in self:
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
        self.filtered("mandate_id")._move_mandates_on()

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
