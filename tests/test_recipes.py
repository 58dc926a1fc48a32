"""Each recipe of the decision-tree guide does what it says, where the plain scenario does not."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import pavedp_c as pv

GUIDE = (Path(__file__).parents[1] / "docs" / "decision-trees.md").read_text("utf-8")
RECIPES = dict(re.findall(r"^### ([^\n]*)\n.*?```toml\n(.*?)```", GUIDE, re.M | re.S))

STREETS = {
    "id": list("ABCD"),
    "length": [0.1, 0.1, 0.15, 0.2],
    "width": [8, 9, 8, 6],
    "pci": [30, 50, 66, 74],
    "district": ["South", "South", "North", "North"],
    "dig_year": [2032, None, None, 2036],
}
SEAL = {"name": "seal", "cost_per_m2": 5, "min_condition": 60, "sets": {"pci": "min(pci + 4, 95)"}}
OVERLAY = {"name": "overlay", "cost_per_m2": 25, "max_condition": 70, "sets": {"pci": 90}}
BASE = {
    "years": 8,
    "start_year": 2030,
    "objective": "condition",
    "budget": {"yearly": 32_000},
    "variables": {"pci": {"start": {"column": "pci"}, "next": "max(pci - 4, 0)"}},
    "condition": {"model": "formulas", "formula": "pci", "scale": [0, 100]},
    "treatment": [SEAL, OVERLAY],
}


def merged(base, more):
    if isinstance(base, dict) and isinstance(more, dict):
        return base | {key: merged(base.get(key), value) for key, value in more.items()}
    if isinstance(base, list):
        named = [{each["name"]: each for each in side} for side in (base, more)]
        return list(merged(*named).values())
    return more


def scenarios(recipe, **changes):
    """Return the scenario without the recipe, and with it."""
    base = {key: value for key, value in (BASE | changes).items() if value is not None}
    return pv.Scenario(**base), pv.Scenario(**merged(base, tomllib.loads(RECIPES[recipe])))


def plans(recipe, **changes):
    return [pv.optimize(STREETS, each, gap=0.02) for each in scenarios(recipe, **changes)]


def years_of(plan, section, treatment):
    jobs = plan.schedule
    return jobs["year"][(jobs["section"] == section) & (jobs["treatment"] == treatment)].tolist()


def test_every_recipe_is_tested():
    assert [name for name in RECIPES if Path(__file__).read_text().count(f'"{name}"') != 1] == []
    assert len(RECIPES) == 7


def test_a_wait_for_each_treatment():
    def keeps(scenario, work):
        jobs = {"section": ["B"] * len(work), "year": [*work], "treatment": [*work.values()]}
        return pv.evaluate(STREETS, scenario, jobs).feasible

    plain, scenario = scenarios("A wait for each treatment", years=14)
    in_time = {2030: "overlay", 2031: "seal", 2035: "seal", 2042: "overlay"}
    too_soon = [{2030: "overlay", 2041: "overlay"}, {2030: "overlay", 2031: "seal", 2034: "seal"}]
    assert keeps(scenario, in_time)
    assert [(keeps(plain, work), keeps(scenario, work)) for work in too_soon] == [(True, False)] * 2


def test_an_effect_that_fades():
    _, scenario = scenarios("An effect that fades", treatment=[SEAL | {"sets": {"pci": "pci"}}])
    sealed = pv.evaluate(STREETS, scenario, {"section": ["D"], "year": [2031]})
    gain = sealed.condition[3] - pv.evaluate(STREETS, scenario, []).condition[3]
    assert gain.tolist() == [0, 9, 6, 3, 0, 0, 0, 0]


def test_payment_over_two_years():
    rebuild = {"name": "reconstruction", "cost_per_m2": 100, "sets": {"pci": 100}}
    _, plan = plans("Payment over two years", budget=None, treatment=[rebuild])
    spend = plan.years["spend"]
    cash = 0.6 * spend + 0.4 * np.append(0, spend[:-1])
    assert plan.years["cash"] == pytest.approx(cash)
    assert cash.max() <= 70_000 < spend.max()


def test_a_follow_up_that_must_come():
    def is_sealed_in_time(plan):
        return [
            any(year < seal <= year + 3 for seal in years_of(plan, each, "seal"))
            for each in "ABCD"
            for year in years_of(plan, each, "overlay")
            if year + 3 <= 2037
        ]

    useless = SEAL | {"sets": {"pci": "pci - 1"}}
    plain, plan = plans("A follow-up that must come", treatment=[useless, OVERLAY])
    assert set(is_sealed_in_time(plain)) == {False}
    assert set(is_sealed_in_time(plan)) == {True}


@pytest.mark.filterwarnings("ignore:.*used its default")
def test_a_moratorium():
    plain, plan = plans("A utility's moratorium", budget=None)
    assert years_of(plain, "A", "overlay")[0] == 2030
    assert years_of(plan, "A", "overlay")[0] == 2033
    assert years_of(plan, "B", "overlay")[0] == 2030, "no dig is planned there"
    for year, is_allowed in {2031: False, 2036: False, 2037: True}.items():
        job = {"section": ["D"], "year": [year], "treatment": ["overlay"]}
        assert pv.evaluate(STREETS, plan.scenario, job).feasible == is_allowed


def test_floors_by_district():
    def floors(plan):
        south = plan.schedule["cost"][np.isin(plan.schedule["section"], ["A", "B"])].sum()
        return plan.condition[2:].mean(axis=0).min() >= 70 - 1e-6, south >= 150_000

    dear = OVERLAY | {"cost_per_m2": 100}
    plain, plan = plans(
        "Floors by district", objective="spend", budget=None, treatment=[SEAL, dear]
    )
    assert (floors(plain), floors(plan)) == ((False, False), (True, True))


def test_cost_against_carbon():
    recycling = OVERLAY | {"name": "recycling", "cost_per_m2": 45}
    _, capped = scenarios("Cost against carbon", budget=None, treatment=[OVERLAY, recycling])
    free = capped.replace(limit=capped.to_dict()["limit"][:1])
    plan, greenest = (pv.optimize(STREETS, each, gap=0.01) for each in (capped, free))
    area = dict(zip("ABCD", [800, 900, 1200, 1200], strict=True))
    jobs = zip(plan.schedule["section"], plan.schedule["treatment"], strict=True)
    tonnes = sum(area[each] * (12 if work == "overlay" else 5) for each, work in jobs) / 1000
    assert plan.objective == pytest.approx(tonnes)
    assert plan.costs["total"] <= 100_000 < greenest.costs["total"]
    assert greenest.objective < plan.objective
