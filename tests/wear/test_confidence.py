"""`needs` with a confidence."""

import json
from pathlib import Path

import numpy as np
import pytest

import pavedp_c as pv
from pavedp_c._cli import main
from pavedp_c._solve.run import Run
from pavedp_c._wear.stress.replay import under_faster_wear

PAPER = Path(__file__).parents[2] / "examples" / "kong-fukuda"
GAP = 0.03
COUNT = 120
NETWORK = {
    "id": np.arange(COUNT),
    "length": np.random.default_rng(0).uniform(0.2, 1, COUNT),
    "width": np.full(COUNT, 6.0),
    "condition": np.linspace(35, 95, COUNT),
}
FEW = {name: column[::8] for name, column in NETWORK.items()}
SCENARIO = pv.Scenario(
    years=6,
    objective="condition",
    condition={"model": "curves", "curves": {"road": [[0, 100], [10, 75], [30, 0]]}},
    treatment=[{"name": "overlay", "cost_per_m2": 20, "reset_to": 95, "min_interval": 6}],
    limit=[{"name": "hold", "on": "mean_condition", "min": 65, "years": [3, 6]}],
    uncertainty={"network_spread": 0.25, "section_spread": 0.4, "survey_noise": 2},
)


def test_the_plan_meets_the_users_own_targets_with_about_that_chance():
    nominal = pv.needs(NETWORK, SCENARIO, gap=GAP)
    found = pv.needs(NETWORK, SCENARIO, confidence=0.9, gap=GAP)
    assert pv.stress(nominal.plan).chance < 0.7
    assert 0.9 <= found.chance < 0.94
    assert pv.stress(found.plan, 4000, seed=7).chance == pytest.approx(found.chance, abs=0.02)
    assert found.plan.scenario.limit == SCENARIO.limit
    assert found.plan.feasible and found.plan.years["spend"].max() <= found.budget * (1 + 1e-9)
    assert found.bound <= nominal.budget < found.budget
    assert found.status != "optimal" and found.plan.bound >= found.plan.objective
    assert (found.to_dict()["confidence"], found.to_dict()["chance"]) == (0.9, found.chance)
    assert "chance" not in nominal.to_dict()


def test_without_errors_confidence_costs_nothing():
    certain = SCENARIO.replace(uncertainty={})
    found = pv.needs(NETWORK, certain, confidence=0.9, gap=GAP)
    assert found.chance == 1
    assert found.budget == pytest.approx(pv.needs(NETWORK, certain, gap=GAP).budget, rel=GAP)


def test_a_chance_that_no_plan_reaches_is_not_called_proven():
    out_of_reach = SCENARIO.replace(
        years=2,
        limit=[{"on": "mean_condition", "min": 88}],
        uncertainty={"network_spread": 1},
    )
    with pytest.raises(pv.StoppedError, match="the best reached"):
        pv.needs(FEW, out_of_reach, confidence=0.99, gap=GAP)


@pytest.mark.parametrize("confidence", [0, 1, 90, "high"])
def test_a_confidence_must_be_a_chance(confidence):
    with pytest.raises(pv.InputError, match="confidence"):
        pv.needs(NETWORK, SCENARIO, confidence=confidence)


def test_the_command_keeps_the_minimum_with_confidence(tmp_path, capsys):
    scenario = tmp_path / "paper.toml"
    scenario.write_text((PAPER / "total.toml").read_text() + "[uncertainty]\nnetwork_spread = 0.4")
    files = [str(PAPER / "network.csv"), str(scenario)]
    assert (
        main(
            ["needs", *files, "--confidence", "0.9", "--out", str(tmp_path), "--only", "years.csv"]
        )
        == 0
    )
    assert "fresh draws" in " ".join(capsys.readouterr().out.split())
    assert json.loads((tmp_path / "needs.json").read_text())["chance"] >= 0.9


def test_a_target_that_cannot_be_tightened_is_met_with_more_money():
    none_poor = SCENARIO.replace(
        objective="spend", limit=[{"on": "share_below", "below": 45, "max": 0.01, "years": [5, 6]}]
    )
    found = pv.needs(FEW, none_poor, confidence=0.8, gap=GAP)
    assert found.chance >= 0.8 and found.budget > 1.2 * found.bound
    assert found.plan.scenario.objective == "spend" and found.plan.feasible


def test_a_schedule_replayed_alone_has_the_mean_of_many_draws():
    scenario = SCENARIO.replace(uncertainty={"section_spread": 0.5})
    jobs = [{"section": n, "year": 1 + n % 6, "treatment": "overlay"} for n in range(0, COUNT, 3)]
    result = pv.evaluate(NETWORK, scenario, jobs)
    problem, limits = result._problem, result._limits
    options = limits.appraise(problem.sections, result._actions)
    worn = under_faster_wear(problem, options, limits.amounts, 1.5, Run())
    faster = scenario.replace(condition=scenario.to_dict()["condition"] | {"pace": 1.5})
    bands = pv.stress(pv.evaluate(NETWORK, faster, jobs), 300).bands
    drawn = bands["mean"][bands["measure"] == "mean_condition"]
    assert worn.amounts[:, 0].sum(axis=0) / problem.area.sum() == pytest.approx(drawn, abs=0.15)


def test_a_confidence_is_refused_with_an_adopted_programme():
    adopted = SCENARIO.replace(adopted=[{"section": 0, "year": 1, "treatment": "overlay"}])
    with pytest.raises(pv.InputError, match="adopted"):
        pv.needs(FEW, adopted, confidence=0.9)
