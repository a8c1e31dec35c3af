"""A database, a server and a browser outside the test's own process."""

import io
import json
import os
import subprocess
import textwrap
import time
from contextlib import contextmanager
from pathlib import Path

import requests
from playwright.sync_api import expect
from pypdf import PdfReader

from devenv import odoo_process, postgres
from devenv.project import LOGS

SHIFTED = """
import runpy, sys, freezegun
freezegun.freeze_time(sys.argv.pop(1) + " 09:00:00", tick=True).start()
runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
"""


def pdf_pages(content):
    """The words of each page."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def eventually(check, seconds=120):
    """The first true result of `check`; the limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.2)
    return result


class Database:
    """With `today`, every Odoo process on it starts its clock on that (past) day."""

    def __init__(self, name, today=None):
        self.name, self.today = name, today

    def on_its_day(self, command):
        if not self.today:
            return command
        position = command.index("-m")
        return [*command[:position], "-c", SHIFTED, self.today, *command[position + 1 :]]

    def sql(self, statement, *values):
        return postgres.query(statement, *values, dbname=self.name)

    def run(self, script, commit=True):
        """Run a script with `env` in a new Odoo process, commit, and return its `result`."""
        ending = "\nenv.cr.commit()" * commit + "\nimport json\n"
        ending += "print(json.dumps(globals().get('result'), default=str))"
        done = subprocess.run(
            self.on_its_day(odoo_process.script_command(self.name)),
            input=textwrap.dedent(script) + ending,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])


class Server:
    def __init__(self, database, port, process, log):
        self.database, self.process, self.log = database, process, log
        self.url = f"http://127.0.0.1:{port}"
        self.sessions = {}

    @classmethod
    @contextmanager
    def running(cls, database, *options):
        database.sql("UPDATE ir_cron SET nextcall = now() + interval '1 day'")
        port = odoo_process.free_port()
        log = LOGS / f"{database.name}-{port}.log"
        command = odoo_process.serve_command(database.name, port, "--max-cron-threads=1", *options)
        with (
            log.open("wb") as output,
            odoo_process.child(
                database.on_its_day(command), stdout=output, stderr=output
            ) as process,
        ):
            odoo_process.wait_until_serving(process, port)
            yield cls(database, port, process, log)
        print(*(line for line in log.read_text().splitlines() if " INFO " not in line), sep="\n")
        log.unlink()

    def session(self, login="admin", password=None):
        session = requests.Session()
        session.trust_env = False
        credentials = {"db": self.database.name, "login": login, "password": password or login}
        self._post(session, "/web/session/authenticate", credentials)
        return session

    def _post(self, session, path, params):
        answer = session.post(self.url + path, json={"params": params}, timeout=300).json()
        if "error" in answer:
            raise RuntimeError(answer["error"]["data"]["message"])
        return answer.get("result")

    def call(self, model, method, *args, session=None, **kwargs):
        """An RPC, by default as the administrator."""
        if not (session or self.sessions):
            self.sessions["admin"] = self.session()
        params = {"model": model, "method": method, "args": args, "kwargs": kwargs}
        return self._post(session or self.sessions["admin"], "/web/dataset/call_kw", params)

    def ref(self, xml_id):
        query = "SELECT res_id FROM ir_model_data WHERE module = %s AND name = %s"
        return self.database.sql(query, *xml_id.split("."))[0][0]


class Browser:
    """Odoo's web client in an accountant's terms; `page` is Playwright's."""

    def __init__(self, chromium, server, login, password):
        self.server, self.errors = server, []
        context = chromium.new_context(viewport={"width": 1366, "height": 900}, locale="en-US")
        cookie = server.session(login, password).cookies["session_id"]
        context.add_cookies([{"name": "session_id", "value": cookie, "url": server.url}])
        self.page = context.new_page()
        if server.database.today:
            self.page.clock.set_system_time(f"{server.database.today}T09:00:00Z")
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def open(self, action, record=None):
        """Go to an action by its XML id, and to one of its records, or to "new"."""
        self.page.goto(f"{self.server.url}/odoo/action-{action}" + (f"/{record}" if record else ""))
        self.page.locator(".o_action_manager .o_view_controller").wait_for()

    def menu(self, section, entry):
        self.page.locator(".o_view_controller").first.evaluate("view => view.dataset.old = ''")
        old = self.page.locator("[data-old]")
        self.page.locator(".o_menu_sections").get_by_text(section, exact=True).click()
        self.page.get_by_role("menuitem", name=entry, exact=True).click()
        # The old page stays until the new one has loaded.
        expect(old).to_have_count(0)

    @property
    def front(self):
        """The topmost dialog, else the page's view."""
        return self.page.locator(".o_action_manager, .modal-content").last

    def click(self, label):
        self.front.get_by_role("button", name=label, exact=True).first.click()

    def confirm(self):
        self.page.locator(".modal-footer .btn-primary").first.click()

    def execute(self):
        self.click("Execute")
        self.confirm()
        expect(self.page.locator(".modal")).to_have_count(0)

    def tab(self, label):
        self.front.locator(".o_notebook_headers").get_by_text(label, exact=True).click()

    def field(self, name):
        return self.front.locator(f".o_field_widget[name={name}]").first

    def rows(self, name):
        return self.field(name).locator(".o_data_row")

    def fill(self, name, text):
        box = self.field(name).locator("input, textarea").first
        box.fill(text)
        box.blur()

    def fill_date(self, name, day):
        # A date shows as a button until it is clicked.
        self.field(name).locator("button, input").first.click()
        box = self.field(name).locator("input").first
        box.fill(day.strftime("%m/%d/%Y"))
        box.press("Enter")

    def choose(self, name, text):
        """Pick a record in a relational field."""
        self.field(name).locator("input").first.fill(text)
        options = self.page.locator(".o-autocomplete--dropdown-item:not(.o_m2o_dropdown_option)")
        options.filter(has_text=text).first.click()

    def expect_status(self, label):
        expect(self.page.locator(".o_statusbar_status .o_arrow_button_current")).to_have_text(label)

    def screenshot(self, name):
        """Saved only when SCREENSHOTS names a folder."""
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.mouse.move(0, 0)
            self.page.wait_for_timeout(700)
            self.page.screenshot(path=Path(folder) / f"{name}.png")
