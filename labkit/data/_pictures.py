"""Any picture file as upright 8-bit sRGB. docs/files.md states the rules."""

import io
import struct
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pi_heif
from PIL import Image, ImageCms, ImageOps, UnidentifiedImageError

from labkit._errors import UserError
from labkit.arrays import Pixels, to_uint8
from labkit.data import _deep
from labkit.data._files import kind, refusal

MOST_PIXELS = 210_000_000

_P3_PRIMARIES = 12  # the code for Display P3 in a HEIF color box (ITU-T H.273)
_P3_TO_SRGB = np.array([[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0982]])
_pillow_settings = threading.Lock()

pi_heif.register_heif_opener()


def read(path: Path, max_side: int | None) -> Pixels:
    """Return the first frame of a file: 2-D if it is gray, and H x W x 3 otherwise."""
    try:
        # Given a path, Pillow maps a raw TIFF into memory and then garbles its orientation.
        with _our_limit(), path.open("rb") as file, Image.open(file) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                size = f"{opened.width} x {opened.height} pixels"
                raise refusal(
                    path, f"{size} is over the limit of {MOST_PIXELS // 10**6} megapixels"
                )
            info = dict(opened.info)
            if max_side:
                opened.draft(None, (2 * max_side, 2 * max_side))  # JPEG can decode at reduced size
            image = _deep.decode(path, opened) or ImageOps.exif_transpose(opened)
            return _finished(image, info, max_side)
    except UserError:
        raise
    except UnidentifiedImageError:
        found = kind(path)
        if found != "a picture":
            what = f"{found}, not a picture" if found else "not a picture in any known format"
            raise refusal(path, f"this is {what}") from None
        if (page := _deep.decode_tiff(path, MOST_PIXELS)) is not None:
            return _finished(page, {}, max_side)
        raise refusal(path, "the picture is cut off or damaged") from None
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError, struct.error) as error:
        raise refusal(path, f"the picture is cut off or damaged ({str(error).strip()})") from None


@contextmanager
def _our_limit() -> Iterator[None]:
    """Lift Pillow's size limit, which is lower than ours, and its warnings about odd metadata."""
    with _pillow_settings, warnings.catch_warnings(action="ignore", category=UserWarning):
        limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            yield
        finally:
            Image.MAX_IMAGE_PIXELS = limit


def _finished(image: Image.Image, info: dict[Any, Any], max_side: int | None) -> Pixels:
    is_gray = image.mode in ("1", "L", "LA", "La")
    if image.has_transparency_data:
        white = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(white, image.convert("RGBA"))
    if image.mode != "CMYK":
        image = image.convert("L" if is_gray else "RGB")
    if max_side and max(image.size) > max_side:
        width, height = (max(1, round(side * max_side / max(image.size))) for side in image.size)
        image = image.resize((width, height), Image.Resampling.LANCZOS, reducing_gap=3)
    profile, box = info.get("icc_profile"), info.get("nclx_profile")
    if isinstance(profile, bytes):
        image = _through_profile(image, profile)
    elif not is_gray and isinstance(box, dict) and box.get("color_primaries") == _P3_PRIMARIES:
        return _from_p3(np.array(image))
    return np.array(image.convert("L" if is_gray else "RGB"))


def _through_profile(image: Image.Image, profile: bytes) -> Image.Image:
    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        name = source.profile.profile_description or ""
        if name.startswith("sRGB") and "linear" not in name.lower():
            return image  # converting would only add rounding
        srgb = ImageCms.createProfile("sRGB")
        return ImageCms.profileToProfile(image, source, srgb, outputMode="RGB") or image
    except (ImageCms.PyCMSError, OSError):
        return image  # as viewers do, ignore a profile that is damaged or does not fit the pixels


def _from_p3(pixels: Pixels) -> Pixels:
    """Convert Display P3, which shares sRGB's tone curve, a row at a time to save memory."""
    v = np.arange(256) / 255
    linear = np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)
    for row in pixels:
        row[:] = to_uint8(np.interp(linear[row] @ _P3_TO_SRGB.T, linear, np.arange(256)))
    return pixels
