"""Imports run one way, and no algorithm touches files, figures or the environment."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "labkit"
BASE = {"arrays", "_compiled", "_errors", "_srgb", "_threads"}
MAY_IMPORT = {
    **dict.fromkeys(BASE, frozenset({"_errors"})),
    "_srgb": {"arrays"},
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
