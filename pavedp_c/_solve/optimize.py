"""Picks the method for a problem."""

import math
from contextlib import suppress

import numpy as np

from .._model.arrays import Actions, BoolArray
from .._model.network import Network
from .._model.scenario import Scenario
from . import conflicts
from .columns.duals import WarmStart
from .dp.best_schedules import BestSchedules, NoSchedule
from .dp.yearly_dp import is_paper_problem, solve_paper_problem
from .fallback import Fallback
from .keeping import keep_adopted, time_kept_back
from .plan_search import search_plans
from .problem import no_plan
from .problem.limits import Limits
from .problem.problem import Problem
from .projects.neighbours import find_neighbours
from .results.proven_plan import Plan
from .results.solution import Solution, nothing_found
from .run import OPTIMAL_GAP, SEVERAL_LIMITS_GAP, OutOfTime, Run, checked_gap
from .tuning.state_graphs import CHECKED_YEAR_WORK


def default_gap(scenario: Scenario) -> float:
    several = scenario.budget.yearly is not None or scenario.limit
    return SEVERAL_LIMITS_GAP if several else OPTIMAL_GAP


def best_plan(network: Network, scenario: Scenario, gap: float | None, run: Run) -> Plan:
    problem = Problem(network, scenario)
    if not is_paper_problem(problem):
        run.set_aside(CHECKED_YEAR_WORK * problem.count * problem.years)
    return Plan(problem, solve(problem, gap, run), run)


def solve(problem: Problem, gap: float | None, run: Run, known: Actions | None = None) -> Solution:
    budget = problem.scenario.budget
    wanted = checked_gap(gap, default_gap(problem.scenario))
    run.sign = problem.objective.sign
    if problem.scenario.projects is not None:  # so that a wrong column shows before the search
        find_neighbours(problem.network, problem.scenario.projects)
    if budget.exact:
        no_plan.exact_count(problem)
    try:
        if is_paper_problem(problem):
            return solve_paper_problem(problem, wanted, run)
        subproblem = BestSchedules(problem, Limits(problem), run)
        with time_kept_back(problem, run):
            best = solve_any(subproblem, wanted, gap is None, run, known)
        return keep_adopted(subproblem, best, run)
    except OutOfTime:
        raise nothing_found(run) from None


def solve_any(
    subproblem: BestSchedules,
    gap: float,
    polish: bool,
    run: Run,
    known: Actions | None = None,
    guess: WarmStart | None = None,
) -> Solution:
    """`known` is a plan to start from, which is ignored if it breaks a limit."""
    limits, overrun_weight = subproblem.limits, conflicts.overrun_weight(subproblem.limits)
    try:
        with Fallback(subproblem, run) as fallback:
            result = search_plans(
                subproblem,
                subproblem,
                gap,
                run,
                overrun_weight=overrun_weight,
                polish=polish,
                known=known,
                guess=guess,
            )
            fallback.improve(result, gap)
    except NoSchedule:
        raise conflicts.unschedulable(subproblem) from None
    if result.bound == math.inf:
        raise conflicts.conflict(subproblem, result, run)
    if result.plans is None:
        raise nothing_found(run)
    # With few and large jobs, a limit can bind although a little more of it is worth nothing.
    unpriced = len(limits) and not result.duals.any() and run.stopped_by is None
    in_the_way = None
    with suppress(OutOfTime):
        in_the_way = _broken_by_best(subproblem) if unpriced else None
    return Solution(
        result.plans,
        result.cost,
        result.bound,
        result.duals,
        gap,
        run.stopped_by,
        in_the_way,
        needs_check=True,
        work=run.work,
    )


def _broken_by_best(subproblem: BestSchedules) -> BoolArray:
    """Return the rows that the best plan without limits would break."""
    rows = len(subproblem.limits)
    charges = subproblem.charges(np.zeros(rows), 1.0, np.full(subproblem.price_cap.shape, np.inf))
    uses = subproblem.offers(charges, subproblem.order, lambda batch: batch.use.total(rows))
    broken: BoolArray = np.sum(uses, axis=0) > subproblem.limits.capacity
    return broken
