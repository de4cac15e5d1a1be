"""The time for a check of an answer in plain loops, against the time to draw a picture."""

import contextlib
import io
from collections.abc import Iterator
from typing import Any

import matplotlib.figure

from benchmarks._measure import Row, seconds, speed
from labkit import data, homework
from labkit.homework import Function, _catalog
from tests.homework.solutions import defined, model

# The model solutions of these problems use NumPy, and a student's may not.
LOOPS = {
    "hw04.filter_same": """
def answer(image, kernel, boundary):
    r, c = kernel.shape[0] // 2, kernel.shape[1] // 2
    wide = np.pad(1.0 * image, ((r, r), (c, c)), "constant" if boundary == "zero" else boundary)
    out = np.zeros(image.shape)
    for i in range(image.shape[0]):
        for j in range(image.shape[1]):
            for k in range(2 * r + 1):
                for l in range(2 * c + 1):
                    out[i, j] += kernel[k, l] * wide[i + 2 * r - k, j + 2 * c - l]
    return out""",
    "hw08.k_means": """
def answer(pixels, start):
    colors = start.astype(float)
    while True:
        cells = [[] for _ in colors]
        for pixel in pixels:
            cells[np.argmin([np.sum((pixel - color) ** 2) for color in colors])].append(pixel)
        new = np.array([np.mean(c, axis=0) if c else old for c, old in zip(cells, colors)])
        if np.array_equal(new, colors):
            return new
        colors = new""",
    "hw05.lloyd_max": """
def answer(p, start):
    levels = list(start)
    while True:
        mass, moment = [0] * len(levels), [0] * len(levels)
        for l in range(len(p)):
            n = min(range(len(levels)), key=lambda n: abs(l - levels[n]))
            mass[n] += p[l]
            moment[n] += l * p[l]
        new = [b / a if a else old for a, b, old in zip(mass, moment, levels)]
        if max(abs(a - b) for a, b in zip(new, levels)) <= 1e-6:
            return new
        levels = new""",
}
# No single edit mends this, so the search runs to its end.
SPOILED = """
def wrong(*arguments):
    x = np.array(answer(*arguments), float)
    return x + np.sin(7 * x) + np.cos(x) ** 3"""


def run() -> Iterator[Row]:
    A = data.gray("camera")

    def draw() -> None:
        figure = matplotlib.figure.Figure()
        figure.subplots().imshow(A, cmap="gray")
        figure.savefig(io.BytesIO(), format="png")

    def timed(name: str, answer: Any) -> float:
        def checked() -> None:
            with contextlib.suppress(homework.CheckFailed), contextlib.redirect_stdout(None):
                homework.check(name, answer)

        return seconds(checked, repeats=1)[0]

    right = {n: model(n) for n in homework.problems() if isinstance(_catalog.find(n), Function)}
    right |= {name: defined(f"import numpy as np{code}")["answer"] for name, code in LOOPS.items()}
    spoiled = f"import numpy as np{SPOILED}"
    wrong = {name: defined(spoiled, {"answer": f})["wrong"] for name, f in right.items()}
    for kind, answers, pictures in ("passing", right, 10), ("failing", wrong, 50):
        times = sorted((timed(name, answer), name) for name, answer in answers.items())
        peer = f"{pictures} pictures", pictures * seconds(draw)[0]
        yield speed(f"Slowest {kind} check ({times[-1][1]})", times[-1][0], *peer, 1)
        yield speed(f"Median {kind} check", times[len(times) // 2][0], *peer)
