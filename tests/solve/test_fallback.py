"""A search that is stopped returns no less than the best baseline that keeps the limits."""

import threading

import pytest
from paper_files import yearly_case

import pavedp_c as pv
from pavedp_c._solve import fallback
from pavedp_c._solve.baselines import METHODS, baseline_actions
from pavedp_c._solve.tuning import fallback as tuning


@pytest.fixture(scope="module")
def case():
    network, scenario = yearly_case(40)
    scenario = scenario.replace(condition={"minimum": None})
    usual = [pv.baseline(network, scenario, method) for method in METHODS]
    least = min(each.objective for each in usual if each.feasible)
    assert least < usual[0].objective
    return network, scenario, least


def interrupt(step):
    raise KeyboardInterrupt


@pytest.mark.parametrize("stop", [{"time_limit": 0}, {"progress": interrupt}, {"gap": 0.99}])
def test_quick_baselines_are_worked_out_at_the_end(case, stop):
    network, scenario, least = case
    plan = pv.optimize(network, scenario, **stop)
    assert plan.feasible
    assert plan.objective <= least * (1 + 1e-12)


@pytest.fixture
def slow(monkeypatch):
    """Makes the baselines count as slow, and returns an event that is set when they are done."""
    is_done = threading.Event()

    def noted(problem, method, tick):
        if method == METHODS[0]:  # the last to be worked out
            is_done.set()
        return baseline_actions(problem, method, tick)

    monkeypatch.setattr(fallback, "baseline_actions", noted)
    monkeypatch.setattr(tuning, "SECONDS_A_CHOICE", 1.0)
    return is_done


def test_slow_baselines_are_left_out_after_an_early_interrupt(case, slow):
    network, scenario, least = case
    assert pv.optimize(network, scenario, progress=interrupt).objective > least


def test_slow_baselines_start_in_time_for_a_limit_that_seems_too_short(case, slow, monkeypatch):
    network, scenario, least = case
    monkeypatch.setattr(tuning, "HEAD_START", 1e-6)

    def stall(step):
        assert slow.wait(60)
        raise KeyboardInterrupt

    plan = pv.optimize(network, scenario, time_limit=600, progress=stall)
    assert plan.objective == pytest.approx(least)


def test_baselines_beside_the_search_steer_nothing(case, slow, monkeypatch):
    network, scenario, _ = case
    undisturbed = pv.optimize(network, scenario, gap=0.005)
    monkeypatch.setattr(tuning, "DELAY", 0)
    assert pv.optimize(network, scenario, gap=0.005).to_dict() == undisturbed.to_dict()


def test_a_search_that_ends_short_waits_for_slow_baselines(case, slow):
    network, scenario, least = case
    assert pv.optimize(network, scenario, gap=0.99).objective <= least * (1 + 1e-12)
