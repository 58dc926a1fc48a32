"""The mixed-integer programme for small networks, alone and in its turns with column generation."""

import math
from pathlib import Path

import numpy as np
import pytest
from agreement import GAP, close
from oracle import Oracle
from plain_projects import ProjectOracle, project_case
from random_cases import random_case

import pavedp_c as pv
from pavedp_c._solve.columns.search import SearchResult, search
from pavedp_c._solve.dp.best_schedules import BestSchedules
from pavedp_c._solve.mip import project_rows
from pavedp_c._solve.mip.search import STAGE, MipSearch
from pavedp_c._solve.problem.limits import Limits
from pavedp_c._solve.problem.problem import Problem
from pavedp_c._solve.run import Run

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")

CASES = Path(__file__).with_name("small")


def case(name):
    scenario = pv.read_scenario(CASES / f"{name}.toml")
    return pv.read_network(CASES / f"{name}.csv", scenario), scenario


def assert_proves(oracle, network, settings, from_duals=False):
    scenario, best = pv.Scenario(**settings), oracle.best()
    problem = Problem(pv.read_network(network, scenario), scenario)
    with Run() as run:
        schedules = BestSchedules(problem, Limits(problem), run)
        found = SearchResult(None, math.inf, -math.inf, np.zeros(len(schedules.capacity)))
        if from_duals and best is not None:
            found = search(schedules, GAP, run, relax=True)
            found.bound = -math.inf
        is_tried = MipSearch(schedules, found, GAP, run).solve(1e10)
    if best is None:
        # A section without any schedule is left for column generation to name.
        assert (found.plans, found.bound) == (None, math.inf if is_tried else -math.inf)
    else:
        assert found.cost == close(oracle.sign * best.objective)
        assert found.bound == close(found.cost)


@pytest.mark.parametrize("seed", range(40))
def test_the_programme_matches_enumeration(seed):
    drawn = random_case(f"mip {seed}", most_plans=1000)
    assert_proves(Oracle(*drawn), *drawn, from_duals=seed % 2)


@pytest.mark.parametrize("shape", ["chain", "ring"])
@pytest.mark.parametrize("kinds", [None, ["districts", "committed"]], ids=str)
@pytest.mark.parametrize("seed", range(8))
def test_its_projects_match_enumeration(seed, kinds, shape, monkeypatch):
    if seed % 4:
        monkeypatch.setattr(project_rows, "SHORT_CHAIN", 0)
    drawn = project_case(f"mip {seed} {shape}", shape, kinds, most_plans=600)
    assert_proves(ProjectOracle(*drawn), *drawn)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("three-sections", 65.537273),
        ("nine-sections", 70.606412),
        ("one-road", 62.315165),
        ("equal-sections", 168_000),
    ],
)
def test_few_large_or_equal_jobs_are_proven_by_default(name, optimum):
    steps = []
    plan = pv.optimize(*case(name), progress=steps.append)
    assert (plan.status, plan.feasible) == ("optimal", True)
    assert plan.objective == pytest.approx(optimum, abs=1e-6)
    sign = -1 if plan.scenario.objective == "condition" else 1
    assert all(sign * (step.bound - optimum) <= 1e-6 for step in steps if step.bound is not None)


def test_the_turns_are_the_same_for_any_workers():
    one, two = (pv.optimize(*case("three-sections"), workers=workers) for workers in (1, 2))
    assert one.to_dict() == two.to_dict()


def test_ctrl_c_during_the_programme_keeps_the_plan(monkeypatch):
    monkeypatch.setattr("pavedp_c._solve.run.HEARTBEAT_SECONDS", 1e-3)
    seen = []

    def interrupt(step):
        seen.extend([step] * (step.stage == STAGE))
        if len(seen) > 1:
            raise KeyboardInterrupt

    plan = pv.optimize(*case("three-sections"), progress=interrupt)
    assert len(seen) == 2
    assert plan.feasible
    assert plan.objective <= 65.537274 <= plan.bound + 2e-6
