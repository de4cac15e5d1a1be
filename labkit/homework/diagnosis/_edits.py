"""A function's source as text that can be edited, and every edit that it allows."""

import ast
import itertools
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from types import CodeType

from labkit.homework.diagnosis import _slips
from labkit.homework.diagnosis._slips import Slip

_INDENT = 4


@dataclass(frozen=True)
class Edit:
    """Replaces the bytes from ``start`` up to ``end`` of a ``Source`` by ``text``."""

    slip: Slip
    """What the student has done, if this edit is the right one."""
    line: int
    """The line in the student's cell."""
    start: int
    end: int
    text: str


class Source:
    """A definition, written out with one statement on each line."""

    def __init__(self, tree: ast.stmt) -> None:
        self._text = ast.unparse(tree).encode()  # since ast counts columns in bytes
        self._tree = ast.parse(self._text).body[0]
        lengths = map(len, self._text.splitlines(keepends=True))
        self._line_starts = [0, *itertools.accumulate(lengths)]
        pairs = zip(ast.walk(self._tree), ast.walk(tree), strict=False)
        self._students_lines = {new: getattr(old, "lineno", tree.lineno) for new, old in pairs}

    def compiled(self, *edits: Edit) -> CodeType:
        """Return the definition with some edits, which must not overlap."""
        text = self._text
        for edit in sorted(edits, key=lambda edit: edit.start, reverse=True):
            text = text[: edit.start] + edit.text.encode() + text[edit.end :]
        with warnings.catch_warnings(action="ignore"):  # they would be about code nobody wrote
            return compile(text, "<edited>", "exec")

    def edits(self) -> Iterator[Edit]:
        nodes = list(ast.walk(self._tree))
        parents = {child: node for node in nodes for child in ast.iter_child_nodes(node)}
        local_names = _local_names(self._tree)
        for node in nodes[1:]:
            if isinstance(node, ast.stmt):
                for slip, text in _slips.of_statement(node):
                    yield self._edit(slip, node, node, text)
            elif isinstance(node, ast.expr) and not isinstance(node, ast.Starred):
                is_bare = isinstance(node, ast.Slice | ast.Tuple) or _slips.is_stored(node)
                for slip, text in _slips.of_expression(node, parents[node], local_names):
                    yield self._edit(slip, node, node, text if is_bare else f"({text})")
        for node in nodes:
            for part in "body", "orelse":
                if isinstance(block := getattr(node, part, None), list):
                    yield from self._moves(block, node)

    def _moves(self, block: list[ast.stmt], owner: ast.AST) -> Iterator[Edit]:
        """Yield the edits that move a statement: into a block, out of one, or past a neighbor."""
        for first, second in itertools.pairwise(block):
            if hasattr(first, "body"):
                yield self._edit(Slip.INDENT, second, second, _indented(second, _INDENT))
            if not isinstance(first, ast.Pass):
                swapped = _indented(second, 0) + _indented(first, 0)
                yield self._edit(Slip.ORDER, first, second, swapped)
        if len(block) < 2 or not isinstance(owner, ast.For | ast.While | ast.If):
            return
        yield self._edit(Slip.INDENT, block[-1], block[-1], _indented(block[-1], -_INDENT))
        if not isinstance(owner, ast.If) and block is owner.body:
            # The loop's first statement may set something up, and so belong before the loop.
            head = ast.unparse(owner).partition("\n")[0]
            text = f"{_indented(block[0], -_INDENT)}\n{' ' * owner.col_offset}{head}"
            edit = self._edit(Slip.INDENT, owner, block[0], text)
            yield replace(edit, line=self._students_lines[block[0]])

    def _edit(
        self, slip: Slip, first: ast.expr | ast.stmt, last: ast.expr | ast.stmt, text: str
    ) -> Edit:
        assert last.end_lineno is not None and last.end_col_offset is not None
        start = self._line_starts[first.lineno - 1] + first.col_offset
        end = self._line_starts[last.end_lineno - 1] + last.end_col_offset
        return Edit(slip, self._students_lines.get(first, 0), start, end, text)


def _local_names(tree: ast.stmt) -> list[str]:
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.arg):
            names.add(node.arg)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
    return sorted(names - {"_"})


def _indented(statement: ast.stmt, by: int) -> str:
    """Return a statement on new lines, so much further right than it stands."""
    margin = " " * (statement.col_offset + by)
    return "".join(f"\n{margin}{line}" for line in ast.unparse(statement).splitlines())
