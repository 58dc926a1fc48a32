"""A stress test in words and tables."""

import numpy as np

from ..._model.arrays import Table
from ..._wear.factors import BAND_SHARE
from ..._wear.stress.spread import Stress
from .. import wording
from ..listing import Entry, Kind, Listing, numbers

_SHARES = {
    "share_poor": "Share of area in poor condition",
    "share_good": "Share of area in good condition",
    "share_below_minimum": "Share of area below the minimum",
}


def band_of(stress: Stress, measure: str) -> Table:
    own = stress.bands["measure"] == measure
    return {name: column[own] for name, column in stress.bands.items()}


def varying_measures(stress: Stress) -> list[str]:
    """Return the mean condition, and the other measures that wear has a bearing on."""
    bands = stress.bands
    spread = np.maximum(bands["high"] - bands["low"], np.abs(bands["median"] - bands["planned"]))
    varying = bands["measure"][spread > 1e-9 * np.abs(bands["planned"])]
    return list(dict.fromkeys(["mean_condition", *varying.tolist()]))


def measure_name(stress: Stress, measure: str) -> str:
    scenario = stress._planned.scenario
    names = {"mean_condition": f"Mean {wording.condition_name(scenario)}", "spend": "Spend"}
    return (names | _SHARES).get(measure, measure)


def is_share(measure: str) -> bool:
    return measure in _SHARES


def _kind(measure: str) -> Kind:
    if is_share(measure):
        return "share"
    return "money" if measure == "spend" else "figure"


def chance_text(chance: float) -> str:
    """Return a whole percentage, which is 0% or 100% only if every draw agrees."""
    if 0 < chance < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def by_year(stress: Stress, measure: str) -> Listing:
    band = band_of(stress, measure)
    figures = zip(*(band[key] for key in ("planned", "low", "median", "high")), strict=True)
    rows: list[list[Entry]] = [
        [str(year), *numbers(values, _kind(measure))]
        for year, values in zip(band["year"], figures, strict=True)
    ]
    headers = ["Year", "Planned", "Low", "Median", "High"]
    note = f"{BAND_SHARE:.0%} of the draws lie between low and high."
    return Listing(f"{measure_name(stress, measure)} by year", headers, rows, note)


def last_year(stress: Stress) -> Listing:
    scenario = stress._planned.scenario
    rows: list[list[Entry]] = []
    for measure in varying_measures(stress):
        band = band_of(stress, measure)
        values = (band[key][-1] for key in ("planned", "low", "median", "high"))
        rows.append([measure_name(stress, measure), *numbers(values, _kind(measure))])
    title = f"In {wording.year_name(wording.last_year(scenario), scenario)}"
    return Listing(title, ["Measure", "Planned", "Low", "Median", "High"], rows)


def chances(stress: Stress) -> Listing:
    """List the targets, and any limit on spend that prices which depend on wear may break."""
    limits, rows = stress.limits, list[list[Entry]]()
    for name, chance in stress.chances.items():
        own = np.flatnonzero(limits["limit"] == name)
        if chance == 1 and limits["on"][own[0]] == "spend":
            continue
        weakest = own[limits["chance"][own].argmin()]
        year = limits["year"][weakest]
        in_year = f"{year} ({chance_text(limits['chance'][weakest])})"
        rows.append([name, chance_text(chance), "" if year is None or chance == 1 else in_year])
    headers = ["Limit", "In all its years", "Weakest year"]
    may_overspend = (limits["chance"][limits["on"] == "spend"] < 1).any()
    note = "Limits on spend are not counted as targets. Prices follow the condition in each draw."
    return Listing("The chance that each limit holds", headers, rows, note * bool(may_overspend))


def verdict(stress: Stress) -> str:
    scenario, objective = stress._planned.scenario, stress.objective
    planned, low, high = (
        wording.rounded_objective(objective[key], scenario) for key in ("planned", "low", "high")
    )
    words = (
        f"{wording.objective_name(scenario)} over all years is planned at {planned}; in "
        f"{BAND_SHARE:.0%} of {wording.counted(stress.draws, 'draw')} of the wear it is from {low} "
        f"to {high}."
    )
    if not has_targets(stress):
        return words
    return f"{words} All the targets are met in {chance_text(stress.chance)} of the draws."


def has_targets(stress: Stress) -> bool:
    return bool((stress.limits["on"] != "spend").any())


METHOD = (
    "Each draw does the same work in the same years, with the wear and the surveys in error as "
    "[uncertainty] says. Planning anew after each survey would do better. A plan is timed to the "
    "forecast, so the draws need not centre on it."
)
