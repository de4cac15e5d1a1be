"""Files that are written whole or not at all."""

import os
import uuid
from pathlib import Path

from labkit._support._errors import UserError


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
