"""The student's own code: its source, and copies of it with variables of their own.

A copy drops decorators, and still runs the notebook's own classes and cached functions.
"""

import ast
import copy
import functools
import inspect
import io
import linecache
import struct
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from labkit.homework._calls import Place, is_own
from labkit.homework._quiet import Inert

_SHOWING = ("print", "display", "plt", "show")


class Program:
    """An answer, with the functions of the student's that it calls."""

    def __init__(self, answer: Callable[..., Any]) -> None:
        self.answer = answer
        self.functions: list[FunctionType] = []
        self.copies_whole = True
        waiting = [answer]
        while waiting:
            function = _own_function(value := waiting.pop(0))
            is_students = getattr(value, "__module__", None) == getattr(answer, "__module__", "")
            self.copies_whole &= function is value or not (function or is_students)
            if function and function not in self.functions:
                self.functions.append(function)
                waiting += variables(function).values()
        self.main = _own_function(answer)

    @functools.cached_property
    def trees(self) -> dict[FunctionType, ast.stmt]:
        """The definition of each function whose source is known, without what only shows."""
        return {function: tree for function in self.functions if (tree := _tree(function))}

    def copy(self, new: Mapping[FunctionType, CodeType] | None = None, **extra: Any) -> Any:
        """Return the answer, working on copies of the variables that it reads.

        ``new`` holds compiled definitions that take the place of some functions' own, and
        ``extra`` further variables for those.
        """
        memo: dict[int, Any] = {}
        shared: dict[int, dict[str, Any]] = {}
        twins, links = {}, []
        for function in self.functions:
            space = shared.setdefault(id(function.__globals__), {"__name__": "__main__", **extra})
            space = dict(extra) if function.__closure__ else space
            for name, value in variables(function).items():
                if helper := _own_function(value):
                    links.append((space, name, helper))
                else:
                    space[name] = _copied(value, memo)
            if new and function in new:
                made: dict[str, Any] = {}
                exec(new[function], space, made)
                (twins[function],) = made.values()
            else:
                cells = tuple(CellType() for _ in function.__code__.co_freevars)
                defaults = _copied(function.__defaults__, memo)
                twin = FunctionType(function.__code__, space, None, defaults, cells)
                twin.__kwdefaults__, twins[function] = _copied(function.__kwdefaults__, memo), twin
        for space, name, helper in links:
            space[name] = twins[helper]
        for twin in twins.values():
            for name, cell in zip(twin.__code__.co_freevars, twin.__closure__ or (), strict=True):
                cell.cell_contents = twin.__globals__.get(name)
        return twins[self.main] if self.main else self.answer

    def where(self, place: Place) -> str:
        """Return a line's number in its cell, and its function if that is not the answer itself."""
        own = self.main.__code__ if self.main else None
        if own is None or any(place.code is code for code in _codes(own)):
            return f"line {place.number}"
        return f"line {place.number} of `{place.code.co_qualname.partition('.')[0]}`"


def text(place: Place) -> str:
    return linecache.getline(place.code.co_filename, place.number).strip()[:160]


def variables(function: FunctionType) -> dict[str, Any]:
    """Return the global and enclosing variables that a function may read."""
    names = {name for code in _codes(function.__code__) for name in code.co_names}
    found = {name: function.__globals__[name] for name in sorted(names & set(function.__globals__))}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # a variable that is not set yet
            found[name] = cell.cell_contents
    return found


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _own_function(value: Any) -> FunctionType | None:
    if callable(value) and not isinstance(value, Inert | type) and not hasattr(value, "cache_info"):
        with suppress(ValueError):
            value = inspect.unwrap(value)
    return value if isinstance(value, FunctionType) and is_own(value.__code__.co_filename) else None


def _copied(value: Any, memo: dict[int, Any]) -> Any:
    if isinstance(value, ModuleType | struct.Struct):
        return value
    if isinstance(value, io.IOBase):
        return Inert()
    try:
        return copy.deepcopy(value, memo)
    except Exception:  # a widget, a connection or the like
        return Inert()


def _tree(function: FunctionType) -> ast.stmt | None:
    code = function.__code__
    try:
        module = _parsed("".join(linecache.getlines(code.co_filename)))
    except (SyntaxError, ValueError):
        return None
    for node in ast.walk(module):
        if not isinstance(node, ast.FunctionDef | ast.Lambda):
            continue
        first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])
        names = tuple(argument.arg for argument in node.args.args)
        is_it = first == code.co_firstlineno and getattr(node, "name", "<lambda>") == code.co_name
        if is_it and names == code.co_varnames[: code.co_argcount]:
            tree = _Bare().visit(copy.deepcopy(node))
            if isinstance(tree, ast.Lambda):
                tree = ast.copy_location(ast.Assign([ast.Name("_", ast.Store())], tree), tree)
            return ast.fix_missing_locations(tree)
    return None


@functools.lru_cache(8)
def _parsed(source: str) -> ast.Module:
    return ast.parse(source)


class _Bare(ast.NodeTransformer):
    """Removes decorators, annotations, docstrings, and statements that only print or draw."""

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.decorator_list, node.returns = [], None
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        root = node.value
        while isinstance(root, ast.Call | ast.Attribute):
            root = root.func if isinstance(root, ast.Call) else root.value
        is_idle = isinstance(root, ast.Name) and root.id in _SHOWING
        return (
            ast.copy_location(ast.Pass(), node)
            if is_idle or isinstance(node.value, ast.Constant)
            else node
        )
