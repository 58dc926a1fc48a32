"""Samples, partial rounds and dealt-out bundles change the path of a search, never its truth."""

import pytest
from paper_files import yearly_case

import pavedp_c as pv
from pavedp_c._solve.columns import local_search
from pavedp_c._solve.tuning import budget_search, dual_search, integer_search, state_graphs


@pytest.fixture(scope="module")
def plain():
    case = yearly_case(900)
    return case, pv.optimize(*case, gap=2e-3)


@pytest.fixture
def as_if_large(monkeypatch):
    settings = {"BUNDLES": 8, "SAMPLED_A_BUNDLE": 1, "SAMPLE_GROWTH": 2, "MANY_GROUPS": 0}
    for name, value in (settings | {"LEFT_OPEN_A_BUNDLE": 4, "FEWEST_SAMPLED": 4}).items():
        monkeypatch.setattr(dual_search, name, value)
    monkeypatch.setattr(budget_search, "SMALL_NETWORK", 0)


@pytest.mark.parametrize("slow_work", [0, 1e9])
def test_the_plan_and_bound_agree_with_a_search_without_samples(
    plain, as_if_large, monkeypatch, slow_work
):
    case, other = plain
    monkeypatch.setattr(state_graphs, "SLOW_WORK", slow_work)
    plan, again = (pv.optimize(*case, gap=2e-3, workers=workers) for workers in (1, 2))
    assert (plan.status, plan.feasible) == ("within_gap", True)
    assert max(plan.bound, other.bound) <= min(plan.objective, other.objective)
    assert plan.to_dict() == again.to_dict()


def test_needs_agrees_with_the_budgets_on_either_side(plain, as_if_large):
    (network, scenario), _ = plain
    held = scenario.replace(limit=[{"on": "mean_condition", "min": 3.2}])
    found = pv.needs(network, held, gap=0.02)
    assert found.plan.feasible
    assert found.budget == pytest.approx(found.plan.years["spend"].max(), rel=0.02)
    assert 0.98 * found.budget <= found.bound <= found.budget
    with pytest.raises(pv.InfeasibleError):
        pv.optimize(network, held.replace(budget={"yearly": 0.99 * found.bound}))


def test_needs_finds_the_same_budget_for_a_town_whose_pricing_is_slow(monkeypatch):
    network, scenario = yearly_case(120)
    held = scenario.replace(limit=[{"on": "mean_condition", "min": 3.2}])
    usual = pv.needs(network, held, gap=0.05)
    monkeypatch.setattr(state_graphs, "SLOW_WORK", 0)
    sifted = pv.needs(network, held, gap=0.05)
    assert (sifted.status, sifted.plan.feasible) == ("within_gap", True)
    assert max(usual.bound, sifted.bound) <= min(usual.budget, sifted.budget)


def test_a_rounding_with_a_reserve_gives_a_first_plan_where_the_refill_does_not(plain, monkeypatch):
    (network, scenario), _ = plain
    held = scenario.replace(limit=[{"on": "mean_condition", "min": 3.2}])
    monkeypatch.setattr(integer_search, "UNFIT_EXTENSION", 0)  # the refill gives up at once
    tight = held.replace(budget={"yearly": 2e9})  # a tenth over the least
    fitted = []
    rounding = local_search.LocalSearch._round_with_reserve

    def noted(*arguments):
        for step in rounding(*arguments):
            fitted.append(step.choice is not None)
            yield step

    monkeypatch.setattr(local_search.LocalSearch, "_round_with_reserve", noted)
    assert pv.optimize(network, tight, gap=0.1).feasible
    assert any(fitted)
