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


def missing_right(env: api.Environment, action: dict[str, Any], needs: str = "write") -> str | None:
    """What to tell a user for whom the action would be a dead end."""
    model = action.get("res_model")
    if not model or env(su=False)[model].has_access(needs):
        return None
    groups = env["ir.model.access"].group_names_with_access(model, needs)
    return env._("Ask someone who has one of these rights: %(groups)s.", groups=", ".join(groups))


def with_remedy(
    env: api.Environment, error: Error, label: str, action: dict[str, Any], needs: str = "write"
) -> Error:
    remedy = {"label": label, "action": action, "needs": needs}
    error.context = {"remedy": remedy, "missing_right": missing_right(env, action, needs)}  # type: ignore[attr-defined]
    return error


def mended_in(record: models.Model, error: Error) -> Error:
    """The button opens this record in a dialog, so that an unsaved form under it stays."""
    env, name = record.env, record.display_name
    action = record._get_records_action(name=name, target="new", context={})
    return with_remedy(env, error, env._("Open “%(name)s”", name=name), action)


def remedy_of(env: api.Environment, error: Exception) -> dict[str, Any] | None:
    """The arguments for `with_remedy`, fit to be stored. Odoo's own errors may have them too."""
    remedy = getattr(error, "context", {}).get("remedy") if isinstance(error, UserError) else None
    if isinstance(error, RedirectWarning):
        _message, action, label, context = error.args
        # sudo: Odoo loads an action so for every user.
        actions = env["ir.actions.actions"].sudo()
        if isinstance(action, int) and (found := actions.browse(action).exists()):
            action = found.env[found.type].browse(action)._get_action_dict()
        if isinstance(action, dict):
            action = action | {"context": context} if context else action
            remedy = {"label": label, "action": action, "needs": "read"}
    return json.loads(json.dumps(remedy, default=json_default))
