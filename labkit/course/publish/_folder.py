"""The output folder of ``slides`` or ``site``.

Its record holds a digest of each file that labkit wrote there. Only a file that still has its
digest is ever replaced or removed.
"""

import hashlib
import json
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path

from labkit._support import _writing
from labkit._support._errors import UserError


class Folder:
    """An output folder that may hold other people's files too. Several jobs may share it."""

    def __init__(self, path: Path, command: str) -> None:
        _writing.make_folder(path)
        self.path, self._record = path, path / f".labkit-{command}.json"
        self._lock = threading.Lock()
        try:
            self._written = dict(json.loads(self._record.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            self._written = {}

    def is_ours(self, name: str) -> bool:
        """Say whether labkit wrote a file, and nobody has changed it since."""
        path = self.path / name
        is_listed = name in self._written and path.is_file()
        return is_listed and self._written[name] == _digest(path.read_bytes())

    def claim(self, names: Iterable[str]) -> None:
        """Stop if one of these files is somebody else's."""
        for name in names:
            if (path := self.path / name).exists() and not self.is_ours(name):
                raise UserError(
                    f'"{path}" is not as this command wrote it. Move it, or choose another --out.'
                )

    def read(self, inside: str) -> dict[str, bytes]:
        """Return our files in a subfolder."""
        return {name: (self.path / name).read_bytes() for name in self._ours(inside)}

    def write(self, files: Mapping[str, bytes], replacing: str | None = None) -> None:
        """Write all of the files, or none if one would replace somebody else's.

        Our other files in the subfolder ``replacing`` are removed. "" is the whole folder.
        """
        with self._lock:
            there = (name for name in files if (self.path / name).is_file())
            same = {name for name in there if (self.path / name).read_bytes() == files[name]}
            self.claim(name for name in files if name not in same)
            try:
                for name, content in files.items():
                    _writing.write_whole(self.path / name, content)
                    self._written[name] = _digest(content)
                for name in set() if replacing is None else self._ours(replacing) - set(files):
                    (self.path / name).unlink()
                    del self._written[name]
            finally:
                record = json.dumps(self._written, indent=1, sort_keys=True)
                _writing.write_whole(self._record, record.encode())

    def _ours(self, inside: str) -> set[str]:
        names = (file.relative_to(self.path).as_posix() for file in (self.path / inside).rglob("*"))
        return set(filter(self.is_ours, names))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
