"""Pictures with more than 8 bits a sample, which Pillow would clip or cut short."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageOps

from labkit.arrays import Pixels, to_uint8
from labkit.data._files import refusal

_PNG_DEPTH = 24  # the offset of the bit depth in a PNG file


def decode(path: Path, opened: Image.Image) -> Image.Image | None:
    """Return a deep picture upright and in 8 bits, or None if this is an ordinary one."""
    if opened.mode in ("I", "F") or opened.mode.startswith("I;16"):
        samples = np.asarray(ImageOps.exif_transpose(opened))
        pixels = eight_bits(samples)
        if isinstance(clear := opened.info.get("transparency"), int):
            pixels[samples == clear] = 255
        return Image.fromarray(pixels)
    if opened.format == "PNG":
        with path.open("rb") as file:
            if file.read(_PNG_DEPTH + 1)[_PNG_DEPTH] == 16:
                opened.load()  # raises if the file is cut off
                orientation = opened.getexif().get(ExifTags.Base.Orientation, 1)
                return _assembled(_png_samples(path), orientation)
    if opened.format == "TIFF" and np.max(opened.getexif().get(ExifTags.Base.BitsPerSample, 8)) > 8:
        return decode_tiff(path, opened.width * opened.height)
    return None


def decode_tiff(path: Path, most_pixels: int) -> Image.Image | None:
    """Return the first page of a gray or RGB TIFF of any sample type, or None if that fails."""
    import tifffile

    try:
        with tifffile.TiffFile(path) as tiff:
            page = tiff.pages.first
            too_large = page.imagewidth * page.imagelength > most_pixels
            if not too_large:
                if page.photometric not in (1, 2) or page.samplesperpixel > 4:
                    return None
                samples = page.asarray()
                if page.axes == "SYX":
                    samples = np.moveaxis(samples, 0, -1)
                return _assembled(samples, int(page.tags.valueof("Orientation", 1)))
    except Exception:  # a damaged file, or a compression that only Pillow reads
        return None
    raise refusal(path, f"the picture is over the limit of {most_pixels // 10**6} megapixels")


def eight_bits(samples: NDArray[Any]) -> Pixels:
    """Scale deep samples to 0..255 from the range that they appear to use.

    >>> eight_bits(np.array([0, 32896, 65535], np.uint16))
    array([  0, 128, 255], dtype=uint8)
    >>> eight_bits(np.array([0, 2048, 4000], np.uint16))
    array([  0, 128, 249], dtype=uint8)
    """
    finite = samples[np.isfinite(samples)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    is_float = samples.dtype.kind == "f"
    whites = (1, 255) if is_float else (255, 1023, 4095, 65535)
    white = next((w for w in whites if high <= w), None)
    # A float picture that just overshoots 1 would come out black on a scale of 255.
    if low < 0 or white is None or (is_float and 1 < high < 16):
        black, span = (low, high - low) if high > low else (0.0, abs(high))
    else:
        black, span = 0.0, float(white)
    return to_uint8(np.nan_to_num((samples - black) * (255 / span)))


def _png_samples(path: Path) -> NDArray[Any]:
    import av

    with path.open("rb") as file, av.open(file, mode="r", format="png_pipe") as container:
        return next(container.decode(video=0)).to_ndarray(format="rgba64le")


def _assembled(samples: NDArray[Any], orientation: int) -> Image.Image:
    """Return an upright picture from deep samples, whose last channel may be opacity."""
    if samples.ndim == 3 and samples.shape[2] in (2, 4):
        opaque = 1 if samples.dtype.kind == "f" else np.iinfo(samples.dtype).max
        alpha = to_uint8(samples[..., -1] * (255 / opaque))
        image = Image.fromarray(np.dstack([eight_bits(samples[..., :-1]), alpha]))
    else:
        image = Image.fromarray(eight_bits(samples))
    image.getexif()[ExifTags.Base.Orientation] = orientation
    return ImageOps.exif_transpose(image)
