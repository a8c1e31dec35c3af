import re
from typing import Any
from urllib.parse import urlencode

from werkzeug.exceptions import Forbidden, MethodNotAllowed, NotFound

from odoo import Command, http, models
from odoo.fields import Domain
from odoo.http import request

from ..rules import include, limits, openapi
from ..rules.resources import INVOICE, PROFILE, RESOURCES, Resource
from ..rules.values import MAX_INTEGER, BadInputError
from . import payload
from .dispatcher import ROUTE_TYPE, respond
from .sign_in import sign_in

PROFILES, ITEMS = "recurringprofiles", "recurringprofileitems"
INVOICES = re.compile(rf"(?P<profile>{PROFILES}/[0-9]{{1,20}})/invoices/?")
IGNORED_ITEMS = f'299 - "{ITEMS} differs from what is stored, and was ignored. Send items."'
PATH = re.compile(r"(?P<name>[a-z]+)(?:/(?P<id>[0-9]{1,20}))?/?")
READING = ("GET", "HEAD")


class ProfileApi(http.Controller):
    # Other addons' routes under /api are more specific, so Odoo tries them first.
    @http.route(
        "/api/<path:path>", type=ROUTE_TYPE, auth="none", readonly=False, save_session=False
    )
    def profile_api(self, path: str) -> Any:
        method = request.httprequest.method
        if path == "openapi.json":
            self._allow(*READING)
            return respond(openapi.document())
        sign_in()
        request.env[PROFILE.model].check_access("read")
        if invoices := INVOICES.fullmatch(path):
            self._allow(*READING)
            profile = self._target(invoices["profile"])[1]
            claims = [("res_model", "=", profile._name), ("res_id", "=", profile.id)]
            return self._list("invoices", INVOICE, Domain("claim_ids", "any", claims))
        name, record = self._target(path)
        if method in READING:
            resource = RESOURCES[name]
            return (
                respond(self._show(name, resource, record))
                if record
                else self._list(name, resource)
            )
        if name not in (PROFILES, ITEMS):
            raise Forbidden(f"/api/{name} is read-only.")
        self._allow(*READING, "POST", *(("PUT", "PATCH", "DELETE") if record else ()))
        if method == "DELETE":
            if name == ITEMS:  # through its profile, which then has a new `updated_on`
                record.profile_id.write({"item_ids": [Command.delete(record.id)]})
            else:
                record.unlink()
            return respond({})
        return self._save(name, record)

    def _allow(self, *methods: str) -> None:
        if request.httprequest.method not in methods:
            raise MethodNotAllowed(methods, f"This address takes {', '.join(methods)}.")

    def _target(self, path: str) -> tuple[str, models.Model]:
        """The resource's name, and the record if the path names one."""
        match = PATH.fullmatch(path)
        name = match and {"recurringprofile": PROFILES}.get(match["name"], match["name"])
        if not match or name not in RESOURCES:
            raise NotFound("No such address. /api/openapi.json lists them.")
        reader, resource = request.env["profile.api.reader"], RESOURCES[name]
        if not match["id"]:
            return name, reader._model(resource)
        if record := reader._find(resource, int(match["id"])):
            return name, record
        raise NotFound(f"id: there is no {resource.title.lower()} {match['id']}.")

    def _show(self, name: str, resource: Resource, records: models.Model) -> dict[str, Any]:
        selection = include.parse(payload.parameter("include", ","), resource)
        return {name: request.env["profile.api.reader"]._objects(records, selection)}

    def _list(self, name: str, resource: Resource, among: Domain = Domain.TRUE) -> Any:
        reader = request.env["profile.api.reader"]
        domain = among & reader._domain(resource, payload.parameter("where", " and "))
        page = payload.number("page", 0, MAX_INTEGER)
        size = payload.number("page_size", 1, limits.PAGE_SIZE)
        model = reader._model(resource)
        total = model.search_count(domain)
        if page is None and size is None and total > limits.PAGE_SIZE:
            raise BadInputError(
                "page_size",
                f"{total} objects match and an answer holds {limits.PAGE_SIZE}. Ask for pages.",
            )
        size = size or (limits.PAGE_SIZE if page is None else limits.DEFAULT_PAGE_SIZE)
        page = page or 0
        records = model.search(domain, offset=page * size, limit=size, order="id")
        headers = [("X-Total-Count", str(total))]
        if (page + 1) * size < total:
            query = request.httprequest.args.to_dict(flat=False)
            following = urlencode(query | {"page": page + 1, "page_size": size}, doseq=True)
            headers.append(("Link", f'<{request.httprequest.base_url}?{following}>; rel="next"'))
        return respond(self._show(name, resource, records), headers=headers)

    def _save(self, name: str, record: models.Model) -> Any:
        record.check_access("write" if record else "create")
        call, given = request.httprequest, payload.one_object(name)
        writer = request.env["profile.api.writer"]
        is_ignored = name == PROFILES and writer._has_other_items(record, given)
        headers = [("Warning", IGNORED_ITEMS)] if is_ignored else []

        def work() -> dict[str, Any]:
            save = writer._save if name == PROFILES else writer._save_item
            return self._show(name, RESOURCES[name], save(record, given))

        key = call.headers.get("Idempotency-Key")
        if key and call.method == "POST":
            asked = [record.id, payload.parameter("include", ","), given, *{name} - {PROFILES}]
            answer = request.env["profile.api.receipt"]._answer_once(key, asked, work)
        else:
            answer = work()
        if record:
            return respond(answer, headers=headers)
        location = f"{call.url_root}api/{name}/{answer[name][0]['id']}"
        return respond(answer, 201, [("Location", location), *headers])
