"""A given plan's cost and use of the limits, with its projects' set-ups."""

import math

from .._model.arrays import Actions, FloatArray
from .columns.search import SearchResult
from .dp.best_schedules import BestSchedules
from .projects.layout import Layout
from .projects.setups import Setups, joins_work
from .run import chunks


def cost_and_use(schedules: BestSchedules, actions: Actions) -> tuple[float, FloatArray]:
    """Return a whole plan's cost and its use of each row."""
    problem, limits = schedules.problem, schedules.limits
    options = schedules.appraise(problem.sections, actions)
    cost, used = math.fsum(options.cost.tolist()), options.use.total(len(limits))
    if not joins_work(problem.scenario):
        return cost, used
    layout = Layout(Setups(problem, limits), actions)
    return cost + schedules.cost_weight * layout.cost, used + layout.used


def offer(schedules: BestSchedules, best: SearchResult, actions: Actions) -> bool:
    """Return whether a plan keeps every rule and limit, and if so take it if it is the best."""
    cost, used = cost_and_use(schedules, actions)
    # A capacity stops short of its limit's tolerance, which leaves room for rounding.
    if not (used <= schedules.capacity + 1e-12 * abs(used)).all():
        return False
    if cost < best.cost:
        if _breaks_a_rule(schedules, actions):
            return False
        best.plans, best.cost = actions, cost
    return True


def _breaks_a_rule(schedules: BestSchedules, actions: Actions) -> bool:
    problem = schedules.problem
    for part in chunks(problem.count, 400 * problem.years):
        if problem.simulate(problem.sections[part], actions[part], checks=True).broken.any():
            return True
    if not joins_work(problem.scenario):
        return False
    return bool(Layout(Setups(problem, schedules.limits), actions).too_short.any())
