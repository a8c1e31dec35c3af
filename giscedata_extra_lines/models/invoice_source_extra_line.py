from typing import Any

from odoo import api, models

from odoo.addons.invoice_run.context_keys import INVOICE_DATE
from odoo.addons.invoice_run.models.sources.invoice_source_subscription import DELIVERY


class InvoiceSourceExtraLine(models.AbstractModel):
    """The final invoice of an ended subscription: one for each journal that its lines need.

    An item stands for the first line of its invoice, and not for the subscription, whose claims are
    its billed periods.
    """

    _name = "invoice.source.extra.line"
    _inherit = ["invoice.source"]
    _description = "Final Invoices of Ended Subscriptions"

    @api.model
    def _journals(self, lines: models.Model) -> dict[Any, models.Model]:
        """For each line, its subscription's journal if it allows that, else one of its own."""
        usual = lines.polissa_id._invoice_journals()
        return {
            line: (line.journal_ids & usual[line.polissa_id])
            or line.journal_ids.sorted("active", reverse=True)[:1]
            for line in lines
        }

    @api.model
    def _find_due(self, contract_ids: list[int]) -> list[dict[str, Any]]:
        lines = self.env["giscedata.extra.line"]._open_lines(contract_ids)
        journals = self._journals(lines)
        # A credited final invoice keeps its claim, so the next one needs a key of its own.
        last_claims = dict(
            self.env["invoice.claim"]._read_group(
                [("res_model", "=", lines._name), ("res_id", "in", lines.ids)],
                ["res_id"],
                ["id:max"],
            )
        )
        groups = lines.grouped(lambda line: (line.polissa_id, journals[line]))
        return [
            self._due(
                group[0],
                f"final-{last_claims.get(group[0].id, 0)}",
                name=contract.display_name,
                partner_id=contract.partner_id.id,
                delivery=DELIVERY[contract.template_id.invoicing_mode or "draft"],
                mail_template_id=contract.template_id.invoice_mail_template_id.id,
            )
            for (contract, _journal), group in groups.items()
        ]

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        lines = self.env["giscedata.extra.line"].browse(items.mapped("res_id")).exists()
        journals = self._journals(lines)
        ended = {line.id: line for line in lines if line.contract_ended}
        self.env["sale.subscription.agreement"]._follow_usual(lines.polissa_id)
        invoices = {}
        for item in items:
            if line := ended.get(item.res_id):
                contract = line.polissa_id.with_context(**{INVOICE_DATE: item._invoice_date()})
                invoices[item] = contract._prepare_account_move([])
                invoices[item]["journal_id"] = journals[line].id
        self._add_extra_lines(list(invoices.values()), settle=True)
        nothing = self.env._("No longer due, or waiting for a draft credit note to be posted.")
        return dict.fromkeys(items, nothing) | {
            item: values for item, values in invoices.items() if values["invoice_line_ids"]
        }

    @api.model
    def _add_extra_lines(self, vals_list: list[dict[str, Any]], settle: bool = False) -> None:
        # A final invoice has all of its lines by the time it is created.
        if settle:
            super()._add_extra_lines(vals_list, settle)
