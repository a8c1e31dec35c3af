"""Let the payments that have no journal entry count against their invoices' debits.

It sets `amount_open`, `amount_open_company` and `state` in direct_debit, for those invoices only.
"""

from odoo import SUPERUSER_ID, api
from odoo.sql_db import Cursor

from odoo.addons.monthly_invoice.models.account_payment import WITHOUT_ENTRY


def migrate(cr: Cursor, version: str) -> None:
    env = api.Environment(cr, SUPERUSER_ID, {"active_test": False})
    debits = env["account.payment"].search(WITHOUT_ENTRY).invoice_ids.direct_debit_ids
    for name in ("amount_open", "amount_open_company", "state"):
        env.add_to_compute(debits._fields[name], debits)
    env.flush_all()
