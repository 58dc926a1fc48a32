"""Explains why no plan can meet the limits."""

import math

import numpy as np

from .._model.arrays import BoolArray, FloatArray, IntArray
from .._model.errors import InfeasibleError, listed
from . import infeasible
from .graph import Graph
from .limits import Limits, money
from .run import Run
from .schedules import Schedules
from .several.search import Outcome, search

# The work that each trial of eased limits may take, once it is proven that no plan exists.
TRIAL_WORK = 4e8


def firmness(limits: Limits) -> FloatArray:
    """Shortfalls are put on targets before budgets, as an agency would report them."""
    return np.array(
        [100.0 if (row.on, row.sense) == ("spend", "max") else 1.0 for row in limits.rows]
    )


def _duties(source: Schedules) -> str:
    problem = source.problem
    duties = []
    if (minimum := problem.scenario.condition.minimum) is not None:
        duties.append(f"the minimum {infeasible.condition_name(problem)} of {minimum:g}")
    if problem.committed:
        duties.append("the committed work")
    return f", given {' and '.join(duties)}" if duties else ""


def _names(limits: Limits, rows: IntArray) -> list[str]:
    return list(dict.fromkeys(limits.rows[row].name for row in rows.tolist()))


def _error(source: Schedules, names: list[str], shortfall: str, ids: list[str]) -> InfeasibleError:
    quoted = [f'"{name}"' for name in names]
    what = quoted[0] if len(names) == 1 else f"{', '.join(quoted[:-1])} and {quoted[-1]} together"
    remedy = "Ease that limit." if len(names) == 1 else "Ease one of these limits."
    message = f"No plan can meet {what}{_duties(source)}. {shortfall}{remedy}"
    return InfeasibleError(message, names, ids)


def _misses(limits: Limits, overrun: FloatArray, scale: FloatArray) -> str:
    rows = np.flatnonzero(overrun > 1e-9 * scale).tolist() or [int((overrun / scale).argmax())]
    rows.sort(key=lambda row: -overrun[row] / scale[row])
    return listed(
        [f"{limits.describe(row)} by {limits.amount(row, overrun[row])}" for row in rows], 4
    )


def _stuck(source: Schedules, caps: FloatArray, sections: IntArray) -> BoolArray:
    """Return which sections have no schedule under these caps on a job's price."""
    tariff = source.tariff(np.zeros(len(source.limits)), 0.0, caps)
    stuck = np.empty(len(sections), bool)

    def check(graph: Graph, places: IntArray) -> None:
        stuck[places] = np.isinf(source.cheapest(tariff, graph, sections[places])[0])

    source.each_batch(sections, check)
    return stuck


def unschedulable(source: Schedules) -> InfeasibleError:
    """Some sections have no schedule: at all, or because one job costs more than a limit."""
    problem, limits = source.problem, source.limits
    sections = problem.sections[_stuck(source, source.price_cap, problem.sections)]
    no_caps = np.full(source.price_cap.shape, np.inf)
    if (hopeless := _stuck(source, no_caps, sections)).any():
        return infeasible.hopeless_sections(problem, sections[hopeless])
    if error := _over_total(source):
        return error
    low, high = 0.0, float(problem.price[:, sections].max())
    for _ in range(40):
        middle = (low + high) / 2
        stuck = _stuck(source, source.price_cap + middle, sections[:256]).any()
        low, high = (middle, high) if stuck else (low, middle)
    dearest = problem.price[:, sections].max()
    zones = np.unique(limits.zone[sections])
    rows = [
        index
        for index, row in enumerate(limits.rows)
        if (row.on, row.sense) == ("spend", "max")
        and row.value < dearest
        and limits.covers[zones, index].any()
    ]
    these, ids = infeasible.named(problem, sections)
    shortfall = (
        f"The work that {these} must have costs at least {money(high)} more than a year allows: "
        f"{listed(ids)}. "
    )
    return _error(source, _names(limits, np.array(rows)), shortfall, ids)


def _over_total(source: Schedules) -> InfeasibleError | None:
    """Return the error if the total budget cannot pay for the least work, in any years."""
    problem, total = source.problem, source.problem.scenario.budget.total
    if total is None:
        return None
    no_caps = np.full(source.price_cap.shape, np.inf)
    tariff = source.tariff(np.zeros(len(source.limits)), 0.0, no_caps, on_all_spend=1.0)
    spends = source.each_batch(
        problem.sections, lambda graph, places: source.cheapest(tariff, graph, places)[0].sum()
    )
    least = math.fsum(spends)
    return (
        infeasible.budget_too_small(problem, least) if least > source.limits.capacity[0] else None
    )


def conflict(source: Schedules, outcome: Outcome, run: Run) -> InfeasibleError:
    """The search has proven that no plan fits."""
    limits = source.limits
    if error := _over_total(source):
        return error
    if outcome.overrun is None or outcome.conflict is None:
        return _whole_jobs_conflict(source, run)
    names = _with_caps(source, outcome.conflict)
    misses = _misses(limits, outcome.overrun, source.row_scale)
    return _error(source, names, f"At its closest, a plan misses {misses}. ", [])


def _with_caps(source: Schedules, rows: IntArray) -> list[str]:
    """Name these rows, and the spend limits that bar single jobs, since the proof rests on both."""
    limits = source.limits
    bars_jobs = (firmness(limits) > 1) & (limits.capacity < source.problem.price.max())
    return _names(limits, np.union1d(rows, np.flatnonzero(bars_jobs)))


def _whole_jobs_conflict(source: Schedules, run: Run) -> InfeasibleError:
    """Parts of jobs would fit, but whole ones do not. Ease the limits to see which matter."""
    limits, capacity = source.limits, source.capacity
    all_names = _names(limits, np.arange(len(limits)))

    def trial(easing: FloatArray) -> Outcome:
        source.capacity = capacity + easing * source.row_scale
        try:
            with run.share(0.2, TRIAL_WORK):
                return search(source, 0.999, run)
        finally:
            source.capacity = capacity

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
        outcome = trial(np.where(rows_of(names), middle, 1e6))
        low, high = (middle, high) if outcome.plans is None else (low, middle)
        closest = closest if outcome.plans is None else outcome.plans
    shortfall = "Parts of jobs would fit, but whole ones do not. "
    if closest is not None:
        use = source.appraise(source.problem.sections, closest).use.total(len(limits))
        overrun = (use - limits.sign * limits.value) * rows_of(names)
        shortfall = f"The closest plan found misses {_misses(limits, overrun, source.row_scale)}. "
    return _error(source, _with_caps(source, np.flatnonzero(rows_of(names))), shortfall, [])
