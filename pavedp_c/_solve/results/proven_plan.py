"""The best plan found, with the proof of how good it is."""

import math
from html import escape
from typing import Any

import numpy as np

from ..._model.arrays import BoolArray, Table
from ..._model.digits import decimals_for, figure, percent
from ..lazy import lazy
from ..problem.problem import Problem
from ..run import Run, StopReason, relative_gap
from .evaluation import Evaluation
from .solution import Solution, Status, status_of

_OBJECTIVES = {
    "life_cycle_cost": "Life-cycle cost",
    "condition": "Mean condition",
    "spend": "Discounted spend",
}


def finite_or_none(value: float) -> float | None:
    """JSON has no infinity."""
    return value if math.isfinite(value) else None


class Plan(Evaluation):
    """A schedule that keeps every limit. Made by `optimize`.

    It has all that an `Evaluation` has.

    Attributes
    ----------
    status : str
        "optimal", "within_gap" of the gap asked for, or "stopped" short of it.
    bound : float
        No plan has a better objective. It is infinite if nothing is proven.
    gap : float
        |objective - bound| / |objective|.
    stopped_by : str or None
        What ended a stopped search: "time_limit", "work_limit" or "interrupt".
    keeping_cost : float or None
        By how much keeping adopted jobs made the objective worse. None if none is adopted.
    """

    def __init__(self, problem: Problem, solution: Solution, run: Run | None = None) -> None:
        super().__init__(problem, solution.actions)
        self._solution = solution
        self._objective = problem.objective.sign * solution.cost + 0.0
        self.bound: float = problem.objective.sign * solution.bound + 0.0
        self.gap: float = relative_gap(solution.cost, solution.bound)
        self.status: Status = status_of(solution.cost, solution.bound, solution.wanted_gap)
        self.stopped_by: StopReason | None = None
        if self.status == "stopped":
            self.stopped_by = solution.stopped_by or "work_limit"
        self.keeping_cost = None if problem.adopted is None else solution.keeping_cost
        if solution.needs_check:
            self._check(run or Run())

    def _check(self, run: Run) -> None:
        """Have the evaluator, which shares no sums with the search, confirm the plan."""
        try:
            self.__dict__["_totals"] = self._tally(run)
        except KeyboardInterrupt:
            # The search is over, so a first Ctrl-C must not cost its plan.
            self.__dict__["_totals"] = self._tally(run)
        if not self.feasible:
            cause = self.violations["message"][0]
            raise RuntimeError(f"The search returned a plan that breaks a rule: {cause}.")

    @property
    def objective(self) -> float:
        """The scenario's objective: a discounted cost, the mean condition, or a measure's sum."""
        return self._objective

    @property
    def _binding(self) -> BoolArray:
        binding = super()._binding | (self._solution.duals > 0)
        in_the_way = self._solution.in_the_way
        return binding if in_the_way is None else binding | in_the_way

    @lazy
    def limits(self) -> Table:
        """As for an evaluation, with `shadow_price`: the gain from easing a limit by one unit."""
        return {**super().limits, "shadow_price": self._solution.duals + 0.0}

    @lazy
    def _fund_use(self) -> Table | None:
        """As for an evaluation, with `shadow_price`: the gain from one more unit of the money."""
        if (funding := self._funding) is None:
            return None
        return {**funding.by_fund, "shadow_price": funding.worth(self._solution.duals)}

    def _verdict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "objective": self.objective,
            "bound": finite_or_none(self.bound),
            "gap": finite_or_none(self.gap),
            **({} if self.keeping_cost is None else {"keeping_cost": self.keeping_cost}),
        }

    def __repr__(self) -> str:
        return f"<Plan: {self.status}, objective {self.objective:,.10g}, gap {self.gap:.2g}>"

    def _repr_html_(self) -> str:
        scenario, years = self.scenario, self.years
        goal = scenario._goal
        name = f"Sum of {goal.name}" if goal.is_measure else _OBJECTIVES[goal.name]
        unit = f" {scenario.currency}".rstrip() if goal.is_money else ""
        summary = (
            f"{name} {figure(self.objective)}{unit}: {self.status.replace('_', ' ')}, "
            f"gap {percent(self.gap, upwards=True)}. {np.count_nonzero(self._actions):,} "
            f"treatments on {len(self.network):,} sections."
        )
        decimals = decimals_for(years["mean_condition"])
        names = ("year", "sections_treated", "spend", "mean_condition", "share_poor")
        columns = [years[name] for name in names]
        rows = "".join(
            f"<tr><td>{year}</td><td>{treated:,}</td><td>{spend:,.0f}</td>"
            f"<td>{figure(condition, decimals)}</td><td>{poor:.1%}</td></tr>"
            for year, treated, spend, condition, poor in zip(*columns, strict=True)
        )
        return (
            f"<p><b>{escape(scenario.name or 'Plan')}</b>. {escape(summary)}</p><table><tr>"
            "<th>Year</th><th>Sections treated</th><th>Spend</th><th>Mean condition</th>"
            f"<th>Poor area</th></tr>{rows}</table>"
        )
