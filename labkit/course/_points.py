"""Writing points and hints into a solution, so that its author types each of them only once."""

import re
from itertools import pairwise
from pathlib import Path

from nbformat import NotebookNode

from labkit._support._errors import UserError
from labkit.course import _run, _sets
from labkit.homework._problems import Problem
from labkit.homework.grading._formatting import points

QUESTION = re.compile(r"(?s)\*\*Question \((\d+) points?\)\.\*\*\s*(.*)")
"""A written question, with its points and its text."""
HINT = re.compile(r"(?s)\s*<details><summary>Hint</summary>.*?</details>")

_LAST_HEADING = re.compile(r"(?s)(.*^#+ [^\n]*?)(?: \(\d+ points?\))?$", re.MULTILINE)
_TOTALS = re.compile(r"The checks give \d+ points?, and the written answers \d+\.")


def fill_in(solution: NotebookNode, path: Path) -> None:
    """Copy a problem's points and hint from its set's file, and a question's from its text."""
    homework = _sets.name(solution, path)
    if homework is None or not any(any(_sets.checks(cell)) for cell in solution.cells):
        return
    solution.metadata.setdefault("labkit", {})["set"] = homework
    problems = _sets.problems(homework, path)

    for index, (cell, below) in enumerate(pairwise([*solution.cells, None])):
        is_marked = below and below.metadata.get("nbgrader", {}).get("solution")
        if cell and cell.cell_type == "markdown" and QUESTION.search(cell.source) and not is_marked:
            cause = (
                "the cell below a question must be marked as its answer, or students would get it"
            )
            raise _run.CellFailed(solution, index, cause)

    task = None  # the last text before a cell
    written = 0
    for cell in solution.cells:
        grading = cell.metadata.get("nbgrader", {})
        if not grading.get("grade"):
            task = cell if cell.cell_type == "markdown" else task
        elif task and cell.cell_type == "markdown" and (question := QUESTION.search(task.source)):
            grading["points"] = int(question[1])
            written += grading["points"]
        elif task and (checked := next(_sets.checks(cell), None)):
            if checked[0] not in problems:
                raise UserError(f'it checks "{checked[0]}", which problems/{homework}.py lacks')
            grading["points"] = problems[checked[0]].points
            task.source = _stated(task.source, problems[checked[0]])
            task = None

    total = points(sum(problem.points for problem in problems.values()))
    totals = f"The checks give {total}, and the written answers {written}."
    solution.cells[0].source = _TOTALS.sub(totals, solution.cells[0].source)


def _stated(task: str, problem: Problem) -> str:
    """Return a task with its points after its last heading, and its hint at its end."""
    task = HINT.sub("", task)
    if heading := _LAST_HEADING.match(task):
        task = f"{heading[1]} ({points(problem.points)}){task[heading.end() :]}"
    if problem.hint:
        hint = problem.hint.replace("*", r"\*")
        task += f"\n\n<details><summary>Hint</summary>\n\n{hint}\n\n</details>"
    return task
