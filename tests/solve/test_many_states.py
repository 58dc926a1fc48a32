"""However many states the rules allow, a plan has a true bound."""

import itertools

import numpy as np
import pytest
from paper_files import paper, yearly_case

import pavedp_c as pv
from pavedp_c._solve.baselines import METHODS
from pavedp_c._solve.columns.search import search
from pavedp_c._solve.dp.best_schedules import BestSchedules
from pavedp_c._solve.dp.kinds import kinds_of
from pavedp_c._solve.problem.limits import Limits
from pavedp_c._solve.problem.problem import Problem
from pavedp_c._solve.run import Run
from pavedp_c._solve.tuning import state_graphs

FOUR = [
    {"name": f"t{k}", "cost_per_m2": 900 * k, "thickness_cm": 3 * k, "retained": 0.95 - k / 20}
    for k in range(1, 5)
]
TREE = {
    "years": 12,
    "objective": "condition",
    "inflation": 0.03,
    "weight": "area * (2 if width > 9 else 1)",
    "variables": {"seals": {"start": 0}},
    "condition": {"model": "curves", "curves": {"all": [[0, 100], [10, 75], [30, 0]]}},
    "treatment": [
        {"name": "seal", "cost_per_m2": 3, "when": "seals < 2 and condition > 60"}
        | {"reset_to": "0.8 * condition + 20", "sets": {"seals": "seals + 1"}},
        {"name": "overlay", "cost_per_m2": 30, "reset_to": 98, "sets": {"seals": 0}},
    ],
}


def streets(count):
    rng = np.random.default_rng(count)
    spans = {"length": (0.1, 0.5), "width": (6, 12), "condition": (20, 100)}
    return {field: rng.uniform(*span, count).round(2) for field, span in spans.items()}


def test_overlays_in_any_year_and_order_are_proven():
    plan = pv.optimize(*paper(treatment=FOUR, budget=None))
    spaced = pv.optimize(*paper(treatment=[x | {"min_interval": 4} for x in FOUR], budget=None))
    assert (plan.status, plan.feasible) == ("optimal", True)
    assert plan.objective <= spaced.objective


def test_a_target_that_none_of_so_many_schedules_meets_is_proven_impossible():
    case = paper(years=14, treatment=FOUR, limit=[{"on": "mean_condition", "min": 4.499}])
    with pytest.raises(pv.InfeasibleError, match="mean_condition"):
        pv.optimize(*case)


@pytest.mark.parametrize(
    "setting", [{"KEPT_ROWS": 0}, {"MOST_PROBED_ROWS": 0}, {"MOST_ROWS": 0}], ids=str
)
def test_graphs_kept_regrown_or_too_large_give_the_same_plan(monkeypatch, setting):
    network, scenario = yearly_case(70)
    unlimited = scenario.replace(budget=None, inflation=0.01)
    expected = pv.optimize(network, unlimited)
    for name, value in setting.items():
        monkeypatch.setattr(state_graphs, name, value)
    assert pv.optimize(network, unlimited).to_dict()["schedule"] == expected.to_dict()["schedule"]


def test_shared_boxes_agree_with_listing_for_any_count_of_workers(monkeypatch):
    case = streets(400), pv.Scenario(**TREE | {"years": 7}, budget={"yearly": 1.2e6})
    listed = pv.optimize(*case, gap=1e-3)
    monkeypatch.setattr(state_graphs, "MOST_PROBED_ROWS", 0)
    one, two = (pv.optimize(*case, gap=1e-3, workers=workers) for workers in (1, 2))
    assert one.to_dict() == two.to_dict()
    assert one.gap <= 1e-3
    assert max(one.objective, listed.objective) <= min(one.bound, listed.bound)


def test_a_town_with_a_long_plan_soon_beats_ranking_with_any_count_of_workers():
    scenario = pv.Scenario(**TREE | {"years": 25}, budget={"yearly": 2e5})
    problem = Problem(pv.read_network(streets(30), scenario), scenario)
    found = []
    for workers in (1, 2):
        with Run(workers=workers) as run, run.share(1.0, 1.5e9):
            found.append(search(BestSchedules(problem, Limits(problem), run), 1e-4, run))
    assert np.array_equal(*(each.plans for each in found))
    ranked = max(pv.baseline(streets(30), scenario, method).objective for method in METHODS)
    assert -found[0].cost > ranked


@pytest.mark.parametrize(
    ("change", "kinds"),
    [
        ({}, 2),
        ({"weight": "area"}, 1),
        ({"committed": [{"section": "1", "year": 2, "treatment": "overlay"}]}, 3),
        ({"weight": "area * area"}, 50),
        ({"treatment": [{"name": "overlay", "cost_per_m2": 30, "cost": 1, "reset_to": 98}]}, 50),
    ],
)
def test_sections_share_boxes_only_if_their_costs_are_in_proportion(change, kinds):
    scenario = pv.Scenario(**TREE | change)
    problem = Problem(pv.read_network(streets(50), scenario), scenario)
    kind = kinds_of(problem, [problem.yearly_cost], np.zeros(50, np.int32), Run())
    assert len(set(kind)) == kinds


def test_every_pattern_of_committed_work_shares_the_graphs():
    network, scenario = yearly_case(60)
    name = scenario.treatment[0].name
    patterns = itertools.combinations(range(1, scenario.years + 1), 2)
    committed = [
        {"section": section, "year": year, "treatment": name}
        for section, years in zip(network.id.tolist(), patterns, strict=False)
        for year in years
    ]
    plan = pv.optimize(network, scenario.replace(budget=None, committed=committed))
    assert (plan.status, plan.feasible) == ("optimal", True)
    done = set(zip(plan.schedule["section"].tolist(), plan.schedule["year"].tolist(), strict=True))
    assert {(job["section"], job["year"]) for job in committed} <= done
