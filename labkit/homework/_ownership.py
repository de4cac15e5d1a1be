"""Telling the student's code from that of Python, of a library and of the course."""

import functools
import os
from pathlib import Path

from labkit.homework import _catalog

_NOT_OWN = (
    f"{Path(functools.__file__).parent}{os.sep}",  # Python's standard library
    f"{Path(__file__).parents[1]}{os.sep}",  # labkit
    "<frozen",
)


@functools.cache
def is_own(filename: str) -> bool:
    """Say whether a file, or a notebook's cell, holds the student's code."""
    is_library = filename.startswith(_NOT_OWN) or "-packages" in filename
    return not (is_library or _catalog.is_set_file(filename))
