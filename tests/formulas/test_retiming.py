"""Variations of a schedule keep every rule, by an independent account of them."""

import numpy as np
import pytest
from oracle import Oracle
from random_formulas import formula_case

import pavedp_c as pv
from pavedp_c._solve.dp.best_schedules import BestSchedules
from pavedp_c._solve.dp.retiming import retimed
from pavedp_c._solve.problem.limits import Limits
from pavedp_c._solve.problem.problem import Problem
from pavedp_c._solve.run import Run

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")


def problem_of(network, scenario):
    settings = pv.Scenario(**scenario)
    return Problem(pv.read_network(network, settings), settings)


@pytest.mark.parametrize("seed", range(12))
def test_every_variation_is_an_allowed_schedule(seed):
    network, scenario = formula_case(seed)
    problem, oracle = problem_of(network, scenario), Oracle(network, scenario)
    names = [None, *(each.name for each in problem.treatments)]
    for at, section in enumerate(oracle.sections):
        allowed = [[names.index(x or None) for x in each.work] for each in oracle.options(section)]
        actions = np.array(allowed, np.uint8).reshape(len(allowed), problem.years)
        _, varied = retimed(problem, np.full(len(actions), at), actions)
        assert {*map(bytes, varied)} <= {*map(bytes, actions)}


def test_a_job_moves_alone_or_with_the_later_ones_and_one_too_soon_is_dropped():
    problem = problem_of(
        {"id": ["A"], "length": [1], "width": [5], "condition": [70]},
        {
            "years": 6,
            "objective": "condition",
            "condition": {"model": "curves", "curves": {"road": [[0, 100], [30, 0]]}},
            "treatment": [{"name": "seal", "cost": 1, "reset_to": 90, "min_interval": 3}],
        },
    )
    _, varied = retimed(problem, np.array([0]), np.array([[0, 1, 0, 0, 1, 0]], np.uint8))
    years = {tuple(np.flatnonzero(each).tolist()) for each in varied}
    assert {(0, 4), (0, 3), (2, 5), (1, 5), (2,), (1,), (4,)} <= years
    assert (2, 4) not in years


@pytest.mark.parametrize(
    ("work", "kept"), [([0, 0, 0], set()), ([0, 1, 0], {(1, 0, 0), (0, 0, 1)})]
)
def test_variations_on_which_a_cost_has_no_value_are_left_out(work, kept):
    problem = problem_of(
        {"id": ["A"], "length": [1], "width": [5], "condition": [70]},
        {
            "years": 3,
            "budget": {"yearly": 10},
            "condition": {"model": "curves", "curves": {"road": [[0, 100], [10, 0]]}},
            "costs": {"maintenance_per_m2": "sqrt(condition - 55)"},
            "treatment": [{"name": "seal", "cost": 1, "reset_to": 90}],
        },
    )
    schedules = BestSchedules(problem, Limits(problem), Run())
    given = schedules.appraise(problem.sections, np.array([work], np.uint8))
    assert {tuple(each) for each in schedules.variations(given).plan.tolist()} == kept
