"""Wheels and git URLs, installed with pip outside the checkout."""

import ast
import email
import importlib.metadata
import io
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from PIL import Image

from devenv import databases, odoo_process, project

from .installation import Installation, ours_needed_by

STORY = """
Story(env.company).tell()
result = odoo.modules.get_module_path("monthly_invoice")
"""


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def package(addon):
    return canonicalize_name(f"odoo-addon-{addon}")


def requirements(lines):
    return {canonicalize_name(Requirement(line).name) for line in lines}


def metadata_of(path):
    with zipfile.ZipFile(path) as wheel:
        [name] = [name for name in wheel.namelist() if name.endswith("/METADATA")]
        return email.message_from_string(wheel.read(name).decode())


def imported_packages(addon):
    """The distributions that the addon's source imports."""
    names = set()
    for path in (project.ROOT / addon).rglob("*.py"):
        if not {"tests", "wheel_backend.py"} & set(path.relative_to(project.ROOT).parts):
            for node in ast.walk(ast.parse(path.read_text())):
                if isinstance(node, ast.Import):
                    names |= {alias.name.split(".")[0] for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    names.add(node.module.split(".")[0])
    return names - sys.stdlib_module_names - {"odoo"}


@pytest.fixture(scope="module")
def wheels(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheels")
    call(sys.executable, project.ROOT / "dev", "wheels", "dist", cwd=folder)
    built = {canonicalize_name(path.name.split("-")[0]): path for path in folder.glob("dist/*")}
    assert built.keys() == set(map(package, project.addons()))
    return {addon: built[package(addon)] for addon in project.addons()}


@pytest.fixture(scope="module")
def of_odoo():
    """The distributions in Odoo's own requirements."""
    section = (project.ROOT / "tools/requirements.in").read_text().split("\n\n")[1]
    return requirements(filter(None, (line.partition("#")[0] for line in section.split("\n"))))


@pytest.fixture(scope="module")
def beyond_odoo(of_odoo):
    """For the top-level modules that Odoo's own requirements do not bring: their distribution."""
    return {
        module: canonicalize_name(names[0])
        for module, names in importlib.metadata.packages_distributions().items()
        if not of_odoo & requirements(names)
    }


@pytest.fixture
def pip_install(tmp_path, copy_of, mailbox):
    """Installs into a new Python environment that has Odoo and OCA's addons, then into Odoo."""
    call(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    [packages] = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "odoo.pth").write_text(f"{sysconfig.get_path('purelib')}\n{odoo_process.source()}")

    def install(addons, sources):
        local = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
        quiet = ["--no-compile", "--disable-pip-version-check"]
        call(python, "-m", "pip", "install", *local, *quiet, *sources, cwd=tmp_path)
        database = copy_of(databases.platform_for(addons))
        odoo = Installation(database.name, mailbox, addons_path=None, python=python)
        odoo.install(addons)
        return odoo

    return install


@pytest.mark.parametrize("addon", project.addons())
def test_a_wheel_has_its_icon_readme_and_dependencies(wheels, beyond_odoo, addon):
    with zipfile.ZipFile(wheels[addon]) as wheel:
        icon = wheel.read(f"odoo/addons/{addon}/static/description/icon.png")
        readme = wheel.read(f"odoo/addons/{addon}/README.rst").decode()
    metadata = metadata_of(wheels[addon])
    assert metadata["Requires-Python"] == ">=3.10"
    assert Image.open(io.BytesIO(icon)).size == (128, 128)
    assert metadata.get_payload().strip() == readme.strip() != ""

    standard = [odoo_process.source() / folder for folder in ("addons", "odoo/addons")]
    addons = [
        package(name)
        for name in project.manifest(addon)["depends"]
        if not any((folder / name).exists() for folder in standard)
    ]
    libraries = {beyond_odoo[name] for name in imported_packages(addon) & beyond_odoo.keys()}
    assert requirements(metadata.get_all("Requires-Dist")) >= {"odoo", *addons, *libraries}
    for requirement in map(Requirement, metadata.get_all("Requires-Dist")):
        if canonicalize_name(requirement.name) not in {"odoo", *map(package, wheels)}:
            assert importlib.metadata.version(requirement.name) in requirement.specifier


def test_nothing_that_the_wheels_bring_asks_for_a_version_of_odoos_libraries(wheels, of_odoo):
    """Odoo pins each of them, to another version on each Python, and pip would replace it."""
    needs = {package(a): metadata_of(path).get_all("Requires-Dist") for a, path in wheels.items()}
    brought, demands = list(needs), []
    for name in brought:  # which grows by what each one needs
        for needed in map(Requirement, needs.get(name) or importlib.metadata.requires(name) or []):
            other = canonicalize_name(needed.name)
            if other == "odoo" or (needed.marker and not needed.marker.evaluate({"extra": ""})):
                continue
            if other in of_odoo and needed.specifier:
                demands.append(f"{name} needs {needed}")
            elif other not in {*of_odoo, *brought}:
                brought.append(other)
    assert package("account_payment_sepa_base") in brought
    assert demands == []


def test_wheels_need_a_folder(tmp_path):
    (tmp_path / "dist").touch()
    command = [sys.executable, project.ROOT / "dev", "wheels", tmp_path / "dist"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert "dist cannot hold the wheels" in done.stderr


def test_the_story_runs_from_the_wheels(wheels, pip_install, tmp_path):
    odoo = pip_install(project.addons(), wheels.values())
    assert Path(odoo.run(STORY)).is_relative_to(tmp_path / "venv")
    assert odoo.mails_to_the_customer() == 1


def test_the_story_runs_from_a_git_url(pip_install, tmp_path):
    addons, repository = ours_needed_by("monthly_invoice"), tmp_path / "repository"
    for addon in addons:  # as they are now, committed or not
        shutil.copytree(project.ROOT / addon, repository / addon)
    git = ["git", "-C", repository, "-c", "user.name=Test", "-c", "user.email=test@example.com"]
    call(*git, "init")
    call(*git, "add", ".")
    call(*git, "commit", "--no-gpg-sign", "--message=Addons")
    urls = [f"git+{repository.as_uri()}#subdirectory={name}" for name in addons]
    odoo = pip_install(addons, urls)
    assert Path(odoo.run(STORY)).is_relative_to(tmp_path / "venv")
    assert odoo.mails_to_the_customer() == 1
    [installed] = tmp_path.glob("venv/lib/*/site-packages/odoo_addon_monthly_invoice-*/METADATA")
    assert "\nRequires-Python: >=3.10\n" in installed.read_text()
