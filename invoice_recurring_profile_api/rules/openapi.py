"""The OpenAPI document, made from the table of resources."""

from typing import Any

from . import limits
from .resources import INVOICE, ITEM, OWNER, PROFILE, RESOURCES, Attribute, Resource
from .values import MAX_INTEGER

Json = dict[str, Any]

TYPES: dict[str, Json] = {
    "integer": {"type": "integer"},
    "decimal": {"type": "number"},
    "boolean": {"type": "boolean"},
    "text": {"type": "string"},
    "date": {"type": "string", "format": "date"},
    "datetime": {"type": "string", "format": "date-time"},
    "object": {"type": "object"},
}
ERRORS = {
    "400": "Something in the request is wrong; the message names it.",
    "401": "The credentials are missing or wrong.",
    "403": "The user lacks the right.",
    "404": "No such object in the user's companies.",
    "429": "Too many calls or failed sign-ins. Retry-After gives the seconds to wait.",
}
HEADERS = {
    "X-RateLimit-Limit": "The calls that the user may make in a minute.",
    "X-RateLimit-Remaining": "Those that are left in this minute.",
    "X-RateLimit-Reset": "The seconds until the next minute starts.",
}
BODY_ERRORS = {
    "413": f"The body is over {limits.BODY_BYTES} bytes.",
    "415": "The body is neither JSON nor a form.",
}


def _ref(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}


def _property(attribute: Attribute) -> Json:
    schema = TYPES[attribute.kind] | {"description": attribute.about}
    if attribute.nullable:
        schema["type"] = [schema["type"], "null"]
    if attribute.choices:
        schema["enum"] = list(attribute.choices)
    return schema


def _output(resource: Resource) -> Json:
    properties = {name: _property(attribute) for name, attribute in resource.attributes.items()}
    for name, relation in resource.relations.items():
        related = _ref(RESOURCES[relation.resource].title)
        many = {"type": "array", "items": related}
        properties[name] = many if relation.many else {"anyOf": [related, {"type": "null"}]}
    # A dotted include leaves the other attributes out.
    return {
        "type": "object",
        "properties": properties,
        "required": ["id"],
        "additionalProperties": False,
    }


def _input(resource: Resource, **more: Json) -> Json:
    properties = {}
    for name, attribute in resource.attributes.items():
        if attribute.writable:
            properties[name] = schema = _property(attribute)
            if attribute.bounds:
                schema["minimum"], schema["maximum"] = attribute.bounds
            if attribute.kind == "text":
                schema["maxLength"] = attribute.length
    return {
        "type": "object",
        "description": "Read-only attributes are ignored, and unknown ones refused.",
        "properties": properties | more,
    }


def _parameter(name: str, place: str, about: str, **schema: Any) -> Json:
    required = place == "path"
    return {"name": name, "in": place, "description": about, "required": required, "schema": schema}


def _response(about: str, schema: Json) -> Json:
    return {"description": about, "content": {"application/json": {"schema": schema}}}


def _envelope(name: str, resource: Resource) -> Json:
    objects = {"type": "array", "items": _ref(resource.title)}
    return {"type": "object", "properties": {name: objects}, "required": [name]}


def _operation(
    identifier: str, summary: str, parameters: list[Json], result: Json, body: str = ""
) -> Json:
    errors = ERRORS | (BODY_ERRORS if body else {})
    status = "201" if body.startswith("New") else "200"
    responses = {status: _response("Done.", result)}
    responses[status]["headers"] = {
        name: {"description": about, "schema": {"type": "string"}}
        for name, about in HEADERS.items()
    }
    responses |= {code: _response(about, _ref("Error")) for code, about in errors.items()}
    if status == "201":
        responses[status]["headers"]["Location"] = {"schema": {"type": "string"}}
    operation: Json = {
        "operationId": identifier,
        "summary": summary,
        "parameters": parameters,
        "responses": responses,
    }
    if body:
        kinds = ("application/json", "application/x-www-form-urlencoded")
        content = {kind: {"schema": _ref(body)} for kind in kinds}
        operation["requestBody"] = {"required": True, "content": content}
    return operation


def _paths() -> Json:
    identifier = _parameter("id", "path", "Odoo's id.", type="integer", minimum=1)
    include = _parameter("include", "query", "Relations, such as client.name.", type="string")
    key = _parameter(
        "Idempotency-Key",
        "header",
        f"A call repeated with this key within {limits.KEY_DAYS} days gets the first answer.",
        type="string",
        maxLength=limits.KEY_LENGTH,
    )
    listing = [
        _parameter("where", "query", "Conditions joined by “and”.", type="string"),
        include,
        _parameter("page", "query", "From 0.", type="integer", minimum=0, maximum=MAX_INTEGER),
        _parameter(
            "page_size",
            "query",
            f"{limits.DEFAULT_PAGE_SIZE} when only page is given.",
            type="integer",
            minimum=1,
            maximum=limits.PAGE_SIZE,
        ),
    ]
    paths: Json = {}
    for name, resource in RESOURCES.items():
        title, result = resource.title, _envelope(name, resource)
        paths[f"/api/{name}"] = {"get": _operation(f"list{title}s", f"{title}s", listing, result)}
        paths[f"/api/{name}/{{id}}"] = {
            "get": _operation(f"get{title}", f"One {title.lower()}", [identifier, include], result)
        }
    summary, empty = "Delete a profile; its invoices stay", {"type": "object"}
    for name, deleting in (
        ("recurringprofiles", summary),
        ("recurringprofileitems", "Delete an item"),
    ):
        title, one = RESOURCES[name].title, paths[f"/api/{name}/{{id}}"]
        result = _envelope(name, RESOURCES[name])
        paths[f"/api/{name}"]["post"] = _operation(
            f"create{title}", f"New {title.lower()}", [include, key], result, f"New{title}"
        )
        for method, more in (("post", [key]), ("put", [])):
            parameters = [identifier, include, *more]
            one[method] = _operation(
                f"{method}{title}", "Change what is given", parameters, result, f"{title}Changes"
            )
        one["delete"] = _operation(f"delete{title}", deleting, [identifier], empty)
    invoices = _envelope("invoices", INVOICE)
    paths["/api/recurringprofiles/{id}/invoices"] = {
        "get": _operation("listInvoices", "A profile's invoices", [identifier, *listing], invoices)
    }
    paths["/api/recurringprofile/{id}"] = {
        "delete": _operation("deleteProfileSingular", summary, [identifier], empty)
    }
    return paths


def document() -> Json:
    item = _input(ITEM, id={"type": "integer", "description": "Of an item to keep or change."})
    changes = _input(PROFILE, items={"type": "array", "items": item, "maxItems": limits.ITEMS})
    message = {"message": {"type": "string"}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Recurring invoice profiles", "version": "1"},
        "security": [{"basic": []}, {"bearer": []}],
        "paths": _paths(),
        "components": {
            "securitySchemes": {
                "basic": {
                    "type": "http",
                    "scheme": "basic",
                    "description": "An API key as the user name, or a login and its password.",
                },
                "bearer": {"type": "http", "scheme": "bearer", "description": "An API key."},
            },
            "schemas": {
                **{
                    resource.title: _output(resource) for resource in (*RESOURCES.values(), INVOICE)
                },
                "NewItem": _input(ITEM, **{OWNER: {"type": "integer"}})
                | {"required": [OWNER, *ITEM.required]},
                "ItemChanges": _input(ITEM),
                "NewProfile": changes | {"required": list(PROFILE.required)},
                "ProfileChanges": changes,
                "Error": {"type": "object", "properties": message, "required": ["message"]},
            },
        },
    }
