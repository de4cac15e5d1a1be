"""From speech to the parameters of the source-filter model, and back."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from labkit._support._errors import UserError
from labkit._support._loops import compiled
from labkit.arrays import Floats, as_count, as_floats, as_samples
from labkit.speech import lpc, pitch, stft, vowels

RATE = 10_000
"""The rate, in Hz, at which the vocoder works."""
ORDER = 14
"""The number of coefficients in a frame."""

_WINDOW = 320  # samples
_BLOCK = 4000  # frames at a time, which bounds the memory
_SMOOTHING = 50  # Hz

# Stored streams rely on these, and on the window in _levels.
_EMPHASIS = 0.85
_SPREAD = 0.6
_ROUNDS = 3


@dataclass(frozen=True)
class Parameters:
    """What a stream says. Frame n is centered on sample ``n * RATE / frame_rate``.

    ``reflection`` is frames x 14. ``pitch`` is in Hz, and 0 where a frame is unvoiced. ``level`` is
    the speech's RMS around each frame. ``length`` counts samples.
    """

    reflection: Floats
    pitch: Floats
    level: Floats
    frame_rate: int
    length: int

    def __post_init__(self) -> None:
        count = -(-as_count(self.length, "length") // hop_for(self.frame_rate))
        for name, shape in {
            "reflection": (count, ORDER),
            "pitch": (count,),
            "level": (count,),
        }.items():
            object.__setattr__(self, name, values := as_floats(getattr(self, name), name))
            if values.shape != shape:
                raise UserError(f"{name} has shape {values.shape}, but this length needs {shape}.")
        if np.abs(self.reflection).max() >= 1:
            raise UserError("A reflection coefficient must lie strictly between -1 and 1.")
        if min(self.pitch.min(), self.level.min()) < 0:
            raise UserError("Neither pitch nor level may be negative.")


def hop_for(frame_rate: int) -> int:
    """Return the samples from one frame to the next."""
    if RATE % as_count(frame_rate, "frame_rate") or not 10 <= frame_rate <= 250:
        allowed = ", ".join(str(n) for n in range(10, 251) if RATE % n == 0)
        raise UserError(
            f"frame_rate must divide {RATE}, and be one of {allowed}, not {frame_rate}."
        )
    return RATE // int(frame_rate)


def analyze(samples: ArrayLike, rate: int, frame_rate: int = 50) -> Parameters:
    """Return the filter, the pitch and the level of each frame, not yet quantized.

    ``frame_rate`` is the number of frames a second.
    """
    s = _resampled(samples, rate)
    hop = hop_for(frame_rate)
    rows = stft.frames(lpc.preemphasize(s, _EMPHASIS), _WINDOW, hop)
    window = np.hamming(_WINDOW)
    blocks = (rows[n : n + _BLOCK] * window for n in range(0, len(rows), _BLOCK))
    R = np.concatenate([lpc.autocorrelation(block, ORDER) for block in blocks])
    # Blurring the spectrum keeps the poles from clinging to single harmonics of a high voice.
    R *= np.exp(-0.5 * (2 * np.pi * _SMOOTHING / RATE * np.arange(ORDER + 1)) ** 2)
    hertz = pitch.track(s, RATE, hop).hertz
    return Parameters(lpc.levinson(R).reflection, hertz, _levels(s, hop), int(frame_rate), len(s))


def synthesize(parameters: Parameters, seed: int = 0) -> Floats:
    """Return the speech that the parameters describe. They glide from frame to frame.

    ``seed`` chooses the noise of the unvoiced frames.
    """
    p, hop = parameters, hop_for(parameters.frame_rate)
    speech = _lattice(_excitation(p.pitch, hop, p.length, seed), p.reflection, hop)
    speech = signal.lfilter([1], [1, -_EMPHASIS], speech)
    for _ in range(_ROUNDS):  # neighboring frames overlap, so one correction is not quite enough
        speech *= _glide(p.level / (_levels(speech, hop) + 1e-30), hop, p.length)
    return speech.clip(-1, 1)


def _resampled(samples: ArrayLike, rate: int) -> Floats:
    s, rate = as_samples(samples), as_count(rate, "rate")
    if (peak := np.abs(s).max()) > 16:
        raise UserError(
            f"samples reach {peak:g}, but speech lies within [-1, 1]. "
            "Divide 16-bit samples by 32768, or load the file with data.speech(...)."
        )
    return signal.resample_poly(s - s.mean(), RATE, rate)  # an offset is no sound


def _levels(s: Floats, hop: int) -> Floats:
    """Return the RMS under a window around each frame."""
    window = np.hanning(max(3 * hop // 2, 200) + 1)
    rows = stft.frames(s * s, len(window), hop)
    return np.sqrt(np.einsum("nm,m->n", rows, window / window.sum()))


def _glide(values: Floats, hop: int, length: int) -> Floats:
    return np.interp(np.arange(float(length)), hop * np.arange(len(values)), values)


def _excitation(hertz: Floats, hop: int, length: int, seed: int) -> Floats:
    """Return pulses where the frames are voiced, and noise where not, with unit power."""
    noise = np.resize(_even_noise(seed), length)
    if not len(voiced := np.flatnonzero(hertz)):
        return noise
    pulses = vowels.pulses(np.interp(np.arange(float(length)), hop * voiced, hertz[voiced]), RATE)
    # An all-pass filter smears each pulse over a few ms. Sharp ones would buzz, and clip.
    for _ in range(6):
        pulses = signal.lfilter([-_SPREAD, 1], [1, -_SPREAD], pulses)
    share = _glide(np.sign(hertz), hop, length)
    return np.sqrt(share) * pulses + np.sqrt(1 - share) * noise


@functools.lru_cache(1)
def _even_noise(seed: int) -> Floats:
    """Return noise that is white even over 10 ms. Chance ripples would blur the consonants."""
    noise = np.random.default_rng(seed).standard_normal(2**14)
    window = np.hanning(128)
    for _ in range(10):
        phases = np.angle(stft.forward(noise, window, 32))
        noise = stft.inverse(np.exp(1j * phases), window, 32, len(noise))
    return noise / noise.std()


@compiled
def _lattice(excitation: Floats, reflection: Floats, hop: int) -> Floats:
    """Filter by 1 / A(z), scaled to keep the power of white noise.

    Each stage is a rotation, which cannot add energy. So the filter stays stable however fast its
    coefficients change.
    """
    speech = np.empty(len(excitation))
    backward = np.zeros(ORDER + 1)
    for n in range(len(excitation)):
        frame, part = n // hop, n % hop / hop
        following = min(frame + 1, len(reflection) - 1)
        forward = excitation[n]
        for i in range(ORDER - 1, -1, -1):
            k = (1 - part) * reflection[frame, i] + part * reflection[following, i]
            c = np.sqrt(1 - k * k)
            forward, backward[i + 1] = c * forward + k * backward[i], c * backward[i] - k * forward
        speech[n] = backward[0] = forward
    return speech
