"""Annealing against enumeration, and what it and whole jobs do for `needs`."""

import itertools

import numpy as np
import pytest

import pavedp_c as pv
from pavedp_c._solve.annealing import Annealing
from pavedp_c._solve.options import Options, Use
from pavedp_c._solve.run import Run

GROUPS, CHOICES, ROWS = 6, 4, 5


@pytest.mark.parametrize("seed", range(10))
def test_annealing_comes_near_the_least_level_of_a_few_groups(seed):
    random = np.random.default_rng(seed)
    use = random.uniform(0, 1, (GROUPS, CHOICES, ROWS)) * random.uniform(1, 9, (GROUPS, 1, 1))
    totals = np.array([sum(each) for each in itertools.product(*use)])
    relief = np.array([1.0, 1.0, 2.0, 0.0, 0.0])
    room = np.where(relief > 0, 1.0, np.quantile(totals, 0.4, axis=0))

    def level(total):
        fits = (total[3:] <= room[3:]).all()
        return ((total - room)[:3] / relief[:3]).max() if fits else np.inf

    count = GROUPS * CHOICES
    entries = Use(
        np.arange(count + 1) * ROWS, np.tile(np.arange(ROWS, dtype="i4"), count), use.ravel()
    )
    options = Options(
        np.arange(count) // CHOICES, np.arange(count)[:, None], np.zeros(count), entries
    )
    annealing = Annealing(room, relief, None, Run())
    first = options.plan[::CHOICES]
    found = [
        level(choice.use.total(ROWS))
        for _ in range(3)
        for choice in annealing.choices([options], first, np.array([0.25] * 3 + [0.1] * 2), 1e9)
    ]
    assert max(found) < np.inf
    assert min(found) == pytest.approx(min(map(level, totals)), rel=0.01)


def town(count, **changes):
    random = np.random.default_rng(count)
    network = {"id": range(count), "length": random.lognormal(-1.5, 0.5, count)}
    network |= {"width": [7] * count, "condition": random.uniform(30, 95, count)}
    return network, pv.Scenario(
        years=8,
        objective="condition",
        condition={"model": "curves", "curves": {"road": [[0, 100], [10, 78], [30, 0]]}},
        treatment=[
            {"name": "seal", "cost_per_m2": 4, "extends_years": 2, "min_condition": 60},
            {"name": "overlay", "cost_per_m2": 30, "reset_to": 95, "min_interval": 5},
        ],
        limit=[{"on": "mean_condition", "min": "today"}],
    ).replace(**changes)


def test_a_job_too_large_for_the_budget_neither_sets_it_nor_weakens_its_bound():
    network, scenario = town(80)
    network["length"][0], network["condition"][0] = 2.0, 35
    found = pv.needs(network, scenario, gap=0.02)
    assert found.status == "within_gap" and found.plan.feasible
    assert found.budget < 2.0 * 7000 * 30
    assert pv.needs(network, scenario, gap=0.02, workers=2).budget == found.budget
    with pytest.raises(pv.InfeasibleError):
        pv.optimize(network, scenario.replace(budget={"yearly": 0.999 * found.bound}))


@pytest.mark.parametrize(("share", "amount"), [(1, 20_000), (0.5, 1e9), (1, 1e9)])
def test_needs_and_the_curve_vary_the_own_money_beside_a_fund(share, amount):
    network, scenario = town(4, years=4)
    alone = pv.needs(network, scenario).budget
    fund = {"name": "aid", "yearly": amount, "share": share}
    funded = scenario.replace(budget={"yearly": 0}, fund=[fund])
    found = pv.needs(network, funded)
    assert found.status == "optimal"
    assert found.budget == pytest.approx(max(alone - amount, (1 - share) * alone), abs=1e-6)
    curve = pv.budget_curve(network, funded, [found.budget, 1e9], gap=0)
    assert curve["objective"][0] == pytest.approx(found.plan.objective, rel=1e-4)


def test_the_reports_curve_passes_through_the_plan_and_never_falls(monkeypatch):
    from pavedp_c._report import report_curve

    monkeypatch.setattr(report_curve, "_TOWN_GAP", 0.05)
    monkeypatch.setattr(report_curve, "_WIDEST_GAP_SHOWN", 1)
    plan = pv.optimize(*town(20, limit=None, budget={"yearly": 60_000}), gap=0.005)
    curve = report_curve.curve_for_report(plan, None, Run())
    assert curve["objective"][curve["budget"] == 60_000].tolist() == [plan.objective]
    assert (np.diff(curve["objective"]) >= 0).all()
