"""What each draw makes of a schedule's measures, objective and limits."""

from typing import NamedTuple

import numpy as np

from ..._model.arrays import BoolArray, FloatArray, Table
from ..._model.errors import InputError
from ..._model.parts import TOLERANCE
from ..._model.scenario import Scenario
from ..._model.uncertainty import Uncertainty
from ..._solve.problem.limits import Limits
from ..._solve.results.evaluation import Evaluation, text_column
from ..._solve.run import Run
from ..factors import BAND
from .replay import Replay, Sums
from .spread import Stress

MINIMUM = "lowest_condition"  # what the row of `condition.minimum` is on


class Outcomes(NamedTuple):
    """The first index of the arrays of values is the draw. Draw 0 is the plan as forecast."""

    measures: dict[str, FloatArray]  # [draw, year]
    objective: FloatArray
    limits: Table  # limit, year, on, sense, value and planned, by row
    used: FloatArray  # [draw, row]
    tolerance: FloatArray  # by row

    @property
    def sign(self) -> FloatArray:
        return np.where(self.limits["sense"] == "max", 1.0, -1.0)

    @property
    def is_target(self) -> BoolArray:
        is_target: BoolArray = self.limits["on"] != "spend"
        return is_target

    @property
    def excess(self) -> FloatArray:
        """By how much each draw but the forecast breaks each row."""
        excess: FloatArray = self.sign * (self.used[1:] - self.limits["value"]) - self.tolerance
        return excess

    @property
    def chance(self) -> float:
        return float((self.excess[:, self.is_target] <= 0).all(axis=1).mean())


def uncertainty_of(scenario: Scenario) -> Uncertainty:
    """Return the scenario's `[uncertainty]`, or refuse a scenario that cannot be replayed."""
    if scenario.condition.model == "tables":
        raise InputError(
            "Condition tables do not say what faster wear would be, so a plan made with them "
            'cannot be stressed. Write the model as condition.model = "formulas".'
        )
    if scenario.uncertainty is None:
        raise InputError(
            "The scenario has no [uncertainty], so there are no errors to draw. `pavedp fit` "
            "measures them from your surveys. To assume them, add [uncertainty] with, for "
            "instance, network_spread = 0.25 and section_spread = 0.6."
        )
    return scenario.uncertainty


def outcomes_of(plan: Evaluation, draws: int, seed: int, run: Run) -> Outcomes:
    """Each result is the plan's own, plus the draw's difference from the forecast.

    So what the replay leaves out, such as set-up costs, is a fixed amount on top.
    """
    problem, limits, scenario = plan._problem, plan._limits, plan.scenario
    model, (poor, good), minimum = problem.section_model, plan._bands, scenario.condition.minimum
    shown = {"mean_condition": model.amount("mean_condition")}
    shown |= {"share_good": model.area - model.amount("share_below", good)}
    shown |= {"share_poor": model.amount("share_below", poor)}
    if minimum is not None:
        shown["share_below_minimum"] = model.amount("share_below", minimum)
    shown |= model.measures
    amounts = list(dict.fromkeys([*limits.amounts, *shown.values(), problem.yearly_cost]))
    replay = Replay(problem, plan._actions, amounts, uncertainty_of(scenario), draws, seed)

    totals = np.zeros((len(amounts), problem.years, draws + 1))
    spend, used = np.zeros(totals.shape[1:]), np.zeros((len(limits), draws + 1))
    lowest = np.full(draws + 1, np.inf)
    for zone, sums in replay.by_zone(limits.zone, run):
        totals += sums.amounts
        spend += sums.spend.sum(axis=0)
        lowest = np.minimum(lowest, sums.lowest.min(axis=0))
        for row in np.flatnonzero(limits.covers[zone]).tolist():
            used[row] += _use(limits, row, zone, sums)

    by_name = {
        name: totals[amounts.index(amount)].T / problem.total_weight(name)
        for name, amount in shown.items()
    } | {"spend": spend.T}
    cost = totals[amounts.index(problem.yearly_cost)]
    cost = cost + problem.objective.price_weight[:, None] * spend
    measures = {name: _about(plan.years.get(name, x[0]), x) for name, x in by_name.items()}
    for name in measures.keys() - {"mean_condition", "spend", *scenario.measures}:
        measures[name] = measures[name].clip(0, 1)
    objective = _about(plan.objective, problem.objective.sign * cost.sum(axis=0))
    rows = {key: plan.limits[key] for key in ("limit", "year", "on", "sense", "value")}
    used, tolerance = _about(plan.limits["used"], limits.sign * used.T), limits.tolerance
    if minimum is not None:
        own = ("minimum condition", None, MINIMUM, "min", minimum)
        for key, cell in zip(rows, own, strict=True):
            rows[key] = np.append(rows[key], np.array([cell], rows[key].dtype))
        used, tolerance = np.column_stack([used, lowest]), np.append(tolerance, TOLERANCE)
    return Outcomes(measures, objective, rows | {"planned": used[0]}, used, tolerance)


def _use(limits: Limits, row: int, zone: int, sums: Sums) -> FloatArray:
    years = slice(limits.first_year[row], limits.last_year[row] + 1)
    used = np.zeros(sums.spend.shape[-1])
    if limits.quantity[row] >= 0:
        used += (limits.factor[row, years, None] * sums.amounts[limits.quantity[row], years]).sum(0)
    if limits.counts_price[row]:
        used += (limits.on_price(row)[zone, years].T[:, :, None] * sums.spend[:, years]).sum((0, 1))
    return used


def _about(planned: FloatArray | float, replayed: FloatArray) -> FloatArray:
    moved: FloatArray = planned + (replayed - replayed[0])
    return moved


def _figures(values: FloatArray) -> Table:
    planned, drawn = values[0], values[1:]
    low, median, high = np.quantile(drawn, [BAND[0], 0.5, BAND[1]], axis=0)
    mean = planned + (drawn - planned).mean(axis=0)
    return {"planned": planned, "mean": mean, "low": low, "median": median, "high": high}


def stress_of(plan: Evaluation, draws: int, seed: int, run: Run) -> Stress:
    outcomes = outcomes_of(plan, draws, seed, run)
    measures, limits, years = outcomes.measures, outcomes.limits, plan.years["year"]
    bands = {
        "measure": text_column(list(measures)).repeat(len(years)),
        "year": np.tile(years, len(measures)),
        **_figures(np.concatenate(list(measures.values()), axis=1)),
    }
    holds = outcomes.excess <= 0
    return Stress(
        draws=draws,
        seed=seed,
        bands=bands,
        objective={key: float(value) for key, value in _figures(outcomes.objective).items()},
        limits=limits | {"chance": holds.mean(axis=0)},
        chances={
            name: float(holds[:, limits["limit"] == name].all(axis=1).mean())
            for name in dict.fromkeys(limits["limit"])
        },
        chance=outcomes.chance,
        _planned=plan,
    )
