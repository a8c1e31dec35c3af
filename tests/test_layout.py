"""The tree keeps to the layout that docs/architecture.rst describes."""

import ast
import re
from collections import Counter

import pytest

from devenv import project

PAGE = (project.ROOT / "docs" / "architecture.rst").read_text()
KEYS = project.ROOT / "invoice_run" / "context_keys.py"


def sources(addon):
    files = sorted((project.ROOT / addon).rglob("*.py"))
    return [path for path in files if "tests" not in path.relative_to(project.ROOT).parts]


def model_classes(addon):
    """(file, model, whether the class creates the model, the class)"""
    for path in sources(addon):
        for node in ast.parse(path.read_text()).body:
            bases = map(ast.unparse, getattr(node, "bases", []))
            if any(base.startswith("models.") for base in bases):
                given = {
                    line.targets[0].id: ast.literal_eval(line.value)
                    for line in node.body
                    if isinstance(line, ast.Assign) and line.targets[0].id in ("_name", "_inherit")
                }
                name, parents = given.get("_name") or given["_inherit"], given.get("_inherit", [])
                yield path, name, name != parents and name not in parents, node


@pytest.mark.parametrize("addon", project.addons())
def test_a_model_has_one_file_named_after_it_and_each_method_once(addon):
    classes = list(model_classes(addon))
    assert classes
    assert [path.stem for path, *_ in classes] == [m.replace(".", "_") for _, m, *_ in classes]
    assert [m for m, count in Counter(m for _, m, *_ in classes).items() if count > 1] == []
    methods = Counter(
        (model, line.name)
        for _path, model, _new, node in classes
        for line in node.body
        if isinstance(line, ast.FunctionDef)
    )
    assert [method for method, count in methods.items() if count > 1] == []


@pytest.mark.parametrize("addon", project.addons())
def test_only_shortcuts_ask_whether_they_may_be_taken(addon):
    asking = [path for path in sources(addon) if "in_bulk(" in path.read_text()]
    shortcuts = [p for p in sources(addon) if p.parent.name == "shortcuts" and p.stem != "__init__"]
    asking += [path for path in shortcuts if "from .memory import" in path.read_text()]
    assert {path for path in asking if path.name != "chunked_job.py"} == set(shortcuts)


@pytest.mark.parametrize("addon", project.addons())
def test_private_context_keys_are_used_by_name(addon):
    keys = re.findall(r'(?m)^\w+ = "(\w+)"', KEYS.read_text())
    assert len(keys) == len(set(keys)) > 10
    spelled_out = re.compile(
        r'context\.get\(\s*"({0})"|with_context\([^)]*\b({0})='.format("|".join(keys))
    )
    assert [path for path in sources(addon) if spelled_out.search(path.read_text())] == []


def test_the_map_names_every_model_and_folder_and_no_other():
    made = {m for addon in project.addons() for _, m, new, _ in model_classes(addon) if new}
    known = {m for addon in project.addons() for _, m, *_ in model_classes(addon)}
    the_map = PAGE.split("Map of the models")[1].split("\nStates\n")[0]
    named = set(re.findall(r"``([a-z]+(?:\.[a-z]+)+)``", the_map))
    assert made - named == set()
    assert named - known == set()
    folders = {path.parent.name for path in (project.ROOT / "invoice_run").glob("models/*/*.py")}
    assert set(re.findall(r"(?m)^ {8}(\w+)/", PAGE)) == folders
