"""The source of the student's functions."""

import ast
import copy
import functools
import linecache
import sys
import zlib
from collections.abc import Iterator
from types import CodeType, FunctionType

from labkit.homework._copies import Program, nested
from labkit.homework.grading._meter import Place

_SHOWING = ("print", "display", "plt", "show")


def definitions(program: Program) -> dict[FunctionType, ast.stmt]:
    """Return the definition of each function whose source is known, without what only shows."""
    found = {function: _definition(function.__code__) for function in program.functions}
    return {function: tree for function, tree in found.items() if tree}


def called_name(node: ast.Call) -> str:
    """Return the last word before a call's parentheses, as "sum" in np.sum(x)."""
    return getattr(node.func, "attr", None) or getattr(node.func, "id", "")


def located(code: CodeType) -> CodeType:
    """Return code whose file name and line numbers lead to its source.

    A magic such as %%time compiles the rest of its cell under a name that has no source behind
    it. The cell is then found in the notebook's history.
    """
    if linecache.getlines(code.co_filename):
        return code
    for cell in _magic_cells():
        body = cell.partition("\n")[2].lstrip("\n")
        try:
            compiled = compile(body, code.co_filename, "exec", dont_inherit=True)
        except (SyntaxError, ValueError):
            continue
        if any(_is_same(code, each) for each in nested(compiled)):
            skipped = cell.count("\n") - body.count("\n")
            name = f"<cell {zlib.crc32(cell.encode())}>"
            remember(name, ["\n"] * skipped + body.splitlines(keepends=True))
            return _moved(code, name, skipped)
    return code


def located_place(place: Place) -> Place:
    """Return a line as ``located`` counts it."""
    code = located(place.code)
    return Place(code, place.number + code.co_firstlineno - place.code.co_firstlineno)


def remember(filename: str, lines: list[str]) -> None:
    """Make some lines the source of a file or a cell."""
    linecache.cache[filename] = (sum(map(len, lines)), None, lines, filename)


def _magic_cells() -> Iterator[str]:
    """Yield the cells that have run under a cell magic, the latest first."""
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    for cell in reversed(shell.history_manager.input_hist_raw if shell else []):
        if cell.lstrip().startswith("%%"):
            yield cell.lstrip()


def _is_same(a: CodeType, b: CodeType) -> bool:
    # The bytecode itself may differ, since a magic compiles a cell's last statement by itself.
    return all(
        getattr(a, part) == getattr(b, part)
        for part in ("co_qualname", "co_firstlineno", "co_varnames", "co_names")
    )


def _moved(code: CodeType, filename: str, lines_down: int) -> CodeType:
    constants = tuple(
        _moved(each, filename, lines_down) if isinstance(each, CodeType) else each
        for each in code.co_consts
    )
    first_line = code.co_firstlineno + lines_down
    return code.replace(co_filename=filename, co_firstlineno=first_line, co_consts=constants)


def _definition(code: CodeType) -> ast.stmt | None:
    try:
        module = _parsed("".join(linecache.getlines(code.co_filename)))
    except (SyntaxError, ValueError):
        return None
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef | ast.Lambda) and _defines(node, code):
            tree = _Bare().visit(copy.deepcopy(node))
            if isinstance(tree, ast.Lambda):  # which needs a name, to be a statement
                tree = ast.copy_location(ast.Assign([ast.Name("_", ast.Store())], tree), tree)
            return ast.fix_missing_locations(tree)
    return None


def _defines(node: ast.FunctionDef | ast.Lambda, code: CodeType) -> bool:
    first_line = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])
    arguments = tuple(argument.arg for argument in node.args.args)
    return (
        first_line == code.co_firstlineno
        and getattr(node, "name", "<lambda>") == code.co_name
        and arguments == code.co_varnames[: code.co_argcount]
    )


@functools.lru_cache(8)
def _parsed(source: str) -> ast.Module:
    return ast.parse(source)


class _Bare(ast.NodeTransformer):
    """Removes decorators, annotations, docstrings, and statements that only print or draw."""

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.decorator_list = []
        node.returns = None
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        root = node.value  # of a chain such as plt.gca().plot(...)
        while isinstance(root, ast.Call | ast.Attribute):
            root = root.func if isinstance(root, ast.Call) else root.value
        only_shows = isinstance(root, ast.Name) and root.id in _SHOWING
        if only_shows or isinstance(node.value, ast.Constant):
            return ast.copy_location(ast.Pass(), node)
        return node
