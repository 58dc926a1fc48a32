"""Inventories that invite a misreading: `init` reads them rightly, or asks."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from reading_support import read, saved, warned

import pavedp_c as pv
from pavedp_c._cli import main
from pavedp_c._io.starter import dates

UNTIDY = Path(__file__).parent / "untidy"


@pytest.fixture(autouse=True)
def in_2026(monkeypatch):
    monkeypatch.setattr(dates, "this_year", lambda: 2026)


# Sections, km, m² and the mean condition by area; None where the file does not say.
RIGHT = {
    "several-years.csv": (3, 1.609, None, 60),
    "year-columns.csv": (5, 2.414, None, 63.33),
    "mixed-survey-years.csv": (5, 0.5, 3500, 70),
    "survey-year-ignored.csv": (5, 1, None, 60),
    "longitude-as-length.csv": (5, 6, None, 60.83),
    "metres-as-feet.csv": (5, 0.48, None, 59.17),
    "perimeter-as-length.csv": (5, None, 2750, 64.73),
    "area-ignored.csv": (5, 1, 11_300, 58.58),
    "length-in-geometry.geojson": (5, 6, None, 60.83),
    "lanes-as-rows.csv": (6, 6, 21_600, 75),
    "poor-counts-as-fair.csv": (10, 10, 70_000, 30),
    "condition-not-found.csv": (5, 1, None, 64),
    "zeb.csv": (5, 1, 6400, 6 - 2.746),
    "zero-is-unrated.csv": (5, 0.762, None, 70),
    "nyc-shape.csv": (4, 0.4755, None, 7),
    "japan-two-row-header.xlsx": (5, 0.45, 2700, 5.22),
    "japan-chainage.csv": (5, 2, 12_000, 4.775),
    "plus-chainage.csv": (5, 2, 12_000, 55.5),
    "esri.json": (5, 6, None, 60.83),
    "roads.kml": (5, 6, None, 60.83),
    "minus-one-is-unrated.csv": (4, 0.4, 2800, 65),
    "japan-cracking-only.csv": (5, 0.5, 3000, 78.6),
    "cp1252.geojson": (5, 6, None, 60.83),
    "history-some-ids-twice.csv": (15, 10.995, None, 70.67),
    "history-shifted-chainage.csv": (14, 1.4, None, 67.29),
    "sub-index-first.csv": (50, 5, None, 2.26),
}

# Other files of the same kinds, with rows parted by a bar.
ALIKE = {
    "history without ids": (
        "Road,From km,To km,Jahr,PCI|A,0,1,2019,80|A,1,3,2019,60|A,0,1,2023,70|A,1,3,2023,40",
        (2, 3, None, 50),
    ),
    "history beside a row number": (
        "OBJECTID,Branch,Section,Insp Date,Length ft,PCI|1,OAK,1,5/1/2019,1000,90|2,OAK,2,5/1/2019,"
        "1000,70|3,ELM,1,5/1/2019,1000,50|4,OAK,1,6/2/2023,1000,80|5,ELM,1,6/2/2023,1000,30",
        (3, 0.9144, None, 60),
    ),
    "history under an unknown header": (
        "ID,Vuosi,Pituus (m),PCI|a,2020,100,80|a,2023,100,70|b,2020,300,60|b,2023,300,50",
        (2, 0.4, None, 55),
    ),
    "history by lane": (
        "Section ID,Lane,Year,Length m,PCI|a,1,2020,100,80|a,2,2020,100,90|a,1,2023,100,60|"
        "a,2,2023,100,80",
        (2, 0.2, 720, 70),
    ),
    "history cut anew each year": (
        "Route,BMP,EMP,Year,PCI|1,0,2,2020,90|1,2,3,2020,80|1,0,1.5,2022,70|1,1.5,3,2022,50",
        (2, 4.828, None, 60),
    ),
    "a row for each treatment": (
        "SEG_ID,Length_m,PCI,Treatment,Year|1,100,80,Seal,2012|1,100,80,Overlay,2019|"
        "2,300,40,Seal,2008|3,100,60,Seal,2010|3,100,60,Seal,2016",
        (3, 0.5, None, 52),
    ),
    "a name is no section": (
        "Street,Length_m,Year,PCI|Oak,100,2022,80|Oak,300,2023,40|Elm,100,2022,60",
        (3, 0.5, None, 52),
    ),
    "named columns a year": (
        "ID,Length_m,PCI_19,PCI_22,PCI_2090|1,100,90,80,5|2,100,60,,5",
        (2, 0.2, None, 70),
    ),
    "words a year": (
        "length_m,Rating 2019,Rating 2022|100,Good,Fair|100,Poor,",
        (2, 0.2, None, 45),
    ),
    "lengths measured anew": (
        "SEG_ID,Year,Length_m,PCI|1,2020,96,80|1,2023,100,70|2,2020,310,60|2,2023,300,50",
        (2, 0.4, None, 55),
    ),
    "history known by recurring cells": (
        "FY,Hwy Key,Marker,Miles,PCI|2020,I35,1,1,90|2021,I35,1,1,80|2020,I35,2,1,70|"
        "2021,I35,2,1,60|2020,I10,1,1,50|2021,I10,1,1,40",
        (3, 4.828, None, 60),
    ),
    "other roads each year": (
        "Year,Väg,Marker,length_m,PCI|2020,E4,1,100,90|2020,E4,2,100,80|2020,E4,3,100,70|"
        "2021,E6,1,100,60|2021,E6,2,100,50|2021,E6,3,100,40",
        (6, 0.6, None, 65),
    ),
    "the fields' own names": ("id,length,condition|a,0.5,80|b,1.5,40", (2, 2, None, 50)),
    "sorted by length": (
        "Length km,PCI|" + "|".join(f"{km},{pci}" for km in (2, 3, 5) for pci in (40, 60, 80)),
        (9, 30, None, 60),
    ),
    "a district": (
        "ID,DIST,Begin MP,End MP,PCI|1,4,0,0.5,80|2,4,0.5,1.5,50|3,7,0,0.5,60",
        (3, 3.219, None, 60),
    ),
    "a Spanish longitude": (
        "Tramo;Latitud;Longitud;Km inicial;Km final;Ancho;Estado|a;4,61;-74,08;0;1,5;7;Bueno|"
        "b;4,62;-74,09;1,5;2;7;Muy malo",
        (2, 2, 14_000, 65),
    ),
    "a Spanish length": (
        "Tramo,Longitud,Ancho,Calificación|a,300,7,Regular|b,100,7,Malo",
        (2, 0.4, 2800, 52.5),
    ),
    "feet by the mileposts": (
        "Route,BMP,EMP,Length,PCI|1,0,0.1,528,80|1,0.1,0.4,1584,40",
        (2, 0.6437, None, 50),
    ),
    "house numbers": (
        "Street,From,To,Length_ft,PCI|Oak,100,198,500,80|Oak,200,298,1500,40|Elm,1,49,500,60",
        (3, 0.762, None, 52),
    ),
    "stations": (
        "Route,Begin Sta,End Sta,PCI|1,0+00,12+30,80|1,12+30,24+60,40",
        (2, 0.7498, None, 60),
    ),
    "square yards": (
        "ID,Length_ft,Area,PCI|1,300,1000,80|2,900,3000,40",
        (2, 0.3658, 3344.5, 50),
    ),
    "lane miles": ("ID,Miles,Lane Miles,PCI|1,1,4,80|2,1,2,50", (2, 3.219, 34_762, 70)),
    "a count of lanes": ("ID,Length_m,Lane,PCI|1,100,2,80|2,100,4,50", (2, 0.2, 2160, 60)),
    "lanes with the road's width": (
        "路線名,起点,終点,車線,幅員,MCI|甲,0k000,0k100,1,7,6|甲,0k000,0k100,2,7,4",
        (2, 0.2, 720, 5),
    ),
    "headers cut by a shapefile": (
        "ID,SectionLen,PavementWi,OCI|1,1000,30,80|2,1000,30,40",
        (2, 0.6096, 5574, 60),
    ),
    "the geometry overrules the header": (
        'the_geom,length_m,PCI|"LINESTRING (0 0, 0 0.01)",3628,80|'
        '"LINESTRING (1 0, 1 0.02)",7255,50',
        (2, 3.317, None, 60),
    ),
    "French words": (
        "Rue;Longueur;État|a;100;Très bon|b;100;Moyen|c;200;Très mauvais|d;90;Non évalué",
        (3, 0.4, None, 47),
    ),
    "German words": ("Länge;Note|100;sehr gut|100;mittel|200;schlecht", (3, 0.4, None, 52)),
    "numbered words": ("length_m,Rating|100,1 - Good|100,3 - Poor", (2, 0.2, None, 55)),
    "words show the direction": (
        "length_m,Rating,Class|100,1,Good|100,3,Fair|100,5,Poor|100,1,Good",
        (4, 0.4, None, 3.5),
    ),
    "ends cut by a shapefile": (
        "ROUTE_ID,BEGIN_POIN,END_POINT,THROUGH_LA,SPEED_LIMI,IRI_VN|1,0,1,4,55,63.36|"
        "1,1,2,4,65,63.36",
        (2, 3.219, 46_349, 3.855),
    ),
    "parallel streets between the same two": (
        "Tract Name,ST,From,To,Length_m,PCI,Rated|7,OAK ST,A,B,250,80,2024-02-01|"
        "7,ELM ST,A,B,250,40,2024-04-01|7,FIR ST,A,C,500,60,2024-04-01",
        (3, 1, None, 60),
    ),
    "the whole beside a part": (
        "length_m,Ride Score,Condition Score|100,90,40|100,80,60",
        (2, 0.2, None, 50),
    ),
    "this survey beside the last": (
        "length_m,Previous PCI,PCI|100,90,70|100,80,50",
        (2, 0.2, None, 60),
    ),
    "a marker beside the chainage": (
        "Road,km,Km from,Km to,PCI|A,40,40,41,80|A,41,41,42,60|A,42,42,44,50",
        (3, 4, None, 60),
    ),
    "a limit beside the roughness": (
        "length_m,IRI limit,Measured IRI|" + "|".join(["100,0.8,1.5", "100,0.8,2.5"] * 6),
        (12, 1.2, None, 2.998),
    ),
    "0 among failed roads": ("length_m,PCI|100,0|100,0|100,8|100,22|100,70", (5, 0.5, None, 20)),
}

ASKS = {
    "length": [
        "ID,Length,PCI|1,250,80|2,420,60",
        "ID,Uzunlik,PCI|1,250,80|2,420,60",
        "ID,DIST,PCI|1,4,80|2,7,60",
        "ID,LAT,LNG,PCI|1,-6.51,107.11,80|2,-6.52,107.13,60",
        "ID,Shape_Length,PCI|1,0.0012,80|2,0.0031,60",
        "Road,From km,To km,Length km,PCI|A,0,1,9,80|A,1,3,9,60|A,3,9,9,60",
        "Length km,PCI|" + "|".join(f"{km},{pci}" for km in (2, 5, 3) for pci in (40, 60, 80)),
    ],
    "condition": [
        "ID,length_m,XYZ|1,100,80|2,200,35|3,100,62",
        "ID,length_m,width_m|1,100,7|2,200,6",
        "ID,length_m,Year built,Hodnoceni|1,100,1990,80|2,200,2010,35",
        "ID,length_m,Distress Score|1,100,80|2,200,35",
        "ID,length_m,Condition|1,100,Good|2,200,Poor|3,100,Knackered",
        "ID,length_m,Rating|1,100,2|2,200,6",
        "ID,length_m,Zustand|1,100,2.4|2,200,4.1",
        "ID,length_m,ICS IRI,ICS|1,100,3,1|2,200,5,4|3,100,2,2",
        "ID,length_m,PCI,OCI|1,100,80,55|2,200,35,70|3,100,60,90",
        "ID,length_m,PCI_2019,PCI|1,100,90,75|2,200,65,50|3,100,70,58",
    ],
    "width": ["ID,length_m,PCI,Inner width,Outer width|1,100,80,6,9|2,100,60,7,11"],
    "family": ["ID,length_m,PCI,Type,Kind|1,100,80,Asphalt,Gravel|2,100,60,Concrete,Asphalt"],
    "survey_year": [
        "ID,length_m,PCI,Inspected,Surveyed|1,100,80,2018-01-05,2024-01-05|"
        "2,100,60,2019-01-05,2025-01-05"
    ],
    "id": ["SEG_ID,length_m,PCI|1,100,80|1,100,70|2,300,60|2,300,45"],
}


def drafted(folder, path):
    starter = pv.draft(path)
    return starter, pv.read_scenario(saved(folder, starter.text, "scenario.toml"))


def written(folder, rows):
    return saved(folder, rows.replace("|", "\n") + "\n")


def assert_reads_as(folder, path, expected):
    starter, scenario = drafted(folder, path)
    network = read(path, scenario)
    area = 1000 * network.length * network.width
    found = (
        len(network),
        network.length.sum(),
        area.sum(),
        np.average(network.condition, weights=area),
    )
    for value, right in zip(found, expected, strict=True):
        assert right is None or value == pytest.approx(right, rel=6e-4), starter.text
    shown = starter.understood
    assert (
        shown.sections,
        shown.length_km,
        shown.area_m2,
        shown.spreads["condition"].mean,
    ) == pytest.approx(found)


@pytest.mark.parametrize("name", RIGHT)
def test_untidy_files(tmp_path, name):
    assert_reads_as(tmp_path, UNTIDY / name, RIGHT[name])


@pytest.mark.parametrize("kind", ALIKE)
def test_other_files_of_the_same_kinds(tmp_path, kind):
    assert_reads_as(tmp_path, written(tmp_path, ALIKE[kind][0]), ALIKE[kind][1])


@pytest.mark.parametrize(("field", "rows"), [(f, rows) for f in ASKS for rows in ASKS[f]])
def test_what_cannot_be_told_is_asked(tmp_path, capsys, field, rows):
    path = written(tmp_path, rows)
    starter, scenario = drafted(tmp_path, path)
    main(["init", str(path), "--json", "--out", str(tmp_path / "asking.toml")])
    (question,) = json.loads(capsys.readouterr().out)["questions"]
    assert question["field"] == field
    with pytest.raises(pv.InputError, match=f"columns.{field} is still a question"):
        read(path, scenario)
    for answer in question["answers"]:
        if "NAME" not in answer:
            text = re.sub(rf"(?m)^{field} = {{ ask.*", answer, starter.text)
            assert len(read(path, pv.read_scenario(saved(tmp_path, text, "answered.toml")))) >= 2


def test_a_reversed_scale_is_asked_on_the_command_line(tmp_path, capsys):
    network, scenario = str(UNTIDY / "reversed-scale.csv"), str(tmp_path / "s.toml")
    assert main(["init", network, "--out", scenario]) == 0
    assert (
        'condition = { column = "Condition", factor = -1, offset = 6 }' in capsys.readouterr().out
    )
    assert main(["plan", network, scenario]) == 2
    assert '"Condition" (1, 2, 5, 4)' in capsys.readouterr().err


def test_init_says_what_it_understood(tmp_path, capsys):
    network = str(UNTIDY / "several-years.csv")
    main(["init", network, "--out", str(tmp_path / "s.toml")])
    shown = capsys.readouterr().out
    for words in ("1.000 mi (1.6 km)", "2024", "mean 60, from 40 to 90", "pavedp fit"):
        assert words in shown
    main(["init", network, "--out", str(tmp_path / "t.toml"), "--json"])
    assert json.loads(capsys.readouterr().out)["understood"]["sections"] == 3


def test_old_surveys_are_aged(tmp_path):
    path = UNTIDY / "mixed-survey-years.csv"
    scenario = drafted(tmp_path, path)[1].replace(budget={"yearly": 0}, years=1)
    condition = pv.optimize(read(path, scenario), scenario).condition[:, 0]
    assert condition[0] == condition[1] < condition[2] - 20
    assert drafted(tmp_path, UNTIDY / "survey-year-ignored.csv")[1].start_year == 2018


def test_poor_roads_are_shown_as_poor(tmp_path):
    path = UNTIDY / "poor-counts-as-fair.csv"
    scenario = drafted(tmp_path, path)[1].replace(years=1)
    assert pv.optimize(read(path, scenario), scenario).years["share_poor"][0] == pytest.approx(0.9)


def test_a_doubtful_zero_is_reported(tmp_path):
    path = UNTIDY / "zero-is-unrated.csv"
    starter, scenario = drafted(tmp_path, path)
    assert "missing = [0]" in "".join(starter.warnings)
    columns = scenario.to_dict()["columns"] | {"condition": "PCI"}
    assert "add missing = [0]" in warned(read(path, scenario.replace(columns=columns)))


def test_surface_types_become_families(tmp_path):
    path = written(
        tmp_path, "length_m,PCI,Surface|90,50,Asphalt Concrete|90,50,Béton|90,50,Gravel|90,50,X9"
    )
    network = read(path, drafted(tmp_path, path)[1])
    assert network._family_names == ("asphalt", "concrete", "unpaved", "X9")


@pytest.mark.parametrize(
    ("rows", "first"),
    [
        (
            "区間長,ひび割れ率,わだち掘れ量,平たん性|100,5,8,2.1|100,0,5,1.5|100,,9,2",
            10 - 1.48 * 5**0.3 - 0.29 * 8**0.7 - 0.47 * 2.1**0.2,
        ),
        ("Miles,Cracking %,Rut,IRI|1,20,0.19685,95.04|1,3,0.1,60", (40 + 70 + 70) / 3),
    ],
)
def test_distress_without_an_index_is_drafted_in_formulas(tmp_path, rows, first):
    path = written(tmp_path, rows)
    scenario = drafted(tmp_path, path)[1]
    network = read(path, scenario)
    assert (scenario.condition.model, len(network)) == ("formulas", 2)
    idle = pv.optimize(network, scenario.replace(budget={"yearly": 0}, years=1))
    assert idle.condition[0, 0] == pytest.approx(first, rel=1e-4)
    assert len(pv.optimize(network, scenario, gap=0.05).schedule["section"]) > 0


def test_distress_that_its_headers_date_is_not_called_this_years():
    draft = pv.draft({"length_m": [90, 120], "RUT_2023": [3.5, 8.2], "RUT_2024": [4.1, 9.3]})
    (decision,) = (each for each in draft.decisions if each.name == "survey_date")
    assert "those of 2024" in decision.candidates[0].evidence
    assert draft.understood.survey_years == (2024, 2024)


def test_a_scale_that_goes_below_1_is_turned_over_from_0():
    draft = pv.draft({"length_m": [90, 120, 200], "Q": [0.3, 2.5, 4.6]})
    assert "factor = -20, offset = 100 }  # if 0 is the best" in draft.text


def test_distress_that_is_left_out_is_reported():
    table = {"length_m": [100] * 2, "IRI": [3, 2], "Ahuellamiento": [10, 17], "Fisuras": [5, 36]}
    draft = pv.draft(table)
    assert set(draft.understood.spreads) == {"crack", "rut"}
    assert '"IRI" (3, 2) is not part of the condition' in "".join(draft.warnings)


def test_projects_are_drafted_where_there_are_routes_and_ends(tmp_path):
    path = UNTIDY / "plus-chainage.csv"
    head, tail = pv.draft(path).text.split("# [projects]")
    scenario = pv.read_scenario(
        saved(tmp_path, f"{head}[projects]{tail.replace('# ', '')}", "s.toml")
    )
    projects = scenario.projects
    starts, ends = read(path, scenario)._source.chainages(projects.start, projects.end, "projects")
    assert (projects.route, starts[0], ends[-1]) == ("Route", 12.3, 14.3)
