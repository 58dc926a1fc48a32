"""Sifting, for a slow subproblem: most rounds price a pool of its options in its place."""

import math

import numpy as np

from ..._model.arrays import FloatArray
from ..options import Options
from ..run import Run
from ..tuning import dual_search as tuning
from .bundles import Sample
from .duals import ColumnGeneration, WarmStart
from .explicit import ExplicitOptions
from .subproblem import Subproblem


class Sifting:
    """Each step lists options near the best, which gives a bound, and prices all listed so far.

    It answers as `ColumnGeneration` does.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        run: Run,
        sample: Sample,
        start: WarmStart | None,
        safe: Options,
    ) -> None:
        self._subproblem, self._run, self._sample = subproblem, run, sample
        self._pool = safe.take(np.sort(sample.groups))
        self._next = start or WarmStart(np.zeros(len(subproblem.capacity)))
        self._inner = self._pool_search()
        self._stuck = False
        self.cost_unit = self._inner.cost_unit
        self.duals, self.bound, self.rounds = self._next.duals, -math.inf, 0
        self.value, self.pricing_gap, self._is_stale = -math.inf, 0.0, False

    def _pool_search(self) -> ColumnGeneration:
        listed = ExplicitOptions.drawn_from(self._subproblem, self._pool, self._run)
        return ColumnGeneration(listed, self._run, self._sample, self._next)

    @property
    def mix_fits(self) -> bool:
        return self._inner.mix_fits

    @property
    def dual_height(self) -> float:
        return self._inner.dual_height

    def converged(self, tolerance: float) -> bool:
        inner = self._inner
        if inner.failed or self._stuck:
            return True
        tolerance = max(tolerance, 1e-3 * self.cost_unit)
        return inner.mix_fits and inner.mix_cost - self.value <= tolerance

    def reprice(self) -> None:
        self._next, self._is_stale = self._next._replace(duals=self.duals), True

    def step(self) -> None:
        duals = self._next.duals
        found, gap = self._priced(duals)
        self._pool = Options.join([self._pool, found]).distinct()
        self._run.charge(500 * len(self._pool.cost))
        self.rounds += 1

        # The pool has each group's best found at these duals, so its first value is the whole's.
        self._inner = inner = self._pool_search()
        inner.step()
        self.bound = max(self.bound, inner.bound - gap)
        if inner.value > self.value or self._is_stale:
            self.duals, self.value, self.pricing_gap = duals, inner.value, gap
            self._is_stale = False
        # Until the pool has a mix that fits, its duals rise without end.
        most_height = tuning.SIFTED_RISE * max(inner.dual_height, 1.0)
        while inner.rounds < tuning.SIFTED_ROUNDS and not inner.converged(1e-3 * self.cost_unit):
            if inner.dual_height > most_height:
                break
            inner.step()
        self._next, self._stuck = inner.warm_start(), np.array_equal(inner.duals, duals)

    def _priced(self, duals: FloatArray) -> tuple[Options, float]:
        """Return options with each group's best found among them, and the pricing gap."""
        subproblem, sample, groups = self._subproblem, self._sample, self._sample.groups
        left_to_gain = self._inner.mix_cost - self.value
        if self.mix_fits and left_to_gain <= tuning.LISTING_GAP * abs(self.value):
            batches = subproblem.best(duals, 1.0, groups, lambda batch: batch)
            return Options.join(batches), math.fsum(map(sample.pricing_gap, batches))
        most = min(2 + tuning.LISTED_A_STEP // len(groups), tuning.MOST_A_GROUP)
        listing, unlisted = subproblem.near_best(duals, groups, math.inf, most)
        gap = sample.total(groups, np.maximum(-unlisted, 0.0))
        return subproblem.appraise(listing.group, listing.plan), gap

    def latest(self) -> Options:
        return self._from_pool(self._inner.latest())

    def warm_start(self) -> WarmStart:
        return self._next

    def support(self) -> Options:
        return self._from_pool(self._inner.support())

    def _from_pool(self, options: Options) -> Options:
        return options._replace(plan=self._pool.plan[options.plan])
