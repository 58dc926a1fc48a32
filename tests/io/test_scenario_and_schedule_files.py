"""Scenario files, committed work and schedules."""

import csv
import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading_support import quick, saved

import pavedp_c as pv
from pavedp_c._io.safe_cells import guarded, unguarded
from pavedp_c._io.schedule_file import read_schedule

SCENARIO = """years = 10
[[treatment]]
name = "切削オーバーレイ"
cost_per_m2 = 4000
thickness_cm = 5
retained = 0.8
"""
IDS = [
    "007",
    "415.10",
    "NA",
    "-",
    "Total",
    "a  b",
    "国道4号",
    "=1+1",
    "'=x",
    "'a",
    "＠b",
    'x,"y"',
    "1,234",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_scenario_as_saved(tmp_path: Path, encoding: str, line_end: str) -> None:
    content = SCENARIO.replace("\n", line_end).replace("= 5", "=\u30005").encode(encoding)
    scenario = pv.read_scenario(saved(tmp_path, content, "base.toml"))
    assert (scenario.name, scenario.treatment[0].name) == ("base", "切削オーバーレイ")


def test_western_scenario_warns_of_its_encoding(tmp_path: Path) -> None:
    content = SCENARIO.replace("切削オーバーレイ", "enrobé").encode("cp1252")
    with pytest.warns(pv.InputWarning, match="cp1252"):
        assert pv.read_scenario(saved(tmp_path, content, "a.toml")).treatment[0].name == "enrobé"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("discount_rate = 0,04", "line 1.*decimal point"),
        ("discount_rate = 4%", "fraction"),
        ("currency = USD", "in quotes"),
        ("currency = “USD”", "straight quotes"),
        ('committed_file = "C:\\data\\work.csv"', "backslash"),
        ("committed_file = 3", "a path in quotes"),
        ("discount = 0.04", 'Did you mean "discount_rate"'),
        ("name = " + "[" * 5000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_scenario_errors_name_the_file_and_cause(tmp_path: Path, line: str, cause: str) -> None:
    with pytest.raises(pv.InputError, match=rf"base\.toml.*{cause}"):
        pv.read_scenario(saved(tmp_path, f"{line}\n{SCENARIO}", "base.toml"))


def test_committed_file_is_merged(tmp_path: Path) -> None:
    inline = '[[committed]]\nsection = "a"\nyear = 1\ntreatment = "切削オーバーレイ"'
    path = saved(tmp_path, f'committed_file = "work.csv"\n{SCENARIO}{inline}', "base.toml")
    work = saved(
        tmp_path, "Section;Year;Treatment\n007;2;切削オーバーレイ".encode("cp932"), "work.csv"
    )
    scenario = pv.read_scenario(path)
    assert [(entry.section, entry.year) for entry in scenario.committed] == [("a", 1), ("007", 2)]
    assert "committed_file" not in scenario.to_dict()
    assert list(pv.read_scenario(path)._files) == [path, work]
    for content, cause in (("section,year,treatment\nb,2,seal", "seal"), ("section,year\nb,2", "")):
        work.write_text(content)
        with pytest.raises(pv.InputError, match=rf"work\.csv.*treatment.*{cause}"):
            pv.read_scenario(path)


def test_written_ids_come_back_the_same(tmp_path: Path) -> None:
    file = io.StringIO()
    rows = [[guarded(section), 2030, guarded("+5 cm"), 1.5] for section in IDS]
    csv.writer(file).writerows([["section", "year", "treatment", "cost"], *rows])
    schedule = read_schedule(saved(tmp_path, "\ufeff" + file.getvalue()))
    assert (schedule.section, schedule.treatment) == (IDS, ["+5 cm"] * len(IDS))
    assert (schedule.row[0], schedule.year.tolist()) == (2, [2030] * len(IDS))


@quick
@given(st.text("'=+-@\t\r ＝＋－＠a", max_size=5))
def test_guarding_is_safe_and_exactly_undone(text: str) -> None:
    assert unguarded(guarded(text)) == text
    assert not guarded(text).startswith(tuple("=+-@\t\r＝＋－＠"))


def test_schedule_from_the_work_programme_sheet(tmp_path: Path) -> None:
    book = openpyxl.Workbook()
    book.worksheets[0].append(["Section", "Year", "Treatment"])
    sheet = book.create_sheet("Work programme")
    for row in (["Plan"], ["Section", "Year", "Treatment"], ["'=a", 3, "seal"], ["Total", None, 1]):
        sheet.append(row)
    book.save(tmp_path / "plan.xlsx")
    with pytest.warns(pv.InputWarning, match="row 4, with totals"):
        schedule = read_schedule(tmp_path / "plan.xlsx")
    assert (schedule.section, schedule.row.tolist()) == (["'=a"], [3])


def test_schedule_from_memory() -> None:
    records = [{"section": 7, "year": 2.0}, {"section": "b", "year": "3"}]
    for source in (records, pd.DataFrame(records), pd.DataFrame(records).to_dict("list")):
        rows = read_schedule(source)
        assert (rows.section, rows.year.tolist(), rows.treatment) == (["7", "b"], [2, 3], None)


def test_an_empty_schedule_is_valid(tmp_path: Path) -> None:
    for source in ([], {}, pd.DataFrame(), saved(tmp_path, "section,year,treatment\n")):
        assert read_schedule(source).section == []


def test_all_bad_rows_of_a_schedule_are_reported(tmp_path: Path) -> None:
    path = saved(tmp_path, "section,year,treatment\n,1,a\nb,1.5,a\nc,soon,a\nd,2,\n")
    with pytest.raises(pv.InputError, match=r'(?s)row 2.*"1.5".*\(2 rows in all\).*row 5'):
        read_schedule(path)
    with pytest.raises(pv.InputError, match='Its columns are "road", "year"'):
        read_schedule({"road": ["a"], "year": [1]})


@pytest.mark.parametrize(
    ("more_columns", "cost"),
    [("id,length", None), ("note,contractor", 5000.0), ("length,lock", 5000.0)],
)
def test_a_saved_plan_as_committed_work_is_priced_afresh(tmp_path: Path, more_columns, cost):
    rows = f"section,year,treatment,cost,{more_columns}\na,1,切削オーバーレイ,5000,1,1\n"
    (tmp_path / "work.csv").write_text(rows, "utf-8")
    path = saved(tmp_path, f'committed_file = "work.csv"\n{SCENARIO}', "base.toml")
    assert [entry.cost for entry in pv.read_scenario(path).committed] == [cost]
