"""./dev run and ./dev shell: the demo database."""

import argparse
import socket
import subprocess

from . import databases, odoo_process, postgres, programs
from .project import DevError, say


def run(options: argparse.Namespace) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", options.port))
        except (OSError, OverflowError) as error:
            raise DevError(f"Port {options.port} is not free ({error}). Try --port N.") from error
    programs.ensure()
    with postgres.server():
        database = databases.demo(options.fresh)
        command = odoo_process.serve_command(database, options.port, "--log-level=warn")
        with odoo_process.child(command, stdin=subprocess.DEVNULL) as server:
            odoo_process.wait_until_serving(server, options.port)
            say(f"ready at http://127.0.0.1:{options.port} (admin / admin); Ctrl-C stops it")
            return server.wait()


def shell(_options: argparse.Namespace) -> int:
    with postgres.server():
        return subprocess.run(odoo_process.script_command(databases.demo())).returncode
