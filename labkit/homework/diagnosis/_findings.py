"""What the parts of the diagnosis hand to one another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from labkit.homework.grading._meter import Place
from labkit.homework.grading._results import Result


class Pointer(NamedTuple):
    """A line of the student's to look at."""

    place: Place
    words: str
    """Why, in words that follow "Look at line 4,"."""


@dataclass(frozen=True)
class Pattern:
    """Something that an answer's wrong results have in common."""

    what: str
    shows: Callable[[Result], bool | None]
    """Says whether one result shows it. The input in the message must."""
    hint: str = ""


@dataclass(frozen=True)
class Cause:
    """What a rule has found."""

    what: str
    hint: str = ""
    pointers: Sequence[Pointer] = ()
    is_hint_a_guess: bool = False
    """Such a hint is dropped once the faulty line is known, since it might point elsewhere."""
    is_complete: bool = False
    """Whether this explains the failure so well that no line need be searched for."""
