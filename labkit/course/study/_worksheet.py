"""Reading a student's notebook by its text, since cells get moved, and lose their metadata."""

import ast
import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from labkit import homework
from labkit.course import _notebook, _paths, _student

_CHECK = re.compile(r"""(?m)^check\(\s*["'](hw\d\d\.[\w-]+)["']\s*,\s*(\w+)\s*\)""")
_QUESTION = re.compile(r"(?s)\*\*Question \((\d+) points?\)\.\*\*\s*(.*)")


@dataclass(frozen=True)
class Question:
    text: str
    points: int
    is_answered: bool


class Worksheet:
    """A student's notebook, beside the course's blank copies of the sets that it works on."""

    def __init__(self, notebook: NotebookNode, path: Path) -> None:
        self._cells = notebook.cells
        text = _joined(self._cells)
        prose = _joined([cell for cell in self._cells if cell.cell_type == "markdown"])
        # The title comes first, since code from last week's set may bring its check along.
        sets = [f"hw{n}" for n in re.findall(r"(?m)^# Homework (\d\d)", prose)]
        sets = sets or re.findall(r"""(?:check|progress)\(\s*["'](hw\d\d)""", text)
        sets = sets or re.findall(r"^hw\d\d", path.name)
        blanks = [blank for blank in _paths.shipped("homework") if blank.stem[:4] in sets]
        self._blank = [cell for blank in blanks for cell in _notebook.read(blank).cells]
        # A student who renames a function does so in its check too.
        variables = dict(_CHECK.findall(_joined(self._blank))) | dict(_CHECK.findall(text))
        self.variables = {
            name: variables[name]
            for name in homework.problems()
            if name[:4] in sets and (name in text or not homework.is_later(name))
        }
        """For each problem that counts, its answer's name. Older copies lack the later ones."""

    def defined_in(self, cell: NotebookNode) -> list[str]:
        """Return the problems whose answers a cell sets."""
        names = set(assigned(cell))
        return [problem for problem, variable in self.variables.items() if variable in names]

    def name(self) -> str:
        """Return what the student has put into ``MY_NAME``."""
        found = re.findall(r"""(?m)^MY_NAME\s*=\s*(["'])(.*?)\1""", _joined(self._cells))
        return next((name.strip() for _, name in found if name.strip()), "")

    def questions(self) -> list[Question]:
        """Return the set's written questions, and any others that the notebook asks."""
        asked = {n: found for n, c in enumerate(self._cells) if (found := _question(c))}
        questions, left = [], dict(asked)
        for blank, below in zip(self._blank, self._blank[1:], strict=False):
            if not (found := _question(blank)):
                continue
            label = below.metadata.nbgrader.grade_id
            places = [n for n, own in left.items() if _is_alike(found[2], own[2])]
            problem = next((p for p in homework.problems() if label == f"{p[5:]}-written"), None)
            if (
                not places
                and problem
                and problem not in self.variables
                and homework.is_later(problem)
            ):
                continue
            labeled = [
                c for c in self._cells if c.metadata.get("nbgrader", {}).get("grade_id") == label
            ]
            added = any(len(left.pop(n)[2].strip()) > len(found[2]) + 10 for n in places[:1])
            left = {n: own for n, own in left.items() if n not in places}
            is_answered = added or any(map(self._is_answered, places)) or any(map(_prose, labeled))
            questions.append(Question(found[2], int(found[1]), is_answered))
        others = {
            own[2]: Question(own[2], int(own[1]), self._is_answered(n)) for n, own in left.items()
        }
        return [*questions, *others.values()]

    def _is_answered(self, question: int) -> bool:
        """Say whether the student has written something before the set goes on."""
        starts = {cell.source[:30] for cell in self._blank} - {_student.UNANSWERED}
        for cell in self._cells[question + 1 :]:
            if cell.source[:30] in starts or _question(cell) or _CHECK.search(cell.source):
                break
            if _prose(cell):
                return True
        return False


def assigned(cell: NotebookNode) -> Iterator[str]:
    """Yield the names to which a cell gives a value, outside its functions."""
    try:
        tree = ast.parse(re.sub(r"(?m)^\s*[%!]", "#", cell.source))
    except (SyntaxError, ValueError):
        return
    nodes: list[ast.AST] = [tree] if cell.cell_type == "code" else []
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.FunctionDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        else:
            nodes += ast.iter_child_nodes(node)


def _joined(cells: list[NotebookNode]) -> str:
    return "\n".join(cell.source for cell in cells)


def _question(cell: NotebookNode) -> re.Match[str] | None:
    return _QUESTION.search(cell.source) if cell.cell_type != "code" else None


def _is_alike(question: str, own: str) -> bool:
    return difflib.SequenceMatcher(None, question, own[: len(question)], False).ratio() > 0.75


def _prose(cell: NotebookNode) -> bool:
    """Say whether a cell holds a student's words: text, a pasted picture, or only comments."""
    lines = [line.strip() for line in cell.source.replace(_student.UNANSWERED, "").splitlines()]
    return any(lines) and (cell.cell_type != "code" or all(line[:1] in "#" for line in lines))
