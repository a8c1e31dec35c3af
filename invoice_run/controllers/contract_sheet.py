from odoo import http
from odoo.http import request

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def workbook_response(data: bytes, name: str) -> http.Response:
    headers = [
        ("Content-Type", XLSX),
        ("Content-Disposition", http.content_disposition(f"{name}.xlsx")),
    ]
    return request.make_response(data, headers)


class ContractSheet(http.Controller):
    @http.route("/invoice_run/contract_sheet", type="http", auth="user", readonly=True)
    def download(self) -> http.Response:
        return workbook_response(
            request.env["contract.import"]._template(), request.env._("Contracts")
        )
