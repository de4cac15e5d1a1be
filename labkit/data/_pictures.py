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
from unittest.mock import patch

import filetype
import numpy as np
import pillow_heif
from PIL import ExifTags, Image, ImageFile, PngImagePlugin, UnidentifiedImageError

from labkit._support._errors import UserError
from labkit.arrays import Pixels, busiest
from labkit.data import _color, _deep
from labkit.data._files import RAW, head, kind, refusal, too_large

SLIVER, USABLE = 3, 2  # a picture more than so many times as long as wide is cut to so many

FORMATS: tuple[str, ...] = (
    "JPEG",
    "MPO",
    "PNG",
    "HEIF",
    "AVIF",
    "WEBP",
    "TIFF",
    "GIF",
    "BMP",
    "DIB",
    "PPM",
)
FORMATS += ("JPEG2000", "ICO", "PCX", "PSD", "QOI", "TGA")

_RAW_ENDINGS = ".3fr .arw .cr3 .dng .erf .nef .nrw .orf .pef .raf .rw2 .sr2 .srw".split()  # noqa: SIM905
_CUT_OFF = "the picture is cut off or damaged"
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_DECODING = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, LookupError, struct.error)
_pillow_settings = threading.Lock()

pillow_heif.register_heif_opener()


def read(
    path: Path, max_side: int | None, crop: bool = False, white: float | None = None
) -> tuple[Pixels, bool]:
    """Return a file's first frame, 2-D if it is gray, and whether ``crop`` has cut a sliver."""
    if path.suffix.lower() in _RAW_ENDINGS or filetype.guess_extension(path) == "cr2":
        raise refusal(path, f"this is {RAW}")
    try:
        with _our_rules():
            return _finished(*_decoded(path, max_side, white), max_side, crop)
    except UserError:
        raise
    except UnidentifiedImageError:
        raise refusal(path, _why_not_a_picture(path)) from None
    except _DECODING as error:
        raise refusal(path, f"{_CUT_OFF} ({str(error).strip()})") from None


def _why_not_a_picture(path: Path) -> str:
    import imagecodecs

    if imagecodecs.jpegxl_check(head(path)):
        return "this is a JPEG XL picture. Export it as a JPEG or a PNG"
    found = kind(path)
    if found == "a picture":
        return _CUT_OFF
    return (
        f"this is {found}, not a picture" if found else "this is not a picture in any known format"
    )


def _decoded(
    path: Path, max_side: int | None, white: float | None
) -> tuple[Image.Image, dict[Any, Any], _color.Space | None]:
    """Return the upright picture, its metadata, and the color space that it is still in."""
    if head(path).startswith(_TIFF):
        image, facts = _deep.tiff(path, white)
        if image is not None:
            return image, facts, None
    # Given a path, Pillow maps a raw TIFF into memory and then garbles its orientation.
    with path.open("rb") as file, Image.open(file) as opened:
        if opened.format not in FORMATS:
            raise refusal(path, f"{opened.format} files are not supported. Export a PNG or a TIFF")
        too_large(path, *opened.size)
        info = dict(opened.info)
        space = _color.space(path, opened)
        if space:
            info.pop("icc_profile", None)

        if opened.format == "PNG" and (image := _deep.png(path, opened, space, white)):
            space = None
        elif opened.mode == "F" or opened.mode.startswith("I"):  # Pillow widens a PGM's to 16 bits
            samples = np.asarray(opened, None if opened.mode == "F" else np.uint16)
            image = Image.fromarray(_deep.eight_bits(samples, white))
        else:
            image = _loaded(path, opened, max_side)
        return _deep.upright(image, opened.getexif().get(ExifTags.Base.Orientation)), info, space


def _loaded(path: Path, opened: Image.Image, max_side: int | None) -> Image.Image:
    if max_side:  # JPEG can decode at reduced size
        opened.draft(None, (2 * max_side, 2 * max_side))
    try:
        return opened.copy()
    except OSError:
        if opened.format not in ("JPEG", "MPO"):
            raise
        # Pillow cannot tell a JPEG that lacks its end marker from one that lacks pixels. But only
        # in the second would it matter what follows.
        ImageFile.LOAD_TRUNCATED_IMAGES = True
        endings = (filler * 64 + b"\xff\xd9" for filler in (b"", b"\x55", b"\xaa"))
        first, *others = (Image.open(io.BytesIO(path.read_bytes() + each)) for each in endings)
        if any(other.tobytes() != first.tobytes() for other in others):
            raise
        return first.copy()


@contextmanager
def _our_rules() -> Iterator[None]:
    """Lift Pillow's limits, which are lower than ours, and hush remarks on odd metadata."""
    with (
        _pillow_settings,
        patch.object(Image, "MAX_IMAGE_PIXELS", None),
        patch.object(PngImagePlugin, "MAX_TEXT_CHUNK", PngImagePlugin.MAX_TEXT_MEMORY),
        patch.object(ImageFile, "LOAD_TRUNCATED_IMAGES", False),
        patch.object(logging.getLogger("tifffile"), "disabled", True),
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        yield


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
            image = Image.fromarray(space.to_srgb(np.array(image.convert(mode))))
            space = None
        image = Image.composite(image.convert(mode), Image.new(mode, image.size, "white"), alpha)
    if image.mode != "CMYK":
        image = image.convert(mode)
    is_cut = crop and max(image.size) > SLIVER * min(image.size)
    kept = USABLE * min(image.size) if is_cut else max(image.size)  # of the longer side
    if max_side and kept > max_side:
        width, height = (max(1, round(side * max_side / kept)) for side in image.size)
        image = image.resize((width, height), Image.Resampling.LANCZOS, reducing_gap=3)
    if isinstance(profile := info.get("icc_profile"), bytes):
        image = _color.through_profile(image, profile)
    pixels = np.array(image.convert(mode))
    if is_cut:
        side = min(USABLE * min(image.size), max_side or kept)
        pixels = pixels[busiest(pixels, side, side)]
    return space.to_srgb(pixels) if space else pixels, is_cut
