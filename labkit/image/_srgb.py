"""The sRGB curve of IEC 61966-2-1, between a signal and its light, both from 0 to 1."""

import numpy as np

from labkit.arrays import Floats

_KNEE, _SLOPE = 0.04045, 12.92  # below this signal the curve is a straight line


def to_light(v: Floats) -> Floats:
    return np.where(v <= _KNEE, v / _SLOPE, ((v + 0.055) / 1.055) ** 2.4)


def from_light(Y: Floats) -> Floats:
    return np.where(Y <= _KNEE / _SLOPE, _SLOPE * Y, 1.055 * Y ** (1 / 2.4) - 0.055)
