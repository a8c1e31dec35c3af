from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.http import DEFAULT_MAX_CONTENT_LENGTH

from odoo.addons.base.models.res_partner import _tz_get

from ..rules.table import MAX_MEGABYTES, MAX_ROWS


class InvoiceUsageImport(models.TransientModel):
    _name = "invoice.usage.import"
    _description = "Import of Usage"

    file = fields.Binary(required=True)
    filename = fields.Char()
    date_order = fields.Selection(
        [("dmy", "Day first (31/12/2027)"), ("mdy", "Month first (12/31/2027)")]
    )
    decimal_mark = fields.Selection([(".", "Point (1,234.5)"), (",", "Comma (1.234,5)")])
    tz = fields.Selection(
        _tz_get,
        "Time Zone",
        default=lambda self: self.env.company._billing_timezone(),
        help="For times that name no zone of their own.",
    )
    encoding = fields.Selection(
        [
            ("utf-8", "UTF-8"),
            ("cp1252", "Western (Windows-1252)"),
            ("cp1250", "Central European (Windows-1250)"),
            ("cp1251", "Cyrillic (Windows-1251)"),
            ("mac_roman", "Western (Mac)"),
            ("cp850", "Western (DOS)"),
        ]
    )
    limits = fields.Char(compute="_compute_limits")

    @api.depends("filename")
    @api.depends_context("lang")
    def _compute_limits(self) -> None:
        # sudo: system parameters are closed to ordinary users.
        request = self.env["ir.config_parameter"].sudo().get_param("web.max_file_upload_size")
        upload = int(request or DEFAULT_MAX_CONTENT_LENGTH) * 3 // 4  # it travels as base64
        self.limits = self.env._(
            "Up to %(rows)s million rows and %(size)s MB.",
            rows=MAX_ROWS // 10**6,
            size=min(MAX_MEGABYTES, upload // 10**6),
        )

    def action_import(self) -> dict[str, Any]:
        self.ensure_one()
        self.check_access("read")
        # sudo: the wizard's own attachment, read as it is stored and not as base64.
        own = [("res_model", "=", self._name), ("res_id", "=", self.id), ("res_field", "=", "file")]
        if not (data := self.env["ir.attachment"].sudo().search(own).raw):
            raise UserError(self.env._("Choose a file that is not empty."))
        result = self.env["invoice.usage.loader"]._load_file(
            data, self.date_order, self.decimal_mark, self.tz, self.encoding
        )
        message = self.env._(
            "Imported: %(created)s. Already there: %(repeated)s.",
            created=result["created"],
            repeated=result["repeated"],
        )
        if ignored := result["ignored"]:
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
