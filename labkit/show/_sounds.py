"""Sound as a picture: its waveform, its spectrum and its spectrogram, and a filter's poles."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from labkit.arrays import Floats, as_count, as_samples
from labkit.show._fields import field
from labkit.show._output import emit
from labkit.show._panels import Drawing, titled
from labkit.show._plots import plot

Clips = ArrayLike | Mapping[Any, ArrayLike]

_DECIBELS = 65  # the range of a spectrogram's grays
_QUIETEST = -120  # dB; the grays go no lower, so that silence is white
_FINEST = 4096  # a short clip's DFT is padded to this size


def waveform(clips: Clips, rate: int, **options: Any) -> None:
    """Plot a clip, or each of a dictionary, against time. The options are those of ``plot``."""
    named, rate = _named(clips), as_count(rate, "rate")
    unit, scale = ("ms", 1000) if 2 * max(map(len, named.values())) < rate else ("s", 1)
    curves = {label: (scale * np.arange(len(s)) / rate, s) for label, s in named.items()}
    look: dict[str, Any] = {"style": "thin", "xlabel": f"time ({unit})", "ylabel": "amplitude"}
    plot(None, curves, **{**look, **options})


def spectrum(clips: Clips, rate: int, *, window: bool = True, **options: Any) -> None:
    """Plot the spectrum of a clip, or of each in a dictionary, in dB below their highest peak.

    Each is tapered by a Hann window first. Give ``window=False`` for one that dies away by itself,
    such as an impulse response. The other options are those of ``plot``.
    """
    named, rate = _named(clips), as_count(rate, "rate")
    size = max(_FINEST, *map(len, named.values()))
    magnitudes = {
        label: np.abs(np.fft.rfft(s * np.hanning(len(s)) if window else s, size))
        for label, s in named.items()
    }
    peak = max(X.max() for X in magnitudes.values()) or 1
    curves = {label: 20 * np.log10(X / peak + 1e-9) for label, X in magnitudes.items()}
    look: dict[str, Any] = {"style": "thin", "xlabel": "frequency (kHz)", "ylabel": "dB"}
    plot(np.fft.rfftfreq(size, 1000 / rate), curves, **{**look, "ylim": (-70, 3), **options})


def spectrogram(
    clips: Clips, rate: int, bandwidth: float = 300, *, highest: float = np.inf, **options: Any
) -> None:
    """Show the spectrogram of a clip, or of each in a dictionary, up to ``highest`` Hz.

    The other options are those of ``field``. ``bandwidth`` is the window's, in Hz: 300 shows
    formants, and 45 harmonics.
    """
    from labkit.speech import stft  # SciPy's signal package is slow to load

    named = _named(clips)
    longest = max(map(len, named.values()))
    padded = {title: np.pad(s, (0, longest - len(s))) for title, s in named.items()}
    results = {title: stft.spectrogram(s, rate, bandwidth) for title, s in padded.items()}
    top = max(_QUIETEST, *(result.decibels.max() for result in results.values()))
    top = 5 * round(top / 5)  # so that the scale holds still under a slider
    seconds, hertz, _ = next(iter(results.values()))
    defaults: dict[str, Any] = {
        "xlabel": "time (s)",
        "ylabel": "frequency (kHz)",
        "unit": "dB",
        "limits": (top - _DECIBELS, top),
        "colormap": "gray_r",
        "square": False,
        "columns": 1,
    }
    levels = {title: result.decibels[hertz <= highest] for title, result in results.items()}
    field(seconds, hertz[hertz <= highest] / 1000, levels, **{**defaults, **options})


def poles(roots: Clips, *, title: str = "", name: str | None = None, caption: str = "") -> None:
    """Show complex numbers around the unit circle: one list, or a dictionary of lists."""
    sets = {label: np.array(z, np.complex128).ravel() for label, z in titled(roots).items()}
    reach = 0.12 + max([1, *(np.abs(z).max(initial=0) for z in sets.values())])

    def draw(ax: Axes) -> None:
        turn = np.linspace(0, 2 * np.pi, 200)
        ax.plot(np.cos(turn), np.sin(turn), color="#999999", lw=1)
        for n, (label, z) in enumerate(sets.items()):
            ax.plot(z.real, z.imag, "x+1"[n % 3], ms=8, mew=2, label=label)
        ax.set(xlabel="real part", ylabel="imaginary part", aspect="equal")
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach * (1 + 0.3 * sum(map(bool, sets)))))
        if any(sets):
            ax.legend(loc="upper center")

    emit([Drawing(draw, title, "poles in the complex plane", is_plain=True)], name, caption, None)


def _named(clips: Clips) -> dict[str, Floats]:
    return {label: as_samples(s, label or "the clip") for label, s in titled(clips).items()}
