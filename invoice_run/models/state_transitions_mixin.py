from typing import Any

from odoo import api, models
from odoo.exceptions import UserError


class StateTransitionsMixin(models.AbstractModel):
    """Refuses a change of `state` that the model's table does not list, also under sudo."""

    _name = "state.transitions.mixin"
    _description = "Allowed Changes of State"

    @api.model
    def _transitions(self) -> dict[str, set[str]]:
        """For each state, the states that may follow it."""
        raise NotImplementedError

    def _explain_refused_transition(self, state: str) -> str:
        labels = dict(self._fields["state"]._description_selection(self.env))
        return self.env._(
            "%(record)s cannot go from “%(old)s” to “%(new)s”.",
            record=self.display_name,
            old=labels[self.state],
            new=labels.get(state, state),
        )

    def write(self, vals: dict[str, Any]) -> bool:
        if "state" in vals:
            allowed, state = self._transitions(), vals["state"]
            for record in self:
                if state != record.state and state not in allowed[record.state]:
                    raise UserError(record._explain_refused_transition(state))
        return super().write(vals)
