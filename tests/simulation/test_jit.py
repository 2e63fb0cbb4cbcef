"""The kernel's disk cache, tried on a function that compiles quickly."""

import tempfile
from pathlib import Path

import numba
import pytest

from simulation.kernel import driver, jit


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


def test_a_change_to_any_kernel_module_changes_the_stamp(monkeypatch, tmp_path):
    before = jit.source_stamp()
    edited = tmp_path / "pallet.py"
    edited.write_text("")
    monkeypatch.setattr(driver.pallet, "__file__", str(edited))
    assert jit.source_stamp() != before
