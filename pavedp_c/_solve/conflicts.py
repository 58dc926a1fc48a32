"""Explains why no plan can meet the limits."""

import math

import numpy as np

from .._model.arrays import BoolArray, FloatArray, IntArray
from .._model.errors import InfeasibleError, listed
from .columns.search import SearchResult
from .dp.best_schedules import BestSchedules
from .plan_search import search_plans
from .problem import no_plan
from .problem.limits import UNLIMITED, Limits, money
from .problem.problem import Problem
from .projects.setups import joins_work
from .run import Run
from .whole_plans import cost_and_use

# The work that each trial of eased limits may take, once it is proven that no plan exists.
TRIAL_WORK = 4e8


def overrun_weight(limits: Limits) -> FloatArray:
    """Shortfalls are put on targets before budgets, as an agency would report them."""
    return np.where(limits.caps_spend, 100.0, 1.0)


def _duties(subproblem: BestSchedules) -> str:
    problem = subproblem.problem
    duties = []
    if (minimum := problem.scenario.condition.minimum) is not None:
        duties.append(f"the minimum {no_plan.condition_name(problem)} of {minimum:g}")
    if problem.committed:
        duties.append("the committed work")
    if problem.scenario.barred:
        duties.append("the barred work")
    if any(each.min_length_km for each in problem.treatments):
        duties.append("the least lengths of projects")
    return f", given {' and '.join(duties)}" if duties else ""


def _names(limits: Limits, rows: IntArray) -> list[str]:
    return list(dict.fromkeys(limits.rows[row].name for row in rows.tolist()))


def _error(
    subproblem: BestSchedules, names: list[str], shortfall: str, ids: list[str]
) -> InfeasibleError:
    quoted = [f'"{name}"' for name in names]
    what = quoted[0] if len(names) == 1 else f"{', '.join(quoted[:-1])} and {quoted[-1]} together"
    remedy = "Ease that limit." if len(names) == 1 else "Ease one of these limits."
    message = f"No plan can meet {what}{_duties(subproblem)}. {shortfall}{remedy}"
    return InfeasibleError(message, names, ids)


def _misses(limits: Limits, overrun: FloatArray, scale: FloatArray) -> str:
    rows = np.flatnonzero(overrun > 1e-9 * scale).tolist() or [int((overrun / scale).argmax())]
    rows.sort(key=lambda row: -overrun[row] / scale[row])
    return listed(
        [f"{limits.describe(row)} by {limits.amount(row, overrun[row])}" for row in rows], 4
    )


def _stuck(subproblem: BestSchedules, caps: FloatArray, sections: IntArray) -> BoolArray:
    """Return which sections have no schedule under these caps on a job's price."""
    charges = subproblem.charges(np.zeros(len(subproblem.limits)), 0.0, caps)
    return np.isinf(subproblem.cheapest(charges, sections)[0])


def _dearest(problem: Problem, sections: IntArray) -> float:
    """Return a price that no job on these sections passes, and an unlimited budget does."""
    return float(problem.price[:, sections].max()) if problem.has_fixed_prices else UNLIMITED / 2


def unschedulable(subproblem: BestSchedules) -> InfeasibleError:
    """Some sections have no schedule: at all, or because one job costs more than a limit."""
    problem, limits = subproblem.problem, subproblem.limits
    sections = problem.sections[_stuck(subproblem, subproblem.price_cap, problem.sections)]
    no_caps = np.full(subproblem.price_cap.shape, np.inf)
    if (hopeless := _stuck(subproblem, no_caps, sections)).any():
        return no_plan.hopeless_sections(problem, sections[hopeless])
    if error := _over_total(subproblem):
        return error
    low, high = 0.0, 1.0
    while _stuck(subproblem, subproblem.price_cap + high, sections[:256]).any():
        low, high = high, 16 * high
    for _ in range(40):
        middle = (low + high) / 2
        stuck = _stuck(subproblem, subproblem.price_cap + middle, sections[:256]).any()
        low, high = (middle, high) if stuck else (low, middle)
    dearest = _dearest(problem, sections)
    zones = np.unique(limits.zone[sections])
    rows = [
        index
        for index, row in enumerate(limits.rows)
        if row.caps_spend and row.value < dearest and limits.covers[zones, index].any()
    ]
    these, ids = no_plan.named(problem, sections)
    shortfall = (
        f"The work that {these} must have costs at least {money(high)} more than a year allows: "
        f"{listed(ids)}. "
    )
    return _error(subproblem, _names(limits, np.array(rows)), shortfall, ids)


def _over_total(subproblem: BestSchedules) -> InfeasibleError | None:
    """Return the error if the total budget cannot pay for the least work, in any years."""
    problem, total = subproblem.problem, subproblem.problem.scenario.budget.total
    if total is None or joins_work(problem.scenario):  # set-ups would add to the least
        return None
    no_caps = np.full(subproblem.price_cap.shape, np.inf)
    charges = subproblem.charges(np.zeros(len(subproblem.limits)), 0.0, no_caps, on_all_spend=1.0)
    least = math.fsum(subproblem.cheapest(charges, problem.sections)[0])
    return (
        no_plan.budget_too_small(problem, least) if least > subproblem.limits.capacity[0] else None
    )


def conflict(subproblem: BestSchedules, result: SearchResult, run: Run) -> InfeasibleError:
    """The search has found that no plan keeps the limits."""
    limits = subproblem.limits
    if error := _over_total(subproblem):
        return error
    if result.overrun is None or result.conflict is None:
        return _whole_jobs_conflict(subproblem, run)
    names = _with_caps(subproblem, result.conflict)
    misses = _misses(limits, result.overrun, subproblem.row_scale)
    return _error(subproblem, names, f"At its closest, a plan misses {misses}. ", [])


def _with_caps(subproblem: BestSchedules, rows: IntArray) -> list[str]:
    """Name these rows, and the spend limits that bar single jobs, since the proof rests on both."""
    limits = subproblem.limits
    problem = subproblem.problem
    bars_jobs = (overrun_weight(limits) > 1) & (
        limits.capacity < _dearest(problem, problem.sections)
    )
    return _names(limits, np.union1d(rows, np.flatnonzero(bars_jobs)))


def _whole_jobs_conflict(subproblem: BestSchedules, run: Run) -> InfeasibleError:
    """Parts of jobs would fit, but whole ones do not. Ease the limits to see which matter."""
    limits, capacity = subproblem.limits, subproblem.capacity
    all_names = _names(limits, np.arange(len(limits)))

    def trial(easing: FloatArray) -> SearchResult:
        subproblem.capacity = capacity + easing * subproblem.row_scale
        try:
            with run.share(0.2, TRIAL_WORK):
                return search_plans(subproblem, subproblem, 0.999, run)
        finally:
            subproblem.capacity = capacity

    def rows_of(names: list[str]) -> BoolArray:
        return np.array([row.name in names for row in limits.rows])

    names = all_names
    for name in all_names[:12]:
        others = [other for other in names if other != name]
        if others and trial(np.where(rows_of(others), 0.0, 1e6)).bound == math.inf:
            names = others
    low, high, closest = 0.0, 4.0, None
    for _ in range(12):
        middle = (low + high) / 2 if low else high / 4
        result = trial(np.where(rows_of(names), middle, 1e6))
        low, high = (middle, high) if result.plans is None else (low, middle)
        closest = closest if result.plans is None else result.plans
    shortfall = "Parts of jobs would fit, but whole ones do not. "
    if closest is not None:
        use = cost_and_use(subproblem, closest)[1]
        overrun = (use - limits.sign * limits.value) * rows_of(names)
        shortfall = (
            f"The closest plan found misses {_misses(limits, overrun, subproblem.row_scale)}. "
        )
    return _error(subproblem, _with_caps(subproblem, np.flatnonzero(rows_of(names))), shortfall, [])
