"""The released commits. Their public names stay, and their databases can be updated."""

import argparse
import subprocess
import tempfile
from pathlib import Path

from . import databases, odoo_process, postgres, project
from .project import ROOT, DevError

RELEASES = {
    "19.0.1.0.0": "f73da505a62254da54ae7068cdfbc311cb630584",
}


def export(commit: str, folder: Path) -> list[str]:
    """Put the files of a commit into `folder`, and return the names of its addons."""
    command = ["git", "archive", "--end-of-options", commit]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise DevError(f"The commit {commit} is not in this copy's history: use a full clone.")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return sorted(path.parent.name for path in folder.glob("*/__manifest__.py"))


def surface_file(version: str) -> Path:
    return ROOT / "tests" / "surface" / f"{version}.txt"


def write_surface(options: argparse.Namespace) -> int:
    """./dev surface: install the release in a scratch database, and list its public names."""
    if options.version not in RELEASES:
        raise DevError(f"Add {options.version} and its commit to RELEASES in {__file__} first.")
    file = surface_file(options.version)
    script = (
        "from pathlib import Path; from devenv.surface import describe\n"
        f"Path({str(file)!r}).write_text('\\n'.join([*describe(env), '']))"
    )
    with tempfile.TemporaryDirectory() as folder, postgres.server():
        addons = export(RELEASES[options.version], Path(folder))
        released = f"--addons-path={folder}"
        with databases.scratch(databases.platform_for(project.addons())) as database:
            install = ["--stop-after-init", "--no-http", f"--init={','.join(addons)}"]
            odoo_process.logged(odoo_process.command(database, released, *install), database)
            odoo_process.logged(odoo_process.script_command(database, released), database, script)
    print(file)
    return 0
