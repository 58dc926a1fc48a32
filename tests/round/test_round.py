"""The yearly round, on cases small enough to work out by hand, and on San Diego."""

import pickle
import warnings

import numpy as np
import pytest

import pavedp_c as pv
from bench.yearly_round import resurveyed

STREETS = {
    "id": ["A", "B", "C"],
    "length": [0.1, 0.1, 0.1],
    "width": [10, 10, 10],
    "condition": [30, 50, 51],
    "class": ["Major", "Local", "Local"],
}
OVERLAY = {"name": "overlay", "cost_per_m2": 10, "reset_to": 100, "min_interval": 9}
SEAL = {"name": "seal", "cost_per_m2": 9, "extends_years": 1}
AID = {"name": "aid", "yearly": 50_000, "share": 0.8, "where": {"class": "Major"}}


def town(**changes):
    """An overlay costs 10,000, and a street loses 4 points a year."""
    return pv.Scenario(
        years=3,
        objective="condition",
        condition={"model": "curves", "curves": {"asphalt": [[0, 100], [25, 0]]}},
        treatment=[OVERLAY],
        budget={"yearly": 10_000},
    ).replace(**changes)


def jobs(*rows):
    return [dict(zip(("section", "year", "treatment"), row, strict=True)) for row in rows]


def rows(table):
    return list(zip(*table.values(), strict=True))


def test_a_fund_pays_its_share_and_the_own_money_the_rest():
    plan = pv.optimize(STREETS, town(years=1, budget={"yearly": 12_000}, fund=[AID]))
    assert rows(plan.funding) == [
        ("A", 1, "budget", pytest.approx(2000)),
        ("A", 1, "aid", pytest.approx(8000)),
        ("B", 1, "budget", pytest.approx(10_000)),
    ]
    assert plan.to_dict()["funding"][2] == {
        "section": "B",
        "year": 1,
        "fund": "budget",
        "amount": 1e4,
    }


def test_shares_that_add_up_to_one_need_no_own_money():
    funds = [AID | {"name": str(share), "share": share} for share in (0.7, 0.2, 0.1)]
    plan = pv.optimize(STREETS, town(budget={"yearly": 0}, fund=funds))
    assert plan.funding["fund"].tolist() == ["0.7", "0.2", "0.1"]


def test_a_year_that_cannot_be_paid_is_one_breach():
    result = pv.evaluate(STREETS, town(fund=[AID]), jobs(("A", 2, "overlay"), ("B", 2, "overlay")))
    ((rule, _, year, message),) = rows(result.violations)
    assert (rule, year) == ("yearly budget", 2)
    assert "the funds leave 12,000 to pay" in message


def test_needs_and_the_curve_vary_the_own_money():
    held = [{"on": "share_below", "below": 40, "max": 0}]
    scenario = town(years=1, fund=[AID], limit=held)
    assert pv.needs(STREETS, scenario).budget == pytest.approx(2000, rel=1e-3)
    curve = pv.budget_curve(STREETS, scenario, [1000, 2000, 12_000])
    assert curve["spend"].tolist() == pytest.approx([10_000, 20_000])


def test_a_square_yard_is_dearer_by_the_square_metre():
    by_yard = {"name": "overlay", "cost_per_yd2": 10, "reset_to": 100}
    result = pv.evaluate(STREETS, town(treatment=[by_yard]), jobs(("A", 1, "overlay")))
    assert result.schedule["cost"] == pytest.approx([10 * 1000 / 0.9144**2])


def test_an_adopted_job_is_kept_if_that_costs_little():
    adopted = jobs(("A", 3, "overlay"), ("C", 2, "overlay"))
    best, plan = (
        pv.optimize(STREETS, town(adopted=x, adopted_within=0.01)) for x in (None, adopted)
    )
    assert (best.changes, best.keeping_cost) == (None, None)
    assert rows(plan.changes) == [
        ("A", "moved", 3, "overlay", 1, "overlay"),
        ("B", "new", None, None, 3, "overlay"),
        ("C", "kept", 2, "overlay", 2, "overlay"),
    ]
    assert plan.keeping_cost == pytest.approx(1 / 9)  # one point on one street in one year
    assert (plan.status, plan.bound) == ("within_gap", pytest.approx(best.bound))
    assert pickle.loads(pickle.dumps(plan)).to_dict() == plan.to_dict()
    assert pv.Scenario(**plan.scenario.to_dict()) == plan.scenario
    assert town(adopted=jobs(*(row[:3] for row in rows(plan.schedule)))) == town(
        adopted=plan.schedule
    )


def test_progress_shows_only_the_objective_while_jobs_are_kept():
    seen = []
    scenario = town(adopted=jobs(("C", 2, "overlay")), adopted_within=0.01)
    plan = pv.optimize(STREETS, scenario, time_limit=60, progress=seen.append)
    assert "kept" in plan.changes["change"]
    assert max(step.objective or 0 for step in seen) <= plan.bound + 1e-9


def test_explain_says_that_a_better_schedule_gives_up_an_adopted_job():
    scenario = town(budget=None, adopted=jobs(("C", 2, "overlay")), adopted_within=0.2)
    summary = pv.explain(pv.optimize(STREETS, scenario), "C").summary
    assert "gives up the adopted overlay in year 2" in summary


def test_changes_cover_the_programme_and_name_what_is_gone():
    adopted = jobs(("A", 0, "seal"), ("A", 1, "Seal"), ("B", 1, "slurry"), ("Z", 2, "seal"))
    scenario = town(treatment=[OVERLAY, SEAL], programme_years=2, adopted=adopted)
    with pytest.warns(pv.InputWarning) as caught:
        result = pv.evaluate(STREETS, scenario, jobs(("A", 2, "overlay"), ("C", 3, "seal")))
    assert ['"Z"' in str(each.message) for each in caught] == [True, False]
    assert '"slurry"' in str(caught[1].message)
    assert rows(result.changes) == [
        ("A", "changed", 1, "seal", 2, "overlay"),
        ("B", "dropped", 1, "slurry", None, None),
        ("Z", "dropped", 2, "seal", None, None),
    ]


def test_an_adopted_id_matches_however_its_accents_are_saved():
    network, adopted = STREETS | {"id": ["\u00c9", "B", "C"]}, jobs(("E\u0301", 1, "overlay"))
    assert pv.optimize(network, town(adopted=adopted)).changes["change"][0] == "kept"


def test_adopted_jobs_in_other_years_are_pointed_out():
    with pytest.warns(pv.InputWarning, match="No adopted job falls in the programme's years"):
        plan = pv.optimize(STREETS, town(adopted=jobs(("A", 2026, "overlay"))))
    assert set(plan.changes["change"]) == {"new"}


def test_a_workbook_with_an_outlook_is_read_whole(tmp_path):
    plan = pv.optimize(STREETS, town(programme_years=1))
    pv.write_outputs(plan, tmp_path, curve=False, only=["plan.xlsx"])
    assert rows(pv.evaluate(STREETS, town(), tmp_path / "plan.xlsx").schedule) == rows(
        plan.schedule
    )


@pytest.mark.parametrize(
    "own",
    [
        {"definitions": {"price": 7}},
        {"variables": {"price": {"start": 7}}},
        {"attributes": {"price": {"column": "width", "offset": -3}}},
    ],
    ids=str,
)
def test_a_scenario_keeps_its_own_meaning_of_the_new_names(own):
    measures = dict.fromkeys(("price", "backlog", "life_cycle_cost"), {"sum": "price"})  # noqa: RUF024
    scenario = town(measures=measures, limit=[{"on": "life_cycle_cost", "max": 21}], **own)
    plan = pv.optimize(STREETS, scenario)
    assert [plan.years[name].tolist() for name in measures] == [[21] * 3] * 3


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("work == wish", 1), ("wish != work", 2), ("wish == kind and kind != ''", 1)],
)
def test_two_text_names_are_compared_as_where_compares(formula, expected):
    network = STREETS | {"wish": [" Overlay", "local", "seal"]}
    scenario = town(attributes={"wish": "wish", "kind": "class"}, measures={"n": {"sum": formula}})
    assert pv.evaluate(network, scenario, jobs(("A", 1, "overlay"))).years["n"][0] == expected


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"treatment": [OVERLAY | {"when": "price < 5"}]}, '"price" cannot be read here'),
        ({"measures": {"n": {"sum": "work == area"}}}, '"area" is a number'),
        ({"barred": [{"section": "Z"}]}, "Barred work names sections that are not in the network"),
    ],
)
def test_a_wrong_use_is_named(changes, message):
    with pytest.raises(pv.InputError, match=message):
        pv.optimize(STREETS, town(**changes))


def test_results_name_a_measure_that_is_the_objective():
    measures = {"carbon": {"sum": "price / 100 + 10 * (100 - condition)"}}
    plan = pv.optimize(STREETS, town(measures=measures, objective={"min": "carbon"}))
    assert plan.objective == pytest.approx(plan.years["carbon"].sum())
    assert plan.to_dict()["objective_measure"] == "carbon"
    assert "Sum of carbon" in plan._repr_html_()
    assert "in carbon" in pv.explain(plan, "A").summary


@pytest.mark.parametrize(
    ("changes", "warns"),
    [
        ({}, True),
        ({"years": 20}, False),
        ({"costs": {"salvage_per_m2": [0, 0.1]}}, False),
        ({"objective": "spend"}, False),
        ({"treatment": [SEAL]}, False),
    ],
)
def test_a_short_life_cycle_plan_without_salvage_gets_a_warning(changes, warns):
    with warnings.catch_warnings(record=True, action="always") as caught:
        pv.optimize(STREETS, town(objective="life_cycle_cost").replace(**changes))
    assert ["no salvage value" in str(each.message) for each in caught] == [True] * warns


@pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")
def test_san_diego_with_funds_agrees_with_the_known_range(data_dir):
    scenario = pv.read_scenario(data_dir / "cases/san-diego/funds.toml")
    plan = pv.optimize(data_dir / "cases/san-diego/network.csv", scenario)
    assert plan.objective <= 72.825442
    assert plan.bound >= 72.824938
    assert plan.gap <= 1e-4
    work, paid = plan.schedule, plan.funding
    index = {job: at for at, job in enumerate(zip(work["section"], work["year"], strict=True))}
    job = np.array([index[each] for each in zip(paid["section"], paid["year"], strict=True)])
    assert np.allclose(np.bincount(job, paid["amount"]), work["cost"], rtol=1e-12)
    classes = dict(zip(plan.network.id, plan.network._source.cells("func_class"), strict=True))
    federal, state = (paid["fund"] == fund.name for fund in scenario.fund)
    assert {classes[each] for each in paid["section"][federal]} <= {"Major", "Prime", "Collector"}
    assert (paid["amount"] <= 0.8 * work["cost"][job] + 1e-6)[federal].all()
    assert set(work["treatment"][job[state]]) == {"overlay"}
    for source, most in ((federal, 40e6), (state, 10e6), (~federal & ~state, 30e6)):
        assert np.bincount(paid["year"][source], paid["amount"][source]).max() < most + 0.5


@pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")
def test_half_again_as_many_jobs_survive_a_noisy_survey(data_dir):
    network, scenario = resurveyed("san-diego/yearly", 2000)
    best, plan = (pv.optimize(network, x) for x in (scenario.replace(adopted=None), scenario))
    without = list(pv.evaluate(network, scenario, best).changes["change"]).count("kept")
    assert list(plan.changes["change"]).count("kept") >= 1.5 * without
    assert plan.objective >= 0.999 * best.objective
