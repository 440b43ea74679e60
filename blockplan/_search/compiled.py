"""How kernels are compiled."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from numba import config, njit
from numba.extending import register_jitable

from blockplan._search.cache import ForgivingCache

Record = Any  # one element of a structured array; kernels pass it by reference
Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate, and passing an array counts no references.
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz", "arcp", "nnan", "ninf"},
}


def _digest(folder: Path) -> str:
    """Of all kernels that one in this folder can call: its own, and those that the methods
    share."""
    files = sorted({*Path(__file__).parent.glob("*.py"), *folder.glob("*.py")})
    sources = [
        text
        for file in files
        if re.search(rb"numba|import .*(kernel|entry)", text := file.read_bytes())
    ]
    # numba's own key leaves out bounds checking, and would load unchecked code where it is asked
    # for.
    return hashlib.sha256(b"".join(sources) + b"checked" * bool(config.BOUNDSCHECK)).hexdigest()[
        :10
    ]


def kernel(function: Function) -> Function:
    """A function for other kernels to call."""
    register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function)
    return function


def inlined(function: Function) -> Function:
    """A kernel whose arguments would cost more to pass than its work does."""
    register_jitable(no_cfunc_wrapper=True, forceinline=True, **_OPTIONS)(function)
    return function


def entry(function: Callable[..., Any]) -> Any:
    """A kernel for Python to call: cached on disk, and free of the interpreter lock."""
    # numba notices changes to the entry's own file only. The name selects the cache file.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    compiled = njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder can be written, so each process compiles for itself
        compiled._cache = ForgivingCache(function)
    return compiled
