"""./dev run and ./dev shell: the demo database."""

import argparse
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from aiosmtpd.controller import Controller

from . import databases, odoo_process, postgres, programs
from .project import HOME, DevError, say

MAIL = HOME / "mail"


class MailFolder:
    async def handle_DATA(self, _server: Any, _session: Any, envelope: Any) -> str:
        MAIL.mkdir(exist_ok=True)
        (MAIL / f"{datetime.now():%Y-%m-%d-%H%M%S-%f}.eml").write_bytes(envelope.content)
        return "250 OK"


@contextmanager
def catching_mail() -> Iterator[list[str]]:
    """Gives Odoo's options for a mail server that only keeps what it gets."""
    port = odoo_process.free_port()
    controller = Controller(MailFolder(), hostname="127.0.0.1", port=port)
    controller.start()
    try:
        yield ["--smtp=127.0.0.1", f"--smtp-port={port}"]
    finally:
        controller.stop()


def run(options: argparse.Namespace) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", options.port))
        except (OSError, OverflowError) as error:
            raise DevError(f"Port {options.port} is not free ({error}). Try --port N.") from error
    programs.ensure()
    with postgres.server(), catching_mail() as smtp:
        database = databases.demo(options.fresh)
        command = odoo_process.serve_command(database, options.port, "--log-level=warn", *smtp)
        with odoo_process.child(command, stdin=subprocess.DEVNULL) as server:
            odoo_process.wait_until_serving(server, options.port)
            say(f"ready at http://127.0.0.1:{options.port} (admin / admin); Ctrl-C stops it")
            say(f"mail goes no further than {MAIL}, as files that a mail program opens")
            return server.wait()


def shell(_options: argparse.Namespace) -> int:
    with postgres.server():
        return subprocess.run(odoo_process.script_command(databases.demo())).returncode
