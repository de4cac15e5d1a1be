"""A student's notebook, read beside the course's blank copy of its set."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from labkit._support._errors import UserError
from labkit.course import _notebook, _paths, _sets
from labkit.course._points import QUESTION
from labkit.course._student import UNANSWERED

_RECOGNIZED_BY = 60  # characters at the start of a cell that has lost its id


@dataclass(frozen=True)
class Question:
    text: str
    points: int
    status: str
    """One of "answered", "not answered" and LACKING."""


LACKING = "not in this notebook"


class Worksheet:
    def __init__(self, notebook: NotebookNode, path: Path) -> None:
        homework = _sets.name(notebook, path)
        if homework is None:
            raise UserError(f'"{path}": this is no homework set. It has no check("...") in it.')
        self.problems = _sets.problems(homework, path)
        self._cells = notebook.cells
        # A lecturer's own set has no blank copy in the course.
        blanks = [
            each for each in _paths.shipped("homework") if each.stem.startswith(f"{homework}-")
        ]
        self._blank = _notebook.read(blanks[0]).cells if blanks else []
        self._origins = [self._origin(cell) for cell in self._cells]

    def answers(self, problem: str) -> list[str]:
        """Return the expressions that may hold a problem's answer at the end of a run.

        They are the set's own variable and any that a check names, since a student may rename it
        or try a second version. If the last check has numbers typed into it, those count too.
        """
        own = _checked(self._cells, problem)
        names = [each for each in _checked(self._blank, problem) + own if each.isidentifier()]
        names = names or [self.problems[problem].name.replace("-", "_")]
        return list(dict.fromkeys([*names, *own[-1:]]))

    def lacks(self, problem: str) -> bool:
        """Say whether the notebook has neither a problem's check nor a cell for its answer."""
        variable = self.answers(problem)[0]
        is_defined = any(variable in assigned(cell) for cell in self._cells)
        return not (is_defined or _checked(self._cells, problem))

    def questions(self) -> list[Question]:
        """Return the set's written questions, and then any others that the notebook asks."""
        questions = []
        for index, blank in enumerate(self._blank):
            if asked := _question(blank):
                questions.append(Question(asked[2], int(asked[1]), self._status(index)))

        others: dict[str, Question] = {}
        for position, cell in enumerate(self._cells):
            if self._origins[position] is None and (asked := _question(cell)):
                status = "answered" if self._is_followed_by_prose(position) else "not answered"
                others.setdefault(asked[2], Question(asked[2], int(asked[1]), status))
        return [*questions, *others.values()]

    def _origin(self, cell: NotebookNode) -> int | None:
        """Return which cell of the blank copy a cell is: by its id, or else by its first words."""
        for index, blank in enumerate(self._blank):
            if blank.id == cell.id:
                return index
        for index, blank in enumerate(self._blank):
            if blank.source != UNANSWERED and cell.source.startswith(blank.source[:_RECOGNIZED_BY]):
                return index
        return None

    def _status(self, question: int) -> str:
        """Return the status of the question at some index of the blank copy."""
        asked = self._blank[question].source
        status = LACKING
        for position, cell in enumerate(self._cells):
            if self._origins[position] == question:
                is_in_the_question = (
                    cell.source.startswith(asked) and cell.source[len(asked) :].strip()
                )
                if is_in_the_question or self._is_followed_by_prose(position):
                    return "answered"
                status = "not answered"
            elif self._origins[position] == question + 1:  # the cell for its answer
                if _is_prose(cell):
                    return "answered"
                status = "not answered"
        return status

    def _is_followed_by_prose(self, question: int) -> bool:
        """Say whether the student has written something before the set goes on."""
        for position in range(question + 1, len(self._cells)):
            cell, origin = self._cells[position], self._origins[position]
            is_from_the_set = origin is not None and self._blank[origin].source != UNANSWERED
            if is_from_the_set or _question(cell) or any(_sets.checks(cell)):
                return False
            if _is_prose(cell):
                return True
            # With no blank copy, nothing tells the student's later cells from the set's.
            if not self._blank and cell.cell_type == "markdown":
                return False
        return False


def assigned(cell: NotebookNode) -> Iterator[str]:
    """Yield the names to which a cell gives a value, outside its functions."""
    nodes: list[ast.AST] = [_sets.tree(cell)]
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        else:
            nodes += ast.iter_child_nodes(node)


def _checked(cells: list[NotebookNode], problem: str) -> list[str]:
    return [answer for cell in cells for name, answer in _sets.checks(cell) if name == problem]


def _question(cell: NotebookNode) -> re.Match[str] | None:
    return QUESTION.search(cell.source) if cell.cell_type != "code" else None


def _is_prose(cell: NotebookNode) -> bool:
    """Say whether a cell holds a student's words: text, a pasted picture, or only comments."""
    text = _notebook.COMMENT.sub("", re.sub(rf"(?i){UNANSWERED}\.?", "", cell.source))
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if cell.cell_type == "code":
        return bool(lines) and all(line.startswith("#") for line in lines)
    return bool(lines)
