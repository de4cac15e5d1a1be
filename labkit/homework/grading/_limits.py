"""How much an answer may use before it is stopped.

The limit that matters counts steps and not seconds, so that an answer gets the same verdict on
every machine. A step takes about a tenth of a microsecond.
"""

import math
import os
from typing import NamedTuple


class Limit(NamedTuple):
    """The limits on one call."""

    steps: float
    seconds: float = 20
    bytes: int = 500_000_000
    """By how much the process may grow."""


SMALL_INPUT = Limit(steps=10_000_000)
APPLICATION = Limit(steps=math.inf, bytes=1_000_000_000)

CONFIRMING_STEPS = 300_000
"""So many steps confirm a loop that has already been seen not to end."""

CHECK_SECONDS = 120
"""The time for all inputs of a check. The hand-in and nbgrader allow a check more than this."""

CHECK_BYTES = 1_500_000_000 + 100_000_000 * (os.cpu_count() or 1)
"""The most that a whole check may reserve. A library may set up a thread for each core."""

TOO_SLOW = f"Your function is too slow: a check allows it {CHECK_SECONDS} seconds for all inputs."
