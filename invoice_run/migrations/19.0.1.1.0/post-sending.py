"""Give existing runs their sending stage, and their invoices the e-invoice fields.

It sets `is_for_sending` and `sent_by` in invoice_run_item. Odoo installs a linking addon by itself
only together with one that it links, so this asks for `invoice_run_edi`.
"""

from odoo import SUPERUSER_ID, api
from odoo.sql_db import Cursor


def migrate(cr: Cursor, version: str) -> None:
    cr.execute(
        """
        UPDATE invoice_run_item item
           SET is_for_sending = true, sent_by = CASE WHEN move.sending_data IS NULL THEN 'email' END
          FROM account_move move
         WHERE move.id = item.move_id AND item.delivery = 'send'
           AND (move.is_move_sent OR move.sending_data IS NOT NULL)
        """
    )
    modules = api.Environment(cr, SUPERUSER_ID, {})["ir.module.module"]
    linking = modules.search([("name", "=", "invoice_run_edi"), ("state", "=", "uninstalled")])
    if linking and "uninstalled" not in linking.dependencies_id.mapped("state"):
        linking.button_install()
