"""What a schedule costs, the conditions that it leads to, and the rules that it breaks."""

import math
from typing import Any, NamedTuple

import msgspec
import numpy as np

from ..._model.arrays import Actions, AnyArray, BoolArray, FloatArray, IntArray, Table, built_in
from ..._model.network import Network
from ..._model.scenario import Scenario
from ..lazy import lazy
from ..problem.limits import YEARLY_BUDGET, Limits, money
from ..problem.problem import Problem
from ..problem.rules import breaches
from ..program.expressions import CONDITION, Expression, changing
from ..projects.layout import Layout
from ..projects.neighbours import find_neighbours
from ..projects.setups import Setups
from ..run import Run, chunks
from .changes import changes_table
from .funding import Funding

COST_KINDS = ("repair", "maintenance", "user", "salvage")


class _Totals(NamedTuple):
    cost: float
    used: FloatArray  # of each row of the limits, signed as the rows are
    years: dict[str, FloatArray]
    measures: dict[str, FloatArray]  # before any mean is divided by its weight
    breaking: IntArray  # the sections that break a rule


def structs(table: Table) -> list[msgspec.Struct]:
    """Return a table's rows in the form that is quickest to make and to encode as JSON."""
    row = msgspec.defstruct("Row", list(table), gc=False)
    return list(map(row, *(column.tolist() for column in table.values())))


def records(table: Table) -> list[dict[str, Any]]:
    """Return a table's rows in built-in types."""
    rows: list[dict[str, Any]] = built_in(structs(table))
    return rows


def text_column(values: Any) -> AnyArray:
    return np.array(values, dtype=object)


class Evaluation:
    """A schedule's results. Made by `evaluate`; tables are dicts of arrays, built on first use."""

    def __init__(self, problem: Problem, actions: Actions) -> None:
        self.network: Network = problem.network
        self.scenario: Scenario = problem.scenario
        self._actions = actions
        self.__dict__["_problem"] = problem
        if self.scenario.projects is not None:
            find_neighbours(self.network, self.scenario.projects)  # a wrong column shows now
        if problem.has_formulas and type(self) is Evaluation:
            self.__dict__["_totals"] = self._tally(Run())  # a formula that fails shows now

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what is built on use, which includes the compiled tables."""
        built = {name for name in self.__dict__ if isinstance(getattr(type(self), name, 0), lazy)}
        return {name: value for name, value in self.__dict__.items() if name not in built}

    def __repr__(self) -> str:
        return f"<Evaluation: objective {self.objective:,.10g}, feasible {self.feasible}>"

    @lazy
    def _problem(self) -> Problem:
        return Problem(self.network, self.scenario)

    @lazy
    def _limits(self) -> Limits:
        return Limits(self._problem)

    @lazy
    def _layout(self) -> Layout | None:
        if self.scenario.projects is None:
            return None
        return Layout(Setups(self._problem, self._limits), self._actions)

    @property
    def _parts(self) -> list[slice]:
        return chunks(len(self.network), 400 * self.scenario.years)

    @property
    def _bands(self) -> tuple[float, float]:
        """The conditions below which a section is poor, and from which it is good."""
        given = self.scenario.condition
        poor, good = self._problem.model.bands
        if given.poor is not None:
            poor, good = given.poor, max(good, given.poor)
        if given.good is not None:
            poor, good = min(poor, given.good), given.good
        return poor, good

    @lazy
    def _totals(self) -> _Totals:
        return self._tally(Run())

    def _tally(self, run: Run) -> _Totals:
        """Follow every section's schedule, and add up what the results need."""
        problem, limits, model = self._problem, self._limits, self._problem.section_model
        poor, good = self._bands
        amounts = {
            "mean_condition": model.amount("mean_condition"),
            "not_good": model.amount("share_below", good),
            "poor": model.amount("share_below", poor),
            **{kind: model.running_cost(kind) for kind in COST_KINDS[1:]},
        }
        wanted = [*limits.amounts, *amounts.values(), *model.measures.values()]
        wanted += map(changing, self.scenario.variables)  # so that each is checked

        def add_up(part: slice) -> tuple[float, FloatArray, FloatArray, IntArray]:
            sections, actions = problem.sections[part], self._actions[part]
            trace = problem.simulate(sections, actions, wanted, checks=True)
            if len(faults := np.argwhere(trace.faults())):
                row, year = faults[0].tolist()
                raise problem.quoter.fault(part.start + row, actions[row, : year + 1])
            used = limits.use(sections, actions, trace).total(len(limits))
            sums = np.vstack([trace.price.sum(axis=0), trace.after[len(limits.amounts) :].sum(1)])
            breaking = np.unique(np.flatnonzero(trace.broken) // problem.years)
            return trace.cost.sum(), used, sums, sections[breaking]

        # Summed a part at a time, so that rounding does not build up over a million sections.
        costs, used, sums, breaking = zip(*run.map(add_up, self._parts), strict=True)
        spend, *by_year = np.sum(sums, axis=0)
        if (layout := self._layout) is not None:
            costs, used, spend = (*costs, layout.cost), (*used, layout.used), spend + layout.spend
        return _Totals(
            math.fsum(costs),
            np.sum(used, axis=0),
            {"spend": spend, **dict(zip(amounts, by_year, strict=False))},
            dict(zip(model.measures, by_year[len(amounts) :], strict=False)),
            np.concatenate(breaking),
        )

    @property
    def objective(self) -> float:
        """The scenario's objective: a discounted cost, the mean condition, or a measure's sum."""
        return self._problem.objective.sign * self._totals.cost

    @lazy
    def condition(self) -> FloatArray:
        """Each section's condition in each year, sections x years."""
        return self._by_section([CONDITION])[0]

    @lazy
    def variables(self) -> dict[str, FloatArray]:
        """Each of the scenario's variables after each year's work, sections x years."""
        names = list(self.scenario.variables)
        return dict(zip(names, self._by_section(list(map(changing, names))), strict=True))

    def _by_section(self, wanted: list[Expression]) -> list[FloatArray]:
        problem = self._problem
        values = np.empty((len(wanted), *self._actions.shape))
        for part in self._parts if wanted else ():
            trace = problem.simulate(problem.sections[part], self._actions[part], wanted)
            values[:, part] = trace.after
        return list(values)

    def _job_costs(self, part: slice) -> FloatArray:
        """Return what each year's work costs these sections, in the money of that year."""
        price = self._problem.simulate(self._problem.sections[part], self._actions[part]).price
        return price if self._layout is None else price + self._layout.shares[part]

    def _condition_under(self, sections: IntArray, actions: Actions) -> FloatArray:
        """Return these sections' conditions under other schedules."""
        condition: FloatArray = self._problem.simulate(sections, actions).after[0]
        return condition

    @lazy
    def schedule(self) -> Table:
        """The work, by section and then year: section, year, treatment and undiscounted cost.

        With `[projects]`, also each job's project, and the share of a set-up that is in its cost.
        """
        sections, years = np.nonzero(self._actions)
        kinds = self._actions[sections, years] - 1
        costs = [self._job_costs(part)[self._actions[part] > 0] for part in self._parts]
        jobs = {
            "section": self.network.id[sections],
            "year": years + self.scenario.start_year,
            "treatment": text_column([each.name for each in self.scenario.treatment])[kinds],
            "cost": np.concatenate(costs),
        }
        if (layout := self._layout) is None:
            return jobs
        shares = layout.shares[sections, years]
        return jobs | {"project": layout.ids_of(sections, years), "setup_cost": shares}

    @lazy
    def projects(self) -> Table | None:
        """The projects by year and route, or None if the scenario has no `[projects]`."""
        if self._layout is None:
            return None
        return self._layout.table(np.concatenate([self._job_costs(part) for part in self._parts]))

    @lazy
    def _funding(self) -> Funding | None:
        if not self.scenario.fund:
            return None
        return Funding(self._problem, self._limits, self._actions, self.schedule["cost"])

    @lazy
    def funding(self) -> Table | None:
        """Who pays for each job: section, year, fund and amount. None without `[[fund]]`.

        The agency's own money is the fund "budget".
        """
        return None if self._funding is None else self._funding.by_job

    @lazy
    def _fund_use(self) -> Table | None:
        """For the own money and each fund, in each year: fund, year, amount and used."""
        return None if self._funding is None else self._funding.by_fund

    @lazy
    def changes(self) -> Table | None:
        """What became of each adopted job, and the programme's new ones. None if none is adopted.

        The columns are section, change ("kept", "moved", "changed", "dropped" or "new"),
        adopted_year, adopted_treatment, year and treatment.
        """
        adopted = self._problem.adopted
        return None if adopted is None else changes_table(self._problem, adopted, self._actions)

    @property
    def _project_places(self) -> tuple[FloatArray, FloatArray]:
        """Where each project starts and ends, in km along its route."""
        assert self._layout is not None
        return self._layout.along_route

    @lazy
    def years(self) -> Table:
        """For each year: spend, mean condition, shares of area, discounted costs, measures."""
        problem, sums = self._problem, self._totals.years
        area, discount = problem.area.sum(), problem.objective.discount
        rated = np.where(np.isfinite(sums["mean_condition"]), area, np.nan)
        not_good, poor = ((sums[key] / rated).round(14).clip(0, 1) for key in ("not_good", "poor"))
        measures = self._totals.measures
        return {
            "year": np.arange(problem.years) + self.scenario.start_year,
            "spend": sums["spend"],
            "mean_condition": sums["mean_condition"] / area,
            "sections_treated": np.count_nonzero(self._actions, axis=0),
            "share_good": 1 - not_good,
            "share_fair": np.maximum(not_good - poor, 0.0),
            "share_poor": poor,
            "repair_cost": sums["spend"] * discount,
            **{f"{kind}_cost": sums[kind] + 0.0 for kind in COST_KINDS[1:]},
            **{name: total / problem.total_weight(name) for name, total in measures.items()},
        }

    @lazy
    def costs(self) -> dict[str, float]:
        """Discounted repair, maintenance, user and salvage (negative) costs, and their total."""
        costs = {kind: math.fsum(self.years[f"{kind}_cost"]) for kind in COST_KINDS}
        return costs | {"total": math.fsum(costs.values())}

    @property
    def _overrun(self) -> FloatArray:
        """By how much each row is broken, in units of its tolerance."""
        limits = self._limits
        excess = self._totals.used - limits.sign * limits.value
        overrun: FloatArray = excess / limits.tolerance
        return overrun

    @property
    def _binding(self) -> BoolArray:
        return self._overrun >= -1

    @lazy
    def limits(self) -> Table:
        """Each limit in each year (None for a sum): its value, its use and whether it binds."""
        limits, first = self._limits, self.scenario.start_year
        rows = limits.rows
        return {
            "limit": text_column([row.name for row in rows]),
            "year": text_column([None if row.is_summed else first + row.last_year for row in rows]),
            "on": text_column([row.on for row in rows]),
            "sense": text_column([row.sense for row in rows]),
            "value": limits.value.copy(),
            "used": limits.sign * self._totals.used + 0.0,
            "binding": self._binding,
        }

    @lazy
    def violations(self) -> Table:
        """The broken rules: rule, section (None for a limit), year and message."""
        problem, limits, table = self._problem, self._limits, self.limits
        found: list[tuple[str, str | None, int | None, str]] = []
        broken = np.flatnonzero(self._overrun > 1).tolist()
        unpaid = {limits.rows[at].first_year for at in broken if limits.rows[at].funds is not None}
        found += map(self._own_money_breach, sorted(unpaid))
        for index in (at for at in broken if limits.rows[at].funds is None):
            row = limits.rows[index]
            used, value = (limits.amount(index, table[key][index]) for key in ("used", "value"))
            side = "above the most" if row.sense == "max" else "below the least"
            message = f"{limits.describe(index)}: {used} is {side} allowed, {value}"
            found.append((row.name, None, table["year"][index], message))
        breaking = self._totals.breaking
        for part in chunks(len(breaking), 200 * problem.years):
            sections = breaking[part]
            for breach in sorted(breaches(problem, sections, self._actions[sections])):
                section = str(self.network.id[sections[breach.row]])
                year = self.scenario.start_year + breach.year
                found.append((breach.rule, section, year, breach.message))
        found += self._layout.shortfalls() if self._layout else ()
        names = ("rule", "section", "year", "message")
        return {name: text_column([row[at] for row in found]) for at, name in enumerate(names)}

    def _own_money_breach(self, year: int) -> tuple[str, None, int, str]:
        """One breach stands for all of a year's rows of funds, in the terms of the split."""
        assert self._fund_use is not None
        label, used, amount = (self._fund_use[key][year] for key in ("year", "used", "amount"))
        message = (
            f"{YEARLY_BUDGET} in year {label}: the funds leave {money(used)} to pay, which is "
            f"above the most allowed, {money(amount)}"
        )
        return YEARLY_BUDGET, None, int(label), message

    @property
    def feasible(self) -> bool:
        """Whether the schedule keeps every rule and limit."""
        return len(self.violations["rule"]) == 0

    def _verdict(self) -> dict[str, Any]:
        violations = structs(self.violations)
        return {"objective": self.objective, "feasible": self.feasible, "violations": violations}

    def _json_object(self) -> dict[str, Any]:
        goal = self.scenario._goal
        tables = ("schedule", "years", "limits", "projects", "funding", "changes")
        return {
            **self._verdict(),
            **({"objective_measure": goal.name} if goal.is_measure else {}),
            "sections": len(self.network),
            "costs": self.costs,
            **{name: structs(x) for name in tables if (x := getattr(self, name)) is not None},
        }

    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command prints with `--json`."""
        whole: dict[str, Any] = built_in(self._json_object())
        return whole
