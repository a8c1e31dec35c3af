from odoo import fields, models


class SaleSubscriptionTemplate(models.Model):
    _inherit = "sale.subscription.template"

    has_portal_notice = fields.Boolean(
        "Notice in the Portal",
        help="Customers can end the subscription themselves, on the earliest day allowed.",
    )

    def _rhythm(self) -> str:
        count, unit = self.recurring_interval or 1, self.recurring_rule_type or "months"
        once = {
            "days": self.env._("a day"),
            "weeks": self.env._("a week"),
            "months": self.env._("a month"),
            "years": self.env._("a year"),
        }
        every = {
            "days": self.env._("every %(count)s days", count=count),
            "weeks": self.env._("every %(count)s weeks", count=count),
            "months": self.env._("every %(count)s months", count=count),
            "years": self.env._("every %(count)s years", count=count),
        }
        return (once if count == 1 else every)[unit]
