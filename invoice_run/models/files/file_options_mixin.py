from odoo import fields, models
from odoo.exceptions import UserError

from odoo.addons.base.models.res_partner import _tz_get


class FileOptionsMixin(models.AbstractModel):
    """They settle what a file leaves open."""

    _name = "file.options.mixin"
    _description = "Options for Reading a File"

    date_order = fields.Selection(
        [
            ("dmy", "Day first (31/12/2027)"),
            ("mdy", "Month first (12/31/2027)"),
            ("ymd", "Year first (27/12/31)"),
        ]
    )
    decimal_mark = fields.Selection([(".", "Point (1,234.5)"), (",", "Comma (1.234,5)")])
    tz = fields.Selection(_tz_get, "Time Zone", help="For times that name no zone of their own.")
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

    def _file_data(self) -> bytes:
        """The record's `file`, as it is stored and not as base64."""
        self.ensure_one()
        self.check_access("read")
        own = [("res_model", "=", self._name), ("res_id", "=", self.id), ("res_field", "=", "file")]
        # sudo: it is the record's own attachment.
        if not (data := self.env["ir.attachment"].sudo().search(own).raw):
            raise UserError(self.env._("Choose a file that is not empty."))
        return data
