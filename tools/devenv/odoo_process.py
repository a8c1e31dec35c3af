"""Start Odoo's own command line."""

import os
import signal
import socket
import subprocess
import time
import urllib.error
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from . import odoo_source
from .project import DATA, HOME, LOGS, PYTHON, ROOT, DevError

source = cache(odoo_source.ensure)


def settings(database: str) -> dict[str, str]:
    """Options for every Odoo process. An empty configuration file keeps ~/.odoorc out."""
    configuration = HOME / "odoo.conf"
    if not configuration.exists():
        configuration.write_text("[options]\n")
    # A git checkout keeps the standard addons beside the `odoo` package, Debian inside it.
    beside = source() / "addons"
    paths = [ROOT] if (source() / "odoo/addons/account").exists() else [beside, ROOT]
    return {
        "config": str(configuration),
        "database": database,
        "addons-path": ",".join(map(str, paths)),
        "data-dir": str(DATA),
        "http-interface": "127.0.0.1",
    }


def options(database: str) -> list[str]:
    return [f"--{name}={value}" for name, value in settings(database).items()]


def command(database: str, *arguments: str) -> list[str]:
    return [str(PYTHON), "-P", "-m", "devenv.odoo_bin", "server", *options(database), *arguments]


def script_command(database: str, *arguments: str) -> list[str]:
    """The command that runs its standard input with `env`."""
    return [str(PYTHON), "-P", "-m", "devenv.script", *options(database), *arguments]


@contextmanager
def child(arguments: Sequence[str], **keywords: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """A process that has ended, with all of its own children, when the block is left."""
    process = subprocess.Popen(arguments, start_new_session=True, **keywords)
    try:
        yield process
    finally:
        for number, patience in ((signal.SIGINT, 15), (signal.SIGKILL, 15)):
            try:
                os.killpg(process.pid, number)
                process.wait(patience)
            except (ProcessLookupError, subprocess.TimeoutExpired, KeyboardInterrupt):
                continue


def logged(arguments: Sequence[str], name: str, script: str = "") -> None:
    """Run a set-up step quietly; when it fails, show the end of its log."""
    LOGS.mkdir(parents=True, exist_ok=True)
    log = LOGS / f"{name}.log"
    with (
        log.open("wb") as output,
        child(arguments, stdin=subprocess.PIPE, stdout=output, stderr=output) as process,
    ):
        process.communicate(script.encode())
    if process.returncode:
        raise DevError(f"Odoo failed. The end of {log}:\n{_tail(log)}")


def _tail(log: Path) -> str:
    return "\n".join(log.read_text(errors="replace").splitlines()[-40:])


def serve_command(database: str, port: int, *arguments: str) -> list[str]:
    only_this = [f"--db-filter=^{database}$", "--no-database-list"]
    return command(database, f"--http-port={port}", *only_this, *arguments)


def wait_until_serving(process: "subprocess.Popen[bytes]", port: int) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 180
    while process.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"http://127.0.0.1:{port}/web/health", timeout=120).close()
        except (urllib.error.URLError, ConnectionError):
            time.sleep(0.2)
        else:
            return
    raise DevError(f"Odoo did not start serving on port {port}.")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])
