"""Files that were handed over by name and content, in place of the computer's own.

Within `only_these`, every reader takes its bytes from here and none from the disk, so a scenario
cannot reach another file however it spells a path.
"""

import os
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import PureWindowsPath

from workbench.errors import InputError
from workbench.tables.cells import quoted

NOT_UPLOADED = "Drop that file on the page too: only files that were dropped there are read."

_Path = str | os.PathLike[str]


class Uploads:
    """A browser tells no folders, so a path means the file with its last name, in any case."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = {file_key(name): content for name, content in files.items()}
        self._paths: dict[str, PureWindowsPath] = {}

    def holds(self, path: _Path) -> bool:
        return file_key(path) in self._files

    def read(self, path: _Path) -> bytes:
        if not self.holds(path):
            raise InputError.at(path, f"There is no such file. {NOT_UPLOADED}")
        first = self._paths.setdefault(file_key(path), PureWindowsPath(path))
        if first != PureWindowsPath(path):
            message = f"The page cannot tell this file from {quoted(first.as_posix())}. Rename one."
            raise InputError.at(path, message)
        return self._files[file_key(path)]


_in_force: ContextVar[Uploads | None] = ContextVar("uploads", default=None)


def in_force() -> Uploads | None:
    """The only files that may be read, or None if files come from the disk."""
    return _in_force.get()


@contextmanager
def only_these(files: Mapping[str, bytes]) -> Iterator[None]:
    token = _in_force.set(Uploads(files))
    try:
        yield
    finally:
        _in_force.reset(token)


def file_key(path: _Path) -> str:
    """Equal for the paths that mean one uploaded file. Both kinds of slash part folders."""
    return unicodedata.normalize("NFC", PureWindowsPath(path).name).casefold()
