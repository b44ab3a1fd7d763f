"""Compiling hot loops with Numba, and keeping the machine code on disk."""

import hashlib
import inspect
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.extending import register_jitable
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

# Rounding may differ in the last digit, but NaN and infinity keep their meaning.
_FASTMATH = {"contract", "arcp", "nsz"}
# Compiled code never allocates, so reference counting is off: that is most of its overhead.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": _FASTMATH, "_nrt": False}
_PACKAGE = Path(__file__).parents[1]
_FORMULAS: set[Callable[..., Any]] = set()


def formula(function: Function) -> Function:
    """Plain Python when called from Python, and compiled into any kernel that calls it."""
    register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    function.compilable = True  # type: ignore[attr-defined]
    _FORMULAS.add(function)
    return function


def compilable(function: Any) -> bool:
    """Whether it is a formula. A copy sent to a worker is new to Numba, and is registered here."""
    if not (inspect.isfunction(function) and hasattr(function, "compilable")):
        return False
    if function not in _FORMULAS:
        used = inspect.getclosurevars(formula(function))
        for value in (*used.globals.values(), *used.nonlocals.values()):
            compilable(value)
    return True


def routine(function: Function) -> Function:
    """As `formula`, for a longer function that is compiled once and not copied into callers."""
    return register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function)


def kernel(function: Function, *, keep: bool = True) -> Function:
    """A compiled function that Python calls. With `keep`, it is compiled once for good."""
    compiled = numba.njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
    _NOTICE.kernels.add(compiled)
    if keep:
        chosen = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = _cache_folder(chosen)
        try:
            compiled.enable_caching()
        except RuntimeError:
            pass  # nowhere is writable, so each process compiles for itself
        finally:
            numba.config.CACHE_DIR = chosen
    return compiled


def specialized(compiled: Any, *arguments: Any) -> Callable[..., Any]:
    """A kernel for arguments of exactly these types, which Numba need not look at again."""
    return compiled.compile(tuple(map(numba.typeof, arguments)))


@cache
def _cache_folder(chosen: str) -> str:
    # Numba watches only a kernel's own file, and would miss a change to a formula that it calls.
    digest = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*.py")):
        if b"framework.jit import" in (source := path.read_bytes()):
            digest.update(source)
    digest.update(Path(__file__).read_bytes())
    return str(Path(chosen or user_cache_path("frametune")) / digest.hexdigest()[:16])


class _Notice(event.Listener):
    def __init__(self) -> None:
        self.kernels: set[Any] = set()
        self.given = False

    def on_start(self, compilation: Any) -> None:
        if not self.given and compilation.data["dispatcher"] in self.kernels:
            self.given = True
            logging.getLogger("frametune").info(
                "Compiling routines for this machine. It takes some seconds, once for each."
            )

    def on_end(self, compilation: Any) -> None:
        pass


_NOTICE = _Notice()
event.register("numba:compile", _NOTICE)
