"""The search by boxes and labels, forced on where enumeration can check it."""

import random
from functools import partial

import numpy as np
import pytest
from agreement import GAP, assert_optimal
from oracle import Oracle
from random_cases import random_case
from random_formulas import MEASURES, Writer, formula_case

import pavedp_c as pv
from pavedp_c._solve.dp.best_schedules import BestSchedules
from pavedp_c._solve.problem.limits import Limits
from pavedp_c._solve.problem.problem import Problem
from pavedp_c._solve.program.expressions import terms_around
from pavedp_c._solve.run import Run
from pavedp_c._solve.tuning import label_search, state_graphs

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")

NO_MORE = {"FIRST_WIDTH_A_SECTION": 0, "FIRST_BEAM_A_KIND": 0, "PASS_WORK": 1, "CALL_WORK": 0}
EFFORTS = {
    "coarsest": NO_MORE | {"FIRST_WIDTH_A_YEAR": 0, "FIRST_BEAM": 1},
    "coarse": NO_MORE | {"FIRST_WIDTH_A_YEAR": 0.6, "FIRST_BEAM": 2},
    "refined": {"FIRST_WIDTH_A_YEAR": 0, "FIRST_BEAM": 1, "FIRST_BEAM_A_KIND": 0, "FIRST_GAP": 0},
    "finest": {"FIRST_WIDTH_A_YEAR": 1000, "FIRST_BEAM": 5000, "FIRST_GAP": 0},
}
# Sections share only the first level of boxes.
EFFORTS["apart"] = EFFORTS["refined"] | {"FIRST_WIDTH_A_SECTION": 0, "KIND_WORK": 0}


def force(monkeypatch, effort):
    monkeypatch.setattr(state_graphs, "MOST_PROBED_ROWS", 0)
    for name, value in EFFORTS[effort].items():
        monkeypatch.setattr(label_search, name, value)


def subproblem(network, scenario):
    settings = pv.Scenario(**scenario)
    problem = Problem(pv.read_network(network, settings), settings)
    return BestSchedules(problem, Limits(problem), Run())


def every_value(schedules, oracle, duals):
    """Return, for each section, the value of each schedule that the oracle allows."""
    names = [None, *(each.name for each in schedules.problem.treatments)]
    values = []
    for at, section in enumerate(oracle.sections):
        menu = oracle.options(section)
        actions = np.array([[names.index(x or None) for x in each.work] for each in menu], "B")
        actions = actions.reshape(len(menu), oracle.years)
        options = schedules.appraise(np.full(len(menu), at), actions)
        value = options.values(duals)
        for row, each in enumerate(menu):
            for year in np.flatnonzero(actions[row]):
                job = year, actions[row, year] - 1
                if each.price[year] > schedules.price_cap[schedules.limits.zone[at]][job]:
                    value[row] = np.inf
                value[row] += 0 if schedules.surcharge is None else schedules.surcharge[at][job]
        values.append(dict(zip(map(bytes, actions), value, strict=True)))
    return values


def longer_case(seed):
    """A case over more years, in which each section has a twin of another length."""
    rng = random.Random(seed)
    kinds = [rng.choice(["yearly", "total", "committed"]), rng.choice([*MEASURES, "spend"])]
    network, scenario = formula_case(seed, rng.choice(["aashto", "curves", "formulas"]), kinds)
    more = {1: 6, 2: 4, 3: 4}[len(scenario["treatment"])] - scenario["years"]
    for table in [scenario.get("budget", {}), *scenario.get("limit", ())]:
        for key in {"yearly", "min", "max"} & set(table):
            table[key] = table[key][0] if isinstance(table[key], list) else table[key]
    scenario["years"] += more
    twins = {key: [*values[:2], *values] for key, values in network.items()}
    twins["id"][: len(network["id"][:2])] = [f"twin {each}" for each in network["id"][:2]]
    twins["length"][0] *= 3
    return twins, scenario


def assert_priced_truly(schedules, values, duals, is_exact):
    sections, size = schedules.problem.sections, schedules.cost_scale
    noise = 1e-11 * max([size, *(abs(x) for each in values for x in each.values() if x < np.inf)])
    floors, actions = schedules.cheapest(schedules.charges(duals, 1.0), sections)
    least = np.array([min(each.values(), default=np.inf) for each in values])
    assert (floors <= least + noise).all()
    assert (np.isinf(floors) == np.isinf(least)).all()
    sections = sections[np.isfinite(least)]
    listing, unlisted = schedules.near_best(duals, sections, 0.3 * size, 5)
    for at, floor_of_rest in zip(sections, unlisted, strict=True):
        listed = [bytes(each) for each in listing.plan[listing.group == at]]
        found = np.array([values[at][each] for each in listed])
        rest = min((x for each, x in values[at].items() if each not in listed), default=np.inf)
        assert len(set(listed)) == len(listed) > 0
        assert listing.excess[listing.group == at] == pytest.approx(found - found[0], abs=noise)
        assert found[0] + floor_of_rest <= rest + noise
        if is_exact:
            assert floors[at] == pytest.approx(least[at], abs=noise)
            assert values[at][bytes(actions[at])] == pytest.approx(least[at], abs=noise)
            assert found == pytest.approx(sorted(values[at].values())[: len(found)], abs=noise)
            assert len(found) == 5 or floor_of_rest >= 0.3 * size - noise


@pytest.mark.parametrize("seed", range(16))
def test_floors_and_lists_are_true_at_any_effort(seed):
    network, scenario = longer_case(seed)
    rng, oracle, values = np.random.default_rng(seed), Oracle(network, scenario), None
    first = subproblem(network, scenario)
    rows = len(first.capacity)
    duals = rng.exponential(first.cost_scale / first.row_scale / rows) * (rng.random(rows) < 0.7)
    jobs = (first.problem.count, *first.price_cap.shape[1:])
    surcharge = rng.normal(0, first.cost_scale / 50, jobs) if seed % 4 == 0 else None
    for effort in EFFORTS:
        with pytest.MonkeyPatch.context() as monkeypatch:
            force(monkeypatch, effort)
            schedules = subproblem(network, scenario)
            schedules.surcharge = surcharge
            values = values or every_value(schedules, oracle, duals)
            assert_priced_truly(schedules, values, duals, not effort.startswith("coarse"))


@pytest.mark.parametrize("seed", range(60))
def test_one_box_holds_every_value_of_a_formula(seed, monkeypatch):
    """Six ways lead into one box, and one label is followed: the floor must cover the others."""
    force(monkeypatch, "coarsest")
    rng = random.Random(seed)
    writer = Writer(rng, ["x", "y", "x"], {"work": ["", "way 0"]})
    forms = [writer.number(2), writer.number(3), "x * x - y", "min(9, (x - 1) ** 9 / 1e4)"]
    middle, reach = rng.uniform(-3, 5), rng.choice([1e-9, 0.1, 1, 5])
    ways = [
        {"name": f"way {k}", "cost": 0, "when": "year == 1"}
        | {"sets": {name: middle + reach * rng.uniform(-1, 1) for name in "xy"}}
        for k in range(6)
    ]
    for sign in (1, -1):
        scenario = {
            "years": 3,
            "tables": {"steps": [[-1, 4], [0.5, 2], [2, 5], [7, 3]]},
            "variables": {name: {"start": middle} for name in "xy"},
            "condition": {"model": "formulas", "formula": "0", "scale": [0, 1]},
            "costs": {"maintenance_per_m2": f"{sign} * (year == 3) * {forms[seed % 10 // 3]}"},
            "treatment": ways,
        }
        schedules = subproblem({"length": [1], "width": [1]}, scenario)
        actions = np.zeros((7, 3), np.uint8)
        actions[:, 0] = range(7)
        least = schedules.appraise(np.zeros(7, int), actions).cost.min()
        (floor,), _ = schedules.cheapest(schedules.charges(np.zeros(0), 1.0), np.zeros(1, int))
        assert -np.inf < floor <= least + 1e-14 * abs(least)


@pytest.mark.parametrize("effort", ["coarsest", "finest"])
@pytest.mark.parametrize("seed", range(10))
def test_whole_plans_are_proven_from_any_first_effort(seed, effort, monkeypatch):
    force(monkeypatch, effort)
    monkeypatch.setattr(label_search, "CALL_WORK", 2e8)
    case = formula_case(seed) if seed % 3 else random_case(seed)
    assert_optimal(partial(pv.optimize, gap=GAP), *case)


def test_a_polynomial_keeps_its_values_around_another_origin():
    terms, x = [0.2214, -0.1032, 0.012, -0.0004], np.linspace(0, 5, 11)
    shifted = np.polynomial.Polynomial(terms_around(4.5, terms))
    assert shifted(x - 4.5) == pytest.approx(np.polynomial.Polynomial(terms)(x), abs=1e-15)
