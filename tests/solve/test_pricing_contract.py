"""Pricing that misses some options, and says so, never makes the search claim too much."""

import math

import numpy as np
import pytest

import pavedp_c as pv
from pavedp_c._solve.columns.explicit import ExplicitOptions
from pavedp_c._solve.columns.search import search
from pavedp_c._solve.options import owners
from pavedp_c._solve.run import Run

GROUPS, OPTIONS = 8, 6


class Shortsighted(ExplicitOptions):
    """Sees the first few options of each group, and one more each time that it is tightened."""

    seen, most_seen, doubt = 2, OPTIONS, 0.0

    def tighten(self, wanted_gap):
        self.seen += (can := self.seen < self.most_seen)
        return can

    def _excess(self, duals, weight, groups):
        options, start, excess = super()._excess(duals, weight, groups)
        excess[options % OPTIONS >= self.seen] = 1e30
        least = np.minimum.reduceat(excess, start[:-1])
        self.gaps = least + self.doubt
        return options, start, excess - least[owners(start)]

    def best(self, duals, weight, groups, digest):
        (found,) = super().best(duals, weight, groups, lambda batch: batch)
        return [digest(found._replace(pricing_gap=self.gaps))]

    def near_best(self, duals, groups, slack, most):
        listing, unlisted = super().near_best(duals, groups, min(slack, 1e20), most)
        return listing, unlisted if self.seen == OPTIONS else -self.gaps


def case(seed, rows, run):
    rng = np.random.default_rng([seed, rows])
    use = rng.uniform(0, 30, (GROUPS * OPTIONS, rows))
    use[::OPTIONS] /= 4
    cost = rng.uniform(50, 80, len(use)) - use.sum(axis=1) / 2
    capacity, start = np.full(rows, 10.0 * GROUPS), np.arange(GROUPS + 1) * OPTIONS
    least = np.minimum.reduceat(cost, start[:-1]).sum()
    if rows:
        least = pv.choose(owners(start), cost, use, capacity, gap=0).objective
    subproblem = Shortsighted.from_arrays(start, cost, use, capacity, run)
    subproblem.is_slow = seed % 2 == 1
    return subproblem, least


@pytest.mark.parametrize("rows", [0, 1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_the_search_asks_for_the_effort_that_its_proof_needs(seed, rows):
    with Run() as run:
        subproblem, least = case(seed, rows, run)
        result = search(subproblem, 0.05, run)
    assert result.bound <= least + 1e-9 <= result.cost + 2e-9
    assert result.cost - result.bound <= 0.05 * result.cost


@pytest.mark.parametrize("doubt", [0.0, math.inf])
@pytest.mark.parametrize("rows", [0, 1, 3])
@pytest.mark.parametrize("seed", range(2))
def test_with_no_more_effort_to_give_the_bound_stays_true(seed, rows, doubt):
    steps = []
    with Run(progress=steps.append) as run:
        subproblem, least = case(seed, rows, run)
        subproblem.most_seen, subproblem.doubt = 2, doubt
        run.work_limit = 2e8
        result = search(subproblem, 1e-4, run)
    assert result.bound <= least < result.cost < math.inf
    assert math.isfinite(result.bound) == math.isfinite(doubt)
    assert all(step.bound is None or step.bound <= least for step in steps)
