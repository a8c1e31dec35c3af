from pathlib import PurePath
from typing import Any

from odoo import api, fields, models
from odoo.http import DEFAULT_MAX_CONTENT_LENGTH
from odoo.tools.misc import clean_context

from odoo.addons.invoice_run.context_keys import IN_DIALOG, USAGE_IMPORT
from odoo.addons.invoice_run.rules.faults import Refusal

from ..models.invoice_usage_loader import OverlapError
from ..rules.table import MAX_ROWS

OPTIONS = ("partner_id", "product_id", "date_order", "decimal_mark", "encoding")


class InvoiceUsageImport(models.TransientModel):
    _name = "invoice.usage.import"
    _inherit = ["file.options.mixin"]
    _description = "Import of Usage"

    file = fields.Binary(required=True)
    filename = fields.Char()
    tz = fields.Selection(default=lambda self: self.env.company._billing_timezone())
    format_id = fields.Many2one("invoice.usage.format")
    format_tz = fields.Selection(related="format_id.tz", string="Time Zone of the Format")
    partner_id = fields.Many2one("res.partner", "Customer", help="For rows that name none.")
    product_id = fields.Many2one("product.product", help="For rows that name none.")
    limits = fields.Char(compute="_compute_limits")
    ignored_columns = fields.Char("Columns Not Read", readonly=True)
    question = fields.Text(readonly=True)
    overlap = fields.Selection(
        [("skip", "Skip them"), ("add", "They are new usage: import them")], "Rows That Are There"
    )

    @api.depends_context("lang")
    def _compute_limits(self) -> None:
        """The parameter can only lower it: Odoo reads a dialog's request before it applies."""
        # sudo: system parameters are closed to ordinary users.
        chosen = self.env["ir.config_parameter"].sudo().get_param("web.max_file_upload_size")
        request = min(int(chosen or DEFAULT_MAX_CONTENT_LENGTH), DEFAULT_MAX_CONTENT_LENGTH)
        self.limits = self.env._(
            "Up to %(rows)s million rows and %(size)s MB.",
            rows=MAX_ROWS // 10**6,
            size=request * 3 // 4 // 10**6,  # it travels as base64
        )

    def _reopen(self) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id(
            "invoice_run_usage.invoice_usage_import_action"
        )
        return action | {
            "res_id": self.id,
            "context": {"default_format_id": self.env.context.get("default_format_id")},
        }

    def action_map_columns(self) -> dict[str, Any]:
        with self.env["invoice.usage.reader"]._explaining():
            values = self.format_id._proposed_for(self._file_data(), self.encoding)
        values |= self.read([*OPTIONS, "tz"], load=None)[0] | {
            "name": PurePath(self.filename or "").stem
        }
        context = {f"default_{name}": value for name, value in values.items() if name != "id"}
        return {
            "type": "ir.actions.act_window",
            "name": self.env._("Say Which Column Is What"),
            "res_model": self.format_id._name,
            "views": [(self.env.ref("invoice_run_usage.invoice_usage_format_dialog").id, "form")],
            "target": "new",
            "context": context | {USAGE_IMPORT: self.id, "dialog_size": "extra-large"},
        }

    def action_import(self) -> dict[str, Any]:
        data, reader, asks = (
            self._file_data(),
            self.env["invoice.usage.reader"],
            self.env.context.get(IN_DIALOG),
        )
        with reader._explaining():
            try:
                reading = reader._of_file(
                    data, {n: self[n] for n in (*OPTIONS, "tz")}, self.format_id
                )
            except Refusal as refusal:
                if asks and refusal.code in ("header", "twins") and not self.format_id:
                    return self.action_map_columns()
                raise
        if (
            asks
            and (ignored := ", ".join(reading.table.ignored))
            and ignored != self.ignored_columns
        ):
            self.ignored_columns = ignored
            return self._reopen()
        env = self.env(context=clean_context(self.env.context))  # without a new format's defaults
        about = {"filename": self.filename, "format_id": self.format_id.id}
        try:
            result = env["invoice.usage.loader"]._load_table(reading, about, self.overlap)
        except OverlapError as question:
            if not asks:
                raise
            self.question = str(question)
            return self._reopen()
        self.overlap = False  # a second click must not add them once more
        return self._report(result)

    def _report(self, result: dict[str, Any]) -> dict[str, Any]:
        message = self.env._(
            "Imported: %(created)s. Already there: %(repeated)s.",
            created=result["created"],
            repeated=result["repeated"],
        )
        if result["skipped"]:
            message += " " + self.env._(
                "Skipped as the format says: %(count)s.", count=result["skipped"]
            )
        if ignored := not self.ignored_columns and result["ignored"]:
            message += " " + self.env._("Columns not read: %(names)s.", names=ignored)
        return {
            "type": "ir.actions.client",
            "tag": "display_notification",
            "params": {
                "type": "warning" if ignored else "success",
                "sticky": bool(ignored),
                "message": message,
                "next": {"type": "ir.actions.act_window_close"},
            },
        }
