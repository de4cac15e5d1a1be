"""Any picture file as upright 8-bit sRGB. docs/files.md states the rules."""

import io
import logging
import struct
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pillow_heif
from PIL import Image, ImageOps, UnidentifiedImageError

from labkit._support._errors import UserError
from labkit.arrays import Pixels, busiest
from labkit.data import _color, _deep
from labkit.data._files import RAW, RAW_ENDINGS, head, kind, refusal, too_large

SLIVER, USABLE = 3, 2  # a picture more than so many times as long as wide is cut to so many

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_DECODING = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, LookupError, struct.error)
_pillow_settings = threading.Lock()

pillow_heif.register_heif_opener()


def read(path: Path, max_side: int | None, crop: bool = False) -> tuple[Pixels, bool]:
    """Return a file's first frame, 2-D if it is gray, and whether ``crop`` has cut a sliver."""
    found = kind(path)
    if found == RAW or (path.suffix.lower() in RAW_ENDINGS and head(path).startswith(_TIFF)):
        raise refusal(path, f"this is {RAW}")
    try:
        with _our_rules():
            image, info, space = _decoded(path, max_side)
            return _finished(image, info, space, max_side, crop)
    except UserError:
        raise
    except UnidentifiedImageError:
        if found == "a picture":
            raise refusal(path, "the picture is cut off or damaged") from None
        what = found if found and "Export" in found else f"{found}, not a picture"
        raise refusal(
            path, f"this is {what if found else 'not a picture in any known format'}"
        ) from None
    except _DECODING as error:
        raise refusal(path, f"the picture is cut off or damaged ({str(error).strip()})") from None


def _decoded(
    path: Path, max_side: int | None
) -> tuple[Image.Image, dict[Any, Any], _color.Space | None]:
    """Return the upright picture, its metadata, and the color space that it is still in."""
    if head(path).startswith(_TIFF):
        image, facts = _deep.tiff(path)
        if image is not None:
            return image, facts, None
    # Given a path, Pillow maps a raw TIFF into memory and then garbles its orientation.
    with path.open("rb") as file, Image.open(file) as opened:
        too_large(path, *opened.size)
        info, space = dict(opened.info), _color.space(path, opened)
        if space:
            info.pop("icc_profile", None)
        if opened.format == "PNG" and (image := _deep.png(path, opened, space)):
            return image, info, None
        if max_side:  # JPEG can decode at reduced size
            opened.draft(None, (2 * max_side, 2 * max_side))
        try:
            return _deep.gray(opened) or ImageOps.exif_transpose(opened), info, space
        except OSError:
            if opened.format not in ("JPEG", "MPO") or (image := _unended(path)) is None:
                raise
            return image, info, space


def _unended(path: Path) -> Image.Image | None:
    """Return a JPEG that lacks only its end marker. What follows one that lacks more would show."""
    content = path.read_bytes()
    endings = (b"", b"\x55" * 64, b"\xaa" * 64)
    ends = [
        ImageOps.exif_transpose(Image.open(io.BytesIO(content + e + b"\xff\xd9"))) for e in endings
    ]
    return ends[0] if len({image.tobytes() for image in ends}) == 1 else None


@contextmanager
def _our_rules() -> Iterator[None]:
    """Lift Pillow's size limit, which is lower than ours, and hush remarks on odd metadata."""
    log = logging.getLogger("tifffile")
    with _pillow_settings, warnings.catch_warnings(action="ignore", category=UserWarning):
        before = Image.MAX_IMAGE_PIXELS, log.disabled
        Image.MAX_IMAGE_PIXELS, log.disabled = None, True
        try:
            yield
        finally:
            Image.MAX_IMAGE_PIXELS, log.disabled = before


def _finished(
    image: Image.Image,
    info: dict[Any, Any],
    space: _color.Space | None,
    max_side: int | None,
    crop: bool,
) -> tuple[Pixels, bool]:
    mode = "L" if image.mode in ("1", "L", "LA", "La") else "RGB"
    alpha = image.convert("RGBA").getchannel("A") if image.has_transparency_data else None
    if alpha:
        if space:  # white must be laid under it in sRGB
            image, space = Image.fromarray(space.to_srgb(np.array(image.convert(mode)))), None
        image = Image.composite(image.convert(mode), Image.new(mode, image.size, "white"), alpha)
    if image.mode != "CMYK":
        image = image.convert(mode)
    if is_cut := crop and max(image.size) > SLIVER * min(image.size):
        image = _best_part(image)
    if max_side and max(image.size) > max_side:
        width, height = (max(1, round(side * max_side / max(image.size))) for side in image.size)
        image = image.resize((width, height), Image.Resampling.LANCZOS, reducing_gap=3)
    if isinstance(profile := info.get("icc_profile"), bytes):
        image = _color.through_profile(image, profile)
    pixels = np.array(image.convert(mode))
    return space.to_srgb(pixels) if space else pixels, is_cut


def _best_part(image: Image.Image) -> Image.Image:
    """Return the stretch of a long picture that has the most detail."""
    step = max(1, min(image.size) // 128)
    small = np.array(image.convert("L").reduce(step))
    rows, columns = busiest(small, *[USABLE * min(small.shape)] * 2)
    width, height = (min(side, USABLE * min(image.size)) for side in image.size)
    left, top = (
        min(step * columns.start, image.width - width),
        min(step * rows.start, image.height - height),
    )
    return image.crop((left, top, left + width, top + height))
