"""What was last checked in this Python, by the problem's full name."""

from typing import Any

from labkit.homework.grading._verdict import Verdict

answers: dict[str, Any] = {}
verdicts: dict[str, Verdict] = {}
