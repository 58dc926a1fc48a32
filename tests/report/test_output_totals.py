"""Every total in the outputs agrees with `evaluate` on the written schedule."""

import json
import re
import warnings
from html import unescape

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from report_cases import csv_rows, paper_plan

import pavedp_c as pv
from pavedp_c._report.workbook import book


def near(expected):
    return pytest.approx(expected, rel=1e-11, abs=1e-9)


@pytest.fixture(scope="module", params=["awkward", "paper", "iowa"])
def case(request, tmp_path_factory):
    """The outputs' folder, and the evaluation of its schedule.csv."""
    if request.param == "awkward":
        plan, folder = map(request.getfixturevalue, ("awkward_plan", "awkward_files"))
    else:
        plan, folder = paper_plan(), tmp_path_factory.mktemp(request.param)
        if request.param == "iowa":
            iowa = request.getfixturevalue("data_dir") / "cases" / "iowa"
            with warnings.catch_warnings(action="ignore", category=pv.InputWarning):
                plan = pv.optimize(iowa / "network.csv", pv.read_scenario(iowa / "total.toml"))
        # Iowa's 234 columns would take ten seconds, and hold no total.
        with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
            patch.setattr(book, "QUICK_CELLS", 130_000)
            pv.write_outputs(plan, folder, curve=False, workers=2)
    check = pv.evaluate(plan.network, plan.scenario, folder / "schedule.csv")
    assert check.feasible
    assert check.objective == near(plan.objective)
    return folder, check


def sheet(folder, name):
    return CalamineWorkbook.from_path(folder / "plan.xlsx").get_sheet_by_name(name).to_python()


def test_csv_files(case):
    folder, check = case
    costs = [float(row["cost"]) for row in csv_rows(folder / "schedule.csv")]
    assert costs == check.schedule["cost"].tolist()
    years = csv_rows(folder / "years.csv")
    assert list(years[0]) == list(check.years)
    for name, column in check.years.items():
        assert [float(row[name]) for row in years] == column.tolist()


def test_json(case):
    folder, check = case
    written, expected = json.loads((folder / "plan.json").read_text()), check.to_dict()
    assert written["objective"] == near(check.objective)
    assert all(written[key] == expected[key] for key in ("costs", "schedule", "years", "sections"))


def test_workbook_summary_and_years(case):
    folder, check = case
    summary = sheet(folder, "Summary")
    first = {row[0].split(" (")[0]: row[1] for row in summary}
    assert first["Life-cycle cost"] == first["This plan"] == near(check.objective)
    assert [first["Repair"], first["Maintenance"]] == near([*check.costs.values()][:2])
    cost, work = (row for row in summary if row[0] == "Total")
    assert cost[1] == near(check.costs["total"])
    assert (work[1], work[3]) == (len(check.schedule["year"]), near(check.years["spend"].sum()))
    for name, method in (("Worst first", "worst_first"), ("Benefit/cost ranking", "benefit_cost")):
        assert first[name] == near(pv.baseline(check.network, check.scenario, method).objective)
    header, *rows = sheet(folder, "Years")
    years = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert years[header[2]] == near(check.years["spend"])
    assert years["Poor"] == near(check.years["share_poor"])
    assert [row[5] for row in sheet(folder, "Limits")[1:]] == near(check.limits["used"])


def test_workbook_work_and_grids(case):
    folder, check = case
    again = pv.evaluate(check.network, check.scenario, folder / "plan.xlsx")
    assert again.to_dict() == check.to_dict()
    header, *rows = sheet(folder, "Work by year")
    jobs = [(r[0], int(y), job) for r in rows for y, job in zip(header[1:], r[1:], strict=True)]
    listed = (check.schedule[name].tolist() for name in ("section", "year", "treatment"))
    assert [job for job in jobs if job[2]] == list(zip(*listed, strict=True))
    condition = np.array([row[1:] for row in sheet(folder, "Condition by year")[1:]])
    assert np.abs(condition - check.condition).max() <= check.condition.max() / 500


def test_page(case):
    folder, check = case
    cells = re.findall(r"<td[^>]*>([^<]*)</td>", (folder / "report.html").read_text("utf-8"))
    amounts = [
        *filter(None, check.costs.values()),
        *check.years["spend"],
        sum(check.years["spend"]),
    ]
    assert {f"{amount:,.0f}" for amount in amounts} <= set(map(unescape, cells))
    decimals = 2 if check.scenario.condition.model == "aashto" else 1
    assert {f"{mean:.{decimals}f}" for mean in check.years["mean_condition"]} <= set(cells)


def test_geojson(awkward_plan, awkward_files):
    plan = awkward_plan
    check = pv.evaluate(plan.network, plan.scenario, awkward_files / "schedule.csv")
    features = json.loads((awkward_files / "plan.geojson").read_text())["features"]
    assert [each["geometry"] for each in features] == plan.network._source.geometry()
    rows, years = [each["properties"] for each in features], check.years["year"].tolist()
    assert sum(row["spend"] for row in rows) == near(check.years["spend"].sum())
    work = [(row["section"], year, row[f"work_{year}"]) for row in rows for year in years]
    listed = (check.schedule[name].tolist() for name in ("section", "year", "treatment"))
    assert [job for job in work if job[2]] == list(zip(*listed, strict=True))
    condition = [[row[f"condition_{year}"] for year in years] for row in rows]
    assert np.array(condition) == pytest.approx(check.condition, abs=1e-3)
    assert (rows[1]["Year"], rows[1]["offset"], rows[0]["first_work_year"]) == (1991, -1.5, 2030)
