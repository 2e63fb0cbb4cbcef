"""Compiling the hot loops with numba, cached on disk where a disk allows it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload
from numpy.typing import NDArray

from sizing_core.disk_cache import cache_on_disk
from sizing_core.linking import Part, Whole

Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. Infinities and NaNs keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Python calls machine code of its own. Other compiled functions take it in as a part."""
    dispatcher = numba.njit(pipeline_class=Whole, **_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the install nor the user's cache folder can be written
        cache_on_disk(dispatcher, "analytic")
    # numba looks for the overload of a partial, and would not for that of a dispatcher.
    either = update_wrapper(partial(dispatcher), function)
    as_part = overload(either, jit_options={"pipeline_class": Part, **_OPTIONS}, strict=False)
    as_part(lambda *arguments, **keywords: function)
    return cast(Function, either)
