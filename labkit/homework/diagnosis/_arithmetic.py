"""What happens inside a function: overflow, lost fractions, and indices below zero.

A copy of the answer is rewritten, so that its arithmetic goes through a ``Watch``.
"""

import ast
import operator
from collections.abc import Callable, Sequence
from types import CodeType
from typing import Any

import numpy as np

from labkit.homework._copies import Program
from labkit.homework.diagnosis import _source
from labkit.homework.diagnosis._findings import Cause, Pointer
from labkit.homework.grading._calls import call
from labkit.homework.grading._limits import Limit
from labkit.homework.grading._meter import Place
from labkit.homework.grading._results import Result

Where = tuple[int, int]
"""The number of a function among those that are watched, and a line in it."""

_OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Pow: "pow",
    ast.MatMult: "matmul",
}
_CALCULATING = (
    *("add", "subtract", "multiply", "power", "square", "diff", "sum", "dot", "outer"),
    *("convolve", "correlate", "convolve2d", "log", "log2", "log10", "log1p", "sqrt", "exp"),
)
_WIDEN = "convert with .astype(float) before you calculate, and keep sums in a float array."


def watched(program: Program, result: Result) -> "Watch":
    """Run a watched copy of the answer on an input, and return what was seen."""
    trees = _source.definitions(program)
    watch = Watch([function.__code__ for function in trees])
    rewritten = {}
    for number, (function, tree) in enumerate(trees.items()):
        module = ast.Module([_Rewriter(number).visit(tree)], [])
        rewritten[function] = compile(ast.fix_missing_locations(module), "<watched>", "exec")
    try:
        answer = program.copy(rewritten, _watch=watch, _at=np.s_)
    except Exception:  # a default value may need a variable that the copy lacks
        return watch
    steps = min(20 * result.outcome.steps + 100_000, 3_000_000)
    call(answer, result.trial.case, Limit(steps, seconds=3))
    return watch


class Watch:
    """Does each operation as it is written, and again in floats."""

    def __init__(self, functions: Sequence[CodeType]) -> None:
        self._functions = functions
        self.loss: Cause | None = None
        """The first overflow, or loss of digits."""
        self.negative_index: Cause | None = None
        """The first index that was worked out, and came out below zero."""

    def index(self, where: Where, indexed: Any, value: Any) -> Any:
        is_position = isinstance(value, int | np.integer) and not isinstance(indexed, dict)
        if not self.negative_index and is_position and value < 0:
            what = f"An index comes out as {value}, and Python then counts from the far end."
            self.negative_index = self._cause(where, what)
        return value

    def operate(self, where: Where, name: str, a: Any, b: Any) -> Any:
        return self.apply(where, getattr(operator, name), a, b)

    def apply(
        self, where: Where, function: Callable[..., Any], /, *given: Any, **named: Any
    ) -> Any:
        if self.loss or not any(map(_is_narrow, given)):
            return function(*given, **named)
        # The wide arguments are made first, since the function may write to the narrow ones.
        wide = [x.astype(float) if isinstance(x, np.ndarray | np.generic) else x for x in given]
        result = function(*given, **named)
        if getattr(result, "dtype", None) == np.float16:
            what = "A function of uint8 values comes out as float16, which keeps only three digits."
            self.loss = self._cause(where, what, "convert with .astype(float) first.")
        elif _is_narrow(result):
            self._compare(where, function(*wide, **named), result, "Your arithmetic wraps around")
        return result

    def convert(self, where: Where, value: Any, dtype: Any) -> Any:
        result = np.asarray(value).astype(dtype)[()]
        if _is_narrow(result):
            meant = np.trunc(np.asarray(value, float))
            self._compare(where, meant, result, "A conversion wraps around")
        return result

    def store(self, where: Where, name: str | None, array: Any, index: Any, value: Any) -> None:
        """Do ``array[index] = value``, or with an operator's name, the likes of ``+=``."""
        if name:
            value = self.operate(where, name, array[index], value)
        array[index] = value
        if self.loss or not isinstance(array, np.ndarray) or array.dtype.kind not in "iu":
            return
        stored = np.asarray(array[index])
        meant = np.broadcast_to(np.asarray(value, float), stored.shape)
        is_cut = np.isfinite(meant) & (meant != np.trunc(meant))
        if is_cut.any():
            example = f"{meant[is_cut][0]:.6g} is stored as {stored[is_cut][0]}"
            what = f"An array of {array.dtype} cannot hold fractions: {example}."
            hint = "a copy of an integer array holds integers too. Use .astype(float), or np.zeros."
            self.loss = self._cause(where, what, hint)
        else:
            self._compare(where, meant, stored, "A value does not fit, and wraps around")

    def _compare(self, where: Where, meant: Any, got: Any, start: str) -> None:
        """Note a loss if what was meant lies outside the range of the type that came out."""
        meant, got = np.asarray(meant), np.asarray(got)
        limits = np.iinfo(got.dtype)
        is_outside = (meant < limits.min) | (meant > limits.max)
        if not self.loss and meant.shape == got.shape and is_outside.any():
            example = f"{meant[is_outside].flat[0]:.6g} becomes {got[is_outside].flat[0]}"
            self.loss = self._cause(where, f"{start} in {got.dtype}: {example}.", _WIDEN)

    def _cause(self, where: Where, what: str, hint: str = "") -> Cause:
        number, line = where
        place = Place(self._functions[number], line)
        return Cause(what, hint, [Pointer(place, "where that happens")])


class _Rewriter(ast.NodeTransformer):
    """Turns arithmetic, conversions, indices and stores into calls of the variable ``_watch``."""

    def __init__(self, number: int) -> None:
        self._number = number

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if name := _OPERATORS.get(type(node.op)):
            return self._call("operate", node, ast.Constant(name), node.left, node.right)
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        node.slice = self._watched_index(node, node.slice)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        name = _source.called_name(node)
        if name == "astype" and isinstance(node.func, ast.Attribute) and len(node.args) == 1:
            return self._call("convert", node, node.func.value, node.args[0])
        if name == "uint8" and len(node.args) == 1:
            return self._call("convert", node, node.args[0], node.func)
        if name in _CALCULATING and not any(keyword.arg == "out" for keyword in node.keywords):
            rewritten = self._call("apply", node, node.func, *node.args)
            rewritten.keywords = node.keywords
            return rewritten
        return node

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        is_cut_meant = "0.5" in ast.unparse(node.value)  # adding a half, so that the store rounds
        self.generic_visit(node)
        target, *others = node.targets
        if isinstance(target, ast.Subscript) and not others and not is_cut_meant:
            return self._store(node, target, None, node.value)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        if type(node.op) not in _OPERATORS:
            return node
        in_place = f"i{_OPERATORS[type(node.op)]}"
        if isinstance(node.target, ast.Subscript):
            return self._store(node, node.target, in_place, node.value)
        if isinstance(node.target, ast.Name):
            old = ast.Name(node.target.id, ast.Load())
            new = self._call("operate", node, ast.Constant(in_place), old, node.value)
            return ast.copy_location(ast.Assign([node.target], new), node)
        return node

    def _watched_index(self, node: ast.Subscript, index: ast.expr) -> ast.expr:
        if isinstance(index, ast.Tuple):
            index.elts = [self._watched_index(node, part) for part in index.elts]
        elif isinstance(index, ast.Slice) and index.lower:
            index.lower = self._watched_index(node, index.lower)
        elif isinstance(index, ast.Name | ast.Call) and isinstance(node.value, ast.Name):
            return self._call("index", node, node.value, index)  # by now a sum is a call too
        return index

    def _store(
        self, node: ast.stmt, target: ast.Subscript, name: str | None, value: ast.expr
    ) -> ast.AST:
        # "_at" is np.s_, which turns what stands between brackets into a value.
        index = ast.Subscript(ast.Name("_at", ast.Load()), target.slice, ast.Load())
        store = self._call("store", node, ast.Constant(name), target.value, index, value)
        return ast.copy_location(ast.Expr(store), node)

    def _call(self, method: str, node: ast.expr | ast.stmt, *arguments: ast.expr) -> ast.Call:
        function = ast.Attribute(ast.Name("_watch", ast.Load()), method, ast.Load())
        where = ast.Tuple([ast.Constant(self._number), ast.Constant(node.lineno)], ast.Load())
        return ast.copy_location(ast.Call(function, [where, *arguments], []), node)


def _is_narrow(value: Any) -> bool:
    """Say whether a value is of an integer type that overflows in practice."""
    dtype = getattr(value, "dtype", None)
    if not isinstance(dtype, np.dtype):
        return False
    return dtype.kind == "u" or (dtype.kind == "i" and dtype.itemsize < 8)
