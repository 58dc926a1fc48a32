"""Cells that a parser, Python or a spreadsheet would change, or could not hold."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from unicodedata import normalize

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading_support import curves, quick, read, refusal, saved, warned

import pavedp_c as pv
from pavedp_c._cli import main
from pavedp_c._io.network.history import read_history
from pavedp_c._io.safe_cells import guarded, unguarded
from pavedp_c._io.tables import csv_grids

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")

EXAMPLE = Path(__file__).parents[2] / "examples" / "kong-fukuda"


def test_a_line_break_in_a_cell_survives_the_edge_of_a_block(tmp_path, monkeypatch):
    arrow_cells = pytest.importorskip("pavedp_c._io.tables.arrow_cells")
    ids = [f"{number}\r\nEast" for number in range(40)]
    rows = "".join(f'"{each}",1,7,5\r\n' for each in ids)
    path = saved(tmp_path, f"id,length,width,age\r\n{rows}")
    monkeypatch.setattr(csv_grids, "LARGE_BYTES", 0)
    for block_bytes in range(64, 90):
        monkeypatch.setattr(arrow_cells, "_BLOCK_BYTES", block_bytes)
        assert read(path, curves()).id.tolist() == ids


@pytest.mark.parametrize("text", ["x;=1+1;y", "x\t@A1", "x\n-1+1", 'x;"=1+1"', "x; +1", "x;'=1"])
def test_no_part_of_a_cell_runs_where_rows_are_split_at_semicolons(text, tmp_path):
    network = read({"id": [text], "length": 1, "width": 7, "age": 20}, curves())
    scenario = curves(committed=[{"section": text, "year": 1, "treatment": "overlay"}])
    path = pv.write_outputs(pv.optimize(network, scenario), tmp_path, only="schedule.csv")[0]
    for part in re.split("[;\t\r\n]", path.read_text("utf-8-sig")):
        assert not part.lstrip(' "').startswith(tuple("=+-@"))
    assert pv.evaluate(network, scenario, path).schedule["section"][0] == text


@quick
@given(st.text("a=;'\t\r\n \"-", max_size=8))
def test_a_guard_comes_off_exactly(text):
    assert unguarded(guarded(text)) == text


def test_spellings_of_one_name_are_one_family_and_one_section():
    composed, apart = (normalize(form, "béton") for form in ("NFC", "NFD"))
    surveys = {"id": [composed, apart, "b"], "family": [composed, apart, "Béton"]}
    surveys |= {"year": [2020, 2022, 2022], "condition": [90, 80, 70], "length": 1, "width": 7}
    scenario = curves(start_year=2022, columns={"survey_year": "year"})
    history = read_history(surveys, scenario)
    assert (history.family_names, len(history.ids)) == ((composed,), 2)
    assert read(surveys, scenario).condition.tolist() == [80, 70]


def test_dates_that_python_cannot_hold_ride_along_as_text(tmp_path):
    pyarrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    table = {"length": [1], "width": [7], "age": [20]}
    table["day"] = pyarrow.array([-719_528], pyarrow.date32())
    table["days"] = pyarrow.array([[-719_528]], pyarrow.list_(pyarrow.date32()))
    table["moment"] = pyarrow.array([1_700_000_000_123_456_789], pyarrow.timestamp("ns"))
    parquet.write_table(pyarrow.table(table), tmp_path / "r.parquet")
    scenario = curves(committed=[{"section": "1", "year": 1, "treatment": "overlay"}])
    pv.write_outputs(pv.optimize(tmp_path / "r.parquet", scenario), tmp_path, only="csv")
    with (tmp_path / "schedule.csv").open(encoding="utf-8-sig") as file:
        job = next(csv.DictReader(file))
    assert (job["day"], job["moment"][:23]) == ("0000-01-01", "2023-11-14 22:13:20.123")


@pytest.mark.parametrize("label", ["Total", None])
def test_a_total_typed_as_text_leaves_no_doubt_about_the_decimal_mark(label, tmp_path):
    book = openpyxl.Workbook()
    rows = [["a", 600, 7, 5], ["b", 700, 7, 5], ["c", 515, 7, 5], [label, "1,815"]]
    for row in (["id", "length", "width", "age"], *rows):
        book.active.append(row)
    book.save(tmp_path / "r.xlsx")
    scenario = curves(columns={"length": {"unit": "m"}})
    network = read(tmp_path / "r.xlsx", scenario)
    assert network.length == pytest.approx([0.6, 0.7, 0.515])
    assert "left out row 5, with totals" in warned(network)
    book.active["B2"], book.active["B5"] = "1,601", "2,816"
    book.save(tmp_path / "r.xlsx")
    assert "could be 1.601 or 1601" in refusal(tmp_path / "r.xlsx", scenario)


def test_needs_with_a_confidence_gives_json(tmp_path, capsys):
    rows = zip([0.45, 1.25, 0.3, 0.82, 2.1, 0.6], [7.5, 7.5, 5.5, 6, 6.5, 6.5], strict=True)
    ratings = [45.5, 75, 38, 90, 61.5, 55]
    lines = "".join(f"{a},{b},{c}\n" for (a, b), c in zip(rows, ratings, strict=True))
    scenario = """years = 4
        discount_rate = 0.04
        objective = "condition"
        condition.model = "curves"
        condition.curves.asphalt = [[0, 100], [10, 78], [20, 42], [35, 0]]
        limit = [{ on = "mean_condition", min = 60, years = [3, 4] }]
        uncertainty = { network_spread = 0.2, section_spread = 0.2 }
        [[treatment]]
        name = "overlay"
        cost_per_m2 = 25.5
        reset_to = 95
        max_condition = 70
        min_interval = 8"""
    files = [saved(tmp_path, f"length,width,condition\n{lines}"), saved(tmp_path, scenario, "s")]
    assert main(["needs", *map(str, files), "--confidence", "0.9", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["chance"] >= 0.9


@pytest.mark.skipif(sys.platform != "linux", reason="fork is safe to test on Linux only")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_can_read_although_a_thread_of_its_parent_was_reading(tmp_path):
    path = saved(tmp_path, "length,width,age\n1,7,5\n")
    with csv_grids._FIELD_LIMIT_LOCK:
        if not (child := os.fork()):
            signal.alarm(60)
            try:
                os._exit(len(read(path, curves())) - 1)
            finally:
                os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the size of files")
def test_a_full_disk_gives_the_error_alone(tmp_path):
    program = (
        "import resource, sys; from pavedp_c._cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (6000, 6000)); sys.exit(main(sys.argv[1:]))"
    )
    files = [EXAMPLE / "network.csv", EXAMPLE / "total.toml"]
    command = [sys.executable, "-B", "-c", program, "plan", *files, "-q", "--out", tmp_path / "o"]
    ended = subprocess.run([*command, "--only", "xlsx"], capture_output=True, text=True)
    assert ended.returncode == 2
    assert re.fullmatch(r"Error: .*plan.xlsx cannot be written: .*\n", ended.stderr)
