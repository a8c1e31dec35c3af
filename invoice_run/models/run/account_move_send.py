from typing import Any

from odoo import api, models
from odoo.tools import email_split

from ..chunked_job import COLLISIONS


def _queued_by_run(move: models.Model) -> bool:
    return bool((move.sending_data or {}).get("invoice_run"))


class AccountMoveSend(models.AbstractModel):
    _inherit = "account.move.send"

    @api.model
    def _get_default_sending_methods(self, move: models.Model) -> set[str]:
        return {"email"} if _queued_by_run(move) else super()._get_default_sending_methods(move)

    @api.model
    def _get_default_mail_partner_ids(
        self, move: models.Model, mail_template: models.Model, mail_lang: str
    ) -> models.Model:
        if addresses := (move.sending_data or {}).get("email_to"):
            emails = email_split(addresses.replace(";", ","))
            return move._partner_find_from_emails_single(emails, no_create=False)
        return super()._get_default_mail_partner_ids(move, mail_template, mail_lang)

    @api.model
    def _generate_and_send_invoices(
        self, moves: models.Model, from_cron: bool = False, *args: Any, **kwargs: Any
    ) -> models.Model:
        """In Odoo's cron one invoice that cannot be printed holds up all; a run's fails alone."""
        ours = moves.filtered(_queued_by_run) if from_cron else moves.browse()
        if not ours:
            return super()._generate_and_send_invoices(moves, from_cron, *args, **kwargs)
        attachments = self.env["ir.attachment"]
        for move in ours:
            try:
                with self.env.cr.savepoint():
                    attachments |= super()._generate_and_send_invoices(move, True, *args, **kwargs)
            except COLLISIONS:
                raise
            except Exception as error:
                reason = self.env._(
                    "The invoice could not be sent: %(cause)s",
                    cause=self.env["chunked.job"]._describe_error(error),
                )
                move.sending_data = False
                move._message_log(body=reason)
                move.invoice_run_item_ids.reason = reason
        # Odoo's cron only queues the mail, which would then wait for the queue's next hour.
        self.env.ref("mail.ir_cron_mail_scheduler_action")._trigger()
        if others := moves - ours:
            attachments |= super()._generate_and_send_invoices(others, True, *args, **kwargs)
        return attachments
