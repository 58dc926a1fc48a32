"""The schedules that agencies' usual rules give, against which a plan's gain is measured."""

from collections.abc import Callable

import numpy as np

from ..._model.arrays import Actions
from ..._model.errors import InputError
from ..problem.limits import Limits
from ..problem.problem import Problem
from ..projects.setups import joins_work
from .agency import Agency
from .programme import Programme, committed_actions
from .project_agency import ProjectAgency
from .rankings import RANKINGS

METHODS = ("do_nothing", *RANKINGS)


def baseline_actions(
    problem: Problem, method: str, tick: Callable[[], None] = lambda: None
) -> Actions:
    """`tick` is called often, and may raise to end the work."""
    if method not in METHODS:
        raise InputError(f"method is {method!r}. Give one of {', '.join(METHODS)}.")
    if method == "do_nothing" or not problem.treatments:
        return committed_actions(problem)
    limits, ranking = Limits(problem), RANKINGS[method]
    kind = ProjectAgency if joins_work(problem.scenario) else Agency
    obligations = np.zeros(problem.years)
    has_targets = not all(row.is_budget or row.caps_spend for row in limits.rows)
    has_obligations = problem.scenario.condition.minimum is not None or has_targets
    if problem.scenario.budget.total is not None and has_obligations:
        # A dry run, with no work by choice, shows how much of the total to hold back.
        dry_run = kind(Programme(problem, limits, tick), ranking)
        dry_run.work(held_back=np.full(problem.years, np.inf))
        obligations = dry_run.obliged
    agency = kind(Programme(problem, limits, tick), ranking)
    agency.work(held_back=obligations.sum() - obligations.cumsum())
    return agency.programme.actions
