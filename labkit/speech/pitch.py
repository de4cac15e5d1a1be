"""Voicing and pitch, from the autocorrelation. Taught in lecture 25."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Floats, Integers, as_count, as_floats, as_positive, as_samples
from labkit.speech import lpc, stft

__all__ = [
    "HIGHEST",
    "LOWEST",
    "Track",
    "excerpt",
    "has_voice",
    "periodicity",
    "track",
    "unvoiced",
    "voiced",
]

LOWEST, HIGHEST = 60, 420
"""The range of pitch, in Hz."""

_WINDOW = 0.04  # seconds; over two of the longest periods
_BAND = (50, 1200)  # Hz; higher harmonics lose their regularity first
_PAUSE = 20  # hundredths of a second: a longer silence comes between words
_CANDIDATES = 6
_VOICED = 0.4  # the periodicity at which voiced and unvoiced are equally likely
_QUIET = 0.03  # of the voice's level; what rises less above the background is no voice
_LOUDEST_BACKGROUND = 0.2  # of the voice's level; a steady vowel is not its own background
_BUMP = 0.4  # seconds; a knock on the microphone is over sooner
_CLEARLY_VOICED = 0.7  # a periodicity that noise hardly reaches by chance
_LEAST_VOICED = 0.2  # of the loud frames; in speech it is most of them
_OCTAVE, _JUMP, _SWITCH = 0.03, 0.5, 0.15  # costs: an octave lower, an octave's leap, a switch
_STRAY = 0.4  # the cost of each further octave from the usual pitch
_BLOCK = 2000  # frames at a time, which bounds the memory


class Track(NamedTuple):
    """The time of each frame, its pitch in Hz or 0 if it is unvoiced, and its periodicity."""

    seconds: Floats
    hertz: Floats
    periodicity: Floats


def periodicity(frames: ArrayLike) -> Floats:
    """Return R(l) / R(0) of Hann-windowed frames, for lags up to half of their length.

    It is divided by the same ratio for the window, so a periodic sound has 1 at its period
    (Boersma, 1993).
    """
    s = np.atleast_1d(as_floats(frames, "frames"))
    N = s.shape[-1]
    w = np.hanning(N + 2)[1:-1]

    def ratio(x: Floats) -> Floats:
        R = lpc.autocorrelation(x, N // 2)
        return R / np.where(R[..., :1] > 0, R[..., :1], 1)

    return ratio((s - s.mean(axis=-1, keepdims=True)) * w) / ratio(w)


def track(samples: ArrayLike, rate: int, hop: int | None = None) -> Track:
    """Return the pitch at every ``hop``-th sample, by default every 10 ms.

    Each frame offers its highest peaks of periodicity, and "unvoiced". Dynamic programming picks
    the best path through these, with a cost for each leap.
    """
    s = as_samples(samples)
    rate = as_count(rate, "rate", least=4000)
    hop = rate // 100 if hop is None else as_count(hop, "hop")
    length = round(_WINDOW * rate)
    band = signal.sosfiltfilt(
        signal.butter(2, _BAND, "bandpass", fs=rate, output="sos"), np.pad(s, length), padlen=0
    )
    rows = stft.frames(band[length:-length], length, hop)
    blocks = [_peaks(periodicity(rows[n : n + _BLOCK]), rate) for n in range(0, len(rows), _BLOCK)]
    hertz, heights = np.concatenate(blocks, axis=1)
    middle = rows[:, length // 4 : -length // 4]
    level = np.sqrt(np.vecdot(middle, middle))
    voice = _sustained(level[heights.max(axis=1) > _VOICED], rate / hop)
    background = min(1.5 * np.quantile(level, 0.1), _LOUDEST_BACKGROUND * voice)
    silence = _VOICED + np.clip(1 - (level - background) / (_QUIET * voice or 1), 0, 1)
    merit = np.column_stack([silence, heights - _OCTAVE * np.log2(HIGHEST / hertz)])
    octaves = np.column_stack([0 * silence, np.log2(hertz)])
    if (is_sure := merit[:, 1] > silence + 0.3).any():  # a speaker keeps within an octave or so
        strayed = np.abs(octaves[:, 1:] - np.median(octaves[is_sure, 1]))
        merit[:, 1:] -= _STRAY * np.clip(strayed - 1, 0, 0.7)
    path = _best_path(merit * hop / (rate / 100), octaves)
    frame = np.arange(len(rows))
    chosen = np.where(path > 0, hertz[frame, path - 1], 0)
    return Track(frame * hop / rate, chosen, heights.max(axis=1).clip(0, 1))


def voiced(samples: ArrayLike, rate: int, seconds: float = 0.04) -> Floats:
    """Return the stretch of a recording that is loudest and most steadily voiced.

    It is ``seconds`` long.
    """
    found, rows = _stretches(samples, rate, seconds)
    merit = np.std(rows, axis=1) * found.periodicity**8 * (found.hertz > 0)
    if not merit.any():
        raise UserError("This recording has no voiced sound. Record a spoken sentence.")
    return rows[np.argmax(merit)].copy()


def unvoiced(samples: ArrayLike, rate: int, seconds: float = 0.04) -> Floats:
    """Return the stretch of a recording that is most like a hiss: aperiodic, loud and high.

    It is ``seconds`` long.
    """
    found, rows = _stretches(samples, rate, seconds)
    steps = np.diff(rows, axis=1)
    hiss = np.std(steps, axis=1) * (np.std(steps, axis=1) / (np.std(rows, axis=1) + 1e-12)) ** 2
    return rows[np.argmax(hiss * np.where(found.hertz > 0, 1e-3, 1))].copy()


def excerpt(samples: ArrayLike, rate: int, seconds: float = 3) -> Floats:
    """Return so many seconds of a recording, from just before the speech in it begins.

    A tap or a cough is passed over: the excerpt is the first that is rich in loud, voiced sound. It
    is at most ``seconds`` long.
    """
    s, rate = as_samples(samples), as_count(rate, "rate")
    length = max(1, round(as_positive(seconds, "seconds") * rate))
    if not np.ptp(s):
        raise UserError("This recording is silent. Record a spoken sentence.")
    hop = max(1, rate // 100)
    level = np.std(stft.frames(s, 2 * hop, hop), axis=1)
    is_voiced = np.resize(track(s, rate).hertz > 0, len(level))
    is_loud = level > 0.15 * _sustained(level[is_voiced if is_voiced.any() else ...], rate / hop)
    first = int(np.argmax(is_loud))
    if is_voiced.any():
        is_speech = is_voiced & is_loud
        reach = max(1, length // hop)
        amounts = np.convolve(is_speech, np.ones(reach))[reach - 1 :]  # in the stretch from here on
        first = vowel = int(np.argmax(is_speech & (amounts >= 0.5 * amounts.max())))
        for earlier in np.flatnonzero(is_loud[:vowel])[::-1]:  # the consonants that lead up to it
            if first - earlier <= _PAUSE and vowel - earlier <= reach // 3:
                first = int(earlier)
    start = max(0, first * hop - rate // 10)
    return s[start : start + length].copy()


def has_voice(samples: ArrayLike, rate: int) -> bool:
    """Say whether a recording has enough voiced sound to have a pitch. A whisper does not."""
    found, rows = _stretches(excerpt(samples, rate), rate, _WINDOW)
    level = rows.std(axis=1)
    is_loud = level > 0.3 * _sustained(level, 100)
    return bool(np.mean(found.periodicity[is_loud] > _CLEARLY_VOICED) > _LEAST_VOICED)


def _sustained(levels: Floats, frames_a_second: float) -> float:
    """Return the highest level among frames, apart from the few that a bump may have raised."""
    skipped = min(round(_BUMP * frames_a_second), len(levels) // 3)
    return np.sort(levels)[-1 - skipped] if len(levels) else 0.0


def _stretches(samples: ArrayLike, rate: int, seconds: float) -> tuple[Track, Floats]:
    s = as_samples(samples)
    found = track(s, rate)
    return found, stft.frames(
        s, max(2, round(as_positive(seconds, "seconds") * rate)), int(rate) // 100
    )


def _peaks(r: Floats, rate: int) -> Floats:
    """Return the pitches and heights of the best peaks, placed between lags by a parabola."""
    lags = np.arange(rate // HIGHEST, rate // LOWEST + 1)
    before = r[:, lags - 1]
    at = r[:, lags]
    after = r[:, lags + 1]
    is_peak = (at > before) & (at >= after)
    shift = is_peak * (after - before) / np.where(is_peak, 2 * (2 * at - before - after), 1)
    height = np.where(is_peak, np.minimum(at + shift * (after - before) / 4, 1), -1)
    best = np.argsort(_OCTAVE * np.log2(lags) - height, axis=1, kind="stable")[:, :_CANDIDATES]
    return np.take_along_axis(np.array([rate / (lags + shift), height]), best[None], axis=2)


@compiled
def _best_path(merit: Floats, octaves: Floats) -> Integers:
    """Return the choice for each frame that has the most merit in all. Choice 0 is unvoiced."""
    total = merit.copy()
    came_from = np.zeros(merit.shape, np.intp)
    for n in range(1, len(merit)):
        for now in range(merit.shape[1]):
            best = -np.inf
            for last in range(merit.shape[1]):
                leap = _JUMP * abs(octaves[n, now] - octaves[n - 1, last])
                cost = _SWITCH if (now == 0) != (last == 0) else leap
                if total[n - 1, last] - cost > best:
                    best = total[n - 1, last] - cost
                    came_from[n, now] = last
            total[n, now] += best
    path = np.full(len(merit), np.argmax(total[-1]))
    for n in range(len(merit) - 1, 0, -1):
        path[n - 1] = came_from[n, path[n]]
    return path
