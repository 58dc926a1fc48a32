"""The backlog against the same rule in plain Python."""

import numpy as np
import pytest

import pavedp_c as pv
from pavedp_c._solve.analysis.backlog import backlog
from pavedp_c._solve.run import Run

GOOD, INFLATION = 70, 0.03
SCENARIO = pv.Scenario(
    years=12,
    inflation=INFLATION,
    objective="condition",
    attributes={"lanes": "lanes"},
    variables={"pci": {"start": {"column": "pci"}, "next": "max(0, pci - 4)"}},
    condition={"model": "formulas", "formula": "pci", "scale": [0, 100]},
    treatment=[
        {"name": "patch", "cost": 50, "min_condition": 15, "sets": {"pci": "pci + 5"}},
        {
            "name": "seal",
            "cost_per_m2": "2 + 40 / (condition - 20)",  # has no value where it is not allowed
            "when": "condition >= 45",
            "sets": {"pci": "min(100, pci + 12)"},
            "min_interval": 9,
        },
        {
            "name": "overlay",
            "cost_per_m2": 30,
            "when": "lanes > 1 and condition > 30",
            "max_condition": 66,
            "sets": {"pci": 90},
        },
    ],
)


def section_backlog(pci, lanes, area):
    offers = [(50, pci + 5)] * (pci >= 15)
    offers += [((2 + 40 / (pci - 20)) * area, pci + 12)] if pci >= 45 else []
    offers += [(30 * area, 90)] * bool(lanes > 1 and 30 < pci <= 66)
    enough = [price for price, after in offers if after >= GOOD]
    dearest = max((price for price, _ in offers), default=0)
    return 0 if pci >= GOOD else min(enough, default=dearest)


@pytest.mark.parametrize("count", [1, 70])
def test_each_section_counts_its_cheapest_cure_or_else_its_dearest_treatment(count):
    random = np.random.default_rng(count)
    pci, lanes = random.integers(10, 100, count), random.integers(1, 4, count)
    length = random.uniform(0.1, 1, count)
    network = {"id": range(count), "length": length, "width": [5] * count, "pci": pci}
    jobs = [{"section": n, "year": 1 + n % 12, "treatment": "overlay"} for n in range(0, count, 3)]
    result = pv.evaluate(network | {"lanes": lanes}, SCENARIO, jobs)
    expected = [
        sum(map(section_backlog, conditions, lanes, 5000 * length)) * (1 + INFLATION) ** year
        for year, conditions in enumerate(result.condition.T.tolist())
    ]
    assert backlog(result, Run()) == pytest.approx(expected, rel=1e-12)


def test_a_treatment_counts_only_for_its_family_and_on_the_curve_that_it_leads_to():
    scenario = pv.Scenario(
        years=1,
        objective="condition",
        condition={
            "model": "curves",
            "curves": {"slow": [[0, 100], [50, 0]], "fast": [[0, 100], [2, 0]]},
        },
        treatment=[
            {"name": "thin", "cost": 1, "reset_to": 100, "becomes": "fast"},  # 50 within its year
            {"name": "seal", "cost": 10, "extends_years": 6, "families": ["slow"]},
            {"name": "rebuild", "cost": 100, "reset_to": 100, "becomes": "slow"},
        ],
    )
    network = {"id": range(4), "length": [1] * 4, "width": [5] * 4, "condition": [80, 60, 50, 60]}
    result = pv.evaluate(network | {"family": ["slow"] * 3 + ["fast"]}, scenario, [])
    assert backlog(result, Run()).tolist() == [0 + 10 + 100 + 100]


def test_a_measure_of_that_name_takes_its_place():
    scenario = SCENARIO.replace(years=3, measures={"backlog": {"sum": "100 - pci"}})
    network = {"id": [1], "length": [1], "width": [5], "pci": [60], "lanes": [1]}
    assert backlog(pv.evaluate(network, scenario, []), Run()).tolist() == [40, 44, 48]
