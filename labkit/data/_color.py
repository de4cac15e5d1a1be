"""Into sRGB from what a file says of its colors: a profile, H.273's codes, or PNG's own chunks."""

import io
import re
import struct
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageCms

from labkit.arrays import Floats, Pixels, to_uint8
from labkit.image import _srgb

Primaries = tuple[float, ...]  # x and y of white, red, green and blue

_D65 = (0.3127, 0.3290)
_SRGB = (*_D65, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06)
_PRIMARIES = {  # by their codes in ITU-T H.273
    5: (*_D65, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06),
    6: (*_D65, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07),
    9: (*_D65, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046),
    11: (0.314, 0.351, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06),
    12: (*_D65, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06),
}
_WHITE = 203  # cd/m², HDR's reference white in ITU-R BT.2408
_HLG = 18
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


def _pq(v: Floats) -> Floats:
    e = v ** (1 / 78.84375)
    return (
        10_000
        / _WHITE
        * (np.maximum(e - 0.8359375, 0) / (18.8515625 - 18.6875 * e)) ** (16384 / 2610)
    )


def _hlg(v: Floats) -> Floats:
    return np.where(v <= 0.5, v**2 / 3, (np.exp((v - 0.55991073) / 0.17883277) + 0.28466892) / 12)


# Browsers show the curves of video, which have the other codes, as sRGB's.
_CURVES: dict[int, Callable[[Floats], Floats]] = {
    4: lambda v: v**2.2,
    5: lambda v: v**2.8,
    8: lambda v: v,
    16: _pq,
    _HLG: _hlg,
}


@dataclass(frozen=True)
class Space:
    """A color space that is not sRGB. ``curve`` turns a sample from 0 to 1 into light."""

    primaries: Primaries
    curve: Callable[[Floats], Floats]

    def to_srgb(self, samples: Any) -> Pixels:
        """Convert ``uint8`` or ``uint16`` samples, a row at a time to save memory."""
        light = self.curve(np.linspace(0, 1, np.iinfo(samples.dtype).max + 1))
        matrix = np.linalg.solve(_to_cones(_SRGB), _to_cones(self.primaries)).T
        levels = _srgb.to_light(np.linspace(0, 1, 256))
        result = np.empty(samples.shape, np.uint8)
        for row, out in zip(samples, result, strict=True):
            rgb = light[row] if row.ndim == 2 else light[row, None].repeat(3, axis=1)
            if self.curve is _hlg:  # as a display of 1,000 cd/m² shows it
                rgb = rgb * (rgb @ [0.2627, 0.678, 0.0593])[:, None] ** 0.2 * 1000 / _WHITE
            rgb = rgb @ matrix
            if self.curve in (_pq, _hlg):  # what is brighter than white keeps its hue
                rgb /= np.maximum(rgb.max(axis=1, keepdims=True), 1)
            out[...] = to_uint8(np.interp(rgb if row.ndim == 2 else rgb[:, 1], levels, range(256)))
        return result


def space(path: Path, opened: Image.Image) -> Space | None:
    """Return the space that a file names other than by a profile, unless that is sRGB."""
    info, codes = opened.info, None
    if isinstance(box := info.get("nclx_profile"), dict):
        codes = box["color_primaries"], box["transfer_characteristics"]
    elif opened.format in ("AVIF", "PNG"):  # Pillow does not pass their codes on
        with path.open("rb") as file:
            head = file.read(2**18).partition(b"IDAT" if opened.format == "PNG" else b"mdat")[0]
        if found := re.search(rb"(?s)\0\0\0\x04cICP(..)", head):
            codes = struct.unpack("BB", found[1])
        elif opened.format == "AVIF" and (found := re.search(rb"(?s)colrnclx(....)", head)):
            codes = struct.unpack(">HH", found[1])
    # A profile outranks the codes, except in PNG, and where they say HDR, which it cannot.
    if info.get("icc_profile") and not (
        codes and (opened.format == "PNG" or codes[1] in (16, _HLG))
    ):
        return None
    primaries: Primaries = _SRGB
    curve: Callable[[Floats], Floats] = _srgb.to_light
    if codes:
        primaries = _PRIMARIES.get(codes[0], _SRGB)
        curve = _CURVES.get(codes[1], _srgb.to_light)
    elif opened.format == "PNG" and "srgb" not in info:
        if abs((gamma := info.get("gamma") or 0.4545) - 0.4545) > 0.01:
            curve = lambda v: v ** (1 / gamma)  # noqa: E731
        own = info.get("chromaticity", ())
        if len(own) == 8 and min(own[1::2]) > 0 and np.abs(np.subtract(own, _SRGB)).max() > 0.002:
            primaries = tuple(own)
    return None if (primaries, curve) == (_SRGB, _srgb.to_light) else Space(primaries, curve)


def through_profile(image: Image.Image, profile: bytes) -> Image.Image:
    """Return a picture in sRGB, given its ICC profile."""
    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        name = source.profile.profile_description or ""
        if name.startswith("sRGB") and "linear" not in name.lower():
            return image  # converting would only add rounding
        srgb = ImageCms.createProfile("sRGB")
        return ImageCms.profileToProfile(image, source, srgb, outputMode="RGB") or image
    except (ImageCms.PyCMSError, OSError):
        return image  # as viewers do, ignore a profile that is damaged or does not fit the pixels


def _to_cones(primaries: Primaries) -> Floats:
    """Return the matrix from linear RGB to cone responses, in which the space's white is 1."""
    x, y = np.reshape(primaries, (4, 2)).T
    white, *_ = xyz = np.array([x / y, 0 * x + 1, (1 - x - y) / y]).T
    to_xyz = xyz[1:].T * np.linalg.solve(xyz[1:].T, white)
    return _BRADFORD @ to_xyz / (_BRADFORD @ white)[:, None]
