"""Folders that can be written, and files that are written whole or not at all."""

import os
import uuid
from pathlib import Path

from labkit._support._errors import UserError


def make_folder(folder: Path) -> None:
    """Create a folder if need be, and make sure that it can be written."""
    if folder.exists() and not folder.is_dir():
        raise UserError(f'"{folder}" is a file, but a folder is needed.')
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Where Windows denies access, tempfile would go on trying other names for hours.
        (probe := folder / f".{uuid.uuid4().hex}.partial").touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise UserError(f'"{folder}": the folder cannot be written ({error.strerror}).') from None


def write_whole(path: Path, content: bytes) -> bool:
    """Write a file whole or not at all, and say whether that changed it."""
    path = path.resolve()  # write through a link, not over it
    if path.is_file() and path.read_bytes() == content:
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise UserError(f'"{path}" could not be written ({error.strerror}).') from None
    finally:
        partial.unlink(missing_ok=True)
    return True
