"""Error diffusion against Pillow's, and direct binary search against every other method."""

from collections.abc import Iterator

from PIL import Image

from benchmarks._measure import (
    GRAY_NOISE,
    Row,
    growth,
    peak_memory,
    photograph,
    seconds,
    speed,
    verdict,
)
from labkit import data
from labkit.arrays import to_gray
from labkit.image import halftone, vision


def run() -> Iterator[Row]:
    A = to_gray(photograph())
    picture = Image.fromarray(A)
    mine, other = seconds(lambda: halftone.error_diffusion(A), lambda: picture.convert("1"))
    yield speed("Floyd-Steinberg, 12 megapixels", mine, "Pillow", other, 0.9)
    yield growth("Floyd-Steinberg", halftone.error_diffusion, A)
    code = f"{GRAY_NOISE}from labkit.image import halftone; halftone.error_diffusion(A)"
    yield peak_memory("Floyd-Steinberg", code)

    screens = {
        "threshold": halftone.bayer(1),
        "clustered": halftone.CLUSTERED,
        "angled": halftone.angled(4, 4),
        "Bayer": halftone.bayer(8),
        "void-and-cluster": halftone.void_and_cluster(),
    }
    filters = {"Floyd-Steinberg": halftone.FLOYD_STEINBERG, "Jarvis": halftone.JARVIS_JUDICE_NINKE}
    for sample in ("camera", "astronaut", "text"):
        B = data.gray(sample)
        rivals = {name: halftone.screen(B, index) for name, index in screens.items()}
        for name, weights in filters.items():
            rivals[name] = halftone.error_diffusion(B, weights)
            rivals[f"{name}, serpentine"] = halftone.error_diffusion(B, weights, serpentine=True)
        best, name = min((vision.perceptual_error(B, H), name) for name, H in rivals.items())
        error = vision.perceptual_error(B, halftone.direct_binary_search(B))
        figures = f"{error:.2f}", name, f"{best:.2f}", f"{1 - error / best:.0%} lower"
        yield Row(
            f"Direct binary search, error on {sample}", *figures, verdict("lowest", error < best)
        )
