"""What a study sets out to do, in terms that outlive its problems and optimizers."""

from attrs import frozen

from frametune.framework.assessment import Label


@frozen(kw_only=True)
class StudiedProblem:
    """What the reports need of a problem. `budget` is every run's number of evaluations."""

    title: str
    objective_name: str
    unit: str
    best_known: float | None
    facts: dict[str, str]
    budget: int
    fingerprint: str


@frozen(kw_only=True)
class StudiedAlgorithm:
    """An optimizer's label in the results, its class and its settings."""

    label: str
    kind: str
    settings: dict[str, Label | None]


@frozen(kw_only=True)
class Plan:
    """Every algorithm runs `runs` times on every problem, with the seeds from `seed` upwards."""

    problems: list[StudiedProblem]
    algorithms: list[StudiedAlgorithm]
    runs: int
    seed: int
    versions: dict[str, str]

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)

    @property
    def total(self) -> int:
        return len(self.problems) * len(self.algorithms) * self.runs


@frozen(kw_only=True)
class Failure:
    """A run that ended in an error."""

    problem: str
    algorithm: str
    seed: int
    error: str
