"""Raises the bound by searching every choice that costs less than a rising target.

A choice costs at least the Lagrangian bound plus the excess of each of its options. So the
options within some slack of their group's best hold every choice within that slack of the bound.
"""

import math

import numpy as np

from ..._model.arrays import FloatArray
from ..menu import Menu
from ..merge import merge
from .listing import all_within
from .pool import Pool, TreeSearch
from .record import Record

STAGE = "proving the bound"
MOST_LISTED = 400_000
WORK_A_LISTED = 3000


class Prover:
    def __init__(self, record: Record, prices: FloatArray, floor: float) -> None:
        self._record, self._prices, self._floor = record, prices, floor
        self._many = len(record.source.capacity) > 1
        self._step = 0.0
        self._open: tuple[Pool, TreeSearch, float] | None = None
        self._last_work = math.inf
        self._too_few = 0  # a list of this many options proves no more

    def prove(self, work: float) -> None:
        record = self._record
        until = record.run.work + work
        while record.run.work < until and not record.closed:
            if self._open is None:
                count = int(min(work / WORK_A_LISTED, MOST_LISTED))
                if count < max(2 * self._too_few, len(record.source.size) if self._many else 0):
                    return
                self._open = self._begin(count)
                continue
            pool, tree, listed_up_to = self._open
            record.explore(pool, tree, until - record.run.work, STAGE)
            if tree.finished:
                record.raise_bound(min(tree.bound, listed_up_to), STAGE)
                self._pace(tree.work)
                self._open = None

    def _pace(self, work: float) -> None:
        """Aim for each target to take a few times the work of the last."""
        if work < 2e7 or work < 2.5 * self._last_work:
            self._step *= 2 if self._record.found else 4
        elif work > 8 * self._last_work:
            self._step *= 0.6
        self._last_work = work

    def _begin(self, count: int) -> tuple[Pool, TreeSearch, float] | None:
        record, source = self._record, self._record.source
        if not self._step:
            span = record.cost - record.bound if record.found else 1e-3 * source.cost_scale
            self._step = span / 8 if self._many else span
        target = record.bound + self._step
        if target + self._step / 2 >= record.cutoff:
            target = record.cutoff
        slack = target - self._floor + record.noise
        options, left_out = all_within(source, self._prices, slack, count)
        listed_up_to = self._floor + left_out
        if listed_up_to < target or (not self._many and target >= record.cutoff):
            self._too_few = count
        pool = Pool(options.distinct(len(source.capacity)), source.capacity)
        record.run.charge(500 * len(options.cost) + 80 * len(options.use.rows))
        if not self._many:
            record.raise_bound(min(merge_pool(record, pool), listed_up_to), STAGE)
            record.run.charge(0)
            self._step *= 4
            return None
        if listed_up_to <= record.bound:
            return None
        if left_out == math.inf and not record.found:
            target = math.inf  # every option is listed, so one search settles whether any fits
        tree = TreeSearch(pool, min(target, listed_up_to), record.allowance, record.urgency(pool))
        return pool, tree, listed_up_to


def merge_pool(record: Record, pool: Pool) -> float:
    """Search a pool under one limit with the knapsack merge, and return its bound."""
    use = pool.open.use.charged(np.ones(1))
    order = np.lexsort((pool.open.cost, use, pool.open.group))
    fixed = Menu(np.arange(2, dtype=np.int64), np.array([pool.fixed_cost]), np.zeros(1))
    menus = [Menu(pool.start, pool.open.cost[order], use[order]), fixed]
    merged = merge(menus, float(pool.room[0]), 0.9 * record.gap, record.run)
    if merged.cost < math.inf:
        record.offer_from(pool, order[merged.chosen[0]], "merging")
    return merged.bound
