from datetime import timedelta
from typing import Any

from odoo import Command, api, models

ADDON = "invoice_recurring_profile"
CUSTOMERS = ["Agence Mistral", "Clinique Navarre", "Transports Olivier"]


def _item(name: str, price: float, **values: Any) -> Any:
    return Command.create({"name": name, "price_unit": price, **values})


class BillingDemo(models.AbstractModel):
    _inherit = "billing.demo"

    @api.model
    def _load_invoice_recurring_profile(self) -> None:
        company, dollar = self.env.company, self.env.ref("base.USD")
        today = company._billing_today()
        dollar.active = True
        if dollar != company.currency_id and not dollar.rate_ids:
            rate = {"currency_id": dollar.id, "name": today - timedelta(days=365), "rate": 1.1}
            self._record(f"{ADDON}.demo_dollar_rate", "res.currency.rate", rate)
        tax = company.account_sale_tax_id.amount
        plans: list[dict[str, Any]] = [
            {
                "tax": tax,
                "discount": 10,
                "discount_text": "Loyalty discount",
                "footer": "Questions about this invoice? Reply to our mail.",
                "item_ids": [
                    _item("Website care", 100, description="Updates, backups and monitoring"),
                    _item("Registry fees", 50, apply_tax=False),
                ],
            },
            {
                "tax": tax,
                "frequency": "2w",
                "occurrences": 6,
                "title": "Fee note",
                "item_ids": [_item("On-site support", 85, quantity=4)],
            },
            {
                "currency_id": dollar.id,
                "frequency": "y",
                "start_date": today + timedelta(days=20),
                "autosend": True,
                "send_attachment": True,
                "pay_online": True,
                "item_ids": [_item("Fleet tracking licence", 1200)],
            },
        ]
        profiles = [
            self._record(
                f"{ADDON}.demo_profile_{number}",
                "invoice.recurring.profile",
                {"partner_id": customer.id, **plan},
            )
            for number, (customer, plan) in enumerate(
                zip(self._customers(ADDON, CUSTOMERS), plans, strict=True), 1
            )
        ]
        if self._can_invoice():
            profiles[0].action_invoice_now()
