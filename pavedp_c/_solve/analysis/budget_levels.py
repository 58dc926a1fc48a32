"""A scenario's problem with the level of its yearly budget left open."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..._model.network import Network
from ..._model.scenario import Scenario
from ..columns.subproblem import NearBest, Subproblem
from ..dp.best_schedules import BestSchedules
from ..options import Options, Use
from ..problem.limits import UNLIMITED, Limits
from ..problem.problem import Problem
from ..run import Run
from ..tuning.budget_search import LEVELS
from ..tuning.dual_search import MANY_GROUPS
from ..whole_plans import cost_and_use

T = TypeVar("T")


def with_level(scenario: Scenario, level: float) -> Scenario:
    return scenario.replace(budget={"yearly": level, "carry_over": scenario.budget.carry_over})


class LevelBudget:
    """Each row's capacity is its `room` plus its `relief` times the level."""

    def __init__(self, network: Network, scenario: Scenario, run: Run) -> None:
        self.network, self._scenario, self._run = network, scenario, run
        self._first: BestSchedules | None = None
        self.unlimited = self._first = self.at(UNLIMITED, cost_weight=0.0)
        limits = Limits(self._problem(0.0))
        # With carry-over, a row holds the money of several years.
        spans = limits.last_year - limits.first_year + 1.0
        self.relief: FloatArray = spans * np.array([row.is_budget for row in limits.rows])
        self.room: FloatArray = np.where(self.relief > 0, limits.value, self.unlimited.capacity)

    def _problem(self, level: float) -> Problem:
        return Problem(self.network, with_level(self._scenario, level))

    def at(self, level: float, cost_weight: float = 1.0) -> BestSchedules:
        """Return the sections' schedules, without the jobs that this level cannot pay for."""
        problem, graphs = self._problem(level), None if self._first is None else self._first.grown
        schedules = BestSchedules(problem, Limits(problem), self._run, graphs)
        schedules.cost_weight = cost_weight
        if not self._scenario.fund:  # a job's year also pays for its project's set-up
            setups = np.outer(
                problem.objective.inflation, [x.setup_cost for x in problem.treatments]
            )
            most = schedules.limits.capacity[: problem.years, None] - setups
            schedules.price_cap = np.where(
                setups > 0, np.minimum(schedules.price_cap, most), schedules.price_cap
            )
        return schedules

    def level_of(self, actions: AnyArray) -> float:
        """Return the least level that pays for a plan; infinite if it misses another limit."""
        overrun, is_budget = cost_and_use(self.unlimited, actions)[1] - self.room, self.relief > 0
        if not (overrun[~is_budget] <= 0).all():
            return np.inf
        return float((overrun[is_budget] / self.relief[is_budget]).max(initial=0.0))


class BudgetLevels(Subproblem):
    """The sections, and one more group whose options are the possible levels of the budget.

    A level costs its amount plus `fixed_cost`. Levels go up to `most`, which may or may not be
    near the least that is enough.
    """

    fixed_cost = 0.0

    def __init__(
        self, budget: LevelBudget, schedules: BestSchedules, most: float, is_near: bool
    ) -> None:
        self._schedules = schedules
        self._rows = rows = np.flatnonzero(budget.relief).astype(np.int32)
        self._relief = budget.relief[rows]
        self.levels: FloatArray = np.array([0.0, most])
        self.level_group = schedules.problem.count
        self.order = np.concatenate([[self.level_group], schedules.order])
        self.size = np.append(schedules.size, schedules.size.min())
        self.cost_scale = most / (3 if is_near else 50)
        self.capacity = budget.room + 1e-14 * most * budget.relief
        self.row_scale = schedules.row_scale.copy()
        self.row_scale[rows] = self.cost_scale * self._relief + budget.room[rows]

    @property
    def is_slow(self) -> bool:  # type: ignore[override]
        return self._schedules.is_slow

    def is_slow_on(self, groups: IntArray) -> bool:
        """Sifting lists so few options for each of many groups that it misjudges the level."""
        sections = groups[groups != self.level_group]
        return len(sections) < MANY_GROUPS and self._schedules.is_slow_on(sections)

    def refine(self, least: float, gap: float) -> None:
        """Put levels from `least` up, close together at first."""
        most = self.levels[-1]
        first = max(gap / 8, 1e-7) * (least or self.cost_scale)
        levels = least + np.geomspace(first, max(most - least, first), LEVELS)
        self.levels = np.unique(np.concatenate([[0.0, least, most], levels]).clip(0, most))

    def _options(self, levels: IntArray) -> Options:
        plans = np.zeros((len(levels), self._schedules.problem.years), np.uint8)
        plans[:, 0] = levels
        use = Use(
            np.arange(len(levels) + 1) * len(self._rows),
            np.tile(self._rows, len(levels)),
            -np.outer(self.levels[levels], self._relief).ravel(),
        )
        cost = self.levels[levels] + self.fixed_cost
        return Options(np.full(len(levels), self.level_group), plans, cost, use)

    def _values(self, duals: FloatArray, weight: float) -> FloatArray:
        return self.levels * (weight - float((duals[self._rows] * self._relief).sum()))

    def best(
        self, duals: FloatArray, weight: float, groups: IntArray, digest: Callable[[Options], T]
    ) -> list[T]:
        found = self._schedules.best(duals, weight, groups[groups != self.level_group], digest)
        if self.level_group in groups:
            found.append(digest(self._options(np.array([self._values(duals, weight).argmin()]))))
        return found

    def tighten(self, wanted_gap: float) -> bool:
        return self._schedules.tighten(wanted_gap)

    def near_best(
        self, duals: FloatArray, groups: IntArray, slack: float, most: int
    ) -> tuple[NearBest, FloatArray]:
        is_section = groups != self.level_group
        unlisted = np.full(len(groups), np.inf)
        listing, unlisted[is_section] = self._schedules.near_best(
            duals, groups[is_section], slack, most
        )
        if is_section.all():
            return listing, unlisted
        values = self._values(duals, 1.0)
        levels = self._options(np.arange(len(self.levels)))
        every_level = NearBest(levels.group, levels.plan, values - values.min())
        return NearBest.join([listing, every_level]), unlisted

    def appraise(self, groups: IntArray, plans: AnyArray) -> Options:
        is_section = groups != self.level_group
        sections = self._schedules.appraise(groups[is_section], plans[is_section])
        return Options.join([sections, self._options(plans[~is_section, 0].astype(np.int64))])

    def least_work(self) -> Options:
        return Options.join(
            [self._schedules.least_work(), self._options(np.array([len(self.levels) - 1]))]
        )
