"""The default palette design against libimagequant, without dithering."""

import functools
from collections.abc import Iterator

import imagequant
import numpy as np
from PIL import Image

from benchmarks._measure import Row, growth, peak_memory, photograph, seconds, speed, verdict
from labkit import data
from labkit.arrays import Pixels
from labkit.coding.metrics import psnr
from labkit.image import palette

SAMPLES = ("astronaut", "cat", "coffee", "rocket")
PEER = "libimagequant"


def ours(rgb: Pixels, count: int) -> tuple[Pixels, object]:
    colors = palette.design(rgb, count)
    return colors, palette.nearest(rgb, colors)


def theirs(rgba: Image.Image, count: int) -> Image.Image:
    return imagequant.quantize_pil_image(rgba, dithering_level=0, max_colors=count)


def compare(rgb: Pixels, count: int, repeats: int) -> list[float]:
    """Return our PSNR and the peer's, then our time and the peer's."""
    rgba = Image.fromarray(rgb).convert("RGBA")
    colors, indices = ours(rgb, count)
    results = [colors[np.asarray(indices)], np.asarray(theirs(rgba, count).convert("RGB"))]
    rivals = functools.partial(ours, rgb, count), functools.partial(theirs, rgba, count)
    return [*(psnr(rgb, result) for result in results), *seconds(*rivals, repeats=repeats)]


def run() -> Iterator[Row]:
    sets = {"samples": [data.color(name) for name in SAMPLES], "12 megapixels": [photograph()]}
    for name, pictures in sets.items():
        for count, margin in {16: 0.1, 256: 0.25}.items():
            results = [compare(rgb, count, 5 if len(pictures) > 1 else 1) for rgb in pictures]
            mine, other, my_time, other_time = np.mean(results, axis=0)
            target = verdict(f"+{margin} dB", mine - other >= margin)
            quality = f"{mine:.2f} dB", PEER, f"{other:.2f} dB", f"{mine - other:+.2f} dB"
            yield Row(f"PSNR, {count} colors, {name}", *quality, target)
            yield speed(f"Time, {count} colors, {name}", my_time, PEER, other_time, 1)
    yield growth("256 colors", functools.partial(ours, count=256), sets["12 megapixels"][0])
    code = (
        "from benchmarks._measure import photograph; from labkit.image import palette\n"
        "C = photograph(); colors = palette.design(C, 256); colors[palette.nearest(C, colors)]"
    )
    yield peak_memory("256 colors, 12 megapixels", code, 1)
