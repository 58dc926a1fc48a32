"""Kong and Fukuda's five sections."""

import csv
from pathlib import Path

import pytest

import pavedp_c as pv

FOLDER = Path(__file__).parents[2] / "examples" / "kong-fukuda"
OVERLAY_YEN = 28_000_000
IDS = [f"P-{number}" for number in range(1, 6)]
EXPECTED = {
    int(row["overlays"]): row
    for row in csv.DictReader((FOLDER / "expected.csv").read_text().splitlines())
}

both_solvers = pytest.mark.parametrize(
    "optimize", [pv.optimize, pv.reference.optimize], ids=["compiled", "reference"]
)


def paper(file="total.toml", **changes):
    scenario = pv.read_scenario(FOLDER / file).replace(**changes)
    return pv.read_network(FOLDER / "network.csv", scenario), scenario


def exactly(overlays):
    return paper(budget={"total": overlays * OVERLAY_YEN, "exact": True})


def years_by_section(plan):
    work = plan.schedule
    return {name: work["year"][work["section"] == name].tolist() for name in IDS}


@both_solvers
@pytest.mark.parametrize("overlays", EXPECTED)
def test_each_count_of_overlays(optimize, overlays):
    plan, row = optimize(*exactly(overlays)), EXPECTED[overlays]
    assert plan.status == "optimal"
    assert plan.objective == pytest.approx(float(row["life_cycle_cost"]), abs=0.5)
    assert years_by_section(plan) == {name: list(map(int, row[name].split())) for name in IDS}


@both_solvers
def test_the_cost_curve_starts_at_five_overlays(optimize):
    with pytest.raises(pv.InfeasibleError):
        optimize(*exactly(4))
    assert optimize(*exactly(5)).feasible


def test_the_curve_has_every_count_and_is_lowest_at_twelve():
    curve = pv.budget_curve(*paper())
    assert (curve["budget"] / OVERLAY_YEN).tolist() == list(EXPECTED)
    costs = [float(row["life_cycle_cost"]) for row in EXPECTED.values()]
    assert curve["objective"] == pytest.approx(costs, abs=0.5)
    assert curve["budget"][curve["objective"].argmin()] == 12 * OVERLAY_YEN


def test_too_small_a_budget_says_what_would_do():
    with pytest.raises(pv.InfeasibleError, match="140,000,000"):
        pv.optimize(*paper(budget={"total": 100_000_000}))


@both_solvers
def test_the_best_plan_has_twelve_overlays_and_is_each_sections_own_optimum(optimize):
    plan = optimize(*paper())
    assert len(plan.schedule["year"]) == 12
    assert plan.objective == pytest.approx(363_546_518, abs=0.5)
    assert years_by_section(plan) == years_by_section(optimize(*paper(budget=None)))
    for row in csv.DictReader((FOLDER / "network.csv").read_text().splitlines()):
        section = {key: [cell if key == "id" else float(cell)] for key, cell in row.items()}
        alone = optimize(section, plan.scenario.replace(budget=None))
        assert alone.schedule["year"].tolist() == years_by_section(plan)[row["id"]]


def test_the_light_roads_keep_their_years_at_10_12_and_14_overlays():
    plans = [years_by_section(pv.optimize(*exactly(overlays))) for overlays in (10, 12, 14)]
    assert plans[0]["P-4"] == plans[1]["P-4"] == plans[2]["P-4"]
    assert [plan["P-5"] for plan in plans] == [[4, 14]] * 3


def test_psi_after_ten_years_of_the_papers_traffic():
    condition = pv.evaluate(*paper(), []).condition
    # P-1 is new in year 1, and P-2 and P-4 are two years old.
    at_ten_years = [condition[0, 10], condition[1, 8], condition[3, 8]]
    assert at_ten_years == pytest.approx([2.651067, 2.402599, 2.042229], abs=5e-7)


def test_money_for_one_overlay_a_year():
    plan = pv.optimize(*paper("yearly.toml"), gap=1e-9)
    assert plan.status == "optimal"
    assert plan.objective == pytest.approx(363_946_615, abs=0.5)
    assert plan.years["sections_treated"].max() == 1
