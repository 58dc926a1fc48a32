"""The limits' use, and what easing each would gain."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from .._model.arrays import FloatArray, Table
from .._model.digits import decimals_for
from .._model.scenario import Scenario
from .._solve.results.evaluation import Evaluation
from . import wording
from .listing import Entry, Kind, Listing, Number, by_columns, numbers

_KINDS: dict[str, Kind] = {"spend": "money", "life_cycle_cost": "money", "share_below": "share"}
_SENSES = {"max": "at most", "min": "at least"}
ESTIMATES = (
    "Gains are estimated from shadow prices, for a small step. Where single jobs are large beside "
    "the budget, they come in jumps."
)


class _Step(NamedTuple):
    """A round amount by which to ease a limit."""

    size: float
    text: str


def round_below(amount: float) -> float:
    """Return the largest of 1, 2, 5, 10, 20 and so on that is at most a positive amount."""
    power = 10.0 ** math.floor(math.log10(amount) + 1e-9)
    return power * next(each for each in (5, 2, 1) if each * power <= amount * (1 + 1e-8))


def round_sum(amounts: FloatArray, result: Evaluation) -> float:
    """Return a round sum of up to a tenth of these budgets, or of the spend if they are 0."""
    return round_below((np.abs(amounts).mean() or result.years["spend"].mean() or 10) / 10)


def in_full(result: Evaluation) -> Listing:
    """Return one row for each limit and year."""
    scenario, rows = result.scenario, list[list[Entry]]()
    groups = list(_groups(result).items())
    gains = [_step(own, on, result).size * own["shadow_price"] for (_, on, _), own in groups]
    decimals = decimals_for(np.concatenate([[0], *gains]))
    for ((name, on, sense), own), gain in zip(groups, gains, strict=True):
        allowed, used = _amounts(own, _kind(on, scenario))
        columns: list[list[Entry]] = [
            ["summed" if year is None else Number(year, "year") for year in own["year"]],
            [on if on in scenario.measures else on.replace("_", " ")] * len(gain),
            [_SENSES[sense]] * len(gain),
            allowed,
            used,
            ["yes" if binds else "no" for binds in own["binding"]],
            [_step(own, on, result).text] * len(gain),
            numbers(gain, wording.objective_kind(scenario), decimals),
        ]
        rows += [[name, *cells] for cells in zip(*columns, strict=True)]
    headers = ["Limit", "Year", "On", "Sense", "Allowed", "Used", "Binds", "Eased by"]
    note = (
        f"The last column is the gain in {wording.objective_noun(scenario)} from easing that row."
    )
    return Listing("Limits", [*headers, gain_header(scenario)], rows, f"{note} {ESTIMATES}")


def in_brief(result: Evaluation) -> Listing:
    """Return one row a limit, with the range of its years."""
    scenario, groups = result.scenario, _groups(result)
    cells = []
    for (name, on, sense), own in groups.items():
        allowed, used = map(_span, _amounts(own, _kind(on, scenario)))
        allowed = f"{_SENSES[sense]} {allowed}{_period(own, scenario)}"
        cells.append((name, allowed, used, _binds(own), *_easing(own, on, result)))
    headers = ["Limit", "Allowed", "Used", "Binds", "Eased by", gain_header(scenario)]
    columns = dict(zip(headers, zip(*cells, strict=True), strict=False))
    if not any(row[-1] for row in cells):
        return by_columns("Limits", {name: columns[name] for name in list(columns)[:-2]})
    note = "A limit binds where it holds the plan back, even if some of it is left over."
    return by_columns("Limits", columns, f"{note} {ESTIMATES}")


def easing_the_budget(result: Evaluation) -> tuple[str, str]:
    """Return a round sum more of the budget and its gain, or two blanks if there is none."""
    for (_, on, _), own in _groups(result).items():
        easing = _easing(own, on, result)
        if own["is_budget"].all() and all(easing) and not result.scenario.budget.exact:
            return easing
    return "", ""


def gain_text(gain: float, result: Evaluation) -> str:
    is_real = gain > 1e-9 * abs(result.objective)
    return wording.objective_change(gain, result.scenario) if is_real else ""


def _groups(result: Evaluation) -> dict[tuple[str, str, str], Table]:
    """Return the rows of each side of each limit, by its name, subject and sense."""
    rows = result._limits.rows
    table = {
        "shadow_price": np.zeros(len(rows)),
        **result.limits,
        "is_budget": np.array([row.is_budget for row in rows], bool),
        # With carry-over, a row holds the money of all the years up to its own.
        "years_held": np.array(
            [1 if r.is_summed else r.last_year - r.first_year + 1 for r in rows]
        ),
    }
    members: dict[tuple[str, str, str], list[int]] = {}
    for index, row in enumerate(rows):
        if row.funds is None:  # the funds have a table of their own
            members.setdefault((row.name, row.on, row.sense), []).append(index)
    return {key: {name: table[name][own] for name in table} for key, own in members.items()}


def _kind(on: str, scenario: Scenario) -> Kind:
    return "figure" if on in scenario.measures else _KINDS.get(on, "figure")


def _amounts(own: Table, kind: Kind) -> tuple[list[Entry], list[Entry]]:
    """Return what is allowed, and what is used."""
    decimals = decimals_for([*own["value"], *own["used"]])
    return numbers(own["value"], kind, decimals), numbers(own["used"], kind, decimals)


def gain_header(scenario: Scenario) -> str:
    if (goal := scenario._goal).is_measure:
        return f"{'Raises' if goal.is_maximised else 'Lowers'} {goal.name} by about"
    return "Gains about" if wording.is_maximised(scenario) else "Saves about"


def _period(own: Table, scenario: Scenario) -> str:
    if None in own["year"]:
        return " in all"
    first, last = int(min(own["year"])), int(max(own["year"]))
    if last - first + 1 == scenario.years:
        return " up to each year" * bool(own["years_held"].max() > 1)
    return f" in {wording.year_name(first, scenario)}" + f" to {last}" * (last > first)


def _span(values: Collection[Entry]) -> str:
    low, high = str(min(values)), str(max(values))
    return low if low == high else f"{low} to {high}"


def _binds(own: Table) -> str:
    count, years = int(own["binding"].sum()), len(own["binding"])
    if not count:
        return "no"
    return "yes" if years == 1 else f"{count} of {years} years"


def _step(own: Table, on: str, result: Evaluation) -> _Step:
    if on == "share_below":
        return _Step(0.01, "1% of the area")
    if on == "mean_condition":
        size = 10.0 ** (1 - decimals_for(result._bands))
        return _Step(size, f"{size:g} point{'s' * (size != 1)}")
    if _kind(on, result.scenario) == "money":
        size = round_sum(own["value"] / own["years_held"], result)
        return _Step(size, wording.rounded_money(size, result.scenario))
    size = round_below((np.abs(own["value"]).mean() or 100) / 100)
    return _Step(size, f"{size:,.12f}".rstrip("0").rstrip("."))


def _easing(own: Table, on: str, result: Evaluation) -> tuple[str, str]:
    """Return a step by which to ease all of a limit's years, and its gain; or two blanks."""
    step = _step(own, on, result)
    gain = gain_text(step.size * float(own["shadow_price"] @ own["years_held"]), result)
    is_yearly = on == "spend" and None not in own["year"]
    return (step.text + " a year" * is_yearly, gain) if gain else ("", "")
