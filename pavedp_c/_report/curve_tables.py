"""A budget curve as a table and in words."""

import numpy as np

from .._model.arrays import Table
from .._model.errors import listed
from .._model.scenario import Scenario
from . import wording
from .listing import Entry, Listing, by_columns, numbers
from .summaries import COST_NAMES


def budget_name(curve: Table, scenario: Scenario) -> str:
    name = "Total budget" if scenario.budget.yearly is None else "Yearly budget"
    name += ", besides the funds" * bool(scenario.fund)
    return f"{name}, spent in full" if curve["spent_in_full"].all() else name


def with_plans(curve: Table) -> Table:
    """Return the points that have a plan: a search may have stopped before it found one."""
    found = np.isfinite(curve["objective"].astype(float))
    return {name: column[found] for name, column in curve.items()}


def turning_point(curve: Table, scenario: Scenario) -> int | None:
    """Return the least budget's point with the best objective, if more money was tried too."""
    cost = -curve["objective"] if wording.is_maximised(scenario) else curve["objective"]
    best = np.flatnonzero(cost <= np.nanmin(cost) + 1e-9 * abs(np.nanmin(cost)))
    point = int(best[curve["budget"][best].argmin()])
    return point if curve["budget"][point] < with_plans(curve)["budget"].max() else None


def in_words(curve: Table, scenario: Scenario) -> str:
    found = with_plans(curve)
    sentences = [_best_in_words(found, scenario)] if len(found["budget"]) else []
    if stopped := np.setdiff1d(curve["budget"], found["budget"]).tolist():
        amounts = listed([wording.rounded_money(amount, scenario) for amount in stopped])
        sentences.append(
            f"For {amounts} the search stopped before it found a plan. One may still exist: "
            "give a longer --time-limit."
        )
    return " ".join(sentences)


def beside_the_plan(curve: Table, scenario: Scenario) -> str:
    """Return what the nearest budgets on either side of the scenario's own come to."""
    own, found = own_budget(scenario), with_plans(curve)
    if own is None or curve["spent_in_full"].all():
        return ""
    budgets = found["budget"]
    less, more = (np.flatnonzero(side * (budgets - own) > 1e-6 * own) for side in (-1, 1))
    parts = [
        f"{wording.rounded_objective(found['objective'][at], scenario)} with "
        f"{_budget_text(budgets[at], scenario)}"
        for at in (*less[-1:], *more[:1])
    ]
    noun = wording.objective_noun(scenario)
    return f"The {noun} would be {wording.joined(parts)}." if parts else ""


def own_budget(scenario: Scenario) -> float | None:
    """Return the scenario's place on its curve; it has none if its budget varies by year."""
    own = scenario.budget.total if scenario.budget.yearly is None else scenario.budget.yearly
    return None if isinstance(own, tuple) else own


def _budget_text(amount: float, scenario: Scenario) -> str:
    is_yearly = scenario.budget.yearly is not None
    return wording.rounded_money(amount, scenario) + " a year" * is_yearly


def _best_in_words(curve: Table, scenario: Scenario) -> str:
    name, point = wording.objective_noun(scenario), turning_point(curve, scenario)
    best = "highest" if wording.is_maximised(scenario) else "lowest"
    at = int(curve["budget"].argmax()) if point is None else point
    amount = _budget_text(curve["budget"][at], scenario)
    value = wording.objective_text(curve["objective"][at], scenario)
    if point is None:
        words = f"The {name} is {best}, {value}, at the largest budget planned: {amount}."
    else:
        more = "Spending more" if curve["spent_in_full"].all() else "A larger budget"
        words = f"The {name} is {best}, {value}, with {amount}. {more} gains nothing."
    gap = float(curve["gap"].max())
    if (curve["status"] == "optimal").all():
        return f"{words} Each point is the best plan for its budget."
    if not np.isfinite(gap):
        return f"{words} Some searches stopped early, and may be far from the best plan."
    within = wording.percent(gap, upwards=True)
    return f"{words} Each point is within {within} of the best plan for its budget."


def points(curve: Table, scenario: Scenario, most: int) -> Listing:
    """Return up to about `most` points, evenly spread, and always the best."""
    count, found = len(curve["budget"]), with_plans(curve)
    best = turning_point(curve, scenario) if len(found["budget"]) else None
    rows = np.linspace(0, count - 1, min(count, most)).round().astype(int)
    rows = np.unique([*rows, best or 0])
    shown = {name: column[rows] for name, column in curve.items()}
    columns: dict[str, list[Entry]] = {"Budget": numbers(shown["budget"], "money")}
    if not curve["spent_in_full"].all():
        columns["Spend"] = numbers(shown["spend"], "money")
    columns[wording.objective_name(scenario)] = wording.objectives(shown["objective"], scenario)
    if scenario.objective == "life_cycle_cost":
        for part, name in COST_NAMES.items():
            if found[f"{part}_cost"].any():
                columns[name] = numbers(shown[f"{part}_cost"], "money")
    if (curve["status"] != "optimal").any():
        columns["Gap"] = numbers(shown["gap"], "gap")
    remarks = np.where(np.isnan(curve["objective"]), "stopped", "")
    if best is not None or len(found["budget"]) < count:
        columns[""] = ["best" if row == best else str(remarks[row]) for row in rows]
    notes = [f"Money is in {scenario.currency}."] * bool(scenario.currency)
    if len(rows) < count:
        notes.append(f"{len(rows)} of {count:,} points; --json and --out give them all.")
    return by_columns(budget_name(curve, scenario), columns, " ".join(notes))
