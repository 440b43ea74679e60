"""How kernels are compiled."""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from numba import config, njit
from numba.core import event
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
    """Of all kernels that one in this folder can call: its own, and those that searches share."""
    files = sorted({*Path(__file__).parent.glob("*.py"), *folder.glob("*.py")})
    texts = (file.read_bytes() for file in files)
    sources = [text for text in texts if re.search(rb"numba|import .*(kernel|entry)", text)]
    # numba's own key leaves out bounds checking, so it would load unchecked code for a check.
    sources.append(b"checked" * bool(config.BOUNDSCHECK))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:10]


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


@contextmanager
def on_first_compile(act: Callable[[], None]) -> Iterator[None]:
    """Calls `act` if a kernel is not in the cache, before it is compiled."""
    pending = [act]

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: Any) -> None:
            """Required of a listener."""

    with event.install_listener("numba:compile", Listener()):
        yield
