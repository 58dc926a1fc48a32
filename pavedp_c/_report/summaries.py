"""The tables that sum up one plan or schedule."""

import math

import numpy as np

from .._model.arrays import FloatArray, IntArray
from .._model.scenario import Scenario
from .._solve.results.evaluation import Evaluation
from .._solve.results.proven_plan import Plan
from . import units, wording
from .listing import Entry, Listing, Number, by_columns, numbers

COST_NAMES = {
    "repair": "Repair",
    "maintenance": "Maintenance",
    "user": "Road users",
    "salvage": "Salvage value",
}


def costs(result: Evaluation) -> Listing:
    amounts = result.costs
    names = {kind: name for kind, name in COST_NAMES.items() if kind == "repair" or amounts[kind]}
    if has_total := len(names) > 1:
        names["total"] = "Total"
    rows = [(name, Number(amounts[kind], "money")) for kind, name in names.items()]
    headers = ("Kind", wording.in_currency("Cost", result.scenario))
    rate = result.scenario.discount_rate
    title = f"Costs, discounted at {100 * rate:g}% a year" if rate else "Costs"
    # Undiscounted repairs alone would only repeat the spend.
    return Listing(title, headers, rows if has_total or rate else [], has_total=has_total)


def spend_by_treatment(result: Evaluation) -> FloatArray:
    """Return undiscounted spend, treatments x years."""
    _, years, kinds = _jobs(result)
    shape = (len(result.scenario.treatment), result.scenario.years)
    sums = np.bincount(kinds * shape[1] + years, result.schedule["cost"], shape[0] * shape[1])
    return sums.astype(float).reshape(shape)


def treatments(result: Evaluation) -> Listing:
    sections, _, kinds = _jobs(result)
    names = [each.name for each in result.scenario.treatment]

    def summed(weights: FloatArray | None) -> list[float]:
        sums = np.bincount(kinds, weights, len(names))
        return [*sums, sums.sum()]

    columns: dict[str, list[Entry]] = {
        "Treatment": [*names, "Total"],
        "Times": numbers(summed(None), "count"),
        **units.length_column("Length", summed(result.network.length[sections]), result.scenario),
        wording.in_currency("Spend", result.scenario): numbers(
            summed(result.schedule["cost"]), "money"
        ),
    }
    title = "Work by treatment" + ", all years" * wording.has_outlook(result.scenario)
    return by_columns(title, columns)._replace(has_total=True)


def yearly_money(scenario: Scenario) -> tuple[str, FloatArray]:
    """Return a name for all the money of each year, and its amounts. There is a yearly budget."""
    given = [scenario.budget.yearly or 0.0, *(each.yearly for each in scenario.fund)]
    amounts = np.sum([np.broadcast_to(each, scenario.years) for each in given], axis=0)
    return "Budget and funds" if scenario.fund else "Budget", amounts


def years(result: Evaluation, in_full: bool = False) -> Listing:
    scenario, table = result.scenario, result.years
    columns = {
        "Year": numbers(table["year"], "year"),
        "Treated": numbers(table["sections_treated"], "count"),
        wording.in_currency("Spend", scenario): numbers(table["spend"], "money"),
    }
    if scenario.budget.yearly is not None:
        name, amounts = yearly_money(scenario)
        columns[name] = numbers(amounts, "money")
    mean = f"Mean {wording.condition_name(scenario)}"
    columns[mean] = wording.conditions(table["mean_condition"], result)
    for band in ("good", "fair", "poor"):
        columns[band.capitalize()] = numbers(table[f"share_{band}"], "share")
    if in_full:
        for kind, name in COST_NAMES.items():
            columns[f"{name}, discounted"] = numbers(table[f"{kind}_cost"], "money")
        for name in scenario.measures:
            header = f"{name} (measure)" if name in columns else name
            columns[header] = numbers(table[name])
    note = f"Condition is after that year's work. Shares are of area. {wording.bands(result)}"
    if wording.has_outlook(scenario):
        end = wording.year_name(wording.programme_end(scenario), scenario)
        note += f" The years after {end} are the outlook."
    return by_columns("Year by year", columns, note)


def measures(result: Evaluation) -> Listing:
    table = result.years
    own = {name: numbers(table[name]) for name in result.scenario.measures}
    # A measure may be called "Year".
    columns = [numbers(table["year"], "year"), *own.values()] if own else []
    return Listing("Measures by year", ["Year", *own], list(zip(*columns, strict=True)))


def violations(result: Evaluation, most: int) -> Listing:
    table = result.violations
    count = len(table["rule"])
    columns: dict[str, list[Entry]] = {
        "Section": [section or "" for section in table["section"][:most]],
        "Year": ["" if year is None else Number(year, "year") for year in table["year"][:most]],
        "What is wrong": table["message"][:most].tolist(),
    }
    note = f"The first {most} of {count:,} broken rules." if count > most else ""
    return by_columns("Broken rules", columns, note)


def headline(plan: Plan) -> Listing:
    scenario = plan.scenario
    kind = wording.objective_kind(scenario)
    rows: list[tuple[Entry, Entry]] = [
        (wording.objective_header(scenario), Number(plan.objective, kind)),
        ("Proven bound", Number(plan.bound, kind) if math.isfinite(plan.bound) else "none"),
        ("Gap", str(Number(plan.gap, "gap"))),
        ("Status", wording.status(plan)),
    ]
    return Listing("Result", (), rows)


def _jobs(result: Evaluation) -> tuple[IntArray, IntArray, IntArray]:
    """Return the section, year and treatment of each row of the schedule, as indices."""
    sections, in_year = np.nonzero(result._actions)
    return sections, in_year, result._actions[sections, in_year].astype(np.int64) - 1
