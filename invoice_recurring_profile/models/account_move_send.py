from typing import Any

from odoo import api, models


class AccountMoveSend(models.AbstractModel):
    _inherit = "account.move.send"

    @api.model
    def _get_default_pdf_report_id(self, move: models.Model) -> models.Model:
        return move.profile_template_id or super()._get_default_pdf_report_id(move)

    @api.model
    def _get_default_mail_lang(self, move: models.Model, mail_template: models.Model) -> str:
        return move._profile_lang() or super()._get_default_mail_lang(move, mail_template)

    @api.model
    def _get_default_sending_settings(
        self, move: models.Model, from_cron: bool = False, **custom_settings: Any
    ) -> dict[str, Any]:
        settings = super()._get_default_sending_settings(move, from_cron, **custom_settings)
        # Whoever sends a single invoice by hand sees its attachments, and decides.
        without_pdf = from_cron and move.from_profile and not move.profile_send_attachment
        return settings | {"without_pdf": without_pdf}

    @api.model
    def _get_mail_params(self, move: models.Model, move_data: dict[str, Any]) -> dict[str, Any]:
        params = super()._get_mail_params(move, move_data)
        if params and move_data.get("without_pdf"):
            pdf = move.invoice_pdf_report_id.name
            params["attachments"] = [file for file in params["attachments"] if file[0] != pdf]
        return params
