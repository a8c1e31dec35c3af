"""Record which values of existing subscriptions a person chose, and fill in what they lack.

It sets `chosen_fields` in sale_subscription and sale_subscription_line. In sale_subscription it
also gives a `code`, and with it a `name`, to those of other companies than the first, and the
`client_order_ref` of the order to those that have the order's customer.
"""

from odoo import SUPERUSER_ID, api
from odoo.sql_db import Cursor
from odoo.tools import split_every


def migrate(cr: Cursor, version: str) -> None:
    env = api.Environment(cr, SUPERUSER_ID, {"active_test": False, "tracking_disable": True})
    model = env["sale.subscription"]
    for subscriptions in split_every(1000, model.search([], order="id").ids, model.browse):
        env["sale.subscription.agreement"]._adopt(subscriptions)
        for subscription in subscriptions.filtered("sale_order_id.client_order_ref"):
            if subscription._has_orders_customer():
                subscription.client_order_ref = subscription.sale_order_id.client_order_ref
        env.invalidate_all()
