"""The two programs that come from the system: Chromium and wkhtmltopdf."""

import os
import shutil
import subprocess
from pathlib import Path

from .project import exclusive, say

# Debian's package: the names that its program has on PATH, and what it is needed for.
PROGRAMS = {
    "chromium": (("chromium", "chromium-browser", "google-chrome"), "browser tests"),
    "wkhtmltopdf": (("wkhtmltopdf",), "PDFs"),
}


def find(package: str) -> str | None:
    return next(filter(None, map(shutil.which, PROGRAMS[package][0])), None)


def _can_install() -> bool:
    release = Path("/etc/os-release")
    return os.geteuid() == 0 and release.exists() and "ID=debian" in release.read_text().split()


def ensure() -> None:
    with exclusive("programs"):
        missing = [package for package in PROGRAMS if not find(package)]
        if missing and _can_install():
            say(f"installing {' and '.join(missing)}")
            quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
            install = ["install", "-y", "--no-install-recommends", "fonts-dejavu-core", *missing]
            for step in (["update"], install):
                done = subprocess.run(["apt-get", *step], env=quiet, capture_output=True, text=True)
                if done.returncode:
                    say(done.stderr.strip())
    if wanted := [f"{name} (for {use})" for name, (_, use) in PROGRAMS.items() if not find(name)]:
        say(f"please install {' and '.join(wanted)} with your system's package manager")
