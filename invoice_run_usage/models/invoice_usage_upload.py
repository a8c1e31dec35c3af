from typing import Any

from odoo import fields, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import SQL


class InvoiceUsageUpload(models.Model):
    """One imported file. Nobody has the right to write it."""

    _name = "invoice.usage.upload"
    _description = "Imported File of Usage"
    _order = "id desc"
    _rec_name = "filename"

    filename = fields.Char("File Name")
    company_id = fields.Many2one(
        "res.company", required=True, default=lambda self: self.env.company
    )
    format_id = fields.Many2one("invoice.usage.format")
    created_count = fields.Integer("Imported")
    repeated_count = fields.Integer("Already There")
    skipped_count = fields.Integer("Skipped")
    # Its records lie between these two, which spares their table an index.
    after_id = fields.Integer("After Record")
    last_id = fields.Integer("Last Record")
    undone_by_id = fields.Many2one("res.users")

    def _records(self) -> Domain:
        self.ensure_one()
        return Domain(
            [("id", ">", self.after_id), ("id", "<=", self.last_id), ("upload_ref", "=", self.id)]
        )

    def action_view_usage(self) -> dict[str, Any]:
        self.check_access("read")
        action = self.env["ir.actions.actions"]._for_xml_id(
            "invoice_run_usage.invoice_usage_action"
        )
        return action | {"domain": list(self._records()), "context": {"create": False}}

    def action_undo(self) -> None:
        """Delete its records. A second click does nothing."""
        self.check_access("read")
        usage = self.env["invoice.usage"]
        usage.check_access("unlink")
        for upload in self.filtered(lambda upload: not upload.undone_by_id):
            if billed := usage.search(upload._records() & Domain("move_ref", "!=", False), limit=1):
                raise UserError(
                    self.env._(
                        "%(invoice)s has billed usage of this file. Cancel the invoices first.",
                        invoice=billed.move_id.display_name,
                    )
                )
            ids = usage._search(upload._records()).subselect()
            self.env.cr.execute(SQL("DELETE FROM invoice_usage WHERE id IN %s", ids))
            upload.sudo().undone_by_id = self.env.user  # closed to writing
        usage.invalidate_model()
