"""The public names of the addons, one on a line. Runs inside Odoo, with every addon installed."""

import ast
import inspect
import pkgutil
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any

from odoo import http, models
from odoo.api import Environment
from odoo.modules import get_module_path

HTTP_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]
OPENAPI = "odoo.addons.invoice_recurring_profile_api.rules.openapi.document"
STORED_CALL = re.compile(r"\b(?:model|object)\.(\w+)\(")


def describe(env: Environment) -> list[str]:
    """The surface of the code that Odoo has loaded, which may be an earlier commit's."""
    root = Path(get_module_path("invoice_run")).parent
    addons = {path.parent.name for path in root.glob("*/__manifest__.py")}
    sources = {addon: _source(root / addon) for addon in addons}
    # Odoo makes up the XML ids of models and their parts, which have lines of their own.
    named = env["ir.model.data"].search([("module", "in", list(addons))])
    named = named.filtered(
        lambda n: n.model == "ir.model.access" or not n.model.startswith("ir.model")
    )
    lines = {
        *(line for model in env.values() for line in _model(model, addons)),
        *(f"xmlid {name.complete_name} {name.model}" for name in named),
        *_stored_calls(named),
        *_routes(addons),
        *_parameters("\n".join(sources.values()), addons),
        *(line for addon in addons for line in _imports(sources[addon], addons - {addon})),
        *_commands(root),
    }
    return sorted(lines)


def lost(env: Environment, released: Iterable[str]) -> list[str]:
    """The released lines that the loaded code no longer honours."""
    current = set(describe(env))
    return [line for line in released if line not in current and not _still_works(env, line)]


def accepts(old: str, new: str) -> bool:
    """Whether every call that fits the `old` arguments, such as "(a, b=)", fits the `new` ones."""

    def read(text: str) -> tuple[list[str], set[str], set[str]]:
        arguments = re.findall(r"[^(), ]+", text)
        names = [argument.rstrip("=") for argument in arguments]
        in_order = list(takewhile(lambda name: not name.startswith("*"), names))
        return in_order, set(names) - {"*"}, set(filter(str.isidentifier, arguments))

    (order, names, required), (new_order, new_names, new_required) = read(old), read(new)
    return new_order[: len(order)] == order and names <= new_names and new_required <= required


def _still_works(env: Environment, line: str) -> bool:
    """A name may gain optional arguments, and stays when our override or import of it goes."""
    kind, name, arguments = re.split(r" |(?=\()|$", line, maxsplit=2)
    owner, _dot, member = name.rpartition(".")
    try:
        if kind == "import":
            return accepts(arguments, _arguments(pkgutil.resolve_name(name)))
        if kind == "method":
            return accepts(arguments, _arguments(getattr(type(env[owner]), member)))
        return kind in ("field", "selection") and line in _field(env[owner], member)
    except (AttributeError, ImportError, KeyError):
        return False


def _arguments(function: Callable[..., Any]) -> str:
    """An optional one ends in "=". `self` shows where an RPC must give ids."""
    if not inspect.isfunction(function):
        return ""
    plain = [
        parameter.replace(
            annotation=parameter.empty,
            default=parameter.empty if parameter.default is parameter.empty else ...,
        )
        for parameter in inspect.signature(function).parameters.values()
    ]
    without_ids = getattr(function, "_api_model", False)
    return str(inspect.Signature(plain[without_ids:])).replace("Ellipsis", "")


def _model(model: models.BaseModel, addons: set[str]) -> Iterator[str]:
    if model._original_module in addons:
        yield f"model {model._name}"
    for name, field in model._fields.items():
        if addons.intersection(field._modules) and name not in models.MAGIC_COLUMNS:
            yield from _field(model, name)
    for cls in type(model).__mro__:
        if vars(cls).get("_module") in addons:
            for name, value in vars(cls).items():
                public = not name.startswith("_") and not hasattr(models.Model, name)
                if public and inspect.isfunction(value):
                    yield _method(model, name)


def _field(model: models.BaseModel, name: str) -> Iterator[str]:
    field = model._fields[name]
    yield f"field {model._name}.{name} {field.type} {field.comodel_name or ''}".rstrip()
    if field.type == "selection" and isinstance(field.selection, list):
        yield from (f"selection {model._name}.{name} {value}" for value, _label in field.selection)


def _method(model: models.BaseModel, name: str) -> str:
    return f"method {model._name}.{name}{_arguments(getattr(type(model), name))}"


def _stored_calls(named: models.Model) -> Iterator[str]:
    """An update leaves scheduled actions and mail templates as they are, so their calls stay."""
    for name in named.filtered(lambda name: name.model in ("ir.cron", "mail.template")):
        record = name.env.ref(name.complete_name)
        for method in STORED_CALL.findall(str(record.read())):
            yield _method(record.env[record.model_id.model], method)


def _routes(addons: set[str]) -> Iterator[str]:
    for addon in addons:
        for controller in http.Controller.children_classes.get(addon, []):
            for endpoint in vars(controller).values():
                routing = getattr(endpoint, "original_routing", {})
                for path in routing.get("routes", []):
                    yield from (f"route {path} {m}" for m in routing.get("methods") or HTTP_METHODS)
    # The API is one route to Odoo. Its own description has the addresses.
    for path, operations in pkgutil.resolve_name(OPENAPI)()["paths"].items():
        yield from (f"route {path} {m}" for m in HTTP_METHODS if m.lower() in operations)


def _parameters(source: str, addons: set[str]) -> Iterator[str]:
    """Those that the source reads by a literal, by a constant, or as a limit of a chunked job."""
    names = re.findall(r'get_param\(\s*"([\w.]+)"', source)
    for constant in re.findall(r"get_param\(\s*(?:\w+\.)*(\w+)", source):
        names += re.findall(rf'\b{constant} = "([\w.]+)"', source)
    names += [f"invoice_run.{name}" for name in re.findall(r'\b_limit\("(\w+)"\)', source)]
    return (f"parameter {name}" for name in names if name.split(".")[0] in addons)


def _imports(source: str, other_addons: set[str]) -> Iterator[str]:
    prefixes = tuple(f"odoo.addons.{addon}." for addon in other_addons)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and f"{node.module}.".startswith(prefixes):
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield f"import {name}{_arguments(pkgutil.resolve_name(name))}"


def _source(addon: Path) -> str:
    files = set(addon.rglob("*.py")) - set(addon.glob("tests/**/*.py"))
    return "\n".join(path.read_text() for path in files)


def _commands(root: Path) -> Iterator[str]:
    def usage(*command: str) -> str:
        arguments = [sys.executable, str(root / "dev"), *command, "--help"]
        return subprocess.check_output(arguments, text=True).split("\n\n")[0]

    for command in re.findall(r"{(.*)}", usage())[0].split(","):
        yield f"command {command}"
        yield from (f"command {command} {flag}" for flag in re.findall(r"--[\w-]+", usage(command)))
