"""A scenario's expressions, with a factor on the wear and an error in the survey.

The built-in models take both into their own equations. The scenario's own variables cannot be
scaled, since a formula may hold probabilities, flags or grades. They take whole steps of `next`
instead: as many in a year as the factor has added up to, which may be none.
"""

from collections.abc import Sequence

import numpy as np

from ..._kernels import lanes
from ..._solve.problem.models import Deviation
from ..._solve.problem.problem import Problem
from ..._solve.program.assembler import Assembled, Dynamics, assemble
from ..._solve.program.expressions import (
    CONDITION,
    Expression,
    Op,
    by_section,
    changing,
    expression,
    least,
    most,
    select,
)
from ..._solve.program.substitution import substituted

# In the order in which the kernel fills them.
_DRAWN = {f"#{each.name.lower()}": changing(f"#{each.name.lower()}") for each in lanes.Drawn}
_FACTOR, _ERROR, _OWED, _IS_REPEAT = _DRAWN


def replay_program(problem: Problem, outcome: Sequence[Expression], is_noisy: bool) -> Assembled:
    error = _within_scale(problem, _DRAWN[_ERROR]) if is_noisy else expression(0)
    model = problem.section_model_under(Deviation(_DRAWN[_FACTOR], error))
    dynamics = _in_whole_steps(model.dynamics, set(problem.scenario.variables))
    start = _DRAWN | {_IS_REPEAT: expression(0)} | dict(dynamics.start)
    if is_noisy and not model.model.takes_survey_error:
        if isinstance(name := dynamics.condition.data, str):  # the condition is one variable
            start[name] += error
        else:
            start[_ERROR] = error
            dynamics, outcome = _misread(dynamics, outcome, model.model.scale)
    return assemble(dynamics._replace(start=start), outcome, watched=list(_DRAWN.values()))


def _within_scale(problem: Problem, error: Expression) -> Expression:
    """Hold an error within the distance to the scale's nearer end, so that its mean stays 0."""
    untreated = np.zeros((problem.count, 1), np.uint8)
    condition = problem.simulate(problem.sections, untreated).after[0, :, 0]
    worst, best = problem.model.scale
    room = by_section(np.minimum(condition - worst, best - condition).clip(0))
    return least(room, most(-room, error))


def _in_whole_steps(dynamics: Dynamics, own: set[str]) -> Dynamics:
    """Let the variables that wear take a step for each whole year owed; the others one a year."""
    stepped = own & _wearing(dynamics, own)
    if not stepped:
        return dynamics
    is_repeat = _DRAWN[_IS_REPEAT]
    owed = _DRAWN[_OWED] + select(is_repeat, 0, _DRAWN[_FACTOR])
    is_due = Expression(Op.AT_MOST, 1, owed, 0)
    wear = {
        name: select(is_due, later, changing(name))
        if name in stepped
        else select(is_repeat, changing(name), later)
        for name, later in dynamics.wear.items()
    }
    return dynamics._replace(wear=wear | {_OWED: owed - is_due, _IS_REPEAT: expression(0)})


def _wearing(dynamics: Dynamics, own: set[str]) -> set[str]:
    """Return the variables that change by themselves, except counters on which no wear depends."""
    wear = dynamics.wear
    waiting = [name for name in own & wear.keys() if not _counts(wear[name], name)]
    waiting += dynamics.condition.reads
    found: set[str] = set()
    while waiting:
        if (name := waiting.pop()) in wear and name not in found:
            found.add(name)
            waiting += wear[name].reads
    return found


def _counts(later: Expression, name: str) -> bool:
    """Whether a variable only counts years up or down, perhaps to a bound, or is set anew."""
    if later.is_steady or (later.op is None and later.data == name):
        return True
    if later.op in (Op.ADD, Op.SUBTRACT):
        terms = [each.data if each.op is None else each.number for each in later.args]
        return terms in ([name, 1], [1, name], [name, -1])
    values = later.args[1:] if later.op == Op.SELECT else later.args
    return later.op in (Op.MIN, Op.MAX, Op.SELECT) and all(_counts(x, name) for x in values)


def _misread(
    dynamics: Dynamics, outcome: Sequence[Expression], scale: tuple[float, float]
) -> tuple[Dynamics, list[Expression]]:
    """Add the survey's error to the condition that prices and results read, until any work."""
    low, high = least(scale[0], CONDITION), most(scale[1], CONDITION)
    read = {"condition": least(high, most(low, CONDITION + _DRAWN[_ERROR]))}
    works = [
        work._replace(
            price=substituted(work.price, read), effect={**work.effect, _ERROR: expression(0)}
        )
        for work in dynamics.works
    ]
    return dynamics._replace(works=works), [substituted(each, read) for each in outcome]
