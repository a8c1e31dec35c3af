from collections.abc import Iterable
from typing import Any

from odoo import api, models
from odoo.api import Environment, Self
from odoo.exceptions import AccessError

INVOICING = "account.group_account_invoice"
ADMINISTRATOR = "account.group_account_manager"


def require_group(env: Environment, group: str) -> None:
    """Refuse over RPC what the screens show to `group` alone."""
    if not env.su and not env.user.has_group(group):
        name = env.ref(group).sudo().full_name  # only to name the group in the message
        raise AccessError(env._("Only users with the right “%(group)s” can do this.", group=name))


class GuardedFieldsMixin(models.AbstractModel):
    """Fields that only the server's own code sets: `readonly` alone does not stop an RPC."""

    _name = "guarded.fields.mixin"
    _description = "Fields Set by the Server"

    @api.model
    def _guarded_fields(self) -> set[str]:
        return set()

    def _refuse_guarded(self, names: Iterable[str]) -> None:
        if not self.env.su and (refused := self._guarded_fields().intersection(names)):
            labels = [self._fields[name]._description_string(self.env) for name in sorted(refused)]
            raise AccessError(
                self.env._("These fields cannot be set by hand: %(fields)s.", fields=labels)
            )

    @api.model
    def default_get(self, fields: list[str]) -> dict[str, Any]:
        # Neither the context nor a user's saved defaults may set them.
        values = super().default_get(fields)
        for name in self._guarded_fields().intersection(values):
            if default := self._fields[name].default:
                values[name] = default(self)
            else:
                del values[name]
        return values

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        if not self.env.su:
            # A form sends its fields' defaults along, which sets nothing.
            guarded = self._guarded_fields()
            defaults = self.default_get(list(guarded))
            self._refuse_guarded(
                name
                for vals in vals_list
                for name in guarded.intersection(vals)
                if (vals[name] or False) != (defaults.get(name) or False)
            )
        return super().create(vals_list)

    def write(self, vals: dict[str, Any]) -> bool:
        self._refuse_guarded(vals)
        return super().write(vals)
