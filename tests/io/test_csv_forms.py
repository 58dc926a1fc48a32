"""Delimited text as people save it gives the clean file's network, or names the cause."""

import re
from pathlib import Path

import pytest
from reading_support import aashto, assert_clean, read, refusal, saved, text, warned

from pavedp_c._io import limits
from pavedp_c._io.tables import csv_grids, files


@pytest.fixture(autouse=True, params=["csv", "pyarrow"])
def parser(request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch) -> None:
    if request.param == "pyarrow":
        monkeypatch.setattr(csv_grids, "LARGE_BYTES", 0)


CLEAN = text()
HEADER, BODY = CLEAN.split("\n", 1)
WIDE = str.maketrans("0123456789.", "０１２３４５６７８９．")
JAPANESE_IDS = ["国道4号", "中央通り", "区間①", "ｴｷﾏｴ線"]
WESTERN_IDS = ["Müller", "Rue d’Église", "Straße 5", "O’Brien"]

QUIET_FORMS = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr cr lf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "dos end mark": CLEAN + "\x1a",
    "semicolons": text(";"),
    "tabs": text("\t"),
    "bars": text("|"),
    "excel hint": "sep=;\n" + text(";"),
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "spaces around cells": text(" , "),
    "wide spaces around cells": text("\u3000,\u00a0"),
    "titles": "Road inventory; 2024\n\nlength,in km\n" + CLEAN,
    "padded titles": "Road inventory,,,,,,,\n,,,,,,,\n" + CLEAN,
    "empty rows": "\n\n" + CLEAN.replace("\n", "\n\n,,,,,,,\n"),
    "empty columns": re.sub(r"(?m)^([^,\n]+)(,.*)$", r",\1,\2,,", CLEAN),
    "header case": HEADER.upper().replace(",", " , ") + "\n" + BODY,
    "wide header": CLEAN.replace("cbr", "ＣＢＲ"),
    "wide digits": text(length=[n.translate(WIDE) for n in ("1.25", "0.8", "2.125", "1")]),
    "exponents": text(aadt=["2.6E+04", "1.8e4", "+1800", "1e4"]),
    "thousands": text(aadt=['"26,000"', '"18,000"', '"1,800"', '"10,000.0"']),
    "spaced thousands": text(aadt=["26 000", "18\u00a0000", "1\u202f800", "10'000"]),
    "decimal commas": text(
        ";",
        length=["1,25", "0,8", "2,125", 1],
        aadt=["26.000", "18.000", 1800, "10.000,0"],
        width=["7,5", 7, "6,25", 7],
        structure=[34, "26,5", 26, 19],
        cbr=[8, 8, "4,5", 8],
    ),
    "awkward remarks": text(remark=['"a, ""b""\nc"', '12" pipe', '"Main" St', ""]),
}


@pytest.mark.parametrize("form", QUIET_FORMS)
def test_form_gives_the_clean_network(tmp_path: Path, form: str) -> None:
    network = read(saved(tmp_path, QUIET_FORMS[form]))
    assert_clean(network)
    assert network.warnings == ()


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CLEAN + "Total,5.175,,,,,,\n", "row 6, with totals"),
        (CLEAN + "合計,5.175,27.75,105.5,28.5,9,55800,11960\n", "row 6, with totals"),
        (CLEAN + "TOTAL:,,,,,,55800,\n", "row 6, with totals"),
        (CLEAN + ",5.175,,,,,,\n", "row 6, with totals"),
        (CLEAN + "Total (4 sections),5.18,,,,,,\nAverage,1.29,7,26,7,2,9,9\n", "rows 6, 7, with"),
        (f"{HEADER}\nTotal,5.175,,,,,,\n{BODY}", "row 2, with totals"),
        (CLEAN.replace("415.10", "North total,2.05,,,,,,\n415.10"), "row 4, with totals"),
        (CLEAN + "\nSource: survey\n", "a note under the table"),
        (CLEAN + "※ 令和5年度調査\n", "a note under the table"),
        (f"{HEADER}\n,km,m,cm,%,years,veh/day,wheels/day\n{BODY}", "row 2 has units"),
        (f"{HEADER}\n,-,-,-,-,-,-,-\n{BODY}", "row 2 has units"),
    ],
)
def test_rows_that_are_no_sections_are_left_out(tmp_path: Path, content: str, note: str) -> None:
    network = read(saved(tmp_path, content))
    assert_clean(network)
    assert note in warned(network)


def test_defaults_do_not_make_a_section_of_a_total(tmp_path: Path) -> None:
    content = "road,length,width,age\nA,1,7,3\nB,2,7,3\nC,4,,3\nAll roads,7,,\n"
    fields = {name: {"default": 8} for name in ("width", "structure", "cbr", "age", "aadt", "load")}
    assert read(saved(tmp_path, content), aashto(columns=fields)).length.tolist() == [1, 2, 4]


@pytest.mark.parametrize("name", ["Total", "Total Road", "Summer St", "NA", "-", "時計"])
def test_a_section_may_have_any_name(tmp_path: Path, name: str) -> None:
    ids = ["a", "b", "c", name]
    assert_clean(read(saved(tmp_path, text(id=ids))), id=ids)


def test_a_last_row_with_only_an_id_is_a_bad_row(tmp_path: Path) -> None:
    assert 'row 6, column "length": the cell is empty' in refusal(saved(tmp_path, CLEAN + "P-5\n"))


@pytest.mark.parametrize(
    ("encoding", "ids"),
    [
        *((name, JAPANESE_IDS) for name in ("utf-8", "utf-8-sig", "cp932", "utf-32")),
        *((name, JAPANESE_IDS) for name in ("utf-16", "utf-16-le", "utf-16-be")),
        ("cp1252", WESTERN_IDS),
        ("cp1252", ["O’Brien", "A–B", "St Mary’s", "x"]),
    ],
)
def test_encoding_is_recognised(tmp_path: Path, encoding: str, ids: list[str]) -> None:
    network = read(saved(tmp_path, text(id=ids).encode(encoding)))
    assert_clean(network, id=ids)
    assert ("cp1252" in warned(network)) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("encoding", "ids"),
    [
        ("cp1251", ["Ленина", "Мира", "Южная", "Речная"]),
        ("euc-jp", ["国道", "中央通り", "駅前", "本町"]),
    ],
)
def test_other_encodings_need_the_setting(tmp_path: Path, encoding: str, ids: list[str]) -> None:
    path = saved(tmp_path, text(id=ids).encode(encoding))
    assert "Set encoding under [input]" in refusal(path)
    assert_clean(read(path, aashto(input={"encoding": encoding})), id=ids)


def test_damaged_utf8_names_its_line(tmp_path: Path) -> None:
    content = text(id=JAPANESE_IDS).encode() + b"\xff,1,7,19,8,2,1,1\n"
    assert "line 6" in refusal(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("delimiter", "cell", "decimal", "length"),
    [
        (";", "1,234", ",", 1.234),
        (";", "1.234", ",", 1234),
        ("\t", "1.234", ".", 1.234),
        (",", '"1,234"', ".", 1234),
    ],
)
def test_ambiguous_number_needs_the_decimal_mark(
    tmp_path: Path, delimiter: str, cell: str, decimal: str, length: float
) -> None:
    whole = {name: [7] * 4 for name in ("width", "structure", "cbr")}
    path = saved(tmp_path, text(delimiter, length=[cell, 1, 2, 3], **whole))
    assert re.search(r'row 2, column "length".* 1\.234 or 1234.*decimal = ', refusal(path))
    assert read(path, aashto(input={"decimal": decimal})).length[0] == length


def test_traffic_with_three_decimals_has_thousands(tmp_path: Path) -> None:
    whole = {name: [7] * 4 for name in ("length", "width", "structure", "cbr")}
    network = read(
        saved(tmp_path, text(";", aadt=["26.000", "18.000", "1.800", "10.000"], **whole))
    )
    assert_clean(network, **whole)
    assert "thousands separator" in warned(network)


def test_a_list_of_years_is_not_a_decimal(tmp_path: Path) -> None:
    message = refusal(saved(tmp_path, text(age=[0, '"83,99"', 5, 2])))
    assert 'row 3, column "age": "83,99" does not have the decimal mark' in message


@pytest.mark.parametrize("blank", ["", "NA", "n/a", "-", "#N/A", "null", "NaN", "－"])
def test_no_value_takes_the_default(tmp_path: Path, blank: str) -> None:
    path = saved(tmp_path, text(width=[7.5, blank, 6.25, blank]))
    network = read(path, aashto(columns={"width": {"default": 7}}))
    assert_clean(network)
    assert 'for 2 rows with no value in "width" (rows 3, 5)' in warned(network)
    assert re.search(r'row 3, column "width": .* \(2 rows in all\)', refusal(path))


@pytest.mark.parametrize(
    "cell", ["7 m", "7..5", "1 2", "0x10", "1_0", "10²", "#DIV/0!", "inf", "7e"]
)
def test_other_text_is_never_a_number(tmp_path: Path, cell: str) -> None:
    path = saved(tmp_path, text(width=[7.5, cell, 6.25, 7]))
    assert "is not a number" in refusal(path, aashto(columns={"width": {"default": 7}}))


def test_header_row_overrules_the_search(tmp_path: Path) -> None:
    path = saved(tmp_path, f"{HEADER}\nold,9,9,9,9,9,9,9\n{CLEAN}")
    assert 'row 3, column "length": "length" is not a number' in refusal(path)
    assert_clean(read(path, aashto(input={"header_row": 3})))
    assert "row 99 is empty" in refusal(path, aashto(input={"header_row": 99}))


def test_slipped_cells_are_noticed(tmp_path: Path) -> None:
    assert "row 3: there are more cells" in refusal(saved(tmp_path, CLEAN.replace("0.8", "0,8")))
    short = text(remark=[1, 2, 3, 4]).replace("18000,", "")
    assert "row 3: 8 cells where 9" in warned(read(saved(tmp_path, short)))


def test_stray_quotes_do_not_swallow_rows_unnoticed(tmp_path: Path) -> None:
    assert "row 3: a cell opens" in refusal(saved(tmp_path, text(remark=["a", '"b', "c", "d"])))
    dittos = read(saved(tmp_path, text(remark=["a", '"', '"', "d"])))
    assert "seems to hold whole rows" in warned(dittos)


def test_a_repeated_header_matters_only_if_it_is_used(tmp_path: Path) -> None:
    twice = text(a=[1] * 4, b=[2] * 4)
    assert_clean(read(saved(tmp_path, twice.replace("a,b", "x,x"))))
    assert 'several columns are named "cbr"' in refusal(
        saved(tmp_path, twice.replace("a,b", "x,cbr"))
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (HEADER.encode(), "has no sections"),
        (b"%PDF-1.7", "is a PDF"),
        (b"<!DOCTYPE html><p>", "web page"),
        (b"\x01\x02\0\0\x03\x04" * 9, "not a text file"),
        (b"a,b\n1,2\n", "header_row"),
    ],
)
def test_what_is_no_network_says_so(tmp_path: Path, content: bytes, cause: str) -> None:
    assert cause in refusal(saved(tmp_path, content))


def test_a_wrong_path_says_so(tmp_path: Path) -> None:
    assert "no such file" in refusal(tmp_path / "absent.csv")
    assert "is a folder" in refusal(tmp_path)


def test_sizes_past_the_limits_are_refused(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    assert "columns; the limit is 16,384" in refusal(saved(tmp_path, "a," * 20_000 + "\n1"))
    path = saved(tmp_path, CLEAN)
    with pytest.raises(ValueError, match="the limit is"):
        files.read_bytes(path, most_bytes=10)
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    assert "has 4 rows; the limit is 3" in refusal(path)
