import io

from odoo import http
from odoo.http import request

from odoo.addons.invoice_run.controllers.contract_sheet import workbook_response


class UsageDetail(http.Controller):
    @http.route("/invoice_run_usage/detail/<int:move_id>", type="http", auth="user", readonly=True)
    def download(self, move_id: int) -> http.Response:
        if not (move := request.env["account.move"].browse(move_id).exists()):
            raise request.not_found()
        output = io.BytesIO()
        move._write_usage_detail(output)
        name = request.env._("Usage %(invoice)s", invoice=move.name or move.id).replace("/", "-")
        return workbook_response(output.getvalue(), name)
