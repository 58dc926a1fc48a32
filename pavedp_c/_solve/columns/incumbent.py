"""The best choice and the best bound so far."""

import math
from typing import NamedTuple

import numpy as np

from ..._kernels.limit_use import first_fit
from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..options import ROUNDING, Options
from ..run import CHUNK_WORK, Run, allowance
from .pool import Pool, TreeSearch
from .subproblem import Subproblem


class _Best(NamedTuple):
    """Replaced in one step, so that Ctrl-C never finds it half written."""

    cost: float
    parts: tuple[Options, ...]
    noise: float


class Incumbent:
    def __init__(
        self, subproblem: Subproblem, gap: float, run: Run, outside: float = math.inf
    ) -> None:
        self.subproblem, self.gap, self.run, self._outside = subproblem, gap, run, outside
        self.bound = -math.inf
        # If pricing cannot prove the gap: the bound that it would give, were its options the best.
        self.estimate = -math.inf
        self._best = _Best(math.inf, (), 0.0)

    @property
    def cost(self) -> float:
        return self._best.cost

    @property
    def found(self) -> bool:
        return self.cost < math.inf

    @property
    def likely_bound(self) -> float:
        """The bound or its estimate. It tells when to stop searching, and proves nothing."""
        return max(self.bound, self.estimate)

    @property
    def allowance(self) -> float:
        """How far the bound may lie below any cost that the search can still end on."""
        return self.allowance_from(self.likely_bound)

    def allowance_from(self, low: float) -> float:
        high = self.cost if self.found else low
        return max(allowance(self.gap, low, high), self.noise, self.subproblem.least_gain)

    @property
    def noise(self) -> float:
        """The rounding in the incumbent's own cost: a smaller difference means nothing."""
        return self._best.noise

    @property
    def cutoff(self) -> float:
        """Only a choice that costs less is worth finding."""
        return self.cost - self.allowance

    @property
    def closed(self) -> bool:
        low = self.likely_bound
        return low == math.inf or self.cost - low <= 1.005 * self.allowance

    def choice(self) -> Options:
        return Options.join(self._best.parts).by_group()

    def plans(self) -> AnyArray:
        parts = self._best.parts
        plans = np.empty((len(self.subproblem.size), *parts[0].plan.shape[1:]), parts[0].plan.dtype)
        for part in parts:
            plans[part.group] = part.plan
        return plans

    def raise_bound(self, bound: float, stage: str) -> None:
        self.bound = max(self.bound, min(bound, self.cost))
        self.report(stage)

    def report(self, stage: str) -> None:
        self.run.report(stage, self.cost, min(self.bound, self._outside))

    def offer(self, *parts: Options) -> None:
        """Keep a choice, given in parts that cover every group, if it fits and is the best."""
        cost = math.fsum(part.cost.sum() for part in parts)
        if cost < self.cost and (self._room(*parts) >= 0).all():
            self._keep(cost, parts)

    def _keep(self, cost: float, parts: tuple[Options, ...]) -> None:
        size = math.fsum(np.abs(part.cost).sum() for part in parts)
        self._best = _Best(cost, parts, 4 * ROUNDING * size)

    def _room(self, *parts: Options) -> FloatArray:
        capacity = self.subproblem.capacity
        return capacity - sum(part.use.total(len(capacity)) for part in parts)

    def offer_blend(self, safe: Options, wanted: Options) -> None:
        """Offer `safe` with as much of `wanted` as fits, best value first. Both are by group."""
        saving = (safe.cost - wanted.cost) / self.subproblem.size
        order = np.argsort(-saving, kind="stable")
        taken = np.zeros(len(order), np.uint8)
        room = self._room(safe)
        first_fit(*safe.use, *wanted.use, order, room, taken)
        self.run.work += 400 * len(order)
        self.offer(wanted.take(np.flatnonzero(taken)), safe.take(np.flatnonzero(taken == 0)))

    def offer_from(self, pool: Pool, chosen: IntArray, stage: str) -> None:
        cost, taken = pool.cost_of(chosen), pool.open.take(chosen)
        if cost < self.cost and (taken.use.total(len(pool.room)) <= pool.room).all():
            self._keep(cost, (*pool.fixed, taken))
            self.report(stage)

    def priority(self, pool: Pool) -> FloatArray:
        return np.where(pool.groups == self.subproblem.level_group, 1e-6, 1.0)

    def explore(self, pool: Pool, tree: TreeSearch, work: float, stage: str) -> None:
        """Run a search of the pool for this much more work, or until it has nothing to add."""
        until = tree.work + work
        while not (tree.finished or self.closed) and tree.work < until:
            before = tree.work
            tree.lower_cutoff(self.cutoff)
            chosen = tree.advance(min(CHUNK_WORK, until - before))
            if chosen is not None:
                self.offer_from(pool, chosen, stage)
            self.run.charge(tree.work - before)
