"""A request's body, from bytes to checked attributes."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import parse_qsl

from . import limits, values
from .resources import ITEM, MAX_AMOUNT, RESOURCES, Attribute, Resource
from .values import BadInputError, shown

ITEM_FIELD = re.compile(r"items\[([0-9]{1,6})\]\[(\w+)\]")


def from_json(data: bytes | str, field: str = "body") -> Any:
    try:
        return json.loads(data)
    except RecursionError:
        raise BadInputError(field, "the JSON is nested too deeply.") from None
    except ValueError as error:
        raise BadInputError(field, f"not valid JSON: {error}.") from None


def from_urlencoded(data: bytes, charset: str) -> Any:
    # curl calls whatever it is given a form.
    if data.lstrip().startswith(b"{"):
        return from_json(data)
    try:
        text = data.decode(charset).strip()
        pairs = parse_qsl(text, keep_blank_values=True, encoding=charset, errors="strict")
    except ValueError:
        raise BadInputError("body", f"the form is not valid {charset}.") from None
    return from_form(pairs)


def from_form(pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """Items come as `items[0][item]=…`, or as JSON in one field `items`."""
    body: dict[str, Any] = {}
    items: dict[int, dict[str, str]] = {}
    for key, value in pairs:
        match = ITEM_FIELD.fullmatch(key)
        target, name = (items.setdefault(int(match[1]), {}), match[2]) if match else (body, key)
        if name in target:
            raise BadInputError(key, "given twice.")
        target[name] = value
    if "items" in body:
        if items:
            raise BadInputError("items", "given twice.")
        body["items"] = from_json(body["items"], "items")
    elif items:
        body["items"] = [items[index] for index in sorted(items)]
    return body


def profile_object(body: Any, name: str = "recurringprofiles") -> dict[str, Any]:
    """The object itself, also when it comes back inside the list it was served in."""
    if isinstance(body, dict) and list(body) == [name]:
        wrapped = body[name]
        if not isinstance(wrapped, list) or len(wrapped) != 1:
            raise BadInputError(name, f"send one {RESOURCES[name].title.lower()} at a time.")
        body = wrapped[0]
    if not isinstance(body, dict):
        raise BadInputError("body", f"expected an object, got {shown(body)}.")
    return body


def changes(
    given: Mapping[str, Any],
    resource: Resource,
    current: Mapping[str, Any] | None,
    prefix: str = "",
) -> dict[str, Any]:
    """The writable attributes that differ from `current`, which is None for a new object."""
    found: dict[str, Any] = {}
    for key, value in given.items():
        name = resource.aliases.get(key, key)
        attribute = resource.attributes.get(name)
        if not attribute and name not in resource.relations:
            raise BadInputError(prefix + key, "no such attribute.")
        if not attribute or not attribute.writable:
            continue
        if name != key and name in given and given[name] != value:
            raise BadInputError(prefix + key, f"differs from {name}, its other spelling.")
        if current is None or current[name] != value:
            found[name] = _checked(prefix + key, attribute, value, name in resource.required)
    if current is None and (missing := [n for n in resource.required if n not in found]):
        raise BadInputError(", ".join(prefix + name for name in missing), "required.")
    return found


def _checked(field: str, attribute: Attribute, value: Any, required: bool) -> Any:
    blank = value is None or (isinstance(value, str) and not value.strip())
    if blank and required:
        raise BadInputError(field, "required.")
    if attribute.nullable and (blank or value == "null"):
        return None
    if value is None and attribute.kind == "text":
        return ""
    if blank and attribute.decimals:  # no rate
        return 0.0
    parsed = values.parse(field, attribute.kind, value)
    _check_limits(field, attribute, parsed)
    return parsed


def _check_limits(field: str, attribute: Attribute, value: Any) -> None:
    if attribute.choices and value not in attribute.choices:
        choices = ", ".join(attribute.choices)
        raise BadInputError(field, f"expected one of {choices}, got {shown(value)}.")
    if attribute.bounds and not attribute.bounds[0] <= value <= attribute.bounds[1]:
        raise BadInputError(field, "must be between {} and {}.".format(*attribute.bounds))
    if attribute.decimals and abs(round(value, attribute.decimals) - value) > 1e-9:
        raise BadInputError(field, f"at most {attribute.decimals} decimals.")
    if attribute.kind == "text" and len(value) > attribute.length:
        raise BadInputError(field, f"at most {attribute.length} characters.")
    if attribute.kind == "object" and len(json.dumps(value)) > limits.TEXT_LENGTH:
        raise BadInputError(field, f"at most {limits.TEXT_LENGTH} characters.")
    if attribute.kind == "date" and not 1900 <= value.year <= 2999:
        raise BadInputError(field, "must be in the years 1900 to 2999.")


def item_changes(
    given: Any, current: Mapping[int, Mapping[str, Any]]
) -> list[tuple[int | None, dict[str, Any]]]:
    """For each item that is to stay or be added: its id, if it has one, and what changes."""
    if not isinstance(given, list):
        raise BadInputError("items", f"expected a list, got {shown(given)}.")
    if len(given) > limits.ITEMS:
        raise BadInputError("items", f"at most {limits.ITEMS} items.")
    found, seen = [], set()
    for index, item in enumerate(given):
        field = f"items[{index}]"
        if not isinstance(item, dict):
            raise BadInputError(field, f"expected an object, got {shown(item)}.")
        item_id = before = None
        if item.get("id") not in (None, ""):
            item_id = values.parse(f"{field}.id", "integer", item["id"])
            if item_id not in current:
                raise BadInputError(f"{field}.id", f"{item_id} is not an item of this profile.")
            if item_id in seen:
                raise BadInputError(f"{field}.id", f"{item_id} is listed twice.")
            seen.add(item_id)
            before = current[item_id]
        changed = changes(item, ITEM, before, f"{field}.")
        after = {"quantity": 1, **(before or {}), **changed}
        if abs(after["price_unit"] * after["quantity"]) > MAX_AMOUNT:
            raise BadInputError(field, f"price_unit times quantity may be {MAX_AMOUNT} at most.")
        found.append((item_id, changed))
    return found
