from typing import Any

from odoo import SUPERUSER_ID, http
from odoo.http import request

from ..models.direct_debit_mandate_request import MAX_SIGNATURE

# The address is the key, so no cache keeps it and no other site is told it.
HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Frame-Options": "DENY",
    "X-Robots-Tag": "noindex",
}


class MandateSigning(http.Controller):
    @http.route(
        "/mandate/<int:request_id>/<string:token>",
        type="http",
        auth="public",
        website=True,
        methods=["GET", "POST"],
        sitemap=False,
        max_content_length=3 * MAX_SIGNATURE,
    )
    def sign(self, request_id: int, token: str, **typed: Any) -> http.Response:
        # The link is the right, whoever is signed in.
        found = (
            request.env["direct.debit.mandate.request"]
            .with_user(SUPERUSER_ID)
            ._of_link(request_id, token)
        )
        if not found:
            raise request.not_found()
        found = found.with_context(
            allowed_company_ids=found.company_id.ids, lang=found.partner_id.lang or request.env.lang
        )
        is_posted, error = request.httprequest.method == "POST", None
        if is_posted and found._can_be_signed():
            typed = {name: value for name, value in typed.items() if isinstance(value, str)}
            if not (error := found._sign(typed, request.httprequest.remote_addr)):
                return request.redirect(found._path())
        request.update_context(lang=found.env.lang)
        values = {
            "mandate": found,
            "res_company": found.company_id,
            "typed": typed if error else found._proposed(),
            "error": error,
            "countries": found.country_id.search([]),
            "no_breadcrumbs": True,
        }
        return request.render("monthly_invoice_portal.signing_page", values, headers=HEADERS)
