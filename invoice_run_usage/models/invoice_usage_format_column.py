from odoo import fields, models

from ..rules.table import Place


class InvoiceUsageFormatColumn(models.Model):
    _name = "invoice.usage.format.column"
    _description = "Column of a Format of Usage Files"
    _order = "position, id"

    format_id = fields.Many2one(
        "invoice.usage.format", required=True, index=True, ondelete="cascade"
    )
    position = fields.Integer("Column", required=True, default=1)
    heading = fields.Char()
    sample = fields.Char("First Rows", copy=False)
    role = fields.Selection(
        [
            ("client", "Customer"),
            ("subscription", "Subscription"),
            ("identifier", "Identifier"),
            ("time", "Time"),
            ("date", "Date"),
            ("product", "Product"),
            ("quantity", "Quantity"),
            ("price", "Price"),
            ("description", "Description"),
            ("reference", "External Reference"),
        ],
        "Holds",
    )
    skip = fields.Selection(
        [("empty", "It is empty"), ("in", "It is one of"), ("not_in", "It is none of")],
        "Skip the Row If",
    )
    skip_values = fields.Char("Values", help="With commas between them. Case is ignored.")

    _position_range = models.Constraint(
        "CHECK (position BETWEEN 1 AND 200)", "A column's number is from 1 to 200."
    )

    def _place(self) -> Place:
        values = frozenset(
            value.strip().casefold() for value in (self.skip_values or "").split(",")
        )
        return Place(
            self.position - 1,
            (self.heading or "").strip(),
            self.role or None,
            self.skip or None,
            values,
        )
