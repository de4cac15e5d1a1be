"""The notebook's side of ``labkit figures``: write each named output as it is displayed."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path

from labkit._support import _environment
from labkit._support._errors import UserError

_NAME = re.compile(r"[a-z0-9]+([-_][a-z0-9]+)*", re.IGNORECASE | re.ASCII)
RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # on Windows


def wanted(name: str | None) -> bool:
    """Say whether an output with this name is to be exported. The name must suit a file."""
    if name is None:
        return False
    if not isinstance(name, str) or not _NAME.fullmatch(name) or len(name) > 80:
        raise UserError(
            f"The name {name!r} cannot be a file's. Use up to 80 letters, digits and hyphens, "
            'as in "error-image".'
        )
    if RESERVED.match(name):
        raise UserError(f"The name {name!r} is reserved on Windows. Choose another.")
    return bool(os.environ.get(_environment.EXPORT))


def figure_formats(name: str | None) -> list[str]:
    """Return the extensions in which to export a figure: none in an ordinary run."""
    return os.environ.get(_environment.FORMATS, "png").split(",") if wanted(name) else []


def save(
    name: str | None, kind: str, caption: str, files: Mapping[str, bytes], **facts: object
) -> None:
    """Write an output's files, keyed by what follows the name, and add it to captions.json."""
    if name is None or not wanted(name):
        return
    folder = Path(os.environ[_environment.EXPORT])
    listing = folder / "captions.json"
    entries = json.loads(listing.read_text(encoding="utf-8")) if listing.exists() else []
    if any(entry["name"].lower() == name.lower() for entry in entries):
        raise UserError(f'The name "{name}" is used twice in this notebook.')
    for ending, content in files.items():
        (folder / f"{name}.{ending}").write_bytes(content)
    names = [f"{name}.{ending}" for ending in files]
    entries.append({"name": name, "kind": kind, "caption": caption, "files": names, **facts})
    listing.write_bytes(json.dumps(entries, indent=1, ensure_ascii=False).encode() + b"\n")
