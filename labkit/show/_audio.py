"""Sound players."""

from __future__ import annotations

import base64
import html
import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from labkit.arrays import Floats, as_count, as_samples, round_half_away
from labkit.show import _export
from labkit.show._output import PLAIN, caption_html, players, publish_html
from labkit.show._panels import titled


def audio(
    clips: ArrayLike | Mapping[Any, ArrayLike],
    rate: int,
    *,
    name: str | None = None,
    caption: str = "",
) -> None:
    """Show a player for one clip, or for each of a dictionary from label to clip.

    Clips play at their own level. If one would leave [-1, 1], all are turned down alike, so a
    quieter clip is always heard as quieter.
    """
    rate = as_count(rate, "rate")
    samples = {label: as_samples(x, label or "the clip") for label, x in titled(clips).items()}
    peak = max(1.0, *(float(np.abs(x).max()) for x in samples.values()))
    waves = {label: wav(x / peak, rate) for label, x in samples.items()}
    files = {
        _ending(n, label, len(waves)): file for n, (label, file) in enumerate(waves.items(), 1)
    }
    markup = "".join(_player(label, file) for label, file in waves.items())
    markup = f'<div class="{PLAIN}">{markup}</div>{caption_html(caption)}'
    if (of_explorer := players.get()) is not None:
        of_explorer.append(markup)
        return
    _export.save(name, "audio", caption, files, labels=list(waves))
    text = "; ".join(f"{label or 'clip'}, {len(x) / rate:.2f} s" for label, x in samples.items())
    publish_html(markup, text, name, "clip")


def _ending(number: int, label: str, total: int) -> str:
    """Return what follows the name in a clip's file name."""
    words = re.findall(r"[a-z0-9]+", label.lower())[:6]
    return "wav" if total == 1 else "-".join([str(number), *words])[:60] + ".wav"


def wav(x: Floats, rate: int) -> bytes:
    """Return samples within [-1, 1] as a WAV file."""
    from scipy.io import wavfile

    file = io.BytesIO()
    wavfile.write(file, rate, round_half_away(32767 * x).astype(np.int16))
    return file.getvalue()


def _player(label: str, file: bytes) -> str:
    source = "data:audio/wav;base64," + base64.b64encode(file).decode()
    return (
        f'<div style="display:inline-block;margin:0 1em 0.5em 0">{html.escape(label)}<br>'
        f'<audio controls src="{source}"></audio></div>'
    )
