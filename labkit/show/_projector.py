"""Figures that are fine enough for a projector.

``labkit present``, ``slides`` and ``site`` ask for this in the kernels that they start.
"""

import io
import os
from typing import Any

from labkit._support import _environment
from labkit.show import _render
from labkit.show._panels import Layout

ZOOM = 2  # a figure is at most 960 pixels wide, and a projector has 1920


def is_wanted() -> bool:
    return bool(os.environ.get(_environment.FOR_PROJECTOR))


def picture(
    layout: Layout,
    zoom: float = ZOOM,
    use: str = "slide",
    figures: _render.FigureCache | None = None,
) -> tuple[str, bytes]:
    """Return a MIME type and a file, which is lossless if the layout is pixel-exact.

    For the ``use`` "live" it is quick to make, for "slide" it is fine, and for "frame" small.
    """
    zoom = max(1, int(zoom)) if layout.exact else zoom
    page = _render.raster(layout, zoom, "L" if layout.is_gray else "RGB", figures)
    file = io.BytesIO()
    options: dict[str, Any]
    if use == "live" and layout.exact:
        kind, options = "png", {"compress_level": 1}
    elif use == "live":
        kind = "jpeg"
        options = {"quality": 92, "subsampling": 0}
    else:
        quality = 20 if layout.exact else 72 if use == "frame" else 90
        kind = "webp"
        options = {"lossless": layout.exact, "quality": quality, "method": 3}
    page.save(file, kind, **options)
    return f"image/{kind}", file.getvalue()
