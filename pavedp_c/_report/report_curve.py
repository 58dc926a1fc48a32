"""The budget curve in a plan's report. Whether it is quick is judged by size and counted work."""

import math

from .._model.arrays import Table
from .._model.errors import InfeasibleError, StoppedError
from .._solve.analysis.budget_curve import around_yearly, curve_points
from .._solve.dp.yearly_dp import is_paper_problem
from .._solve.results.proven_plan import Plan
from .._solve.run import Run
from .curve_tables import with_plans

_TOWN_SECTIONS, _CITY_SECTIONS = 2_000, 50_000
# Both are about as fine as a chart can show. A town's last tenths of a percent are slow to prove.
_TOWN_GAP, _CITY_GAP = 5e-3, 1e-3
# For all the points of a curve that nobody asked for; a unit is about a nanosecond of one core.
_TOWN_WORK, _CITY_WORK = 1.5e9, 6e9
# Of a city's yearly budget. Five points show the curve's shape, and each takes most of a second.
_CITY_FACTORS = (0.5, 0.75, 1.0, 1.5, 2.0)
_WIDEST_GAP_SHOWN = 0.05


def curve_for_report(plan: Plan, wanted: bool | None, run: Run) -> Table | None:
    """`wanted` is None for a curve only where it takes a few seconds."""
    if not (_may_be_quick(plan) if wanted is None else wanted):
        return None
    is_town = len(plan.network) <= _TOWN_SECTIONS
    gap: float | None = _TOWN_GAP if is_town else _CITY_GAP
    work = math.inf if wanted else _TOWN_WORK if is_town else _CITY_WORK
    if is_paper_problem(plan._problem):
        gap, work = None, math.inf
    is_brief = plan.scenario.budget.yearly is not None and not (wanted or is_town)
    budgets = around_yearly(plan.scenario, _CITY_FACTORS) if is_brief else None
    try:
        with run.share(1, work):
            curve = curve_points(plan.network, plan.scenario, budgets, gap, run, plan)
    except (InfeasibleError, StoppedError):
        return None
    gaps = with_plans(curve)["gap"]
    return curve if len(gaps) and (wanted or gaps.max() <= _WIDEST_GAP_SHOWN) else None


def _may_be_quick(plan: Plan) -> bool:
    sections = len(plan.network)
    # A town's work goes into polishing its plan, which the curve's points do without.
    is_cheap = sections <= _TOWN_SECTIONS or plan._solution.work <= _CITY_WORK / 2
    return (
        sections <= _CITY_SECTIONS
        and (is_cheap or is_paper_problem(plan._problem))
        and plan.scenario.objective != "spend"
        and plan.stopped_by != "interrupt"
        and math.isfinite(plan.bound)
    )
