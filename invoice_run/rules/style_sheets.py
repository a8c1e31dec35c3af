"""A style sheet without the rules that cannot apply to some pages."""

import re
from collections.abc import Iterator, Set
from functools import lru_cache

STRING = r"""\"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'"""
TOKEN = re.compile(rf"""/\*.*?\*/|{STRING}|url\([^"')]*\)|\\.|[{{}};]""", re.DOTALL)
ENCLOSED = re.compile(rf"""/\*.*?\*/|{STRING}|\([^()]*\)|\[[^][]*\]""", re.DOTALL)
NAME = re.compile(r"[.#]([\w-]+)")
WORD = re.compile(r"[\w-]+")

# Its text, and for each of its selectors the classes and ids without which it matches nothing.
Rule = tuple[str, list[frozenset[str]]]
ALWAYS = [frozenset[str]()]


def _statements(css: str) -> Iterator[tuple[str, str]]:
    """Each top-level statement: what stands before its block, and the rest."""
    depth = start = block = 0
    for token in TOKEN.finditer(css):
        if token[0] == "{":
            block, depth = block if depth else token.start(), depth + 1
        elif token[0] == "}":
            depth -= 1
        if not depth and token[0] in "};":
            block = block if token[0] == "}" else token.start()
            yield css[start:block], css[block : token.end()]
            start = token.end()
    yield "@", css[start:]


@lru_cache(8)
def _rules(css: str) -> list[Rule]:
    rules: list[Rule] = []
    for head, rest in _statements(css):
        selectors, found = head, 1
        while found:  # `:not(.a)` and `[href=".a"]` need no class
            selectors, found = ENCLOSED.subn("", selectors)
        if selectors.lstrip().startswith("@media") and rest.startswith("{"):
            rules += [(head + "{", ALWAYS), *_rules.__wrapped__(rest[1:-1]), ("}", ALWAYS)]
        elif "@" in selectors or "\\" in selectors:
            rules.append((rest if head == "@" else head + rest, ALWAYS))
        else:
            needs = [frozenset(NAME.findall(one.lower())) for one in selectors.split(",")]
            rules.append((head + rest, needs))
    return rules


def words_in(page: str) -> set[str]:
    """Its classes and ids are among these, and so is any that a script of its own adds."""
    return set(WORD.findall(page.lower()))


def pruned(css: str, words: Set[str]) -> str:
    return "".join(text for text, needs in _rules(css) if any(need <= words for need in needs))
