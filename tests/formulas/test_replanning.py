"""Sections priced one at a time in the room left, against an independent account of the rules."""

import numpy as np
import pytest
from agreement import close
from oracle import Oracle
from random_formulas import formula_case

import pavedp_c as pv
from pavedp_c._solve.columns.incumbent import Incumbent
from pavedp_c._solve.columns.replanning import Replanning
from pavedp_c._solve.dp.best_schedules import BestSchedules
from pavedp_c._solve.options import Options
from pavedp_c._solve.problem.limits import Limits
from pavedp_c._solve.problem.problem import Problem
from pavedp_c._solve.run import Run
from pavedp_c._solve.tuning import state_graphs

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")


@pytest.fixture(params=["listed", "labels"], autouse=True)
def _either_search(request, monkeypatch):
    if request.param == "labels":
        monkeypatch.setattr(state_graphs, "MOST_PROBED_ROWS", 0)


def subproblem(network, scenario, run):
    settings = pv.Scenario(**scenario)
    problem = Problem(pv.read_network(network, settings), settings)
    return BestSchedules(problem, Limits(problem), run)


def work_of(schedules, actions):
    names = [None, *(each.name for each in schedules.problem.treatments)]
    return tuple(names[action] for action in actions)


@pytest.mark.parametrize("seed", range(15))
def test_the_best_schedule_in_just_the_room_of_another_matches_enumeration(seed):
    network, scenario = formula_case(f"room {seed}", kinds=["yearly"])
    scenario["budget"] = {"yearly": 1e12}
    schedules, oracle = subproblem(network, scenario, Run()), Oracle(network, scenario)
    names, rows = [None, *(each.name for each in schedules.problem.treatments)], oracle.years
    for at, section in enumerate(oracle.sections):
        allowed = oracle.options(section)
        for own in allowed[:: len(allowed) // 4 + 1]:
            actions = np.array([[names.index(name) for name in own.work]], np.uint8)
            held = schedules.appraise(np.array([at]), actions)
            best = schedules.best_within(np.zeros(rows), held, held.use.total(rows))
            within = {
                each.work: oracle.sign * each.objective
                for each in allowed
                if (np.array(each.price) <= np.array(own.price) * (1 + 1e-13)).all()
            }
            assert within[work_of(schedules, best.plan[0])] == close(min(within.values()))


@pytest.mark.parametrize("other", ["yearly", "committed", "spend", "total", "mean_condition"])
@pytest.mark.parametrize("seed", range(6))
def test_a_choice_made_without_the_limits_is_mended_within_every_rule(seed, other):
    kinds = sorted({"yearly", other})
    drawn = (formula_case(f"mend {seed} {draw}", kinds=kinds) for draw in range(20))
    network, scenario = next(case for case in drawn if Oracle(*case).best())
    oracle, run = Oracle(network, scenario), Run()
    schedules = subproblem(network, scenario, run)
    duals, safe = np.zeros(len(schedules.capacity)), schedules.least_work()
    greedy = Options.join(schedules.best(duals, 1.0, schedules.order, lambda batch: batch))
    replanning = Replanning(incumbent := Incumbent(schedules, 0.0, run), safe)
    replanning.improve(greedy.by_group(), duals, work=1e10)

    (chosen,) = replanning.options
    for group, actions in zip(chosen.group, chosen.plan, strict=True):
        allowed = [each.work for each in oracle.options(oracle.sections[group])]
        assert work_of(schedules, actions) in allowed
    if schedules.caps_spend.all() and (safe.use.total(len(duals)) <= schedules.capacity).all():
        assert incumbent.found
    if incumbent.found:
        assert not oracle.broken([work_of(schedules, each) for each in incumbent.plans()])
