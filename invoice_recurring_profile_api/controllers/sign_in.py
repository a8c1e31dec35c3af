"""Who is calling. Only the Authorization header counts, never a cookie."""

import base64
import re

from werkzeug.exceptions import TooManyRequests, Unauthorized

from odoo.exceptions import AccessDenied
from odoo.http import request

from ..rules.values import UNPRINTABLE

API_KEY = re.compile(r"[0-9a-f]{40}")


class NotSignedIn(Unauthorized):
    def get_headers(self, *_args: object, **_kwargs: object) -> list[tuple[str, str]]:
        return [("WWW-Authenticate", 'Basic realm="Odoo API", charset="UTF-8", Bearer')]


def sign_in() -> None:
    """Give the request the caller's rights and companies, and count the call."""
    request.update_env(user=_caller(), context={}, su=False)
    user = request.env.user
    companies = user.company_id | user.company_ids.filtered("active")
    request.update_context(lang=user.lang or "en_US", tz="UTC", allowed_company_ids=companies.ids)
    rate = request.env["profile.api.rate"]
    limit, (calls, wait) = rate._limit(), rate._count_call()
    figures = {"Limit": limit, "Remaining": max(limit - calls, 0), "Reset": wait}
    request.dispatcher.headers = [(f"X-RateLimit-{name}", str(n)) for name, n in figures.items()]
    if calls > limit:
        raise TooManyRequests(f"At most {limit} calls a minute.", retry_after=wait)


def _caller() -> int:
    header = request.httprequest.headers.get("Authorization", "")
    scheme, _space, credentials = header.strip().partition(" ")
    if scheme.lower() == "bearer":
        return _by_key(credentials.strip())
    if scheme.lower() != "basic":
        raise NotSignedIn("Authorization: send an API key, as a Basic user name or a Bearer token.")
    login, _colon, password = _decoded(credentials.strip()).partition(":")
    return _by_key(login) if API_KEY.fullmatch(login) else _by_password(login, password)


def _decoded(credentials: str) -> str:
    try:
        data = base64.b64decode(credentials, validate=True)
    except ValueError:
        raise NotSignedIn("Authorization: the Basic credentials are not Base64.") from None
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")  # as Python's requests sends them


def _by_key(key: str) -> int:
    keys = request.env["res.users.apikeys"]
    if user_id := API_KEY.fullmatch(key) and keys._check_credentials(scope="rpc", key=key):
        return user_id
    raise NotSignedIn("Authorization: the API key is wrong or has expired.")


def _by_password(login: str, password: str) -> int:
    """As Odoo's RPC does it: throttled, and closed to users with two-factor sign-in."""
    refusal = NotSignedIn(
        "Authorization: wrong key, login or password. Two-factor sign-in needs an API key."
    )
    if UNPRINTABLE.search(login + password) or len((login + password).encode()) > 1024:
        raise refusal
    users = request.env["res.users"]
    failures = getattr(request.registry, "_login_failures", {}).get(request.httprequest.remote_addr)
    if failures and users._on_login_cooldown(*failures):
        parameters = request.env["ir.config_parameter"].sudo()  # nobody is signed in yet
        wait = int(parameters.get_param("base.login_cooldown_duration", 60))
        raise TooManyRequests("Authorization: too many failed sign-ins.", retry_after=wait)
    credential = {"type": "password", "login": login, "password": password}
    try:
        return users.authenticate(credential, {"interactive": False})["uid"]
    except AccessDenied:
        raise refusal from None
