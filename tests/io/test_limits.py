"""Small files that would take minutes or gigabytes are read at once, or refused."""

import json
import zipfile

import openpyxl
import pytest
from reading_support import curves, read, refusal, saved

import pavedp_c as pv
from pavedp_c._io import limits

SCENARIO = (
    'years = 2\ntreatment = [{ name = "o", cost_per_m2 = 1, thickness_cm = 5, retained = 1 }]\n'
)
LONG = 300_000  # so that a read whose time grows as the square would never end


def ods(folder, rows, columns, cell="<text:p>1</text:p>", above=0):
    def row(times, *cells):
        start = '<table:table-cell table:number-columns-repeated="{}" office:value-type="string">'
        inner = "".join(f"{start.format(n)}{text}</table:table-cell>" for n, text in cells)
        return f'<table:table-row table:number-rows-repeated="{times}">{inner}</table:table-row>'

    header = row(1, *((1, f"<text:p>{name}</text:p>") for name in ("length", "width", "age")))
    with zipfile.ZipFile(folder / "r.ods", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest/>")
        file.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="s">'
            f"{header}{row(above) if above else ''}{row(rows, (columns, cell))}"
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return folder / "r.ods"


def test_repeats_in_an_ods_file_are_read(tmp_path):
    assert read(ods(tmp_path, 500, 3, above=9), curves()).width.tolist() == [1] * 500


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ((1_000_000, 16_000), "cells; the limit is 100,000,000"),
        ((1_000_000, 99), "in repeated cells"),
        ((1, 3, '<text:p><text:s text:c="2000000000"/></text:p>'), "in repeated cells"),
        ((1, 90, "<text:p>1</text:p>", 1_000_000), "stray cells"),
    ],
)
def test_an_ods_file_is_measured_before_it_is_read(shape, message, tmp_path):
    assert message in refusal(ods(tmp_path, *shape))


@pytest.mark.parametrize("column", [lambda row: 16_384, lambda row: row], ids=["far", "diagonal"])
def test_a_workbook_of_scattered_cells_is_refused(column, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EMPTY_CELLS", 10_000)
    book = openpyxl.Workbook()
    for row in range(1, 700):
        book.active.cell(row, column(row), "x")
    book.save(tmp_path / "r.xlsx")
    assert "values spread over" in refusal(tmp_path / "r.xlsx")


def test_records_that_each_have_a_column_of_their_own_are_refused(tmp_path):
    records = [{"length": 1, f"k{number}": 1} for number in range(5000)]
    text = json.dumps({"features": [{"properties": record} for record in records]})
    for source in (saved(tmp_path, text), records):
        assert "10,000 values spread over 25,005,000 cells" in refusal(source)


def kml(description="", shapes="", between=" "):
    return (
        f"<kml><Document><Placemark><description>length: 1\nwidth: 7\nage: 5\n{description}"
        f"</description>{shapes}<LineString><coordinates>10,50{between}10.01,50</coordinates>"
        "</LineString></Placemark></Document></kml>"
    )


@pytest.mark.parametrize(
    "text",
    [
        kml(" " * LONG + "note"),
        kml("a:" + " " * LONG + "b" + " " * LONG + "c"),
        kml("&lt;a " * LONG),
        kml(between=" " * LONG),
    ],
    ids=["spaces", "spaces in a value", "unclosed tags", "spaces in coordinates"],
)
def test_long_runs_in_kml_are_read(text, tmp_path):
    network = read(saved(tmp_path, text), curves(columns={"length": {"geometry": True}}))
    assert network.length == pytest.approx([0.717], abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        kml(shapes="<Polygon>" * 101 + "</Polygon>" * 101),
        '{"features": [{"properties": {"a": ' + "[" * 101 + "]" * 101 + "}}]}",
    ],
    ids=["kml", "json"],
)
def test_a_deep_file_is_refused(text, tmp_path):
    assert "nested too deeply; the limit is 100" in refusal(saved(tmp_path, text))


def test_brackets_in_text_are_no_nesting(tmp_path):
    odd = '\\"' + "[" * 200 + "a." * 200 + "\\"
    features = [{"properties": {"id": odd, "length": 1, "width": 7, "age": 5}}]
    assert read(saved(tmp_path, json.dumps({"features": features})), curves()).id[0] == odd
    for name in (json.dumps(odd), f"'{odd}'", f"'''\n{odd}'''", f'""{json.dumps(odd)}""'):
        text = f"# {odd}\nname = {name}\n{SCENARIO}"
        assert pv.read_scenario(saved(tmp_path, text)).name == odd


def test_a_long_comment_of_quotes_is_read(tmp_path):
    text = '# "' + '\\"' * LONG + f"\n{SCENARIO}"
    assert pv.read_scenario(saved(tmp_path, text)).years == 2


@pytest.mark.parametrize(
    "line",
    ["a." * LONG + "a = 1", "[" + '"a" . ' * 200 + "a]", "a = " + "[" * LONG, "a = " + "{a=" * 200],
    ids=["dotted", "quoted", "lists", "tables"],
)
def test_a_deep_scenario_is_refused(line, tmp_path):
    with pytest.raises(pv.InputError, match="nested too deeply; the limit is 100"):
        pv.read_scenario(saved(tmp_path, f"{line}\n{SCENARIO}"))
