"""A `Call` cancels its own search, and collects its own warnings."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pavedp_c as pv

TOWN = Path(__file__).parents[2] / "examples/town"
CITY = TOWN.with_name("city")


def test_warnings_belong_to_their_own_thread_and_are_not_issued():
    columns = {"width": {"column": "width", "default": 6}}
    scenario = pv.read_scenario(TOWN / "town.toml").replace(columns=columns)
    together = threading.Barrier(2)

    def read(source):
        with pv.Call() as call:
            together.wait(30)
            network = pv.read_network(source, scenario)
            together.wait(30)
        return call.warnings, list(network.warnings)

    tidy = {"length": [0.3, 0.2], "width": [7, 8], "condition": [60, 70]}
    with_gap = tidy | {"width": [7, None]}
    with warnings.catch_warnings(), ThreadPoolExecutor(2) as pool:
        warnings.simplefilter("error")
        (collected, own), (none, _) = pool.map(read, [with_gap, tidy])
    assert collected == own != [] and none == []
    with pytest.warns(pv.InputWarning):
        pv.read_network(with_gap, scenario)


def test_a_cancelled_search_returns_its_best_plan():
    def cancel_once_there_is_a_plan(progress):
        if progress.objective is not None:
            call.cancel()

    scenario = pv.read_scenario(CITY / "scenario.toml")
    with pv.Call(cancel_once_there_is_a_plan) as call:
        plan = pv.optimize(CITY / "network.csv", scenario, gap=0, progress=call)
    assert plan.stopped_by == "interrupt" and plan.feasible


def test_cancelling_before_a_result_is_an_error_but_ctrl_c_stays_itself():
    with pytest.raises(pv.StoppedError), pv.Call() as call:
        call.cancel()
        call(pv.Progress("preparing"))
    with pytest.raises(KeyboardInterrupt), pv.Call():
        raise KeyboardInterrupt


def test_a_call_keeps_to_its_folder():
    with pv.Call(folder=TOWN):
        assert pv.read_scenario(TOWN / "town.toml").years
        with pytest.raises(pv.InputError, match="outside the folder"):
            pv.read_scenario(CITY / "scenario.toml")
    assert pv.read_scenario(CITY / "scenario.toml").years
