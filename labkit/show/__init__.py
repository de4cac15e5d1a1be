"""Arrays in, notebook output out: pictures, plots, tables, sound, source code and explorers.

One call displays one figure. Give it a ``name`` and ``labkit figures`` exports it; give it a
``caption`` and that stands under it. To put several panels side by side, make the same calls
inside ``with show.figure(name=..., caption=...)``. Titles, labels and captions are plain text.

Wherever a call has them, ``title`` stands above its panel, ``columns`` is the number of panels in
a row, ``xlabel`` and ``ylabel`` name the axes, and ``xlim`` and ``ylim`` are their (low, high).
"""

from labkit.show._audio import audio
from labkit.show._colors import color_plane
from labkit.show._explorer import explore
from labkit.show._fields import field, surface
from labkit.show._matrix import matrix
from labkit.show._output import figure
from labkit.show._picker import picker
from labkit.show._pictures import image, images
from labkit.show._plots import draw, histogram, plot, quantizer
from labkit.show._sketch import sketch
from labkit.show._sounds import poles, spectrogram, spectrum, waveform
from labkit.show._source import source
from labkit.show._style import COLORS
from labkit.show._table import table
from labkit.show._viewer import viewer

__all__ = [
    "COLORS",
    "audio",
    "color_plane",
    "draw",
    "explore",
    "field",
    "figure",
    "histogram",
    "image",
    "images",
    "matrix",
    "picker",
    "plot",
    "poles",
    "quantizer",
    "sketch",
    "source",
    "spectrogram",
    "spectrum",
    "surface",
    "table",
    "viewer",
    "waveform",
]
