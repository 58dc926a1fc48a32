"""Why a section gets its work: its schedule beside the next-best ones, at the plan's duals."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._model.arrays import Actions, AnyArray, FloatArray, IntArray, Table, built_in
from ..._model.digits import figure
from ..._model.errors import InputError, suggestion
from ..dp.best_schedules import BestSchedules
from ..problem.rules import Breach, breaches
from ..projects.setups import Setups, joins_work
from ..projects.surroundings import Surroundings
from ..results.evaluation import records, text_column
from ..results.proven_plan import Plan, finite_or_none
from ..run import Run
from .no_work import PriceCaps, Reason, reasons_for_no_work


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why a section gets its work. Made by `explain`.

    Attributes
    ----------
    section : str
        The section's id.
    summary : str
        Its work, the next-best schedule, and what decides between them.
    options : dict of arrays
        The schedules compared, with the planned one first.
    """

    section: str
    summary: str
    options: Table

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `pavedp explain --json` prints."""
        options = [
            {key: finite_or_none(x) if isinstance(x, float) else x for key, x in option.items()}
            for option in records(self.options)
        ]
        whole: dict[str, Any] = built_in(
            {"section": self.section, "summary": self.summary, "options": options}
        )
        return whole


class _Costed(NamedTuple):
    actions: Actions  # one row
    cost: float
    use: FloatArray
    charge: float

    @property
    def value(self) -> float:
        return self.cost + self.charge


def explanation(plan: Plan, section_id: str) -> Explanation:
    section = int(plan._problem.find([section_id])[0])
    if section < 0:
        nearest = suggestion(section_id, plan.network.id[:20_000].tolist())
        raise InputError(f'Section "{section_id}" is not in the network. {nearest}')
    rivals = _Rivals(plan, section)
    rows = [rivals.row("planned", rivals.planned)]
    seen = {rivals.planned.actions.tobytes(): rivals.planned}
    for label, rival in rivals.all():
        if rival.actions.tobytes() not in seen:
            seen[rival.actions.tobytes()] = rival
            rows.append(rivals.row(label, rival))
    options = {
        key: (text_column if isinstance(value, str) else np.array)([row[key] for row in rows])
        for key, value in rows[0].items()
    }
    work = rows[0]["work"]
    summary = f"Section {section_id} gets {work}."
    if not rivals.planned.actions.any():
        (why,) = reasons_for_no_work(plan, np.array([section]))
        if why.cause == "too_dear":
            summary += f" That is because {why.words}. {why.detail} {why.remedy}"
            return Explanation(section_id, summary, options)
    if rivals.around is not None:
        summary += rivals.around.describe(rivals.planned.actions)
    allowed = [at for at, row in enumerate(rows) if at and not math.isnan(row["difference"])]
    if rivals.committed:
        summary += " Its committed work is fixed."
    if allowed:
        best = min(allowed, key=lambda at: rows[at]["difference"])
        summary += f" The next best is {rows[best]['work']}. {rows[best]['reason']}"
        too_dear = rivals.too_dear([*seen.values()][best])
        if too_dear is not None and too_dear.detail in summary:
            summary += f" {too_dear.remedy}"
    else:
        summary += " The rules leave it no other schedule of these kinds."
    return Explanation(section_id, summary, options)


class _Rivals:
    def __init__(self, plan: Plan, section: int) -> None:
        self._plan, self._problem, self._limits = plan, plan._problem, plan._limits
        self._section = np.array([section])
        self._subproblem = BestSchedules(self._problem, self._limits, Run(time_limit=math.inf))
        self._caps = PriceCaps(plan)
        self._duals = plan._solution.duals
        self.committed = self._problem.committed.get(section, {})
        self.around: Surroundings | None = None
        if joins_work(plan.scenario):
            self.around = Surroundings(Setups(self._problem, self._limits), plan._actions, section)
            self.around.charge(self._subproblem, self._duals)
        self.planned = self._costed(plan._actions[section])
        self._free_years = [n for n in range(self._problem.years) if n not in self.committed]

    def _costed(self, actions: Actions) -> _Costed:
        option = self._subproblem.appraise(self._section, actions[None, :].copy())
        cost, use = float(option.cost[0]), option.use.total(len(self._limits))
        if self.around is not None:
            setup_cost, setup_use = self.around.added(actions)
            cost, use = cost + setup_cost, use + setup_use
        return _Costed(option.plan[0], cost, use, float((use * self._duals).sum()))

    def _best(self, year: int | None = None, kinds: list[int] | None = None) -> _Costed | None:
        """Return the best schedule whose first free work is in `year`, of one of these kinds."""
        problem, subproblem = self._problem, self._subproblem
        permitted = np.ones((problem.years, 1 + len(problem.treatments)), bool)
        if year is not None and kinds is not None:
            permitted[[n for n in self._free_years if n < year], 1:] = False
            permitted[year] = False
            permitted[year, np.add(kinds, 1)] = True
        # A job that no budget could pay for is still a rival worth showing.
        uncapped = np.full(subproblem.price_cap.shape, np.inf)
        charges = subproblem.charges(self._duals, 1.0, uncapped, permitted=permitted)
        value, actions = subproblem.cheapest(charges, self._section)
        return None if math.isinf(value[0]) else self._costed(actions[0])

    def _best_starting(self, years: list[int]) -> _Costed | None:
        kinds = list(range(len(self._problem.treatments)))
        found = [rival for year in years if (rival := self._best(year, kinds)) is not None]
        return min(found, key=lambda rival: rival.value, default=None)

    def _moved(self, year: int, to_year: int, k: int) -> _Costed:
        """Return the plain change of one job, to show which rule bars it."""
        actions = self.planned.actions.copy()
        actions[year], actions[to_year] = 0, k + 1
        return self._costed(actions)

    def all(self) -> Iterator[tuple[str, _Costed]]:
        planned, kinds = self.planned.actions, range(len(self._problem.treatments))
        first = next((year for year in self._free_years if planned[year]), None)
        if first is None:
            for k in kinds if self._free_years else ():
                found = [rival for year in self._free_years if (rival := self._best(year, [k]))]
                start = self._free_years[0]
                best = min(found, key=lambda rival: rival.value, default=None)
                yield "other treatment", best or self._moved(start, start, k)
        else:
            own = int(planned[first]) - 1
            if sooner := [year for year in self._free_years if year < first]:
                yield "sooner", self._best_starting(sooner) or self._moved(first, sooner[-1], own)
            if later := [year for year in self._free_years if year > first]:
                yield "later", self._best_starting(later) or self._moved(first, later[0], own)
            for k in kinds:
                if k != own:
                    yield "other treatment", self._best(first, [k]) or self._moved(first, first, k)
        nothing = planned.copy()
        nothing[self._free_years] = 0
        yield "nothing", self._costed(nothing)
        if best := self._best():
            yield "best at these duals", best

    def row(self, label: str, rival: _Costed) -> dict[str, Any]:
        problem = self._problem
        years = np.flatnonzero(rival.actions)
        broken = sorted(breaches(problem, self._section, rival.actions[None, :]))
        spend = float(problem.simulate(self._section, rival.actions[None, :]).price.sum())
        if self.around is not None:
            layout = self.around.layout(rival.actions)
            spend += float(layout.shares[self._section].sum())
            broken = broken or [
                Breach(0, year - problem.scenario.start_year, rule, message)
                for rule, _, year, message in layout.shortfalls()
            ]
        if broken:
            first = [each for each in broken if each.year == broken[0].year]
            rules = " and ".join(each.rule for each in first)
            year = problem.scenario.start_year + first[0].year
            reason = f"Ruled out by {rules}: in year {year}, {'; '.join(x.message for x in first)}."
        else:
            reason = "This is the plan." if rival is self.planned else self._reason(rival)
        return {
            "option": label,
            "work": self._named(years, rival.actions[years] - 1) or "no work",
            "spend": spend,
            "objective": problem.objective.sign * rival.cost,
            "charge": rival.charge,
            "difference": math.nan if broken else rival.value - self.planned.value,
            "reason": reason,
        }

    def _reason(self, rival: _Costed) -> str:
        """Say what decides against a schedule that the rules allow."""
        limits, planned = self._limits, self.planned
        own, extra = rival.cost - planned.cost, rival.use - planned.use
        goal, unit = self._problem.scenario._goal, self._unit()

        def amount(value: float) -> str:
            return f"{figure(value)}{unit}"

        gains, loses = ("gain", "lose") if goal.is_maximised else ("save", "cost an extra")
        if own > 0 and (rival.value > planned.value or (extra <= 0).all()):
            freed = planned.charge - rival.charge
            eases = f", and what it frees is worth only {figure(freed)}" if freed > 0 else ""
            return f"It would {loses} {amount(own)}{eases}."
        lead = f"It would {gains} {amount(-own)}" if own < 0 else "It would free room in the limits"
        if (too_dear := self.too_dear(rival)) is not None:
            return f"{lead}, but cannot be paid for. {too_dear.detail}"
        if rival.value > planned.value:
            row = int((extra * self._duals).argmax())
            worth = (figure if own < 0 else amount)(rival.charge - planned.charge)
            return (
                f"{lead}, but what it takes from the limits is worth {worth} elsewhere, "
                f"chiefly the {limits.describe(row)}."
            )
        if given_up := self._adopted_given_up(rival):
            return f"{lead}, but it gives up the adopted {given_up}."
        over = self._plan._totals.used + extra - limits.capacity
        if (over > 0).any():
            row = int((over / self._subproblem.row_scale).argmax())
            miss = limits.amount(row, over[row])
            return (
                f"{lead}, but beside the other work it misses the {limits.describe(row)} by {miss}."
            )
        if own > 0:
            return (
                f"It would {loses} {amount(own)}, and no other job was found to fit what it frees."
            )
        if own < -1e-9 * abs(self._plan.objective):
            return f"{lead} and it fits: the search ended at its gap. Ask for a smaller gap."
        return "It is as good as the plan."

    def _unit(self) -> str:
        """Return what follows an amount of the objective."""
        scenario = self._problem.scenario
        if scenario._goal.is_measure:
            return f" in {scenario._goal.name}"
        if scenario._goal.is_money:
            return ""
        return f" of the network's {'' if scenario.weight == 'area' else 'weighted '}mean condition"

    def too_dear(self, rival: _Costed) -> Reason | None:
        """Return the reason if one of the schedule's jobs costs more than any job can."""
        price = self._problem.simulate(self._section, rival.actions[None, :]).price
        excess = self._caps.excess(self._section, price[:, :, None])[0]
        for year in np.flatnonzero(rival.actions).tolist():
            if excess[year, k := int(rival.actions[year]) - 1] > 0:
                return self._caps.reason(self._section[0], year, k, price[0, year])
        return None

    def _adopted_given_up(self, rival: _Costed) -> str:
        """Return the adopted jobs that the plan keeps and a schedule lacks, if it keeps fewer."""
        if (adopted := self._problem.adopted) is None:
            return ""
        own = adopted.section == self._section[0]
        years, kinds = adopted.year[own], adopted.treatment[own]
        kept, by_rival = (each.actions[years] == kinds + 1 for each in (self.planned, rival))
        lost = kept & ~by_rival & (by_rival.sum() < kept.sum())
        return self._named(years[lost], kinds[lost])

    def _named(self, years: IntArray, kinds: AnyArray) -> str:
        problem = self._problem
        return ", ".join(
            f"{problem.treatments[k].name} in year {problem.scenario.start_year + year}"
            for year, k in zip(years.tolist(), kinds.tolist(), strict=True)
        )
