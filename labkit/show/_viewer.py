"""A close look at pictures, pixel by pixel. viewer.js is its other half."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from labkit.show import _insets, _output, _pictures
from labkit.show._panels import Picture, arrange
from labkit.show._widget import widget


def viewer(
    pictures: ArrayLike | _pictures.Titled,
    *,
    exact: bool = False,
    name: str | None = None,
    caption: str = "",
) -> None:
    """Show pictures of one size with linked zoom and pan, their pixel values and their difference.

    ``pictures`` is one picture, a list, or a dictionary from title to picture. Scroll to zoom, and
    drag to pan. A saved notebook keeps a still picture, which with ``exact`` is never rescaled.
    """
    if not isinstance(pictures, Mapping):
        is_list = isinstance(pictures, list | tuple) and all(np.ndim(p) > 1 for p in pictures)
        several: Any = pictures if is_list else [pictures]
        pictures = {f"Picture {n}" * (len(several) > 1): p for n, p in enumerate(several, 1)}
    with _output.collecting() as panels:
        _pictures.images(pictures, exact=exact)
    # The values are shown as they are, even where the picture has to round or clip them.
    arrays = [
        x if (x := np.asarray(p)).dtype == np.uint8 else _values(x) for p in pictures.values()
    ]
    rows, columns = _insets.one_size(arrays, "viewer")
    facts = [
        {"title": p.title, "channels": x[0, 0].size, "type": x.dtype.name, "limits": p.limits}
        for p, x in zip(cast(list[Picture], panels), arrays, strict=True)
    ]
    live = widget(
        "viewer.js",
        lambda *_: ({}, [x.tobytes() for x in arrays]),
        rows=rows,
        columns=columns,
        pictures=facts,
    )
    layout = arrange(panels)
    _output.publish(
        layout, *_output.drawn(layout), name, caption, _output.view_of(live), kind="viewer"
    )


def _values(x: Any) -> Any:
    return (255 * x if x.dtype == bool else x).astype(np.float32)
