"""Is the answer of `needs` the true budget? And how long does the study for a council take?"""

import statistics
from functools import partial
from pathlib import Path

import pavedp_c as pv

from . import synthetic
from .cases import Case, has_agency_cases, load, load_town
from .measure import duration, gap_text, row, table, timed
from .towns import COUNT, town

HOLD = [{"on": "mean_condition", "min": "today"}]
LESS = 0.02


def run(quick: bool) -> None:
    _towns(quick)
    if not quick:
        _plans()
    _studies(quick)


def _towns(quick: bool) -> None:
    limit_s = 0.2 if quick else 10.0
    table(
        "The least budget of a town",
        "`needs` with default options on two threads, for each seeded town that has a target. "
        f"Unless the bound rules it out, `optimize` then gets {limit_s:g} s with {LESS:.0%} less.",
        *("Town", "Budget", "Gap", "Time", f"With {LESS:.0%} less"),
    )
    seeds = [seed for seed in range(4 if quick else COUNT) if seed % 4 >= 2]
    cases = {f"{seed}: {town(seed).describe()}": town(seed).case() for seed in seeds}
    if has_agency_cases() and not quick:
        cases["needs-town"] = load_town("small/needs-town")
    times_s, beaten = [], 0
    for name, (network, scenario) in cases.items():
        try:
            found, seconds = timed(partial(pv.needs, network, scenario, workers=2), 0)
        except pv.InfeasibleError:
            row(name, "none is enough", "", "", "")
            continue
        verdict = _with_less(found, limit_s)
        times_s.append(seconds)
        beaten += verdict == "A PLAN"
        row(name, f"{found.budget:,.0f}", gap_text(found.gap), duration(seconds), verdict)
    print(
        f"\n`optimize` did with less on {beaten} of {len(times_s)}. `needs` took a median of "
        f"{duration(statistics.median(times_s))}, and at most {duration(max(times_s))}."
    )


def _with_less(found: pv.Needs, limit_s: float) -> str:
    less, scenario = (1 - LESS) * found.budget, found.plan.scenario
    if less < found.bound or not less:
        return "ruled out"
    budget = {"yearly": less, "carry_over": scenario.budget.carry_over}
    try:
        pv.optimize(found.plan.network, scenario.replace(budget=budget), None, limit_s, 2)
    except pv.InfeasibleError:
        return "proven too little"
    except pv.StoppedError:
        return "no plan"
    return "A PLAN"


def _plans() -> None:
    table(
        "The plan that comes with the budget",
        "Default options, on two threads. With a confidence, both gaps include its margins.",
        *("Case", "Budget", "Its gap", "The plan's gap", "Chance", "Time"),
    )
    folder = Path(__file__).parents[1] / "examples" / "state"
    scenario = pv.read_scenario(folder / "scenario.toml")
    assumed = scenario.replace(uncertainty={"network_spread": 0.25, "section_spread": 0.6})
    network = pv.read_network(next(folder.glob("*.csv")), assumed)
    asked = {
        "`examples/state`, confidence 0.9": partial(pv.needs, network, assumed, confidence=0.9)
    }
    if has_agency_cases():
        network, scenario = load("iowa/yearly")
        asked["Iowa, holding condition"] = partial(pv.needs, network, scenario.replace(limit=HOLD))
    for name, ask in asked.items():
        found, seconds = timed(partial(ask, workers=2), 0)
        gaps, chance = map(gap_text, (found.gap, found.plan.gap)), found.chance
        row(
            name,
            f"{found.budget:,.0f}",
            *gaps,
            f"{chance:.3f}" if chance else "",
            duration(seconds),
        )


def _studies(quick: bool) -> None:
    table(
        "The study for a council",
        "`study` with default options, on two threads. The gaps are those of the budgets.",
        *("Network", "Sections", "Time", "Gap to hold", "Gap to raise"),
    )
    cases: dict[str, Case] = {"a seeded town": town(4).case()}
    if not quick:
        cases = {"synthetic streets": synthetic.national_case(200)}
    if has_agency_cases() and not quick:
        cases = {
            "part of San Diego": load_town("towns/200"),
            "San Diego": load("san-diego/yearly"),
        }
    for name, case in cases.items():
        found, seconds = timed(partial(pv.study, *case, workers=2), 0)
        gaps = [each.status if each.gap is None else gap_text(each.gap) for each in found.scenarios]
        row(name, f"{len(case.network):,}", duration(seconds), *gaps[2:4])
