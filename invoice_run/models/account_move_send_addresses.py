from odoo import api, models
from odoo.tools import email_split


class AccountMoveSend(models.AbstractModel):
    _inherit = "account.move.send"

    @api.model
    def _get_default_mail_partner_ids(
        self, move: models.Model, mail_template: models.Model, mail_lang: str
    ) -> models.Model:
        if addresses := (move.sending_data or {}).get("email_to"):
            emails = email_split(addresses.replace(";", ","))
            return move._partner_find_from_emails_single(emails, no_create=False)
        return super()._get_default_mail_partner_ids(move, mail_template, mail_lang)
