"""A lecturer's own set: a file in the work folder, written as the manual shows."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from labkit import homework
from labkit.homework import Dice, _catalog, check, example
from tests.homework.solutions import defined, message, model

MANUAL = (Path(__file__).parents[2] / "docs/authoring.md").read_text(encoding="utf-8")
SET = next(code for code in re.findall(r"(?s)```python\n(.*?)```", MANUAL) if "PROBLEMS" in code)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / ".labkit.json").write_text("{}")
    (tmp_path / "problems").mkdir()
    monkeypatch.chdir(tmp_path)
    return tmp_path / "problems"


def test_the_manuals_set_is_checked_and_diagnosed(folder, capsys):
    (folder / "week-3.py").write_text(SET)
    assert homework.problems("week-3") == {"week-3.binarize": 2, "week-3.middle-gray": 1}
    check("week-3.binarize", lambda A, T: np.where(A < T, 0, 255))
    assert "It is inverted." in message("week-3.binarize", lambda A, T: 255 * (A < T))
    wrong = defined("def binarize(A, T):\n    return 255 * (A >= T + 1)")["binarize"]
    assert "Look at line 2" in message("week-3.binarize", wrong)
    check("week-3.middle-gray", 127.5)
    homework.progress("week-3")
    assert "1 of 3 points" in capsys.readouterr().out

    (folder / "week-3.py").write_text(SET.replace("It is inverted.", "It is the negative."))
    assert "the negative" in message("week-3.binarize", lambda A, T: 255 * (A < T))


def test_the_manuals_application_can_be_passed_and_its_fields_are_checked(folder):
    code = next(
        code for code in re.findall(r"(?s)```python\n(.*?)```", MANUAL) if "DENOISE" in code
    )
    code = f"from labkit.homework import Application, inputs, scores\n{code}PROBLEMS = [DENOISE]"
    (folder / "mine.py").write_text(code)
    check("mine.denoise", lambda noisy: ndimage.gaussian_filter(noisy, 1))
    for old, new in ("{:.1f} dB", "dB"), ("lambda baseline: baseline + 3", "30"):
        (folder / "mine.py").write_text(code.replace(old, new))
        with pytest.raises(ValueError, match=r'of "denoise" (must be a function|needs a place)'):
            homework.problems("mine")


def test_the_manual_shows_every_method_of_the_dice():
    methods = [name for name in vars(Dice) if not name.startswith("_")]
    assert len(methods) == 8
    assert not [name for name in methods if f"`{name}(" not in MANUAL]


@pytest.mark.parametrize(
    "inputs",
    [
        "draws=[lambda d: (d.picture(),)]",
        "cases=[], draws=[lambda d: (d.picture(),)]",
        "cases=[(np.eye(2, 3),)]",
    ],
)
def test_cases_or_draws_are_enough(folder, inputs):
    (folder / "mine.py").write_text(
        "import numpy as np\nfrom labkit.homework import Function\n"
        f"PROBLEMS = [Function(name='flip', points=1, reference=np.flipud, {inputs})]"
    )
    check("mine.flip", lambda A: A[::-1])
    assert "is negated" in message("mine.flip", lambda A: -1.0 * A[::-1])


def test_a_copy_of_a_set_works_under_any_name_but_cannot_replace_it(folder):
    shutil.copy(_catalog.file_of("hw09"), folder / "Übung 2.py")
    for name in homework.problems("hw09"):
        check(name.replace("hw09", "Übung 2"), model(name))
    assert example("Übung 2.codec").truth.shape == (128, 128)
    reference = _catalog.find("Übung 2.residual").reference
    assert "labkit's own" in message("Übung 2.residual", lambda A: reference(A))

    (folder / "hw09.py").write_text(SET)
    assert "hw09.codec" in homework.problems("hw09")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("points=2", "points=two", r"problems/mine.py, line \d+: NameError"),
        ("points=2", "points=2 2", r"problems/mine.py: SyntaxError.*line \d+"),
        ("PROBLEMS", "TASKS", "needs a list PROBLEMS"),
        ("middle-gray", "binarize", 'Two problems of mine are named "binarize"'),
        ('"binarize"', '"mine.binarize"', "Leave out the set and the dot"),
        ("image >= T", "image >= U", "its reference raises NameError"),
        ("(d.picture(), d.whole(0, 255))", "d.picture()", "must return a tuple"),
    ],
)
def test_a_fault_in_a_set_is_named_in_one_line(folder, old, new, cause):
    (folder / "mine.py").write_text(SET.replace(old, new))
    with pytest.raises(ValueError, match=cause):
        check("mine.binarize", lambda A, T: A)
    check("hw00.mirrored", lambda A: A[:, ::-1])


def test_a_set_whose_file_is_missing_says_where_it_belongs(folder):
    with pytest.raises(ValueError, match=r"your work folder has no file problems/extra\.py"):
        check("extra.binarize", None)
