"""Gives an error a button that opens the place where its cause is mended.

Odoo's own way, `RedirectWarning`, is no `UserError`, so programs that catch one would miss it.
Here the error stays as it is, and `static/src/remedies.js` adds the button.
"""

import json
from typing import Any, TypeVar

from odoo import api, models
from odoo.exceptions import RedirectWarning, UserError
from odoo.tools import json_default

Error = TypeVar("Error", bound=Exception)


def with_remedy(error: Error, label: str, action: dict[str, Any]) -> Error:
    error.context = {"remedy": {"label": label, "action": action}}  # type: ignore[attr-defined]
    return error


def mended_in(record: models.Model, error: Error) -> Error:
    """The button opens this record in a dialog, so that an unsaved form under it stays."""
    name = record.display_name
    action = record._get_records_action(name=name, target="new", context={})
    return with_remedy(error, record.env._("Open “%(name)s”", name=name), action)


def remedy_of(env: api.Environment, error: Exception) -> dict[str, Any] | None:
    """The arguments for `with_remedy`, fit to be stored. Odoo's own errors may have them too."""
    remedy = getattr(error, "context", {}).get("remedy") if isinstance(error, UserError) else None
    if isinstance(error, RedirectWarning):
        _message, action, label, context = error.args
        # sudo: Odoo loads an action so for every user.
        if isinstance(action, int) and (
            found := env["ir.actions.actions"].sudo().browse(action).exists()
        ):
            action = found.env[found.type].browse(action)._get_action_dict()
        if isinstance(action, dict):
            remedy = {"label": label, "action": action | ({"context": context} if context else {})}
    return json.loads(json.dumps(remedy, default=json_default))
