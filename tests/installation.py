"""Odoo's own command line on a database, with the addons from wherever a test has put them."""

import json
import os
import re
import subprocess
import textwrap
from pathlib import Path

import pytest

from devenv import odoo_process, project

from .live import Database
from .story import CUSTOMER

STORY = Path(__file__).with_name("story.py")
ENTRY = re.compile(r"^(?=\S+ \S+ \d+ (?:WARNING|ERROR|CRITICAL) )", re.MULTILINE)
# An uninstall tries to delete each of the addon's records, and keeps those that are in use.
IN_USE = re.compile(r"bad query: b'DELETE FROM .*\nERROR: .* violates foreign key")
# Odoo looks every new company up on its publisher's servers, unless this field is set.
STAY_LOCAL = 'env["ir.default"].set("res.company", "iap_enrich_auto_done", True)\n'


def ours_needed_by(*addons):
    return [name for name in project.with_dependencies(addons) if name in project.addons()]


class Installation(Database):
    """Odoo only logs much of what goes wrong with a module, so a warning fails the command."""

    def __init__(self, name, mailbox, addons_path=project.ROOT, python=project.PYTHON):
        super().__init__(name)
        self.mailbox, self.addons_path, self.python = mailbox, addons_path, python

    def odoo(self, command, *arguments, script=""):
        settings = odoo_process.settings(self.name) | {
            "addons-path": self.addons_path,
            "smtp": "127.0.0.1",
            "smtp-port": self.mailbox.port,
            "log-level": "warn",
        }
        options = [f"--{name}={value}" for name, value in settings.items() if value]
        done = subprocess.run(
            [self.python, "-P", "-m", "odoo", command, "--no-http", *options, *arguments],
            input=script,
            capture_output=True,
            text=True,
            env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
        )
        complaints = [entry for entry in ENTRY.split(done.stderr)[1:] if not IN_USE.search(entry)]
        if done.returncode or complaints:
            pytest.fail(done.stderr if done.returncode else "".join(complaints), pytrace=False)
        return done.stdout

    def install(self, modules, *options):
        self.odoo("server", "--stop-after-init", f"--init={','.join(modules)}", *options)
        assert set(modules) <= self.installed()

    def update(self, modules):
        self.odoo("server", "--stop-after-init", f"--update={','.join(modules)}")

    def uninstall(self, module):
        self.run(f'env["ir.module.module"]._get("{module}").button_immediate_uninstall()')

    def installed(self):
        rows = self.sql("SELECT name FROM ir_module_module WHERE state = 'installed'")
        return {name for [name] in rows}

    def run(self, script, *options):
        """Run a script with `env` and `Story` in Odoo's shell, commit, and return its `result`."""
        parts = [
            f"exec(compile({STORY.read_text()!r}, {str(STORY)!r}, 'exec'))",
            textwrap.dedent(script),
            "env.cr.commit()",
            "import json",
            "print(json.dumps(globals().get('result'), default=str))",
        ]
        return json.loads(self.odoo("shell", *options, script="\n".join(parts)).splitlines()[-1])

    def mails_to_the_customer(self):
        return sum(CUSTOMER in mail["To"] for mail in self.mailbox)
