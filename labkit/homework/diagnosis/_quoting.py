"""The lines of a message that quote the student: their code, and what it printed."""

import linecache
from collections.abc import Sequence
from types import FunctionType

from labkit.homework._copies import nested
from labkit.homework.diagnosis._findings import Pointer
from labkit.homework.diagnosis._source import located_place
from labkit.homework.grading._calls import Outcome

_PRINTED_LINES = 8


def quoted(main: FunctionType | None, pointers: Sequence[Pointer], joint: str = "And") -> list[str]:
    """Quote at most two lines. One that lies outside the answer ``main`` names its function."""
    lines = []
    for start, (place, words) in zip(("Look", joint), pointers, strict=False):
        code, number = located_place(place)
        where = f"line {number}"
        if main and place.code not in nested(main.__code__):
            where += f" of `{code.co_qualname.partition('.')[0]}`"
        if text := linecache.getline(code.co_filename, number).strip():
            lines.append(f"{start} at {where}, {words}:  {text[:160]}")
    return lines


def printed(outcome: Outcome) -> list[str]:
    """Return the start of what a function printed."""
    lines = [f"  {line[:120]}" for line in outcome.printed.splitlines()]
    if len(lines) > _PRINTED_LINES:
        lines[_PRINTED_LINES:] = ["  ..."]
    return ["It printed:", *lines] if lines else []
