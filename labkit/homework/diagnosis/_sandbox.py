"""Keeps the copies of an answer away from the student's files, and within the worker's memory.

This guards against accidents, such as an edit that reaches a line which deletes a file. It is no
defense against code that sets out to do harm.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

from labkit.homework._ownership import is_own
from labkit.homework.grading import _memory
from labkit.homework.grading._meter import SET_UP

# Python's audit events that reach outside the process, and those of them that change nothing.
_OUTSIDE = ("shutil.", "socket.", "subprocess.", "sqlite3.", "tempfile.", "os.")
_HARMLESS = ("os.listdir", "os.scandir", "os.walk", "os.putenv", "os.add_dll_directory")
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC

_MOST_GROWTH = 600_000_000  # bytes; with what it needs for itself, the worker stays within 1 GB

_scratch: list[Path] = []  # the folder that may be written, while a job runs


@contextmanager
def confined(folder: str) -> Iterator[None]:
    """Run in a folder, outside of which the student's code changes nothing."""
    _start_auditing()
    os.chdir(folder)
    _scratch.append(Path(folder).resolve())
    try:
        # A huge allocation then ends one edit, and not the worker with the rest of its search.
        with _memory.growth_limited(_MOST_GROWTH):
            yield
    finally:
        _scratch.clear()


@cache
def _start_auditing() -> None:
    sys.addaudithook(_audit)  # a hook cannot be removed, so it is added only once


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open":
        is_a_change = bool(arguments[2] & _WRITING)
    else:
        is_a_change = event.startswith(_OUTSIDE) and event not in _HARMLESS
    if not (is_a_change and _scratch and _is_asked_by_student(sys._getframe(1))):
        return
    if event in ("open", "os.mkdir") and _is_scratch(arguments[0]):
        return
    raise PermissionError("The check does not let a copy of your code change files.")


def _is_asked_by_student(frame: FrameType | None) -> bool:
    """Tell the student's own doings from an import or a compiler that writes its cache."""
    while frame and frame.f_code.co_name not in SET_UP:
        if is_own(frame.f_code.co_filename):
            return True
        frame = frame.f_back
    return False


def _is_scratch(file: Any) -> bool:
    if isinstance(file, int):  # a descriptor, which was allowed when it was opened
        return True
    return Path(os.fsdecode(file)).resolve().is_relative_to(_scratch[0])
