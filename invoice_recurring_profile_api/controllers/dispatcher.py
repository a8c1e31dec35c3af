"""The API's own type of route: the body is left unread, and every error is answered in JSON."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from werkzeug import exceptions as http_errors

from odoo import http
from odoo.exceptions import AccessError, MissingError, UserError

from odoo.addons.invoice_recurring_profile.models.invoice_recurring_profile_amounts import (
    MissingTaxError,
)
from odoo.addons.invoice_run.models.chunked_job import COLLISIONS

from ..rules.values import BadInputError

ROUTE_TYPE = "profile_api"


class ApiDispatcher(http.Dispatcher):
    routing_type = ROUTE_TYPE
    headers: Sequence[tuple[str, str]] = ()  # for this request's answer, be it an error

    @classmethod
    def is_compatible_with(cls, request: http.Request) -> bool:
        return request.httprequest.path.startswith("/api/")

    def dispatch(self, endpoint: Callable[..., Any], args: dict[str, Any]) -> Any:
        self.request.params = dict(args)
        # An error that leaves this method takes the transaction with it.
        try:
            return self.request.registry["ir.http"]._dispatch(endpoint)
        except BadInputError as error:
            raise http_errors.BadRequest(str(error)) from None

    def handle_error(self, exc: Exception) -> Any:
        error = _as_http_error(exc)
        headers = [header for header in error.get_headers() if header[0] != "Content-Type"]
        return respond({"message": error.description}, error.code or 400, headers)


def respond(body: Any, status: int = 200, headers: list[tuple[str, str]] | None = None) -> Any:
    # Escaped to ASCII, any text that a message quotes can be sent.
    return http.Response(
        json.dumps(body),
        status=status,
        headers=[("Cache-Control", "no-store"), *(headers or []), *http.request.dispatcher.headers],
        content_type="application/json",
    )


def _as_http_error(error: Exception) -> http_errors.HTTPException:
    if isinstance(error, http_errors.HTTPException):
        return error
    if isinstance(error, MissingTaxError):
        return http_errors.BadRequest(f"{error.field_name}: {error}")
    if isinstance(error, AccessError):
        return http_errors.Forbidden(str(error))
    if isinstance(error, MissingError):
        return http_errors.NotFound(str(error))
    if isinstance(error, UserError):
        return http_errors.BadRequest(str(error))
    if isinstance(error, COLLISIONS):
        message = "Other calls kept changing the same records. Nothing was changed."
        return http_errors.TooManyRequests(message, retry_after=1)
    return http_errors.InternalServerError("The call failed; the server's log says why.")
