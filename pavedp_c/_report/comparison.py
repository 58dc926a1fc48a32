"""Several scenarios' results, side by side."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._model.digits import decimals_for
from .._model.errors import InfeasibleError
from .._model.scenario import Scenario
from .._solve.results.proven_plan import Plan
from . import wording
from .listing import Entry, Kind, Listing, Number

_FIGURES = (
    "objective",
    "bound",
    "gap",
    "spend",
    "life_cycle_cost",
    "mean_condition",
    "final_mean_condition",
    "final_share_poor",
)


def distinct_names(scenarios: Sequence[Scenario], paths: Sequence[Path]) -> list[str]:
    """Return each scenario's name; its path if that is shared; and a number if that is too."""
    names = [scenario.name or path.stem for scenario, path in zip(scenarios, paths, strict=True)]
    for fallback in (list(map(str, paths)), [f"{path} ({n})" for n, path in enumerate(paths, 1)]):
        counts = Counter(names)
        names = [name if counts[name] == 1 else fallback[at] for at, name in enumerate(names)]
    return names


def record(name: str, scenario: Scenario, result: Plan | Exception) -> dict[str, Any]:
    about = {"objective_kind": scenario._goal.name, "currency": scenario.currency}
    if isinstance(result, Exception):
        status = "infeasible" if isinstance(result, InfeasibleError) else "no_plan"
        figures, message = dict.fromkeys(_FIGURES), str(result)
    else:
        years = result.years
        values = (
            result.objective,
            result.bound,
            result.gap,
            years["spend"].sum(),
            result.costs["total"],
            years["mean_condition"].mean(),
            years["mean_condition"][-1],
            years["share_poor"][-1],
        )
        status, message = result.status, None
        figures = dict(zip(_FIGURES, map(float, values), strict=True))
    return {"scenario": name, "status": status, **about, **figures, "message": message}


def side_by_side(
    records: Sequence[dict[str, Any]],
    scenarios: Sequence[Scenario],
    results: Sequence[Plan | Exception],
) -> Listing:
    """Objectives may differ, so the figures shown are those that every plan has."""
    figures: dict[str, tuple[str, Kind]] = {
        "Gap": ("gap", "gap"),
        "Spend": ("spend", "money"),
        "Life-cycle cost": ("life_cycle_cost", "money"),
        "Mean condition": ("mean_condition", "figure"),
        "Poor at end": ("final_share_poor", "share"),
    }
    goals = {each._goal for each in scenarios}
    if len(goals) == 1 and goals.pop().is_measure:
        figures[wording.objective_name(scenarios[0])] = ("objective", "figure")
    if all(each["status"] == "optimal" or each["gap"] is None for each in records):
        del figures["Gap"]
    decimals = {
        key: decimals_for((each[key] for each in records if each[key] is not None), apart=True)
        for key, _ in figures.values()
    }
    rows: list[list[Entry]] = [
        [
            each["scenario"],
            wording.status(result)
            if isinstance(result, Plan)
            else each["status"].replace("_", " "),
        ]
        + [
            "" if each[key] is None else Number(each[key], kind, decimals[key])
            for key, kind in figures.values()
        ]
        for each, result in zip(records, results, strict=True)
    ]
    headers = ["Scenario", "Status", *figures]
    notes = ["Spend is not discounted. Mean condition is over all years."]
    traits = {
        "Aims at": [wording.objective_noun(each) for each in scenarios],
        "Currency": [each.currency for each in scenarios],
        "Years": [str(each.years) for each in scenarios],
        "Discount": [f"{100 * each.discount_rate:g}%" for each in scenarios],
    }
    for header, values in traits.items():
        if len(set(values)) > 1:
            headers.append(header)
            rows = [[*row, value] for row, value in zip(rows, values, strict=True)]
    if "Currency" not in headers and scenarios[0].currency:
        notes.append(f"Money is in {scenarios[0].currency}.")
    return Listing("Scenarios", headers, rows, " ".join(notes))
