"""The picture and the voice that were chosen for a work folder.

The choice is .labkit-files.json (format 1), with a path inside the folder for "image" and "speech".
"""

import json
from pathlib import Path

from labkit._errors import UserError
from labkit._writing import write_whole

CHOICE = ".labkit-files.json"
UPLOADS = "my-files"
FORMAT = 1
SAMPLES = {"image": "camera", "speech": "low-voice"}  # where nothing is chosen


def chosen(folder: Path | None) -> dict[str, str]:
    """Return a work folder's choice. If its record is damaged, nothing is chosen."""
    try:
        stored = json.loads((folder / CHOICE).read_bytes()) if folder else {}
        is_newer = stored["format"] > FORMAT
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if is_newer:
        raise UserError(f'"{folder}" was set up by a newer release of the course. Update this one.')
    return {kind: stored[kind] for kind in ("image", "speech") if isinstance(stored.get(kind), str)}


def choose(folder: Path, kind: str, file: Path | None) -> None:
    """Make a file in the work folder its default, or with None, go back to the sample."""
    choice = {k: path for k, path in chosen(folder).items() if k != kind}
    choice |= {kind: file.relative_to(folder).as_posix()} if file else {}
    record = json.dumps({"format": FORMAT, **choice}, indent=1)
    write_whole(folder / CHOICE, record.encode() + b"\n")
