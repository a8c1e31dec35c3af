from collections import Counter
from typing import Any

from odoo import Command, api, fields, models
from odoo.exceptions import ValidationError

from odoo.addons.invoice_run.context_keys import USAGE_IMPORT
from odoo.addons.invoice_run.rules.grid import Grid
from odoo.addons.invoice_run.rules.table import recognise

from ..rules.table import COLUMN_OF, JOINED, Place, cell_text, limits

SAMPLES = 3


class InvoiceUsageFormat(models.Model):
    _name = "invoice.usage.format"
    _inherit = ["file.options.mixin"]
    _description = "Format of Usage Files"
    _order = "name, id"
    _check_company_auto = True

    name = fields.Char(required=True)
    active = fields.Boolean(default=True)
    company_id = fields.Many2one("res.company", default=lambda self: self.env.company)
    has_header = fields.Boolean(
        "Has Headings",
        default=True,
        help="Columns are found by their headings, and else by their positions.",
    )
    column_ids = fields.One2many("invoice.usage.format.column", "format_id", "Columns", copy=True)
    partner_id = fields.Many2one(
        "res.partner", "Customer", check_company=True, help="For rows that name none."
    )
    product_id = fields.Many2one(
        "product.product", check_company=True, help="For rows that name none."
    )
    hours_end = fields.Boolean(
        "Hours 1 to 24",
        help="A time names the end of its hour: 1, or 01:00, is the day's first hour.",
    )
    duration_unit = fields.Selection(
        [
            ("seconds", "Billed in seconds"),
            ("minutes", "Billed in minutes"),
            ("hours", "Billed in hours"),
        ],
        "Duration",
        help="If the quantity is a duration, written in seconds or as hh:mm:ss.",
    )
    duration_step = fields.Integer(
        "Rounded Up To", help="In seconds: with 60, each started minute counts."
    )
    price_is_total = fields.Boolean("Price Is the Row's Total")
    skips_unknown = fields.Boolean(
        "Skip Unknown Identifiers",
        help="For a log that also has others' calls. Otherwise they are wrong rows.",
    )

    _step_range = models.Constraint("CHECK (duration_step >= 0)", "The step cannot be negative.")

    @api.constrains("column_ids", "has_header")
    def _check_columns(self) -> None:
        for format_ in self:
            used = format_.column_ids.filtered(lambda column: column.role or column.skip)
            roles = Counter(role for role in used.mapped("role") if role and role not in JOINED)
            places = Counter(c.position for c in used if c.role and not format_.has_header)
            if max([0, *roles.values(), *places.values()]) > 1:
                raise ValidationError(
                    self.env._(
                        "A column holds one thing, and only a description or a reference may be "
                        "in several."
                    )
                )
            if format_.has_header and not all(used.mapped("heading")):
                raise ValidationError(
                    self.env._("In a format with headings, each column that is used needs one.")
                )

    def _places(self) -> list[Place]:
        return [column._place() for column in self.column_ids if column.role or column.skip]

    @api.model
    def _proposed_for(self, data: bytes, encoding: str | None) -> dict[str, Any]:
        """A column for each of the file's, with its first cells."""
        grid = Grid(data, limits(), encoding)
        grid.take_likeliest_way()
        rows = [[cell_text(cell)[:60] for cell in cells] for _number, cells in grid.first_rows()]
        rows = [row for row in rows if sum(map(bool, row)) > 1] or rows or [[]]
        rows = [["".join(filter(str.isprintable, cell)) for cell in row] for row in rows]
        has_header = not any(cell[:1].isdigit() for cell in rows[0])
        known, columns = self.env["invoice.usage.reader"]._labels() | COLUMN_OF, []
        for place, heading in enumerate(rows[0]):
            cells = (row[place] for row in rows[has_header:][:SAMPLES] if place < len(row))
            columns.append(
                {
                    "position": place + 1,
                    "heading": has_header and heading,
                    "sample": " · ".join(filter(None, cells)),
                    "role": (has_header and recognise(heading, known)[0]) or False,
                }
            )
        return {"has_header": has_header, "column_ids": [*map(Command.create, columns)]}

    def action_import(self) -> dict[str, Any]:
        """Go on with the file for which this format was made."""
        self.ensure_one()
        self.check_access("read")
        dialog = (
            self.env["invoice.usage.import"]
            .browse(self.env.context.get(USAGE_IMPORT) or ())
            .exists()
        )
        if not dialog:
            return dialog.with_context(default_format_id=self.id)._reopen()
        dialog.format_id = self
        return dialog.action_import()
