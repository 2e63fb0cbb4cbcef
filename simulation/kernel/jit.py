"""Compiling the kernel as one unit, cached on disk."""

import atexit
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from sizing_core.disk_cache import cache_on_disk
from sizing_core.linking import Part, Whole

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts, which would otherwise
# take most of its time. No fast-math: both engines must round alike.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SOURCES = "simulation"  # the whole package, since the kernel may compile in any module of it

_part = partial(register_jitable, pipeline_class=Part, **_OPTIONS)


def inlined(function: Function) -> Function:
    """A kernel function that nearly every event runs."""
    return cast(Function, _part(forceinline=True)(function))


def called(function: Function) -> Function:
    """A kernel function that is too rare or too widely used to copy into its callers."""
    # Left unsaid, the option would be inherited from the caller.
    return cast(Function, _part(forceinline=False)(function))


class _SetAside(Part):
    def compile_extra(self, function: Any) -> Any:
        compiled = super().compile_extra(function)
        for module in compiled.library.sources:
            for attribute in ("cold", "noinline"):
                module.globals[compiled.fndesc.mangled_name].attributes.add(attribute)
        return compiled


def aside(function: Function) -> Function:
    """A kernel function that most plants never run, and that is kept out of the way of the rest."""
    return cast(Function, _part(forceinline=False, pipeline_class=_SetAside)(function))


def entry_point(function: Callable[..., Any]) -> tuple[Any, str | None]:
    """The function as Python calls it, and the private cache folder if one had to be made."""
    dispatcher = numba.njit(nogil=True, pipeline_class=Whole, **_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the install nor the user's cache folder can be written
        cache_on_disk(dispatcher, _SOURCES)
        return dispatcher, None
    usual = numba.config.CACHE_DIR
    try:
        numba.config.CACHE_DIR = folder = tempfile.mkdtemp(prefix="fms-kernel-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        cache_on_disk(dispatcher, _SOURCES)
        return dispatcher, folder
    except (OSError, RuntimeError):
        return dispatcher, None
    finally:
        numba.config.CACHE_DIR = usual
