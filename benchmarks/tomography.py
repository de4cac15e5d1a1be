"""The Radon transform and its inverse against scikit-image's: 400 x 400 pixels, 400 angles."""

from collections.abc import Iterator

import numpy as np
from skimage import transform

from benchmarks._measure import Row, growth, peak_memory, seconds, speed, verdict
from labkit.image import tomography


def run() -> Iterator[Row]:
    degrees = np.linspace(0, 180, 400, endpoint=False)
    f, p = tomography.phantom(400), tomography.exact_radon(400, degrees)
    contests = {
        "radon": (lambda: tomography.radon(f, degrees), lambda: transform.radon(f, degrees), p, 8),
        "filtered_backprojection": (
            lambda: tomography.filtered_backprojection(p, degrees),
            lambda: transform.iradon(p, degrees),
            f,
            7,
        ),
    }
    for name, (ours, theirs, truth, target) in contests.items():
        mine, other = seconds(ours, theirs, repeats=3)
        yield speed(name, mine, "scikit-image", other, target)
        mine, other = (float(np.sqrt(np.mean((g() - truth) ** 2))) for g in (ours, theirs))
        figures = f"{mine:.4f}", "scikit-image", f"{other:.4f}", f"{mine / other - 1:+.1%}"
        yield Row(f"{name}, RMS error", *figures, verdict("+5%", mine <= 1.05 * other))
    yield growth("radon, by angles", lambda some: tomography.radon(f, some), degrees)
    code = (
        "import numpy as np; from labkit.image import tomography as t; d = np.arange(400) * 0.45\n"
        "t.filtered_backprojection(t.radon(t.phantom(400), d), d)"
    )
    yield peak_memory("both transforms", code)
