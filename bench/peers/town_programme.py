"""A seeded town as one integer programme for HiGHS. It shares no code with the package.

Each section sends a unit of flow from its survey to the end of the plan. A node is a job with the
age that it leaves, and an arc is the spell from there to the next job. A project starts where a
section has a job that the one before it lacks.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import highspy
import numpy as np

from ..towns import CURVES, Town

TOLERANCE = 1e-9


class Result(NamedTuple):
    objective: float | None
    bound: float  # infinitely bad if it is proven that there is no plan
    schedule: list[dict[str, Any]]


class _Job(NamedTuple):
    year: int
    treatment: int  # -1 stands for the survey
    age: float


def solve(town: Town, time_limit_s: float) -> Result:
    """The time limit applies to HiGHS alone, not to building the programme."""
    programme = _Programme(town)
    highs = programme.highs
    highs.setOptionValue("mip_rel_gap", 1e-6)
    highs.setOptionValue("time_limit", float(time_limit_s))
    highs.run()
    info, sign = highs.getInfo(), -1 if town.settings["objective"] == "condition" else 1
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Result(None, sign * math.inf, [])
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Result(None, sign * info.mip_dual_bound, [])
    flow = np.array(highs.getSolution().col_value)
    names = [each["name"] for each in town.settings["treatment"]]
    schedule = [
        {"section": town.sections["id"][section], "year": year + 1, "treatment": names[k]}
        for (section, year, k), arcs in programme.jobs.items()
        if flow[arcs].sum() > 0.5
    ]
    return Result(sign * info.objective_function_value, sign * info.mip_dual_bound, schedule)


class _Programme:
    def __init__(self, town: Town) -> None:
        self._sections, self._settings = town
        self._years, self._treatments = town.settings["years"], town.settings["treatment"]
        self._area = town.sections["length"] * 1000 * town.sections["width"]
        self._discount = (1 + town.settings["discount_rate"]) ** -np.arange(1.0, self._years + 1)
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.jobs: dict[tuple[int, int, int], list[int]] = defaultdict(list)
        # By measure and year: each column's amount.
        self._amounts: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
        for section in range(len(self._area)):
            self._add_section(section)
        if "projects" in town.settings:
            self._add_projects()
        self._add_limits()

    def _column(self, cost: float, year: int, price: float) -> int:
        column = self.highs.getNumCol()
        if price:
            self._amounts["spend", year][column] = price
            cost += price * self._discount[year] * (self._settings["objective"] != "condition")
        self.highs.addCol(cost, 0, 1, 0, np.empty(0, np.int32), np.empty(0))
        self.highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        return column

    def _row(self, low: float, high: float, terms: dict[int, float]) -> None:
        columns, amounts = np.array(list(terms), np.int32), np.array(list(terms.values()), float)
        self.highs.addRow(low, high, len(terms), columns, amounts)

    def _add_section(self, section: int) -> None:
        ages, conditions = np.array(CURVES[self._sections["family"][section]], float).T
        surveyed = float(np.interp(-self._sections["condition"][section], -conditions, ages))
        nodes = [_Job(0, -1, surveyed)]
        balance: dict[_Job, dict[int, float]] = {nodes[0]: {}}
        for tail in nodes:  # grows as heads are found
            spell = np.interp(tail.age + np.arange(self._years - tail.year), ages, conditions)
            for head in [*self._next_jobs(section, tail, spell), None]:
                end = self._years if head is None else head.year
                column = self._add_arc(section, tail, head, spell[: end - tail.year])
                balance[tail][column] = 1.0
                if head is not None:
                    nodes += [] if head in balance else [head]
                    balance.setdefault(head, {})[column] = -1.0
                    self.jobs[section, head.year, head.treatment].append(column)
        for node, terms in balance.items():
            self._row(node.treatment < 0, node.treatment < 0, terms)

    def _next_jobs(self, section: int, tail: _Job, spell: Any) -> Iterator[_Job]:
        family = self._sections["family"][section]
        ages, conditions = np.array(CURVES[family], float).T
        wait = 0 if tail.treatment < 0 else self._treatments[tail.treatment]["min_interval"]
        for waited in range(wait, len(spell)):
            for k, treatment in enumerate(self._treatments):
                low, high = treatment.get("min_condition", 0), treatment["max_condition"]
                suits = family in treatment.get("families", CURVES)
                if not (suits and low - TOLERANCE <= spell[waited] <= high + TOLERANCE):
                    continue
                if "reset_to" in treatment:
                    age = float(np.interp(-treatment["reset_to"], -conditions, ages)) + 1
                else:
                    age = max(tail.age + waited - treatment["extends_years"], 0.0)
                yield _Job(tail.year + waited, k, round(age, 10))

    def _add_arc(self, section: int, tail: _Job, head: _Job | None, spell: Any) -> int:
        area, settings = self._area[section], self._settings
        share, discount = area / self._area.sum(), self._discount[tail.year :][: len(spell)]
        cost = 0.0
        if settings["objective"] == "condition":
            cost = -share * spell.sum() / self._years
        elif settings["objective"] == "life_cycle_cost":
            rates = {kind: terms[::-1] for kind, terms in settings["costs"].items()}
            cost = area * (np.polyval(rates["maintenance_per_m2"], spell) * discount).sum()
            if head is None:
                cost -= area * np.polyval(rates["salvage_per_m2"], spell[-1]) * discount[-1]
        price = 0.0 if head is None else area * self._treatments[head.treatment]["cost_per_m2"]
        column = self._column(cost, 0 if head is None else head.year, price)
        for year, condition in enumerate(spell.tolist(), tail.year):
            self._amounts["mean_condition", year][column] = share * condition
            if condition < 40 - TOLERANCE:
                self._amounts["share_below", year][column] = share
        return column

    def _add_projects(self) -> None:
        street, length = self._sections["street"], self._sections["length"]

        def job(section: int, like: int, year: int, k: int, sign: float) -> dict[int, float]:
            is_near = 0 <= section < len(street) and street[section] == street[like]
            return dict.fromkeys(self.jobs.get((section, year, k), []) if is_near else [], sign)

        for section, year, k in list(self.jobs):
            treatment, kind = self._treatments[k], (section, year, k)
            starts = {self._column(0.0, year, treatment["setup_cost"]): 1.0}
            own, before = job(section, *kind, -1.0), job(section - 1, *kind, 1.0)
            self._row(0, math.inf, starts | own | before)
            self._row(-math.inf, 0, starts | own)
            self._row(-math.inf, 1, starts | before)
            last, reached = section, length[section]
            while reached < treatment.get("min_length_km", 0) - TOLERANCE:
                last += 1
                self._row(-math.inf, 0, starts | (more := job(last, *kind, -1.0)))
                reached += length[last] if more else math.inf

    def _add_limits(self) -> None:
        budget = self._settings["budget"]
        for year in range(self._years):
            paid = range(0 if budget["carry_over"] else year, year + 1)
            terms = {at: x for n in paid for at, x in self._amounts["spend", n].items()}
            self._row(-math.inf, budget["yearly"] * len(paid), terms)
        for limit in self._settings["limit"]:
            for year in range(limit["years"][0] - 1, limit["years"][1]):
                low, high = limit.get("min", -math.inf), limit.get("max", math.inf)
                self._row(low, high, self._amounts[limit["on"], year])
