from functools import lru_cache
from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from odoo import SUPERUSER_ID, api, models
from odoo.tools import file_open
from odoo.tools.translate import get_po_paths, translation_file_reader

from ..rules import mail_body

ODOOS = "email_template_edi_invoice"


@lru_cache
def shipped_requests(lang: str) -> set[str]:
    """The request for payment as Odoo's files word it, in English and in that language."""
    with file_open("account/data/mail_template_data.xml", "rb") as file:
        [body] = etree.parse(file).xpath(f"//record[@id='{ODOOS}']/field[@name='body_html']/*")
    bodies = [etree.tostring(body, encoding="unicode", method="html")]
    for path in get_po_paths("account", lang):
        with file_open(path, "rb") as file:
            entries = translation_file_reader(file, fileformat="po")
            bodies += [entry["value"] for entry in entries if entry.get("imd_name") == ODOOS]
    return {mail_body.request_for_payment(body) for body in bodies if mail_body.IS_PAID in body}


class MailTemplate(models.Model):
    _inherit = "mail.template"

    @api.model
    def _render_template(
        self, template_src: Any, model: str, res_ids: Any, *args: Any, **kwargs: Any
    ) -> dict[int, Any]:
        """No stored template is changed, and words that the company wrote are always used."""
        if (
            model == "account.move"
            and len(self) == 1
            and "object.payment_state" in str(template_src)
            and any(self.env[model].browse(res_ids).mapped("is_debited"))
            and self._asks_in_odoos_words(str(template_src))
        ):
            template_src = mail_body.with_debits(str(template_src), "monthly_invoice.mail_debited")
        return super()._render_template(template_src, model, res_ids, *args, **kwargs)

    def _asks_in_odoos_words(self, body: str) -> bool:
        if not (request := mail_body.request_for_payment(body)):
            return False
        english = mail_body.request_for_payment(str(self.with_context(lang="en_US").body_html))
        # Updates leave the template alone, so its translation may be that of an earlier Odoo.
        if self.write_uid.id == SUPERUSER_ID and english in shipped_requests("en_US"):
            return True
        return request in shipped_requests(self.env.lang or "en_US")
