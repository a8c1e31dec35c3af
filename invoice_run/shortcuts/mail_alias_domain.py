from odoo import api, models

from ..models.chunked_job import in_bulk
from .memory import remembered


class MailAliasDomain(models.Model):
    _inherit = "mail.alias.domain"

    @api.model
    def _find_aliases(self, email_list: list[str]) -> list[str]:
        """Relies on `mail.alias.domain._find_aliases` judging each address by itself."""
        if not in_bulk(self.env):
            return super()._find_aliases(email_list)
        is_alias = remembered(self, "aliases", dict)
        if new := [email for email in email_list if email not in is_alias]:
            found = super()._find_aliases(new)
            is_alias.update({email: email in found for email in new})
        return [email for email in email_list if is_alias[email]]
