"""The kernel's disk cache, tried on a function that compiles quickly."""

import tempfile
from pathlib import Path

import numba
import pytest

from simulation.kernel import jit


def double(number):
    return 2 * number


@pytest.fixture
def read_only_install(monkeypatch, tmp_path):
    """Leave numba only the cache folder that its configuration names, and name none."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    for name in ("InTreeCacheLocator", "UserWideCacheLocator"):
        locator = getattr(numba.core.caching, name)
        monkeypatch.setattr(locator, "from_function", lambda *_: None)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def test_a_read_only_install_caches_in_a_private_folder(read_only_install, tmp_path):
    function, folder = jit.entry_point(double)
    assert function(4) == 8
    assert Path(folder).parent == tmp_path
    assert list(Path(folder).rglob("*.nbc"))
    assert numba.config.CACHE_DIR == ""


def test_with_nowhere_to_write_it_compiles_in_memory(read_only_install, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    function, folder = jit.entry_point(double)
    assert (function(4), folder) == (8, None)
