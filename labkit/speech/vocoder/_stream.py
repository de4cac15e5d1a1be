"""The parameters as bytes. docs/vocoder.md describes the format, and changes with this file."""

import struct
import zlib

import numpy as np

from labkit._support._errors import UserError
from labkit.arrays import Floats, Integers, as_bytes, round_half_away
from labkit.speech.vocoder._model import ORDER, Parameters, hop_for

_MAGIC, _VERSION = b"LPCV", 1
_HEADER = struct.Struct(">4sBHIf")  # magic, version, frame rate, samples, the highest level
_CHECKSUM = 4  # bytes, of the rest of the header and of all frames
_WIDTHS = [6] * ORDER + [1, 6, 5]  # coefficients, voicing, pitch, gain
_FRAME_BYTES = sum(_WIDTHS) // 8

_ANGLES = np.radians([86, 86, 70, 70, *[60] * (ORDER - 4)])  # the largest arcsin(k), either way
_PITCHES = np.geomspace(60, 420, 64)
_GAINS = np.concatenate([[0], 10 ** (-np.cumsum([0] + [1.5] * 20 + [3] * 10)[::-1] / 20)])


def pack(parameters: Parameters) -> bytes:
    """Quantize the parameters, and return them as a stream."""
    p = parameters
    top = float(np.float32(p.level.max()))
    fields = np.column_stack(
        [
            round_half_away(31 * np.arcsin(p.reflection) / _ANGLES).clip(-31, 31) + 32,
            p.pitch > 0,
            _nearest(p.pitch, _PITCHES),
            _nearest(p.level / (top or 1), _GAINS),
        ]
    ).astype(np.uint8)
    bits = [
        fields[:, [n]] >> np.arange(width, dtype=np.uint8)[::-1] & 1
        for n, width in enumerate(_WIDTHS)
    ]
    header = _HEADER.pack(_MAGIC, _VERSION, int(p.frame_rate), int(p.length), top)
    frames = np.packbits(np.hstack(bits)).tobytes()
    return header + zlib.crc32(header + frames).to_bytes(_CHECKSUM) + frames


def unpack(payload: bytes) -> Parameters:
    """Return the quantized parameters in a stream."""
    frame_rate, length, top, frames = _opened(payload)
    bits = np.unpackbits(np.frombuffer(frames, np.uint8)).reshape(-1, 8 * _FRAME_BYTES)
    groups = np.split(bits, np.cumsum(_WIDTHS)[:-1], axis=1)
    *codes, voiced, pitch, gain = (g @ 2 ** np.arange(g.shape[1])[::-1] for g in groups)
    reflection = np.sin((np.transpose(codes) - 32) / 31 * _ANGLES)
    return Parameters(reflection, voiced * _PITCHES[pitch], top * _GAINS[gain], frame_rate, length)


def _nearest(values: Floats, table: Floats) -> Integers:
    return np.searchsorted((table[:-1] + table[1:]) / 2, values)


def _opened(payload: bytes) -> tuple[int, int, float, bytes]:
    """Return the header's three numbers and the frames, or say what is wrong with the stream."""
    payload = as_bytes(payload)
    start = _HEADER.size + _CHECKSUM
    if not payload or not _MAGIC.startswith(payload[:4]):
        raise UserError('This is not a labkit vocoder stream: it does not start with "LPCV".')
    if len(payload) > 4 and payload[4] != _VERSION:
        raise UserError(
            f"The stream has format version {payload[4]}. This release reads {_VERSION}."
        )
    if len(payload) < start:
        raise UserError("The stream is cut off within its header.")
    _, _, frame_rate, length, top = _HEADER.unpack_from(payload)
    try:
        size = start + _FRAME_BYTES * -(-length // hop_for(frame_rate))
    except ValueError:
        raise UserError(f"The stream is damaged: it claims {frame_rate} frames a second.") from None
    if len(payload) != size:
        cause = "cut off" if len(payload) < size else "too long"
        raise UserError(f"The stream is {cause}: it has {len(payload)} bytes, and needs {size}.")
    checksum = zlib.crc32(payload[: _HEADER.size] + payload[start:]).to_bytes(_CHECKSUM)
    if checksum != payload[_HEADER.size : start]:
        raise UserError("The stream is damaged: its checksum is wrong.")
    return frame_rate, length, top, payload[start:]
