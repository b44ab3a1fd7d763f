"""The interface of an optimizer: frozen settings, and a search that proposes designs."""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np

from frametune.framework.problem import Approximation, Floats, Integers


@attrs.frozen(eq=False, kw_only=True)
class Search:
    """All that an optimizer may know of its run. Draw every random number from `rng`."""

    option_counts: Integers
    evaluations: int
    rng: np.random.Generator
    stall: int | None = None
    option_costs: Sequence[Floats] | None = None
    approximates: bool = False

    @property
    def size(self) -> int:
        """How many designs there are."""
        return math.prod(self.option_counts.tolist())

    def random_designs(self, count: int) -> Integers:
        return self.rng.integers(self.option_counts, size=(count, len(self.option_counts)))


class Proposal(NamedTuple):
    """One design, with a request.

    `cutoff` promises that the search treats all penalized values from there upwards alike, so the
    runner may skip the analysis and answer with infinities. `approximate` asks for
    `Score.approximation`.
    """

    design: Integers
    cutoff: float = math.inf
    approximate: bool = False


class Score(NamedTuple):
    """What an optimizer is told about one design."""

    objective: float
    violation: float
    penalized: float
    approximation: Approximation | None = None

    @property
    def feasible(self) -> bool:
        return self.violation == 0


@attrs.frozen
class Conclusion:
    """Why a search ended. No feasible design has an objective below `lower_bound`."""

    reason: str
    lower_bound: float | None = None


Steps: TypeAlias = Generator[Integers | Proposal, Any, Conclusion | None]


class Optimizer(ABC):
    """Subclass it as a frozen attrs class or dataclass, whose fields are the settings."""

    @abstractmethod
    def search(self, search: Search) -> Steps:
        """Yield one design or Proposal to receive its Score, or rows of designs for a list.

        The runner counts, caches, keeps the best design and ends the search at the budget.
        """

    def prepare(self, search: Search) -> None:  # noqa: B027
        """Refuse an unsuitable problem or do slow one-time work, before the clock starts."""

    @property
    def settings(self) -> dict[str, Any]:
        if attrs.has(type(self)):
            return attrs.asdict(self, recurse=False)  # type: ignore[arg-type]
        if dataclasses.is_dataclass(self):
            return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}
