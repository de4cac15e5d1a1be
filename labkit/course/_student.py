"""A student's copy of a homework set, derived from its solution.

Solutions carry nbgrader's metadata and markers, so the same file is also an nbgrader source.
"""

import copy
import re
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from labkit._support._errors import UserError
from labkit._support._places import RECORD
from labkit.course import _notebook, _run

UNANSWERED = "YOUR ANSWER HERE"  # nbgrader's own words

GOAL = "goal"  # the tag of a cell whose figure a student sees before anything has run

_SOLUTION = re.compile(r"(?ms)^([ \t]*)### BEGIN SOLUTION\n.*?^[ \t]*### END SOLUTION$")
_HIDDEN = re.compile(r"(?ms)^[ \t]*### BEGIN HIDDEN TESTS\n.*?^[ \t]*### END HIDDEN TESTS$\n?")
_MARKER = re.compile(r"(BEGIN|END) (SOLUTION|HIDDEN TESTS)")


def path_for(solution: Path) -> Path:
    """Return where a solution's student copy goes, unless work of a student's is there."""
    path = solution.parent.with_name("homework") / solution.name
    if path.exists() and (solution.parents[1] / RECORD).exists():
        raise UserError(f'"{path}" is in a work folder, and may hold answers. It is not replaced')
    return path


def derive(solution: NotebookNode) -> NotebookNode:
    """Return the notebook without its answers and outputs."""
    notebook = copy.deepcopy(solution)
    notebook.metadata.setdefault("labkit", {})["student_copy"] = True
    for index, cell in enumerate(notebook.cells):
        if GOAL in cell.metadata.get("tags", []):
            try:
                cell = notebook.cells[index] = _as_picture(cell)
            except (ValueError, AttributeError):
                cause = "a goal cell must show one figure, with a caption"
                raise _run.CellFailed(solution, index, cause) from None
        is_answer = cell.metadata.get("nbgrader", {}).get("solution", False)
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            cell.source = _HIDDEN.sub("", cell.source)
            if is_answer:
                cell.source, found = _SOLUTION.subn(_stub, cell.source)
                cell.source = cell.source.strip() if found else "# YOUR CODE HERE"
        elif is_answer:
            cell.source = UNANSWERED
            cell.pop("attachments", None)
        if _MARKER.search(cell.source):
            cause = "a solution marker is unpaired, or the cell is not marked as an answer"
            raise _run.CellFailed(solution, index, cause)
    _notebook.settle(notebook)
    return notebook


def is_copy(notebook: NotebookNode) -> bool:
    return bool(notebook.metadata.get("labkit", {}).get("student_copy"))


def _as_picture(cell: NotebookNode) -> NotebookNode:
    """Return a text cell that holds a code cell's figure and caption."""
    figure, caption = (output.data for output in cell.outputs[:2])
    (mime,) = (kind for kind in figure if kind.startswith("image/"))
    name, words = f"goal.{mime.partition('/')[2]}", caption["text/plain"]
    source = f"![{words}](attachment:{name})\n\n*{words}*"
    return new_markdown_cell(source, id=cell.id, attachments={name: {mime: figure[mime]}})


def _stub(region: re.Match[str]) -> str:
    # Outside a function nothing is raised, so that the check below is the one to speak.
    indent = region[1]
    return f"{indent}# YOUR CODE HERE\n{indent}raise NotImplementedError()" if indent else ""
