from dateutil.relativedelta import relativedelta

from odoo import api, models


class BillingDemo(models.AbstractModel):
    _inherit = "billing.demo"

    @api.model
    def _load_extra_lines(self) -> None:
        if not self._can_invoice():  # an extra line needs a journal and an account
            return
        addon, today = "giscedata_extra_lines", self.env.company._billing_today()
        hosting = self.env.ref("invoice_run.demo_product_hosting")
        fee = self._product(f"{addon}.demo_product_setup", "Set-up fee", 90)
        running, ended = (
            self._subscribe(customer, hosting, today - relativedelta(days=5))
            for customer in self._customers(addon, ["Menuiserie Vasseur", "Traiteur Weber"])
        )
        for key, contract, values in (
            ("setup", running, {"term": 3}),
            ("rebate", running, {"name": "Welcome rebate", "price_unit": -20, "term": 2}),
            ("migration", ended, {"name": "Data migration", "price_unit": 240, "term": 6}),
        ):
            self._record(
                f"{addon}.demo_line_{key}",
                "giscedata.extra.line",
                {"polissa_id": contract.id, "product_id": fee.id, **values},
            )
        (running | ended).generate_invoice()
        ended.close_subscription()
