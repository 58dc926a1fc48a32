"""The example of CONTRIBUTING's "How to add a rule" works as it is written there."""

import re
import textwrap
from pathlib import Path

import pytest
from test_round import OVERLAY, STREETS, jobs, rows, town

import pavedp_c as pv
from pavedp_c._model.parts import Treatment
from pavedp_c._solve.problem import job_rules

GUIDE = Path(__file__).parents[2] / "CONTRIBUTING.md"


@pytest.fixture(autouse=True)
def not_before(monkeypatch):
    """Add the rule, with not_before = 2 on every treatment."""
    code = re.search(r"```py\n( *class NotBefore.*?) *```", GUIDE.read_text("utf-8"), re.S)[1]
    names = dict(vars(job_rules))
    exec(textwrap.dedent(code), names)
    monkeypatch.setattr(Treatment, "not_before", 2, raising=False)
    job_rules.JOB_RULES.insert(0, names["NotBefore"])
    yield
    del job_rules.JOB_RULES[0]


@pytest.mark.parametrize(
    ("when", "rules"),
    [
        (None, ["not_before"]),
        ("condition < 90", ["not_before"]),
        ("year > 2", ["not_before", "when"]),
    ],
)
def test_evaluate_blames_the_tests_that_fail(when, rules):
    scenario = town(treatment=[OVERLAY | {"when": when}])
    found = rows(pv.evaluate(STREETS, scenario, jobs(("A", 1, "overlay"))).violations)
    assert [row[0] for row in found] == rules
    assert found[0] == ("not_before", "A", 1, "overlay is not allowed before 2")


def test_the_search_the_baselines_and_explain_heed_it():
    plan = pv.optimize(STREETS, town())
    for result in (plan, pv.baseline(STREETS, town(), "worst_first")):
        assert result.schedule["year"].tolist() == [2, 3]
    assert "Ruled out by not_before" in pv.explain(plan, "A").options["reason"][1]
