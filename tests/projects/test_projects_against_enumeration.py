"""Random small chains and rings, against the oracle that tries every plan."""

import math
import random
from typing import NamedTuple

import numpy as np
import pytest
from agreement import GAP, close
from plain_projects import ProjectOracle, project_case
from random_cases import random_schedule

import pavedp_c as pv
from pavedp_c._solve.columns.search import search
from pavedp_c._solve.dp.best_schedules import BestSchedules
from pavedp_c._solve.problem.limits import Limits
from pavedp_c._solve.problem.problem import Problem
from pavedp_c._solve.projects.annealing import ProjectAnnealing
from pavedp_c._solve.projects.listing import Listing
from pavedp_c._solve.projects.setups import Setups
from pavedp_c._solve.run import Run
from pavedp_c._solve.tuning import chain_search, mip_search, state_graphs
from pavedp_c._solve.whole_plans import cost_and_use

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")


@pytest.fixture(autouse=True)
def only_chains(monkeypatch):
    """The general solver would settle these small cases, and hide a fault of the chains."""
    monkeypatch.setattr(mip_search, "MOST_SECTIONS", 0)


@pytest.fixture
def few_listed(monkeypatch):
    """Treat the schedules as too many to list, and add one a section at a time."""
    monkeypatch.setattr("pavedp_c._solve.projects.listing.every_schedule", lambda *_: None)
    monkeypatch.setattr(chain_search, "LISTED_A_ROUND", 1)
    monkeypatch.setattr(chain_search, "FIRST_EFFORT", 5e7)


def assert_sound(network, scenario, proven=True):
    """The plan keeps every rule and the bound is true; if `proven`, both are the optimum."""
    oracle = ProjectOracle(network, scenario)
    best = oracle.best()
    if best is None:
        with pytest.raises(pv.InfeasibleError if proven else (pv.InfeasibleError, pv.StoppedError)):
            pv.optimize(network, pv.Scenario(**scenario), gap=GAP)
        return
    plan = pv.optimize(network, pv.Scenario(**scenario), gap=GAP)
    schedule = oracle.schedule_of(plan.schedule)
    assert oracle.broken(schedule) == []
    assert plan.objective == close(oracle.objective(schedule))
    assert oracle.sign * (plan.bound - best.objective) <= 1e-7 + 2 * GAP * abs(best.objective)
    if proven:
        assert (plan.status, plan.objective) == ("optimal", close(best.objective))


@pytest.mark.parametrize("seed", range(30))
def test_plans(seed):
    assert_sound(*project_case(seed))


@pytest.mark.parametrize("shape", ["chain", "ring"])
@pytest.mark.parametrize("kinds", [["districts"], ["districts", "committed"]], ids=str)
@pytest.mark.parametrize("seed", range(5))
def test_set_ups_that_are_shared_between_limits_or_help_to_meet_one(seed, kinds, shape):
    assert_sound(*project_case(f"{seed} {kinds}", shape, kinds))


@pytest.mark.parametrize("seed", range(8))
def test_chains_that_are_cut_into_pieces(seed, monkeypatch):
    monkeypatch.setattr(chain_search, "SHORT_CHAIN", 1)
    monkeypatch.setattr(chain_search, "FIRST_EFFORT", 5e7)
    assert_sound(*project_case(f"cut {seed}", kinds=["yearly", "districts"][: 1 + seed % 2]))


@pytest.mark.parametrize("seed", [*range(8), 10, 20, 22])
def test_schedules_too_many_to_list_at_once(seed, few_listed):
    assert_sound(*project_case(f"many {seed}"))


@pytest.mark.parametrize("seed", range(4))
def test_schedules_that_are_found_by_labels(seed, few_listed, monkeypatch):
    monkeypatch.setattr(state_graphs, "MOST_PROBED_ROWS", 0)
    assert_sound(*project_case(f"labels {seed}"))


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_stays_true_when_labels_lack_room(seed, monkeypatch):
    monkeypatch.setattr(chain_search, "LABELS_A_CHAIN", 0)
    monkeypatch.setattr(chain_search, "FEWEST_LABELS", 2)
    assert_sound(*project_case(f"crowded {seed}", kinds=["committed"]), proven=False)


class Priced(NamedTuple):
    sections: BestSchedules
    setups: Setups
    run: Run
    duals: np.ndarray
    values: np.ndarray  # of every plan at those duals, in order


def priced_chain(seed, shape):
    network, settings = project_case(
        f"paths {seed}", shape, ["districts", "committed"][: 1 + seed % 2]
    )
    for limit in settings.get("limit", ()):
        if "max" in limit:
            limit["max"] = [1e9] * settings["years"]  # so that it bars no single job
    oracle, rng = ProjectOracle(network, settings), random.Random(seed)
    sections, setups, run = parts_of(network, settings)
    unit = 1e-4 if oracle.sign < 0 else 1.0
    duals = np.array([unit * rng.choice([0, rng.uniform(0, 3)]) for _ in oracle.rows])
    signed = duals * setups.limits.sign
    values = [
        oracle.sign * sum(each.objective for each in plan)
        + signed @ np.array([oracle.total(row.part, plan) for row in oracle.rows])
        for plan in oracle.plans()
    ]
    return Priced(sections, setups, run, duals, np.sort(values))


def parts_of(network, settings):
    scenario, run = pv.Scenario(**settings), Run()
    problem = Problem(pv.read_network(network, scenario), scenario)
    return BestSchedules(problem, limits := Limits(problem), run), Setups(problem, limits), run


@pytest.mark.parametrize("shape", ["chain", "ring"])
@pytest.mark.parametrize("seed", range(12))
def test_any_shares_give_a_true_bound_and_fitted_ones_a_close_one(seed, shape, few_listed):
    sections, setups, run, duals, values = priced_chain(seed, shape)
    if not len(values):
        return
    least = values[0] - duals @ sections.capacity
    rounding = 1e-12 * (abs(values[0]) + duals @ abs(sections.capacity))
    listing, rng = Listing(sections, sections, setups, run), np.random.default_rng(seed)
    for spread in (0, 1e-2, 1):
        listing.begin_at(duals, None)
        shares = listing._shares._shares
        shares += spread * np.ptp(values) * rng.normal(size=shares.shape)
        listing._list(listing.whole.order, 0.0, 1)
        assert listing.bound <= least + rounding
    listing = Listing(sections, sections, setups, run)
    listing.begin_at(duals, None)
    while listing.extend(0.0):
        assert listing.bound <= least + rounding
    charges = setups.charges(duals, 1.0)
    if charges.min() >= 0 and not np.ptp(charges, axis=0).any():  # else the bound is looser
        assert listing.bound >= least - 0.01 * np.ptp(values) - rounding


@pytest.mark.parametrize("seed", range(12))
def test_annealing_alone_finds_the_best_plan(seed):
    kinds = [["yearly"], ["districts", "committed"], ["yearly", "mean_condition"]][seed % 3]
    network, settings = project_case(f"anneal {seed}", ["chain", "ring"][seed % 2], kinds)
    oracle = ProjectOracle(network, settings)
    if (best := oracle.best()) is None:
        return
    sections, setups, run = parts_of(network, settings)
    whole = Listing(sections, sections, setups, run).longer_lists()
    start = whole.catalogue.plans_of(whole.entries(whole.least_work().plan))
    duals = search(whole, 1e-3, run, relax=True).duals
    found = ProjectAnnealing(whole, duals, run).cooled(start, False, 1e7, seed)
    costs, uses = zip(*(cost_and_use(sections, plans) for plans in (*found, start)), strict=True)
    fits = (np.array(uses) <= setups.limits.capacity).all(axis=1)
    assert fits[:-1].all()
    assert oracle.sign * np.array(costs)[fits].min() == close(best.objective)


@pytest.mark.parametrize("shape", ["chain", "ring"])
@pytest.mark.parametrize("seed", range(12))
def test_a_chains_paths_are_listed_in_order_at_any_duals(seed, shape):
    sections, setups, run, duals, values = priced_chain(seed, shape)
    if not len(values):
        return
    chain = Listing(sections, sections, setups, run).whole
    (best,) = chain.best(duals, 1.0, chain.order, lambda options: options.values(duals))
    assert best == close(values[:1])
    excess = np.append(values - values[0], math.inf)
    for slack, most in ((math.inf, 2000), (math.inf, 5), (1.001 * excess[len(values) // 9], 2000)):
        listing, (unlisted,) = chain.near_best(duals, chain.order, slack + 1e-6, most)
        count = min(np.count_nonzero(excess[:-1] <= slack + 1e-6), most)
        assert chain.appraise(listing.group, listing.plan).values(duals) == close(values[:count])
        assert listing.excess == pytest.approx(excess[:count], abs=1e-6)
        assert min(slack, excess[count]) - 1e-6 <= unlisted <= excess[count] + 1e-6


@pytest.mark.parametrize("seed", [*range(19), 130])
def test_any_schedule_is_costed_alike(seed):
    network, scenario = project_case(
        f"evaluate {seed}", kinds=["districts", "committed"], most_plans=200
    )
    oracle = ProjectOracle(network, scenario)
    schedule = random_schedule(random.Random(seed), oracle)
    if seed % 2:
        schedule = tuple(work if row == 1 else schedule[0] for row, work in enumerate(schedule))
    result = pv.evaluate(network, pv.Scenario(**scenario), oracle.table_of(schedule))
    outcomes, projects = oracle.outcomes(schedule), oracle.projects(schedule)
    assert result.objective == close(oracle.objective(schedule))
    assert result.years["spend"] == close(np.sum([each.price for each in outcomes], axis=0))
    assert result.limits["used"] == close([oracle.total(row.part, outcomes) for row in oracle.rows])
    paid = [
        price
        for each in outcomes
        for price, name in zip(each.price, each.work, strict=True)
        if name
    ]
    assert result.schedule["cost"] == close(paid)
    assert list(result.violations["rule"]).count("min_length_km") == len(oracle.too_short(projects))

    table, jobs = result.projects, result.schedule
    found = {
        (year, name, tuple(sorted(jobs["section"][jobs["project"] == project]))): (length, cost)
        for project, year, name, length, cost in zip(
            *(table[key] for key in ("project", "year", "treatment", "length_km", "cost")),
            strict=True,
        )
    }
    assert found == {
        (oracle.start_year + year, name, tuple(network["id"][row] for row in rows)): (
            close(oracle.length(rows)),
            close(sum(outcomes[row].price[year] for row in rows)),
        )
        for year, name, rows in projects
    }
