"""Any sound file as mono samples. docs/files.md states the rules."""

import math
import struct
from pathlib import Path
from typing import BinaryIO

import av
import numpy as np
from av.container import InputContainer

from labkit.arrays import Floats
from labkit.data._files import kind, refusal

MOST_MINUTES = 30

_TOO_LONG = f"the sound is over the limit of {MOST_MINUTES} minutes"
_CUT_OFF = "the sound is cut off or damaged"
_OGG_LAST_PAGE = 4
_OGG_PAGE_BYTES = 65307


def read(path: Path, rate: int | None) -> tuple[Floats, int]:
    """Return the mean of a file's channels and its rate, resampled if ``rate`` is given."""
    found = kind(path)
    if found is not None and "sound" not in found:
        raise refusal(path, f"this is {found}, not a sound")
    try:
        # No protocols: a playlist must not make the loader open other files or addresses.
        with (
            path.open("rb") as file,
            av.open(file, mode="r", options={"protocol_whitelist": "none"}) as container,
        ):
            samples, own_rate = _decoded(path, container)
        with path.open("rb") as file:
            if _ends_early(file, path.stat().st_size):
                raise refusal(path, _CUT_OFF)
    except (av.FFmpegError, OSError):
        raise refusal(
            path, _CUT_OFF if found else "this is not a sound in any known format"
        ) from None
    if rate is not None and rate != own_rate:
        from scipy.signal import resample_poly

        common = math.gcd(rate, own_rate)
        samples = resample_poly(samples, rate // common, own_rate // common)
    return np.clip(samples, -1, 1), rate or own_rate


def _decoded(path: Path, container: InputContainer) -> tuple[Floats, int]:
    if not container.streams.audio:
        raise refusal(path, "the file has no sound track")
    stream = container.streams.audio[0]
    promised = float((stream.duration or 0) * (stream.time_base or 0))
    if promised > 60 * MOST_MINUTES:
        raise refusal(path, _TOO_LONG)
    to_floats = av.AudioResampler(format="dbl")  # interleaved; the rate and channels stay
    pieces, length, rate = [], 0, 0
    for frame in container.decode(stream):
        rate = frame.sample_rate
        for converted in to_floats.resample(frame):
            pieces.append(converted.to_ndarray().reshape(converted.samples, -1).mean(axis=1))
            length += converted.samples
        if length > 60 * MOST_MINUTES * rate:  # not every file states its duration
            raise refusal(path, _TOO_LONG)
    if not length:
        raise refusal(path, "the file holds no samples")
    if _states_its_length(path, container) and length / rate < promised - 0.15:
        raise refusal(path, _CUT_OFF)
    samples = np.concatenate(pieces).astype(np.float64, copy=False)
    if not np.isfinite(samples).all():
        raise refusal(path, "the sound holds NaN or infinite samples")
    return samples, rate


def _states_its_length(path: Path, container: InputContainer) -> bool:
    """Say whether the duration is on record. For the rest FFmpeg estimates it from the bit rate."""
    if container.format.name == "mp3":
        with path.open("rb") as file:
            head = file.read(2**16)
        return b"Xing" in head or b"Info\0\0\0" in head
    return container.format.name == "flac" or "m4a" in container.format.name


def _ends_early(file: BinaryIO, size: int) -> bool:
    """Say whether a WAV or Ogg file stops before its own end. FFmpeg passes over that."""
    head = file.read(12)
    if head[:4] == b"OggS":
        file.seek(max(0, size - _OGG_PAGE_BYTES))
        tail = file.read()
        page = tail[tail.rfind(b"OggS\0") :]
        if len(page) < 27 or not page[5] & _OGG_LAST_PAGE:
            return True
        return len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])
    while head[:4] == b"RIFF" and len(chunk := file.read(8)) == 8:
        name, length = struct.unpack("<4sI", chunk)
        if name == b"data":
            # A recorder that writes to a pipe cannot know the length, and states a huge one.
            return file.tell() + length > size and length < 0x7FFF0000
        file.seek(length + length % 2, 1)
    return False
