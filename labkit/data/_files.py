"""From what a user typed to a readable file, and a guess at what a wrong file is."""

import os
import re
from pathlib import Path

from labkit._errors import UserError, suggestion

Source = str | os.PathLike[str]

SAMPLES = Path(__file__).with_name("samples")
PICTURES = tuple(sorted(f.stem for f in SAMPLES.iterdir() if f.suffix in (".png", ".jpg")))
"""The names of the bundled pictures."""
RECORDINGS = tuple(sorted(f.stem for f in SAMPLES.glob("*.wav")))
"""The names of the bundled recordings."""

_SIGNATURES = {
    "a PDF": rb"%PDF",
    "a ZIP archive or an office document": rb"PK\x03\x04",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\x00|MM\x00\*|BM|P[1-6]\s|RIFF....WEBP"
    rb"|....ftyp(hei[cx]|mif1|avif)",
    "a sound": rb"RIFF....WAVE|fLaC|OggS|ID3|\xff[\xe2-\xfb]|FORM....AIF|....ftypM4A",
    "a video or a sound": rb"....ftyp|RIFF....AVI|\x1a\x45\xdf\xa3",
    "an SVG drawing or a web page": rb"\s*<",
}


class MissingFile(UserError, FileNotFoundError):
    """No file and no sample has that name."""


def find(source: Source, samples: tuple[str, ...]) -> Path:
    """Return the file that a sample's name or a path stands for. ``samples`` are suggested."""
    if not isinstance(source, str | os.PathLike):
        raise UserError(f"Expected a sample's name or a path, not a {type(source).__name__}.")
    typed = os.fspath(source)
    text = typed.strip().strip("\"'“”‘’")
    if isinstance(source, str) and text in PICTURES + RECORDINGS:
        return next(SAMPLES.glob(f"{text}.*"))
    # Dragging a file into a terminal puts a backslash before each space.
    spellings = [typed, text, re.sub(r"\\([ ()'&])", r"\1", text)]
    paths = [Path(os.path.expanduser(each)) for each in spellings]  # noqa: PTH111 - never raises
    try:
        path = next((each for each in paths if each.exists()), None)
        if path is None or not text:
            raise _missing(paths[1], samples)
        if path.is_dir():
            raise refusal(path, "this is a folder. Name a file in it")
        if not _head(path):
            raise refusal(path, "the file is empty")
    except MissingFile:
        raise
    except OSError as error:
        raise refusal(paths[1], f"it cannot be read ({error.strerror})") from None
    return path


def refusal(path: Path, cause: str) -> UserError:
    """Return the one-line error for a file."""
    name = path.stem if path.parent == SAMPLES else str(path)
    return UserError(" ".join(f'"{name}": {cause}.'.splitlines()))


def kind(path: Path) -> str | None:
    """Return what the file's first bytes say that it is, such as "a PDF"."""
    head = _head(path)
    return next((k for k, start in _SIGNATURES.items() if re.match(start, head, re.DOTALL)), None)


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(32)


def _missing(path: Path, samples: tuple[str, ...]) -> MissingFile:
    folder = path.parent
    beside = [f.name for f in folder.iterdir()] if folder.is_dir() else []
    if folder != Path():
        return MissingFile(f'"{path}": no such file.{suggestion(path.name, beside)}')
    hint = suggestion(path.name, [*samples, *beside]) or f" The samples are {', '.join(samples)}."
    return MissingFile(f'"{path.name}": no such sample, and no such file in {Path.cwd()}.{hint}')
