"""Whole networks under yearly budgets."""

from collections.abc import Callable
from functools import partial

import pavedp_c as pv

from . import synthetic
from .cases import Case, has_agency_cases, load
from .measure import duration, gap_text, in_fresh_process, peak_mb, require_equal, row, table, timed

COLUMNS = (
    *("Case", "Sections", "Gap asked", "Time", "Status", "Objective", "Bound", "Gap"),
    *("Binding limits", "Peak, MB"),
)
POOR_STREETS = {
    "name": "few poor streets",
    "on": "share_below",
    "below": 40,
    "max": 0.10,
    "years": [2026, 2035],
}
# Enough to meet that cap, and little enough that it binds.
CAPPED_YEARLY_USD = 66_000_000


def capped_san_diego() -> Case:
    network, scenario = load("san-diego/yearly")
    budget = {"yearly": CAPPED_YEARLY_USD}
    return Case(network, scenario.replace(budget=budget, limit=[POOR_STREETS]))


def run(quick: bool) -> None:
    table(
        "Whole networks under yearly budgets",
        "20 years unless stated, two threads, each in a fresh process, whose peak memory "
        "includes the reading. `evaluate` checks each plan. San Diego's mean condition is "
        "maximised. Its cap is 10 % of the area below 40 from 2026 on, with "
        f"{CAPPED_YEARLY_USD:,} USD a year.",
        *COLUMNS,
    )
    cases: list[tuple[str, Callable[[], Case], float]] = []
    if has_agency_cases():
        cases += [
            ("Iowa", partial(load, "iowa/yearly"), 1e-4),
            ("San Diego", partial(load, "san-diego/yearly"), 1e-4),
            ("San Diego, six treatments", partial(load, "san-diego/frequent"), 1e-4),
            ("San Diego with the cap", capped_san_diego, 1e-3),
        ]
    streets = partial(synthetic.national_case, 5000 if quick else 1_000_000)
    highways = partial(synthetic.yearly_case, 2000 if quick else 100_000)
    cases += [("Synthetic highways", highways, 1e-4), ("Synthetic streets", streets, 1e-4)]
    for name, make, gap in cases:
        row(name, *in_fresh_process(measured, make, 1e-2 if quick else gap))


def measured(make: Callable[[], Case], gap: float | None) -> list[str]:
    """Return the figures of one search, under `COLUMNS`."""
    case = make()
    plan, seconds = timed(lambda: pv.optimize(*case, gap=gap, workers=2), 0)
    memory_mb = peak_mb()
    checked = pv.evaluate(*case, plan)
    if not checked.feasible:
        raise AssertionError("The plan breaks a rule.")
    require_equal(plan.objective, checked.objective)
    digits = 5 if case.scenario.objective == "condition" else 0
    return [
        f"{len(case.network):,}",
        "default" if gap is None else f"{gap:.0e}",
        duration(seconds),
        plan.status,
        f"{plan.objective:,.{digits}f}",
        f"{plan.bound:,.{digits}f}",
        gap_text(plan.gap),
        ", ".join(dict.fromkeys(plan.limits["limit"][plan.limits["binding"]])),
        f"{memory_mb:,.0f}",
    ]
