"""Funds with strings attached, and how much of an adopted programme survives a new survey."""

import csv
from functools import partial

import numpy as np

import pavedp_c as pv

from .cases import files, has_agency_cases
from .measure import duration, gap_text, row, table, timed, times

SURVEY_NOISE = 3.0  # points of condition, as a standard deviation
PROGRAMME_YEARS = 3
CASES = (("city", 2000), ("yearly", 2000), ("funds", 2000), ("yearly", 200))


def run(quick: bool) -> None:
    if not has_agency_cases():
        return
    table(
        "Funds",
        "San Diego with its own money and two funds, from the files to the split of every job.",
        *("Case", "Objective", "Bound", "Gap", "Time"),
    )
    plan, seconds = timed(_funded, 0 if quick else 3)
    figures = f"{plan.objective:.6f}", f"{plan.bound:.6f}", gap_text(plan.gap)
    row("san-diego/funds", *figures, duration(seconds))
    table(
        "Keeping an adopted programme",
        f"Evenly spaced streets of San Diego are planned, surveyed again with {SURVEY_NOISE:g} "
        f"points of noise, and planned with and without the first {PROGRAMME_YEARS} years' jobs as "
        "the adopted programme. Each sample has its share of the money, and no other limit.",
        *("Case", "Streets", "Adopted", "Kept without", "Kept with", "Ratio", "Objective lost"),
        *("Time without", "Time with"),
    )
    for name, count in CASES[: 1 if quick else None]:
        row(f"san-diego/{name}", *_keeping(f"san-diego/{name}", count))


def _funded() -> pv.Plan:
    network_file, scenario_file = files("san-diego/funds")
    plan = pv.optimize(network_file, pv.read_scenario(scenario_file))
    assert plan.funding is not None
    return plan


def resurveyed(name: str, count: int) -> tuple[pv.Network, pv.Scenario]:
    """Return about `count` streets after a new survey, and a scenario that adopts the old plan."""
    network_file, scenario_file = files(name)
    with network_file.open(encoding="utf-8-sig") as file:
        streets = list(csv.DictReader(file))
    sample = streets[:: len(streets) // count]
    columns = {name: np.array([street[name] for street in sample]) for name in sample[0]}
    settings = pv.read_scenario(scenario_file).to_dict()
    settings.pop("limit", None)
    for money in (settings["budget"], *settings.get("fund", ())):
        money["yearly"] *= len(sample) / len(streets)
    scenario = pv.Scenario(**settings, programme_years=PROGRAMME_YEARS)
    scenario = scenario.replace(adopted=pv.optimize(columns, scenario).schedule)
    noise = np.random.default_rng(0).normal(0, SURVEY_NOISE, len(sample))
    columns["oci"] = (columns["oci"].astype(float) + noise).clip(0, 100)
    return pv.read_network(columns, scenario), scenario


def _keeping(name: str, count: int) -> list[str]:
    network, scenario = resurveyed(name, count)
    best, best_s = timed(partial(pv.optimize, network, scenario.replace(adopted=None)), 0)
    plan, plan_s = timed(partial(pv.optimize, network, scenario), 0)
    before, after = pv.evaluate(network, scenario, best).changes, plan.changes
    assert before is not None
    assert after is not None
    without, kept = (np.count_nonzero(each["change"] == "kept") for each in (before, after))
    counts = len(network), np.count_nonzero(after["change"] != "new"), without, kept
    return [
        *(f"{each:,}" for each in counts),
        times(float(kept / without)),
        f"{100 * (1 - plan.objective / best.objective):.3f} %",
        *map(duration, (best_s, plan_s)),
    ]
