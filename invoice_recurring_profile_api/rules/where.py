"""The `where` parameter, as a list of typed conditions."""

import re
from typing import Any, NamedTuple

from . import limits, values
from .resources import Attribute, Resource
from .values import BadInputError, shown

TOKEN = re.compile(
    r"""(?P<quoted>"(?:[^"\\]|\\.|"")*"(?!")|'(?:[^'\\]|\\.|'')*'(?!'))
    |(?P<sign>!=|<>|>=|<=|[=<>(),])
    |(?P<word>[^\s"'=<>!(),]+)
    |(?P<stray>\S)""",
    re.VERBOSE | re.DOTALL,
)
ORDERINGS = (">", ">=", "<", "<=")
OPERATORS = ("=", "!=", *ORDERINGS, "like", "not like", "in", "not in")


class Token(NamedTuple):
    kind: str
    text: str


class Condition(NamedTuple):
    name: str
    operator: str
    value: Any  # a list for `in` and `not in`; None for null


END = Token("end", "")


def _unquote(text: str) -> str:
    quote = text[0]
    return re.sub(rf"""\\([\\"'])|{quote}({quote})""", lambda m: m[1] or m[2], text[1:-1])


class _Parser:
    def __init__(self, text: str, resource: Resource) -> None:
        self.resource, self.value_count = resource, 0
        self.tokens = [Token(m.lastgroup or "", m[0]) for m in TOKEN.finditer(text)][::-1]

    def take(self) -> Token:
        return self.tokens.pop() if self.tokens else END

    def accept(self, text: str) -> bool:
        found = bool(self.tokens) and self.tokens[-1].text.lower() == text
        if found:
            self.take()
        return found

    def unexpected(self, expected: str, token: Token) -> BadInputError:
        got = "the end" if token == END else shown(token.text)
        if token.text in ('"', "'"):
            got = "a quote that is never closed"
        return BadInputError("where", f"expected {expected}, got {got}.")

    def conditions(self) -> list[Condition]:
        found = [self.condition()]
        while self.accept("and"):
            if len(found) == limits.CONDITIONS:
                raise BadInputError("where", f"at most {limits.CONDITIONS} conditions.")
            found.append(self.condition())
        if self.tokens:
            raise self.unexpected(f"“and” after the condition on {found[-1].name}", self.take())
        return found

    def condition(self) -> Condition:
        token = self.take()
        name = self.resource.aliases.get(token.text, token.text)
        attribute = self.resource.attributes.get(name)
        if not attribute or attribute.kind == "object":
            raise self.unexpected("the name of an attribute to filter on", token)
        negation = "not " if self.accept("not") else ""
        token = self.take()
        operator = negation + token.text.lower().replace("<>", "!=")
        if operator not in OPERATORS:
            raise self.unexpected(f"one of {', '.join(OPERATORS)} after {name}", token)
        if (operator.endswith("like") and attribute.kind != "text") or (
            operator in ORDERINGS and attribute.kind == "boolean"
        ):
            raise BadInputError("where", f"{name} cannot be compared with “{operator}”.")
        if operator.endswith("in"):
            return Condition(name, operator, self.value_list(name, attribute))
        value = self.value(name, attribute)
        if value is None and operator not in ("=", "!="):
            raise BadInputError("where", f"{name} cannot be compared to null with “{operator}”.")
        return Condition(name, operator, value)

    def value_list(self, name: str, attribute: Attribute) -> list[Any]:
        if not self.accept("("):
            raise self.unexpected(f"“(” and the values for {name}", self.take())
        if self.accept(")"):
            return []
        found = [self.value(name, attribute)]
        while self.accept(","):
            found.append(self.value(name, attribute))
        if not self.accept(")"):
            raise self.unexpected(f"“,” or “)” in the values for {name}", self.take())
        return found

    def value(self, name: str, attribute: Attribute) -> Any:
        self.value_count += 1
        if self.value_count > limits.WHERE_VALUES:
            raise BadInputError("where", f"at most {limits.WHERE_VALUES} values.")
        token = self.take()
        if token.kind not in ("word", "quoted"):
            raise self.unexpected(f"a value for {name}", token)
        if token.text.lower() == "null":
            return None
        text = _unquote(token.text) if token.kind == "quoted" else token.text
        return values.parse(f"where: {name}", attribute.kind, text)


def parse(text: str, resource: Resource) -> list[Condition]:
    if len(text) > limits.WHERE_LENGTH:
        raise BadInputError("where", f"at most {limits.WHERE_LENGTH} characters.")
    return _Parser(text, resource).conditions() if text.strip() else []


def like_pattern(text: str) -> str:
    """The SQL pattern. `%` is the only wildcard; text without one may stand anywhere."""
    escaped = text.replace("\\", "\\\\").replace("_", "\\_")
    return escaped if "%" in text else f"%{escaped}%"
