from typing import Any, NamedTuple

from odoo import api, models
from odoo.fields import Domain

from ..rules import limits, values, where
from ..rules.include import Selection
from ..rules.resources import CLIENT, Attribute, Relation, Resource
from ..rules.values import MAX_INTEGER, BadInputError

POSITIVE = {"!=": "=", "not in": "in", "not like": "like"}


class Shown(NamedTuple):
    json: dict[str, Any]
    size: int  # in objects, itself and all that it includes


class ProfileApiReader(models.AbstractModel):
    """Records as the API's objects, in a number of queries that only `include` decides."""

    _name = "profile.api.reader"
    _description = "API Reading"

    @api.model
    def _model(self, resource: Resource) -> models.Model:
        return self.env[resource.model].with_context(active_test=False)

    @api.model
    def _find(self, resource: Resource, record_id: int) -> models.Model:
        model = self._model(resource)
        return model.search([("id", "=", record_id)]) if record_id <= MAX_INTEGER else model

    @api.model
    def _domain(self, resource: Resource, text: str) -> Domain:
        conditions = where.parse(text, resource)
        if resource is CLIENT and all(condition.name != "active" for condition in conditions):
            conditions.append(where.Condition("active", "=", True))
        return Domain.AND(
            self._condition(resource, resource.attributes[name], operator, value)
            for name, operator, value in conditions
        )

    @api.model
    def _condition(
        self, resource: Resource, attribute: Attribute, operator: str, value: Any
    ) -> Domain:
        if operator in POSITIVE:
            return ~self._condition(resource, attribute, POSITIVE[operator], value)
        path = attribute.path
        if operator == "like":
            return Domain(path, "=ilike", where.like_pattern(value))
        filled = Domain(attribute.null_unless, "=", True) if attribute.null_unless else Domain.TRUE
        if operator in where.ORDERINGS:
            return filled & Domain(path, operator, value)
        wanted = value if operator == "in" else [value]
        nulls = [None, ""] if attribute.kind == "text" else [None] if attribute.nullable else []
        domain = filled & Domain(path, "in", [v for v in wanted if v not in (None, "")])
        if any(v in nulls for v in wanted):
            domain |= ~filled if attribute.null_unless else Domain(path.split(".")[0], "=", False)
        return domain

    @api.model
    def _objects(self, records: models.Model, selection: Selection) -> list[dict[str, Any]]:
        shown = self._show(records, selection)
        if sum(one.size for one in shown.values()) > limits.OBJECTS:
            raise BadInputError(
                "include",
                f"the answer would hold over {limits.OBJECTS} objects. Include less, or lower "
                "page_size.",
            )
        return [shown[record_id].json for record_id in records.ids]

    @api.model
    def _show(self, records: models.Model, selection: Selection) -> dict[int, Shown]:
        resource = selection.resource
        attributes = {name: resource.attributes[name] for name in selection.names()}
        relations = {name: resource.relations[name] for name in selection.related}
        self._fetch(records, list(attributes.values()), list(relations.values()))
        related = {
            name: self._related(records, relation, selection.related[name])
            for name, relation in relations.items()
        }
        shown = {}
        for record in records:
            json = {name: self._value(record, attribute) for name, attribute in attributes.items()}
            size = 1
            for name, relation in relations.items():
                others = related[name].get(record.id, [])
                objects = [other.json for other in others]
                json[name] = objects if relation.many else next(iter(objects), None)
                size += sum(other.size for other in others)
            shown[record.id] = Shown(json, size)
        return shown

    @api.model
    def _fetch(
        self, records: models.Model, attributes: list[Attribute], relations: list[Relation]
    ) -> None:
        """Odoo's own prefetching would take another query for every thousand records."""
        paths = [attribute.path.partition(".") for attribute in attributes]
        names = {name for name, _dot, _rest in paths}
        names.update(attribute.null_unless for attribute in attributes if attribute.null_unless)
        names.update(relation.field for relation in relations if not relation.many)
        records.fetch(list(names))
        for name, _dot, rest in paths:
            if rest:
                records[name].fetch([rest])

    @api.model
    def _related(
        self, records: models.Model, relation: Relation, selection: Selection
    ) -> dict[int, list[Shown]]:
        model, link = self._model(selection.resource), relation.field
        if relation.many:
            children = model.search_fetch([(link, "in", records.ids)], [link])
            shown = self._show(children, selection)
            return {
                parent.id: [shown[child_id] for child_id in group.ids]
                for parent, group in children.grouped(link).items()
            }
        # A search leaves out what the user may not read.
        shown = self._show(model.search([("id", "in", records[link].ids)], order="id"), selection)
        return {
            record.id: [shown[record[link].id]] for record in records if record[link].id in shown
        }

    @api.model
    def _value(self, record: models.Model, attribute: Attribute) -> Any:
        if attribute.null_unless:
            return record[attribute.path] if record[attribute.null_unless] else None
        value = record
        for name in attribute.path.split("."):
            value = value[name]
        if isinstance(value, models.BaseModel):
            value = value.id
        if not value and attribute.nullable:
            return None
        return value or "" if attribute.kind == "text" else values.render(attribute.kind, value)
