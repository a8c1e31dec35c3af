"""Reading for a whole chunk what sending then reads invoice by invoice."""

from odoo import models

from ..models.chunked_job import in_bulk


def read_ahead(moves: models.Model) -> None:
    """Relies on `mail.render.mixin._render_template_qweb` and on `account.move.send`, which browse
    each invoice alone, so that Odoo's own prefetching does not apply."""
    if in_bulk(moves.env):
        for path in moves._read_for_sending():
            moves.mapped(path)
        emails = moves.partner_id.filtered("email_normalized").mapped("email_normalized")
        moves.env["mail.alias.domain"].sudo()._find_aliases(emails)  # sudo: as Odoo calls it
