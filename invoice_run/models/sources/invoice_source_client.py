from typing import Any

from odoo import Command, api, models


class InvoiceSourceClient(models.AbstractModel):
    """One invoice for each period of a customer's own schedule."""

    _name = "invoice.source.client"
    _inherit = ["invoice.source"]
    _description = "A Customer's Schedule as a Source of Invoices"

    @api.model
    def _find_for_run(self, run: models.Model) -> list[dict[str, Any]]:
        schedule, key = run.client_schedule_id, f"{run.date_start} {run.date_end}"
        claim = self.env["invoice.claim"]._held(schedule._name, schedule.ids, [key])
        return [
            self._due(
                schedule,
                key,
                partner_id=schedule.partner_id.id,
                date_start=run.date_start,
                date_end=run.date_end,
                reason=claim[schedule.id, key]._describe() if claim else None,
            )
        ]

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        prepared: dict[Any, dict[str, Any] | str] = {}
        for item in items:
            schedule = item.run_id.client_schedule_id
            item.partner_id = schedule.partner_id
            values = self._prepare_header(item) | {"invoice_origin": schedule.name}
            if schedule.journal_id:
                values["journal_id"] = schedule.journal_id.id
            lines = self._prepare_lines(item, values)
            item._remark_replaced(
                schedule.tax_ids.filtered(lambda tax: not tax.active).mapped("name")
            )
            values["invoice_line_ids"] = [Command.create(line) for line in lines]
            prepared[item] = values if lines else self.env._("Nothing to bill in this period.")
        return prepared

    @api.model
    def _prepare_lines(self, item: models.Model, invoice: dict[str, Any]) -> list[dict[str, Any]]:
        schedule = item.run_id.client_schedule_id
        return [
            {
                **self._tax_values(invoice, concept.product_id, schedule.tax_ids),
                "product_id": concept.product_id.id,
                "name": concept.name,
                "quantity": concept.quantity,
                "price_unit": concept._price_under(self._position(invoice)),
                "start_date": item.date_start,
                "end_date": item.date_end,
            }
            for concept in schedule.concept_ids
        ]
