"""Imports run one way, and no algorithm touches files, figures or the environment."""

import ast
import graphlib
import importlib.metadata
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PACKAGE = Path(__file__).parents[1] / "labkit"
BASE = {"arrays", "_support"}
MAY_IMPORT = {
    "arrays": BASE,
    "coding": BASE,
    "image": BASE | {"coding"},
    "speech": BASE | {"coding"},
}
OUTSIDE_WORLD = {"matplotlib", "ipywidgets", "IPython", "os", "pathlib", "shutil", "subprocess"}
ALGORITHMS = [
    path.relative_to(PACKAGE)
    for path in sorted(PACKAGE.rglob("*.py"))
    if path.relative_to(PACKAGE).parts[0].removesuffix(".py") in MAY_IMPORT
]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("module", ALGORITHMS, ids=str)
def test_import_direction(module):
    part = module.parts[0].removesuffix(".py")
    names = list(imported(PACKAGE / module))
    assert {name[1] for name in names if name[0] == "labkit"} <= MAY_IMPORT[part] | {part}
    assert not {name[0] for name in names} & OUTSIDE_WORLD
    assert {name[2] for name in names if name[1:2] == ["_support"]} <= {"_errors", "_loops"}


def test_an_algorithm_loads_neither_matplotlib_nor_jupyter():
    code = "import sys; from labkit.image import histogram; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "labkit.image.histogram" in loaded
    assert not [
        m for m in loaded if m.startswith(("matplotlib", "IPython", "ipy", "jupyter", "nb"))
    ]


def parts_imported_by(folder):
    names = [name for path in (PACKAGE / folder).rglob("*.py") for name in imported(path)]
    return {".".join(name[1:n]) for name in names if name[0] == "labkit" for n in (2, 3)}


def test_the_checker_knows_no_signal_processing_and_grades_without_the_diagnosis():
    assert not parts_imported_by("homework") & {"coding", "image", "speech", "course"}
    assert "homework.grading" in parts_imported_by("homework/diagnosis")
    assert "homework.diagnosis" not in parts_imported_by("homework/grading")


def test_the_helper_imports_neither_the_checker_nor_the_command():
    for folder in "_support", "data", "show":
        assert not parts_imported_by(folder) & {"homework", "course"}


def test_no_modules_import_one_another_in_a_circle():
    paths = {
        ".".join(p.relative_to(PACKAGE.parent).with_suffix("").parts): p
        for p in PACKAGE.rglob("*.py")
    }
    needs = {
        module: {".".join(name[:n]) for name in imported(path) for n in (-1, None)} & set(paths)
        for module, path in paths.items()
    }
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) == len(paths)


def test_every_package_that_is_imported_is_declared():
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text())["project"]
    declared = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    owners = importlib.metadata.packages_distributions()
    used = {name[0] for path in PACKAGE.rglob("*.py") for name in imported(path)}
    used -= {*sys.stdlib_module_names, "annotationlib", "labkit"}
    assert not [top for top in used if declared.isdisjoint(map(canonicalize_name, owners[top]))]
