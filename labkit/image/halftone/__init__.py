"""Pictures in black and white alone. Taught in lectures 14 and 15.

A halftone is ``uint8`` with 0 and 255, and 255 is white. The formulas use the printer's scale,
the absorptance f = 1 - level / 255, on which 1 is black. So an index matrix gives the order in
which its pixels turn *black*. Levels are taken as shares of white: for a halftone that matches
the picture on an sRGB display, pass ``arrays.to_uint8(255 * vision.to_light(image))``.
"""

from labkit.image._weights import FLOYD_STEINBERG, JARVIS_JUDICE_NINKE
from labkit.image.halftone._analysis import dot_spectrum, printed, radial_spectrum
from labkit.image.halftone._diffusion import (
    diffusion_error,
    error_diffusion,
)
from labkit.image.halftone._matrices import CLUSTERED, angled, bayer, macroscreen, void_and_cluster
from labkit.image.halftone._screens import (
    absorptance,
    dot_profile,
    pattern_print,
    screen,
    thresholds,
)
from labkit.image.halftone._search import direct_binary_search, search_steps

__all__ = [
    "CLUSTERED",
    "FLOYD_STEINBERG",
    "JARVIS_JUDICE_NINKE",
    "absorptance",
    "angled",
    "bayer",
    "diffusion_error",
    "direct_binary_search",
    "dot_profile",
    "dot_spectrum",
    "error_diffusion",
    "macroscreen",
    "pattern_print",
    "printed",
    "radial_spectrum",
    "screen",
    "search_steps",
    "thresholds",
    "void_and_cluster",
]
