"""Plans that meet their targets as forecast, and also if the whole network wears faster.

A margin on the forecast cannot help a target such as "few poor roads": many plans forecast none,
and differ only in how many sections they leave near the edge. So some schedules of each section
are replayed under faster wear, and the targets are written a second time on those results.
"""

import numpy as np

from ..._model.arrays import Actions, FloatArray
from ..._model.errors import InfeasibleError, StoppedError
from ..._solve.analysis.budget_levels import LevelBudget
from ..._solve.annealing import options_around
from ..._solve.choose import best_choice
from ..._solve.options import Options, owners
from ..._solve.plan_search import search_plans
from ..._solve.projects.setups import joins_work
from ..._solve.run import OutOfTime, Run
from .replay import under_faster_wear

# Sections x rows. There is a table of about a hundred times as many numbers.
_MOST_CELLS = 200_000
# Schedules are listed at the duals of the best condition with these multiples of a budget.
_BUDGET_FACTORS = (1.2, 2.5, 6.0)
# The levels to choose among rise from half that budget, each this ratio above the last.
_LEVELS, _LEVEL_RATIO = 500, 1.01
# With this many sections expected below the minimum, none is in about half of the draws.
_EXPECTED_TOO_LOW = 0.7
# The whole range of the objective counts for this share of the budget.
_OBJECTIVE_SHARE = 0.1


def can_hedge(levels: LevelBudget) -> bool:
    problem = levels.unlimited.problem
    return not joins_work(problem.scenario) and problem.count * len(levels.room) <= _MOST_CELLS


class Hedging:
    """`budget` is one that is known to be too small."""

    def __init__(self, levels: LevelBudget, budget: float, run: Run) -> None:
        self._levels, self._run = levels, run
        self._schedules = schedules = levels.at(_BUDGET_FACTORS[-1] * budget)
        schedules.cost_weight = _OBJECTIVE_SHARE * budget / schedules.cost_scale
        scenario = schedules.problem.scenario.replace(objective="condition")
        smoothest, parts = LevelBudget(levels.network, scenario, run), []
        for seed, factor in enumerate(_BUDGET_FACTORS):
            own = smoothest.at(factor * budget)
            duals = search_plans(own, own, 1e-3, run, relax=True).duals
            parts.append(options_around(own, duals, seed, run))
        listed = Options.join(parts).distinct()
        self._options = schedules.appraise(listed.group, listed.plan)
        self._budgets = budget / 2 * np.cumprod(np.full(_LEVELS, _LEVEL_RATIO))

    def plan(self, factor: float) -> Actions | None:
        """Return the plan with the least level budget found, for wear `factor` times as fast."""
        options, levels, budgets = self._options, self._levels, self._budgets
        is_target = ~self._schedules.limits.counts_price
        room = np.concatenate([levels.room, levels.room[is_target], [_EXPECTED_TOO_LOW]])
        relief = np.pad(levels.relief, (0, len(room) - len(levels.room)))
        least_cost = np.minimum.reduceat(options.cost, options.group_starts()[:-1])
        try:
            # The last group is the level.
            choice = best_choice(
                np.append(options.group, np.full(len(budgets), len(least_cost))),
                np.append(options.cost - least_cost[options.group], budgets),
                np.vstack([self._use(factor), -np.outer(budgets, relief)]),
                room,
                None,
                self._run,
            )
        except (InfeasibleError, StoppedError, OutOfTime):
            return None
        actions: Actions = options.plan[choice.selected[:-1]]
        return actions if levels.level_of(actions) < np.inf else None

    def _use(self, factor: float) -> FloatArray:
        """Return each option's use of the rows, then of the targets under faster wear, and last
        its chance of falling below the minimum condition.
        """
        options, problem, limits = self._options, self._schedules.problem, self._schedules.limits
        forecast = np.zeros((len(options.cost), len(limits)))
        forecast[owners(options.use.start), options.use.rows] = options.use.amounts
        worn = under_faster_wear(problem, options, limits.amounts, factor, self._run)
        targets = [
            (worn.amounts[:, limits.quantity[row]] * limits.factor[row]).sum(axis=1)
            * limits.covers[limits.zone[options.group], row]
            for row in np.flatnonzero(~limits.counts_price).tolist()
        ]
        # A formula with no value under faster wear is reported when the plan is replayed.
        return np.nan_to_num(
            np.column_stack([forecast, *targets, worn.too_low]), posinf=0, neginf=0
        )
