"""Cases with too many plans to enumerate, against HiGHS on all of the oracle's schedules."""

import math

import highspy
import numpy as np
import pytest
from agreement import GAP, close
from oracle import Oracle
from random_cases import random_case

import pavedp_c as pv

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")


def best_by_highs(oracle):
    """Return the best schedule, or None if there is none."""
    menus = [oracle.options(section) for section in oracle.sections]
    if not all(menus):
        return None
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    options = [(section, each) for section in oracle.sections for each in menus[section["row"]]]
    owner = np.array([section["row"] for section, _ in options])
    taken = highs.addBinaries(len(options))
    for row in range(len(menus)):
        highs.addConstr(taken[owner == row].sum() == 1)
    for row in oracle.rows:
        use = np.array([row.part(*option) for option in options], float)
        scale = 1000 / (use.max() or 1)  # brings HiGHS's tolerance near the model's
        highs.addRow(row.low * scale, row.high * scale, len(use), np.arange(len(use)), use * scale)
    cost = np.array([oracle.sign * outcome.objective for _, outcome in options])
    highs.minimize((taken * (cost * 1e5 / (np.abs(cost).max() or 1))).sum())
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    return [options[at][1].work for at in np.flatnonzero(highs.vals(taken) > 0.5)]


@pytest.mark.parametrize("seed", range(16))
def test_a_dozen_sections_with_mixed_limits(seed):
    network, scenario = random_case(seed, most_plans=math.inf, sections=12)
    oracle = Oracle(network, scenario)
    if (expected := best_by_highs(oracle)) is None:
        with pytest.raises(pv.InfeasibleError):
            pv.optimize(network, pv.Scenario(**scenario), gap=GAP)
        return
    plan = pv.optimize(network, pv.Scenario(**scenario), gap=GAP)
    assert oracle.broken(expected) == oracle.broken(oracle.schedule_of(plan.schedule)) == []
    assert plan.objective == close(oracle.objective(expected))
    assert plan.status == "optimal"
