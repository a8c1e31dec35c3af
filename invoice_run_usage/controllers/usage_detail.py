import io

from odoo import http
from odoo.http import request

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class UsageDetail(http.Controller):
    @http.route("/invoice_run_usage/detail/<int:move_id>", type="http", auth="user", readonly=True)
    def download(self, move_id: int) -> http.Response:
        if not (move := request.env["account.move"].browse(move_id).exists()):
            raise request.not_found()
        output = io.BytesIO()
        move._write_usage_detail(output)
        name = request.env._("Usage %(invoice)s", invoice=move.name or move.id).replace("/", "-")
        headers = [
            ("Content-Type", XLSX),
            ("Content-Disposition", http.content_disposition(f"{name}.xlsx")),
        ]
        return request.make_response(output.getvalue(), headers)
