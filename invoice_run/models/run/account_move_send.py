from datetime import timedelta
from typing import Any

from odoo import api, fields, models
from odoo.tools import email_split

from odoo.addons.base.models.ir_actions_report import _wkhtml

from ...context_keys import SENDING
from .invoice_run_sending import LOCKED

MovesData = dict[Any, dict[str, Any]]
# After an error that Odoo's e-invoicing calls temporary.
RETRY_AFTER = timedelta(minutes=15)


class AccountMoveSend(models.AbstractModel):
    _inherit = "account.move.send"

    @api.model
    def _generate_and_send_invoices(
        self, moves: models.Model, from_cron: bool = False, *args: Any, **kwargs: Any
    ) -> models.Model:
        """In Odoo's cron one invoice that cannot be printed holds up all; a run's fails alone."""
        ours = moves.filtered(lambda move: move._is_queued_by_run())
        if not (from_cron and ours) or self.env.context.get(SENDING) is LOCKED:
            return super()._generate_and_send_invoices(moves, from_cron, *args, **kwargs)
        self.env["invoice.run.sending"]._send_chunk(len(ours), ours)
        attachments = self.env["ir.attachment"].union(
            *map(self._get_invoice_extra_attachments, ours)
        )
        if others := moves - ours:
            attachments |= super()._generate_and_send_invoices(others, True, *args, **kwargs)
        return attachments

    # How, and to whom

    @api.model
    def _get_default_sending_methods(self, move: models.Model) -> set[str]:
        """A customer's own schedule decides on the mail: to its addresses, or none."""
        methods = super()._get_default_sending_methods(move)
        if (addresses := (move.sending_data or {}).get("email_to")) is None:
            return methods
        return methods | {"email"} if addresses else methods - {"email"}

    @api.model
    def _get_default_mail_partner_ids(
        self, move: models.Model, mail_template: models.Model, mail_lang: str
    ) -> models.Model:
        if addresses := (move.sending_data or {}).get("email_to"):
            emails = email_split(addresses.replace(";", ","))
            # sudo: the schedule names them, and whoever sends need not create contacts.
            found = move.sudo()._partner_find_from_emails_single(emails, no_create=False)
            return found.with_env(move.env)
        return super()._get_default_mail_partner_ids(move, mail_template, mail_lang)

    @api.model
    def _get_default_sending_settings(
        self, move: models.Model, from_cron: bool = False, **custom_settings: Any
    ) -> dict[str, Any]:
        """No way is taken twice. After a kill, Odoo would hand the invoice to Peppol again."""
        settings = super()._get_default_sending_settings(move, from_cron, **custom_settings)
        if from_cron and move._is_queued_by_run():
            taken = set(move.sending_data.get("taken", ()))
            taken |= {"peppol"} if move._is_on_peppol() else set()
            methods = set(settings["sending_methods"])
            settings |= {"sending_methods": methods - taken, "taken": taken, "wanted": methods}
        return settings

    # Printing and e-invoicing

    @api.model
    def _prints_many(self) -> bool:
        return bool(_wkhtml().is_patched_qt)

    @api.model
    def _prepare_invoice_pdf_report(self, invoices_data: MovesData) -> None:
        if self.env.context.get(SENDING) is not LOCKED or self._prints_many():
            super()._prepare_invoice_pdf_report(invoices_data)
            return
        for invoice, data in invoices_data.items():
            super()._prepare_invoice_pdf_report({invoice: data})

    @api.model
    def _call_web_service_after_invoice_pdf_render(self, invoices_data: MovesData) -> None:
        """Peppol takes whatever it is given, so the attempt is on record before it is made."""
        if self.env.context.get(SENDING) is LOCKED:
            leaving = [
                move
                for move, data in invoices_data.items()
                if "peppol" in data["sending_methods"]
                and self._is_applicable_to_move("peppol", move, **data)
            ]
            for move in leaving:
                move.sending_data = move.sending_data | {"peppol_tried": True}
            if leaving and self._can_commit():
                self.env.cr.commit()  # pylint: disable=invalid-commit
        super()._call_web_service_after_invoice_pdf_render(invoices_data)

    # What became of it, also when someone sends the invoice by hand

    @api.model
    def _items_sent(self, moves_data: MovesData) -> models.Model:
        # sudo: the items are closed to writing.
        moves = self.env["account.move"].sudo().browse(move.id for move in moves_data)
        return moves.invoice_run_item_ids.filtered("is_for_sending")

    @api.model
    def _hook_if_errors(self, moves_data: MovesData, allow_raising: bool = True) -> None:
        for data in moves_data.values():
            if self.env.context.get(SENDING) is LOCKED and isinstance(data["error"], str):
                data["error"] = {"error_title": data["error"]}  # as Odoo goes on to read it
        super()._hook_if_errors(moves_data, allow_raising=allow_raising)
        if self.env.context.get(SENDING) is not LOCKED:
            return
        for move, data in moves_data.items():
            reason = self.env["invoice.run.sending"]._explain(
                self._format_error_text(data["error"])
            )
            move.invoice_run_item_ids._set_send_reason(reason)
            if data["error"].get("retry"):
                later = str(fields.Datetime.now() + RETRY_AFTER)
                move.sending_data = move.sending_data | {"not_before": later}

    @api.model
    def _hook_if_success(self, moves_data: MovesData, from_cron: bool = False) -> None:
        super()._hook_if_success(moves_data, from_cron=from_cron)
        if not (items := self._items_sent(moves_data)):
            return
        mails = [("model", "=", "account.move"), ("message_type", "=", "comment")]
        last_mails = dict(
            items.env["mail.message"]._read_group(
                [*mails, ("res_id", "in", items.move_id.ids)], ["res_id"], ["id:max"]
            )
        )
        for item in items:
            move, data = item.move_id, moves_data[item.move_id]
            taken = {way for way in data["sending_methods"] if self._has_taken(way, move, data)}
            if "email" in taken:
                item.message_id = last_mails.get(move.id)
            taken |= data.get("taken", set())
            if taken:
                item.sent_by = ",".join(sorted(taken))
                item._set_send_reason(False)
            elif wanted := data.get("wanted"):
                item._set_send_reason(" ".join(map(self._explain_closed_way, sorted(wanted))))
            elif "wanted" in data:  # it was only to be reported to a tax office
                item.is_for_sending = False
            elif not (item.sent_by or item.send_reason):
                item._set_send_reason(self.env._("Its PDF was made by hand, and not sent."))

    @api.model
    def _has_taken(self, way: str, move: models.Model, data: dict[str, Any]) -> bool:
        """Odoo passes over a way that is closed without a word."""
        if way == "peppol":
            return bool(move._is_on_peppol())
        return bool(self._is_applicable_to_move(way, move, **data))

    @api.model
    def _explain_closed_way(self, way: str) -> str:
        reasons = {
            "email": self.env._("The customer has no email address."),
            "snailmail": self.env._("The customer's postal address is not complete."),
            "peppol": self.env._("The customer cannot be reached on Peppol."),
        }
        return reasons.get(way) or self.env._("The customer's sending method does not apply.")
