"""Raises the bound by searching every choice that costs less than a rising target.

A choice costs at least the Lagrangian bound plus the excess of each of its options. So the
options within some slack of their group's best hold every choice within that slack of the bound.
"""

import math

import numpy as np

from ..._model.arrays import FloatArray
from ..knapsack.classes import Classes
from ..knapsack.merge import is_conclusive, merge
from ..options import ROUNDING
from ..run import CHUNK_WORK
from ..tuning.integer_search import (
    FIRST_TARGET,
    MOST_LISTED,
    SLOW_LISTING_WORK,
    TARGET_WORK_GROWTH,
    WORK_A_LISTED,
)
from .incumbent import Incumbent
from .pool import Pool, TreeSearch
from .shortlist import all_within

STAGE = "proving the bound"


class Prover:
    def __init__(self, incumbent: Incumbent, duals: FloatArray, floor: float) -> None:
        self._incumbent, self._duals, self._floor = incumbent, duals, floor
        self._by_tree = len(incumbent.subproblem.capacity) > 1  # else by the knapsack merge
        self._step = self._work = 0.0
        self._open: tuple[Pool, TreeSearch, float] | None = None
        self._last_work = self._first_span = math.inf
        self._too_few = 0  # a list of this many options proves no more

    def prove_by_merge(self) -> bool:
        """Raise the bound under one limit, as far as the merge can; False if inconclusive."""
        if self._floor == -math.inf:
            return False
        while not (self._by_tree or self._incumbent.closed) and 2 * self._too_few <= MOST_LISTED:
            self._begin(MOST_LISTED)
        conclusive, self._by_tree, self._too_few = not self._by_tree, True, 0
        return conclusive

    def prove(self, work: float) -> None:
        """Search on by branch and bound for about this much work."""
        incumbent = self._incumbent
        if self._floor == -math.inf:
            return
        self._work += work
        groups = len(incumbent.subproblem.size)
        if incumbent.subproblem.is_slow and self._work < SLOW_LISTING_WORK * groups:
            return
        if incumbent.cost - self._floor < 0.8 * self._first_span:
            # The targets were set without a plan, or from a much worse one.
            self._open, self._step, self._last_work = None, 0.0, math.inf
            self._first_span = incumbent.cost - self._floor
        until = incumbent.run.work + work
        while incumbent.run.work < until and not incumbent.closed:
            if self._open is None:
                count = int(min(self._work / WORK_A_LISTED, MOST_LISTED))
                if count < max(2 * self._too_few, groups):
                    return
                self._open = self._begin(count)
                continue
            pool, tree, listed_up_to = self._open
            incumbent.explore(pool, tree, until - incumbent.run.work, STAGE)
            if tree.finished:
                incumbent.raise_bound(min(tree.bound, listed_up_to), STAGE)
                self._pace(tree.work)
                self._open = None

    def _pace(self, work: float) -> None:
        """Aim for each target to take a few times the work of the last."""
        low, high = TARGET_WORK_GROWTH
        if work < CHUNK_WORK or work < low * self._last_work:
            self._step *= 2 if self._incumbent.found else 4
        elif work > high * self._last_work:
            self._step *= 0.6
        self._last_work = work

    def _begin(self, count: int) -> tuple[Pool, TreeSearch, float] | None:
        incumbent, subproblem = self._incumbent, self._incumbent.subproblem
        if not self._step:
            span = (
                incumbent.cost - incumbent.bound
                if incumbent.found
                else 1e-3 * subproblem.cost_scale
            )
            self._step = span / FIRST_TARGET if self._by_tree else span
        target = incumbent.bound + self._step
        if target + self._step / 2 >= incumbent.cutoff:
            target = incumbent.cutoff
        # An excess is a difference of priced values, and has their rounding.
        rounding = ROUNDING * (
            abs(self._floor) + 2 * (self._duals * abs(subproblem.capacity)).sum()
        )
        slack = target - self._floor + incumbent.noise + 2 * rounding
        options, left_out = all_within(subproblem, self._duals, slack, count)
        listed_up_to = self._floor + left_out - rounding
        if listed_up_to < target or (not self._by_tree and target >= incumbent.cutoff):
            self._too_few = count
        pool = Pool.of([options], subproblem.capacity)
        incumbent.run.charge(100 * len(options.cost) + 20 * len(options.use.rows))
        if not self._by_tree:
            bound = merge_pool(incumbent, pool)
            incumbent.raise_bound(min(bound, listed_up_to), STAGE)
            incumbent.run.charge(0)
            self._step *= 4
            self._by_tree = bound == -math.inf
            return None
        if listed_up_to <= incumbent.bound:
            return None
        if left_out == math.inf and not incumbent.found:
            target = math.inf  # every option is listed, so one search settles whether any fits
        tree = TreeSearch(
            pool, min(target, listed_up_to), incumbent.allowance, incumbent.priority(pool)
        )
        return pool, tree, listed_up_to


def merge_pool(incumbent: Incumbent, pool: Pool) -> float:
    """Search a pool under one limit with the knapsack merge, and return its bound, if any."""
    use = pool.open.use.charged(np.ones(1))
    order = np.lexsort((pool.open.cost, use, pool.open.group))
    fixed = Classes(np.arange(2, dtype=np.int64), np.array([pool.fixed_cost]), np.zeros(1))
    batches = [Classes(pool.start, pool.open.cost[order], use[order]), fixed]
    merged = merge(batches, float(pool.room[0]), 0.9 * incumbent.gap, incumbent.run)
    if merged.cost < math.inf:
        incumbent.offer_from(pool, order[merged.chosen[0]], "merging")
    sure = is_conclusive(merged, batches[0], float(pool.room[0]), pool.fixed_cost)
    return merged.bound if sure else -math.inf
