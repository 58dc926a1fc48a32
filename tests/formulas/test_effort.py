"""How hard the label search works, given what its passes cost and proved."""

import math

import numpy as np
import pytest

from pavedp_c._solve.dp.effort import Effort
from pavedp_c._solve.dp.pricing import Wanted
from pavedp_c._solve.run import Run
from pavedp_c._solve.tuning import label_search as tuning

COUNT, SAMPLE = 50_000, 1000


def limit(effort, asked=SAMPLE):
    return effort.settings(Wanted(None), asked)["proving_work_a_section"]


def price(effort, gap, needed=math.inf):
    """Price a sample, whose sections use all the work allowed and are proven with `needed`."""
    work = min(limit(effort), needed)
    share = np.full(SAMPLE, 1 / COUNT)
    effort.learn(work * SAMPLE, work * SAMPLE / 1e9, share * (gap if work < needed else 0), share)


def effort_of(run):
    return Effort(COUNT, 30, 10_000, 1.0, run)


@pytest.mark.parametrize("gap", [0.05, math.inf])
def test_floors_that_are_far_off_get_the_work_that_they_need_for_several_passes(gap):
    effort, needed = effort_of(run := Run()), 3e6
    for _ in range(5):
        price(effort, gap, needed)
    assert limit(effort, COUNT) >= needed
    assert run.work_left >= 3 * needed * COUNT


def test_floors_that_are_near_get_no_more_than_a_usual_pass():
    effort = effort_of(Run())
    for _ in range(5):
        price(effort, tuning.FAR_GAP / 10)
    assert limit(effort, COUNT) * COUNT <= tuning.PASS_WORK


def test_floors_that_never_rise_get_a_limited_effort():
    effort = effort_of(Run())
    for _ in range(20):
        price(effort, math.inf)
    assert not effort.tighten(effort.wanted_gap)
    assert limit(effort) <= tuning.GROWTH * tuning.FAR_SECTION_WORK


def test_a_time_limit_hurries_only_the_call_that_it_cannot_afford():
    effort = effort_of(Run(time_limit=100))
    for _ in range(5):
        price(effort, math.inf, 3e6)
    assert limit(effort, COUNT) * COUNT <= 100e9
    assert limit(effort) >= 3e6
