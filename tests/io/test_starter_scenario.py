"""The scenario that `init` drafts runs unedited, and guesses well."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from reading_support import read, saved, text, warned

import pavedp_c as pv
from pavedp_c._io.starter import dates


@pytest.fixture(autouse=True)
def in_2026(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(dates, "this_year", lambda: 2026)


def started(folder: Path, path: Path, **settings: str) -> tuple[pv.Network, pv.Scenario]:
    scenario = pv.read_scenario(saved(folder, pv.draft(path, **settings).text, "scenario.toml"))
    return read(path, scenario), scenario


@pytest.mark.parametrize(
    ("content", "model", "first"),
    [
        (text(), "aashto", {"id": "P-1", "length": 1.25, "structure": 34, "load": 9600, "age": 0}),
        (
            "SegmentID,Street,LengthFt,Width,PCI 2019,PCI 2023,Lane Miles\n"
            "a,Oak,500,30,90,71,0.2\nb,Oak,820,0,80,45,0.3\nTotal,,1320,,,,0.5\n",
            "curves",
            {"id": "a", "length": 0.1524, "width": 9.144, "condition": 71},
        ),
        (
            "Route,BMP,EMP,NumLanes,IRI\nUS 6,0,2,2,63.36\nUS 6,2,2.5,4,150\n",
            "curves",
            {"id": "1", "length": 3.218688, "width": 7.2},
        ),
        (
            "Road name;Length;Carriageway width;Condition\nA;250;6,5;Good\nB;400;7;very poor\n",
            "curves",
            {"id": "A", "length": 0.25, "width": 6.5, "condition": 80},
        ),
        (
            "id,miles,paser,condition\n1,0.5,4,x\n1,0.2,3,y\n",
            "curves",
            {"id": "1", "length": 0.804672, "width": 7, "condition": 4},
        ),
        (
            "Link,Length,Width,Last resurfaced,Survey date\n,m,m,,\n"
            "L1,9,6,2010,1/5/2022\nL2,12,6,0,1/5/2022\n",
            "curves",
            {"id": "L1", "length": 0.009, "age": 16},
        ),
        (
            "舗装台帳\n区間番号,路線名,延長(m),車道幅員(m),歩道幅員(m),ＭＣＩ,舗装種別\n"
            "1,中央線,120,5.5,2,4.2,アスファルト\n2,中央線,80,6,2,4.8,コンクリート\n",
            "curves",
            {"id": "1", "length": 0.12, "width": 5.5, "condition": 4.2},
        ),
        (
            "管理番号,起点距離標,終点距離標,幅員,TA,設計CBR,大型車交通量,交通量,補修年度,調査年度\n"
            "K1,1.2,1.7,7,26,6,1000,9000,H25,R5\nK2,1.7,3,7,19,4,400,5000,平成20年,R5\n",
            "aashto",
            {
                "id": "K1",
                "length": 0.5,
                "structure": 26,
                "cbr": 6,
                "load": 226,
                "aadt": 9000,
                "age": 13,
            },
        ),
        ("路線名,延長,幅員,ひび割れ率(%)\n甲,100,5,35\n乙,200,5,0\n", "formulas", {"width": 5}),
        ("路線名,延長,幅員,診断区分\n甲,100,5,Ⅲ\n乙,200,5,Ⅰ\n", "curves", {"condition": 35}),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_guesses(tmp_path: Path, content: str, model: str, first: dict[str, object]) -> None:
    network, scenario = started(tmp_path, saved(tmp_path, content))
    assert scenario.condition.model == model
    assert {field: getattr(network, field)[0] for field in first} == pytest.approx(first)
    assert len(network) == (4 if content == text() else 2)
    assert pv.optimize(network, scenario, gap=0.05).status != "stopped"


def test_length_unit_from_the_geometry(tmp_path: Path) -> None:
    line = {"type": "LineString", "coordinates": [[0, 0], [0, 0.01]]}
    features = [{"geometry": line, "properties": {"len": 3648, "rating": 60}}]
    network, _ = started(tmp_path, saved(tmp_path, json.dumps({"features": features})))
    assert network.length[0] == pytest.approx(1.112, abs=1e-3)


def test_every_guess_and_price_is_marked(tmp_path: Path) -> None:
    starter = pv.draft(saved(tmp_path, text())).text
    assert starter.startswith("format = 1\n")
    guesses = starter.split("[columns]\n")[1].split("\n\n")[0].splitlines()
    assert all("# GUESS" in line for line in guesses)
    assert all(
        "# PLACEHOLDER" in line for line in re.findall("(?:cost_per_m2|yearly) =.*", starter)
    )
    assert "on_bad_row" not in starter


def test_without_a_network(tmp_path: Path) -> None:
    scenario = pv.read_scenario(saved(tmp_path, pv.draft(None).text, "scenario.toml"))
    assert len(read({"length": [1], "width": [7], "condition": [60]}, scenario)) == 1


def test_settings_are_kept_and_asked_for(tmp_path: Path) -> None:
    path = saved(tmp_path, "length;width;pci\n1,234;7;60\n2;7;50\n")
    with pytest.raises(pv.InputError, match="decimal"):
        pv.draft(path)
    assert started(tmp_path, path, decimal=",")[0].length[0] == 1.234


def test_a_network_is_never_wholly_made_up(tmp_path: Path) -> None:
    with pytest.raises(pv.InputError, match="no column looks like a length"):
        pv.draft(saved(tmp_path, "name,town\nAnn,Ely\nBob,Rye\n"))


def test_the_sheet_that_was_chosen_is_written_down(tmp_path: Path) -> None:
    with pd.ExcelWriter(tmp_path / "roads.xlsx") as book:
        pd.DataFrame({"Read me": ["x"]}).to_excel(book, sheet_name="Cover")
        pd.DataFrame({"Length km": [1], "PCI": [50]}).to_excel(book, sheet_name="Data")
    assert started(tmp_path, tmp_path / "roads.xlsx")[1].input.sheet == "Data"


@pytest.mark.parametrize(
    ("name", "length", "condition", "width", "km_per_unit"),
    [
        ("inventories/ohio.csv", "abs(CTL_END - CTL_BEGIN)", "PCR_NBR", "SURFACE_WIDTH", 1.609344),
        ("inventories/syracuse.csv", "length", "overall", "width", 0.0003048),
        ("inventories/boston.geojson", "ASSIGNEDLENGTH", "PSI", "NUMBEROFTRAVELLANES", 1.609344),
        ("cases/iowa/network.csv", "PMIS_LENGTH", "IRI", "WIDTH", 1.609344),
        ("cases/san-diego/network.csv", "seg_length_ft", "oci", "seg_width_ft", 0.0003048),
    ],
)
def test_agency_files_go_from_init_to_a_plan(
    tmp_path: Path,
    data_dir: Path,
    name: str,
    length: str,
    condition: str,
    width: str,
    km_per_unit: float,
) -> None:
    path = data_dir / name
    if path.suffix == ".csv":
        rows = pd.read_csv(path, low_memory=False)
    else:
        rows = pd.DataFrame(f["properties"] for f in json.loads(path.read_bytes())["features"])
    used = rows[(rows.eval(length) > 0) & rows[condition].notna()]
    network, scenario = started(tmp_path, path)

    def count(pattern: str) -> int:
        found = re.search(pattern + r" ([\d,]+) row", warned(network))
        return int(found[1].replace(",", "")) if found else 0

    assert network.length == pytest.approx(used.eval(length).to_numpy() * km_per_unit)
    assert count("skipped") == len(rows) - len(used)
    assert count(r"columns\.width used its default, [\d.]+, for") == (~(used[width] > 0)).sum()
    assert len(pv.optimize(network, scenario, gap=0.01, workers=2).schedule["section"]) > 0
