"""Random small cases of the yearly round, against the oracle that tries every plan."""

import random
from collections import defaultdict

import pytest
from agreement import GAP, close
from plain_rounds import KINDS, RoundOracle, in_year, round_case
from random_cases import random_schedule

import pavedp_c as pv

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")


def assert_best(network, scenario):
    oracle = RoundOracle(network, scenario)
    by_cost = sorted(oracle.within_limits(), key=lambda plan: oracle.sign * oracle.value(plan))
    possible = (plan for plan in by_cost if not oracle.unpaid_years(plan))
    if (best := next(possible, None)) is None:
        with pytest.raises(pv.InfeasibleError):
            pv.optimize(network, pv.Scenario(**scenario), gap=GAP)
        return
    plan = pv.optimize(network, pv.Scenario(**scenario), gap=GAP)
    schedule, optimum = oracle.schedule_of(plan.schedule), oracle.value(best)
    assert oracle.broken(schedule) == []
    assert plan.objective == close(oracle.value(oracle.outcomes(schedule)))
    assert plan.bound == close(optimum)
    assert plan.status != "stopped"
    assert_funded(oracle, plan)
    if "adopted" not in scenario:
        assert (plan.status, plan.objective) == ("optimal", close(optimum))
        return
    allowance = (scenario["adopted_within"] + 1e-12) * abs(optimum)
    near = [each for each in by_cost if abs(oracle.value(each) - optimum) <= allowance]
    most = max(
        oracle.kept([x.work for x in each]) for each in near if not oracle.unpaid_years(each)
    )
    assert oracle.kept(schedule) == list(plan.changes["change"]).count("kept") == most
    assert plan.keeping_cost == pytest.approx(
        abs(plan.objective - optimum), abs=1e-8 * abs(optimum)
    )
    assert plan.keeping_cost <= allowance + 2 * GAP * abs(optimum)


def assert_funded(oracle, result):
    """Each job is paid within the funds' rules, and each fund in turn pays all that it can."""
    if not oracle.funds:
        assert result.funding is None
        return
    paid = defaultdict(float)
    for section, year, fund, amount in zip(*result.funding.values(), strict=True):
        assert amount > 0
        paid[section, year - oracle.start_year, fund] += amount
    outcomes = oracle.outcomes(oracle.schedule_of(result.schedule))
    for year in range(oracle.years):
        for section, outcome in zip(oracle.sections, outcomes, strict=True):
            price, work = outcome.price[year], outcome.work[year]
            parts = [paid[section["id"], year, fund["name"]] for fund in oracle.funds]
            assert paid[section["id"], year, "budget"] + sum(parts) == close(price)
            for fund, part in zip(oracle.funds, parts, strict=True):
                assert part <= price * oracle.share(fund, section, work) + 1e-6
        left = sum(outcome.price[year] for outcome in outcomes)
        for count, fund in enumerate(oracle.funds, 1):
            used = sum(paid[section["id"], year, fund["name"]] for section in oracle.sections)
            assert used <= in_year(fund["yearly"], year) + 1e-6
            left -= used
            assert left == pytest.approx(oracle.own_money(outcomes, year, count), abs=1e-4)


@pytest.mark.parametrize("repeat", range(3))
@pytest.mark.parametrize("kind", KINDS[:5])
def test_each_alone(kind, repeat):
    assert_best(*round_case(f"{kind} {repeat}", [kind]))


@pytest.mark.parametrize("seed", range(30))
def test_mixed(seed):
    assert_best(*round_case(seed))


@pytest.mark.parametrize("seed", range(100, 115))
def test_evaluate_finds_the_same_costs_split_and_broken_rules(seed):
    network, scenario = round_case(seed)
    oracle = RoundOracle(network, scenario)
    schedule = random_schedule(random.Random(seed), oracle)
    result = pv.evaluate(network, pv.Scenario(**scenario), oracle.table_of(schedule))
    assert result.objective == close(oracle.value(oracle.outcomes(schedule)))
    assert_funded(oracle, result)
    found, broken = result.violations, oracle.broken(schedule)
    rows = list(zip(found["rule"], found["section"], found["year"], strict=True))
    assert [row for row in rows if row[0] == "barred"] == [x for x in broken if x[0] == "barred"]
    assert sum(row[1] is None for row in rows) == sum(each[1] is None for each in broken)


@pytest.mark.parametrize("seed", range(200, 206))
@pytest.mark.parametrize("method", ["worst_first", "benefit_cost"])
def test_baselines_keep_to_the_funds_and_the_bars(method, seed):
    network, scenario = round_case(seed, ["funds", "barred", "projects", "measure"][: 2 + seed % 3])
    oracle = RoundOracle(network, scenario)
    result = pv.baseline(network, pv.Scenario(**scenario), method)
    assert {rule for rule, *_ in oracle.broken(oracle.schedule_of(result.schedule))} <= {"minimum"}
