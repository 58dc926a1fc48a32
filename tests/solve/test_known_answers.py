"""Real networks, against answers from a separate implementation of the model."""

import pytest

import pavedp_c as pv

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")


def case(data_dir, name):
    place, file = name.split("/")
    scenario = pv.read_scenario(data_dir / "cases" / place / f"{file}.toml")
    return pv.read_network(data_dir / "cases" / place / "network.csv", scenario), scenario


@pytest.mark.parametrize(
    ("name", "sections", "objective"),
    [
        ("iowa/total", 4147, 46_475_423_450),
        ("iowa/yearly", 4147, 41_331_182_449),
        ("iowa-small/yearly", 21, 214_045_492),
        ("san-diego/yearly", 30_712, 41.901527),
    ],
)
def test_doing_nothing(data_dir, name, sections, objective):
    network, scenario = case(data_dir, name)
    assert len(network) == sections
    assert pv.evaluate(network, scenario, []).objective == pytest.approx(objective, rel=2e-8)


# Each range has a proven bound at one end and a plan at the other, rounded outwards.
@pytest.mark.parametrize(
    ("name", "gap", "low", "high"),
    [
        ("iowa/total", 1e-9, 17_900_766_971, 17_900_778_845),
        ("iowa/yearly", 1e-4, 12_961_227_520, 12_961_897_591),
        ("iowa-small/yearly", 1e-9, 164_245_539.5, 164_245_540.5),
        ("san-diego/yearly", 1e-4, 72.92354, 72.92409),
    ],
)
def test_the_plan_and_its_bound_agree_with_the_known_range(data_dir, name, gap, low, high):
    network, scenario = case(data_dir, name)
    plan = pv.optimize(network, scenario, gap=gap, workers=2)
    assert plan.status in ("optimal", "within_gap")
    assert plan.gap <= gap
    if scenario.objective == "condition":
        assert plan.objective <= high
        assert plan.bound >= max(low, plan.objective)
    else:
        assert plan.objective >= low
        assert plan.bound <= min(high, plan.objective)
    checked = pv.evaluate(network, scenario, plan)
    assert checked.feasible
    assert checked.objective == pytest.approx(plan.objective, rel=1e-10)


def test_san_diego_with_a_binding_cap_on_poor_streets(data_dir):
    network, scenario = case(data_dir, "san-diego/yearly")
    cap = {"name": "cap", "on": "share_below", "below": 40, "max": 0.1, "years": [2026, 2035]}
    scenario = scenario.replace(budget={"yearly": 66e6}, limit=[cap])
    plan = pv.optimize(network, scenario, gap=1e-3, workers=2)
    assert plan.gap <= 1e-3
    assert plan.feasible
    assert plan.limits["shadow_price"][plan.limits["limit"] == "cap"].max() > 0
    area = network.length * network.width
    poor = area @ (plan.condition[:, 10:] < 40 - 1e-9) / area.sum()
    assert 0.099 < poor.max() <= 0.1 + 1e-9
