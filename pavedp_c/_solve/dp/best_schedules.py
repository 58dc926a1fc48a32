"""The sections as the subproblem of column generation: every schedule of each, priced by the DP."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import Actions, AnyArray, BoolArray, FloatArray, IntArray
from ..columns.subproblem import NearBest, Subproblem
from ..options import Options, owners
from ..problem.limits import Limits
from ..problem.problem import Problem
from ..run import Run, chunks
from ..tuning import state_graphs as tuning
from .pricing import Cheapest, Wanted
from .scales import scales_of
from .section_search import SectionSearch

T = TypeVar("T")


class NoSchedule(Exception):
    """Some sections have no schedule within the price caps."""


class BestSchedules(Subproblem):
    """A group is a section, and a plan its row of actions.

    `grown` may be the search of the same problem under other budgets.
    """

    cost_weight = 1.0  # 0 where the cost of the schedules does not count
    # [section, year, treatment]: what a job pays beyond its price when schedules are compared.
    surcharge: FloatArray | None = None

    def __init__(
        self, problem: Problem, limits: Limits, run: Run, grown: SectionSearch | None = None
    ) -> None:
        self.problem, self.limits, self._run = problem, limits, run
        self.grown, self.size = grown, problem.area
        spend = (limits.quantity < 0) & ~limits.is_partial
        self.capacity = limits.capacity.copy()
        if (price := problem.equal_price) is not None:
            # Only whole treatments can be bought, which tightens the bound.
            whole = np.floor(self.capacity[spend] / price) * price
            self.capacity[spend] = np.minimum(whole + 1e-11 * np.abs(whole), self.capacity[spend])
        self.price_cap, self.caps_spend = limits.price_caps(), limits.caps_spend
        self.cost_scale, self.row_scale = scales_of(problem, limits, self.price_cap)

    @property
    def _search(self) -> SectionSearch:
        """Made on first use, so that a search can have a plan before it spends time on this."""
        if self.grown is None:
            limits = self.limits
            self.grown = SectionSearch(
                self.problem, limits.amounts, limits.zone, self.cost_scale, self._run
            )
        return self.grown

    @property
    def order(self) -> IntArray:  # type: ignore[override]
        return self._search.order

    @property
    def is_slow(self) -> bool:  # type: ignore[override]
        return self._search.pass_work(self.order) > tuning.SLOW_WORK

    def is_slow_on(self, groups: IntArray) -> bool:
        return self.is_slow and self._search.pass_work(groups) > tuning.SLOW_WORK

    def tighten(self, wanted_gap: float) -> bool:
        return self._search.tighten(wanted_gap)

    def charges(
        self,
        duals: FloatArray,
        weight: float,
        caps: FloatArray | None = None,
        on_all_spend: float = 0.0,
        permitted: BoolArray | None = None,
    ) -> lanes.Charges:
        """Return what schedules pay: `weight` times their cost, and `duals` for their use.

        `permitted[year, action]` narrows the choice; action 0 is no work.
        """
        limits, (zones, years, treatments) = self.limits, self.price_cap.shape
        weight *= self.cost_weight
        on_price = np.empty(self.price_cap.shape)
        on_price[:] = (on_all_spend + weight * self.problem.objective.price_weight)[:, None]
        on_outcome = np.zeros((zones, years, 1 + len(limits.amounts)))
        on_outcome[:, :, 0] = weight
        for row in np.flatnonzero(duals).tolist():
            if limits.counts_price[row]:
                on_price += duals[row] * limits.on_price(row)
            if limits.quantity[row] >= 0:
                charge = limits.covers[:, row, None] * (duals[row] * limits.factor[row])
                on_outcome[:, :, 1 + limits.quantity[row]] += charge
        actions = np.ones((years, treatments + 1)) if permitted is None else permitted
        caps = self.price_cap if caps is None else caps
        surcharge = self.surcharge
        if (extra := self.problem.extra_cost) is not None:
            surcharge = weight * extra + (0.0 if surcharge is None else surcharge)
        return lanes.Charges(
            limits.zone, on_outcome, on_price, caps, actions.astype(np.uint8), surcharge
        )

    def cheapest(self, charges: lanes.Charges, sections: IntArray) -> tuple[FloatArray, Actions]:
        """Return a floor under each section's least value, which is infinite if it has no
        schedule, and the best schedule found.
        """
        value = np.empty(len(sections))
        actions = np.zeros((len(sections), self.problem.years), np.uint8)
        for paths in self._search.cheapest(Wanted(charges), sections, lambda paths: paths):
            gap = 0.0 if paths.pricing_gap is None else paths.pricing_gap
            value[paths.places] = np.maximum(paths.value - gap, -lanes.LARGEST_VALUE)
            actions[paths.places[paths.value < np.inf]] = paths.actions
        return value, actions

    def offers(
        self, charges: lanes.Charges, groups: IntArray, digest: Callable[[Options], T]
    ) -> list[T]:
        """Find each section's best schedule; return `digest` of each batch of them."""

        def appraise(paths: Cheapest) -> T:
            if len(paths.actions) < len(paths.places):
                raise NoSchedule
            options = self._appraise(groups[paths.places], paths.actions)
            return digest(options._replace(pricing_gap=paths.pricing_gap))

        self._run.work += tuning.COSTED_YEAR_WORK * self.problem.years * len(groups)
        return self._search.cheapest(Wanted(charges), groups, appraise)

    def best(
        self, duals: FloatArray, weight: float, groups: IntArray, digest: Callable[[Options], T]
    ) -> list[T]:
        return self.offers(self.charges(duals, weight), groups, digest)

    def near_best(
        self, duals: FloatArray, groups: IntArray, slack: float, most: int
    ) -> tuple[NearBest, FloatArray]:
        unlisted = np.empty(len(groups))

        def listed(paths: Cheapest) -> NearBest:
            unlisted[paths.places] = paths.left_out
            return NearBest(groups[paths.places[owners(paths.start)]], paths.actions, paths.excess)

        parts = self._search.cheapest(Wanted(self.charges(duals, 1.0), slack, most), groups, listed)
        nothing = NearBest(groups[:0], np.empty((0, self.problem.years), np.uint8), np.empty(0))
        return NearBest.join([nothing, *parts]), unlisted

    def best_within(self, duals: FloatArray, held: Options, room: FloatArray) -> Options:
        # Rounding must not bar a job that is held, or there might be no schedule left.
        within = self.limits.price_caps_in(self.limits.zone[held.group[0]], (1 + 1e-12) * room)
        charges = self.charges(duals, 1.0, np.minimum(self.price_cap, within))
        return self.offers(charges, held.group, lambda batch: batch)[0]

    def _appraise(self, sections: IntArray, actions: AnyArray) -> Options:
        options = self.limits.appraise(sections, actions)
        return options._replace(cost=self.cost_weight * options.cost)

    def appraise(self, groups: IntArray, plans: AnyArray) -> Options:
        work = tuning.COSTED_YEAR_WORK * self.problem.years
        parts = chunks(len(groups), 4 * work) or [slice(0, 0)]
        self._run.work += work * len(groups)
        return Options.join(self._run.map(lambda at: self._appraise(groups[at], plans[at]), parts))

    def least_work(self) -> Options:
        problem = self.problem
        if problem.scenario.condition.minimum is None and not problem.committed:
            options = self.appraise(problem.sections, problem.no_work())
            # If a formula has no value there, the search will say which.
            if np.isfinite(options.cost).all() and np.isfinite(options.use.amounts).all():
                return options
        charges = self.charges(np.zeros(len(self.limits)), 0.0, on_all_spend=1.0)
        return Options.join(self.offers(charges, self.order, lambda batch: batch)).by_group()
