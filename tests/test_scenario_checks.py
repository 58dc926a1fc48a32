"""A wrong setting is refused with its key and a remedy."""

import numpy as np
import pytest
from paper_files import paper

import pavedp_c as pv

OVERLAY = {"name": "overlay", "cost_per_m2": 4000, "thickness_cm": 5, "retained": 0.8}
CURVES = {"model": "curves", "curves": {"asphalt": [[0, 100], [30, 0]]}}
SEAL = {"name": "seal", "cost_per_m2": 4, "extends_years": 3}
FUND = {"name": "aid", "yearly": 1e6}


def funded(*funds, **budget):
    return {"fund": list(funds), "budget": {"yearly": 1e8} | budget}


def committed(**changes):
    return {"committed": [{"section": "P-1", "year": 2, "treatment": "overlay"} | changes]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"yeers": 3}, 'Unknown key "yeers". Did you mean "years"'),
        ({"budget": {"totl": 3}}, '"budget.totl". Did you mean "total"'),
        ({"treatment": [OVERLAY | {"interval": 2}]}, 'Did you mean "min_interval"'),
        ({"years": 101}, "years: expected a whole number <= 100"),
        ({"years": 2.5}, "years: expected a whole number"),
        ({"format": 2}, "Upgrade pavedp-c"),
        ({"discount_rate": 4}, "0.04 for 4 %"),
        ({"budget": {"total": float("nan")}}, "budget.total: the value is not a number"),
        ({"budget": {"total": -1}}, "budget.total: expected a number >= 0"),
        ({"budget": {"yearly": [1, 2]}}, "2 amounts for 25 years"),
        ({"budget": {"carry_over": True}}, "needs budget.yearly"),
        ({"objective": "cost"}, '"life_cycle_cost"'),
        ({"treatment": []}, "no treatment"),
        ({"treatment": [OVERLAY, OVERLAY]}, '2 treatments are named "overlay"'),
        ({"treatment": [SEAL]}, 'extends_years belongs to model = "curves"'),
        ({"condition": CURVES, "treatment": [SEAL | {"families": ["asfalt"]}]}, '"asphalt"'),
        ({"condition": CURVES | {"curves": {"a": [[0, 50], [9, 60]]}}}, "conditions fall"),
        ({"limit": [{"on": "spend"}]}, "give min, max or both"),
        ({"limit": [{"on": "share_below", "below": 2, "max": 10}]}, "0.10 for 10 %"),
        ({"limit": [{"on": "spend", "max": 1, "years": [2026, 2030]}]}, "outside the plan"),
        ({"programme_years": 26}, "more than years = 25"),
        ({"units": "imperial"}, '"metric" or "us"'),
        ({"treatment": [OVERLAY | {"cost_per_yd2": 3}]}, "Keep one"),
        ({"fund": [FUND]}, "needs budget.yearly"),
        (funded(FUND, carry_over=True), "Remove carry_over"),
        (funded(FUND, total=1e9), "Remove total"),
        (funded(FUND, FUND), '2 funds are named "aid"'),
        (funded(*(FUND | {"name": name} for name in "abcde")), "4 is the most"),
        (funded(FUND | {"name": "budget"}), "own money"),
        (funded(FUND | {"share": 80}), "0.8 for 80 %"),
        (funded(FUND | {"yearly": [1, 2]}), 'fund "aid", yearly has 2 amounts'),
        (funded(FUND | {"treatments": ["overlai"]}), 'Did you mean "overlay"'),
        ({"objective": {"min": "carbon"}}, r"Declare it under \[measures\]"),
        ({"objective": {"max": "mean_condition"}}, 'objective = "condition"'),
        ({"objective": {"min": "a", "max": "b"}}, "either min or max"),
        ({"limit": [{"on": "life_cycle_cost", "max": 1}]}, "Add summed = true"),
        ({"adopted_within": 5}, "0.001 for 0.1 %"),
        ({"adopted_file": "schedule.csv"}, "pass adopted="),
        ({"adopted": [{"section": "P-1", "year": 2}]}, r'adopted\[1\]: the key "treatment"'),
        ({"barred": [{"section": "P-1", "year": 26}]}, "outside the plan"),
        (committed() | {"barred": [{"section": "P-1"}]}, "both committed and barred"),
        (committed(year=26), "outside the plan"),
        (committed(treatment="overlai"), 'Did you mean "overlay"'),
        (committed(section="P-9"), 'not in the network: "P-9"'),
        ({"limit": [{"on": "mean_condition", "min": 3, "where": {"cbr": 9}}]}, "no section has"),
        (
            {
                "condition": pv.ConditionTables(np.ones(24), {"overlay": np.ones(25)}),
                "treatment": [{"name": "overlay", "cost_per_m2": 1}],
            },
            r"shape \(24,\)",
        ),
    ],
)
def test_a_wrong_setting_is_named(changes, message):
    network, scenario = paper()
    with pytest.raises(pv.InputError, match=message):
        pv.optimize(network, scenario.replace(**changes))


def test_a_scenario_is_changed_by_copy_only():
    _, scenario = paper()
    with pytest.raises(AttributeError, match="replace"):
        scenario.years = 3
    assert (scenario.replace(years=np.int64(3)).years, scenario.years) == (3, 25)


def test_a_family_that_no_section_has_is_pointed_out():
    network = {"length": [1], "width": [7], "structure": [26], "cbr": [8], "load": [900]}
    network |= {"age": [2], "aadt": [9000], "family": ["flexible"]}
    scenario = paper(condition=None)[1].replace(treatment=[OVERLAY | {"families": ["flexibel"]}])
    with pytest.warns(pv.InputWarning, match='"flexibel".*Did you mean "flexible"'):
        assert len(pv.optimize(network, scenario).schedule["year"]) == 0


def test_every_bad_row_of_a_schedule_is_reported_at_once():
    rows = [("P-9", 1, "overlay"), ("P-1", 0, "overlay"), ("P-1", 3, "seal"), ("P-1", 3, "overlay")]
    schedule = [dict(zip(("section", "year", "treatment"), row, strict=True)) for row in rows]
    with pytest.raises(pv.InputError) as caught:
        pv.evaluate(*paper(), schedule)
    for cause in ("not in the network", "outside 1 to 25", "not in the scenario", "already has"):
        assert cause in str(caught.value)
