"""./dev test, upstream, lint, bench, translate and lock."""

import argparse
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from . import databases, odoo_process, postgres, programs, project
from .project import HOME, LOCK_FILE, PYTHON, ROOT, say
from .upstream import SUITES

# mypy checks what overrides return; a file has one job, and a model may have several.
PYLINT_OFF = "missing-return,consider-merging-classes-inherited"


def _pytest(template: str, arguments: list[str]) -> int:
    with databases.scratch(template) as database:
        settings = odoo_process.settings(database)
        command = [
            *(str(PYTHON), "-P", "-m", "pytest", "-o", f"cache_dir={HOME / 'pytest'}"),
            f"--odoo-database={settings.pop('database')}",
            "--odoo-http",
            *(f"--odoo-extra={name}={value}" for name, value in settings.items()),
            "--odoo-extra=max-cron-threads=0",
            # Chromium would inherit Odoo's limit on address space, and cannot start under it.
            "--odoo-extra=limit-memory-hard=0",
            f"--odoo-extra=db-filter=^{database}$",
            *arguments,
        ]
        environment = os.environ | {
            "DEV_TEMPLATE": template,
            "PATH": os.pathsep.join([os.environ["PATH"], str(postgres.client_programs())]),
            "HYPOTHESIS_STORAGE_DIRECTORY": str(HOME / "hypothesis"),
        }
        try:
            with odoo_process.child(command, cwd=ROOT, env=environment) as process:
                return process.wait()
        finally:
            for copy in databases.named(f"{database}-"):  # of workers that were interrupted
                databases.drop(copy)


def test(options: argparse.Namespace) -> int:
    programs.ensure()
    addons = options.addons.split(",") if options.addons else project.addons()
    # The whole suite is shared among the cores, each with a copy of the database.
    everything = [
        f"--numprocesses={min(os.cpu_count() or 1, 4)}",
        "--dist=loadscope",
        "--no-loadscope-reorder",
    ]
    with postgres.server():
        return _pytest(databases.installed(addons, options.reuse), options.rest or everything)


def upstream(options: argparse.Namespace) -> int:
    programs.ensure()
    installed = Path(sysconfig.get_path("purelib")) / "odoo" / "addons"
    folders = [str(installed / suite / "tests") for suite in SUITES]
    arguments = ["-c", "pyproject.toml", "-p", "devenv.upstream", "-rx", *folders, *options.rest]
    with postgres.server():
        return _pytest(databases.installed(project.addons()), arguments)


def lint(_options: argparse.Namespace) -> int:
    addons = project.addons()
    odoo_process.source()
    steps = {
        "ruff check": ["ruff", "check", "--no-cache", ".", "dev"],
        "ruff format": ["ruff", "format", "--no-cache", "--check", ".", "dev"],
        "mypy": ["mypy", f"--cache-dir={HOME / 'mypy'}", "tools/devenv", "benchmarks", *addons],
        "pylint-odoo": ["pylint", "--persistent=n", f"--disable={PYLINT_OFF}", *addons],
    }
    failed = []
    for name, command in steps.items():
        say(name)
        if subprocess.run([PYTHON, "-P", "-m", *command], cwd=ROOT).returncode:
            failed.append(name)
    say(f"lint failed: {', '.join(failed)}" if failed else "lint passed")
    return int(bool(failed))


def bench(options: argparse.Namespace) -> int:
    programs.ensure()
    sys.path.append(str(ROOT))
    from benchmarks import run

    return run.main(options)


def translate(_options: argparse.Namespace) -> int:
    script = "from devenv.translations import write_all; write_all(env)"
    with postgres.server(), databases.scratch(databases.installed(project.addons())) as database:
        command = odoo_process.script_command(database)
        return subprocess.run(command, input=script, text=True).returncode


def lock(_options: argparse.Namespace) -> int:
    with tempfile.NamedTemporaryFile("w", suffix=".txt") as excluded:
        print("odoo", file=excluded, flush=True)
        command = [
            *("uv", "pip", "compile", "tools/requirements.in", f"--output-file={LOCK_FILE}"),
            *("--universal", "--python-version=3.11", f"--excludes={excluded.name}"),
            *("--no-header", "--no-annotate", "--quiet"),
        ]
        return subprocess.run(command, cwd=ROOT).returncode
