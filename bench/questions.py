"""The everyday questions about a city, and how well a time limit is kept."""

import time
from contextlib import suppress

import numpy as np

import pavedp_c as pv

from . import synthetic
from .cases import Case, has_agency_cases, load
from .measure import duration, gap_text, row, table, timed


def run(quick: bool) -> None:
    city = load("san-diego/yearly") if has_agency_cases() else synthetic.national_case(30_000)
    network, scenario = synthetic.national_case(3000) if quick else city
    table(
        "Questions about a city",
        f"{len(network):,} sections and 20 yearly budgets, with default options. `needs` holds "
        "today's mean condition. The curve's gap is the largest of its points.",
        *("Call", "Threads", "Time", "Gap"),
    )
    held = scenario.replace(limit=[{"on": "mean_condition", "min": "today"}])
    for name, workers, ask in [
        ("optimize", 1, lambda: pv.optimize(network, scenario).gap),
        ("needs", 2, lambda: pv.needs(network, held, workers=2).gap),
        ("budget_curve", 2, lambda: pv.budget_curve(network, scenario, workers=2)["gap"].max()),
    ]:
        gap, seconds = timed(ask, 0 if quick else 3)
        row(f"`{name}`", workers, duration(seconds), gap_text(gap))

    table(
        "Time limits",
        "Two threads and a gap of 0. The silence is the longest time without a progress report.",
        *("Case", "Time limit", "Returned after", "Longest silence"),
    )
    cases = {
        "600 sections in 150 families, with committed work": _many_families(600, 150),
        "50 streets": synthetic.national_case(50),
        "five sections with many states": _many_states(),
    }
    if not quick:
        cases["a million streets"] = synthetic.national_case(1_000_000)
    for name, case in cases.items():
        for limit_s in (0.5,) if quick else (0.5, 4.0):
            row(name, duration(limit_s), *map(duration, _limited(case, limit_s)))


def _limited(case: Case, limit_s: float) -> tuple[float, float]:
    moments = [time.perf_counter()]
    with suppress(pv.StoppedError):
        pv.optimize(*case, 0, limit_s, 2, progress=lambda _: moments.append(time.perf_counter()))
    moments.append(time.perf_counter())
    return moments[-1] - moments[0], float(np.diff(moments).max())


def _many_families(count: int, families: int) -> Case:
    rng = np.random.default_rng(count)
    curves = {
        f"f{n}": [[age * pace, value] for age, value in synthetic.CITY_CURVES["asphalt"]]
        for n, pace in enumerate(rng.uniform(0.7, 1.5, families))
    }
    sections = {
        "id": np.arange(count),
        "length": rng.uniform(0.05, 0.5, count),
        "width": np.full(count, 8.0),
        "condition": rng.uniform(20, 100, count),
        "family": [f"f{n % families}" for n in range(count)],
    }
    scenario = pv.Scenario(
        years=20,
        objective="condition",
        budget={"yearly": 2 * synthetic.area_m2(sections)},
        condition={"model": "curves", "curves": curves},
        treatment=[
            {"name": "seal", "cost_per_m2": 4, "extends_years": 3, "min_interval": 2},
            {"name": "patch", "cost_per_m2": 1, "extends_years": 1},
            {"name": "overlay", "cost_per_m2": 32, "reset_to": 95},
        ],
        committed=[{"section": n, "year": 1 + n % 20, "treatment": "seal"} for n in range(100)],
    )
    return Case(pv.read_network(sections, scenario), scenario)


def _many_states() -> Case:
    network, scenario = load("kong-fukuda/yearly")
    overlay = scenario.to_dict()["treatment"][0]
    thin = overlay | {"name": "thin", "cost_per_m2": 2500, "thickness_cm": 3, "retained": 0.9}
    return Case(network, scenario.replace(treatment=[overlay, thin]))
