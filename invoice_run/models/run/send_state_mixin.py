from typing import Any

from odoo import api, fields, models
from odoo.fields import Domain
from odoo.tools import SQL

MAIL_FAILED = ["exception", "bounce", "canceled"]
PEPPOL_FAILED = ("move_id.peppol_move_state", "=", "error")


def is_addressee(_model: models.Model, alias: str, _query: Any) -> SQL:
    """Of a notification: it is no follower's copy, unless the mail went to followers alone."""
    return SQL(
        "(SELECT coalesce(bool_or(res_partner_id = %s), TRUE)"
        " FROM mail_message_res_partner_rel WHERE mail_message_id = %s)",
        SQL.identifier(alias, "res_partner_id"),
        SQL.identifier(alias, "mail_message_id"),
    )


FAILED_FOR_CUSTOMER = Domain(
    [("notification_status", "in", MAIL_FAILED), ("res_partner_id.partner_share", "=", True)]
) & Domain.custom(to_sql=is_addressee)


class SendStateMixin(models.AbstractModel):
    """The part of a run's item that queues its invoice, and says whether that has been sent."""

    _name = "send.state.mixin"
    _description = "Sending of a Run's Invoice"

    is_for_sending = fields.Boolean("To Be Sent")
    sent_by = fields.Char(help="Odoo's names of the ways that the invoice has taken.")
    send_reason = fields.Text("Why Not Sent")
    message_id = fields.Many2one("mail.message", "Mail", index="btree_not_null")
    # sudo: mails are closed to users.
    send_state = fields.Selection(
        [("waiting", "Waiting"), ("sent", "Sent"), ("failed", "Not sent")],
        "Sending",
        compute="_compute_send_state",
        search="_search_send_state",
        compute_sudo=True,
    )
    remarks = fields.Text(compute="_compute_remarks", compute_sudo=True)

    @api.model
    def _send_states(self) -> dict[str, Domain]:
        """They follow the invoice and its mail, whoever sends, resets or mends those."""
        mails = "message_id.notification_ids"
        wanted = Domain([("is_for_sending", "=", True), ("move_id.state", "=", "posted")])
        queued = Domain("move_id.sending_data", "!=", False)
        waiting = queued | Domain(mails, "any", [("notification_status", "=", "ready")])
        failed = (
            Domain("send_reason", "!=", False)
            | Domain("sent_by", "=", False)
            | Domain(mails, "any", FAILED_FOR_CUSTOMER)
        )
        if "peppol_move_state" in self.move_id._fields:
            failed |= Domain([("sent_by", "like", "peppol"), PEPPOL_FAILED])
        return {
            "waiting": wanted & waiting,
            "failed": wanted & ~waiting & failed,
            "sent": wanted & ~waiting & ~failed,
        }

    def _search_send_state(self, operator: str, states: Any) -> Any:
        if operator != "in":
            return NotImplemented
        domains: dict[Any, Domain] = {**self._send_states()}
        domains[False] = ~Domain.OR(domains.values())
        # sudo: mails are closed to users.
        found = self.sudo()._search(Domain.OR(domains.get(one, Domain.FALSE) for one in states))
        return Domain("id", "in", found)

    @api.depends("is_for_sending", "send_reason", "sent_by")
    def _compute_send_state(self) -> None:
        self.send_state = False
        if sending := self.filtered("is_for_sending"):
            for state, domain in self._send_states().items():
                self.search(Domain("id", "in", sending.ids) & domain).send_state = state

    @api.depends("send_state")
    @api.depends_context("lang")
    def _compute_remarks(self) -> None:
        for item in self:
            remarks = [item.reason] if item.reason else []
            if item.send_state == "failed" and not item.send_reason:
                remarks.append(item._explain_late_failure())
            elif item.send_state == "sent" and item.sent_by == "manual":
                remarks.append(self.env._("The PDF is ready. This customer's is sent by hand."))
            item.remarks = "\n".join(remarks)

    def _failed_mails(self) -> models.Model:
        mails = self.message_id.notification_ids
        return mails and mails.search(Domain("id", "in", mails.ids) & FAILED_FOR_CUSTOMER)

    def _explain_late_failure(self) -> str:
        if failed := self._failed_mails():
            cause = failed[0].failure_reason or failed[0].format_failure_reason()
            return self.env._("The mail was not delivered: %(cause)s", cause=cause)
        if self.sent_by:
            return self.env._("Peppol refused the invoice. Its messages say why.")
        return self.env._("The invoice was reset to draft before it was sent.")

    def _set_send_reason(self, text: str | bool) -> None:
        """It is also the last of the item's reasons, in place of the one before."""
        for item in self.filtered(lambda item: item.send_reason != text):
            kept = (item.reason or "").replace(item.send_reason or "", "").strip()
            item.write({"reason": kept or False, "send_reason": text})
            if text:
                item._remark(str(text))

    def _queue_mail(self) -> None:
        to_send = self.filtered(lambda item: item.delivery == "send")
        sender = self.env["account.move.send"]
        for (template, schedule), items in to_send.grouped(
            lambda item: (item.mail_template_id, item.run_id.client_schedule_id)
        ).items():
            # A customer's own schedule mails to its own addresses, or to none.
            more = {"email_to": schedule.email_to or ""} if schedule else {}
            if schedule and not schedule.email_to:
                items = items.filtered(
                    lambda item: (
                        sender._get_default_sending_methods(item.move_id) - {"email", "manual"}
                        or sender._get_default_extra_edis(item.move_id)
                    )
                )
            items.is_for_sending = True
            items._set_send_reason(False)
            for taken, some in items.grouped(lambda item: item._ways_taken()).items():
                some.move_id._queue_mail(template, **more, **({"taken": taken} if taken else {}))
            if not schedule:
                unreachable = items.filtered(lambda item: not item._has_recipient())
                unreachable._set_send_reason(sender._explain_closed_way("email"))
        if to_send:
            self.env["invoice.run.sending"]._hand_over()

    def _has_recipient(self) -> bool:
        move = self.move_id
        method = move.commercial_partner_id.with_company(move.company_id).invoice_sending_method
        return bool(move.partner_id.email) or method not in ("email", False)

    def _ways_taken(self) -> tuple[str, ...]:
        """Those that a retry must not take again."""
        ways = set((self.sent_by or "").split(",")) - {"", "peppol"}  # that one has its own state
        return tuple(sorted(ways - {"email"} if self._failed_mails() else ways))

    def _send_again(self) -> None:
        """A mail that our own server refused is still there, and goes again as it is."""
        refused = self._failed_mails().mail_mail_id.filtered(lambda mail: mail.state == "exception")
        again = self.filtered(lambda item: item.message_id in refused.mail_message_id)
        again._failed_mails().write({"notification_status": "ready", "failure_type": False})
        refused.mark_outgoing()
        self.env.ref("mail.ir_cron_mail_scheduler_action")._trigger()
        (self - again)._queue_mail()
