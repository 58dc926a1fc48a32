"""The stages of a search under several limits."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..options import Options
from ..run import OPTIMAL_GAP, OutOfTime, Run
from .improve import HASTE, Improver
from .listing import shortlist
from .pool import Pool, TreeSearch
from .pooled import PooledPricing
from .pricing import SUSPECT_STRAIN, Pricing
from .prove import Prover, merge_pool
from .record import Record
from .source import Source

# Above this many groups, a sample finds the prices roughly first.
SAMPLE_FROM = 2000
SAMPLE_STRIDE = 8
# The share of the time or work limit after which pricing gives way to finding a plan.
PRICING_SHARE = 0.55
SAMPLE_SHARE = 0.2
FIRST_EFFORT = 5e7
# Up to this many groups, proof is often in reach, and gets most of the effort.
FEW_GROUPS = 60
POLISH_WORK = 5e8
# Factors on the prices of the rows that need work, and the random spread on all prices.
PRICE_VARIANTS = ((1.0, 0.2), (1.0, 0.6), (1.15, 0.1), (1.5, 0.3), (4.0, 0.3), (0.8, 0.3))
# How much the attempts at a first plan hold back, in typical jobs for each row.
CAUTIONS = (0.12, 0.4, 1.2, 0.0)

AnyPricing: TypeAlias = Pricing | PooledPricing


@dataclass
class Outcome:
    plans: AnyArray | None  # None if no choice was found
    cost: float
    bound: float  # infinite if it is proven that no choice fits
    prices: FloatArray
    # If not even a mix of options fits: the closest mix's overrun, and the rows that prove it.
    overrun: FloatArray | None = None
    conflict: IntArray | None = None


def search(
    source: Source,
    gap: float,
    run: Run,
    *,
    firmness: FloatArray | None = None,
    polish: bool = False,
    known: AnyArray | None = None,
    guess: FloatArray | None = None,
) -> Outcome:
    """Find the cheapest choice that fits, starting from a `known` one and a `guess` at the prices.

    If none fits, the overrun is put on the rows of least `firmness`. With `polish`, a small
    problem gets a little more work to prove its optimum after reaching the gap.
    """
    stages = _Stages(source, gap, run, firmness)
    try:
        if known is not None:
            stages.record.offer(source.appraise(np.arange(len(known)), known))
        stages.solve(polish, guess)
    except (OutOfTime, KeyboardInterrupt) as stop:
        run.note_stop(stop)
    record, pricing = stages.record, stages.pricing
    bound = record.bound if pricing is None else max(record.bound, pricing.bound)
    if record.found and record.cost - bound <= 1.01 * record.noise:
        bound = record.cost
    prices = np.zeros(len(source.capacity)) if pricing is None else pricing.prices
    plans = record.plans() if record.found else None
    return Outcome(plans, record.cost, bound, prices, stages.overrun, stages.conflict)


class _Stages:
    def __init__(self, source: Source, gap: float, run: Run, firmness: FloatArray | None) -> None:
        self.source, self.run = source, run
        self.record = Record(source, gap, run)
        self.rows = len(source.capacity)
        self.firmness = np.ones(self.rows) if firmness is None else firmness
        self._first_count = min(60 * len(source.size), 3000 + 100 * self.rows)
        self.pricing: AnyPricing | None = None
        self.suspect = False  # a sample suggests that nothing fits
        self.checked = False
        self.overrun: FloatArray | None = None
        self.conflict: IntArray | None = None

    def solve(self, polish: bool, guess: FloatArray | None) -> None:
        source, record = self.source, self.record
        if not self.rows:
            record.offer(*source.best(np.zeros(0), 1.0, source.order, lambda batch: batch))
            record.bound = record.cost
            return
        self.safe = source.sparing()
        self.needy = self.safe.use.total(self.rows) > source.capacity
        record.offer(self.safe)
        if guess is None:
            guess = self._guess(source.order)
        if self.suspect and self._refute():
            return
        self.pricing = pricing = self._pricing(source.order, guess)
        self._price(pricing)
        if record.closed:
            return
        self.support = pricing.support()
        self.improver = Improver(record, pricing.prices)
        self._close(pricing, math.inf)
        if polish and len(source.size) <= FEW_GROUPS and record.found and record.closed:
            record.gap = OPTIMAL_GAP
            self._close(pricing, self.run.work + POLISH_WORK)

    def _pricing(self, groups: IntArray, start: FloatArray | None) -> AnyPricing:
        if self.source.is_slow:
            return PooledPricing(self.source, self.run, groups, start, self.safe)
        return Pricing(self.source, self.run, groups, start)

    def _guess(self, groups: IntArray) -> FloatArray | None:
        """Return prices found on a sample of the groups, if they are many and that works."""
        if len(groups) <= max(SAMPLE_FROM, 60 * self.rows):
            return None
        sample = groups[SAMPLE_STRIDE // 2 :: SAMPLE_STRIDE]
        pricing = self._pricing(sample, self._guess(sample))
        self.suspect = False
        while pricing.rounds < 60 and pricing.strain < SUSPECT_STRAIN:
            pricing.step()
            self.run.report("sampling")
            if pricing.converged(0.01 * pricing.cost_unit) or self.run.used > SAMPLE_SHARE:
                return pricing.prices
        self.suspect = not pricing.mix_fits
        return pricing.prices if pricing.mix_fits else None

    def _price(self, pricing: AnyPricing) -> None:
        record = self.record
        while True:
            # Now and then, turn a round into a plan, to have a fair one if the run is cut short.
            if batches := pricing.step(keep=pricing.rounds in (0, 7, 15, 31, 63)):
                record.offer_blend(self.safe, Options.join(batches).by_group())
            record.raise_bound(pricing.bound, "pricing the limits")
            tolerance = max(0.1 * record.allowance, 1e-11 * abs(record.bound))
            if record.closed or pricing.converged(tolerance):
                break
            if (pricing.mix_fits or record.found) and self.run.used > PRICING_SHARE:
                break
            suspect = pricing.strain > SUSPECT_STRAIN or pricing.rounds >= 60
            if suspect and not pricing.mix_fits and self._refute():
                return
        if not pricing.mix_fits:
            self._refute()

    def _refute(self) -> bool:
        """Look, once, for prices that prove that not even a mix of options fits."""
        if self.checked or self.record.found:
            return False
        source, self.checked = self.source, True
        ceiling = self.firmness / source.row_scale
        pricing = Pricing(source, self.run, source.order, ceiling=ceiling)
        while True:
            pricing.step()
            self.run.report("checking the limits")
            proven = bool(pricing.bound > 1e-13 * self.firmness.sum())
            if pricing.converged(1e-3 * pricing.bound) or (pricing.mix_fits and not proven):
                break
            if proven and self.run.used > PRICING_SHARE:
                break
        if proven:
            self.overrun = pricing.overrun * source.row_scale
            self.conflict = np.flatnonzero(pricing.prices > 1e-7 * ceiling)
            self.record.bound = math.inf
        return proven

    def _pool(self, pricing: AnyPricing, count: int, with_choice: bool) -> Pool:
        record, source = self.record, self.source
        listed = shortlist(source, pricing.prices, record.cost - pricing.bound, count)
        # Each group with a choice also gets its safe option, so that it can always give ground.
        has_choice = np.flatnonzero(np.bincount(listed.group) > 1)
        parts = [self.support, listed, self.safe.take(has_choice)]
        parts += self._varied(pricing.prices, has_choice)
        options = Options.join([*parts, record.choice()] if with_choice else parts)
        self.run.charge(500 * len(options.cost) + 80 * len(options.use.rows))
        return Pool(options.distinct(self.rows), source.capacity)

    def _varied(self, prices: FloatArray, groups: IntArray) -> list[Options]:
        """Return the best options at other prices, if some rows need more than the safe options."""
        source = self.source
        if not self.needy.any():
            return []
        random = np.random.default_rng(len(groups))
        floor = 0.01 * (prices * source.row_scale).mean() / source.row_scale
        found = []
        for rise, noise in PRICE_VARIANTS:
            factor = np.where(self.needy, rise, 1.0) * (
                1 + noise * (2 * random.random(self.rows) - 1)
            )
            found += source.best((prices + floor) * factor, 1.0, groups, lambda batch: batch)
        return found

    def _close(self, pricing: AnyPricing, until: float) -> None:
        """Look for better choices and higher bounds in turn, with more effort each round."""
        record, prices = self.record, pricing.prices
        few = len(self.source.size) <= FEW_GROUPS
        prover = Prover(record, prices, pricing.bound)
        effort, round_, caution = FIRST_EFFORT, 0, 0.0
        while not record.closed and self.run.work < until:
            started = self.run.work
            if not record.found and self.needy.any():
                caution = CAUTIONS[round_ % len(CAUTIONS)]
            if round_ == 0 or not record.found or caution:
                before = record.cost
                self._dive(pricing, 0 if record.found else round_, caution)
                # Holding back costs something, so hold back less for as long as that pays.
                caution = 0.6 * caution if record.cost < before else 0.0
            if self.rows == 1:
                prover.prove(1e18)
                return
            if record.found and not record.closed:
                count = min(self._first_count << round_ // 2, 30_000)
                self.improver.improve(
                    self._pool(pricing, count, True), effort * (0.5 if few else 4)
                )
            prover.prove(effort if few or not record.found else effort / 2)
            # A round with nothing left to try must still bring the end nearer.
            self.run.charge(max(started + effort / 2 - self.run.work, 0.0))
            effort *= 1.6
            round_ += 1

    def _dive(self, pricing: AnyPricing, attempt: int, caution: float) -> None:
        """Round the best mix, largest jobs first. Later attempts look at more options."""
        record = self.record
        pool = self._pool(pricing, min(self._first_count << attempt, 50_000), False)
        if self.rows == 1:
            merge_pool(record, pool)
            return
        urgency = record.urgency(pool)
        if attempt:
            urgency *= 1 + np.random.default_rng(attempt).random(len(urgency))
        tree = TreeSearch(pool, record.cutoff, record.allowance, urgency, HASTE, caution)
        size = len(pool.open.use.rows) + 4 * len(pool.open.cost) + self.rows**2
        # A dive takes some tens of passes over the pool for each row; more seldom finds better.
        for _ in range(3):
            before = record.cost
            record.explore(pool, tree, 50 * size * (self.rows + 5), "placing the work")
            if tree.finished or record.cost < before:
                break
