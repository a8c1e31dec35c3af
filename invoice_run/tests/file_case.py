import base64
import io

import openpyxl

from odoo.exceptions import UserError

from .common import BillingCase

SCREEN = {
    "quoting": '"',
    "float_thousand_separator": ",",
    "float_decimal_separator": ".",
    "has_headers": True,
    "limit": 2000,
    "skip": 0,
}


def workbook(*rows, formats=()):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats:
        book.active[cell].number_format = number_format
    book.save(output)
    return output.getvalue()


class FileCase(BillingCase):
    def import_records(self, model, data, **chosen):
        """As Odoo's screen does: a preview, then the import with the options that it answers."""
        data = data.encode() if isinstance(data, str) else data
        name = "file.xlsx" if data.startswith(b"PK") else "file.csv"
        screen = self.env["base_import.import"].create(
            {"res_model": model, "file": data, "file_name": name}
        )
        preview = screen.parse_preview(SCREEN | chosen)
        if preview.get("error"):
            raise UserError(preview["error"])
        matches = preview["matches"] or {}
        paths = [
            "/".join(matches.get(place, [])) or False for place in range(len(preview["headers"]))
        ]
        result = screen.execute_import(paths, [""] * len(paths), preview["options"])
        if not result.get("ids"):
            raise UserError("; ".join(message["message"] for message in result["messages"]))
        return self.env[model].browse(result["ids"])

    def preview(self, data, **options):
        data = data.encode() if isinstance(data, str) else data
        job = (
            self.env["contract.import"]
            .with_user(self.administrator)
            .create({"file": base64.b64encode(data), "filename": "contracts.csv", **options})
        )
        job.action_preview()
        return job

    def move_in(self, data, **options):
        job = self.preview(data, **options)
        self.assertEqual(job.wrong_item_ids.mapped("reason"), [])
        job.action_import()
        return job

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.administrator = cls.new_user("mover", "account.group_account_manager")
        cls.pricelist.sequence = 0  # for new customers
        cls.hosting = cls.new_product(name="Shared hosting", default_code="HOST", list_price=30)
        cls.each_month = cls.new_template(name="Each month", invoicing_mode="invoice")
        cls.each_year = cls.new_template(name="Each year", recurring_rule_type="years")
