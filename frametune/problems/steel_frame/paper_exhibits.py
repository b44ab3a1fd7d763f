"""The paper's tables and figures, with the published numbers beside ours."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
from attrs import asdict

from frametune.framework.assessment import Chart, Table
from frametune.framework.reports.convergence import best_so_far
from frametune.framework.reports.text import quantity, ratio
from frametune.framework.result import FORMAT
from frametune.problems.steel_frame.paper import Trial

Trials: TypeAlias = Mapping[str, Sequence[Trial]]

FIGURES = {"frame-8-storey": 4, "frame-2-bay": 6, "space-8-lrfd": 8, "space-84-lrfd": 10}
KEY = (
    "The experiments of Degertekin (2008), run again. Each method has two columns: the published "
    "design and figures, then ours. Our 'Runs' are feasible/all, and 'Evaluations' is that of the "
    "best run. 'Weight here' and 'Ratio here' check the published design on our model, where a "
    "ratio above 1 fails."
)
LIMITS = (
    "The four frames are reconstructions, made without the paper's figures. Their lengths are "
    "derived from the published weights, and their loads are partly recalled or assumed. A lighter "
    "design here therefore does not beat the paper.",
    "No choice of loads that we tried fits all the published drifts. frame-8-storey is analysed in "
    "first order, and frame-2-bay has no side load.",
    "The section lists are rebuilt from the paper's description. It does not give their order, "
    "which affects pitch adjustment; ours are ordered by weight.",
    "ga, oc and sa are this package's algorithms, not the programs that the paper cites. ga and sa "
    "get the published numbers of evaluations, oc stops by itself, and hs stops by the paper's two "
    "rules. Budgets therefore differ; `frametune compare` gives equal ones.",
    "Every method gets as many runs as the paper gives hs on that frame. The paper does not say "
    "how many runs lie behind Tables 2 and 4.",
)


def exhibits(trials: Trials) -> dict[str, Table | Chart | str]:
    """Tables, charts and paragraphs in reading order, each under a name fit for a file."""
    parts: dict[str, Table | Chart | str] = {"key": KEY}
    for name, found in trials.items():
        for number, columns in groupby(found, key=lambda trial: trial.method.table):
            parts[f"table-{number}-{name}"] = _table(f"Table {number}: {name}", list(columns))
        parts[f"ranking-{name}"] = _ranking_sentence(found)
        if history := _history(name, found[0]):
            parts[f"figure-{FIGURES[name]}-{name}"] = history
    if missing := _missing(trials):
        parts["incomplete"] = f"INCOMPLETE: {missing:,} runs were not done."
    parts["limits"] = "\n".join(["Limits of the reconstruction", *(f"- {text}" for text in LIMITS)])
    return parts


def document(trials: Trials) -> dict[str, Any]:
    """The document that `reproduce --json` prints."""
    experiments = []
    for name, found in trials.items():
        history = _history(name, found[0])
        experiments.append(
            {
                "problem": name,
                "unit": found[0].published_design.unit,
                "methods": [_record(trial) for trial in found],
                "ranking": _rankings(found),
                "history": dict(history.series) if history else None,
            }
        )
    return {
        "format": FORMAT,
        "experiments": experiments,
        "missing": _missing(trials),
        "limits": LIMITS,
    }


def _missing(trials: Trials) -> int:
    return sum(trial.planned - len(trial.runs) for found in trials.values() for trial in found)


def _record(trial: Trial) -> dict[str, Any]:
    checked = trial.published_design.to_dict()
    keys = ("design", "weight", "feasible", "ratios", "governing")
    return {
        "algorithm": trial.method.algorithm,
        "table": trial.method.table,
        "published": trial.published,
        "published_design": {key: checked[key] for key in keys},
        "summary": asdict(trial.summary),
        "runs": [run.to_dict() for run in trial.runs],
    }


def _table(title: str, trials: Sequence[Trial]) -> Table:
    columns = [column for trial in trials for column in (_published(trial), _ours(trial))]
    checked = trials[0].published_design
    groups = [(("group", choice.variable), choice.variable) for choice in checked.choices]
    figures = {
        "weight": f"Best ({checked.unit})",
        "mean": f"Mean ({checked.unit})",
        "sd": f"SD ({checked.unit})",
        "runs": "Runs",
        "evaluations": "Evaluations",
        "weight here": f"Weight here ({checked.unit})",
        "ratio here": "Ratio here",
    }
    names = (f"{trial.method.heading} {side}" for trial in trials for side in ("paper", "ours"))
    rows = [
        [heading, *(column.get(key) for column in columns)]
        for key, heading in (*groups, *figures.items())
    ]
    return Table(title, ["Group", *names], rows)


def _published(trial: Trial) -> dict[Any, Any]:
    checked = trial.published_design
    return {
        **{("group", choice.variable): choice.option for choice in checked.choices},
        **{key: quantity(value) for key, value in trial.published.items()},
        "weight here": _weight(checked.objective, checked.objective),
        "ratio here": ratio(max(checked.ratios.values())),
    }


def _ours(trial: Trial) -> dict[Any, Any]:
    summary, best = trial.summary, trial.best
    column: dict[Any, Any] = {"runs": f"{summary.feasible}/{summary.runs}"}
    if best:
        weights = {"weight": summary.best, "mean": summary.mean, "sd": summary.std}
        column |= {key: _weight(value, best.objective) for key, value in weights.items()}
        column |= {("group", group): section for group, section in best.design.items()}
        column["evaluations"] = quantity(best.evaluations)
    return column


def _weight(value: float | None, size: float) -> str | None:
    """To the digits that the paper prints for a weight of this size."""
    return None if value is None else f"{value:,.{2 if size < 1000 else 0}f}"


def _rankings(trials: Sequence[Trial]) -> dict[str, list[list[str]]]:
    """Places from the lightest, with ties together. A method with nothing feasible comes last."""

    def places(weights: Sequence[float | None]) -> list[list[str]]:
        keys = [np.inf if weight is None else float(f"{weight:.9g}") for weight in weights]
        pairs = list(zip(keys, trials, strict=True))
        return [
            [trial.method.heading for key, trial in pairs if key == place]
            for place in sorted(set(keys))
        ]

    return {
        "published": places([trial.published["weight"] for trial in trials]),
        "best": places([trial.summary.best for trial in trials]),
        "mean": places([trial.summary.mean for trial in trials]),
    }


def _ranking_sentence(trials: Sequence[Trial]) -> str:
    if any(len(trial.runs) < trial.planned for trial in trials):
        return "Not ranked, as runs are missing."
    order = {
        key: " < ".join(" = ".join(place) for place in places)
        for key, places in _rankings(trials).items()
    }
    agrees = order["published"] == order["best"]
    return (
        f"Our ranking by best weight {'agrees with' if agrees else 'DIFFERS from'} the paper's.\n"
        f"  Paper, best: {order['published']}\n"
        f"  Ours, best:  {order['best']}\n"
        f"  Ours, mean:  {order['mean']}"
    )


def _history(name: str, harmony: Trial) -> Chart | None:
    """The weight of the best run, and the mean once every feasible run has found a design."""
    best, runs = harmony.best, [run for run in harmony.runs if run.feasible]
    if name not in FIGURES or best is None:
        return None
    last = max(run.evaluations for run in runs)
    first = best.settings["memory"]  # the random designs before it would flatten the rest
    counts = np.unique(np.linspace(first, last, 200).round().astype(np.int64))
    mean = best_so_far(runs, 0, counts).mean(axis=0)
    curves = {"best run": best_so_far([best], 0, counts)[0], f"mean of {len(runs)}": mean}
    return Chart(
        f"Fig. {FIGURES[name]}: design history of hs on {name}",
        "Evaluations",
        f"Weight ({best.unit})",
        {
            label: np.column_stack([counts, curve])[np.isfinite(curve)].tolist()
            for label, curve in curves.items()
        },
    )
