"""What a request carries: its parameters and its body."""

import codecs
from typing import Any

from werkzeug.exceptions import RequestEntityTooLarge, UnsupportedMediaType

from odoo.http import request

from ..rules import body, limits, values
from ..rules.values import BadInputError

FORM, MULTIPART = "application/x-www-form-urlencoded", "multipart/form-data"
CHARSETS = ("utf-8", "utf-16", "ascii", "iso8859-1", "iso8859-15", "cp1252")


def parameter(name: str, separator: str) -> str:
    """A parameter that is given several times counts as its values joined."""
    return separator.join(filter(str.strip, request.httprequest.args.getlist(name)))


def number(name: str, low: int, high: int) -> int | None:
    if not (text := parameter(name, ",")):
        return None
    value = values.parse(name, "integer", text)
    if not low <= value <= high:
        raise BadInputError(name, f"must be between {low} and {high}.")
    return value


def one_object(name: str) -> dict[str, Any]:
    call, data = request.httprequest, _data()
    if call.content_encoding not in (None, "identity"):
        raise UnsupportedMediaType("Content-Encoding: send the body uncompressed.")
    if call.mimetype == "application/json" or call.mimetype.endswith("+json"):
        given = body.from_json(_text(data))
    elif call.mimetype == FORM or not data:
        given = body.from_urlencoded(data, _charset())
    elif call.mimetype == MULTIPART:
        given = _multipart()
    else:
        raise UnsupportedMediaType(f"Content-Type: send application/json, {FORM} or {MULTIPART}.")
    return body.profile_object(given, name)


def _data() -> bytes:
    refusal = RequestEntityTooLarge(f"body: at most {limits.BODY_BYTES} bytes.")
    # A chunked body is cut off at the limit without a word; the byte to spare shows it.
    request.httprequest.max_content_length = limits.BODY_BYTES + 1
    try:
        data = request.httprequest.get_data()
    except RequestEntityTooLarge:
        raise refusal from None
    if len(data) > limits.BODY_BYTES:
        raise refusal
    return data


def _charset() -> str:
    try:
        charset = codecs.lookup(request.httprequest.mimetype_params.get("charset", "utf-8")).name
    except (LookupError, ValueError):
        charset = ""
    if charset not in CHARSETS:
        raise UnsupportedMediaType("Content-Type: unknown charset. Send UTF-8.")
    return charset


def _text(data: bytes) -> bytes | str:
    if (charset := _charset()) == "utf-8":
        return data  # the JSON reader knows byte-order marks
    try:
        return data.decode(charset)
    except UnicodeError:
        raise BadInputError("body", f"not valid {charset}.") from None


def _multipart() -> dict[str, Any]:
    call = request.httprequest
    try:
        form, files = call.form, call.files
    except RequestEntityTooLarge:
        raise RequestEntityTooLarge("body: too many parts. Send items as JSON.") from None
    for name in files:
        raise BadInputError(str(name), "expected a value, got a file.")
    if not form or None in form:
        raise BadInputError("body", "the multipart form is empty or broken.")
    return body.from_form(form.items(multi=True))
