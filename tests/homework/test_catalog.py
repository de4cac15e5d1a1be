"""What holds for every problem of every set."""

import ast
import json
import os
import platform
import runpy
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from labkit.homework import ByHand, Function, _catalog, grading, problems
from labkit.homework.diagnosis import _mistakes
from labkit.homework.grading import _borrowing
from labkit.homework.grading._results import attempt
from labkit.homework.grading._trials import trials
from tests.homework.fingerprints import fingerprint
from tests.homework.shortcuts import SHORTCUTS
from tests.homework.solutions import message
from tests.test_public_names import PINNED

NAMES = list(problems())
NO_HALVES = {"hw02.log_picture", "hw05.weibull_table", "hw09.dct_indices"}
FUNCTIONS = [name for name in NAMES if isinstance(_catalog.find(name), Function)]
BY_HAND = [name for name in NAMES if isinstance(_catalog.find(name), ByHand)]


def listed_mistakes():
    for name in NAMES:
        problem = _catalog.find(name)
        known = problem.mistakes
        if name in FUNCTIONS:
            known = list(_mistakes.known(problem))
        for m, mistake in enumerate(known):
            # Rounding half to even is no mistake where a problem has no halves to round.
            if m != len(problem.mistakes) + 1 or name not in NO_HALVES:
                for n, wrong in enumerate(mistake.wrong):
                    yield pytest.param(name, wrong, mistake.what, id=f"{name}-{m}-{n}")


@pytest.mark.parametrize(("name", "wrong", "what"), list(listed_mistakes()))
def test_every_listed_mistake_is_caught_and_named(name, wrong, what, monkeypatch):
    monkeypatch.setattr(_borrowing, "refusal", lambda *_: None)  # these are built from labkit
    assert message(name, wrong).splitlines()[0] == f"{name}: not yet. {what}"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_failure_is_short_and_shows_an_input_and_the_lecture(name):
    def raises(*arguments):
        return [][len(arguments)]

    # Where several results are right, a judge says what is wrong with a constant.
    constant = {
        "hw02.gaussian_noise": "wrong shape",
        "hw08.nearest": "wrong shape",
        "hw10.reconstruct": "Your ndarray is not what",
        "hw09.huffman_code": "Your ndarray is not what",
    }.get(name, "does not depend on `")
    for answer, what in [
        (lambda *_: None, "returns None"),
        (raises, "return [][len(arguments)]"),
        (lambda *_: "text", "Your str is not what"),
        (lambda *_: np.full((2, 11, 3), 0.123), constant),
    ]:
        lines = message(name, answer).splitlines()
        assert what in "\n".join(lines)
        assert 3 <= len(lines) <= 6
        assert max(map(len, lines)) < 500
        assert ("See the text" if name[:4] == "hw00" else "See lecture ") in lines[-1]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_no_reference_wraps_around_itself(name):
    problem = _catalog.find(name)
    right = _mistakes.finished(problem, problem.reference)
    for trial in trials(problem):
        wide = [x.astype(int) if getattr(x, "dtype", 0) == np.uint8 else x for x in trial.case]
        assert not attempt(problem, lambda *_, wide=wide: right(*wide), trial).flaw


@pytest.mark.parametrize("name", FUNCTIONS)
def test_labkits_own_does_not_pass(name):
    problem = _catalog.find(name)
    assert "labkit's own" in message(name, problem.reference)


@pytest.mark.parametrize(
    "name", [n for n in FUNCTIONS if _catalog.find(n).library or n in SHORTCUTS]
)
def test_a_right_answer_that_calls_labkit_fails_for_that_alone(name):
    problem = _catalog.find(name)
    assert "labkit's own" in message(name, SHORTCUTS[name])
    assert grading.grade(name, replace(problem, library=()), SHORTCUTS[name]).points


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_answer_may_not_call_its_sets_own_file(name):
    imported = runpy.run_path(str(_catalog.file_of(name[:4])))["PROBLEMS"]
    (reference,) = (problem.reference for problem in imported if problem.name == name[5:])
    assert "labkit's own" in message(name, lambda *case: reference(*case))


@pytest.mark.parametrize("path", _catalog.files().values(), ids=lambda path: path.stem)
def test_a_set_uses_only_public_names(path):
    public = set(PINNED.read_text(encoding="utf-8").replace("(", "\n").splitlines())
    modules, used = {}, set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("labkit"):
            modules |= {alias.name: f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            used.add((node.value.id, node.attr))
    packages = {name.rpartition(".")[0] for name in public}
    names = {name for name in modules.values() if name not in packages}
    names |= {f"{modules[m]}.{attribute}" for m, attribute in used if modules.get(m) in packages}
    assert len(names) > 5
    assert names <= public


def test_inputs_and_goals_are_the_same_on_another_kind_of_processor():
    older = {"NPY_DISABLE_CPU_FEATURES": "X86_V3", "OPENBLAS_CORETYPE": "Nehalem"}
    older = older if platform.machine() in ("x86_64", "AMD64") else {}
    command = [sys.executable, "-m", "tests.homework.fingerprints"]
    there = subprocess.check_output(command, env=os.environ | older, cwd=PINNED.parents[1])
    for name, values in json.loads(there).items():
        assert values == pytest.approx(fingerprint(name), rel=1e-7, abs=1e-9), name


@pytest.mark.parametrize("name", BY_HAND)
def test_a_wrong_answer_by_hand_does_not_give_the_right_one_away(name):
    right = np.asarray(_catalog.find(name).answer(), float)
    assert "expected" not in message(name, right + 7 + right.max())
    assert "not attempted" in message(name, None)
