from odoo import models

from .allocation import Allocation

WITHOUT_EXTRA_LINES = ("invoice.source.extra.line", "invoice.source.difference")


class InvoiceRunItem(models.Model):
    _inherit = "invoice.run.item"

    def _complete_invoices(self) -> None:
        """Add extra lines to the invoices that have none yet, such as those made from orders."""
        super()._complete_invoices()
        items = self.filtered(lambda item: item.source not in WITHOUT_EXTRA_LINES)
        if lines := self.env["giscedata.extra.line"]._open_lines(items.move_id.subscription_id.ids):
            items._add_extra_lines(lines)
        for item in self:
            lines = item.move_id.invoice_line_ids.extra_line_id
            chosen = lines.filtered(lambda line: line._is_chosen("tax_ids")).tax_ids
            item._remark_replaced(chosen.filtered(lambda tax: not tax.active).mapped("name"))

    def _added_lines(self) -> models.Model:
        return super()._added_lines() | self.move_id.invoice_line_ids.filtered("extra_line_id")

    def _add_extra_lines(self, lines: models.Model) -> None:
        allocation, by_contract, values = Allocation(lines), lines.grouped("polissa_id"), []
        for move, item in self.grouped("move_id").items():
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
