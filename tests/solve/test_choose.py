"""The merge alone, against enumeration, HiGHS and published optima."""

import math
from itertools import product

import highspy
import numpy as np
import pytest
from agreement import GAP, close

import pavedp_c as pv


def random_options(seed, groups, limit_count):
    """Return shuffled options, with limits near the use of one random choice."""
    rng = np.random.default_rng([seed, groups, limit_count])
    group = rng.permutation(np.repeat(np.arange(groups), rng.integers(1, 5, groups)))
    use = rng.uniform(rng.choice([0, -20]), 30, (len(group), limit_count))
    use *= rng.random(use.shape) < 0.8
    cost = rng.uniform(0, rng.choice([3, 60]), len(group)) - use.mean(axis=1) + rng.choice([0, 50])
    if rng.random() < 0.5:  # whole numbers make ties, and limits that are met exactly
        use, cost = use.round(), cost.round()
    witness = [rng.choice(np.flatnonzero(group == each)) for each in range(groups)]
    limits = use[witness].sum(axis=0) + rng.choice([0, 0, -15, 7.5], limit_count)
    labels = [group, 10 * group - 25, np.array([f"road {each}" for each in group])][seed % 3]
    return labels, cost, use, limits


def members(group):
    return [np.flatnonzero(group == label).tolist() for label in np.unique(group)]


def within(used, limits):
    return bool((used <= limits + 1e-9 * np.abs(limits) + 1e-12).all())


def least_by_enumeration(group, cost, use, limits):
    choices = map(list, product(*members(group)))
    return min(
        (cost[each].sum() for each in choices if within(use[each].sum(axis=0), limits)),
        default=math.inf,
    )


def least_by_highs(group, cost, use, limits):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    taken = highs.addBinaries(len(cost))
    for options in members(group):
        highs.addConstr(taken[options].sum() == 1)
    for amounts, limit in zip(use.T, limits, strict=True):
        highs.addConstr((taken * amounts).sum() <= limit)
    highs.minimize((taken * cost).sum())
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    return cost[highs.vals(taken) > 0.5].sum()


def assert_chooses(least, group, cost, use, limits):
    if least == math.inf:
        with pytest.raises(pv.InfeasibleError):
            pv.choose(group, cost, use, limits, gap=GAP)
        return
    choice = pv.choose(group, cost, use, limits, gap=GAP)
    assert sorted(group[choice.selected]) == sorted(set(group))
    assert within(use[choice.selected].sum(axis=0), limits)
    assert choice.objective == close(cost[choice.selected].sum())
    assert choice.objective == close(least)
    assert choice.bound == close(least)
    assert choice.status == "optimal"


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("limit_count", [1, 2, 4])
def test_small_choices_match_enumeration(seed, limit_count):
    options = random_options(seed, 1 + seed % 7, limit_count)
    assert_chooses(least_by_enumeration(*options), *options)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("groups", "limit_count"), [(120, 1), (20, 3)])
def test_larger_choices_match_highs(seed, groups, limit_count):
    options = random_options(seed, groups, limit_count)
    assert_chooses(least_by_highs(*options), *options)


def test_plain_lists_and_one_limit():
    choice = pv.choose(["b", "a", "b", "a"], [9, 8, 2, 4], [0, 0, 5, 3], 6)
    assert sorted(choice.selected) == [1, 2]
    assert choice.objective == 10


@pytest.mark.parametrize(
    ("name", "capacity", "optimum"),
    [
        ("UDKP1", 56_429, 85_740),
        ("WDKP1", 65_423, 83_098),
        ("SDKP1", 60_143, 94_459),
        ("IDKP1", 61_500, 70_106),
    ],
)
def test_published_knapsack_optima(data_dir, name, capacity, optimum):
    path = data_dir / "knapsack" / f"{name}.csv"
    group, profit, weight = np.loadtxt(path, np.int64, delimiter=",", skiprows=1, unpack=True)
    choice = pv.choose(group, -profit, weight, capacity)
    assert choice.status == "optimal"
    assert profit[choice.selected].sum() == -choice.objective == optimum
    assert weight[choice.selected].sum() <= capacity


def least_by_table(cost, use, capacity):
    """The textbook table over whole capacities."""
    best = np.zeros(capacity + 1)
    for costs, uses in zip(cost, use, strict=True):
        merged = np.full(capacity + 1, np.inf)
        for price, weight in zip(costs, uses, strict=True):
            if weight <= capacity:
                merged[weight:] = np.minimum(merged[weight:], best[: capacity + 1 - weight] + price)
        best = merged
    return best[-1]


@pytest.mark.parametrize("seed", range(30))
def test_a_few_large_groups_among_many_small_ones_with_tied_slopes(seed):
    random = np.random.default_rng(seed)
    size = np.where(random.random(150) < 0.06, 60, 1) * random.integers(1, 9, 150)
    use = size[:, None] * np.arange(3)
    gain = np.cumsum([np.zeros(150), random.integers(3, 6, 150), random.integers(0, 5, 150)], 0).T
    cost = -size[:, None] * gain * (1 + (seed % 2) * 1e-3 * random.random((150, 3)))
    capacity = int(use.sum() * random.uniform(0.1, 0.5))
    choice = pv.choose(np.arange(450) // 3, cost.ravel(), use.ravel(), capacity)
    assert choice.status == "optimal"
    assert use.ravel()[choice.selected].sum() <= capacity
    assert choice.objective == pytest.approx(least_by_table(cost, use, capacity), rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_groups_with_hundreds_of_tied_options(seed):
    use = np.random.default_rng(seed).uniform(0, 1, (2, 600))
    sums = np.add.outer(*use)
    choice = pv.choose(np.arange(1200) // 600, -use.ravel(), use.ravel(), 0.77)
    assert choice.status == "optimal"
    assert -choice.objective == pytest.approx(sums[sums <= 0.77].max(), rel=2e-9)


def test_whole_costs_round_the_bound_up_among_thousands_of_identical_groups():
    use = np.tile([[0, 0], [3, 1], [1, 4], [4, 4]], (3000, 1))
    cost = -np.tile([0, 5, 6, 9], 3000)
    choice = pv.choose(np.arange(12_000) // 4, cost, use, [4001, 5003], gap=0)
    assert (choice.status, choice.objective, choice.bound) == ("optimal", -11_004, -11_004)
