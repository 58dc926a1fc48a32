"""Narrows the range in which the least level budget lies: from below by proof, above by plans."""

import itertools
import math
from contextlib import suppress

import numpy as np

from ..._model.arrays import Actions, AnyArray
from .. import conflicts
from ..annealing import Annealing, options_around
from ..columns.duals import WarmStart
from ..columns.search import SearchResult
from ..dp.best_schedules import BestSchedules, NoSchedule
from ..options import Options
from ..plan_search import search_plans
from ..problem.limits import UNLIMITED, leeway
from ..projects.planner import TooShort
from ..projects.setups import Setups, joins_work
from ..results.solution import nothing_found
from ..run import OPTIMAL_GAP, OutOfTime, Run, relative_gap
from ..tuning import budget_search as tuning
from ..tuning.integer_search import FEW_GROUPS
from .budget_levels import BudgetLevels, LevelBudget


class LevelSearch:
    """`actions` is a plan that `budget` pays for, and no plan needs less than `bound`."""

    def __init__(self, levels: LevelBudget, gap: float, ends_by_itself: bool, run: Run) -> None:
        self._levels, self._gap, self._ends_by_itself, self._run = levels, gap, ends_by_itself, run
        self._problem = problem = levels.unlimited.problem
        self._is_small = problem.count <= tuning.SMALL_NETWORK
        self._has_projects = joins_work(problem.scenario)
        is_loose = ends_by_itself and not self._is_small
        self.plan_gap = max(gap, tuning.LARGE_GAP) if is_loose else gap  # for any one search
        self.actions: Actions | None = None
        self.budget, self.bound = math.inf, 0.0
        self.guess: WarmStart | None = None  # at the objective's duals near the bound
        self._relaxed: SearchResult | None = None
        self._schedules = levels.unlimited  # those that `_relaxed` chose among

    def offer(self, plans: AnyArray | None) -> None:
        if plans is not None:
            actions = plans[: self._problem.count]
            if (level := self._levels.level_of(actions)) < self.budget:
                self.budget, self.actions = level, actions
                self._run.report("narrowing the budget", level, min(self.bound, level))

    def find(self) -> None:
        run, levels = self._run, self._levels
        if not self._has_projects:
            self.offer(levels.unlimited.least_work().plan)
        table = self._problem.count * len(levels.room)
        anneals = self._is_small and table <= tuning.MOST_ANNEALED
        # Without projects, the search over levels nearly always finds a plan by itself.
        if not (anneals or self._has_projects):
            with run.share(0.7), suppress(OutOfTime):
                self._search_levels()
        if anneals or self._has_projects or self.actions is None:
            with run.share(0.5):
                self._without_budget()
            with run.share(0.6), suppress(OutOfTime):
                if anneals:
                    self._anneal()
                # Annealing moves one section at a time, which does not suit many long projects.
                is_wide = relative_gap(self.budget, self.bound) > tuning.WIDE_GAP
                has_many = self._has_projects and self._problem.count > FEW_GROUPS
                if not anneals or (has_many and is_wide):
                    self._search_levels()
        if self._is_small or not self._ends_by_itself:
            with run.share(1.0, tuning.TRIAL_WORK if self._ends_by_itself else math.inf):
                self._try_fixed_budgets()

    @property
    def _closed(self) -> bool:
        gap = relative_gap(self.budget, min(self.bound, self.budget))
        return gap <= max(self._gap, OPTIMAL_GAP)

    @property
    def _just_below(self) -> float:
        """A level whose refusal proves the best budget so far to be the least."""
        return min(self.budget * (1 - OPTIMAL_GAP / 2), UNLIMITED)

    def _raise_bound(self, bound: float) -> None:
        price, scenario = self._problem.equal_price, self._problem.scenario
        if price is not None and not (scenario.budget.carry_over or scenario.fund):
            bound = math.ceil(bound / price - 1e-7) * price
        self.bound = max(self.bound, bound)

    def _without_budget(self) -> None:
        """Find any plan, or a conflict among the other limits."""
        if self.actions is not None:
            return
        schedules, run = self._levels.unlimited, self._run
        overrun_weight = conflicts.overrun_weight(schedules.limits)
        result = search_plans(schedules, schedules, 0.5, run, overrun_weight=overrun_weight)
        if result.bound == math.inf:
            raise conflicts.conflict(schedules, result, run)
        if result.plans is None:
            raise nothing_found(run)
        self.offer(result.plans)

    def _as_group(self, schedules: BestSchedules) -> BudgetLevels:
        top = 1.01 * self.budget
        if self.actions is None:
            # A year can hardly use more than the dearest work on every section.
            prices = np.nan_to_num(self._problem.price, posinf=0.0, neginf=0.0)
            top = 1.01 * float(prices.max(axis=0).sum()) + 1
        is_near = self.actions is not None and (self._is_small or self.budget < 3 * self.bound)
        return BudgetLevels(self._levels, schedules, top, is_near)

    def _relax(self, ceiling: float = math.inf) -> SearchResult | None:
        """Raise the bound to the level that parts of jobs need; None if no better plan exists.

        Only jobs that a better budget, up to `ceiling`, could pay for whole are allowed.
        """
        ceiling, last = min(ceiling, self._just_below), self._relaxed
        if self.actions is not None:
            self._schedules = self._levels.at(ceiling - leeway(ceiling), cost_weight=0.0)
        try:
            group = self._as_group(self._schedules)
            guess = None if last is None else last.warm_start or WarmStart(last.duals)
            found = search_plans(
                group, self._schedules, self._gap, self._run, guess=guess, relax=True
            )
        except (NoSchedule, TooShort):
            if self.actions is None:
                raise
            self._raise_bound(ceiling)
            return None
        if self.actions is not None or found.bound < math.inf:
            self._raise_bound(min(found.bound, ceiling))
        self._relaxed = found
        return found if math.isfinite(found.bound) and not self._closed else None

    def _anneal(self) -> None:
        """Anneal the sections' near-best schedules, and relax again whenever that has paid."""
        levels, run = self._levels, self._run
        setups = Setups(self._problem, levels.unlimited.limits) if self._has_projects else None
        annealing = Annealing(levels.room, levels.relief, setups, run)
        listed: list[Options] = []
        relaxed, relaxed_at, idle_rounds, started = None, math.inf, 0, run.work
        for round_ in itertools.count():
            is_spent = round_ >= tuning.LEAST_ROUNDS and run.work > started + tuning.ANNEALING_WORK
            if self._ends_by_itself and is_spent:
                idle_rounds = tuning.IDLE_ROUNDS
            if self.budget < relaxed_at * (1 if idle_rounds else 1 - tuning.RELAXED_AGAIN):
                relaxed_at, relaxed = self.budget, None if self._closed else self._relax()
                listed.clear()  # of the jobs that are now too dear
            elif idle_rounds == tuning.IDLE_ROUNDS - 1:
                # The duals may count on a job that fits the budget, but leaves too little of it.
                relaxed, listed = self._relax(self._dearest_job() * (1 - OPTIMAL_GAP * 10)), []
            if relaxed is None or self._closed or idle_rounds >= tuning.IDLE_ROUNDS:
                return
            assert self.actions is not None
            schedules, duals, before = self._schedules, relaxed.duals, self.budget
            listed = [*listed[1 - tuning.LISTINGS :], options_around(schedules, duals, round_, run)]
            options = [self._affordable(self.actions), *listed]
            for choice in annealing.choices(options, self.actions, duals, self.budget):
                self.offer(choice.plan)
            idle_rounds = 0 if self.budget < (1 - self._gap) * before else idle_rounds + 1

    def _dearest_job(self) -> float:
        """Return the price of the best plan's dearest job, with a whole set-up."""
        problem, actions = self._problem, self.actions
        assert actions is not None
        setups = np.array([0.0, *(each.setup_cost for each in problem.treatments)])[actions]
        price = problem.simulate(problem.sections, actions).price
        return float((price + setups * problem.objective.inflation).max())

    def _affordable(self, actions: Actions) -> Options:
        """Return the schedules of a plan that have no job too dear for the last relaxation."""
        problem, schedules = self._problem, self._schedules
        zone, year = schedules.limits.zone[:, None], np.arange(problem.years)
        cap = schedules.price_cap[zone, year, actions.astype(np.int64) - 1]
        too_dear = (actions > 0) & (problem.simulate(problem.sections, actions).price > cap)
        sections = np.flatnonzero(~too_dear.any(axis=1))
        return schedules.appraise(sections, actions[sections])

    def _search_levels(self) -> None:
        """Make the level a group of its own, and minimise it."""
        run = self._run
        with run.share(0.5):
            relaxed = None if self._closed else self._relax()
        if relaxed is None:
            return
        # The objective counts a little, or the years that do not decide the budget would get any
        # work that fits.
        schedules = self._levels.at(self._just_below)
        schedules.cost_weight = tuning.OBJECTIVE_SHARE * self.bound / schedules.cost_scale
        group = self._as_group(schedules)
        group.fixed_cost = -float(schedules.least_work().cost.sum())  # so that gaps are the level's
        group.refine(self.bound, self.plan_gap)
        polish = self._ends_by_itself and self._problem.count > FEW_GROUPS
        start = WarmStart(relaxed.duals)
        found = search_plans(group, schedules, self.plan_gap, run, polish=polish, guess=start)
        self.offer(found.plans)
        if schedules.cost_weight:
            self.guess = WarmStart(found.duals / schedules.cost_weight)

    def _try_fixed_budgets(self) -> None:
        """Search below the best budget as `optimize` would. A refusal raises the bound."""
        run, low, step = self._run, self.bound, tuning.TRIAL_STEP
        is_tiny, just_below = self._problem.count <= FEW_GROUPS, False
        while not (self._closed or run.stopped_by) and run.used < 1 and run.work_left > 0:
            level = max((1 - step) * self.budget, (low + self.budget) / 2)
            if (1 - tuning.TRIAL_STEP) * self.budget <= low:
                if self._ends_by_itself and not is_tiny:
                    return
                # On few sections, every other trial is then just below the best: one refusal
                # there is within reach, and ends the search.
                just_below = is_tiny and not just_below
                level = self._just_below if just_below else level
            with run.share(1.0 if self._ends_by_itself else 0.5):
                result = self._trial(level - leeway(level))
            self.offer(result.plans)
            if result.plans is not None:
                step *= 2
                continue
            low, step = level, tuning.TRIAL_STEP
            if result.bound == math.inf:
                self._raise_bound(level)
            elif self.budget - low <= max(self._gap, OPTIMAL_GAP) * self.budget:
                return

    def _trial(self, level: float) -> SearchResult:
        try:
            schedules = self._levels.at(level, cost_weight=0.0)
            return search_plans(schedules, schedules, 0.5, self._run)
        except (NoSchedule, TooShort):
            return SearchResult(None, math.inf, math.inf, np.empty(0))
        except OutOfTime:
            return SearchResult(None, math.inf, 0.0, np.empty(0))
