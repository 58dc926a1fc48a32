"""The gain of `optimize` over the ranking baselines."""

from functools import partial

import pavedp_c as pv

from .cases import has_agency_cases, load
from .measure import duration, row, table, timed

AGENCY_CASES = ("iowa/total", "iowa/yearly", "san-diego/yearly")
METHODS = ("worst_first", "benefit_cost")


def amount(value: float, scenario: pv.Scenario) -> str:
    if scenario.objective == "condition":
        return f"{value:.2f} points"
    return f"{value / 1e6:,.0f} million {scenario.currency}"


def run(quick: bool) -> None:
    table(
        "Gain over ranking",
        "Percentages are of the baseline's objective: life-cycle cost or, for San Diego, mean "
        "condition on a scale of 100. A baseline that breaks a limit is marked.",
        *("Case", "Plan", "Gain over worst first", "Gain over benefit/cost", "Both baselines take"),
    )
    for name in ("kong-fukuda/total", *AGENCY_CASES * has_agency_cases()):
        row(name, *_measure(name, 0 if quick else 1))


def _measure(name: str, for_s: float) -> list[str]:
    network, scenario = load(name)
    plan = pv.optimize(network, scenario)
    sign = -1 if scenario.objective == "condition" else 1
    cells, both_s = [amount(plan.objective, scenario)], 0.0
    for method in METHODS:
        result, seconds = timed(partial(pv.baseline, network, scenario, method), for_s)
        both_s += seconds
        gain = sign * (result.objective - plan.objective)
        caveat = "" if result.feasible else ", which breaks a limit"
        cells.append(f"{amount(gain, scenario)} ({100 * gain / result.objective:.1f} %){caveat}")
    return [*cells, duration(both_s)]
