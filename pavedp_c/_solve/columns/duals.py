"""Finds the duals of the limits that give the highest Lagrangian bound.

Any duals give a true bound: the sum of each group's least value, less the worth of the capacity.
Where pricing is not exact, the options found steer the duals, and its lower bounds give the bound.
This is column generation over bundles of groups, steadied by a box that moves with the best
duals so far (the boxstep method).
"""

import math
from typing import NamedTuple

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..options import ROUNDING, Options, owners
from ..run import Run
from ..tuning import dual_search as tuning
from .bundles import Sample
from .master import Master
from .subproblem import Subproblem

GOLDEN_RATIO = (5**0.5 - 1) / 2


class WarmStart(NamedTuple):
    """What a search leaves for one on more groups, or under nearby limits."""

    duals: FloatArray
    # For each column of its last mix: the duals that gave it, and the bundles that it served.
    columns: tuple[tuple[FloatArray, IntArray], ...] = ()
    is_rough: bool = False  # it is from other limits, so samples should mend it first


class _Priced(NamedTuple):
    duals: FloatArray
    totals: FloatArray
    pricing_gap: float
    chosen: list[tuple[IntArray, AnyArray]]  # groups and their plans, by batch


class ColumnGeneration:
    """With a `ceiling` on the duals, costs do not count and the bound is on the least weighted
    overrun. On a sample, the bound is only a guide.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        run: Run,
        sample: Sample,
        start: WarmStart | None = None,
        ceiling: FloatArray | None = None,
    ) -> None:
        self._subproblem, self._run, self._sample = subproblem, run, sample
        rows = len(subproblem.capacity)
        self._weight = 1.0 if ceiling is None else 0.0
        self._capacity, self._row_unit = subproblem.capacity, subproblem.row_scale
        self.cost_unit = (subproblem.cost_scale if ceiling is None else 1.0) / tuning.COST_UNITS
        self._dual_unit = self.cost_unit / self._row_unit
        self._ceiling = np.full(rows, np.inf) if ceiling is None else ceiling / self._dual_unit
        self._edges = np.searchsorted(sample.bundle[sample.groups], np.arange(sample.bundles + 1))
        self._history: list[_Priced] = []
        self._master: Master | None = None
        self._base = np.empty((0, 0))  # the first columns

        self._start = start or WarmStart(np.zeros(rows))
        self._next = self.duals = self._start.duals
        self._width = np.full(rows, tuning.FIRST_WIDTH * tuning.COST_UNITS / rows)
        if ceiling is not None:
            self._width = self._ceiling.copy()
        elif self.duals.any():
            scaled = self.duals / self._dual_unit
            own, mean = tuning.ROUGH_WIDTH if self._start.is_rough else tuning.GUESS_WIDTH
            self._width = own * scaled + mean * scaled.mean()
        self.rounds = 0
        self.bound = -math.inf  # the highest true one, at any duals
        # At `duals`: the bound if the options found are the best, and how much less is proven.
        self.value, self.pricing_gap = -math.inf, 0.0
        self.promise = math.inf  # the most that the value can rise within the box
        self.mix_cost = math.inf  # of the best mix, which is no lower than any bound if it fits
        self.overrun = np.full(rows, np.inf)  # of that mix, in units of each row's scale
        self._at_edge = np.zeros(rows, bool)
        self._partial_rounds, self._next_is_partial = 0, False
        self.failed = self._is_stale = False

    @property
    def mix_fits(self) -> bool:
        return bool(self.overrun.max() <= 1e-9)

    @property
    def dual_height(self) -> float:
        """The highest dual, in typical total costs for a typical total use."""
        return float((self.duals / self._dual_unit).max()) / tuning.COST_UNITS

    def converged(self, tolerance: float) -> bool:
        """Whether no duals give a value higher by more than `tolerance`; else widen the box."""
        tolerance = max(tolerance, 1e-8 * self.cost_unit)
        if self.failed or (self.mix_fits and self.mix_cost - self.value <= tolerance):
            return True
        if self.promise > tolerance:
            return False
        if not self._at_edge.any():
            return True
        # The bound is as good as the box allows, so what is missing is a mix that fits.
        is_many = len(self._sample.groups) >= tuning.MANY_GROUPS
        if is_many and self._partial_rounds < tuning.MOST_PARTIAL_ROUNDS:
            self._next_is_partial = True
            return False
        self._width[self._at_edge] *= tuning.GROW_AT_EDGE
        self._propose()
        return self.mix_fits and self.mix_cost - self.value <= tolerance

    def reprice(self) -> None:
        """Have the next step judge the best duals afresh, since pricing has been tightened."""
        self._next, self._next_is_partial, self._is_stale = self.duals, False, True

    def step(self) -> None:
        """Price every group at the proposed duals, and propose the next."""
        duals = self._next
        if self._next_is_partial:
            self._price_some(duals)
            return
        totals = self._price(duals, self._sample.groups)
        cost, use = totals[:, -1], totals[:, :-1]
        bound = math.fsum(cost) + math.fsum(duals * (use.sum(axis=0) - self._capacity))
        # At very high duals, the rounding of these sums could lift the bound over the optimum.
        size = np.abs(use).sum(axis=0) + np.abs(self._capacity)
        self._latest = self._history[-1]
        self._move(duals, bound - ROUNDING * math.fsum(duals * size))
        self.rounds += 1

        gaining = np.arange(len(totals))
        if self._master is None:
            self._base = totals
            room = (self._capacity - use.sum(axis=0)) / self._row_unit
            self._master = Master(room.clip(-1e9, 1e9), len(totals), self._run)
            self._add(totals, gaining)
            self._repeat_columns()
        else:
            change = totals - self._base
            value = (change[:, -1] + (change[:, :-1] * duals).sum(axis=1)) / self.cost_unit
            gaining = np.flatnonzero(value < self._master.bundle_value - 1e-10)
            self._add(totals, gaining)
        self._propose()
        if not len(gaining) and np.array_equal(self._next, duals):
            self.promise = 0.0  # what is left is the master's rounding

    def _price_some(self, duals: FloatArray) -> None:
        """Price a share of the bundles. That gives columns at less cost, but no bound."""
        first = self._partial_rounds % tuning.PARTIAL_STRIDE
        self._add_columns_at(duals, np.arange(first, self._sample.bundles, tuning.PARTIAL_STRIDE))
        self._partial_rounds, self._next_is_partial = self._partial_rounds + 1, False
        self._propose()

    def _repeat_columns(self) -> None:
        """Make the warm start's columns again here: their mix is then nearly the best already."""
        for duals, bundles in self._start.columns:
            self._add_columns_at(duals, bundles)

    def _add_columns_at(self, duals: FloatArray, bundles: IntArray) -> None:
        groups, edges = self._sample.groups, self._edges
        served = np.concatenate([groups[edges[at] : edges[at + 1]] for at in bundles.tolist()])
        self._add(self._price(duals, served), bundles)

    def _price(self, duals: FloatArray, groups: IntArray) -> FloatArray:
        """Return, by bundle, the use of each row and last the cost of the groups' best options."""
        parts = self._subproblem.best(duals, self._weight, groups, self._by_bundle)
        totals = np.zeros((self._sample.bundles, len(duals) + 1))
        for first, part, _, _ in parts:
            totals[first : first + len(part)] += part
        totals[:, -1] *= self._weight
        gap = math.fsum(gap for _, _, gap, _ in parts)
        self._history.append(_Priced(duals, totals, gap, [chosen for *_, chosen in parts]))
        return totals

    def _by_bundle(
        self, options: Options
    ) -> tuple[int, FloatArray, float, tuple[IntArray, AnyArray]]:
        """Return the batch's first bundle, its bundles' totals, its pricing gap and its choice."""
        bundle = self._sample.bundle[options.group]
        first = int(bundle.min())
        bundle -= first
        count, width = int(bundle.max()) + 1, len(self._capacity) + 1
        owner, amounts, cost = owners(options.use.start), options.use.amounts, options.cost
        gap = self._sample.pricing_gap(options)
        if self._sample.weight is not None:
            weight = self._sample.weight[options.group]
            amounts, cost = amounts * weight[owner], cost * weight
        cells = (bundle * width)[owner] + options.use.rows
        totals = np.bincount(cells, amounts, count * width).astype(float, copy=False)
        totals[width - 1 :: width] = np.bincount(bundle, cost, count)
        return first, totals.reshape(count, width), gap, (options.group, options.plan)

    def _add(self, totals: FloatArray, bundles: IntArray) -> None:
        """Columns are differences from the first ones, which keeps them small and sparse."""
        assert self._master is not None
        change = totals[bundles] - self._base[bundles]
        cost, use = change[:, -1] / self.cost_unit, change[:, :-1] / self._row_unit
        self._master.add(bundles, cost, use, len(self._history) - 1)
        for round_ in set(range(len(self._history) - 1)) - self._master.rounds_in_use():
            if self._history[round_] is not self._latest:
                self._history[round_].chosen.clear()

    def _move(self, duals: FloatArray, value: float) -> None:
        self.bound = max(self.bound, value - self._latest.pricing_gap)
        gain = value - self.value
        if self.rounds and not self._is_stale:
            if gain > 0.3 * self.promise:
                self._width[self._at_edge] *= tuning.GROW_AFTER_GAIN
            elif gain < -self.promise:
                self._width *= tuning.SHRINK
        if gain > 0 or self._is_stale:
            self.duals, self.value, self._best = duals, value, self._latest
            self.pricing_gap, self._is_stale = self._latest.pricing_gap, False

    def _propose(self) -> None:
        assert self._master is not None
        centre = self.duals / self._dual_unit
        low = np.maximum(centre - self._width, 0.0)
        high = np.minimum(centre + self._width, self._ceiling)
        proposal = self._master.propose(low, high) if high.max() < 1e13 else None
        if proposal is None:
            self.failed = True
            return
        self._next = proposal.duals * self._dual_unit
        self.overrun = proposal.overrun
        margin = 1e-6 * self._width
        self._at_edge = ((proposal.overrun > 1e-9) & (high < self._ceiling)) | (
            (proposal.duals <= low + margin) & (low > 0)
        )
        base_cost = math.fsum(self._base[:, -1])
        self.promise = proposal.value * self.cost_unit + base_cost - self.value
        self.mix_cost = proposal.mix_cost * self.cost_unit + base_cost

    def latest(self) -> Options:
        """Return, by group, the options that were best in the last step."""
        groups, plans = map(np.concatenate, zip(*self._latest.chosen, strict=True))
        return self._subproblem.appraise(groups, plans).by_group()

    def warm_start(self) -> WarmStart:
        if self._master is None:
            return WarmStart(self.duals)
        bundles, rounds, _ = self._master.mix()
        columns = []
        for round_ in np.unique(rounds).tolist():
            own, made = np.sort(bundles[rounds == round_]), self._history[round_]
            # A search starts with the columns of the best duals, so it needs no copy of those.
            own = own[(made.totals[own] != self._best.totals[own]).any(axis=1)]
            columns += [(made.duals, own)] if len(own) else []
        return WarmStart(self.duals, tuple(columns))

    def support(self) -> Options:
        """Return options for every group, of which some mix is about as good as the master's.

        A bundle that the master splits among columns has most of its groups dealt out to them
        in those shares, so that few are left to decide.
        """
        assert self._master is not None
        bundles, rounds, shares = self._master.mix()
        bundle = self._sample.bundle
        lot, is_open = self._lots(np.bincount(bundles, minlength=self._sample.bundles) > 1)
        dealt = np.zeros(self._sample.bundles)
        parts = []
        for round_ in np.unique(rounds).tolist():
            share = np.bincount(bundles, shares * (rounds == round_), len(dealt))
            is_last = np.bincount(bundles, rounds > round_, len(dealt)) == 0
            upper = np.where(is_last, np.inf, dealt + share)
            for groups, plans in self._history[round_].chosen:
                own, at = bundle[groups], lot[groups]
                kept = (share[own] > 0) & (is_open[groups] | (dealt[own] <= at) & (at < upper[own]))
                parts.append((groups[kept], plans[kept]))
            dealt += share
        return self._subproblem.appraise(*map(np.concatenate, zip(*parts, strict=True)))

    def _lots(self, is_split: AnyArray) -> tuple[FloatArray, AnyArray]:
        """Return each group's place from 0 to 1 in its bundle's size, and whether it stays open."""
        groups, bundle, size = self._sample.groups, self._sample.bundle, self._subproblem.size
        lot, is_open = np.zeros(len(bundle)), np.zeros(len(bundle), bool)
        edges = self._edges
        for split in np.flatnonzero(is_split).tolist():
            members = groups[edges[split] : edges[split + 1]]
            # Multiples of the golden ratio spread any part of this order evenly over the bundle.
            members = members[np.argsort(np.arange(len(members)) * GOLDEN_RATIO % 1, kind="stable")]
            is_open[members[: tuning.LEFT_OPEN_A_BUNDLE]] = True
            members = members[tuning.LEFT_OPEN_A_BUNDLE :]
            lot[members] = (np.cumsum(size[members]) - size[members] / 2) / size[members].sum()
        return lot, is_open
