"""The programme, funds, changes, street names, US units and measure objectives, in each output."""

import json
import re
from html import unescape

import pytest
from matplotlib.figure import Figure
from report_cases import csv_rows, sheet_rows

import pavedp_c as pv
from pavedp_c import charts
from pavedp_c._cli.display import rendered
from pavedp_c._cli.shared_output import plan_parts, title
from pavedp_c._report import funds, limit_tables
from pavedp_c._report.comparison import record, side_by_side
from pavedp_c._report.page.parts import plan_html

FEET, WIDTH_FT = [528, 660, 396, 528, 792, 264], 27
STREETS = {
    "id": [f"{n}" for n in range(721, 727)],
    "street": ["Elm St"] * 3 + ["<Oak> Ave"] * 3,
    "start": ["First", "Second", "Third"] * 2,
    "end": ["Second", "Third", "Fourth"] * 2,
    "class": ["Major"] * 3 + ["Local"] * 3,
    "length": FEET,
    "width": [WIDTH_FT] * 6,
    "condition": [45, 50, 55, 48, 52, 58],
}
ADOPTED = [("724", 2030), ("721", 2030), ("726", 2031), ("gone", 2031)]
TOWN = pv.Scenario(
    years=6,
    programme_years=2,
    start_year=2030,
    units="us",
    currency="USD",
    objective="condition",
    columns={
        "name": {"column": "street", "from": "start", "to": "end"},
        "length": {"column": "length", "unit": "ft"},
        "width": {"column": "width", "unit": "ft"},
    },
    budget={"yearly": 35_000},
    fund=[{"name": "<b>aid", "yearly": 25_000, "share": 0.8, "where": {"class": "Major"}}],
    condition={"model": "curves", "curves": {"road": [[0, 100], [10, 70], [25, 0]]}},
    treatment=[{"name": "overlay", "cost_per_yd2": 20, "reset_to": 95, "min_interval": 6}],
    barred=[{"section": "721", "year": 2030}],
    adopted=[{"section": name, "year": year, "treatment": "overlay"} for name, year in ADOPTED],
    adopted_within=0.05,
)


def words_of(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html)).split())


def terminal(plan):
    return " ".join(rendered(title("Plan", plan), plan_parts(plan)).split())


def workbook_words(folder, sheets=("Summary", "Limits", "Assumptions")):
    cells = (x for name in sheets for row in sheet_rows(folder / "plan.xlsx", name) for x in row)
    return " ".join(str(cell) for cell in cells if cell is not None)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    with pytest.warns(pv.InputWarning, match="gone"):
        plan = pv.optimize(STREETS, TOWN, gap=0.01)
    folder = tmp_path_factory.mktemp("round")
    pv.write_outputs(plan, folder, curve=False)
    return plan, folder, (folder / "report.html").read_text("utf-8")


def test_lists_show_the_programme_and_the_files_stay_whole(town):
    plan, folder, page = town
    years = sorted(plan.schedule["year"].tolist())
    first = [year for year in years if year <= 2031]
    assert 0 < len(first) < len(years)
    work = re.search('<section id="work">.*?</section>', page, re.S)[0]
    assert list(map(int, re.findall(r">(20\d\d)</td>", work))) == first
    assert (
        list(map(int, re.findall(r"(20\d\d) 72\d ", terminal(plan).split("Changes")[0]))) == first
    )
    for sheet, expected in {"Work programme": first, "Outlook": years[len(first) :]}.items():
        assert sorted(row[2] for row in sheet_rows(folder / "plan.xlsx", sheet)[1:]) == expected
    for name in ("schedule.csv", "plan.xlsx"):
        again = pv.evaluate(plan.network, TOWN.replace(adopted=None), folder / name)
        assert again.objective == pytest.approx(plan.objective)


def test_lists_of_projects_show_the_programme(tmp_path):
    scenario = TOWN.replace(
        adopted=None, projects={"route": "street", "from": "start", "to": "end"}
    )
    plan = pv.optimize(STREETS, scenario, gap=0.05)
    pv.write_outputs(plan, tmp_path, curve=False)
    ids = plan.projects["project"].tolist()
    first = plan.projects["project"][plan.projects["year"] <= 2031].tolist()
    assert 1 < len(first) < len(ids) == len(csv_rows(tmp_path / "projects.csv"))
    page = (tmp_path / "report.html").read_text("utf-8")
    for words in (terminal(plan), page, workbook_words(tmp_path, ["Projects"])):
        assert [each for each in ids if each in words] == first


def test_charts_shade_the_outlook(town):
    plan, _, page = town
    assert page.count(">Outlook</text>") == page.count("<svg viewBox") > 4
    ax = charts.condition_shares(plan, Figure().add_subplot())
    assert [(text.get_text().strip(), text.get_position()[0]) for text in ax.texts] == [
        ("Outlook", 2031.5)
    ]


def test_us_units_are_shown_and_metric_ones_saved(town):
    plan, folder, page = town
    for words in (
        terminal(plan),
        words_of(page),
        workbook_words(folder, ("Summary", "Assumptions")),
    ):
        assert re.search(r"\bmi\b", words)
        assert not re.search(r"\bkm\b|m²", words)
    assert "6 sections, 0.6 mi" in words_of(page)
    assert "20 per yd²" in words_of(page)
    assert "724 <Oak> Ave First Second overlay 528 31,680" in words_of(page)


def test_lists_name_the_street_and_its_ends(town):
    plan, folder, page = town
    assert "724 <Oak> Ave First Second overlay" in terminal(plan)
    assert "<Oak>" not in page
    for sheet in ("Work programme", "Funding", "Condition by year"):
        rows = sheet_rows(folder / "plan.xlsx", sheet)
        assert ("724", "<Oak> Ave, First to Second") in [row[:2] for row in rows]


def test_funding_agrees_in_every_file(town):
    plan, folder, page = town
    rows = csv_rows(folder / "funding.csv")
    assert list(rows[0]) == ["section", "year", "fund", "amount"]
    saved = json.loads((folder / "plan.json").read_text())["funding"]
    assert [float(row["amount"]) for row in rows] == [row["amount"] for row in saved]
    aid = {(row["section"], row["year"]): row["amount"] for row in saved if row["fund"] != "budget"}
    for section, _, year, _, cost, own, other in sheet_rows(folder / "plan.xlsx", "Funding")[1:]:
        assert (own + other, other) == pytest.approx((cost, aid.get((section, year), 0)))
    assert sum(aid.values()) > 0
    for words in (terminal(plan), words_of(page)):
        assert f"<b>aid 150,000 {sum(aid.values()):,.0f}" in words
        assert "yearly budget +" not in words, "the rows for sets of funds mean nothing to a reader"
    assert "Up to 80% of any work where class is Major" in words_of(page)


def test_changes_agree_in_every_file(town):
    plan, folder, page = town
    rows = csv_rows(folder / "changes.csv")
    fates = {row["section"]: row["change"] for row in rows if row["adopted_year"]}
    assert (fates["724"], fates["gone"]) == ("kept", "dropped")
    assert fates["721"] != "kept"
    sheet = sheet_rows(folder / "plan.xlsx", "Changes")[1:]
    assert sorted((r[0], r[4]) for r in sheet) == sorted((r["section"], r["change"]) for r in rows)
    assert [row[1] for row in sheet if row[0] == "gone"] == [None]
    assert plan.keeping_cost > 0
    for words in (terminal(plan), words_of(page), workbook_words(folder, ["Summary"])):
        assert "Of 4 adopted jobs, 2 are kept" in words
        cost = re.search(r"Keeping adopted jobs cost ([\d.]+) points", words)[1]
        assert float(cost) == pytest.approx(plan.keeping_cost, rel=0.05)
    assert "No work on section 721 in 2030" in words_of(page)


def test_the_parts_for_the_app_have_no_words_for_the_terminal(town):
    html = plan_html(town[0])
    assert not re.search(r"--\w|pavedp |\.xlsx|\.csv|<pre|style=", html)
    assert set(re.findall('href="#(.*?)"', html)) <= set(re.findall('id="(.*?)"', html))


@pytest.mark.parametrize(("sense", "goal"), [("max", "Highest"), ("min", "Least")])
def test_a_measure_objective_is_named(sense, goal, tmp_path):
    sign = 1 if sense == "max" else -1
    scenario = TOWN.replace(
        adopted=None,
        fund=None,
        objective={sense: "CO2"},
        measures={"CO2": {"sum": f"{sign} * area * (condition - 50)"}},
    )
    plan = pv.optimize(STREETS, scenario, gap=0.01)
    pv.write_outputs(plan, tmp_path, curve=False)
    assert f"Total CO2: {plan.years['CO2'].sum():,.0f}" in terminal(plan)
    page = words_of((tmp_path / "report.html").read_text("utf-8"))
    assert f"{plan.objective:,.0f} Total CO2 over 6 years" in page
    assert f"{goal} CO2, summed over the years" in workbook_words(tmp_path)
    side = side_by_side([record("a", scenario, plan)], [scenario], [plan])
    assert (side.headers[-1], side.rows[0][-1].value) == ("Total CO2", plan.objective)
    nothing = pv.baseline(STREETS, scenario, "do_nothing").objective
    assert f"Do nothing {nothing:,.0f} {sign * (plan.objective - nothing):,.0f}" in page


@pytest.mark.parametrize(
    "money",
    [
        {"budget": {"yearly": 400_000}, "fund": None},
        {"budget": {"yearly": 400_000, "carry_over": True}, "fund": None},
        {"budget": {"total": 1_200_000}, "fund": None},
        {"budget": {"yearly": 400_000}},
    ],
    ids=["yearly", "carry-over", "total", "funds"],
)
def test_a_round_sum_more_buys_about_what_is_said(money):
    streets = {name: cells * 40 for name, cells in STREETS.items() if name != "id"}
    streets["length"] = [100 + 37 * n % 400 for n in range(240)]
    scenario = TOWN.replace(years=3, adopted=None, barred=None, **money)
    plan = pv.optimize(streets, scenario, gap=1e-3)
    step, gain = re.search(
        r"Another ([\d,]+) USD.* about ([\d.]+)", funds.more_money(plan)
    ).groups()
    key = next(iter(money["budget"]))
    more = money["budget"] | {key: money["budget"][key] + float(step.replace(",", ""))}
    richer = pv.optimize(streets, scenario.replace(budget=more), gap=1e-3)
    assert richer.bound - plan.bound == pytest.approx(float(gain), rel=0.15)
    if not scenario.fund:
        assert limit_tables.in_brief(plan).rows[0][-1] == f"{gain} points"
