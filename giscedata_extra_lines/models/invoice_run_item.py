from odoo import models

from .allocation import Allocation


class InvoiceRunItem(models.Model):
    _inherit = "invoice.run.item"

    def _complete_invoices(self) -> None:
        """Add extra lines to the invoices that have none yet, such as those made from orders."""
        super()._complete_invoices()
        items = self.filtered(lambda item: item.source != "invoice.source.extra.line")
        lines = self.env["giscedata.extra.line"]._open_lines(items.move_id.subscription_id.ids)
        if not lines:
            return
        allocation, by_contract, values = Allocation(lines), lines.grouped("polissa_id"), []
        for move, item in items.grouped("move_id").items():
            if not (own := by_contract.get(move.subscription_id)):
                continue
            values += move._prepare_extra_items(own, allocation)
            if left_out := allocation.kept_out_by_journal(own, move._for_extra_lines()):
                item._remark(
                    self.env._(
                        "Extra lines left out, as they are for other journals: %(names)s.",
                        names=[line.name for line in left_out],
                    )
                )
        if values:
            self.env["account.move.line"].create(values)
