"""`merge_by`: survey pieces rolled up into the sections on which an agency decides."""

import csv
import json
import pickle

import numpy as np
import pytest
from reading_support import curves, read, refusal, saved, warned

import pavedp_c as pv
from pavedp_c._io.network.history import read_history

pytestmark = pytest.mark.filterwarnings("ignore::pavedp_c.InputWarning")

# By area, A's three pieces weigh 1, 1 and 3. They are out of order, and one runs backwards.
PIECES = {
    "id": [11, 21, 13, 12],
    "block": ["A", "B", "A", "A"],
    "street": ["Oak", "Oak", "Oak", "Oak"],
    "begins": ["1st", "4th", "4th", "2nd"],
    "stops": ["2nd", "5th", "3rd", "3rd"],
    "km0": [0, 0.4, 0.4, 0.1],
    "km1": [0.1, 0.9, 0.2, 0.2],
    "length": [0.1, 0.5, 0.2, 0.1],
    "width": [6, 8, 9, 6],
    "condition": [60, 50, 70, 65],
    "family": ["asphalt", "asphalt", "concrete", "asphalt"],
    "lanes": [2, 2, 4, 2],
    "built": [1990, 2000, 1995, 1990],
}


def merged(*families, by="block", **changes):
    return curves(*families, input={"merge_by": by}, **changes)


def as_csv(folder, table, delimiter=",", mark="."):
    rows = [list(table), *zip(*table.values(), strict=True)]
    lines = [delimiter.join("" if c is None else str(c) for c in row) for row in rows]
    return saved(folder, "\n".join(lines).replace(".", mark))


@pytest.fixture(params=["memory", "csv", "decimal commas"])
def source(request, tmp_path):
    if request.param == "memory":
        return PIECES
    return as_csv(tmp_path, PIECES, *(";," if request.param == "decimal commas" else ",."))


def test_sizes_add_up_numbers_are_means_and_text_is_that_of_most_area(source):
    network = pickle.loads(pickle.dumps(read(source, merged("asphalt", "concrete"))))
    assert network.id.tolist() == ["A", "B"]
    assert network.length == pytest.approx([0.4, 0.5])
    assert network.width == pytest.approx([7.5, 8])
    assert network.condition == pytest.approx([67, 50])
    assert [network._family_names[code] for code in network._family] == ["concrete", "asphalt"]
    assert network.warnings == ()


def test_the_outputs_repeat_merged_columns(source, tmp_path):
    scenario = merged(
        columns={"name": {"column": "street", "from": "begins", "to": "stops"}},
        committed=[{"section": "A", "year": 1, "treatment": "overlay"}],
    )
    plan = pv.optimize(source, scenario)
    assert plan.network.ends.tolist() == [["1st", "4th"], ["4th", "5th"]]
    pv.write_outputs(plan, tmp_path / "out", only=["schedule.csv", "plan.xlsx", "report.html"])
    with (tmp_path / "out" / "schedule.csv").open(encoding="utf-8-sig") as file:
        job = {name: cell.replace(",", ".") for name, cell in next(csv.DictReader(file)).items()}
    assert float(job["cost"]) == pytest.approx(20 * 3000)
    shown = [job[name] for name in PIECES if name not in ("km0", "km1")]
    assert shown == ["13", "A", "Oak", "1st", "4th", "0.4", "7.5", "67", "concrete", "3.2", "1995"]
    again = pv.evaluate(source, scenario, tmp_path / "out" / "schedule.csv")
    assert again.objective == pytest.approx(plan.objective)


@pytest.mark.parametrize("seed", range(5))
def test_random_pieces_match_a_plain_sum(seed):
    random = np.random.default_rng(seed)
    rows = [
        {
            "road": str(random.choice(["x", "y", "z"])),
            "part": int(random.integers(4)),
            "year": int(random.integers(2020, 2023)),
            "length": random.uniform(0.02, 0.16),
            "area": random.uniform(100, 900),
            "condition": random.uniform(20, 95),
        }
        for _ in range(150)
    ]
    columns = {"area": "area", "survey_year": "year"}
    network = read(rows, merged(by=["road", "part"], start_year=2022, columns=columns))
    assert sorted(network.id.tolist()) == sorted({f"{r['road']} / {r['part']}" for r in rows})
    for at, name in enumerate(network.id):
        own = [row for row in rows if f"{row['road']} / {row['part']}" == name]
        own = [row for row in own if row["year"] == max(each["year"] for each in own)]
        area = sum(row["area"] for row in own)
        assert network.length[at] == pytest.approx(sum(row["length"] for row in own))
        assert 1000 * network.length[at] * network.width[at] == pytest.approx(area)
        mean = sum(row["condition"] * row["area"] for row in own) / area
        assert network.condition[at] == pytest.approx(mean)
        assert network._survey_year[at] == own[0]["year"]


def test_spellings_of_one_value_are_one_section_in_every_year():
    table = {"block": ["King's Rd", "KING’S\u00a0RD", "king's  rd"], "length": [1, 2, 4]}
    table |= {"width": 7, "condition": 50, "year": [2020, 2022, 2022]}
    network = read(table, merged(start_year=2022, columns={"survey_year": "year"}))
    assert (network.id.tolist(), network.length.tolist()) == (["King's Rd"], [6])


def test_a_spare_column_adds_up_if_its_header_and_values_show_a_size():
    spare = {"area_sq_ft": [6458, 43056, 19375, 6458], "cracked area": [10, 10, 20, 10]}
    scenario = merged(attributes={"size": "area_sq_ft"}, measures={"m": {"sum": "size"}})
    plan = pv.optimize(PIECES | spare, scenario)
    assert plan.years["m"][0] == sum(spare["area_sq_ft"])
    assert [plan.network._source.cells(name)[0] for name in spare] == [32291, 16]


def test_polygons_are_kept_together(tmp_path):
    rings = [[[x, 0], [x + 1e-3, 0], [x + 1e-3, 1e-4], [x, 1e-4], [x, 0]] for x in (0, 1e-3)]
    shapes = [{"type": "Polygon", "coordinates": [ring]} for ring in rings]
    features = [{"properties": {"block": "A", "age": 5}, "geometry": shape} for shape in shapes]
    columns = {"length": {"geometry": True}, "area": {"geometry": True}}
    network = read(saved(tmp_path, json.dumps({"features": features})), merged(columns=columns))
    assert (network.length[0], network.width[0]) == pytest.approx((0.2226, 11.06), rel=1e-3)
    joined = {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]}
    assert network._source.geometry() == [joined]


def test_pieces_that_agree_give_their_very_value():
    table = {"block": "A", "length": [0.1, 0.07, 0.13], "width": 7.3, "condition": 70.1}
    network = read(table, merged())
    assert (network.condition[0], network.width[0]) == (70.1, 7.3)


def test_formulas_prices_and_limits_read_the_merged_section(source):
    attributes = {"lanes": "lanes", "built": "built", "km": "length", "surface": "family"}
    measure = "(surface == 'concrete') * (1e6 * km + 1e4 * lanes + built)"
    price = {"column": "family", "map": {"asphalt": 10, "concrete": 20}}
    scenario = merged(attributes=attributes, measures={"m": {"sum": measure}}).replace(
        treatment=[{"name": "overlay", "cost_per_m2": price, "reset_to": 95}],
        limit=[{"on": "mean_condition", "min": 90, "where": {"lanes": 4}, "years": [1, 1]}],
    )
    plan = pv.optimize(source, scenario)
    assert plan.schedule["section"].tolist() == ["A"]
    assert plan.schedule["cost"] == pytest.approx([10 * 1200 + 20 * 1800])
    assert plan.years["m"][0] == pytest.approx(400_000 + 32_000 + 1995)


@pytest.mark.parametrize(
    ("projects", "ends"),
    [
        ({"from": "begins", "to": "stops"}, ("1st", "5th")),
        ({"from": "km0", "to": "km1", "chainage": True}, (0, 0.9)),
    ],
)
def test_projects_run_over_merged_neighbours(projects, ends, source):
    work = [{"section": block, "year": 1, "treatment": "overlay"} for block in "AB"]
    scenario = merged(projects={"route": "street", **projects}, committed=work)
    found = pv.optimize(source, scenario).projects
    assert sorted([*found["from"], *found["to"]]) == sorted(ends)
    with pytest.raises(pv.InputError, match="Read the network again"):
        pv.optimize(read(source, merged()), scenario)


def test_a_length_from_chainage_leaves_out_gaps_and_warns_of_overlaps():
    table = {"block": [*"AABB"], "a": ["1k000", "0k100", "5k0", "5k0"], "width": 7, "age": 5}
    table["b"] = ["1k200", "0k300", "6k0", "6k0"]
    network = read(table, merged(columns={"length": {"from": "a", "to": "b"}}))
    assert network.length == pytest.approx([0.4, 2])
    assert network.ends.tolist() == [["0k100", "1k200"], ["5k0", "6k0"]]
    assert "the pieces of 1 section overlap (row 3)" in warned(network)


def test_lines_are_joined_end_to_end(tmp_path):
    def feature(block, *eastings):
        line = {"type": "LineString", "coordinates": [[x / 1000, 0] for x in eastings]}
        return {"properties": {"block": block, "width": 7, "age": 20}, "geometry": line}

    features = [feature("A", 1, 2), feature("A", 3, 2), feature("A", 0, 1), feature("A", 0, -1)]
    features += [feature("B", 5, 6), feature("B", 3, 4), feature("B", 4.001, 5)]
    path = saved(tmp_path, json.dumps({"features": features}))
    work = [{"section": block, "year": 1, "treatment": "overlay"} for block in "AB"]
    scenario = merged(
        columns={"length": {"geometry": True}}, projects={"geometry": True}, committed=work
    )
    plan = pv.optimize(path, scenario)
    assert plan.network.length == pytest.approx([4 * 0.11132, 3 * 0.11132], rel=1e-3)
    assert len(plan.projects["year"]) == 1
    written = json.loads(pv.write_outputs(plan, tmp_path, only="geojson")[0].read_text())
    first, second = (each["geometry"] for each in written["features"])
    assert first == feature("A", -1, 0, 1, 2, 3)["geometry"]
    assert [len(part) for part in second["coordinates"]] == [2, 3]


def test_unrated_pieces_add_their_size_but_not_their_code_or_default():
    table = {"block": [*"AAABB"], "length": 1, "width": 7, "condition": [80, -1, None, -1, -1]}
    network = read(table, merged(columns={"condition": {"missing": [-1], "default": 50}}))
    assert (network.length.tolist(), network.condition.tolist()) == ([3, 2], [80, 50])
    assert network._source.cells("condition").tolist() == [80, -1]
    assert "row 4" in refusal(table, merged(columns={"condition": {"missing": [-1]}}))


def test_work_on_one_piece_does_not_renew_the_section():
    table = {"block": "A", "length": 1, "width": 7, "condition": 40, "seen": 2020}
    columns = {"survey_year": "seen", "last_work_year": "paved"}
    scenario = merged(start_year=2025, columns=columns)
    assert read(table | {"paved": [2024, None, None]}, scenario).condition[0] == 40
    assert read(table | {"paved": [2024, None, 2024]}, scenario).age[0] == 1


def test_a_column_for_each_year_is_merged_year_by_year():
    table = {"block": "A", "length": 1, "width": 7, "old": [90, 80, 70], "new": [60, 50, None]}
    condition = {"by_year": {"2020": "old", "2024": "new"}}
    scenario = merged(start_year=2025, columns={"condition": condition})
    assert read(table, scenario).condition.tolist() == [55]
    assert read_history(table, scenario).condition.tolist() == [80, 55]


def test_wear_is_fitted_to_a_road_that_is_cut_anew_each_year():
    random = np.random.default_rng(0)
    rows = [
        {"block": block, "year": year, "length": 1 / cuts, "condition": start - 3 * (year - 2016)}
        for block, start in enumerate(random.uniform(50, 100, 80))
        for year in (2016, 2018, 2020)
        for cuts in [int(random.integers(1, 5))]
        for _ in range(cuts)
    ]
    fitted = pv.fit(rows, merged(start_year=2020, columns={"survey_year": "year"}))
    assert fitted.families["asphalt"]["sections"] == 80
    assert fitted.families["asphalt"]["rate"] == pytest.approx(3, abs=0.05)


def test_a_warning_counts_uneven_sections():
    table = {"block": [*"AABBCC"], "length": 1, "width": 7, "condition": [95, 20, 60, 66, 30, 80]}
    note = "the pieces of 2 sections differ widely in condition (rows 1, 5)"
    assert note in warned(read(table, merged()))


def test_a_warning_counts_sections_whose_latest_survey_is_of_other_road():
    table = {"block": [*"AAABB"], "length": 1, "width": 7, "condition": 50}
    table["year"] = [2020, 2020, 2022, 2020, 2022]
    network = read(table, merged(start_year=2022, columns={"survey_year": "year"}))
    assert "for 1 section, the surveys of different years cover different" in warned(network)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"condition": [60, 50, 70, "x"]}, 'row 5, column "condition": "x" is not a number'),
        ({"width": [6, 8, 9, None]}, 'row 5, column "width": the cell is empty'),
        ({"block": ["A", "B", "A", None]}, "Give every row a value for input.merge_by"),
        ({"id": [11, 21, 13, 11]}, '"11" is repeated in one survey of its section'),
    ],
)
def test_a_bad_piece_is_named_or_skipped(change, message, tmp_path):
    path = as_csv(tmp_path, PIECES | change)
    assert message in refusal(path, merged())
    network = read(path, merged(on_bad_row="skip"))
    assert network.length == pytest.approx([0.3, 0.5])
    assert "skipped 1 row of 4 (row 5)" in warned(network)


def test_a_wrong_setting_is_refused():
    assert '(input.merge_by). Did you mean "block"?' in refusal(PIECES, merged(by="blok"))
    with pytest.raises(pv.InputError, match=r"input\.merge_by"):
        merged(by=[])
