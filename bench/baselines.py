"""Prints the gain of `optimize` over the ranking baselines.

Run `python -m bench.baselines` from the root of the checkout, with PAVEDP_DATA set.
"""

import sys
import time

import pavedp_c as pv

from . import cases

NAMES = ("kong-fukuda/total", "iowa/total", "iowa/yearly", "san-diego/yearly")
METHODS = ("worst_first", "benefit_cost")


def amount(value: float, scenario: pv.Scenario) -> str:
    if scenario.objective == "condition":
        return f"{value:.2f} points"
    return f"{value / 1e6:,.0f} million {scenario.currency}"


def row(name: str) -> list[str]:
    network, scenario = cases.load(name)
    plan = pv.optimize(network, scenario)
    sign = -1 if scenario.objective == "condition" else 1
    cells = [f"`{name}`", amount(plan.objective, scenario)]
    seconds = 0.0
    for method in METHODS:
        started = time.process_time()
        result = pv.baseline(network, scenario, method)
        seconds += time.process_time() - started
        gain = sign * (result.objective - plan.objective)
        caveat = "" if result.feasible else ", which breaks a limit"
        cells.append(f"{amount(gain, scenario)} ({100 * gain / result.objective:.1f} %){caveat}")
    return [*cells, f"{seconds:.2f} s"]


def main() -> None:
    if not cases.has_agency_cases():
        sys.exit("Set PAVEDP_DATA to the folder that holds cases/iowa and cases/san-diego.")
    print("| Case | Plan | Gain over worst first | Gain over benefit/cost | Both baselines take |")
    print("|---|---|---|---|---|")
    for name in NAMES:
        print(f"| {' | '.join(row(name))} |", flush=True)


if __name__ == "__main__":
    main()
