"""A problem with no plan says why, and what would do."""

import pickle

import numpy as np
import pytest
from paper_files import OVERLAY, paper, yearly_case

import pavedp_c as pv


def refusal(network, scenario):
    with pytest.raises(pv.InfeasibleError) as caught:
        pv.optimize(network, scenario)
    return caught.value


@pytest.mark.parametrize("extra", [{}, {"yearly": 10 * OVERLAY}])
def test_a_small_total_names_the_least_that_keeps_the_minimum(extra):
    error = refusal(*paper(budget={"total": 1e8} | extra))
    assert "the least budget that keeps the minimum is 140,000,000" in str(error)
    assert error.limits == ("total budget",)
    assert pv.optimize(*paper(budget={"total": 140e6} | extra)).feasible


@pytest.mark.parametrize("name", ["total", "yearly"])
def test_sections_that_nothing_saves_are_named(name):
    error = refusal(*paper(name, condition={"minimum": 4.3}))
    assert "these 3 sections fall below PSI 4.3 whatever is done" in str(error)
    assert pickle.loads(pickle.dumps(error)).sections == ("P-1", "P-2", "P-3")


def test_work_that_no_year_can_pay_for_gives_the_shortfall():
    error = refusal(*paper(budget={"yearly": OVERLAY - 1e6}))
    assert "at least 1,000,000 more" in str(error)
    assert (error.limits, error.sections) == (("yearly budget",), ("P-2", "P-3", "P-4", "P-5"))


def test_an_exact_budget_that_no_count_spends_offers_its_neighbours():
    error = refusal(*paper(budget={"total": 300e6, "exact": True}))
    assert "280,000,000 or 308,000,000" in str(error)


def test_an_exact_budget_beyond_all_work_gives_the_most():
    error = refusal(*paper(budget={"total": 126 * OVERLAY, "exact": True}))
    assert "the most that can be spent is 3,500,000,000" in str(error)


def test_an_exact_budget_needs_equal_prices():
    network, scenario = yearly_case(4)
    with pytest.raises(pv.InputError, match="one price"):
        pv.optimize(network, scenario.replace(budget={"total": 1e8, "exact": True}))


def test_conflicting_limits_are_named_and_others_are_not():
    network, scenario = yearly_case(200)
    limits = [
        {"name": "smooth", "on": "mean_condition", "min": 4.0, "years": [10, 15]},
        {"name": "easy", "on": "share_below", "below": 0.5, "max": 1.0},
    ]
    error = refusal(network, scenario.replace(limit=limits))
    assert error.limits == ("yearly budget", "smooth")
    assert "misses smooth in year" in str(error)


def test_limits_that_only_parts_of_jobs_could_meet_give_the_closest_plan():
    network, scenario = yearly_case(3)
    least = float((network.length * 7000 * 4000).min())
    limit = {"name": "band", "on": "spend", "min": 0.4 * least, "max": None, "years": [3, 3]}
    share = {"name": "half", "on": "share_below", "below": 4.0, "min": 0.001, "max": 0.002}
    limits = [limit, share | {"years": [9, 9]}]
    error = refusal(network, scenario.replace(budget=None, limit=limits))
    assert error.limits == ("half",)
    assert "misses half in year 9 by 0.1 %" in str(error)


@pytest.mark.parametrize("short", [0.0, 1e-12, 5e-10])
def test_a_budget_is_kept_to_a_relative_billionth(short):
    plan = pv.optimize(*paper(budget={"total": 5 * OVERLAY * (1 - short)}))
    assert np.sum(plan.schedule["cost"]) == 5 * OVERLAY
    assert plan.feasible
    refusal(*paper(budget={"total": 5 * OVERLAY * (1 - 2e-9)}))


@pytest.mark.parametrize("name", ["total budget", "yearly budget"])
def test_a_limit_keeps_its_years_whatever_its_name(name):
    limit = {"name": name, "on": "spend", "max": 2 * OVERLAY, "years": [3, 5]}
    network, scenario = paper(limit=[limit])
    assert pv.optimize(network, scenario).limits["year"].tolist() == [None, 3, 4, 5]
    work = [{"section": f"P-{n}", "year": 4, "treatment": "overlay"} for n in (1, 2, 3)]
    broken = pv.evaluate(network, scenario, work).violations
    assert (broken["year"][0], broken["rule"][0]) == (4, name)
    assert f"{name} in year 4" in broken["message"][0]


def test_needs_does_not_blame_a_budget_for_a_target_that_no_money_meets():
    scenario = pv.Scenario(
        years=3,
        objective="condition",
        condition={"model": "curves", "curves": {"road": [[0, 100], [30, 0]]}},
        treatment=[{"name": "seal", "cost_per_m2": "100 - condition", "reset_to": 80}],
        limit=[{"name": "good roads", "on": "mean_condition", "min": 90}],
    )
    network = {"id": ["A", "B"], "length": [1, 2], "width": [5, 5], "condition": [70, 60]}
    with pytest.raises(pv.InfeasibleError, match='No plan can meet "good roads"\\. '):
        pv.needs(network, scenario)
