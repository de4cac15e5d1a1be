"""From what a user typed to a readable file, and a guess at what a wrong file is."""

import functools
import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import filetype

from labkit._support import _choice, _environment, _places
from labkit._support._errors import UserError, suggestion

Source = str | os.PathLike[str]

SAMPLES = Path(__file__).with_name("samples")
PICTURES = tuple(sorted(f.stem for f in SAMPLES.iterdir() if f.suffix in (".png", ".jpg")))
"""The names of the bundled pictures."""
RECORDINGS = tuple(sorted(f.stem for f in SAMPLES.glob("*.wav")))
"""The names of the bundled recordings."""

MOST_PIXELS = 210_000_000
RAW = "a camera's raw file. Export it as a JPEG from your photo app"
_KINDS = {"image": "a picture", "audio": "a sound", "video": "a video or a sound"}


class MissingFile(UserError, FileNotFoundError):
    """No file and no sample has that name."""


def find(source: Source, samples: tuple[str, ...]) -> Path:
    """Return the file that a sample's name or a path stands for. ``samples`` are suggested."""
    if not isinstance(source, str | os.PathLike):
        raise UserError(f"Expected a sample's name or a path, not a {type(source).__name__}.")
    typed = os.fspath(source)
    text = _unwrapped(typed)
    if isinstance(source, str) and text in PICTURES + RECORDINGS:
        return next(SAMPLES.glob(f"{text}.*"))
    # Dragging a file into a terminal puts a backslash before each space.
    spellings = [typed, text, re.sub(r"\\([ ()'&])", r"\1", text)]
    paths = [Path(os.path.expanduser(each)) for each in spellings]  # noqa: PTH111 - never raises
    try:
        path = next((found for each in paths for found in _meanings(each)), None)
        if path is None or not text:
            raise _missing(paths[1], samples)
        if path.is_dir():
            raise refusal(path, "this is a folder. Name a file in it")
        if not head(path):
            raise refusal(path, "the file is empty")
    except MissingFile:
        raise
    except OSError as error:
        raise refusal(paths[1], f"it cannot be read ({error.strerror})") from None
    return path


def default(kind: str, sample: str) -> Source:
    """Return the default "image" or "speech": the environment's, the work folder's, or a sample."""
    if named := os.environ.get(_environment.OWN_FILES[kind]):
        return named
    folder = None if os.environ.get(_environment.ONLY_SAMPLES) else _places.work_folder()
    if folder is None or (own := _choice.chosen(folder).get(kind)) is None:
        return sample
    if not (folder / own).is_file():
        raise MissingFile(f'"{own}" was chosen on the index page, and is gone. Choose again there.')
    return folder / own


def _unwrapped(typed: str) -> str:
    """Take off what dialogs, shells and browsers put around a path that is copied from them."""
    text = re.sub("[\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]", "", typed).strip()
    if quoted := re.fullmatch(r"& ?'(.*)'", text):  # PowerShell
        return quoted[1].replace("''", "'")
    text = text.removeprefix("& ").strip("\"'“”‘’")
    if text.lower().startswith("file:"):
        address = urlsplit(text)
        server = "" if address.netloc in ("", "localhost") else f"//{address.netloc}"
        return server + url2pathname(address.path)
    return text


def _meanings(path: Path) -> Iterator[Path]:
    """Yield the files that a path may mean: here, and at the top of the work folder."""
    work = None if path.is_absolute() else _places.work_folder()
    starts = [Path(), *([work, work / _choice.UPLOADS] if work else [])]
    yield from (start / path for start in starts if (start / path).exists())
    for found in starts:  # a name that looks the same may be stored with other characters
        for part in path.parts:
            beside = found.iterdir() if found.is_dir() and not (found / part).exists() else ()
            found = next((f for f in beside if _looks(f.name) == _looks(part)), found / part)
        if found.exists():
            yield found


def _looks(name: str) -> str:
    return re.sub(r"\s", " ", unicodedata.normalize("NFC", name))


def refusal(path: Path, cause: str) -> UserError:
    """Return the one-line error for a file."""
    name = path.stem if path.parent == SAMPLES else str(path)
    return UserError(" ".join(f'"{name}": {cause}.'.splitlines()))


def kind(path: Path) -> str | None:
    """Return what the file's first bytes say that it is, such as "a PDF"."""
    found = filetype.guess(path)
    return found and _KINDS.get(found.mime.partition("/")[0], f"a {found.extension.upper()}")


@functools.cache
def note_once(line: str) -> None:
    print(line)


def too_large(path: Path, width: int, height: int) -> None:
    """Refuse a picture by its header."""
    if width * height > MOST_PIXELS:
        limit = f"the limit of {MOST_PIXELS // 10**6} megapixels"
        raise refusal(path, f"{width} x {height} pixels is over {limit}")


def head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(32)


def _missing(path: Path, samples: tuple[str, ...]) -> MissingFile:
    folder = path.parent
    beside = [f.name for f in folder.iterdir()] if folder.is_dir() else []
    if folder != Path():
        return MissingFile(f'"{path}": no such file.{suggestion(path.name, beside)}')
    if work := _places.work_folder():
        beside += [f.name for f in (*work.glob("*.*"), *work.glob(f"{_choice.UPLOADS}/*"))]
    hint = suggestion(path.name, [*samples, *beside]) or f" The samples are {', '.join(samples)}."
    return MissingFile(f'"{path.name}": no such sample, and no such file in {Path.cwd()}.{hint}')
