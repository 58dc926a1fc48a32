"""The reasons why a section gets no work."""

import numpy as np
import pytest
from test_round import AID, OVERLAY, STREETS, town

import pavedp_c as pv
from pavedp_c._solve.analysis.no_work import reasons_for_no_work

LONG_FIRST = STREETS | {"length": [0.2, 0.1, 0.1]}
PATCH = {"name": "patch", "cost_per_m2": 4, "extends_years": 1, "min_interval": 9}


@pytest.mark.parametrize(
    ("network", "changes", "cause"),
    [
        (LONG_FIRST, {}, "too_dear"),
        (LONG_FIRST, {"treatment": [OVERLAY, PATCH]}, "too_dear"),
        (LONG_FIRST, {"budget": {"yearly": 10_000, "carry_over": True}}, "outranked"),
        (LONG_FIRST, {"fund": [AID]}, "outranked"),
        (STREETS, {"barred": [{"section": "A"}]}, "rules"),
        (STREETS, {"treatment": [OVERLAY | {"min_condition": 35}]}, "rules"),
        (LONG_FIRST, {"objective": "life_cycle_cost"}, "not_worth"),
        (STREETS, {"objective": "spend", "budget": None}, "not_worth"),
    ],
)
def test_each_cause(network, changes, cause):
    others = [{"section": "B", "year": 1, "treatment": "overlay"}]
    result = pv.evaluate(network, town(**changes), others)
    assert reasons_for_no_work(result, np.array([0]))[0].cause == cause


@pytest.mark.parametrize(
    ("changes", "payer", "remedy"),
    [
        ({}, "the yearly budget can pay only 10,000", "carry_over = true"),
        ({"fund": [AID | {"share": 0.2}]}, "the funds can pay only 12,500", "Allow more money"),
    ],
)
def test_explain_names_the_job_that_no_year_can_pay_for(changes, payer, remedy):
    summary = pv.explain(pv.optimize(LONG_FIRST, town(**changes)), "A").summary
    for words in ("gets no work", "overlay in year 1 would cost 20,000", payer, remedy, "split"):
        assert words in summary


def test_a_section_with_a_stopgap_can_still_be_too_dear():
    patched = [{"section": "A", "year": 1, "treatment": "patch"}]
    result = pv.evaluate(LONG_FIRST, town(treatment=[OVERLAY, PATCH]), patched)
    assert reasons_for_no_work(result, np.array([0]))[0].cause == "too_dear"
