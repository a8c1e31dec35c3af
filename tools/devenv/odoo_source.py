"""Find or fetch Odoo 19: ODOO_SRC, else Debian's package, else a shallow clone."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from .project import HOME, DevError, exclusive, say

GIT_URL = "https://github.com/odoo/odoo.git"
BRANCH = "19.0"
DEBIAN_VERSION = "19.0.0+dfsg-1"
# Odoo's package holds relative links to the files of these.
DEBIAN_COMPANIONS = [
    "fonts-roboto-unhinted",
    "libjs-jquery",
    "libjs-jquery-form",
    "libjs-underscore",
]
DEBIAN_PYTHON = "usr/lib/python3/dist-packages"
KEYRING = Path("/usr/share/keyrings/debian-archive-keyring.gpg")


def ensure() -> Path:
    """Make `import odoo` work in this virtual environment; return the folder above `odoo`."""
    with exclusive("odoo"):
        source = locate(HOME / "odoo")
        link = Path(sysconfig.get_path("purelib")) / "odoo-source.pth"
        if not link.exists() or link.read_text() != str(source):
            link.write_text(str(source))
    return source


def locate(folder: Path) -> Path:
    if named := os.environ.get("ODOO_SRC"):
        return _checked(Path(named).expanduser().resolve(), "ODOO_SRC")
    debian, clone = folder / "debian", folder / "clone"
    if not debian.exists() and not clone.exists():
        folder.mkdir(parents=True, exist_ok=True)
        # Fetched aside and renamed, so that an interrupted download is never taken for Odoo.
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            if unpacked := _from_debian(Path(scratch)):
                unpacked.rename(debian)
            else:
                _from_git(Path(scratch)).rename(clone)
    return debian / DEBIAN_PYTHON if debian.exists() else clone


def _checked(source: Path, origin: str) -> Path:
    release = source / "odoo" / "release.py"
    if not release.is_file():
        raise DevError(f"{origin} does not hold Odoo: there is no {release}.")
    if "version_info = (19, 0," not in release.read_text():
        raise DevError(f"{origin} holds another version of Odoo than 19.0: see {release}.")
    return source


def _debian_mirror() -> str | None:
    if not (shutil.which("apt-get") and shutil.which("dpkg-deb") and KEYRING.exists()):
        return None
    listing = subprocess.run(
        ["apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)"],
        capture_output=True,
        text=True,
    ).stdout.split()
    return next((uri for uri in listing if "debian" in uri and "security" not in uri), None)


def _from_debian(scratch: Path) -> Path | None:
    """Unpack sid's package with a private apt state: the system's is neither read nor changed."""
    mirror = _debian_mirror()
    if not mirror:
        return None
    say("fetching Odoo 19 from Debian's package (123 MB)")
    for name in ("lists/partial", "cache/archives/partial", "parts"):
        (scratch / name).mkdir(parents=True)
    (scratch / "sources.list").write_text(f"deb [signed-by={KEYRING}] {mirror} sid main\n")
    private = {
        "Dir::Etc::sourcelist": scratch / "sources.list",
        "Dir::Etc::sourceparts": scratch / "parts",
        "Dir::State::lists": scratch / "lists",
        "Dir::Cache": scratch / "cache",
        "Acquire::Retries": 3,
    }
    options = [f"-o{name}={value}" for name, value in private.items()]

    def apt(*arguments: str) -> bool:
        command = ["apt-get", *options, *arguments]
        return not subprocess.run(command, cwd=scratch, capture_output=True).returncode

    if not apt("update") or not apt("download", *DEBIAN_COMPANIONS):
        say("the apt mirror does not serve Debian's suite sid")
        return None
    if not apt("download", f"odoo-19={DEBIAN_VERSION}"):
        if not apt("download", "odoo-19"):
            say("the apt mirror has no package odoo-19")
            return None
        say(f"the mirror no longer has the locked odoo-19 {DEBIAN_VERSION}: took its current one")
    say("unpacking Odoo (1.2 GB)")
    root = scratch / "root"
    for package in scratch.glob("*.deb"):
        subprocess.run(["dpkg-deb", "-x", package, root], check=True)
    # Debian removes this library, and every page would log an error for it.
    removed = root / DEBIAN_PYTHON / "odoo/addons/mail/static/lib/selfie_segmentation"
    removed.mkdir(parents=True, exist_ok=True)
    (removed / "selfie_segmentation.js").touch()
    return root


def _from_git(scratch: Path) -> Path:
    url = os.environ.get("ODOO_GIT_URL") or GIT_URL
    say(f"cloning Odoo's branch {BRANCH} from {url}")
    target = scratch / "odoo"
    command = ["git", "clone", "--depth=1", "--branch", BRANCH, "--", url, str(target)]
    if subprocess.run(command, stdout=sys.stderr).returncode:
        raise DevError(f"Could not clone {url}. Set ODOO_SRC to an Odoo 19, or ODOO_GIT_URL.")
    return _checked(target, url)
