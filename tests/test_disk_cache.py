"""The cache of compiled code, tried on a small package of two files."""

import errno
import importlib
import os
import sys
import tempfile

import numba
import pytest

from analytic import jit
from analytic.queueing.work_split import allocate
from sizing_core import disk_cache

CALLER = """
import numba
from sizing_core.disk_cache import cache_on_disk
from toy.inner.callee import factor

@numba.njit
def scaled(number):
    return factor() * number

cache_on_disk(scaled, "toy")
"""
CALLEE = "import numba\n@numba.njit\ndef factor():\n    return {}\n"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    folder = tmp_path / "toy"
    (folder / "inner").mkdir(parents=True)
    (folder / "__init__.py").write_text(CALLER)
    (folder / "inner" / "callee.py").write_text(CALLEE.format(2))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    yield folder
    forget()


def forget():
    disk_cache._digest_of_sources.cache_clear()
    for name in ("toy", "toy.inner", "toy.inner.callee"):
        sys.modules.pop(name, None)


def run():
    """The answer as a new process would give it, and whether its code came from the disk."""
    forget()
    scaled = importlib.import_module("toy").scaled
    return scaled(10), bool(scaled.stats.cache_hits)


def test_each_stage_watches_its_whole_package():
    from simulation.kernel.driver import _run

    assert isinstance(allocate.func._cache, disk_cache._Cache)
    assert isinstance(_run._cache, disk_cache._Cache)
    # A stage compiles no code of ours from outside its package, so none can change unseen.
    for cached, package in [(allocate.func, "analytic"), (_run, "simulation")]:
        digest = disk_cache._digest_of_sources((package,))
        assert cached._cache._cache_file._source_stamp.startswith(digest)


def test_a_change_to_a_callee_alone_is_compiled(toy):
    assert [run(), run()] == [(20, False), (20, True)]
    callee = toy / "inner" / "callee.py"
    before = callee.stat()
    callee.write_text(CALLEE.format(3))
    os.utime(callee, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert [run(), run()] == [(30, False), (30, True)]


def test_old_code_under_a_new_index_is_not_run(toy):
    run()
    (code,) = toy.rglob("*.nbc")
    old = code.read_bytes()
    (toy / "inner" / "callee.py").write_text(CALLEE.format(3))
    run()
    code.write_bytes(old)  # as if the process had been killed between the two files
    assert run() == (30, False)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-40], lambda data: data[:99] + bytes(40) + data[139:]],
    ids=["empty", "cut", "overwritten"],
)
def test_a_damaged_file_is_replaced(toy, pattern, damage):
    run()
    (file,) = toy.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(20, False), (20, True)]


def test_a_full_disk_loses_only_the_cache(toy, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", refuse)
    assert [run(), run()] == [(20, False), (20, False)]


def test_a_folder_that_windows_refuses_is_tried_once(toy, tmp_path, monkeypatch):
    """There `os.access` calls a protected folder writable, so `tempfile` goes on trying names."""
    attempts, real_open = [], os.open

    def guarded(path, flags, *more, **options):
        if str(path).startswith(str(toy)) and flags & (os.O_WRONLY | os.O_RDWR):
            attempts.append(path)
            raise PermissionError(errno.EACCES, "Access is denied")
        return real_open(path, flags, *more, **options)

    monkeypatch.setattr(os, "open", guarded)
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("this would hang"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    assert [run(), len(attempts), run()] == [(20, False), 1, (20, True)]


def test_with_nowhere_to_write_stage_one_compiles_in_memory(monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "makedirs", refuse)
    assert jit.compiled(lambda number: 2 * number)(4) == 8
