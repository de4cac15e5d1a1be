"""Running a student's notebook afresh, past every error, and collecting the verdicts at its end."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output

from labkit.course import _limits, _run, _sets
from labkit.course.study import _marking
from labkit.course.study._worksheet import Worksheet

_STOPPED = "labkit-stopped"  # the tag of a cell that is left out
_ADDED = "labkit-added"  # in the metadata of a cell that is not the student's


@dataclass(frozen=True)
class Mark:
    """A verdict, as the page states it."""

    status: str
    points: int
    remark: str


@dataclass(frozen=True)
class Rerun:
    notebook: NotebookNode
    """The student's cells, with their new outputs."""
    marks: dict[str, Mark]
    name: str
    """What MY_NAME holds."""
    stopped: list[str]
    """A line for each cell that had to be left out."""


def rerun(
    saved: NotebookNode,
    sheet: Worksheet,
    folder: Path,
    environment: Mapping[str, str],
    timeout: int,
    say: Callable[[str], None],
) -> Rerun:
    """Run a notebook. Not all code can be interrupted, so a stuck cell costs a new start."""
    answers = {problem: sheet.answers(problem) for problem in sheet.problems}
    plan = copy.deepcopy(saved)
    for cell in plan.cells:
        if cell.cell_type == "code":
            cell.outputs = []
    plan.cells = [
        _added("prepare", [each for expressions in answers.values() for each in expressions]),
        *plan.cells,
        _added("send_name"),
        *(_added("send_verdict", *each) for each in answers.items()),
    ]

    def seconds_for(cell: NotebookNode) -> int:
        is_check = _ADDED in cell.metadata or any(_sets.checks(cell))
        return max(timeout, _limits.CHECK_TIMEOUT) if is_check else timeout

    stopped = []
    while True:
        ran = copy.deepcopy(plan)
        try:
            _run.execute(
                ran,
                folder,
                environment,
                seconds_for,
                allow_errors=True,
                skip_cells_with_tag=_STOPPED,
                coalesce_streams=False,  # nbclient's own takes minutes on one very long line
            )
            break
        except _run.CellFailed as failure:
            cell = plan.cells[failure.index]
            if _STOPPED in cell.metadata.get("tags", []):  # leaving it out has not helped
                raise
            cell.metadata.tags = [_STOPPED]
            if _ADDED not in cell.metadata:
                line = f"Stopped {_run.cell_name(saved, failure.index - 1)}: {failure.cause}."
                cell.outputs = [new_output("error", ename="", evalue="", traceback=[line])]
                stopped.append(line)
                say(f"{line} Going on without it.")

    end = 1 + len(saved.cells)
    name_cell, *verdict_cells = ran.cells[end:]
    ran.cells = ran.cells[1:end]
    marks = {problem: _mark(cell) for problem, cell in zip(answers, verdict_cells, strict=True)}
    return Rerun(ran, marks, _sent_by(name_cell).get("name", ""), stopped)


def _added(function: str, *arguments: Any) -> NotebookNode:
    """Return a cell that calls a function of ``_marking``, and uses no name of the student's."""
    module = f"__import__({_marking.__name__!r}, fromlist=['*'])"
    source = f"{module}.{function}({', '.join(map(repr, arguments))})"
    return new_code_cell(source, metadata={_ADDED: True})


def _mark(cell: NotebookNode) -> Mark:
    if sent := _sent_by(cell):
        return Mark(**sent)
    errors = [output.evalue for output in cell.outputs if output.output_type == "error"]
    cause = errors[0] if errors else "it does not end, or it crashes Python."
    return Mark("not yet", 0, f"Its check could not be finished: {cause}")


def _sent_by(cell: NotebookNode) -> dict[str, Any]:
    bundles = [output.data for output in cell.outputs if _marking.MIME in output.get("data", {})]
    return dict(bundles[-1][_marking.MIME]) if bundles else {}
