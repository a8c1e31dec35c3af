"""Installing on a database in which subscription_oca has been billing."""

from devenv import databases, project

BEFORE = """
from freezegun import freeze_time
from odoo import Command

customer = env["res.partner"].create({"name": "Atelier Brunel"})
pricelist = env["product.pricelist"].create({"name": "List"})
template = env["sale.subscription.template"].create({"name": "Monthly"})
product = env["product.product"].create({
    "name": "Hosting", "subscribable": True, "subscription_template_id": template.id,
    "property_account_income_id": env.company.income_account_id.id,
})
subscriptions = env["sale.subscription"]

def start(code):
    subscription = subscriptions.create({
        "code": code, "partner_id": customer.id, "template_id": template.id,
        "pricelist_id": pricelist.id,
        "sale_subscription_line_ids": [Command.create({"product_id": product.id})],
    })
    subscription.action_start_subscription()
    return subscription

with freeze_time("2027-01-10") as clock:
    plain, paused, closed = start("plain"), start("paused"), start("closed")
    subscriptions.cron_subscription_management()
    paused.action_pause()
    clock.move_to("2027-01-31")
    start("drifted")
    for day in ("2027-01-31", "2027-02-10", "2027-02-28"):
        clock.move_to(day)
        subscriptions.cron_subscription_management()
    closed.close_subscription()
    start("unbilled")
    order = env["sale.order"].create({
        "partner_id": customer.id, "pricelist_id": pricelist.id,
        "order_line": [Command.create({"product_id": product.id})],
    })
    order.action_confirm()
    order.subscription_ids.code = "ordered"
"""

AFTER = """
from freezegun import freeze_time

subscriptions = env["sale.subscription"].search([])
with freeze_time("2027-03-28") as clock:
    subscriptions.cron_subscription_management()
    clock.move_to("2027-04-10")
    subscriptions.filtered("is_paused").action_resume()
    clock.move_to("2027-04-30")
    subscriptions.cron_subscription_management()
result = {
    s.code: sorted(
        f"{line.start_date} on {line.move_id.invoice_date}"
        for line in s.invoice_ids.invoice_line_ids if line.start_date
    )
    for s in subscriptions
}
result["order"] = env["sale.order"].search([]).invoice_status
"""


def test_nothing_is_billed_again_and_nothing_is_skipped(copy_of):
    database = copy_of(databases.platform(project.manifest("invoice_run")["depends"]))
    database.run(BEFORE)
    database.run(
        """
        from freezegun import freeze_time
        with freeze_time("2027-03-01"):
            env["ir.module.module"].update_list()
            env["ir.module.module"]._get("invoice_run").button_immediate_install()
        """
    )
    assert database.run(AFTER) == {
        "plain": ["2027-03-10 on 2027-03-28", "2027-04-10 on 2027-04-30"],
        "drifted": ["2027-03-31 on 2027-03-28", "2027-04-30 on 2027-04-30"],
        "unbilled": [
            "2027-02-28 on 2027-03-28",
            "2027-03-28 on 2027-03-28",
            "2027-04-28 on 2027-04-30",
        ],
        # Upstream leaves the first period to the order.
        "ordered": ["2027-03-28 on 2027-03-28", "2027-04-28 on 2027-04-30"],
        "order": "to invoice",
        "paused": ["2027-04-10 on 2027-04-30"],
        "closed": [],
    }
