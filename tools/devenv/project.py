"""Where things are, and what the repository holds."""

import ast
import fcntl
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
HOME = Path(os.environ.get("DEV_HOME") or ROOT / ".dev").resolve()
VENV = HOME / "venv"
PYTHON = VENV / "bin" / "python"
DATA = HOME / "data"
LOGS = HOME / "logs"
LOCK_FILE = ROOT / "tools" / "requirements.lock"


class DevError(Exception):
    """Something that the person at the terminal can mend; shown without a traceback."""


def say(message: str) -> None:
    """Report progress on standard error, so that standard output stays the command's own."""
    print(f"dev: {message}", file=sys.stderr, flush=True)


def addons() -> list[str]:
    return sorted(path.parent.name for path in ROOT.glob("*/__manifest__.py"))


def manifest(addon: str) -> dict[str, Any]:
    values: dict[str, Any] = ast.literal_eval((ROOT / addon / "__manifest__.py").read_text())
    return values


def with_dependencies(names: Iterable[str]) -> list[str]:
    """The named addons and all that their manifests in this repository name, in install order."""
    ours = addons()
    ordered: dict[str, None] = {}
    for name in names:
        if name in ours:
            ordered |= dict.fromkeys(with_dependencies(manifest(name)["depends"]))
        ordered[name] = None
    return list(ordered)


def digest(*parts: str | bytes) -> str:
    result = hashlib.sha256()
    for part in parts:
        result.update(part.encode() if isinstance(part, str) else part)
        result.update(b"\0")
    return result.hexdigest()[:10]


def source_digest(names: Iterable[str]) -> str:
    """Changes with every file of these addons that can change an installed database."""
    parts: list[str | bytes] = []
    for name in names:
        for path in sorted((ROOT / name).rglob("*")):
            relative = path.relative_to(ROOT)
            unused = {"tests", "__pycache__", "README.rst"} & set(relative.parts)
            if path.is_file() and not unused:
                parts += [str(relative), path.read_bytes()]
    return digest(*parts)


@contextmanager
def exclusive(name: str) -> Iterator[None]:
    """Let one ./dev at a time do the step called `name`."""
    folder = HOME / "locks"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / name).open("w") as handle:
        fcntl.flock(handle, fcntl.LOCK_EX)
        yield
