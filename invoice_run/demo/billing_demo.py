"""Demo data. It is made by code because its dates count from the day it is loaded."""

from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta

from odoo import Command, api, models

CUSTOMERS = [
    "Atelier Brunel",
    "Boulangerie Camus",
    "Cabinet Delorme",
    "Garage Esteve",
    "Librairie Fabre",
    "Pharmacie Garnier",
    "Hôtel des Halles",
    "Imprimerie Jolivet",
    "Cycles Kervella",
    "Studio Lacaze",
]


class BillingDemo(models.AbstractModel):
    _name = "billing.demo"
    _description = "Demo Data for Recurring Billing"

    @api.model
    def _record(self, xml_id: str, model: str, values: dict[str, Any]) -> models.Model:
        return self.env[model]._load_records(
            [{"xml_id": xml_id, "values": values, "noupdate": True}]
        )

    @api.model
    def _customers(self, addon: str, names: list[str]) -> models.Model:
        return self.env["res.partner"]._load_records(
            [
                {
                    "xml_id": f"{addon}.demo_customer_{number}",
                    "noupdate": True,
                    "values": {
                        "name": name,
                        "is_company": True,
                        "email": f"accounts@{name.split()[-1].lower()}.example",
                        "street": f"{number + 2} avenue des Platanes",
                        "zip": "69003",
                        "city": "Lyon",
                        "country_id": self.env.ref("base.fr").id,
                    },
                }
                for number, name in enumerate(names, 1)
            ]
        )

    @api.model
    def _product(self, xml_id: str, name: str, price: float, template: Any = None) -> models.Model:
        values = {"name": name, "type": "service", "list_price": price, "invoice_policy": "order"}
        if template:
            values |= {"subscribable": True, "subscription_template_id": template.id}
        return self._record(xml_id, "product.product", values)

    @api.model
    def _subscribe(
        self, customer: models.Model, product: models.Model, start: date, **values: Any
    ) -> models.Model:
        quantity = values.pop("quantity", 1)
        return self.env["sale.subscription"].create(
            {
                "partner_id": customer.id,
                "template_id": product.subscription_template_id.id,
                "pricelist_id": self.env.ref("invoice_run.demo_pricelist").id,
                "date_start": start,
                "user_id": self.env.ref("base.user_admin").id,
                "stage_id": self.env.ref("subscription_oca.subscription_stage_in_progress").id,
                "sale_subscription_line_ids": [
                    Command.create({"product_id": product.id, "product_uom_qty": quantity})
                ],
                **values,
            }
        )

    @api.model
    def _can_invoice(self) -> bool:
        """In a database that is still being created, the chart of accounts comes last."""
        return bool(self.env.company.chart_template)

    @api.model
    def _load_invoice_run(self) -> None:
        company, today = self.env.company, self.env.company._billing_today()
        self._record(
            "invoice_run.demo_pricelist",
            "product.pricelist",
            {"name": "Subscriptions", "currency_id": company.currency_id.id},
        )
        category = self._record(
            "invoice_run.demo_category", "sale.subscription.category", {"name": "Monthly services"}
        )
        templates = {
            "hosting": {"name": "Monthly, in advance", "code": "M", "invoicing_mode": "invoice"},
            "support": {
                "name": "Calendar months, in arrears",
                "code": "CM",
                "billing_timing": "arrears",
                "period_alignment": "calendar",
                "proration": "day",
            },
        }
        hosting, support = (
            self._product(
                f"invoice_run.demo_product_{key}",
                name,
                price,
                self._record(
                    f"invoice_run.demo_template_{key}",
                    "sale.subscription.template",
                    templates[key] | {"category_id": category.id},
                ),
            )
            for key, name, price in (("hosting", "Web hosting", 45), ("support", "Help desk", 150))
        )
        subscriptions = self.env["sale.subscription"]
        for number, customer in enumerate(self._customers("invoice_run", CUSTOMERS)):
            start = today - relativedelta(months=number % 3, days=2 * number)
            subscriptions |= self._subscribe(customer, hosting if number < 7 else support, start)
        if self._can_invoice():
            subscriptions.generate_invoice()
        subscriptions[0].action_pause()
