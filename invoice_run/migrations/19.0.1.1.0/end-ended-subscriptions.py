"""Ask for a decision on ended subscriptions whose unpaid invoices run past their last day.

It sets `unsettled_after` in sale_subscription. Their debits after that day are held meanwhile.
"""

from odoo import SUPERUSER_ID, api, fields
from odoo.sql_db import Cursor


def migrate(cr: Cursor, version: str) -> None:
    env = api.Environment(cr, SUPERUSER_ID, {"mail_activity_quick_update": True})
    unpaid = [("move_id.amount_residual", ">", 0), ("date_end", ">=", fields.Date.today())]
    ended = ["|", ("date", "!=", False), ("billing_stopped_on", "!=", False)]
    subscriptions = env["sale.subscription"].search([*ended, ("claim_ids", "any", unpaid)])
    env["sale.subscription.ending"]._watch(subscriptions)
