"""The kernel's side of a deck: figures fine enough for a projector, and frames on request.

``labkit present``, ``slides`` and ``site`` ask for this in the kernels that they start.
"""

import base64
import io
import os
from typing import TYPE_CHECKING, Any

from IPython.display import display

from labkit import _agreed
from labkit.show import _render
from labkit.show._panels import Layout

if TYPE_CHECKING:
    from labkit.show._explorer import Explorer

ZOOM = 2  # a figure is at most 960 pixels wide, and a projector has 1920

explorers: list["Explorer"] = []


def is_wanted() -> bool:
    return bool(os.environ.get(_agreed.ROOM))


def picture(
    layout: Layout, zoom: float = ZOOM, use: str = "slide", easels: _render.Easels | None = None
) -> tuple[str, bytes]:
    """Return a MIME type and a file, which is lossless if the layout is pixel-exact.

    For the ``use`` "live" it is quick to make, for "slide" it is fine, and for "frame" small.
    """
    zoom = max(1, int(zoom)) if layout.exact else zoom
    page, file = (
        _render.raster(layout, zoom, "L" if layout.is_gray else "RGB", easels),
        io.BytesIO(),
    )
    options: dict[str, Any]
    if use == "live" and layout.exact:
        kind, options = "png", {"compress_level": 1}
    elif use == "live":
        kind, options = "jpeg", {"quality": 92, "subsampling": 0}
    else:
        quality = 20 if layout.exact else 72 if use == "frame" else 90
        kind, options = "webp", {"lossless": layout.exact, "quality": quality, "method": 3}
    page.save(file, kind, **options)
    return f"image/{kind}", file.getvalue()


def frame(number: int, state: list[int], zoom: float, use: str) -> None:
    """Display what an explorer shows with its controls at the given positions, as JSON."""
    explorer = explorers[number]
    try:
        layout, sound = explorer.view(state)
        mime, file = picture(layout, zoom, use, explorer.easels)
    except Exception as error:
        facts: dict[str, object] = {"error": explorer.explained(error)}
    else:
        address = f"data:{mime};base64,{base64.b64encode(file).decode()}"
        size = {"width": layout.width, "height": layout.height}
        facts = {"picture": address, **size, "exact": layout.exact, "sound": sound}
    display({"application/json": facts}, raw=True)
