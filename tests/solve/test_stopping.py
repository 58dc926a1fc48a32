"""A search always ends, with the best plan that it has and a true bound."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from paper_files import paper, varied, yearly_case

import pavedp_c as pv
from pavedp_c._solve import run
from pavedp_c._solve.analysis import budget_curve
from pavedp_c._solve.knapsack import merge


@pytest.fixture(scope="module")
def solved():
    case = yearly_case(80)
    return case, pv.optimize(*case, gap=3e-3)


def assert_honest(plan, best):
    assert plan.feasible
    assert plan.bound <= best.objective
    assert plan.objective >= best.bound
    assert plan.objective == pytest.approx(plan.costs["total"], rel=1e-12)


@pytest.mark.parametrize("work", [3e6, 3e7, 3e8])
def test_the_work_limit_ends_a_search_alike_for_any_workers(solved, monkeypatch, work):
    case, best = solved
    monkeypatch.setattr(run, "WORK_LIMIT", work)
    one, two = (pv.optimize(*case, gap=0, workers=workers) for workers in (1, 2))
    assert (one.status, one.stopped_by) == ("stopped", "work_limit")
    assert one.to_dict() == two.to_dict()
    assert_honest(one, best)


@pytest.mark.parametrize("after", [0, 3, 7, 10])
def test_ctrl_c_returns_the_best_plan_so_far(solved, after):
    case, best = solved
    reports = itertools.count()

    def press(_):
        if next(reports) == after:
            raise KeyboardInterrupt

    plan = pv.optimize(*case, gap=0, progress=press)
    assert (plan.status, plan.stopped_by) == ("stopped", "interrupt")
    assert_honest(plan, best)


def test_no_time_gives_a_plan_if_doing_nothing_is_one(solved):
    case, best = solved
    plan = pv.optimize(*case, time_limit=0)
    assert (plan.status, plan.stopped_by) == ("stopped", "time_limit")
    assert_honest(plan, best)


def test_no_plan_yet_is_not_called_infeasible():
    with pytest.raises(pv.StoppedError, match="may still exist"):
        pv.optimize(*paper("yearly", limit=[{"on": "mean_condition", "min": 3.6}]), time_limit=0)


def test_a_merge_that_runs_out_of_states_keeps_a_true_bound(monkeypatch):
    weight = np.random.default_rng(1).uniform(1, 100, 16)
    use = np.column_stack([np.zeros(16), weight]).ravel()
    problem = (np.arange(32) // 2, -(use + 10 * (use > 0)), use, weight.sum() / 2)
    best = pv.choose(*problem)
    monkeypatch.setattr(merge, "FIRST_STATES", 2)
    monkeypatch.setattr(merge, "MOST_STATES", 4)
    choice = pv.choose(*problem)
    assert (best.status, choice.status) == ("optimal", "stopped")
    assert choice.bound <= best.objective <= choice.objective
    assert use[choice.selected].sum() <= problem[3]


def test_tied_sections_of_any_size_are_still_proven_optimal():
    road = {field: np.full(400, values[0]) for field, values in varied(1).items()}
    road["length"] = np.random.default_rng(2).lognormal(0, 1, 400)
    _, scenario = paper(condition=None, budget={"total": 0.7 * road["length"].sum() * 28e6})
    plan = pv.optimize(road, scenario)
    assert (plan.status, plan.feasible) == ("optimal", True)


@pytest.mark.parametrize(
    "option", [{"gap": -1}, {"gap": float("nan")}, {"time_limit": "1"}, {"workers": 0}]
)
def test_bad_options_are_input_errors(option):
    with pytest.raises(pv.InputError, match=next(iter(option))):
        pv.optimize(*paper(), **option)


def test_a_point_of_the_curve_that_runs_out_of_work_is_kept_as_stopped(monkeypatch):
    real = budget_curve.solve_any

    def out_of_time_at_the_second(subproblem, *others):
        if subproblem.problem.scenario.budget.yearly == 56e6:
            raise run.OutOfTime
        return real(subproblem, *others)

    monkeypatch.setattr(budget_curve, "solve_any", out_of_time_at_the_second)
    curve = pv.budget_curve(*paper("yearly"), budgets=[1e6, 28e6, 56e6, 84e6])
    assert curve["budget"].tolist() == [28e6, 56e6, 84e6]  # the first has no plan
    assert curve["status"].tolist() == ["optimal", "stopped", "optimal"]
    assert np.isnan(curve["objective"]).tolist() == [False, True, False]


def test_the_latest_progress_is_repeated_while_a_long_task_runs(monkeypatch):
    monkeypatch.setattr(run, "HEARTBEAT_SECONDS", 0.0)
    steps = []
    with run.Run(progress=steps.append) as search:
        search.report("sampling")
        search.charge(1)
        search.tick()
    assert [step.stage for step in steps] == ["sampling"] * 3


def test_a_callback_that_keeps_interrupting_still_gets_the_plan(solved, monkeypatch):
    case, best = solved
    monkeypatch.setattr(run, "HEARTBEAT_SECONDS", 0.0)
    pressed = []

    def press(step):
        if pressed or step.objective is not None:
            pressed.append(step)
            raise KeyboardInterrupt

    plan = pv.optimize(*case, gap=0, progress=press)
    assert (plan.stopped_by, len(pressed)) == ("interrupt", 1)
    assert_honest(plan, best)


@pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")
def test_a_price_that_can_never_be_paid_costs_no_more_work():
    town = Path(__file__).parents[2] / "examples" / "town"
    scenario = pv.read_scenario(town / "town.toml")
    seal, overlay = scenario.to_dict()["treatment"]
    dear, absurd = (
        pv.optimize(
            town / "streets.xlsx",
            scenario.replace(treatment=[seal | {"cost_per_m2": price}, overlay]),
            gap=0.03,
        )
        for price in (1e9, 1e12)
    )
    assert absurd.gap <= 0.03
    assert (absurd.objective, absurd._solution.work) == (dear.objective, dear._solution.work)


def test_work_that_is_allowed_within_a_share_raises_the_whole_limit_in_proportion():
    whole = run.Run()
    with whole.share(0.5), whole.share(0.5):
        whole.allow(run.WORK_LIMIT)
        assert whole.work_left == run.WORK_LIMIT
    assert whole.work_left == 4 * run.WORK_LIMIT
    with whole.share(1.0, 100), whole.share(0.5):
        whole.allow(run.WORK_LIMIT)
        assert whole.work_left == 50
    assert whole.work_left == 4 * run.WORK_LIMIT
