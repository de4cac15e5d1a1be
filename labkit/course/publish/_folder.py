"""The output folder of ``figures``, ``slides`` or ``site``.

Its journal has a line with the digest and the name of each file that the command has written
there. Only a file that matches such a line is ever replaced or removed. A line is appended before
its file is written, so neither a run that is killed nor two at once leave a file unaccounted for.
"""

import hashlib
import json
import threading
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from labkit._support import _writing
from labkit._support._errors import UserError
from labkit.course import _paths


class Folder:
    """An output folder that may hold other people's files too. Several jobs may share it."""

    def __init__(self, path: Path, command: str) -> None:
        _paths.make_folder(path)
        self.path = path
        self._journal = path / f".labkit-{command}.txt"
        self._lock = threading.Lock()
        self._lines: set[str] = set()
        with suppress(FileNotFoundError, ValueError, AttributeError):  # release 0.1.0's record
            record = json.loads(self._journal.with_suffix(".json").read_bytes())
            self._lines = {f"{digest} {name}" for name, digest in record.items()}
        self._read_journal()

    def is_ours(self, name: str) -> bool:
        """Say whether the command wrote a file, and nobody has changed it since."""
        try:
            return _line(name, (self.path / name).read_bytes()) in self._lines
        except OSError:
            return False

    def claim(self, names: Iterable[str]) -> None:
        """Stop if one of these files is somebody else's."""
        for name in names:
            path = self.path / name
            if path.exists() and not self.is_ours(name):
                self._read_journal()  # another run may just have written it
                if not self.is_ours(name):
                    raise UserError(
                        f'"{path}" is not as this command wrote it: it was changed, or not '
                        "written by labkit. Move it, or choose another --out."
                    )

    def read(self, inside: str) -> dict[str, bytes]:
        """Return our files in a subfolder."""
        return {name: (self.path / name).read_bytes() for name in self._ours(inside)}

    def write(self, files: Mapping[str, bytes], replacing: str | None = None) -> None:
        """Write all of the files, or none if one would replace somebody else's.

        Our other files in the subfolder ``replacing`` are removed. "" is the whole folder.
        """
        with self._lock:
            self.claim(name for name, content in files.items() if not self._has(name, content))
            new_lines = {_line(name, content) for name, content in files.items()} - self._lines
            with self._journal.open("ab", buffering=0) as journal:
                journal.write("".join(f"\n{line}" for line in sorted(new_lines)).encode())
            self._lines |= new_lines

            for name, content in files.items():
                _writing.write_whole(self.path / name, content)
            if replacing is not None:
                for name in self._ours(replacing) - set(files):
                    (self.path / name).unlink(missing_ok=True)

    def _read_journal(self) -> None:
        with suppress(FileNotFoundError):
            self._lines.update(self._journal.read_bytes().decode(errors="replace").split("\n"))

    def _has(self, name: str, content: bytes) -> bool:
        return (self.path / name).is_file() and (self.path / name).read_bytes() == content

    def _ours(self, inside: str) -> set[str]:
        names = (file.relative_to(self.path).as_posix() for file in (self.path / inside).rglob("*"))
        return set(filter(self.is_ours, names))


def _line(name: str, content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()} {name}"
