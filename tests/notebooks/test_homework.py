"""The solutions, and the student copies that are derived from them."""

import re

import pytest

from labkit import homework
from labkit.course import _notebook, _paths, _points, _run, _student
from labkit.homework import _catalog

SOLUTIONS = _paths.shipped("solutions")
each = pytest.mark.parametrize("path", SOLUTIONS, ids=lambda p: p.stem)


def graded(notebook, kind):
    return [
        c
        for c in notebook.cells
        if c.cell_type == kind and c.metadata.get("nbgrader", {}).get("grade")
    ]


def test_every_set_has_a_solution_and_a_student_copy():
    assert [path.stem[:4] for path in SOLUTIONS] == list(_catalog.files())
    assert [p.name for p in _paths.shipped("homework")] == [p.name for p in SOLUTIONS]


@each
def test_the_student_copy_is_current_and_leaks_nothing(path):
    solution, copy = _notebook.read(path), _student.path_for(path)
    assert copy.read_bytes() == _notebook.to_bytes(_student.derive(solution))
    student = _notebook.read(copy)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in student.cells)
    visible, secrets = "\n".join(cell.source for cell in student.cells), []
    for cell in solution.cells:
        for region in re.findall(r"(?s)### BEGIN SOLUTION(.*?)### END SOLUTION", cell.source):
            secrets += [line.strip() for line in region.splitlines() if len(line.strip()) > 24]
    for answer in (cell.source for cell in graded(solution, "markdown")):
        secrets += [answer[start : start + 40] for start in range(0, len(answer) - 40, 40)]
    assert len(secrets) > 10
    assert not [secret for secret in secrets if secret in visible]
    assert "SOLUTION" not in visible
    assert visible.count("<summary>Hint</summary>") == len(homework.problems(path.stem[:4]))
    assert re.search(r"Allow about \d hours", visible)
    assert sum("attachments" in cell for cell in student.cells) == 1, "the picture of the goal"


@each
def test_points_agree_everywhere(path):
    notebook, worth = _notebook.read(path), homework.problems(path.stem[:4])
    checks = graded(notebook, "code")
    assert {c.source.split('"')[1]: c.metadata.nbgrader.points for c in checks} == worth
    written = sum(cell.metadata.nbgrader.points for cell in graded(notebook, "markdown"))
    stated = f"The checks give {sum(worth.values())} points, and the written answers {written}."
    assert stated in notebook.cells[0].source
    prose = " ".join(cell.source for cell in notebook.cells)
    assert sum(map(int, re.findall(r"\((\d+) points?\)", prose))) == sum(worth.values()) + written
    assert f'progress("{path.stem[:4]}")' in prose


@each
def test_points_and_hints_come_from_the_sets_file(path):
    stored, bare = _notebook.read(path), _notebook.read(path)
    del bare.metadata["labkit"]
    for cell in bare.cells:
        cell.source = re.sub(
            r"(?m)^(#.*) \(\d+ points?\)$", r"\1", _points.HINT.sub("", cell.source)
        )
        cell.source = re.sub(r"give \d+ points", "give 0 points", cell.source)
        cell.metadata.get("nbgrader", {}).pop("points", None)
    _points.fill_in(bare, path)
    assert bare == stored


def test_a_model_answer_that_is_not_marked_as_one_is_refused():
    notebook = _notebook.read(SOLUTIONS[1])
    graded(notebook, "markdown")[0].metadata.clear()
    with pytest.raises(ValueError, match="must be marked as its answer"):
        _points.fill_in(notebook, SOLUTIONS[1])


@each
def test_every_untouched_stub_is_not_attempted(path):
    notebook = _notebook.read(_student.path_for(path))
    _run.execute(notebook, path.parent, _run.COURSE_DEFAULTS, allow_errors=True)
    for cell in graded(notebook, "code"):
        (output,) = cell.outputs
        assert output.ename == "CheckFailed"
        assert ": not attempted." in output.traceback[0]
        assert len(output.traceback) == 2


@pytest.mark.parametrize("name", [name for name in homework.problems() if name[:4] != "hw00"])
def test_a_hint_cites_a_real_section(name):
    number, section = re.fullmatch(r'lecture (\d\d), "(.*)"', _catalog.find(name).see).groups()
    (lecture,) = _paths.select([number], _paths.shipped("lectures"))
    lines = [line for cell in _notebook.read(lecture).cells for line in cell.source.splitlines()]
    assert f"## {section}" in lines or f"### {section}" in lines
