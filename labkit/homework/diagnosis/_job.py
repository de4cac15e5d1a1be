"""A failure, packed for the worker: what the answer did, and if possible the answer itself."""

import io
import linecache
import marshal
import pickle
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from labkit.homework import _catalog
from labkit.homework._copies import Inert
from labkit.homework._ownership import is_own
from labkit.homework._problems import Function
from labkit.homework.diagnosis import _source
from labkit.homework.grading._formatting import name_of
from labkit.homework.grading._results import Result
from labkit.homework.grading._trials import trials
from labkit.homework.grading._verdict import Verdict

_MOST_BYTES = 200_000_000  # of an answer, with all the variables that it reads


@dataclass(frozen=True)
class Job:
    problem: str
    """The problem's full name."""
    file: Path
    """The file of its set."""
    name: str
    """The name by which the student calls the answer."""
    results: bytes
    """For each result, the position of its trial, and its other fields."""
    answer: bytes | None
    """The answer, or None if it cannot be sent."""
    sources: dict[str, list[str]]
    """The lines of each cell or file that some code of the student's comes from."""
    search_path: list[str]
    """The kernel's sys.path, which leads to the student's own modules."""


def packed(problem: Function, answer: Any, verdict: Verdict) -> Job:
    """In the kernel: return the job of explaining a verdict."""
    positions = {trial: position for position, trial in enumerate(trials(problem))}
    results = [(positions[r.trial], _located(r), r.got, r.flaw) for r in verdict.observed]
    sources: dict[str, list[str]] = {}
    try:
        pickled_answer = _pickled(answer, sources)
    except Exception:  # it is too large, or some object of its own refuses
        pickled_answer = None
    return Job(
        problem=verdict.problem,
        file=_catalog.file_of(_catalog.set_of(verdict.problem)),
        name=name_of(answer, problem.name),
        results=_pickled(results, sources),
        answer=pickled_answer,
        sources=sources,
        search_path=search_path(),
    )


def unpacked(job: Job) -> tuple[Function, list[Result]]:
    """In the worker: return a job's problem and results. This runs no code of the student's."""
    sys.path[:] = job.search_path
    for filename, lines in job.sources.items():
        _source.remember(filename, lines)
    problem = _catalog.load(job.file)[job.problem]
    assert isinstance(problem, Function)
    known = trials(problem)
    return problem, [Result(known[at], *rest) for at, *rest in pickle.loads(job.results)]


def search_path() -> list[str]:
    """Return sys.path in a form that holds in another folder too."""
    return [str(Path(entry).absolute()) for entry in sys.path]


def _located(result: Result) -> Any:
    """Return a result's outcome with its line as the cell counts it, and no library's code."""
    place = result.outcome.place
    return replace(result.outcome, place=place and _source.located_place(place), library_code=())


def _pickled(value: Any, sources: dict[str, list[str]]) -> bytes:
    file = _SmallFile()
    _Pickler(file, sources).dump(value)
    return file.getvalue()


class _SmallFile(io.BytesIO):
    def write(self, content: Any) -> int:
        if self.tell() + memoryview(content).nbytes > _MOST_BYTES:
            raise pickle.PicklingError("The answer reads more data than is worth copying.")
        return super().write(content)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Sends the student's functions as they are now, and notes their source on the way."""

    def __init__(self, file: io.BytesIO, sources: dict[str, list[str]]) -> None:
        super().__init__(file)
        self._sources = sources

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            code = _source.located(value)
            self._sources[code.co_filename] = linecache.getlines(code.co_filename)
            return marshal.loads, (marshal.dumps(code),)
        if _is_own_function(value):
            return super().reducer_override(_anonymous(value))
        if isinstance(value, io.IOBase):
            return Inert, ()
        if (
            isinstance(value, FunctionType | type | ModuleType)
            or type(value) in self.dispatch_table
        ):
            return super().reducer_override(value)
        if hasattr(type(value), "cache_info") and _is_own_function(value.__wrapped__):
            return cache, (value.__wrapped__,)  # or the worker would look for it by its name
        try:
            return value.__reduce_ex__(pickle.HIGHEST_PROTOCOL)
        except TypeError:  # a lock, a connection, a generator or the like
            return Inert, ()


def _is_own_function(value: Any) -> bool:
    return isinstance(value, FunctionType) and is_own(value.__code__.co_filename)


def _anonymous(function: FunctionType) -> FunctionType:
    """Return a function without its module and its annotations.

    Given the module, the worker would import it from a file that may have changed. And from
    Python 3.14 on, annotations would be evaluated in order to be sent.
    """
    twin = FunctionType(
        function.__code__,
        function.__globals__,
        function.__name__,
        function.__defaults__,
        function.__closure__,
    )
    twin.__kwdefaults__ = function.__kwdefaults__
    twin.__module__ = "__main__"
    vars(twin).update(vars(function))
    return twin
