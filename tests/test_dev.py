"""The ./dev command."""

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest
import requests

from devenv import databases, odoo_source, programs, project, serve
from devenv.odoo_process import free_port
from devenv.project import ROOT, DevError


@pytest.fixture
def odoo_repository(tmp_path):
    """A git repository that holds the real release file on a branch 19.0 of two commits."""
    source = tmp_path / "source"
    (source / "odoo").mkdir(parents=True)
    real = odoo_source.locate(project.HOME / "odoo") / "odoo" / "release.py"
    (source / "odoo" / "release.py").write_bytes(real.read_bytes())
    git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@example.com"]
    commit = ["commit", "--allow-empty", "-m", "Release"]
    for step in (["init", "-b", "19.0"], ["add", "."], commit, commit):
        subprocess.run([*git, *step], check=True, capture_output=True)
    return source


def test_odoo_src_comes_first_and_is_checked(odoo_repository, tmp_path, monkeypatch):
    monkeypatch.setenv("ODOO_SRC", str(odoo_repository))
    assert odoo_source.locate(tmp_path / "odoo") == odoo_repository
    (odoo_repository / "odoo" / "release.py").write_text("version_info = (18, 0, 0)")
    with pytest.raises(DevError, match="another version"):
        odoo_source.locate(tmp_path / "odoo")
    monkeypatch.setenv("ODOO_SRC", str(tmp_path))
    with pytest.raises(DevError, match="does not hold Odoo"):
        odoo_source.locate(tmp_path / "odoo")


def test_without_debian_odoo_is_a_shallow_clone(odoo_repository, tmp_path, monkeypatch):
    monkeypatch.delenv("ODOO_SRC", raising=False)
    monkeypatch.setattr(odoo_source, "KEYRING", tmp_path / "absent")
    monkeypatch.setenv("ODOO_GIT_URL", (tmp_path / "absent").as_uri())
    with pytest.raises(DevError, match="Could not clone"):
        odoo_source.locate(tmp_path / "odoo")
    monkeypatch.setenv("ODOO_GIT_URL", odoo_repository.as_uri())
    clone = odoo_source.locate(tmp_path / "odoo")
    assert (clone / "odoo" / "release.py").is_file()
    assert subprocess.check_output(["git", "-C", clone, "rev-list", "--count", "HEAD"]) == b"1\n"


def test_missing_programs_get_one_line(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    programs.ensure()
    [line] = capsys.readouterr().err.splitlines()
    assert "please install chromium (for browser tests) and wkhtmltopdf (for PDFs)" in line


def test_the_lock_pins_versions_and_names_no_address():
    lines = project.LOCK_FILE.read_text().splitlines()
    assert lines
    assert all("==" in line and "://" not in line for line in lines)


ON_A_NEW_SERVER = """
import os
from devenv import postgres
with postgres.server():
    print(postgres.query("SELECT current_user"), oct(os.stat(os.environ["PGHOST"]).st_mode))
"""


def test_the_embedded_server_shares_no_file_with_other_users():
    # Not tmp_path: under root the server runs as a user who cannot enter that.
    with tempfile.TemporaryDirectory() as shared:
        Path(shared, ".lockfile").mkdir()  # like another user's file, it cannot be opened
        home = Path(shared, "too long for a socket " * 5)
        home.mkdir()
        kept = {k: v for k, v in os.environ.items() if not k.startswith(("PG", "XDG_"))}
        environment = kept | {"TMPDIR": shared, "DEV_HOME": str(home)}
        command = [sys.executable, "-c", ON_A_NEW_SERVER]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert done.stdout == "[('odoo',)] 0o40700\n", done.stderr


@pytest.fixture
def dev(demo):
    """Runs ./dev on a scratch copy of the demo, through this run's PG* variables."""
    environment = os.environ | {"DEV_DATABASE": demo.name}
    return lambda *arguments, **options: subprocess.Popen(
        [ROOT / "dev", *arguments], env=environment, text=True, **options
    )


def test_shell_commits_only_if_told_and_fails_with_its_script(dev, demo):
    def shell(script):
        process = dev("shell", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        return process.communicate(script)[0], process.returncode

    script = (
        "def add(name): env['res.partner'].create({'name': name}).flush_recordset()\n"
        "add('Kept'); env.cr.commit(); add('Dropped'); print(env.company.currency_id.name)\n"
    )
    assert shell(script) == ("EUR\n", 0)
    assert demo.sql("SELECT name FROM res_partner WHERE name IN ('Kept', 'Dropped')") == [("Kept",)]
    assert shell("1 / 0") == ("", 1)


def test_run_serves_the_demo_and_leaves_no_process(dev, demo):
    port = free_port()
    process = dev("run", "--port", str(port), stderr=subprocess.PIPE)
    try:
        assert any("ready at" in line for line in process.stderr)
        [odoo] = psutil.Process(process.pid).children()
        listening = [c.laddr for c in odoo.net_connections() if c.status == psutil.CONN_LISTEN]
        assert listening == [("127.0.0.1", port)]
        credentials = {"db": demo.name, "login": "admin", "password": "admin"}
        url = f"http://127.0.0.1:{port}/web/session/authenticate"
        session = requests.Session()
        assert session.post(url, json={"params": credentials}, timeout=120).json()["result"]["uid"]

        def call(method, argument):
            params = {"model": "mail.mail", "method": method, "args": [argument], "kwargs": {}}
            url = f"http://127.0.0.1:{port}/web/dataset/call_kw"
            return session.post(url, json={"params": params}, timeout=120).json().get("result")

        assert any(str(serve.MAIL) in line for line in process.stderr)
        call("send", [call("create", {"subject": demo.name, "email_to": "jo@example.com"})])
        [kept] = [one for one in serve.MAIL.glob("*.eml") if demo.name.encode() in one.read_bytes()]
        kept.unlink()
    finally:
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert not odoo.is_running()
    assert databases.exists(demo.name)
