"""The objective against the budget (the paper's figure 3)."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._model.arrays import Table
from ..._model.errors import InfeasibleError, InputError, StoppedError
from ..._model.network import Network
from ..._model.scenario import Scenario
from ..columns.duals import WarmStart
from ..dp.best_schedules import BestSchedules
from ..dp.section_search import SectionSearch
from ..dp.yearly_dp import OverlayCounts, is_paper_problem
from ..optimize import default_gap, solve_any
from ..problem import no_plan
from ..problem.limits import Limits
from ..problem.problem import Problem
from ..results.evaluation import COST_KINDS, text_column
from ..results.proven_plan import Plan
from ..results.solution import Solution, nothing_found
from ..run import OutOfTime, Run, checked_gap
from ..whole_plans import cost_and_use

# Each point of the paper's problem is one merge; any other point is a whole search.
MERGED_POINTS = 21
SEARCHED_POINTS = 7
MOST_COUNTS = 101
YEARLY_FACTORS = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)


def curve_points(
    network: Network,
    scenario: Scenario,
    budgets: Sequence[float] | None,
    gap: float | None,
    run: Run,
    plan: Plan | None = None,
) -> Table:
    """With the scenario's own `plan`, no point is worse than it where the budget can pay for it."""
    problem = Problem(network, scenario)
    wanted = checked_gap(gap, default_gap(scenario))
    run.sign = problem.objective.sign
    in_full = scenario.budget.exact
    overlays = None
    try:
        if is_paper_problem(problem):
            in_full |= budgets is None and problem.equal_price is not None
            overlays = OverlayCounts(problem, in_full, run)
        amounts = _checked(budgets) if budgets is not None else _budgets(problem, overlays, run)
    except OutOfTime:
        raise nothing_found(run) from None

    points: list[dict[str, Any]] = []
    failure: BaseException = nothing_found(run)
    series = _Series(overlays, wanted, gap is None, run, plan)
    for done, amount in enumerate(amounts):
        try:
            run.report("tracing the curve", fraction=done / len(amounts))
            at_amount = Problem(network, _with_budget(scenario, amount, in_full))
            with run.share(1 / (len(amounts) - done)):
                solution = series.solve(at_amount)
            points.append(_point(amount, in_full, Plan(at_amount, solution, run)))
        except InfeasibleError as error:
            failure = failure if points else error  # a stopped point may yet have a plan
        except StoppedError as error:
            failure = error
            points.append(_unknown_point(amount))
        except KeyboardInterrupt as stop:
            run.note_stop(failure := stop)
        if run.stopped_by == "interrupt":
            break
    if all(math.isnan(point["objective"]) for point in points):
        raise failure
    table = {name: np.array([point[name] for point in points]) for name in points[0]}
    return table | {"status": text_column(table["status"].tolist())}


class _Series:
    """Solves one problem under rising budgets. Each search starts from what the last one left."""

    def __init__(
        self,
        overlays: OverlayCounts | None,
        gap: float,
        polish: bool,
        run: Run,
        plan: Plan | None = None,
    ) -> None:
        self._overlays, self._gap, self._polish, self._run = overlays, gap, polish, run
        self._plan = plan
        self._graphs: SectionSearch | None = None
        self._last: Solution | None = None

    def solve(self, problem: Problem) -> Solution:
        try:
            if self._overlays is not None:
                return self._overlays.solve(problem, self._gap, self._run)
            if problem.scenario.budget.exact:
                no_plan.exact_count(problem)
            self._last = self._search(
                BestSchedules(problem, Limits(problem), self._run, self._graphs)
            )
        except OutOfTime:
            raise nothing_found(self._run) from None
        return self._last

    def _search(self, schedules: BestSchedules) -> Solution:
        start, plan = self._last, self._plan
        if plan is not None and (start is None or plan._solution.cost <= start.cost):
            if schedules.problem.scenario.budget == plan.scenario.budget:
                return plan._solution
            if (cost_and_use(schedules, plan._actions)[1] <= schedules.capacity).all():
                start = plan._solution
        known, guess = None if start is None else start.actions, None
        # A plan that had no budget has no dual for one.
        if start is not None and len(start.duals) == len(schedules.capacity):
            guess = WarmStart(start.duals, is_rough=True)
        try:
            return solve_any(schedules, self._gap, self._polish, self._run, known, guess)
        finally:
            self._graphs = schedules.grown


def _unknown_point(amount: float) -> dict[str, Any]:
    """The search at this budget ended before it found a plan, or proved that there is none."""
    figures = ("objective", "bound", "gap", "spend", *(f"{kind}_cost" for kind in COST_KINDS))
    point = {"budget": amount, **dict.fromkeys(figures[:3], math.nan), "status": "stopped"}
    return point | {"spent_in_full": False, **dict.fromkeys(figures[3:], math.nan)}


def _point(amount: float, in_full: bool, plan: Plan) -> dict[str, Any]:
    return {
        "budget": amount,
        "objective": plan.objective,
        "bound": plan.bound,
        "gap": plan.gap,
        "status": plan.status,
        "spent_in_full": in_full and plan.scenario.budget.yearly is None,
        "spend": math.fsum(plan.years["spend"]),
        **{f"{kind}_cost": plan.costs[kind] for kind in COST_KINDS},
    }


def _checked(budgets: Sequence[float]) -> list[float]:
    try:
        amounts = np.unique(np.asarray(budgets, float))
    except (TypeError, ValueError):
        amounts = np.empty(0)
    if not len(amounts) or not (np.isfinite(amounts) & (amounts >= 0)).all():
        raise InputError(f"budgets is {budgets!r}. Give one or more amounts, 0 or more.")
    return [float(amount) for amount in amounts]


def _with_budget(scenario: Scenario, amount: float, in_full: bool) -> Scenario:
    """Set the mean yearly budget if there is one, keeping its profile; otherwise the total."""
    budget = scenario.to_dict().get("budget", {})
    yearly = scenario.budget.yearly
    if yearly is None:
        return scenario.replace(budget={"total": amount, "exact": in_full})
    mean = float(np.mean(yearly))
    level = amount if isinstance(yearly, float) or not mean else np.multiply(yearly, amount / mean)
    return scenario.replace(budget=budget | {"yearly": level})


def around_yearly(scenario: Scenario, factors: Sequence[float]) -> list[float]:
    """Return the mean yearly budget and multiples of it, or if it is 0, of the funds' money."""
    own = float(np.mean(scenario.budget.yearly or 0.0))
    size = own or math.fsum(np.mean(fund.yearly) for fund in scenario.fund)
    return sorted({own, *(size * factor for factor in factors)})


def _budgets(problem: Problem, overlays: OverlayCounts | None, run: Run) -> list[float]:
    """Return budgets around the scenario's own, over the range in which money matters."""
    scenario, budget = problem.scenario, problem.scenario.budget
    if budget.yearly is not None:
        return around_yearly(scenario, YEARLY_FACTORS)
    unlimited = Problem(problem.network, scenario.replace(budget=None))
    with run.share(1 / SEARCHED_POINTS):
        solution = _Series(overlays, default_gap(scenario), False, run).solve(unlimited)
    enough = math.fsum(Plan(unlimited, solution).years["spend"])
    least = 0.0 if overlays is None else overlays.least_spend
    count = SEARCHED_POINTS if overlays is None else MERGED_POINTS
    price, own = problem.equal_price, budget.total or 0.0
    if price is None or (overlays is None and not budget.exact):
        top = min(enough, 2 * own) if own > least else enough
        return sorted({*np.linspace(least, max(top, least), count).tolist(), max(own, least)})
    top = own if own > least else max(1.5 * enough, least)
    if overlays is not None:
        top = min(top, overlays.most_spend)
    first, last = round(least / price), math.floor(top / price * (1 + 1e-12))
    if overlays is not None and last - first < MOST_COUNTS:
        count = last - first + 1
    counts = {*np.linspace(first, last, count).round().tolist(), min(round(enough / price), last)}
    return [float(jobs * price) for jobs in sorted(counts)]
