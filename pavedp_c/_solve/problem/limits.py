"""Budgets and limits as rows: the sum of the sections' uses of a row is at most its capacity."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..._kernels.limit_use import UseTable
from ..._model.arrays import Actions, BoolArray, CodeArray, FloatArray, IntArray
from ..._model.errors import InputError
from ..._model.parts import LIFE_CYCLE_COST, TOLERANCE, Bound, Limit
from ..._model.settings import LARGEST_NUMBER
from ..options import Options, Use, ranges
from ..program.expressions import Expression
from .funds import Funds, subsets
from .matching import members_of
from .problem import Problem
from .simulator import Trace

TOTAL_BUDGET = "total budget"
YEARLY_BUDGET = "yearly budget"
# What a row on the objective is `on`, as a cost. No measure can have this name.
OBJECTIVE = ""
# A budget that bars nothing.
UNLIMITED = LARGEST_NUMBER / 1000
# The search keeps a dense matrix of rows x rows.
MAX_ROWS = 4000


def leeway(amount: float) -> float:
    """Return by how much a sum may pass `amount`.

    A relative 1e-9, but under a unit of money, so that no plan shows as over budget.
    """
    return min(0.99 * TOLERANCE * abs(amount), max(0.25, 1e-13 * abs(amount)))


class Row(NamedTuple):
    name: str
    on: str
    sense: Literal["min", "max"]
    value: float
    first_year: int
    last_year: int
    part: int = 0  # indexes Limits.parts
    below: float | None = None
    treatments: tuple[str, ...] | None = None
    is_summed: bool = False  # one bound for all its years, not one of a bound for each
    is_budget: bool = False  # from [budget]
    # With funds, a row of the yearly budget holds the own money and that of these funds.
    funds: tuple[int, ...] | None = None

    @property
    def caps_spend(self) -> bool:
        return (self.on, self.sense) == ("spend", "max")


class Limits:
    """A `min` row is negated, so that every row is an upper bound.

    A row adds up one of `amounts` times its `factor`, or the prices of jobs times `on_price`, or
    both. A zone is a set of sections that fall under the same rows and funds.
    """

    def __init__(self, problem: Problem, more_rows: Sequence[Row] = ()) -> None:
        self._problem = problem
        self.parts: list[BoolArray | None] = [None]  # None is the whole network
        self.rows = rows = [*self._budget_rows(), *self._limit_rows(), *more_rows]
        fund_parts = [
            self._part(members_of(problem, fund.where, f'Fund "{fund.name}"', may_be_empty=True))
            for fund in problem.scenario.fund
        ]
        if len(rows) > MAX_ROWS:
            raise InputError(
                f"The limits make {len(rows):,} yearly bounds; the most is {MAX_ROWS:,}. "
                "Merge limits, or give them fewer years."
            )
        self.sign = np.array([1.0 if row.sense == "max" else -1.0 for row in rows])
        self.value = np.array([row.value for row in rows], float)
        self.first_year = np.array([row.first_year for row in rows], np.int32)
        self.last_year = np.array([row.last_year for row in rows], np.int32)
        self.caps_spend: BoolArray = np.array([row.caps_spend for row in rows], bool)
        self.counted = np.array(
            [
                [each.name in (row.treatments or (each.name,)) for each in problem.treatments]
                for row in rows
            ],
            np.uint8,
        ).reshape(len(rows), len(problem.treatments))
        # What the rows add up besides prices, and each row's index among those; -1 for spend.
        amounts = [None if row.on == "spend" else self._amount(row) for row in rows]
        self.amounts = [each for each in dict.fromkeys(amounts) if each is not None]
        self.quantity = np.array([self.amounts.index(x) if x else -1 for x in amounts], np.int32)
        self.factor = self._factors()
        self.price_factor = self._price_factors()
        self.counts_price: BoolArray = np.asarray(self.price_factor.any(axis=1))
        self.tolerance, slack = np.array([self._room(row) for row in rows]).reshape(-1, 2).T
        self.capacity: FloatArray = self.sign * self.value + slack

        self.zone, in_part = self._zones()
        self.covers: BoolArray = in_part[:, [row.part for row in rows]]  # [zone, row]
        self._zone_size = self.covers.sum(axis=1)
        self.funds = Funds(problem.scenario, in_part[:, fund_parts])
        # The rows that count only part of some prices, since other funds can pay the rest.
        self.is_partial = np.array([self.funds.leaves_out(row.funds) for row in rows], bool)
        self._table = self._use_table()

    def __len__(self) -> int:
        return len(self.rows)

    def _use_table(self) -> UseTable:
        zones, rows = np.nonzero(self.covers)
        self._zone_start = ranges(np.zeros_like(self._zone_size), self._zone_size)[1]
        self._portion = portion = np.zeros((len(rows), 1 + len(self._problem.treatments)))
        portion[:, 1:] = self.counted[rows]
        for row in np.flatnonzero(self.is_partial).tolist():
            portion[rows == row, 1:] = self.portion(row)[zones[rows == row]]
        return UseTable(
            self.zone,
            self._zone_start,
            rows.astype(np.int32),
            portion,
            self.quantity,
            self.counts_price.astype(np.uint8),
            self.first_year,
            self.last_year,
            self.factor,
            self.price_factor,
        )

    def portion(self, row: int) -> FloatArray:
        """Return how much of a job a row counts, from 0 to 1, by zone and treatment."""
        if (funds := self.rows[row].funds) is not None:
            return self.funds.left_to(funds)
        return np.outer(self.covers[:, row], self.counted[row]).astype(float)

    def on_price(self, row: int) -> FloatArray:
        """Return what a unit of money paid for a job, or for its set-up, uses of a row.

        That is by zone, year and treatment.
        """
        return self.portion(row)[:, None, :] * self.price_factor[row, :, None]

    def price_caps(self) -> FloatArray:
        """Return the most that one job can cost, by zone, year and treatment."""
        return np.array([self.price_caps_in(at, self.capacity) for at in range(len(self.covers))])

    def price_caps_in(self, zone: int, room: FloatArray) -> FloatArray:
        """Return one zone's caps, if the rows had this much room."""
        caps: FloatArray = self._caps_by_row(zone, room).min(axis=0, initial=np.inf)
        return caps

    def tightest_cap(self, zone: int, year: int, k: int) -> int:
        """Return the row that sets a cap."""
        at = self._caps_by_row(zone, self.capacity)[:, year, k].argmin()
        return int(np.flatnonzero(self.covers[zone])[at])

    def _caps_by_row(self, zone: int, room: FloatArray) -> FloatArray:
        """Return the cap that each of a zone's rows sets, by year and treatment."""
        rows, year = np.flatnonzero(self.covers[zone])[:, None], np.arange(self._problem.years)
        portion = self._portion[self._zone_start[zone] : self._zone_start[zone + 1], 1:]
        most = np.full(portion.shape, np.inf)
        np.divide(room[rows], portion, out=most, where=self.caps_spend[rows] & (portion > 0))
        applies = (self.first_year[rows] <= year) & (year <= self.last_year[rows])
        return np.where(applies[:, :, None], most[:, None, :], np.inf)

    def _is_life_cycle_cost(self, on: str) -> bool:
        return on == LIFE_CYCLE_COST and on not in self._problem.scenario.measures

    def _is_money(self, on: str) -> bool:
        return on == "spend" or self._is_life_cycle_cost(on)

    def _amount(self, limit: Row | Limit) -> Expression:
        if limit.on == OBJECTIVE:
            return self._problem.yearly_cost
        return self._problem.section_model.amount(limit.on, limit.below)

    def _price_factors(self) -> FloatArray:
        """Return what a unit of the prices that a row counts is worth to it in each year."""
        objective, factor = self._problem.objective, np.zeros(self.factor.shape)
        for index, row in enumerate(self.rows):
            if row.on == "spend":
                factor[index] = self.factor[index]
            elif row.on == OBJECTIVE:
                factor[index] = self.factor[index] * objective.price_weight
            elif self._is_life_cycle_cost(row.on):
                factor[index] = self.factor[index] * objective.discount
        return factor

    def _factors(self) -> FloatArray:
        """Return what a unit of each row's quantity counts for in each year."""
        factor = np.zeros((len(self.rows), self._problem.years))
        weights: dict[tuple[str, int], FloatArray] = {}
        for own, sign, row in zip(factor, self.sign, self.rows, strict=True):
            years = slice(row.first_year, row.last_year + 1)
            own[years] = sign
            if not self._is_money(row.on) and row.on != OBJECTIVE:
                if (key := (row.on, row.part)) not in weights:
                    weights[key] = self._problem.total_weight(row.on, self.parts[row.part])
                own[years] /= weights[key][years]
        return factor

    def _room(self, row: Row) -> tuple[float, float]:
        """Return by how much a row may be passed: in an evaluation, and in the search."""
        size = abs(row.value)
        if self._is_money(row.on) or row.on == OBJECTIVE:
            return TOLERANCE * max(size, 1e-200), leeway(size)
        measure = self._problem.scenario.measures.get(row.on)
        if measure is not None and measure.mean is None:
            return TOLERANCE * max(size, 1.0), max(leeway(size), 0.9 * TOLERANCE)
        tolerance = max(TOLERANCE, 1e-11 * size)
        return tolerance, 0.9 * tolerance

    def use(self, sections: IntArray, actions: Actions, trace: Trace) -> Use:
        """Return what each schedule uses of each row. `trace.after` starts with `amounts`."""
        most = int(self._zone_size[self.zone[sections]].sum()) + 1
        start = np.empty(len(sections) + 1, np.int64)
        rows, amounts = np.empty(most, np.int32), np.empty(most)
        self._table.tally(sections, actions, trace.price, trace.after, start, rows, amounts)
        return Use(start, rows[: start[-1]].copy(), amounts[: start[-1]].copy())

    def appraise(self, sections: IntArray, actions: Actions) -> Options:
        """Return these schedules with their cost and their use of each row."""
        trace = self._problem.simulate(sections, actions, self.amounts)
        return Options(sections, actions, trace.cost, self.use(sections, actions, trace))

    def describe(self, index: int) -> str:
        """Return a row's name, with its year."""
        row = self.rows[index]
        years = row.first_year, row.last_year
        first, last = (self._problem.scenario.start_year + year for year in years)
        if row.funds:
            *others, final = (self._problem.scenario.fund[at].name for at in row.funds)
            return f"{', '.join([YEARLY_BUDGET, *others])} and {final} in year {last}"
        if row.is_summed:
            return row.name if row.is_budget else f"{row.name} over years {first} to {last}"
        return f"{row.name} {'in' if first == last else 'up to'} year {last}"

    def amount(self, index: int, value: float) -> str:
        """Return a value of a row's measure as text."""
        on = self.rows[index].on
        if self._is_money(on) or abs(value) >= 1e5:
            return money(value)
        return f"{_in_full(100 * value, 4)} %" if on == "share_below" else _in_full(value, 5)

    def _budget_rows(self) -> Iterator[Row]:
        budget, years = self._problem.scenario.budget, self._problem.years
        if budget.total is not None:
            total = Row(TOTAL_BUDGET, "spend", "max", budget.total, 0, years - 1)
            yield (total := total._replace(is_summed=True, is_budget=True))
            if budget.exact:
                yield total._replace(sense="min")
        if self._problem.scenario.fund:
            yield from self._fund_rows()
        elif budget.yearly is not None:
            amounts = np.broadcast_to(budget.yearly, years)
            for year, amount in enumerate(np.cumsum(amounts) if budget.carry_over else amounts):
                first = 0 if budget.carry_over else year
                yield Row(YEARLY_BUDGET, "spend", "max", float(amount), first, year, is_budget=True)

    def _fund_rows(self) -> Iterator[Row]:
        scenario = self._problem.scenario
        for subset in subsets(len(scenario.fund)):
            funds = [scenario.fund[at] for at in subset]
            name = " + ".join([YEARLY_BUDGET, *(fund.name for fund in funds)])
            sources = [scenario.budget.yearly or 0.0, *(fund.yearly for fund in funds)]
            amounts = np.sum([np.broadcast_to(each, scenario.years) for each in sources], axis=0)
            for year, amount in enumerate(amounts.tolist()):
                yield Row(name, "spend", "max", amount, year, year, is_budget=True, funds=subset)

    def _limit_rows(self) -> Iterator[Row]:
        scenario = self._problem.scenario
        for number, limit in enumerate(scenario.limit, 1):
            name = limit.name or f"limit {number} ({limit.on})"
            members = self._members(limit, name)
            part = self._part(members)
            years = range(scenario.years)
            if limit.years is not None:
                first, last = (year - scenario.start_year for year in limit.years)
                years = range(first, last + 1)
            senses: dict[Literal["min", "max"], Bound] = {"min": limit.min, "max": limit.max}
            for sense, bound in senses.items():
                if bound is None:
                    continue
                values = self._today(limit, members) if isinstance(bound, str) else bound
                terms = (part, limit.below, limit.treatments, limit.summed)
                spans = [(years[0], years[-1])] if limit.summed else [(n, n) for n in years]
                bounds = np.broadcast_to(values, len(spans)).tolist()
                for (first, last), value in zip(spans, bounds, strict=True):
                    yield Row(name, limit.on, sense, float(value), first, last, *terms)

    def _members(self, limit: Limit, name: str) -> BoolArray | None:
        may_be_empty = limit.on == "spend" and limit.min is None
        return members_of(self._problem, limit.where, f'Limit "{name}"', may_be_empty)

    def _part(self, members: BoolArray | None) -> int:
        if members is None:
            return 0
        self.parts.append(members)
        return len(self.parts) - 1

    def _today(self, limit: Limit, members: BoolArray | None) -> float:
        """Return the limit's measure in the survey year, before any work."""
        problem = self._problem
        sections = problem.sections if members is None else problem.sections[members]
        untreated = np.zeros((len(sections), 1), np.uint8)
        amounts = problem.simulate(sections, untreated, [self._amount(limit)]).after[0, :, 0]
        if not np.isfinite(amounts).all():
            raise problem.quoter.fault(int(sections[np.isfinite(amounts).argmin()]), untreated[0])
        return float(amounts.sum() / problem.total_weight(limit.on, members)[0])

    def _zones(self) -> tuple[CodeArray, BoolArray]:
        """Return each section's zone, and which parts each zone lies in."""
        zone = np.zeros(self._problem.count, np.int32)
        in_part = np.ones((1, 1), bool)
        for members in (part for part in self.parts if part is not None):
            split = 2 * zone + members
            present = np.bincount(split) > 0
            zone = (np.cumsum(present, dtype=np.int32) - 1)[split]
            kinds = np.flatnonzero(present)
            in_part = np.column_stack([in_part[kinds // 2], kinds % 2 == 1])
        return zone, in_part


def money(amount: float) -> str:
    return f"{amount:,.0f}" if abs(amount) >= 1000 else _in_full(amount, 6)


def _in_full(value: float, digits: int) -> str:
    """Return a value with no exponent, to enough digits that a near miss of a limit shows."""
    return np.format_float_positional(value, digits, fractional=False, trim="-")
