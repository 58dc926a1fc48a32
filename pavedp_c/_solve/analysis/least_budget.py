"""The least level yearly budget that meets a scenario's limits."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._model.arrays import Actions, built_in
from ..._model.errors import InfeasibleError, StoppedError
from ..._model.network import Network
from ..._model.scenario import Scenario
from .. import conflicts
from ..columns.duals import WarmStart
from ..dp.best_schedules import BestSchedules, NoSchedule
from ..keeping import keep_adopted
from ..optimize import solve_any
from ..results.proven_plan import Plan, finite_or_none
from ..results.solution import Solution, Status, nothing_found, status_of
from ..run import SEVERAL_LIMITS_GAP, OutOfTime, Run, checked_gap, relative_gap
from ..tuning import budget_search as tuning
from ..whole_plans import cost_and_use
from .budget_levels import LevelBudget
from .level_search import LevelSearch


@dataclass(frozen=True, eq=False)
class Needs:
    """The least level yearly budget that meets a scenario's limits. Made by `needs`.

    Attributes
    ----------
    budget : float
        The yearly amount with which `plan` meets the limits.
    bound : float
        No smaller amount can.
    gap : float
        (budget - bound) / budget.
    status : str
        "optimal", "within_gap" or "stopped", as for a plan.
    plan : Plan
        The best plan found at that budget.
    confidence : float or None
        The chance of meeting the targets that was asked for.
    chance : float or None
        The chance that the plan had on fresh draws of wear.
    """

    budget: float
    bound: float
    gap: float
    status: Status
    plan: Plan
    confidence: float | None = None
    chance: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `pavedp needs --json` prints."""
        fields = {
            "status": self.status,
            "budget": self.budget,
            "bound": self.bound,
            "gap": finite_or_none(self.gap),
            **({"confidence": self.confidence, "chance": self.chance} if self.confidence else {}),
        }
        return {**built_in(fields), "plan": self.plan.to_dict()}


def least_budget(
    network: Network,
    scenario: Scenario,
    gap: float | None,
    run: Run,
    known: Sequence[Actions] = (),
    insists: bool = True,
) -> Needs:
    """`known` are plans to start from; those that miss a limit are ignored.

    Unless it `insists` on a gap that is given, the search ends when more work no longer pays.
    """
    wanted = checked_gap(gap, SEVERAL_LIMITS_GAP)
    ends_by_itself = run.time_limit is None and (gap is None or not insists)
    levels = LevelBudget(network, scenario, run)
    search = LevelSearch(levels, wanted, ends_by_itself, run)
    try:
        for actions in known:
            search.offer(actions)
        with run.share(tuning.LEVEL_SHARE):
            search.find()
    except NoSchedule:
        raise conflicts.unschedulable(levels.unlimited) from None
    except (OutOfTime, KeyboardInterrupt) as stop:
        run.note_stop(stop)
    if search.actions is None:
        raise nothing_found(run)
    budget, bound = search.budget, min(search.bound, search.budget)
    schedules = levels.at(budget)
    solution = _best_from(
        schedules, search.actions, search.guess, search.plan_gap, ends_by_itself, run
    )
    plan = Plan(schedules.problem, solution, run)
    return Needs(budget, bound, relative_gap(budget, bound), status_of(budget, bound, wanted), plan)


def _best_from(
    schedules: BestSchedules,
    actions: Actions,
    guess: WarmStart | None,
    gap: float,
    ends_by_itself: bool,
    run: Run,
) -> Solution:
    """Return the best plan at the budget found, as far as a short search can tell."""
    cost, no_duals = cost_and_use(schedules, actions)[0], np.zeros(len(schedules.limits))
    solution = Solution(actions, cost, -math.inf, no_duals, gap, run.stopped_by, needs_check=True)
    run.sign = schedules.problem.objective.sign
    # At its very edge, rounding may make the search take the budget for too small.
    with suppress(OutOfTime, KeyboardInterrupt, InfeasibleError, StoppedError):
        run.charge(0)
        # No plan beats each section's own best, which is a bound even if the search finds none.
        floors = schedules.cheapest(schedules.charges(no_duals, 1.0), schedules.order)[0]
        solution = replace(solution, bound=(floor := min(math.fsum(floors), cost)))
        is_brief = ends_by_itself and not schedules.is_slow
        with run.share(1.0, max(tuning.PLAN_WORK, run.work / (4 if is_brief else 1))):
            solution = solve_any(schedules, gap, ends_by_itself, run, actions, guess)
        solution = replace(solution, bound=min(max(solution.bound, floor), solution.cost))
        solution = keep_adopted(schedules, solution, run)
    return solution
