"""Fixtures for tests that need real processes: a server, a mail server and a browser."""

import email
import email.policy
import os
from contextlib import ExitStack

import pytest
from aiosmtpd.controller import Controller
from playwright.sync_api import expect, sync_playwright

from devenv import databases, programs
from devenv.odoo_process import free_port

from .live import Browser, Database, Server


@pytest.fixture(scope="session")
def template():
    """The template database that holds our addons and no data."""
    return os.environ["DEV_TEMPLATE"]


@pytest.fixture
def copy_of():
    """Makes scratch copies of a template database."""
    with ExitStack() as stack:
        yield lambda name, today=None: Database(stack.enter_context(databases.scratch(name)), today)


@pytest.fixture
def demo(copy_of, template):
    """A scratch copy of the demo database."""
    return copy_of(databases.demo_template(template))


@pytest.fixture
def mailbox():
    """The messages that a local SMTP server has caught; `.port` is where it listens."""

    class Mailbox(list):
        port = free_port()

        async def handle_DATA(self, _server, _session, envelope):
            self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    caught = Mailbox()
    controller = Controller(caught, hostname="127.0.0.1", port=caught.port)
    controller.start()
    yield caught
    controller.stop()


@pytest.fixture
def serve(mailbox):
    """Starts Odoo, with its cron, on a database. The daily job waits until a test calls it."""
    with ExitStack() as stack:
        yield lambda database, *options: stack.enter_context(
            Server.running(database, "--smtp=127.0.0.1", f"--smtp-port={mailbox.port}", *options)
        )


@pytest.fixture
def server(serve, demo):
    return serve(demo)


@pytest.fixture
def browse(request):
    """Opens Chromium on a server, signed in. An error in the page fails the test."""
    if not (chromium := programs.find("chromium")):
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=60_000)
    opened = []
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=["--disable-quic"])

        def open_(server, login="admin", password=None):
            opened.append(Browser(launched, server, login, password or login))
            return opened[-1]

        yield open_
        for browser in opened:
            if not browser.page.is_closed():
                browser.screenshot(f"last-{request.node.name}")
        launched.close()
    assert [error for browser in opened for error in browser.errors] == []
