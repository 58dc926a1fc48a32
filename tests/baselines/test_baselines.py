import pickle

import numpy as np
import pytest
from random_cases import random_case

import pavedp_c as pv

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")

RANKINGS = ["worst_first", "benefit_cost"]
RESURFACE = {"name": "resurface", "cost_per_m2": 1, "reset_to": 100}


def streets(conditions, lengths=None, **columns):
    """Sections A, B, ... of 1,000 m2 a km."""
    count = len(conditions)
    return {
        "id": list("ABCDEFGH"[:count]),
        "length": lengths or [1.0] * count,
        "width": [1.0] * count,
        "condition": conditions,
        **columns,
    }


def scenario(years=1, minimum=None, **settings):
    """Condition falls by 5 a year."""
    condition = {"model": "curves", "curves": {"all": [[0, 100], [20, 0]]}, "minimum": minimum}
    defaults = {"objective": "condition", "treatment": [RESURFACE], "condition": condition}
    return pv.Scenario(years=years, **defaults | settings)


def work(network, scenario, method):
    table = pv.baseline(network, scenario, method).schedule
    return list(zip(table["section"], table["year"].tolist(), table["treatment"], strict=True))


def treated(network, scenario, method):
    return [f"{section}{year}" for section, year, _ in work(network, scenario, method)]


def test_doing_nothing_still_does_the_committed_work():
    committed = [{"section": "B", "year": 2, "treatment": "resurface"}]
    assert treated(streets([10, 50]), scenario(3, committed=committed), "do_nothing") == ["B2"]


def test_unknown_method():
    with pytest.raises(pv.InputError, match="worst_first"):
        pv.baseline(streets([10]), scenario(), "best_first")


def test_worst_first_takes_the_worst_and_benefit_cost_the_best_buy():
    network = streets([10, 50], rate=[3, 1])
    priced = RESURFACE | {"cost_per_m2": {"column": "rate"}}
    case = scenario(budget={"yearly": 3000}, treatment=[priced])
    assert treated(network, case, "worst_first") == ["A1"]
    assert treated(network, case, "benefit_cost") == ["B1"]


@pytest.mark.parametrize("method", RANKINGS)
def test_fills_the_budget_past_a_job_that_does_not_fit(method):
    network = streets([10, 20, 30], [2.0, 2.0, 1.0])
    assert treated(network, scenario(budget={"yearly": 3000}), method) == ["A1", "C1"]


@pytest.mark.parametrize(
    ("budget", "expected"),
    [(1000, ["patch"]), (2000, ["patch", "patch"]), (5000, ["resurface", "patch"])],
)
def test_benefit_cost_upgrades_only_after_better_buys(budget, expected):
    patch = {"name": "patch", "cost_per_m2": 1, "extends_years": 6}
    case = scenario(budget={"yearly": budget}, treatment=[RESURFACE | {"cost_per_m2": 4}, patch])
    assert [job[2] for job in work(streets([10, 20]), case, "benefit_cost")] == expected


@pytest.mark.parametrize("method", RANKINGS)
def test_skips_work_that_does_not_pay(method):
    costs = {"maintenance_per_m2": [2, -0.02]}
    case = scenario(objective="life_cycle_cost", costs=costs)
    assert treated(streets([10, 80]), case, method) == ["A1"]


@pytest.mark.parametrize("method", RANKINGS)
def test_carries_money_over_and_reserves_it_for_commitments(method):
    network = streets([10, 90])
    case = scenario(4, budget={"yearly": 500, "carry_over": True})
    assert treated(network, case, method)[0] == "A2"
    case = case.replace(committed=[{"section": "B", "year": 3, "treatment": "resurface"}])
    assert treated(network, case, method) == ["A4", "B3"]


@pytest.mark.parametrize("method", RANKINGS)
def test_keeps_a_cap_on_one_district(method):
    network = streets([10, 20, 30], district=["north", "north", "south"])
    cap = {"on": "spend", "max": 1000, "where": {"district": "north"}}
    assert treated(network, scenario(limit=[cap]), method) == ["A1", "C1"]


@pytest.mark.parametrize("method", RANKINGS)
def test_brings_rescues_forward_when_they_fall_due_together(method):
    case = scenario(6, minimum=40, objective="spend", budget={"yearly": 1000})
    result = pv.baseline(streets([60, 60, 60]), case, method)
    assert result.feasible
    assert sorted(result.schedule["year"]) == [4, 5, 6]


@pytest.mark.parametrize("method", RANKINGS)
def test_holds_back_a_total_for_repeated_rescues(method):
    case = scenario(30, minimum=60, budget={"total": 9000})
    assert pv.baseline(streets([70, 80]), case, method).feasible


@pytest.mark.parametrize("method", RANKINGS)
@pytest.mark.parametrize(
    "target",
    [{"on": "mean_condition", "min": 60}, {"on": "share_below", "below": 40, "max": 0.25}],
)
def test_least_spend_does_just_enough_for_a_target(method, target):
    case = scenario(objective="spend", limit=[target])
    assert treated(streets([10, 20, 30, 70]), case, method) == ["A1", "B1"]


@pytest.mark.parametrize("method", RANKINGS)
def test_spreads_a_total_with_more_in_the_early_years(method):
    network = {"length": [1.0] * 100, "width": [1.0] * 100, "condition": [20.0] * 100}
    result = pv.baseline(network, scenario(4, budget={"total": 50_000}), method)
    assert result.years["spend"].tolist() == [20_000, 15_000, 10_000, 5000]


@pytest.mark.parametrize("method", RANKINGS)
def test_random_cases_break_no_budget_or_treatment_rule_by_choice(method):
    jobs = 0
    for seed in range(150):
        network, settings = random_case(seed)
        case = pv.Scenario(**settings)
        idle, result = (pv.baseline(network, case, each) for each in ("do_nothing", method))
        rules = {"families", "min_condition", "max_condition", "min_interval", "committed"}
        assert rules & set(result.violations["rule"]) <= set(idle.violations["rule"]), seed
        limits = result.limits
        caps = (limits["on"] == "spend") & (limits["sense"] == "max")
        most = np.maximum(limits["value"], idle.limits["used"]) * (1 + 1e-9)
        assert (limits["used"][caps] <= most[caps]).all(), seed
        jobs += len(result.schedule["year"]) - len(idle.schedule["year"])
    assert jobs > 150


@pytest.mark.parametrize(
    ("name", "optimum", "within"),
    [
        ("kong-fukuda/total", 363_546_518, (0.06, 0.06)),
        ("kong-fukuda/yearly", 363_946_615, (0.05, 0.05)),
        ("iowa/total", 17_900_766_972, (0.21, 0.13)),
        ("iowa/yearly", 12_961_227_521, (0.23, 0.05)),
        ("san-diego/yearly", 72.92408, (0.12, 0.004)),
    ],
)
def test_baselines_stay_strong_on_the_known_cases(data_dir, name, optimum, within):
    file = data_dir / "cases" / f"{name}.toml"
    case = pv.read_scenario(file)
    network = pv.read_network(file.with_name("network.csv"), case)
    for method, most in zip(RANKINGS, within, strict=True):
        result = pickle.loads(pickle.dumps(pv.baseline(network, case, method)))
        assert result.feasible
        assert 0 < abs(result.objective / optimum - 1) < most
