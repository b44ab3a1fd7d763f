"""Many runs of several algorithms on several problems, and what they show."""

import os
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from functools import cached_property
from itertools import chain, count, product
from pathlib import Path
from typing import Any, TypeVar

from attrs import asdict, evolve, field, frozen

from frametune.framework import statistics
from frametune.framework.assessment import Drawing
from frametune.framework.errors import InputError
from frametune.framework.loading import OptimizerLike, ProblemLike, load, named_optimizer
from frametune.framework.parallel import run_tasks
from frametune.framework.problem import Problem
from frametune.framework.registry import describe_error
from frametune.framework.result import FORMAT, Result
from frametune.framework.runner import Interrupted
from frametune.framework.statistics import Friedman, PairTest, Summary
from frametune.framework.study_plan import Failure, Plan, Record, RunKey, make_plan
from frametune.framework.study_store import Store
from frametune.framework.tasks import Task

_Named = TypeVar("_Named")


@frozen(kw_only=True, repr=False)
class Study:
    """The runs of a comparison, ordered by problem, algorithm and seed.

    Problems are named by their title and algorithms by their label. `drawings` shows the best
    design of each problem that can draw one.
    """

    plan: Plan
    runs: list[Result]
    failures: list[Failure] = field(factory=list)
    drawings: dict[str, Drawing] = field(factory=dict)

    @staticmethod
    def open(folder: str | os.PathLike[str]) -> "Study":
        """The study that `compare` saved in a folder, finished or not. It needs no model."""
        store = Store(Path(folder))
        plan = store.read_plan()
        study = _assemble(plan, store.read_records(plan))
        drawings = {title: store.read_drawing(run) for title, run in _best_runs(study).items()}
        return evolve(study, drawings={title: found for title, found in drawings.items() if found})

    def __repr__(self) -> str:
        return (
            f"<Study of {len(self.runs)} runs, {len(self.failures)} failed, {self.missing} to do>"
        )

    @property
    def missing(self) -> int:
        """How many planned runs have neither finished nor failed."""
        return self.plan.total - len(self.runs) - len(self.failures)

    def select(self, problem: str, algorithm: str | None = None) -> list[Result]:
        """The finished runs on one problem, of one algorithm or of all."""
        return [run for run in self._by_problem[problem] if algorithm in (None, run.algorithm)]

    def best(self, problem: str, algorithm: str | None = None) -> Result | None:
        """The run with the best feasible design or, without one, the nearest to feasible."""
        runs = self.select(problem, algorithm)
        return min(runs, key=lambda run: (run.violation, run.objective), default=None)

    @cached_property
    def summary(self) -> list[Summary]:
        """One row for each problem and algorithm."""
        return [
            statistics.summarize(
                title, label, self.select(title, label), self._failed(title, label)
            )
            for title in (problem.title for problem in self.plan.problems)
            for label in (algorithm.label for algorithm in self.plan.algorithms)
        ]

    @cached_property
    def ranks(self) -> dict[str, dict[str, float]]:
        """Problem -> algorithm -> the mean rank of its runs on that problem, best first."""
        return {title: statistics.mean_ranks(found) for title, found in self._outcomes.items()}

    @cached_property
    def tests(self) -> list[PairTest]:
        """A rank test for each pair of algorithms on each problem."""
        return [
            test
            for title, found in self._outcomes.items()
            for test in statistics.pair_tests(title, found)
        ]

    @cached_property
    def friedman(self) -> Friedman | None:
        """Ranks across the problems on which every algorithm ran, given two or more of each."""
        rivals = len(self.plan.algorithms)
        complete = [ranks for ranks in self.ranks.values() if len(ranks) == rivals]
        return statistics.friedman(complete) if min(rivals, len(complete)) > 1 else None

    def to_dict(self) -> dict[str, Any]:
        """The document that `compare --json` prints."""
        return {
            "format": FORMAT,
            "plan": asdict(self.plan),
            "runs": [run.to_dict() for run in self.runs],
            "failures": [asdict(failure) for failure in self.failures],
            "missing": self.missing,
            "summary": [asdict(row) for row in self.summary],
            "ranks": self.ranks,
            "tests": [asdict(test) for test in self.tests],
            "friedman": asdict(self.friedman) if self.friedman else None,
        }

    @cached_property
    def _by_problem(self) -> dict[str, list[Result]]:
        runs: dict[str, list[Result]] = {problem.title: [] for problem in self.plan.problems}
        for run in self.runs:
            runs[run.problem].append(run)
        return runs

    @cached_property
    def _outcomes(self) -> dict[str, dict[str, list[float]]]:
        outcomes: dict[str, dict[str, list[float]]] = {
            problem.title: defaultdict(list) for problem in self.plan.problems
        }
        for run in self.runs:
            outcomes[run.problem][run.algorithm].append(statistics.outcome(run))
        for failure in self.failures:
            outcomes[failure.problem][failure.algorithm].append(float("inf"))
        return outcomes

    def _failed(self, problem: str, algorithm: str) -> int:
        return sum((run.problem, run.algorithm) == (problem, algorithm) for run in self.failures)


def compare(
    problems: ProblemLike | Iterable[ProblemLike],
    algorithms: OptimizerLike | Iterable[OptimizerLike] = ("hs", "ga", "sa"),
    *,
    runs: int = 10,
    seed: int = 1,
    evaluations: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Study:
    """Run every algorithm `runs` times on every problem, with the seeds from `seed` upwards.

    All runs on a problem get one budget: `evaluations`, or else the problem's own. They share
    `jobs` local processes, by default one for each core, or the Dask cluster at `scheduler`.
    The folder `out` receives each run as it ends and then the report; runs that it already holds
    are not repeated. `progress` is told the runs done and their total.
    """
    loaded = _by_name("model", problems, lambda source: ((found := load(source)).title, found))
    optimizers = _by_name("algorithm", algorithms, named_optimizer)
    store = None if out is None else Store(Path(out))
    plan = make_plan(
        loaded, optimizers, runs=runs, seed=seed, evaluations=evaluations, fingerprints=bool(store)
    )
    whole_plan, records = store.resume(plan) if store else (plan, {})

    # A worker stays with one problem, and an interrupted study has run every algorithm alike.
    tasks = {
        (problem.title, label, number): Task(
            loaded[problem.title], optimizers[label], number, problem.budget
        )
        for problem, number, label in product(plan.problems, plan.seeds, optimizers)
        if not isinstance(records.get((problem.title, label, number)), Result)
    }
    keys, done = list(tasks), plan.total - len(tasks)
    settings = {algorithm.label: algorithm.settings for algorithm in plan.algorithms}
    with closing(run_tasks(list(tasks.values()), jobs, scheduler)) as endings:
        if store:
            store.write_plan(whole_plan)
        try:
            if progress:
                progress(done, plan.total)
            for position, ending in endings:
                title, label, number = key = keys[position]
                records[key] = (
                    evolve(ending, problem=title, algorithm=label, settings=settings[label])
                    if isinstance(ending, Result)
                    else Failure(problem=title, algorithm=label, seed=number, error=ending)
                )
                if store:
                    store.write_record(records[key])
                done += 1
                if progress:
                    progress(done, plan.total)
        except KeyboardInterrupt:
            raise Interrupted(_assemble(plan, records)) from None

    study = _drawn(_assemble(plan, records), loaded)
    if store:
        same = whole_plan == plan
        _publish(study if same else _drawn(_assemble(whole_plan, records), loaded), store)
    return study


def _by_name(
    what: str, given: Any, build: Callable[[Any], tuple[str, _Named]]
) -> dict[str, _Named]:
    """One item or several, each under a name of its own, so that their runs never mix."""
    several = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    sources = list(given) if several else [given]
    if not sources:
        raise InputError(f"give at least one {what}")
    built = [build(source) for source in sources]
    uses = Counter(name for name, _ in built)
    named: dict[str, _Named] = {}
    for position, (source, (name, item)) in enumerate(zip(sources, built, strict=True)):
        if uses[name] > 1 and isinstance(source, str | os.PathLike):
            name = os.fspath(source)
        if name in named and (named[name] == item or source in sources[:position]):
            raise InputError(f"the {what} {name} is given twice")
        numbered = (f"{name} #{number}" for number in count(2))
        named[next(free for free in chain([name], numbered) if free not in named)] = item
    return named


def _assemble(plan: Plan, records: Mapping[RunKey, Record]) -> Study:
    ordered = [
        records[key]
        for problem, algorithm, seed in product(plan.problems, plan.algorithms, plan.seeds)
        if (key := (problem.title, algorithm.label, seed)) in records
    ]
    return Study(
        plan=plan,
        runs=[record for record in ordered if isinstance(record, Result)],
        failures=[record for record in ordered if isinstance(record, Failure)],
    )


def _best_runs(study: Study) -> dict[str, Result]:
    titles = (problem.title for problem in study.plan.problems)
    return {title: run for title in titles if (run := study.best(title))}


def _drawn(study: Study, problems: Mapping[str, Problem]) -> Study:
    drawings = {}
    for title, run in _best_runs(study).items():
        try:
            if drawing := problems[title].assess(run.design).drawing:
                drawings[title] = drawing
        except Exception as error:  # a missing picture must not cost the runs
            warnings.warn(f"{title} cannot be drawn: {describe_error(error)}", stacklevel=3)
    return evolve(study, drawings=drawings)


def _publish(study: Study, store: Store) -> None:
    from frametune.framework.reports.study_page import write_report

    for title, run in _best_runs(study).items():
        if title in study.drawings:
            store.write_drawing(run, study.drawings[title])
    write_report(study, store.folder)
