"""Any sound file as mono samples. docs/files.md states the rules."""

import functools
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import av
import numpy as np
from av.container import InputContainer
from numpy.typing import NDArray

from labkit.arrays import Floats
from labkit.data._files import kind, refusal

MOST_MINUTES = 30

_TOO_LONG = f"the sound is over the limit of {MOST_MINUTES} minutes"
_CUT_OFF = "the sound is cut off or damaged"
_SLACK = 0.15  # seconds that an encoder's delay, or a slip in a header, may account for
_OVERSHOOT = 1.1  # lossy coding takes a loud recording a little beyond 1
_UNKNOWN = 3 * 3600  # a recorder that writes to a pipe states a length of more seconds than this


def read(path: Path, rate: int | None) -> tuple[Floats, int]:
    """Return the mean of a file's channels and its rate, resampled if ``rate`` is given."""
    found = kind(path)
    if found is not None and "sound" not in found:
        raise refusal(path, f"this is {found}, not a sound")
    try:
        _refuse_if_long(path)
        channels, own_rate = _decoded(path)
        stated = _stated_seconds(path)
    except (av.FFmpegError, OSError):
        cause = _CUT_OFF if found else "this is not a sound in any known format"
        raise refusal(path, cause) from None
    samples = _mono(channels, path)
    if (seconds := len(samples) / own_rate) + _SLACK < stated < _UNKNOWN:
        _warn(path, f"the file is cut off. It states {stated:.1f} s, and holds {seconds:.1f} s")
    if rate is not None and rate != own_rate:
        from scipy.signal import resample_poly

        samples = resample_poly(samples, rate, own_rate)
    return np.clip(samples, -1, 1), rate or own_rate


def _refuse_if_long(path: Path) -> None:
    """Add up the packets' lengths. That needs no decoding, and no length in the header."""
    with _opened(path) as (container, stream):
        ticks = 0
        for packet in _packets(container, stream):
            ticks += packet.duration or 0
            if ticks > 60 * MOST_MINUTES / stream.time_base + 1:
                raise refusal(path, _TOO_LONG)


def _decoded(path: Path) -> tuple[NDArray[np.float32], int]:
    """Return samples x channels, at the rate and with the channels of the file's first frame."""
    pieces: list[Any] = []
    length, lost = 0, 0.0
    with _opened(path) as (container, stream):
        is_amr = stream.codec_context.name.startswith("amr")  # FFmpeg rejects its frames of silence
        rate = stream.codec_context.sample_rate
        layout = stream.codec_context.layout
        converter = functools.cache(lambda _form: av.AudioResampler("flt", layout, rate))
        gap = 0.0  # the seconds of the packets that did not decode, since the last one that did
        for packet in _packets(container, stream):
            try:
                frames = packet.decode()
            except av.FFmpegError:
                gap += float((packet.duration or 0) * stream.time_base)
                continue
            for frame in frames:
                if not pieces:
                    rate, layout = frame.sample_rate, frame.layout
                if gap:
                    pieces.append(np.zeros(round(gap * rate) * layout.nb_channels, np.float32))
                    lost, gap = lost + gap, 0
                # Recordings that were joined may differ in their form.
                converted = converter((frame.sample_rate, frame.layout.name)).resample(frame)
                pieces += [each.to_ndarray().ravel() for each in converted]
                length += frame.samples
            if length > 60 * MOST_MINUTES * rate:  # the packets may have understated it
                raise refusal(path, _TOO_LONG)
    if not pieces:
        raise refusal(path, "the file holds no samples: it is empty, cut off or damaged")
    if is_amr:  # a last gap in any other format is padding
        pieces.append(np.zeros(round(gap * rate), np.float32))
    elif lost:
        _warn(path, f"{lost:.2f} s of it are damaged, and come as silence")
    return np.concatenate(pieces).reshape(-1, layout.nb_channels), rate


def _mono(channels: NDArray[np.float32], path: Path) -> Floats:
    """Return the mean of the channels, unless they cancel, and within -1..1."""
    mean = channels.mean(axis=1, dtype=np.float64)
    powers = np.einsum("nc,nc->c", channels, channels, dtype=np.float64)
    # Channels that have nothing in common would give four times this.
    if mean @ mean < 0.25 * powers.sum() / len(powers) ** 2:
        loudest = int(np.argmax(powers >= 0.9 * powers.max()))
        _warn(path, f"its channels cancel each other, so only channel {loudest + 1} is used")
        mean = channels[:, loudest].astype(np.float64)

    peak = max(mean.max(), -mean.min())
    if not np.isfinite(peak):
        raise refusal(path, "the sound holds NaN or infinite samples")
    if peak > _OVERSHOOT:
        _warn(path, f"its samples reach {peak:.3g}, and are scaled down to 1")
    mean /= max(peak, 1)
    return mean


def _packets(container: InputContainer, stream: Any) -> Iterator[Any]:
    """Yield packets up to the file's end, or to the damage that stands for it."""
    with suppress(av.FFmpegError):
        yield from container.demux(stream)


def _stated_seconds(path: Path) -> float:
    """Return the length that is on record, or 0. FFmpeg would estimate one from the file's size."""
    with _opened(path) as (container, stream):
        name = container.format.name
        seconds = float((stream.duration or 0) * (stream.time_base or 0))
        if "matroska" in name and not container.streams.video:
            return (container.duration or 0) / av.time_base
        rate = stream.codec_context.sample_rate
        if name == "caf":
            return max(seconds, stream.frames / rate * stream.codec_context.name.startswith("pcm"))
    if name == "mp3":  # only its first frame may say how many there are
        with path.open("rb") as file:
            found = re.search(rb"(?s)(?:Xing|Info)\0\0\0[\x01-\x0f](....)", file.read(2**20))
        frames = max(0, int.from_bytes(found[1]) - 2) if found else 0  # less the encoder's delay
        return frames * (1152 if rate > 24_000 else 576) / rate
    if name in ("wav", "au"):  # FFmpeg cuts their stated length to the file's size
        with _opened(path, _Endless) as (_, stream):
            return float((stream.duration or 0) * (stream.time_base or 0))
    return seconds * (name in ("flac", "aiff") or "m4a" in name)


class _Endless(io.FileIO):
    """A file that claims to go on for a terabyte."""

    def seek(self, offset: int, whence: int = 0) -> int:
        return 2**40 if whence == io.SEEK_END else super().seek(offset, whence)


@contextmanager
def _opened(path: Path, reader: Any = io.FileIO) -> Iterator[tuple[InputContainer, Any]]:
    """Open a file, and return its first sound track that FFmpeg has a decoder for."""
    # No protocols: a playlist must not make the loader open other files or addresses.
    options: dict[str, Any] = {"options": {"protocol_whitelist": "none"}}
    if int(av.__version__.partition(".")[0]) < 19:  # which stops at a title that is not UTF-8
        options["metadata_errors"] = "replace"
    with reader(path) as file, av.open(file, mode="r", **options) as container:
        tracks = [stream for stream in container.streams.audio if stream.codec_context]
        if not tracks:
            raise refusal(path, "the file has no sound track that can be decoded")
        yield container, tracks[0]


def _warn(path: Path, cause: str) -> None:
    warnings.warn_explicit(str(refusal(path, cause)), UserWarning, "labkit.data", 0)
