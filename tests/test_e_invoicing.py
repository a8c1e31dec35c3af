"""A run's sending beside the addons that commit while they send."""

import socket
import subprocess

import pytest

from devenv import databases, odoo_process
from devenv.project import ROOT

from .live import Database

IMPORT = f"import sys; sys.path.append({str(ROOT)!r}); from tests import e_invoicing as e\n"


@pytest.fixture(scope="module")
def installed(template, tmp_path_factory):
    """Style sheets are asked of a port that refuses, so PDFs come without them."""
    with databases.scratch(template) as name, socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        url, log = (
            f"http://127.0.0.1:{refusing.getsockname()[1]}",
            tmp_path_factory.mktemp("set-up"),
        )
        database = Database(name)
        database.run(f"{IMPORT}e.install(env)")
        database.run(f"{IMPORT}with e.services(env, {str(log / 'log')!r}): e.set_up(env, {url!r})")
        yield name


class Office:
    def __init__(self, database, log):
        self.database, self.log = database, log
        log.touch()

    def script(self, code, options=""):
        return (
            f"{IMPORT}env = env['res.company'].with_company(2).env\n"
            f"with e.services(env, {str(self.log)!r}, {options}): {code}"
        )

    def run(self, code, options=""):
        return self.database.run(self.script(code, options))

    def killed(self, code, options=""):
        command = odoo_process.script_command(self.database.name)
        script = self.script(f"{code}; raise SystemExit('It was not killed.')", options)
        subprocess.run(command, input=script, text=True, check=True)

    def on_peppol(self):
        return self.log.read_text().splitlines()


@pytest.fixture
def office(installed, copy_of, tmp_path):
    return Office(copy_of(installed), tmp_path / "peppol.log")


def test_each_goes_its_own_way_and_a_bad_one_fails_alone(office):
    customers = [("email", 10), ("peppol", 11), ("email", 13), ("peppol", 14), ("email", 15)]
    found = office.run(
        f"ids = e.bill(env, *{customers}); e.send(env); result = e.outcome(env, ids)"
    )
    by_mail, by_peppol = ["email", 1, 1, 1, ""], ["peppol", 0, 1, 1, ""]
    assert found[:2] + found[3:] == [by_mail, by_peppol, by_peppol, by_mail]
    assert found[2][:4] == ["", 0, 0, 0]
    assert "could not be sent" in found[2][4]
    assert len(set(office.on_peppol())) == len(office.on_peppol()) == 2


def test_the_tax_office_down_holds_up_no_other_company(office):
    ids = office.run("result = e.bill(env, ('email', 10), ('peppol', 11))")
    ids += office.run("result = e.bill(env['res.company'].with_company(1).env, ('email', 12))")
    outcome = f"e.send(env); result = e.outcome(env, {ids})"
    *spanish, other = office.run(outcome, "down=('registration', 'registration_xml')")
    assert (other, office.on_peppol()) == (["email", 1, 1, 0, ""], [])
    assert [("Veri*Factu" in reason, mails) for _, mails, _, _, reason in spanish] == [
        (True, 0)
    ] * 2
    found = office.run(f"env['invoice.run'].search([]).action_retry_failed(); {outcome}")
    assert [one[:3] for one in found] == [["email", 1, 1], ["peppol", 0, 1], ["email", 1, 1]]


def test_a_kill_after_peppols_commit_sends_nothing_twice(office):
    ids = office.run("result = e.bill(env, ('peppol', 11), ('email', 12))")
    office.killed("e.kill_before_saving_pdfs(env); e.send(env)")
    found = office.run(f"e.send(env); result = e.outcome(env, {ids})")
    assert found == [["peppol", 0, 1, 1, ""], ["email", 1, 1, 1, ""]]
    assert len(office.on_peppol()) == 1


def test_after_a_kill_during_the_call_a_person_decides(office):
    ids = office.run("result = e.bill(env, ('peppol', 11), ('email', 12))")
    office.killed("e.send(env)", "on_peppol=e.kill")
    unsure, mailed = office.run(f"e.send(env); result = e.outcome(env, {ids})")
    assert (unsure[0], mailed, len(office.on_peppol())) == ("", ["email", 1, 1, 1, ""], 1)
    assert "Retry only if" in unsure[4]
    retry = "env['invoice.run'].search([]).action_retry_failed()"
    found = office.run(f"{retry}; e.send(env); result = e.outcome(env, {ids})")
    assert found == [["peppol", 0, 1, 1, ""], mailed]
