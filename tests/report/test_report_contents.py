"""What the outputs say of formulas, projects, the proof and the sections left behind."""

import json
import math
import re
import tomllib
from html import unescape

import pytest
from report_cases import csv_rows, paper_plan, sheet_rows

import pavedp_c as pv
from pavedp_c._report import left_behind, wording

WHEN, BACKLOG = "condition < 80 and seals < 2", "area * 30 * (condition < 55)"
STREETS = pv.Scenario(
    years=4,
    start_year=2030,
    objective="condition",
    budget={"yearly": 56_000},
    condition={"model": "curves", "curves": {"road": [[0, 100], [10, 70], [25, 0]]}},
    treatment=[
        {"name": "seal", "cost_per_m2": 2, "extends_years": 3, "min_condition": 55},
        {"name": "rebuild", "cost_per_m2": 90, "reset_to": 100},
    ],
)
RULES = STREETS.replace(
    inflation=0.03,
    weight="area * 2",
    variables={"seals": {"start": 0}},
    measures={"backlog": {"sum": BACKLOG}, "sealed": {"mean": "seals > 0"}},
    projects={"route": "street", "from": "start", "to": "end", "chainage": True},
    treatment=[
        {
            "name": "seal",
            "when": WHEN,
            "cost_per_m2": "2 + 0.01 * (100 - condition)",
            "reset_to": "min(95, condition + 8)",
            "sets": {"seals": "seals + 1"},
            "setup_cost": 500,
        }
    ],
    limit=[
        {"name": "total budget", "on": "backlog", "max": 1e6},
        {"name": "in all", "on": "spend", "max": 30_000, "summed": True},
    ],
)


@pytest.fixture(scope="module")
def streets(tmp_path_factory):
    features = [
        {
            "type": "Feature",
            "geometry": {
                "type": "LineString",
                "coordinates": [[n % 4, n // 4], [n % 4 + 1, n // 4]],
            },
            "properties": {
                "id": f"S{n}",
                "street": ["<Elm>", "Oak"][n // 4],
                "start": n % 4 / 10,
                "end": (n % 4 + 1) / 10,
                "length": 0.1,
                "width": 6,
                "condition": condition,
            },
        }
        for n, condition in enumerate([75, 72, 90, 70, 35, 30, 25, 20])
    ]
    path = tmp_path_factory.mktemp("input") / "streets.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


@pytest.fixture(scope="module")
def written(streets, tmp_path_factory):
    plan, folder = pv.optimize(streets, RULES, gap=0.01), tmp_path_factory.mktemp("outputs")
    pv.write_outputs(plan, folder, curve=False)
    return plan, folder


def page_text(folder):
    return " ".join(unescape((folder / "report.html").read_text("utf-8")).split())


def map_data(folder):
    features = json.loads((folder / "plan.geojson").read_text())["features"]
    return {each["properties"]["section"]: each["properties"] for each in features}


def test_variables_by_section_and_year(written):
    plan, folder = written
    seals = plan.variables["seals"].tolist()
    assert max(map(max, seals)) >= 1
    assert [list(row[1:]) for row in sheet_rows(folder / "plan.xlsx", "seals by year")[1:]] == seals
    rows = map_data(folder).values()
    assert [[row[f"seals_{year}"] for year in range(2030, 2034)] for row in rows] == seals


def test_measures_by_year(written):
    plan, folder = written
    backlog = plan.years["backlog"]
    assert [float(row["backlog"]) for row in csv_rows(folder / "years.csv")] == backlog.tolist()
    header, *rows = sheet_rows(folder / "plan.xlsx", "Years")
    assert [row[header.index("backlog")] for row in rows] == pytest.approx(backlog)
    page = page_text(folder)
    assert "The measure backlog by year" in page
    assert f">{backlog[0]:,.0f}<" in page


def test_the_assumptions_quote_the_formulas(written):
    page = page_text(written[1])
    for words in (
        f"when {WHEN}",
        f"sum of {BACKLOG}",
        "2 + 0.01 * (100 - condition) per m²; 500 per project",
        "seals = seals + 1",
        "weighted by area * 2",
        "Weighted mean condition",
        "inflation of 3% a year",
        "Spend at most 30,000 summed over the years",
        "<td>total budget</td><td>at most 1,000,000</td>",
        "<td>in all</td><td>at most 30,000 in all</td>",
    ):
        assert words in page


def test_projects_agree_in_every_file(written):
    plan, folder = written
    projects, jobs = csv_rows(folder / "projects.csv"), csv_rows(folder / "schedule.csv")
    ids = [row["project"] for row in projects]
    assert ids == [row[0] for row in sheet_rows(folder / "plan.xlsx", "Projects")[1:]]
    assert 0 < len(ids) < len(jobs)
    for row in projects:
        own = [float(job["cost"]) for job in jobs if job["project"] == row["project"]]
        assert (len(own), sum(own)) == (int(row["sections"]), pytest.approx(float(row["cost"])))
    on_map = map_data(folder)
    assert all(on_map[job["section"]][f"project_{job['year']}"] == job["project"] for job in jobs)
    page = page_text(folder)
    assert all(f"<td>{name}</td>" in page for name in ids)
    assert page.index('id="chart-strips"') < page.index('id="chart-spend"')
    assert "<Elm>" not in (folder / "report.html").read_text("utf-8")
    again = pv.evaluate(plan.network, plan.scenario, folder / "schedule.csv")
    assert again.projects["project"].tolist() == ids


def test_what_is_left_behind_is_listed_with_a_limit_that_prevents_it(streets, tmp_path):
    scenario = STREETS.replace(budget={"yearly": 3000})
    plan = pv.optimize(streets, scenario, gap=0.01)
    pv.write_outputs(plan, tmp_path, curve=False)
    header, *rows = sheet_rows(tmp_path / "plan.xlsx", "Left behind")
    assert [row[0] for row in rows] == ["S7", "S6", "S5", "S4"]
    assert [row[header.index("id")] for row in rows] == ["S7", "S6", "S5", "S4"]
    page = unescape((tmp_path / "report.html").read_text("utf-8"))
    assert "4 sections (0.4 km; 2,400 m², 50.0% of the area) get no work in 4 years" in page
    limit = tomllib.loads(re.search("<pre>(.*)</pre>", page, re.S)[1])
    mended = pv.optimize(streets, STREETS.replace(**limit), gap=0.01)
    assert left_behind.in_words(mended) == ""
    assert mended.years["share_poor"][-1] == 0


def test_a_job_above_the_yearly_budget_is_named_as_the_reason(streets, tmp_path):
    scenario = STREETS.replace(budget={"yearly": 50_000})
    plan = pv.optimize(streets, scenario, gap=0.01)
    pv.write_outputs(plan, tmp_path, curve=False)
    page = page_text(tmp_path)
    for words in ("4 sections get no work because", "would cost 54,000", "carry_over", "split"):
        assert words in page
    header, *rows = sheet_rows(tmp_path / "plan.xlsx", "Left behind")
    assert {row[header.index("Why")] for row in rows} == {"the job costs too much"}
    saving = pv.optimize(streets, STREETS.replace(budget={"yearly": 50_000, "carry_over": True}))
    assert len(left_behind.sections_left(saving)) < len(rows)
    assert "the money does more on other sections" in left_behind.reasons(saving)[0]


def test_a_section_that_only_gets_a_seal_is_named_if_its_rebuilding_is_too_dear():
    seal, rebuild = STREETS.to_dict()["treatment"]
    seal["min_interval"] = 9
    streets = {
        "id": ["long", "short"],
        "length": [0.2, 0.05],
        "width": [6, 6],
        "condition": [56] * 2,
    }
    plan = pv.optimize(streets, STREETS.replace(years=9, treatment=[seal, rebuild]))
    assert plan.schedule["treatment"][plan.schedule["section"] == "long"].tolist() == ["seal"]
    (reason,) = left_behind.reasons(plan)
    assert reason.startswith("Section long gets some work, but ends poor because")
    assert "108,000" in reason


def test_a_baseline_whose_formulas_lose_their_value_is_drawn_as_far_as_it_goes(tmp_path):
    scenario = pv.Scenario(
        years=6,
        objective="condition",
        variables={"pci": {"start": 62, "next": "pci - 5"}},
        condition={
            "model": "formulas",
            "formula": "15 * sqrt(pci - 50)",
            "scale": [0, 100],
            "minimum": 30,
        },
        measures={"logged": {"mean": "log(condition)"}},
        treatment=[{"name": "seal", "cost": 100, "sets": {"pci": 70}}],
    )
    plan = pv.optimize({"length": [1], "width": [5]}, scenario)
    assert math.isnan(pv.baseline(plan.network, scenario, "do_nothing").objective)
    pv.write_outputs(plan, tmp_path, curve=False)
    assert not re.search(r"\b(nan|inf)\b", page_text(tmp_path))


@pytest.mark.parametrize(
    ("changes", "words", "warns"),
    [
        ({"stopped_by": "work_limit"}, ["within 0.13%", "ended by itself", "--time-limit"], False),
        ({"stopped_by": "time_limit"}, ["reached its time limit", "within 0.13%"], True),
        ({"gap": math.inf, "bound": -math.inf}, ["no bound is proven", "--time-limit"], True),
    ],
)
def test_the_proof_in_words(monkeypatch, changes, words, warns):
    plan = paper_plan()
    for name, value in ({"status": "stopped", "gap": 0.00121} | changes).items():
        monkeypatch.setattr(plan, name, value)
    assert all(each in wording.proof(plan) for each in words)
    assert "work limit" not in wording.proof(plan)
    assert wording.is_cut_short(plan) == warns
