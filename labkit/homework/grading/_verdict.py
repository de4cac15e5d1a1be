"""The result of grading, as data."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple


class Status(StrEnum):
    PASSED = "passed"
    NOT_YET = "not yet"
    NOT_ATTEMPTED = "not attempted"


@dataclass(frozen=True)
class Message:
    """What a student is told."""

    what: str
    """What is wrong, or for an answer that passes, a remark that may be empty."""
    hint: str = ""
    """What to do about it."""
    evidence: Sequence[str] = ()
    """Further lines: a failing input, what was printed, a line of the student's code."""


@dataclass(frozen=True)
class Verdict:
    """Whether an answer passes. ``check``, ``progress`` and the hand-in all go by this."""

    problem: str
    """The problem's full name, such as "hw03.convolve"."""
    status: Status
    points: int
    """The points earned: all of the problem's, or none."""
    message: Message
    """What can be said with no diagnosis."""
    observed: Any = None
    """What the answer did, for the diagnosis to read. It is None if the message says it all."""


class Finding(NamedTuple):
    """The part of a verdict that depends on the kind of problem."""

    status: Status
    message: Message
    observed: Any = None
