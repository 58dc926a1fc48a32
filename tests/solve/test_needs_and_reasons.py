"""`needs` against enumeration; `explain` and shadow prices against other solves."""

import math

import numpy as np
import pytest
from oracle import Oracle
from paper_files import OVERLAY, paper, varied, yearly_case
from random_cases import random_case

import pavedp_c as pv
from pavedp_c._solve import run

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")


@pytest.mark.parametrize("seed", range(40))
def test_the_budget_needed_is_enough_and_less_is_not(seed):
    kinds = ["mean_condition", "share_below", "committed"][: 1 + seed % 3]
    network, settings = random_case(seed, kinds=kinds, most_plans=500)

    def best_at(yearly):
        budget = {"yearly": yearly, "carry_over": seed % 2 == 1}
        return Oracle(network, settings | {"budget": budget}).best()

    scenario = pv.Scenario(**settings | {"budget": {"yearly": 1, "carry_over": seed % 2 == 1}})
    if best_at(1e15) is None:
        with pytest.raises(pv.InfeasibleError):
            pv.needs(network, scenario)
        return
    found = pv.needs(network, scenario, gap=1e-9)
    assert (found.status, found.plan.feasible) == ("optimal", True)
    assert found.plan.objective == pytest.approx(best_at(found.budget).objective, rel=1e-4)
    assert found.budget == 0 or best_at(found.budget * (1 - 1e-8)) is None


def test_the_paper_needs_one_overlay_a_year():
    found = pv.needs(*paper())
    assert (found.budget, found.status) == (OVERLAY, "optimal")
    assert found.plan.objective == pytest.approx(363_946_615, abs=1)


def test_the_budget_that_holds_a_larger_network_has_a_true_bound(monkeypatch):
    monkeypatch.setattr(run, "WORK_LIMIT", 4e9)
    network, scenario = yearly_case(300)
    held = scenario.replace(limit=[{"on": "mean_condition", "min": 3.2}])
    found = pv.needs(network, held, gap=0.05)
    assert found.gap <= 0.05
    assert found.plan.feasible
    assert found.plan.years["spend"].max() <= found.budget * (1 + 1e-9)
    with pytest.raises(pv.InfeasibleError):
        pv.optimize(network, held.replace(budget={"yearly": 0.999 * found.bound}))


def test_a_shadow_price_is_what_more_money_saves():
    sections = varied(3000)
    low, high = (
        pv.optimize(sections, paper(condition=None, budget={"total": total})[1])
        for total in (1e11, 1.002e11)
    )
    assert low.limits["binding"].tolist() == [True]
    saving = (low.objective - high.objective) / 2e8
    assert low.limits["shadow_price"][0] == pytest.approx(saving, rel=0.01)


def test_a_yearly_shadow_price_is_what_more_money_in_that_year_saves():
    network, scenario = yearly_case(2000)
    amounts = np.full(15, scenario.budget.yearly)
    amounts[4] *= 1.05
    low, high = (
        pv.optimize(network, each)
        for each in (scenario, scenario.replace(budget={"yearly": amounts}))
    )
    saving = (low.bound - high.bound) / (0.05 * scenario.budget.yearly)
    assert high.limits["shadow_price"][4] * 0.97 <= saving <= low.limits["shadow_price"][4] * 1.03


def test_a_budget_too_small_for_any_job_binds_without_a_price():
    plan = pv.optimize(*paper(condition=None, budget={"yearly": OVERLAY / 2}))
    assert len(plan.schedule["year"]) == 0
    assert plan.limits["binding"].any()


def options_of(plan, section):
    table = pv.explain(plan, section).options
    return {name: {key: table[key][at] for key in table} for at, name in enumerate(table["option"])}


def test_without_a_binding_budget_each_rival_costs_what_evaluate_says():
    network, scenario = paper()
    plan = pv.optimize(network, scenario)
    options = options_of(plan, "P-1")
    assert options["planned"]["work"] == "overlay in year 13, overlay in year 21"
    others = [row for row in plan.to_dict()["schedule"] if row["section"] != "P-1"]
    for name, years in {"sooner": [12, 20], "later": [14, 21], "nothing": []}.items():
        rival = [{"section": "P-1", "year": year, "treatment": "overlay"} for year in years]
        extra = pv.evaluate(network, scenario, others + rival).objective - plan.objective
        assert options[name]["difference"] == pytest.approx(extra)


def test_a_rule_that_bars_a_rival_is_named():
    nothing = options_of(pv.optimize(*paper()), "P-4")["nothing"]
    assert math.isnan(nothing["difference"])
    assert "minimum" in nothing["reason"]


def test_the_budget_is_named_where_it_decides():
    plan = pv.optimize(*paper(condition=None, budget={"total": 3 * OVERLAY}))
    idle = next(name for name in plan.network.id if name not in plan.schedule["section"])
    assert "total budget" in pv.explain(plan, idle).summary


def test_an_unknown_section_gets_the_nearest_id():
    with pytest.raises(pv.InputError, match='Did you mean "P-1"'):
        pv.explain(pv.optimize(*paper()), "p-1")


@pytest.mark.parametrize("seed", range(40))
def test_rivals_are_ruled_out_just_when_the_oracle_says(seed):
    network, settings = random_case(seed, most_plans=500)
    oracle = Oracle(network, settings)
    if oracle.best() is None:
        with pytest.raises(pv.InfeasibleError):
            pv.optimize(network, pv.Scenario(**settings))
        return
    plan = pv.optimize(network, pv.Scenario(**settings))
    allowed = [each.objective for each in oracle.options(oracle.sections[0])]
    options = pv.explain(plan, plan.network.id[0]).options
    for objective in options["objective"][~np.isnan(options["difference"])]:
        assert np.isclose(allowed, objective, rtol=1e-9).any()
