"""Make the virtual environment, then hand over to the commands inside it."""

import argparse
import os
import subprocess
import sys

from .project import HOME, LOCK_FILE, PYTHON, ROOT, VENV, DevError, digest, exclusive, say


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev", allow_abbrev=False)
    commands = parser.add_subparsers(dest="command", required=True)
    run = commands.add_parser("run", help="serve the demo database on loopback (admin/admin)")
    run.add_argument("--port", type=int, default=8069)
    run.add_argument("--fresh", action="store_true", help="discard the demo database first")
    test = commands.add_parser(
        "test", allow_abbrev=False, help="run the tests; other arguments go to pytest"
    )
    test.add_argument("--addons", help="install only these, comma-separated (default: all)")
    test.add_argument(
        "--reuse", action="store_true", help="keep the last install: for changes to methods only"
    )
    commands.add_parser("lint", help="run ruff, mypy and pylint-odoo")
    commands.add_parser("shell", help="run standard input with `env` on the demo database")
    commands.add_parser("upstream", help="run the tests of the OCA addons that ours extend")
    bench = commands.add_parser("bench", help="compare our speed with the peers' (half an hour)")
    bench.add_argument("--json", action="store_true", help="end with the figures as one line")
    bench.add_argument("--only", help="these parts, comma-separated; see docs/scale.rst")
    bench.add_argument("--size", type=int, default=500, help="subscriptions, debits or clients")
    bench.add_argument("--growth", type=int, default=2000, help="is compared with a tenth of it")
    bench.add_argument("--repeats", type=int, default=2, help="of the parts that vary most")
    commands.add_parser("translate", help="bring each addon's i18n files up to date")
    wheels = commands.add_parser("wheels", help="build one wheel for each addon")
    wheels.add_argument("folder", metavar="DIR", help="where the wheels go")
    surface = commands.add_parser("surface", help="list the public names of a release")
    surface.add_argument("version", metavar="VERSION", help="one of tools/devenv/releases.py")
    commands.add_parser("lock", help="write tools/requirements.lock again")
    options, rest = parser.parse_known_args(arguments)
    if rest and options.command not in ("test", "upstream"):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    options.rest = rest
    return options


def ensure_venv() -> None:
    stamp = VENV / "lock.digest"
    wanted = digest(LOCK_FILE.read_bytes(), str(VENV))
    with exclusive("venv"):
        if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
            return
        say("installing the locked Python packages (about a minute)")
        create = [sys.executable, "-m", "venv", "--clear", str(VENV)]
        if not (VENV / "bin" / "pip").exists() or not PYTHON.exists():
            subprocess.run(create, stdout=sys.stderr)
        if not (VENV / "bin" / "pip").exists():
            raise DevError("Python's venv module failed. On Debian, install python3-venv.")
        # --no-deps: the lock is complete, and OCA's wheels ask for an `odoo` that no index has.
        install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"]
        if subprocess.run([*install, "-r", LOCK_FILE], stdout=sys.stderr).returncode:
            raise DevError("pip could not install tools/requirements.lock; see its message above.")
        stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    parse(arguments)
    try:
        ensure_venv()
    except DevError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return 130
    environment = dict(os.environ)
    # Odoo starts several times faster from byte code, which stays out of the checkout.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    environment["PYTHONPYCACHEPREFIX"] = str(HOME / "bytecode")
    environment["PYTHONPATH"] = str(ROOT / "tools")
    environment["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    os.execve(PYTHON, [str(PYTHON), "-P", "-m", "devenv", *arguments], environment)
