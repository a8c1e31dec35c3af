from odoo.api import Environment


def post_init_hook(env: Environment) -> None:
    subscriptions = env["sale.subscription"].with_context(active_test=False).search([])
    env["sale.subscription.agreement"]._adopt(subscriptions)
    env["sale.subscription.calendar"]._take_over(subscriptions)
