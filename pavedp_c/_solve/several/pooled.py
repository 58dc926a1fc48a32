"""Pricing for a slow source: most rounds price a pool of its options in place of the source."""

import math

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..options import Options
from ..run import Run
from .listed import Listed
from .pricing import SUSPECT_STRAIN, Pricing
from .source import Source

LISTED_A_STEP = 60_000
MOST_A_GROUP = 24


class PooledPricing:
    """Each step lists options near the best, which gives a bound, and prices all listed so far.

    It answers as `Pricing` does. The pool's own bound is no lower than the source's can be.
    """

    def __init__(
        self, source: Source, run: Run, groups: IntArray, start: FloatArray | None, safe: Options
    ) -> None:
        self._source, self._run, self._groups = source, run, groups
        self._pool = safe.take(np.sort(groups))
        self._next = np.zeros(len(source.capacity)) if start is None else start
        self._inner = self._pricing()
        self._stuck = False
        self.cost_unit = self._inner.cost_unit
        self.prices, self.bound, self.rounds = self._next, -math.inf, 0

    def _pricing(self) -> Pricing:
        listed = Listed.drawn_from(self._source, self._pool, self._run)
        return Pricing(listed, self._run, self._groups, self._next)

    @property
    def mix_fits(self) -> bool:
        return self._inner.mix_fits

    @property
    def strain(self) -> float:
        return self._inner.strain

    def converged(self, tolerance: float) -> bool:
        inner = self._inner
        if inner.failed or self._stuck:
            return True
        return inner.mix_fits and inner.bound - self.bound <= max(tolerance, 1e-3 * self.cost_unit)

    def step(self, keep: bool = False) -> list[Options]:
        source, prices, groups = self._source, self._next, self._groups
        most = min(1 + LISTED_A_STEP // len(groups), MOST_A_GROUP)
        listing, _ = source.near_best(prices, groups, math.inf, most)
        listed = source.appraise(listing.group, listing.plan)
        self._pool = Options.join([self._pool, listed]).distinct(len(prices))
        self._run.charge(500 * len(self._pool.cost))
        self.rounds += 1

        # The pool now has each group's best at these prices, so its first bound is the source's.
        self._inner = inner = self._pricing()
        best = inner.step(keep)
        if inner.bound > self.bound:
            self.prices, self.bound = prices, inner.bound
        # Until the pool has a mix that fits, its prices rise without end.
        most_strain = max(4 * inner.strain, SUSPECT_STRAIN)
        while inner.rounds < 60 and not inner.converged(1e-3 * self.cost_unit):
            if inner.strain > most_strain:
                break
            inner.step()
        self._next, self._stuck = inner.prices, np.array_equal(inner.prices, prices)
        return best

    def support(self) -> Options:
        return self._inner.support()
