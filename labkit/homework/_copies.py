"""The student's functions, and copies of them that have variables of their own.

A copy drops decorators, and still runs the notebook's own classes and cached functions.
"""

import copy
import inspect
import io
import struct
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

from labkit.homework._ownership import is_own

Namespace = dict[str, Any]


class Inert:
    """Stands in for a variable that cannot be copied, such as an open file, and does nothing."""

    def __call__(self, *_: Any, **__: Any) -> "Inert":
        return self

    __getattr__ = __enter__ = __call__

    def __exit__(self, *_: object) -> None:
        pass


class Program:
    """An answer, with the functions of the student's that it calls."""

    def __init__(self, answer: Callable[..., Any]) -> None:
        self.answer = answer
        self.main = _own_function(answer)
        """The answer without its decorators, or None if it is no function of the student's."""
        self.functions: list[FunctionType] = []
        """The main function and its helpers."""
        self.is_copied_whole = True
        """Whether a copy does all that the answer does, and shares no variable with it."""

        module = getattr(answer, "__module__", "")
        waiting = [answer]
        while waiting:
            value = waiting.pop(0)
            function = _own_function(value)
            is_students = function is not None or getattr(value, "__module__", None) == module
            if is_students and function is not value:
                self.is_copied_whole = False
            if function and function not in self.functions:
                self.functions.append(function)
                waiting += variables(function).values()

    def copy(self, new: Mapping[FunctionType, CodeType] | None = None, **extra: Any) -> Any:
        """Return the answer, working on copies of the variables that it reads.

        ``new`` holds compiled definitions that take the place of some functions' own, and
        ``extra`` further variables for those.
        """
        memo: dict[int, Any] = {}
        modules: dict[int, Namespace] = {}
        twins: dict[FunctionType, FunctionType] = {}
        calls: list[tuple[Namespace, str, FunctionType]] = []
        for function in self.functions:
            # Functions of one module share their variables. A nested one keeps its own apart.
            space = {"__name__": "__main__", **extra}
            if not function.__closure__:
                space = modules.setdefault(id(function.__globals__), space)
            for name, value in variables(function).items():
                if helper := _own_function(value):
                    calls.append((space, name, helper))
                else:
                    space[name] = _copied(value, memo)
            if new and function in new:
                twins[function] = _defined(new[function], space)
            else:
                twins[function] = _twin(function, space, memo)

        # Only now do all twins exist, so that each can be led to the others.
        for space, name, helper in calls:
            space[name] = twins[helper]
        for twin in twins.values():
            for name, cell in _cells(twin).items():
                cell.cell_contents = twin.__globals__.get(name)
        return twins[self.main] if self.main else self.answer


def variables(function: FunctionType) -> Namespace:
    """Return the global and enclosing variables that a function may read."""
    names = {name for code in nested(function.__code__) for name in code.co_names}
    found = {name: function.__globals__[name] for name in sorted(names & set(function.__globals__))}
    for name, cell in _cells(function).items():
        with suppress(ValueError):  # a variable that is not set yet
            found[name] = cell.cell_contents
    return found


def nested(code: CodeType) -> Iterator[CodeType]:
    """Yield some code, and that of every function or comprehension within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def _cells(function: FunctionType) -> dict[str, CellType]:
    return dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))


def _defined(definition: CodeType, space: Namespace) -> FunctionType:
    made: Namespace = {}
    exec(definition, space, made)
    (function,) = made.values()
    return function


def _twin(function: FunctionType, space: Namespace, memo: dict[int, Any]) -> FunctionType:
    """Return a function with the same code, other variables, and a closure that is still empty."""
    cells = tuple(CellType() for _ in function.__code__.co_freevars)
    twin = FunctionType(function.__code__, space, None, _copied(function.__defaults__, memo), cells)
    twin.__kwdefaults__ = _copied(function.__kwdefaults__, memo)
    return twin


def _own_function(value: Any) -> FunctionType | None:
    """Return the student's function behind a value's decorators, if there is one."""
    if callable(value) and not isinstance(value, Inert | type) and not hasattr(value, "cache_info"):
        with suppress(ValueError):  # the decorators run in a circle
            value = inspect.unwrap(value)
    if isinstance(value, FunctionType) and is_own(value.__code__.co_filename):
        return value
    return None


def _copied(value: Any, memo: dict[int, Any]) -> Any:
    if isinstance(value, ModuleType | struct.Struct):
        return value
    if isinstance(value, io.IOBase):
        return Inert()
    try:
        return copy.deepcopy(value, memo)
    except Exception:  # a widget, a connection or the like
        return Inert()
