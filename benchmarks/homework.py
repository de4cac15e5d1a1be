"""The most time that a check adds to the answer's own, against drawing one figure."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib.figure

from benchmarks._measure import Row, seconds, speed
from labkit import data, homework
from labkit.homework import _catalog
from labkit.homework._problem import Function
from tests.homework.other_ways import RIGHT


def run() -> Iterator[Row]:
    A = data.gray("camera")

    def draw() -> None:
        figure = matplotlib.figure.Figure()
        figure.subplots().imshow(A, cmap="gray")
        figure.savefig(io.BytesIO(), format="png")

    problems = {name: _catalog.find(name) for name in homework.problems()}
    cases = {name: p.cases for name, p in problems.items() if isinstance(p, Function)}

    def added(name: str, answer: Any) -> float:
        def checked() -> None:
            with contextlib.suppress(homework.CheckFailed), contextlib.redirect_stdout(None):
                homework.check(name, answer)

        def alone() -> None:
            for case in cases[name]:
                answer(*case)

        with warnings.catch_warnings(action="ignore"):  # the edge cases make SciPy warn
            whole, own = seconds(checked, alone, repeats=3)
        return whole - own

    # An answer that is wrong in no known way is compared with every known mistake.
    for kind, answers in {"right": RIGHT, "wrong": {n: [lambda *_: [0.1]] for n in cases}}.items():
        slowest, name = max((added(name, answers[name][0]), name) for name in cases)
        (figure,) = seconds(draw)
        yield speed(f"Slowest check of a {kind} answer ({name})", slowest, "imshow", figure, 1)
