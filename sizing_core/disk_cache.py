"""numba's disk cache, made safe against upgrades, damaged files and read-only installs."""

import hashlib
import os
import pickle
import secrets
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import resources
from importlib.resources.abc import Traversable
from typing import Any

import numba
from numba.core import caching


def cache_on_disk(dispatcher: Any, *packages: str) -> None:
    """Keep a jitted function's code until a source file of `packages` changes.

    numba by itself watches only the function's own file, and not those of the functions that it
    calls. Raises RuntimeError if no cache folder can be written.
    """
    function = getattr(dispatcher, "py_func", None)  # it has none under NUMBA_DISABLE_JIT
    if function is not None:
        dispatcher._cache = _Cache(function, _digest_of_sources(packages))


@cache
def _digest_of_sources(packages: tuple[str, ...]) -> bytes:
    texts = (text for package in packages for text in _sources(resources.files(package)))
    return hashlib.sha256(b"\0".join(texts)).digest()


def _sources(folder: Traversable) -> Iterator[bytes]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.endswith(".py") and entry.is_file():
            yield entry.read_bytes()
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _sources(entry)


def _check_folder(locator: Any) -> None:
    """numba's own check uses `tempfile`, which on Windows retries a refusal for hours."""
    folder = locator.get_cache_path()
    os.makedirs(folder, exist_ok=True)
    probe = f"{folder}{os.sep}{secrets.token_hex(8)}.tmp"
    os.close(os.open(probe, os.O_CREAT | os.O_EXCL | os.O_WRONLY))
    os.remove(probe)


class _Folders(caching.CompileResultCacheImpl):
    _locator_classes = tuple(
        type(locator.__name__, (locator,), {"ensure_cache_path": _check_folder})
        for locator in caching.CompileResultCacheImpl._locator_classes
    )


class _Files(caching.IndexDataCacheFile):
    """A file that is damaged, or left from other sources, counts as missing.

    numba writes the index before the code, so a fresh index can point to old code. Each file of
    code therefore carries a checksum of itself and of the sources that it came from.
    """

    def save(self, key: Any, data: Any) -> None:
        code = self._dump(data)
        super().save(key, (self._checksum(code), code))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            checksum, code = super().load(key)
            if checksum == self._checksum(code):
                return pickle.loads(code)
        return None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return dict(super()._load_index())
        return {}

    def _checksum(self, code: bytes) -> bytes:
        return hashlib.sha256(self._source_stamp + code).digest()


class _Cache(caching.FunctionCache):
    _impl_class = _Folders

    def __init__(self, function: Any, sources: bytes) -> None:
        super().__init__(function)
        stamp = sources + f"{self._impl.locator.get_source_stamp()} {numba.__version__}".encode()
        self._cache_file = _Files(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):  # a full disk costs the next run its compiling, and no more
            super().save_overload(signature, result)
