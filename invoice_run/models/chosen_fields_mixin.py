from collections.abc import Iterable
from typing import Any

from odoo import api, fields, models
from odoo.api import Environment, Self


def importing(env: Environment) -> bool:
    """Whether Odoo's import is at work, which gives False for every empty cell."""
    return "_import_current_module" in env.context


class ChosenFieldsMixin(models.AbstractModel):
    """Tells the values that a person chose from those that Odoo proposed.

    A value is chosen if it differed from the usual one when it was written, and then it stays.
    Any other follows the usual one. For example, a line that was given its product's tax follows
    the product, and a line that was given a reduced rate keeps it.
    """

    _name = "chosen.fields.mixin"
    _description = "Values Chosen by a Person"

    # For each such field, the fields whose change ends the choice.
    _choosable: dict[str, tuple[str, ...]] = {}
    # Those for which an empty value can be a choice. For the others it means "the usual".
    _empty_is_a_choice: tuple[str, ...] = ()
    # Odoo recomputes what depends on a field also when it is written with the value it has.
    _skipped_if_unchanged: tuple[str, ...] = ()
    # For these an empty cell in an import says nothing: it is no price of zero, and not "no tax".
    _skipped_if_empty: tuple[str, ...] = ()

    chosen_fields = fields.Char("Chosen by Hand", help="The names of the fields that stay as set.")

    def _usual_value(self, name: str) -> Any:
        raise NotImplementedError

    def _is_chosen(self, name: str) -> bool:
        return name in (self.chosen_fields or "").split()

    def _comparable(self, name: str, value: Any) -> Any:
        return (set(value.ids) if self._fields[name].relational else value) or None

    def _is_unusual(self, name: str) -> bool:
        value = self._comparable(name, self[name])
        if value is None and name not in self._empty_is_a_choice:
            return False
        return value != self._comparable(name, self._usual_value(name))

    def _chosen_with(self, **chosen: bool) -> str | bool:
        """The value of `chosen_fields` with these fields added or taken out."""
        names = [name for name in self._choosable if chosen.get(name, self._is_chosen(name))]
        return " ".join(names) or False

    def _note_choices(self, names: Iterable[str]) -> None:
        """For fields that have just been given a value."""
        if not (names := [name for name in names if name in self._choosable]):
            return
        wanted = self.grouped(lambda r: r._chosen_with(**{n: r._is_unusual(n) for n in names}))
        for chosen, records in wanted.items():
            records.filtered(lambda r, new=chosen: r.chosen_fields != new).chosen_fields = chosen

    def _without_empty_cells(self, vals: dict[str, Any]) -> dict[str, Any]:
        skipped = self._skipped_if_empty if importing(self.env) else ()
        return {name: v for name, v in vals.items() if v is not False or name not in skipped}

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        vals_list = [self._without_empty_cells(vals) for vals in vals_list]
        records = super().create(vals_list)
        for record, vals in zip(records, vals_list, strict=True):
            if "chosen_fields" not in vals:  # a form and a copy say so themselves
                record.sudo()._note_choices(vals)  # the usual values are not open to every user
        return records

    def _unchanged(self, vals: dict[str, Any]) -> frozenset[str]:
        return frozenset(
            name
            for name in self._skipped_if_unchanged
            if name in vals
            and self._fields[name].convert_to_cache(vals[name], self)
            == self._fields[name].convert_to_cache(self[name], self)
        )

    def write(self, vals: dict[str, Any]) -> bool:
        vals = self._without_empty_cells(vals)
        if vals.keys().isdisjoint([*self._choosable, *self._skipped_if_unchanged]):
            return super().write(vals)
        for unchanged, records in self.grouped(lambda record: record._unchanged(vals)).items():
            own = {name: value for name, value in vals.items() if name not in unchanged}
            given = [name for name in own if name in self._choosable]
            before = {r: {name: r._comparable(name, r[name]) for name in given} for r in records}
            ended = {name: False for name, by in self._choosable.items() if own.keys() & set(by)}
            for chosen, some in records.grouped(lambda r, e=ended: r._chosen_with(**e)).items():
                super(ChosenFieldsMixin, some).write({"chosen_fields": chosen} | own)
            usual_may_differ = not own.keys().isdisjoint(self._skipped_if_unchanged)
            for record in () if "chosen_fields" in own else records:
                record.sudo()._note_choices(  # see create
                    name
                    for name, old in before[record].items()
                    if usual_may_differ or old != record._comparable(name, record[name])
                )
        return True
