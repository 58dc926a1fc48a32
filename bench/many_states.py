"""Decision trees and long plans, whose sections have too many states to list."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .cases import Case, has_agency_cases, load, load_town
from .formulas import agency_case
from .large_networks import COLUMNS, measured
from .measure import in_fresh_process, row, table
from .three_indices import three_indices


def four_overlays() -> Case:
    """Every order of overlays leaves another thickness."""
    network, scenario = load("iowa/yearly")
    treatments = [
        {"name": f"{cm} cm", "cost_per_m2": usd, "thickness_cm": cm, "retained": kept}
        | {"min_interval": 5}
        for usd, cm, kept in [(8, 3, 0.9), (15, 6, 0.85), (22, 9, 0.8), (29, 12, 0.75)]
    ]
    return Case(network, scenario.replace(years=30, treatment=treatments))


def town_tree(count: int, years: int) -> Case:
    """San Diego's tree on a town's streets, with the same money for each square metre."""
    whole, scenario = load("san-diego/tree")
    town = load_town(f"towns/{count}", scenario).network
    share = np.sum(town.length * town.width) / np.sum(whole.length * whole.width)
    budget = {"yearly": share * np.asarray(scenario.budget.yearly)}
    return Case(town, scenario.replace(years=years, budget=budget))


def run(quick: bool) -> None:
    if not has_agency_cases():
        return
    table(
        "Decision trees over long plans",
        "Yearly budgets, two threads, each case in a fresh process. `evaluate` checks each plan.",
        *COLUMNS,
    )
    cases: list[tuple[str, Callable[[], Case], float | None]] = [
        (f"{name}, {years} years", partial(agency_case, name, years), gap)
        for name in ("san-diego/tree", "iowa-roughness/standards")
        for years, gap in ([(8, 1e-3)] if quick else [(20, 1e-4), (30, 1e-3)])
    ]
    if not quick:
        cases.append(("Iowa, four `aashto` overlays, 30 years", four_overlays, 1e-4))
        cases.append(("Three indices, 20 years", partial(three_indices, 200, 20), 1e-3))
        cases.append(("A town under san-diego/tree, 30 years", partial(town_tree, 50, 30), None))
    for name, make, gap in cases:
        row(name, *in_fresh_process(measured, make, gap))
