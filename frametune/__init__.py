"""Pick the lightest standard steel sections that make a structure pass its design code.

The names here are the public interface. Each is imported on first use, so that the command line
starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from frametune.framework.errors import InputError as InputError
    from frametune.framework.optimizer import Optimizer as Optimizer
    from frametune.framework.problem import Problem as Problem

_HOMES = {
    "framework.assessment": ("Assessment", "Chart", "Choice", "Drawing", "Finding", "Table"),
    "framework.errors": ("InputError",),
    "framework.loading": ("load", "optimizer"),
    "framework.optimizer": ("Conclusion", "Optimizer", "Proposal", "Score", "Search"),
    "framework.problem": ("Approximation", "Evaluation", "Problem"),
    "framework.pymoo": ("from_pymoo", "to_pymoo"),
    "framework.result": ("Result",),
    "framework.runner": ("Interrupted", "optimize"),
    "framework.study": ("Study", "compare"),
}
_MODULE_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
