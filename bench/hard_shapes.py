"""Networks on which a knapsack's bounds prune least."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import pavedp_c as pv
from pavedp_c._solve.run import relative_gap

from . import synthetic
from .measure import duration, gap_text, require_equal, row, table, timed
from .peers.knapsack import Knapsack


def run(quick: bool) -> None:
    table(
        "Hard shapes",
        "One thread, no time limit, and a gap of 1e-9 asked for. The gap shown is the proven one. "
        "The last shape goes to `choose`; each other plan is checked by `evaluate`.",
        *("Shape", "Sections", "Time", "Status", "Gap"),
    )
    for count in (300,) if quick else (200, 5000, 100_000):
        for shape, sections in _shapes(count):
            # No whole count of overlays spends this, so the relaxed bound is never met.
            case = synthetic.under_total_budget(sections, overlays_each=np.sqrt(3))
            plan, seconds = timed(partial(pv.optimize, *case), 0)
            checked = pv.Evaluation(plan._problem, plan._actions)
            if not checked.feasible:
                raise AssertionError(f"The plan for {shape} breaks a rule.")
            require_equal(plan.objective, checked.objective)
            row(shape, f"{count:,}", duration(seconds), plan.status, gap_text(plan.gap))
        choice, seconds = timed(partial(pv.choose, *_strongly_correlated(count), gap=1e-9), 0)
        gap = gap_text(relative_gap(choice.objective, choice.bound))
        row("saving = price + a constant", f"{count:,}", duration(seconds), choice.status, gap)


def _shapes(count: int) -> Iterator[tuple[str, synthetic.Sections]]:
    rng = np.random.default_rng(count)
    road = {
        "length": 1,
        "width": 7,
        "structure": 26,
        "cbr": 8,
        "load": 1900,
        "aadt": 18e3,
        "age": 5,
    }
    alike = {field: np.full(count, float(value)) for field, value in road.items()}
    yield "identical sections", alike
    yield (
        "identical but for 5 lengths",
        alike | {"length": rng.choice(rng.uniform(0.3, 3, 5), count)},
    )
    lengths = alike | {"length": rng.uniform(0.3, 3, count)}
    yield "saving proportional to price", lengths
    aadt = alike["aadt"] * rng.uniform(0.9999, 1.0001, count)
    yield "saving within 0.01 % of proportional", lengths | {"aadt": aadt}


def _strongly_correlated(count: int) -> Knapsack:
    price = np.random.default_rng(count).uniform(1e6, 1e8, count)
    use = np.column_stack([np.zeros(count), price]).ravel()
    return Knapsack(np.arange(2 * count) // 2, -(use + 1e7 * (use > 0)), use, price.sum() / 2)
