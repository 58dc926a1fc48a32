"""The first stage of a search: the duals of the limits, and the Lagrangian bound that they give."""

import math
from typing import TypeAlias

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..options import Options
from ..run import SEVERAL_LIMITS_GAP
from ..tuning import dual_search as tuning
from .bundles import Sample, samples_of, whole_of
from .duals import ColumnGeneration, WarmStart
from .incumbent import Incumbent
from .sifting import Sifting

DualSearch: TypeAlias = ColumnGeneration | Sifting


class Relaxation:
    """Solves the problem in which a group may take a mix of its options.

    It gives the incumbent its bounds, and a few rough choices on the way. If no mix fits, the
    overrun is put on the rows of least `overrun_weight`.
    """

    def __init__(self, incumbent: Incumbent, overrun_weight: FloatArray | None) -> None:
        self._incumbent, self._subproblem = incumbent, incumbent.subproblem
        self._run = incumbent.run
        rows = len(self._subproblem.capacity)
        self._overrun_weight = np.ones(rows) if overrun_weight is None else overrun_weight
        self._is_many = len(self._subproblem.size) >= tuning.MANY_GROUPS
        self._suspect = False  # a sample suggests that nothing fits
        self._checked = False
        self.pricing: DualSearch | None = None  # over all the groups
        # If no mix fits: the closest mix's overrun, and the rows that prove it.
        self.overrun: FloatArray | None = None
        self.conflict: IntArray | None = None

    def solve(self, safe: Options, start: WarmStart | None) -> None:
        """`safe` has, by group, the options most likely to fit."""
        self._safe, self._whole = safe, whole_of(self._subproblem)
        self._run.charge(0)
        if start is None or start.is_rough:
            start = self._sampled(start)
        if self._suspect and self._refute():
            return
        self.pricing = self._pricing(self._whole, start)
        self._price(self.pricing)

    def solve_without_limits(self) -> None:
        """Give each group its best option."""
        subproblem, incumbent = self._subproblem, self._incumbent
        while True:
            best = subproblem.best(np.zeros(0), 1.0, subproblem.order, lambda batch: batch)
            incumbent.offer(*best)
            cost = math.fsum(batch.cost.sum() for batch in best)
            gap = math.fsum(b.pricing_gap.sum() for b in best if b.pricing_gap is not None)
            incumbent.bound = max(incumbent.bound, min(cost - gap, incumbent.cost))
            if incumbent.closed or not subproblem.tighten(incumbent.allowance):
                return
            incumbent.report("finding the best schedules")
            self._run.charge(0)

    def _pricing(self, sample: Sample, start: WarmStart | None) -> DualSearch:
        if self._subproblem.is_slow_on(sample.groups):
            return Sifting(self._subproblem, self._run, sample, start, self._safe)
        return ColumnGeneration(self._subproblem, self._run, sample, start)

    def _converged(self, pricing: DualSearch, tolerance: float) -> bool:
        """Whether neither other duals nor harder pricing would add `tolerance` to the bound."""
        gap = pricing.pricing_gap
        if gap > tolerance:
            # Duals need be no more exact than the pricing that judges them.
            if not pricing.converged(max(gap / 2, tolerance) if gap < math.inf else tolerance):
                return False
            if self._subproblem.tighten(tolerance):
                pricing.reprice()
                return False
        return pricing.converged(tolerance)

    def _sampled(self, start: WarmStart | None) -> WarmStart | None:
        """Return what ever larger samples of the groups lead to, if they are many."""
        for sample in samples_of(self._whole, self._subproblem):
            pricing = self._pricing(sample, start)
            is_done = self._price_sample(pricing, sample)
            self._suspect = not (is_done or pricing.mix_fits)
            start = None if self._suspect else pricing.warm_start()
        return start

    def _price_sample(self, pricing: DualSearch, sample: Sample) -> bool:
        share = tuning.SAMPLE_GAP_SHARE_IF_MANY if self._is_many else tuning.SAMPLE_GAP_SHARE
        gap = share * min(self._incumbent.gap, SEVERAL_LIMITS_GAP)
        if isinstance(pricing, Sifting):
            error = tuning.SAMPLING_ERROR_IF_MANY if self._is_many else tuning.SAMPLING_ERROR
            gap = error / len(sample.groups)
        while pricing.rounds < tuning.SAMPLE_ROUNDS and pricing.dual_height < tuning.SUSPECT_HEIGHT:
            pricing.step()
            self._run.report("sampling")
            tolerance = max(gap * abs(pricing.value), 1e-3 * pricing.cost_unit)
            if self._run.used > tuning.SAMPLE_SHARE or self._converged(pricing, tolerance):
                return True
        return False

    def _price(self, pricing: DualSearch) -> None:
        incumbent, run = self._incumbent, self._run
        is_many, is_lumpy = self._is_many, len(self._whole.groups) < tuning.LUMPY_GROUPS
        share = tuning.GAP_SHARE_IF_LUMPY if is_lumpy else tuning.GAP_SHARE
        blended = set(tuning.BLENDED_ROUNDS)
        if is_many and run.time_limit is None and not self._subproblem.is_slow:
            blended.discard(1)  # the samples have left little to do
        while True:
            pricing.step()
            incumbent.bound = max(incumbent.bound, min(pricing.bound, incumbent.cost))
            value = min(pricing.value, incumbent.cost)
            tolerance = max(share * incumbent.allowance_from(value), 1e-11 * abs(value))
            is_done = self._converged(pricing, tolerance)
            if pricing.rounds in blended and not (is_done and is_many):
                blended.remove(pricing.rounds)
                incumbent.offer_blend(self._safe, pricing.latest())
            incumbent.raise_bound(pricing.bound, "pricing the limits")
            if incumbent.closed or is_done:
                break
            if (pricing.mix_fits or incumbent.found) and run.used > tuning.PRICING_SHARE:
                break
            is_high = pricing.dual_height > tuning.SUSPECT_HEIGHT
            suspect = is_high or pricing.rounds >= tuning.SUSPECT_ROUNDS
            if suspect and not pricing.mix_fits and self._refute():
                return
        if not pricing.mix_fits:
            self._refute()

    def _refute(self) -> bool:
        """Look, once, for duals that prove that not even a mix of options fits."""
        if self._checked or self._incumbent.found:
            return False
        subproblem, self._checked = self._subproblem, True
        ceiling = self._overrun_weight / subproblem.row_scale
        pricing = ColumnGeneration(subproblem, self._run, self._whole, ceiling=ceiling)
        while True:
            pricing.step()
            self._run.report("checking the limits")
            proven = bool(pricing.bound > 1e-13 * self._overrun_weight.sum())
            if (pricing.mix_fits and not proven) or self._converged(pricing, 1e-3 * pricing.value):
                break
            if proven and self._run.used > tuning.PRICING_SHARE:
                break
        if proven:
            self.overrun = pricing.overrun * subproblem.row_scale
            self.conflict = np.flatnonzero(pricing.duals > 1e-7 * ceiling)
            self._incumbent.bound = math.inf
        elif pricing.value > 1e-13 * self._overrun_weight.sum():
            self._incumbent.estimate = math.inf  # nothing fits that pricing can find
        return self._incumbent.closed
