"""Picks the method for a problem."""

from .._model.network import Network
from .._model.scenario import Scenario
from . import infeasible
from .overlays import Overlays, is_paper_problem
from .plan import Plan
from .problem import Problem
from .run import OPTIMAL_GAP, SEVERAL_LIMITS_GAP, OutOfTime, Run, checked_gap
from .solution import Solution, nothing_found


def default_gap(scenario: Scenario) -> float:
    several = scenario.budget.yearly is not None or scenario.limit
    return SEVERAL_LIMITS_GAP if several else OPTIMAL_GAP


def best_plan(network: Network, scenario: Scenario, gap: float | None, run: Run) -> Plan:
    problem = Problem(network, scenario, run)
    return Plan(problem, solve(problem, gap, run))


def solve(problem: Problem, gap: float | None, run: Run) -> Solution:
    budget = problem.scenario.budget
    wanted = checked_gap(gap, default_gap(problem.scenario))
    run.sign = problem.objective.sign
    if budget.exact:
        infeasible.exact_count(problem)
    try:
        if is_paper_problem(problem):
            overlays = Overlays(problem, budget.exact, run)
            return overlays.solve(budget.total, budget.exact, wanted, run)
        raise NotImplementedError
    except OutOfTime:
        raise nothing_found(run) from None
