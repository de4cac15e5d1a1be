"""The picture and the voice that were chosen for a work folder.

The choice is .labkit-files.json (format 1), with a path inside the folder for "image" and "speech".
"""

import json
from pathlib import Path

from labkit._support._errors import UserError
from labkit._support._places import CHOICE
from labkit._support._writing import write_whole

UPLOADS = "my-files"
FORMAT = 1
SAMPLES = {"image": "camera", "speech": "low-voice"}  # where nothing is chosen


class DamagedChoice(UserError):
    """The record of the choice cannot be read."""


def chosen(folder: Path | None) -> dict[str, str]:
    """Return a work folder's choice."""
    if folder is None or not (folder / CHOICE).exists():
        return {}
    try:
        stored = json.loads((folder / CHOICE).read_bytes())
        is_newer = stored["format"] > FORMAT
    except (OSError, ValueError, KeyError, TypeError):
        raise DamagedChoice(
            f"{CHOICE} in your work folder is damaged, so your choice of a picture and a voice is "
            "lost. Choose again on the index page, or delete that file."
        ) from None
    if is_newer:
        raise UserError(f'"{folder}" was set up by a newer release of the course. Update this one.')
    return {kind: str(stored[kind]) for kind in SAMPLES if stored.get(kind)}


def choose(folder: Path, kind: str, file: Path | None) -> None:
    """Make a file in the work folder its default, or with None, go back to the sample."""
    try:
        choice = chosen(folder)
    except DamagedChoice:
        choice = {}
    choice.pop(kind, None)
    if file:
        choice[kind] = file.relative_to(folder).as_posix()
    record = json.dumps({"format": FORMAT, **choice}, indent=1)
    write_whole(folder / CHOICE, record.encode() + b"\n")
