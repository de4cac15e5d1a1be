"""Choosing the work folder's own picture and voice in the notebook. picker.js is its other half."""

import base64
import filecmp
import io
import itertools
import os
import re
import uuid
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import display
from PIL import Image

from labkit import data
from labkit._support import _choice, _environment, _places
from labkit._support._errors import UserError
from labkit.arrays import as_choice
from labkit.show._audio import wav
from labkit.show._export import RESERVED
from labkit.show._output import view_of
from labkit.show._widget import widget

MOST_BYTES = 256 * 2**20
_KINDS = {"both": ["image", "speech"], "image": ["image"], "speech": ["speech"]}
_PREVIEW = 10  # seconds


def picker(kind: str = "both") -> None:
    """Show where to drop, photograph or record your own picture and voice.

    The choice is stored in the work folder, and ``data.gray()``, ``data.color()`` and
    ``data.speech()`` return it in every notebook there. ``kind`` is "image", "speech" or "both".
    """
    kinds = as_choice(kind, _KINDS, "kind")
    uploads = UploadHandler(_places.work_folder())
    text = "Run this cell in JupyterLab to choose your own files."
    live = widget("picker.js", uploads.answer, kinds=kinds, most=MOST_BYTES)
    metadata = {"labkit": {"name": None, "kind": "picker"}}
    display({"text/plain": text, **view_of(live)}, metadata=metadata, raw=True)


class UploadHandler:
    """Takes a file in pieces, since a long message would break the connection, and files it."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._partial: dict[str, Path] = {}

    def answer(
        self, request: dict[str, Any], buffers: list[Any]
    ) -> tuple[dict[str, Any], list[bytes]]:
        """Carry out one request of the page's, and return what it should now show."""
        kind, action = request["kind"], request["action"]
        try:
            if self._folder is None:
                raise UserError(
                    'This notebook is in no work folder. Start the course with "python start.py" '
                    'or "labkit lab".'
                )
            if action == "piece":
                self._append(self._folder, kind, request["at"], buffers[0])
                return {}, []
            if action == "finish":
                return self._adopt(self._folder, kind, request["name"]), []
            if action == "reset":
                _choice.choose(self._folder, kind, None)
            own = _choice.chosen(self._folder).get(kind)
            return _preview(kind, own and self._folder / own), []
        except (UserError, OSError) as error:
            if partial := self._partial.pop(kind, None):
                partial.unlink(missing_ok=True)
            cause = (
                f"It could not be stored ({error.strerror})." if type(error) is OSError else error
            )
            shown = str(cause).replace(str(partial), str(request.get("name")))
            return {"error": shown.replace(f"{self._folder}{os.sep}", "")}, []

    def _append(self, folder: Path, kind: str, at: int, piece: Any) -> None:
        if at == 0:
            (folder / _choice.UPLOADS).mkdir(exist_ok=True)
            if old := self._partial.get(kind):
                old.unlink(missing_ok=True)
            self._partial[kind] = folder / _choice.UPLOADS / f".{uuid.uuid4().hex}.partial"
        partial = self._partial.get(kind)
        if partial is None or at != (partial.stat().st_size if at else 0):
            raise UserError("A piece of the file was lost. Choose it again.")
        with partial.open("ab") as file:
            file.write(piece)

    def _adopt(self, folder: Path, kind: str, name: str) -> dict[str, Any]:
        """Keep an upload under a free name, and choose it, if it can be read."""
        name, partial = _plain(name), self._partial[kind]
        self._partial[kind] = partial = partial.rename(f"{partial}{Path(name).suffix}")
        shown = _preview(kind, partial)
        for n in itertools.count(1):
            path = partial.with_name(
                name if n == 1 else f"{Path(name).stem}-{n}{Path(name).suffix}"
            )
            if not os.path.lexists(path):
                path.touch(exist_ok=False)
                partial.replace(path)
                break
            if path.is_file() and not path.is_symlink() and filecmp.cmp(path, partial, False):
                break
        self._partial.pop(kind).unlink(missing_ok=True)
        _choice.choose(folder, kind, path)
        notes = [note.replace(str(partial), path.name) for note in shown["notes"]]
        return {**shown, "name": path.name, "notes": notes}


def _plain(name: str) -> str:
    """Return a name that every system takes, and that stays in its folder.

    >>> _plain("../../.bashrc"), _plain("C:\\\\Photos\\\\a<b>.JPG"), _plain("nul.png"), _plain("..")
    ('bashrc', 'a_b_.JPG', '_nul.png', 'upload')
    """
    last = re.split(r"[/\\]", name)[-1]
    name = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in last).strip(". ")
    stem, suffix = os.path.splitext(name or "upload")  # noqa: PTH122 - the text is no path yet
    return "_" * bool(RESERVED.match(name)) + stem[:50] + suffix[:10]


def _preview(kind: str, path: Any) -> dict[str, Any]:
    """Load a file, or with None the sample, and return what the page shows of it."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", UserWarning)
        mime, file, facts = (_picture if kind == "image" else _sound)(path or _choice.SAMPLES[kind])
    notes = [str(warning.message) for warning in warned if warning.category is UserWarning]
    if os.environ.get(_environment.OWN_FILES[kind]):
        notes.append(f"The course was started with --{kind}, which takes the place of this choice.")
    preview = f"data:{mime};base64,{base64.b64encode(file).decode()}"
    return {"name": path and path.name, "facts": facts, "preview": preview, "notes": notes}


def _picture(source: Any) -> tuple[str, bytes, str]:
    pixels = data.color(source, max_side=360)
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "jpeg", quality=85)
    return "image/jpeg", file.getvalue(), "color" if np.ptp(pixels, axis=2).any() else "gray"


def _sound(source: Any) -> tuple[str, bytes, str]:
    samples, rate = data.speech(source)
    if np.ptp(samples) < 1e-4:
        raise UserError("This recording is silent. Check the microphone, and try again.")
    return (
        "audio/wav",
        wav(samples[: _PREVIEW * rate], rate),
        f"{len(samples) / rate:.1f} s at {rate:,} Hz",
    )
