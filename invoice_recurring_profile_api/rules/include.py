"""The `include` parameter, as a tree of what to show."""

from dataclasses import dataclass, field

from . import limits
from .resources import RESOURCES, Resource
from .values import BadInputError, shown


@dataclass
class Selection:
    resource: Resource
    whole: bool = False
    named: set[str] = field(default_factory=set)
    related: dict[str, "Selection"] = field(default_factory=dict)

    def names(self) -> list[str]:
        everything = self.whole or not self.named
        return [n for n in self.resource.attributes if everything or n == "id" or n in self.named]


def parse(text: str, resource: Resource) -> Selection:
    root = Selection(resource, whole=True)
    for path in filter(None, map(str.strip, text.split(","))):
        _add(root, path)
    return root


def _add(selection: Selection, path: str) -> None:
    steps = path.split(".")
    for depth, step in enumerate(steps, 1):
        resource, last = selection.resource, depth == len(steps)
        if relation := resource.relations.get(step):
            if depth > limits.INCLUDE_DEPTH:
                raise BadInputError("include", f"at most {limits.INCLUDE_DEPTH} relations deep.")
            selection = selection.related.setdefault(step, Selection(RESOURCES[relation.resource]))
            selection.whole |= last
        elif last and step == "*":
            selection.whole = True
        elif last and step in resource.attributes:
            selection.named.add(step)
        else:
            known = ", ".join(resource.relations) or "none"
            raise BadInputError(
                "include",
                f"{shown(step)} is unknown. Relations of the {resource.title.lower()}: {known}.",
            )
