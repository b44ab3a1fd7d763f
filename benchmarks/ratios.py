"""A full evaluation in frametune, against the analyses alone in OpenSeesPy and PyNite."""

from collections.abc import Callable, Iterator
from itertools import cycle
from statistics import median
from time import process_time
from typing import Any

import numpy as np
from buildings import building, stable_designs
from peers import OpenSees, PyNite

import frametune

ROUNDS = 9


def seconds_each(work: Callable[[Any], object], inputs: Any, seconds: float) -> float:
    """Processor seconds for one call, over as many of `inputs` as fill `seconds`."""
    started, calls = process_time(), 0
    for each in cycle(inputs):
        work(each)
        calls += 1
        if process_time() - started >= seconds:
            break
    return (process_time() - started) / calls


def ratios(seconds: float, with_pynite: bool) -> Iterator[str]:
    yield "| Model | Members | OpenSeesPy | In a batch | Ratio | One at a time | Ratio | Target |"
    yield "|---|--:|--:|--:|--:|--:|--:|--:|"
    slow_peer = []
    for name, source, batch, target in (
        ("frame-24-storey", "frame-24-storey", 256, 40),
        ("space-84-lrfd", "space-84-lrfd", 128, 20),
        ("5 x 5 bays, 11 storeys", building(5, 11), 8, 10),
    ):
        problem: Any = frametune.load(source)
        designs = stable_designs(problem, batch)
        opensees = OpenSees(problem.model)
        problem.evaluate(designs)
        _require_agreement(problem, designs[0], opensees(designs[0]))
        # The three take turns, so that a busy spell of the machine falls on them alike.
        rounds = [
            (
                seconds_each(opensees, designs, seconds / ROUNDS),
                seconds_each(problem.evaluate, [designs], seconds / ROUNDS) / len(designs),
                seconds_each(problem.evaluate, designs[:, None], seconds / ROUNDS),
            )
            for _ in range(ROUNDS)
        ]
        theirs, batched, single = map(median, zip(*rounds, strict=True))
        yield (
            f"| {name} | {len(problem.model.members):,} | {_ms(theirs)} "
            f"| {_ms(batched)} | {theirs / batched:.1f} x "
            f"| {_ms(single)} | {theirs / single:.1f} x | {target} x |"
        )
        slow_peer.append((name, problem, designs, batched))
    if with_pynite:
        yield "\n| Model | PyNite | Ratio to a batch |\n|---|--:|--:|"
        import Pynite  # noqa: F401 (loaded before the clock starts)

        for name, problem, designs, batched in slow_peer:
            pynite, started = PyNite(problem.model), process_time()
            movements = pynite(designs[0])
            theirs = process_time() - started
            _require_agreement(problem, designs[0], movements)
            yield f"| {name} | {_ms(theirs)} | {theirs / batched:,.0f} x |"


def _require_agreement(problem: Any, design: Any, theirs: Any) -> None:
    """Both sides must solve the same structure. One element a member misses a little P-delta."""
    found = problem.assess(problem.decode(design)).to_dict()["displacements"]
    model = problem.model
    ours = np.array(
        [[found[each.name][node] for node in model.node_names] for each in model.combinations]
    )
    ours = ours[:, :, : model.dimensions] / model.units.per_inch
    if abs(ours - theirs).max() > 0.03 * abs(ours).max():
        raise RuntimeError(f"{problem.title}: the peer's displacements differ from frametune's")


def _ms(seconds: float) -> str:
    return f"{1e3 * seconds:,.0f} ms" if seconds >= 0.1 else f"{1e3 * seconds:.3g} ms"
