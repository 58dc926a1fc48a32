"""What it would cost, in each year of a plan, to make every section good."""

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import FloatArray
from ..problem.problem import Problem
from ..program.expressions import CONDITION, Expression, below, expression, least, most, select
from ..program.substitution import substituted
from ..results.evaluation import Evaluation
from ..run import Run, chunks

BACKLOG = "backlog"
_NO_PRICE = lanes.LARGEST_VALUE


def backlog(result: Evaluation, run: Run) -> FloatArray:
    """Return the backlog that each year's work leaves, in the money of that year."""
    if BACKLOG in result.scenario.measures:
        return result.years[BACKLOG]
    problem = result._problem
    wanted = [_section_backlog(problem, good=result._bands[1])]

    def summed(part: slice) -> FloatArray:
        trace = problem.simulator.trace(problem.sections[part], result._actions[part], wanted)
        by_year: FloatArray = trace.after[0].sum(axis=0)
        return by_year

    work = 100 * len(problem.treatments) * problem.years
    total: FloatArray = np.sum(run.map(summed, chunks(problem.count, work)), axis=0)
    return total


def _section_backlog(problem: Problem, good: float) -> Expression:
    """The cheapest allowed treatment that makes a section good, or else the dearest allowed."""
    dynamics = problem.section_model.dynamics
    cheapest, dearest = expression(_NO_PRICE), expression(0)
    for k, work in enumerate(dynamics.works):
        # A price that has no value is not below anything.
        suits = problem.section_model.suits(problem.treatments[k])
        is_allowed = select(suits, below(work.price, _NO_PRICE), 0)
        makes_good = 1 - below(substituted(dynamics.condition, work.effect), good)
        cheapest = select(is_allowed * makes_good, least(cheapest, work.price), cheapest)
        dearest = select(is_allowed, most(dearest, work.price), dearest)
    return select(below(CONDITION, good), select(below(cheapest, _NO_PRICE), cheapest, dearest), 0)
