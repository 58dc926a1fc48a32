"""Keeps as many adopted jobs as can be kept while the objective stays near the best found.

Further searches follow the one for the best plan. In all, each job that is kept earns a reward.

1. With a large reward and the objective as one more limit, the relaxation bounds the count of
   jobs, and its duals say how much of the objective one more job is worth.
2. That limit leaves whole jobs so little room that rounding often fails. So a plan is sought
   without it, at a reward just under that worth, and at less if the plan is not near enough.
3. From that plan, the search of step 1 goes on to whole jobs.
4. It hardly sees the objective, so if it finds more jobs, the best plan with those is sought.
"""

import copy
import math
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace

import numpy as np

from .._model.arrays import Actions, BoolArray, FloatArray
from .._model.parts import TOLERANCE
from .columns.duals import WarmStart
from .dp.best_schedules import BestSchedules
from .plan_search import search_plans
from .problem.adopted import Adopted
from .problem.limits import OBJECTIVE, Limits, Row
from .problem.problem import Problem
from .results.solution import Solution, status_of
from .run import WORK_LIMIT, OutOfTime, Run, relative_gap
from .tuning import keeping_search as tuning
from .whole_plans import cost_and_use


def time_kept_back(problem: Problem, run: Run) -> AbstractContextManager[None]:
    """Around the search for the best plan, leave part of a time limit for `keep_adopted`."""
    has_jobs = problem.adopted is not None and len(problem.adopted.section) > 0
    return (
        run.share(tuning.SEARCH_SHARE) if has_jobs and run.time_limit is not None else nullcontext()
    )


def keep_adopted(schedules: BestSchedules, best: Solution, run: Run) -> Solution:
    """Return the plan to adopt now, with the bound and the duals of `best`."""
    adopted = schedules.problem.adopted
    if adopted is None or adopted.kept_by(best.actions).all() or best.stopped_by == "interrupt":
        return best
    keeper = _Keeper(schedules, adopted, best, run)
    run.allow(WORK_LIMIT)
    try:
        with suppress(OutOfTime), run.showing_only("keeping adopted jobs", best.cost, best.bound):
            keeper.keep_most()
    except KeyboardInterrupt as stop:
        run.note_stop(stop)
    wanted, cost = best.wanted_gap, keeper.cost
    if status_of(best.cost, best.bound, wanted) != "stopped" and run.stopped_by != "interrupt":
        wanted = max(wanted, relative_gap(cost, best.bound))  # the scenario asks for this much
    return replace(
        best,
        actions=keeper.actions,
        cost=cost,
        wanted_gap=wanted,
        stopped_by="interrupt" if run.stopped_by == "interrupt" else best.stopped_by,
        needs_check=True,
        work=run.work,
        keeping_cost=max(cost - best.cost, 0.0),
    )


class _Keeper:
    """`actions` is the plan that keeps the most so far, and `cost` its objective."""

    def __init__(
        self, schedules: BestSchedules, adopted: Adopted, best: Solution, run: Run
    ) -> None:
        self._schedules, self._adopted, self._best, self._run = schedules, adopted, best, run
        self.actions, self.cost = best.actions, best.cost
        # Less the rounding that a limit forgives.
        within = max(schedules.problem.scenario.adopted_within - TOLERANCE, 0.0)
        self._most_cost = best.cost + within * abs(best.cost)
        # With this reward, one more job outweighs any difference in the objective...
        self._large_reward = max(2 * abs(best.cost), schedules.cost_scale)
        # ...and with this one, any difference between plans that are near enough to the best.
        self._ample_reward = min(2 * (self._most_cost - best.bound), self._large_reward)

    def keep_most(self) -> None:
        problem, run, count = self._schedules.problem, self._run, len(self._adopted.section)
        gap = max(tuning.COUNT_GAP, 0.9 / (count + 1))  # under one job, the count is proven
        row = Row("adopted_within", OBJECTIVE, "max", self._most_cost, 0, problem.years - 1)
        rewarded = self._rewarding(np.ones(count, bool), self._large_reward)
        limited = BestSchedules(rewarded, Limits(rewarded, [row._replace(is_summed=True)]), run)
        limited.cost_scale = self._large_reward * count
        with run.share(tuning.SEARCH_SHARE):
            relaxed = search_plans(limited, limited, gap, run, known=self.actions, relax=True)

        weight = 1 + relaxed.duals[-1]
        worth = min(self._large_reward / weight, self._ample_reward)
        self._try_rewards(tuning.FIRST_REWARD * worth, relaxed.duals[:-1] / weight)

        before = self.actions
        self._search(limited, gap, relaxed.warm_start or WarmStart(relaxed.duals))
        if self.actions is not before:
            kept = self._adopted.kept_by(self.actions)
            self._search_with_reward(kept, self._ample_reward, self._best.duals)

    def _try_rewards(self, high: float, duals: FloatArray) -> None:
        """If the `high` reward gives a plan that is not near enough, bisect below it."""
        kept = self._adopted.kept_by(self.actions)
        every_job = np.ones_like(kept)
        if self._search_with_reward(every_job, high, duals):
            return
        # At this reward, all the missing jobs together cannot make up for a plan that is too far.
        low, has_fitted = (self._most_cost - self._best.cost) / int((~kept).sum()), False
        for left in reversed(range(tuning.MORE_REWARDS if low else 0)):
            reward = math.sqrt(low * high) if left or has_fitted else low
            if self._search_with_reward(every_job, reward, duals):
                low, has_fitted = reward, True
            else:
                high = reward

    def _rewarding(self, jobs: BoolArray, reward: float) -> Problem:
        problem, (section, year, treatment) = copy.copy(self._schedules.problem), self._adopted[1:]
        problem.extra_cost = np.zeros((problem.count, problem.years, len(problem.treatments)))
        problem.extra_cost[section[jobs], year[jobs], treatment[jobs]] = -reward
        return problem

    def _search_with_reward(self, jobs: BoolArray, reward: float, duals: FloatArray) -> bool:
        rewarded = self._rewarding(jobs, reward)
        schedules = BestSchedules(rewarded, Limits(rewarded), self._run, self._schedules.grown)
        # The rewards swell the cost, of which the gap is a fraction.
        size = abs(self.cost) + reward * jobs.sum()
        gap = self._best.wanted_gap * abs(self.cost) / size if size else 0.0
        return self._search(schedules, gap, WarmStart(duals))

    def _search(self, schedules: BestSchedules, gap: float, guess: WarmStart) -> bool:
        """Take the plan found if it is better; return whether its objective is near enough."""
        run = self._run
        work = max(tuning.SEARCH_SHARE * self._best.work, tuning.LEAST_WORK)
        with run.share(tuning.SEARCH_SHARE, work if run.time_limit is None else math.inf):
            run.charge(0)
            found = search_plans(
                schedules, schedules, gap, run, polish=True, known=self.actions, guess=guess
            )
        if found.plans is None:
            return False
        cost = cost_and_use(self._schedules, found.plans)[0]
        is_near = cost <= self._most_cost + TOLERANCE * abs(self._most_cost)
        if is_near and self._merit(found.plans, cost) > self._merit(self.actions, self.cost):
            self.actions, self.cost = found.plans, cost
        return is_near

    def _merit(self, actions: Actions, cost: float) -> tuple[int, float]:
        return int(self._adopted.kept_by(actions).sum()), -cost
