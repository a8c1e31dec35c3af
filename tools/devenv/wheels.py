"""./dev wheels."""

import argparse
import subprocess
from pathlib import Path

from . import project
from .project import PYTHON, ROOT, DevError, say

BUILD = "import sys, wheel_backend; print(wheel_backend.build_wheel(sys.argv[1]))"


def _untracked(addons: list[str]) -> list[str]:
    command = ["git", "ls-files", "--others", "--exclude-standard", "--", *addons]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()


def build(options: argparse.Namespace) -> int:
    folder, addons = Path(options.folder).resolve(), project.addons()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DevError(f"{folder} cannot hold the wheels: {error.strerror}.") from error
    for name in _untracked(addons):
        say(f"left out, because git does not track it: {name}")
    for addon in addons:
        command = [str(PYTHON), "-c", BUILD, str(folder)]
        done = subprocess.run(command, cwd=ROOT / addon, capture_output=True, text=True)
        if done.returncode:
            raise DevError(f"whool could not build {addon}:\n{done.stderr}")
        print(folder / done.stdout.splitlines()[-1])
    return 0
