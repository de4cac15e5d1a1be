"""Pictures with more than 8 bits a sample, which Pillow would clip or cut short, and TIFF."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageOps

from labkit.arrays import Pixels, to_uint8
from labkit.data._color import Space
from labkit.data._files import RAW, note_once, refusal, too_large

_PNG_DEPTH = 24  # the offset of the bit depth in a PNG file
_MIN_IS_WHITE, _GRAY, _RGB, _PALETTE, _CMYK = 0, 1, 2, 3, 5  # TIFF's photometric interpretations
_COLORS = {_MIN_IS_WHITE: 1, _GRAY: 1, _RGB: 3, _PALETTE: 1, _CMYK: 4}
_SENSOR = (32803, 34892)
_PREMULTIPLIED, _OPACITY = 1, 2  # TIFF's kinds of extra sample
_DARK = 1 / 15  # of the range; 12 bits in a file of 16 reach a sixteenth


def png(
    path: Path, opened: Image.Image, space: Space | None, white: float | None
) -> Image.Image | None:
    """Return a PNG of 16 bits in 8, or None if it has no more than 8."""
    with path.open("rb") as file:
        if file.read(_PNG_DEPTH + 1)[_PNG_DEPTH] != 16:
            return None
    import imagecodecs

    opened.load()  # raises if the file is cut off
    samples = np.atleast_3d(imagecodecs.png_decode(path.read_bytes()))
    count = 1 if samples.shape[2] < 3 else 3
    alpha = samples[..., count] if samples.shape[2] > count else None
    colors = samples[..., :3] if count == 3 else samples[..., 0]
    return _assembled(
        space.to_srgb(colors) if space and not white else eight_bits(colors, white), alpha
    )


def tiff(path: Path, white: float | None) -> tuple[Image.Image | None, dict[str, Any]]:
    """Return a TIFF's first picture and its profile, or no picture if Pillow reads it as well."""
    import tifffile

    file: Any
    with tifffile.TiffFile(path) as file:
        first = file.pages[0]
        near = [first, *(first.pages or ()), *file.pages[1:4]]
        if first.is_dng or any(page.photometric in _SENSOR for page in near):
            raise refusal(path, f"this is {RAW}")
        page = next((page for page in near if not page.is_reduced), first)
        too_large(path, page.imagewidth, page.imagelength)

        if page.samplesperpixel == 1 and "C" in file.series[0].axes:
            return _assembled(eight_bits(_channels(file.series[0], path), white), None), {}
        is_plain = np.max(page.bitspersample) <= 8 and page.sampleformat == 1 and page is first
        if is_plain and not (page.extrasamples and _COLORS.get(page.photometric) == 1):
            return None, {}
        if page.photometric not in _COLORS:
            raise refusal(path, "a deep TIFF must be gray, RGB or CMYK. Export it as one of those")
        image = upright(_from_tiff(page, white), page.tags.valueof("Orientation"))
        return image, {"icc_profile": page.tags.valueof("InterColorProfile")}


def _channels(series: Any, path: Path) -> NDArray[Any]:
    """Return the channels of a microscope's first picture as red, green and blue."""
    first = tuple(slice(None) if axis in "CYX" else 0 for axis in series.axes)
    channels = np.dstack(series.asarray(out="memmap")[first])
    note_once(f'Note: the first three channels of "{path.name}" become red, green and blue.')
    return np.pad(channels, [(0, 0), (0, 0), (0, 1)])[..., :3]


def _from_tiff(page: Any, white: float | None) -> Image.Image:
    samples = np.atleast_3d(page.asarray())
    samples = np.moveaxis(samples, 0, -1) if page.axes == "SYX" else samples
    count = _COLORS[page.photometric]
    colors, alpha = samples[..., :count], None
    if page.extrasamples and page.extrasamples[0] in (_PREMULTIPLIED, _OPACITY):
        alpha = samples[..., count]
        if page.extrasamples[0] == _PREMULTIPLIED:
            share = np.maximum(alpha / _opaque(alpha), 1e-9)
            colors = np.minimum(colors / share[..., None], _opaque(alpha)).astype(colors.dtype)
    colors = colors[..., 0] if count == 1 else colors

    if page.photometric == _PALETTE:
        pixels = eight_bits(page.colormap.T[colors], white)
    else:
        pixels = eight_bits(colors, white, int(np.max(page.bitspersample)))
    if page.photometric == _CMYK:
        return Image.frombytes("CMYK", pixels.shape[1::-1], pixels.tobytes())
    return _assembled(255 - pixels if page.photometric == _MIN_IS_WHITE else pixels, alpha)


def eight_bits(samples: NDArray[Any], white: float | None = None, bits: int = 0) -> Pixels:
    """Scale samples to 0..255, from 0..``white``, or else from the range of their type or bits.

    >>> eight_bits(np.array([0, 32896, 65535], np.uint16))
    array([  0, 128, 255], dtype=uint8)
    """
    black = 0.0
    if white is None and samples.dtype.kind == "f":
        black, white = _apparent_range(samples)
    elif white is None:
        span = 2 ** (bits or 8 * samples.itemsize)
        black = -span / 2 if samples.dtype.kind == "i" else 0
        white = black + span - 1
        if 0 < (top := samples.max()) < _DARK * white:
            note_once(
                f"Note: this picture's samples reach only {top} of {white:.0f}. For more light, "
                f"load it with data.gray(..., white={top})."
            )
    return to_uint8(np.nan_to_num((samples - black) * (255 / (white - black))))


def _apparent_range(samples: NDArray[Any]) -> tuple[float, float]:
    """Return black and white for floats, which state no range. A few strays do not count."""
    values = np.sort(samples[np.isfinite(samples)])
    strays = min(len(values) // 16, max(3, len(values) // 10_000))
    low, high = map(float, values[[strays, -1 - strays]] if len(values) else (0, 0))
    if low >= 0 and (high <= 1 or 16 <= high <= 255):
        return 0, 1 if high <= 1 else 255
    return (low, high) if high > low else (0, abs(high))


def upright(image: Image.Image, orientation: Any) -> Image.Image:
    """Turn a picture as EXIF says. Its other tags go, since Pillow cannot write odd ones back."""
    image.info.pop("exif", None)
    image = image.copy()
    image.getexif()[ExifTags.Base.Orientation] = orientation
    ImageOps.exif_transpose(image, in_place=True)
    return image


def _opaque(alpha: NDArray[Any]) -> int:
    return 1 if alpha.dtype.kind == "f" else int(np.iinfo(alpha.dtype).max)


def _assembled(pixels: Pixels, alpha: NDArray[Any] | None) -> Image.Image:
    if alpha is not None:
        pixels = np.dstack([pixels, to_uint8(alpha * (255 / _opaque(alpha)))])
    return Image.fromarray(pixels)
