"""Compiling the kernel as one unit, cached on disk."""

import atexit
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from simulation.model import codes

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts, which would otherwise
# take most of its time. No fast-math: both engines must round alike.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """A kernel function that nearly every event runs."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def called(function: Function) -> Function:
    """A kernel function that is too rare or too widely used to copy into its callers."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def entry_point(function: Callable[..., Any]) -> tuple[Any, str | None]:
    """The function as Python calls it, and the private cache folder if one had to be made."""
    decorate = numba.njit(cache=True, nogil=True, **_OPTIONS)
    try:
        return decorate(function), None
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        pass
    usual = numba.config.CACHE_DIR
    try:
        numba.config.CACHE_DIR = folder = tempfile.mkdtemp(prefix="fms-kernel-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        return decorate(function), folder
    except (OSError, RuntimeError):
        return numba.njit(nogil=True, **_OPTIONS)(function), None
    finally:
        numba.config.CACHE_DIR = usual


def source_stamp() -> str:
    """Changes when any source of the kernel does. By itself numba watches only one file."""
    loaded = [codes.__name__, *(n for n in sys.modules if n.startswith("simulation.kernel."))]
    paths = [sys.modules[name].__file__ or "" for name in sorted(loaded)]
    try:
        return str([(stat.st_size, stat.st_mtime_ns) for stat in map(os.stat, paths)])
    except OSError:  # imported from an archive, which is replaced as a whole
        return ""
