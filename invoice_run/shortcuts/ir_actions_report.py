import re
from typing import Any

from odoo import api, models
from odoo.api import Self

from ..models.chunked_job import in_bulk
from ..rules import style_sheets
from .memory import existing

LINK = re.compile(r'<link type="text/css" rel="stylesheet" href="(/web/assets/[^"]+)"/>')


class IrActionsReport(models.Model):
    _inherit = "ir.actions.report"

    def exists(self) -> Self:
        """Relies on `Environment.ref`, which sending calls four times an invoice for these."""
        return existing(self, super().exists)

    @api.model
    def _run_wkhtmltopdf(
        self,
        bodies: Any,
        report_ref: Any = False,
        header: Any = None,
        footer: Any = None,
        *args: Any,
        **kwargs: Any,
    ) -> bytes:
        """Relies on `ir.actions.report._prepare_html`, which links each invoice, header and footer
        to Odoo's whole style sheets. wkhtmltopdf reads them for every page, and little applies."""
        if in_bulk(self.env):
            *bodies, header, footer = self._with_own_styles([*bodies, header, footer])
        return super()._run_wkhtmltopdf(bodies, report_ref, header, footer, *args, **kwargs)

    @api.model
    def _with_own_styles(self, pages: list[Any]) -> list[Any]:
        whole = " ".join(filter(None, pages))
        if re.search(r"<script[^>]* src=", whole):  # it may add any class
            return pages
        words, styles = style_sheets.words_in(whole), {}
        # sudo: these are the files that the server gives to anyone.
        files = self.env["ir.attachment"].sudo()
        for file in files.search(
            [("url", "in", list(set(LINK.findall(whole)))), ("public", "=", True)]
        ):
            css = style_sheets.pruned(file.raw.decode(), words)
            if css and "</style" not in css.lower():
                styles[file.url] = f"<style>{css}</style>"
        return [
            page and LINK.sub(lambda link: styles.get(link[1], link[0]), str(page))
            for page in pages
        ]
