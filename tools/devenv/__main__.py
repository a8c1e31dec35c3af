"""The commands of ./dev, inside the virtual environment."""

import argparse
import signal
import sys
from collections.abc import Callable

from . import checks, releases, serve, wheels
from .bootstrap import parse
from .project import DevError, say

COMMANDS: dict[str, Callable[[argparse.Namespace], int]] = {
    "run": serve.run,
    "shell": serve.shell,
    "test": checks.test,
    "upstream": checks.upstream,
    "lint": checks.lint,
    "bench": checks.bench,
    "translate": checks.translate,
    "wheels": wheels.build,
    "surface": releases.write_surface,
    "lock": checks.lock,
}


def main() -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    options = parse(sys.argv[1:])
    try:
        return COMMANDS[options.command](options)
    except DevError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
