"""Chooses the schedules of the catalogue, and bounds the plans that have any other."""

import math

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..columns.subproblem import NearBest, Subproblem
from ..dp.best_schedules import BestSchedules
from ..lazy import lazy
from ..options import ROUNDING, Options, owners
from ..run import Run
from ..tuning import chain_search as tuning
from .catalogue import Catalogue, every_schedule, room
from .chain_options import ChainOptions, NoPath
from .setups import Setups
from .shares import SetupShares, barrier


class Listing:
    """Lists every schedule if they are few. Otherwise it adds, round by round, those that are
    best for each section when it pays its shares of the set-ups.

    `whole` has the uncut chains of the catalogue as it now is.
    """

    def __init__(
        self, sections: Subproblem, schedules: BestSchedules, setups: Setups, run: Run
    ) -> None:
        self._sections, self._schedules, self._setups, self._run = sections, schedules, setups, run
        self._cheapest = sections.least_work()  # which also shows any section that has no schedule
        every = every_schedule(sections, setups, run)
        self.whole = self._chains_of(self._cheapest if every is None else every)
        self.duals = np.zeros(len(sections.capacity))
        # By chain, at those duals: the value of the best listed path, a bound on all its paths,
        # and a bound on those with a schedule that is not listed.
        self._value, self._bound, self._unlisted = np.full((3, len(self.whole.size)), -np.inf)
        self.is_complete = every is not None
        self._width = tuning.LISTED_A_ROUND

    @lazy
    def _shares(self) -> SetupShares:
        return SetupShares(self._sections, self._schedules, self._setups)

    @property
    def bound(self) -> float:
        """No plan costs less."""
        return _sum_less_rounding(np.append(self._bound, -self.duals * self._sections.capacity))

    @property
    def outside(self) -> float:
        """No plan with a schedule that the catalogue lacks costs less."""
        if self.is_complete or self._bound.min() == -math.inf:
            return math.inf if self.is_complete else -math.inf
        return self.bound + max(float((self._unlisted - self._bound).min()), 0.0)

    def include(self, plans: AnyArray) -> None:
        """Make sure that the catalogue has these plans, one for each group."""
        if not self.is_complete:
            self._add(NearBest(np.arange(len(plans)), plans, np.zeros(len(plans))))

    def begin_at(self, duals: FloatArray, kept: AnyArray | None) -> None:
        """Move to other duals. If room is short, keep only good schedules and the plans `kept`."""
        self._shares.follow(duals)
        self.duals = duals
        self._bound[:] = self._unlisted[:] = -math.inf
        self._progress = math.inf, 0  # before the last round: the gap, and the count of entries
        most = room(self._sections, self._setups)
        if len(self.whole.catalogue.options.cost) > most:
            most //= 2 * len(self._sections.size)
            self.whole = self._best_of(most, [] if kept is None else [kept])
        self._value = self.whole.best_paths(duals, 1.0, np.arange(len(self._value)))[1]

    def extend(self, allowance: float) -> bool:
        """Run one round on the chains whose best listed path is not yet proven best.

        Returns False, having done nothing, if together they are within `allowance` of that, or
        the last round gained little and found no new schedule.
        """
        gap = self._value - self._bound
        progress = float(gap.sum()), len(self.whole.catalogue.options.cost)
        is_stuck = progress[1] == self._progress[1] and progress[0] > 0.9 * self._progress[0]
        if self.is_complete or progress[0] <= allowance or is_stuck:
            return False
        self._progress = progress
        self._run.charge(tuning.WORK_A_LISTING)
        chains = np.flatnonzero(gap > tuning.NEGLIGIBLE_GAP * allowance / len(gap))
        self._shares.fit(self.whole, self.duals, chains, self._value)
        if self._list(chains, 0.0, tuning.LISTED_A_ROUND) > allowance / 2:
            self._sections.tighten(allowance / 2)
        if len(stuck := np.flatnonzero(self._value == math.inf)):
            # Without costs or limits, every path has a value of 0.
            hopeless = stuck[self._least_charges(np.zeros(len(self.duals)), stuck) > 0]
            if len(hopeless):
                raise NoPath(self.whole.places_of(hopeless), True)
        return True

    def widen(self, cost: float) -> None:
        """List more of the schedules that a plan may have if it costs less than this.

        On a small network, the best plan fills its limits with schedules that are no chain's best.
        """
        entries = min(tuning.MOST_WIDENED, room(self._sections, self._setups) // 2)
        self._width = min(2 * self._width, entries // len(self._sections.size))
        if self._width > tuning.LISTED_A_ROUND:
            self._list(np.arange(len(self._value)), cost - self.bound, self._width)

    def shorter_lists(self, most: int, kept: list[AnyArray]) -> Catalogue:
        """Return a catalogue that is quick to search, and has the plans `kept`."""
        return (self.whole if self.is_complete else self._best_of(most, kept)).catalogue

    def longer_lists(self) -> ChainOptions:
        """Return the chains of a catalogue for annealing: this one's, and many more schedules."""
        sections, options = self._sections, self.whole.catalogue.options
        if not self.is_complete:
            most = min(tuning.ANNEALED_A_SECTION, 1 + tuning.MOST_ANNEALED // len(sections.size))
            with self._shares.charged():
                listing, _ = sections.near_best(self.duals, sections.order, math.inf, most)
            options = Options.join([options, sections.appraise(listing.group, listing.plan)])
        return self._chains_of(options, every_job=True)

    def proves_overrun(self) -> bool:
        """Whether, at the present duals, even the least use of the limits is too much."""
        charges = self._least_charges(self.duals, np.arange(len(self._value)))
        return _sum_less_rounding(np.append(charges, -self.duals * self._sections.capacity)) > 0

    def _list(self, chains: IntArray, slack: float, most: int) -> float:
        """Add the schedules that may be part of a path within `slack` of these chains' best.

        Returns how much higher the bound would be if the sections' best were proven.
        """
        whole, sections, duals = self.whole, self._sections, self.duals
        groups, first = self._groups_of(chains)
        with self._shares.charged():
            listing, unlisted = sections.near_best(duals, groups, math.inf, most)
        best = np.flatnonzero(listing.excess <= 0)
        best = best[np.unique(listing.group[best], return_index=True)[1]]
        values = self._values([sections.appraise(listing.group[best], listing.plan[best])], 1.0)
        unproven = np.minimum(unlisted, 0.0)
        bound = np.add.reduceat(values[groups] + unproven, first)
        bound -= self._shares.overcharges(whole, duals, 1.0, chains)

        # A path's value is at least the bound plus the excess of any one of its schedules.
        most_excess, left_out = np.empty((2, len(sections.size)))
        most_excess[groups] = np.repeat(
            self._value[chains] - bound + slack, np.diff(whole.start)[chains]
        )
        left_out[groups] = unlisted.clip(0.0)
        is_far = listing.excess > most_excess[listing.group].clip(0.0)
        np.minimum.at(left_out, listing.group[is_far], listing.excess[is_far])
        self._add(NearBest._make(column[~is_far] for column in listing))

        _, self._value[chains], floor = self.whole.best_paths(duals, 1.0, chains)
        outside = bound + np.minimum.reduceat(left_out[groups], first)
        self._unlisted[chains] = outside = np.maximum(self._unlisted[chains], outside)
        self._bound[chains] = np.max([self._bound[chains], bound, np.minimum(floor, outside)], 0)
        if len(stuck := np.flatnonzero(self._bound == math.inf)):
            raise NoPath(whole.places_of(stuck), True)
        self.is_complete = bool(self._unlisted.min() == math.inf)
        return -float(unproven.sum())

    def _least_charges(self, duals: FloatArray, chains: IntArray) -> FloatArray:
        """Return a bound on what each of these chains pays for its use of the limits."""
        groups, first = self._groups_of(chains)
        with self._shares.charged():
            best = self._sections.best(duals, 0.0, groups, lambda batch: batch)
        bound: FloatArray = np.add.reduceat(self._values(best, 0.0, duals)[groups], first)
        bound -= self._shares.overcharges(self.whole, duals, 0.0, chains)
        # Shares can be as large as the barrier, and their sums have its rounding.
        return bound - 1e-12 * barrier(self._sections, self.duals) * np.diff(
            first, append=len(groups)
        )

    def _groups_of(self, chains: IntArray) -> tuple[IntArray, IntArray]:
        """Return these chains' groups end to end, and where each chain's begin."""
        places = np.diff(self.whole.start)[chains]
        return self.whole.catalogue.group[self.whole.places_of(chains)], np.cumsum(places) - places

    def _values(
        self, batches: list[Options], weight: float, duals: FloatArray | None = None
    ) -> FloatArray:
        """Return by group these options' values with their shares, less any pricing gaps."""
        values = np.full(len(self._sections.size), -np.inf)
        for batch in batches:
            use = batch.use.charged(self.duals if duals is None else duals)
            terms = np.array([weight * batch.cost, use, self._shares.paid_by(batch)])
            gap = 0.0 if batch.pricing_gap is None else batch.pricing_gap
            values[batch.group] = terms.sum(axis=0) - 4 * ROUNDING * np.abs(terms).sum(axis=0) - gap
        return values

    def _add(self, listing: NearBest) -> None:
        catalogue = self.whole.catalogue
        is_new = catalogue.find(listing.group, listing.plan) < 0
        if is_new.any():
            new = self._sections.appraise(listing.group[is_new], listing.plan[is_new])
            self.whole = self._chains_of(Options.join([catalogue.options, new]))

    def _best_of(self, most: int, kept: list[AnyArray]) -> ChainOptions:
        """Return the chains with only each section's `most` best schedules, and these plans."""
        catalogue, options = self.whole.catalogue, self.whole.catalogue.options
        place = owners(catalogue.start)
        order = np.lexsort((options.values(self.duals) + self._shares.paid_by(options), place))
        is_kept = options.group >= self._setups.problem.count
        is_kept[order[np.arange(len(order)) - catalogue.start[place] < most]] = True
        is_kept[catalogue.find(self._cheapest.group, self._cheapest.plan)] = True
        for plans in kept:
            is_kept[catalogue.find(np.arange(len(plans)), plans)] = True
        return self._chains_of(options.take(np.flatnonzero(is_kept)))

    def _chains_of(self, options: Options, every_job: bool = False) -> ChainOptions:
        weight = self._schedules.cost_weight
        catalogue = Catalogue(self._sections, self._setups, options, weight, every_job)
        self._run.charge(tuning.WORK_A_CATALOGUED * len(options.cost))
        return ChainOptions(catalogue, self._run)


def _sum_less_rounding(terms: FloatArray) -> float:
    return math.fsum(terms.tolist()) - ROUNDING * float(np.abs(terms).sum())
