"""The overview of a large company with two years behind it.

Living those years at full size would take hours, so a small company lives them, and its rows are
copied in the tables that the overview reads.
"""

from typing import Any

from odoo.api import Environment
from odoo.tools import SQL, sql

STEP = 1_000_000  # between the ids of one copy and the next
SUBSCRIBED = "IN (SELECT partner_id FROM sale_subscription)"
# For each table: which rows are copied, the columns that point into the copy, and a unique text.
COPIED = {
    "res_partner": (f"id {SUBSCRIBED}", ["commercial_partner_id"], None),
    "account_payment": (f"partner_id {SUBSCRIBED}", ["partner_id"], None),
    "sale_subscription": ("true", ["partner_id"], None),
    "sale_subscription_line": ("true", ["sale_subscription_id"], None),
    "account_move": ("subscription_id IS NOT NULL", ["partner_id", "subscription_id"], "name"),
    "invoice_claim": ("true", ["res_id", "move_id"], None),
    "invoice_run_item": ("true", ["res_id", "move_id"], None),
    "direct_debit": ("true", ["move_id", "collection_id"], None),
    "direct_debit_collection": ("true", ["move_id", "debit_id", "payment_id"], "end_to_end_id"),
}
FOREIGN_KEYS = """
    SELECT conrelid::regclass::text, conname, pg_get_constraintdef(oid) FROM pg_constraint
     WHERE contype = 'f' AND conrelid::regclass::text = ANY(%s)
"""


def multiply(env: Environment, times: int) -> None:
    env.cr.execute("UPDATE account_payment SET is_matched = true")  # as after their statements
    keys = env.execute_query(SQL(FOREIGN_KEYS, list(COPIED)))
    for table, name, _definition in keys:
        env.cr.execute(f'ALTER TABLE {table} DROP CONSTRAINT "{name}"')
    for table, (rows, shifted, unique) in COPIED.items():
        values = {name: f'"{name}"' for name in sql.table_columns(env.cr, table)}
        values |= {name: f"{name} + copy * {STEP}" for name in ("id", *shifted)}
        values |= {unique: f"{unique} || '-' || copy"} if unique else {}
        names = ", ".join(f'"{name}"' for name in values)
        env.cr.execute(
            f"INSERT INTO {table} ({names}) SELECT {', '.join(values.values())}"
            f" FROM {table}, generate_series(1, {times - 1}) copy WHERE {rows} ORDER BY id, copy"
        )
    for table, name, definition in keys:
        env.cr.execute(f'ALTER TABLE {table} ADD CONSTRAINT "{name}" {definition} NOT VALID')


def screens(env: Environment) -> dict[str, Any]:
    """The two requests that the page makes."""
    indicators = env["billing.indicator"]
    [_revenue, customers, *_] = indicators.get_overview()["figures"]
    if customers["value"] != env["sale.subscription"].search_count([]):
        raise AssertionError(f"The overview counts {customers['value']} customers.")
    return {"overview": indicators.get_overview, "needs attention": indicators.get_attention}
