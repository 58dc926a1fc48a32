"""Rings in any order, tracks, and curves, which cannot be measured."""

import itertools
import json
import struct

import pytest
from reading_support import curves, read, refusal, saved, warned

FIELDS = {"width": 7, "age": 5}
LINES = curves(columns={"length": {"geometry": True}})
POLYGONS = curves(columns={"length": {"geometry": True}, "area": {"geometry": True}})
PLANE = curves(columns={"area": {"geometry": True, "unit": "m2"}, "length": {"default": 0.1}})


def esri(folder, *shapes, system=None):
    features = [{"attributes": FIELDS, "geometry": shape} for shape in shapes]
    return saved(folder, json.dumps({"spatialReference": system, "features": features}))


def clockwise(left, bottom, side):
    right, top = left + side, bottom + side
    return [[left, bottom], [left, top], [right, top], [right, bottom], [left, bottom]]


def test_esri_rings_may_come_in_any_order(tmp_path):
    outline, island, apart = clockwise(0, 0, 100), clockwise(20, 20, 30), clockwise(500, 0, 10)
    hole, hole_in_island = clockwise(10, 10, 60)[::-1], clockwise(25, 25, 5)[::-1]
    orders = itertools.permutations([outline, hole, island, hole_in_island, apart])
    network = read(esri(tmp_path, *({"rings": rings} for rings in orders)), PLANE)
    assert 100 * network.width == pytest.approx(100**2 - 60**2 + 30**2 - 5**2 + 10**2)
    for shape in network._source.geometry():
        assert sorted(shape["coordinates"]) == [
            [outline[::-1], hole[::-1]],
            [island[::-1], hole_in_island[::-1]],
            [apart[::-1]],
        ]


def test_a_ring_beside_an_outline_is_no_hole_whichever_way_it_runs(tmp_path):
    corner = [[0, 0], [0, 100], [10, 100], [10, 10], [100, 10], [100, 0], [0, 0]]
    network = read(esri(tmp_path, {"rings": [corner, clockwise(50, 50, 10)[::-1]]}), PLANE)
    assert 100 * network.width == pytest.approx([1900 + 100])


def kml(folder, shape):
    fields = "<description>width: 7\nage: 5</description>"
    return saved(folder, f"<kml><Placemark>{fields}{shape}</Placemark></kml>")


def test_a_kml_hole_may_come_first(tmp_path):
    def boundary(kind, ring):
        points = " ".join(f"{x},{y}" for x, y in ring)
        return f"<{kind}><LinearRing><coordinates>{points}</coordinates></LinearRing></{kind}>"

    outer = boundary("outerBoundaryIs", clockwise(0, 0, 0.001))
    inner = boundary("innerBoundaryIs", clockwise(0.0001, 0.0001, 0.0005))
    network = read(kml(tmp_path, f"<Polygon>{inner}{outer}</Polygon>"), POLYGONS)
    assert 1000 * network.length * network.width == pytest.approx(0.75 * 111.32 * 110.57, rel=1e-3)


def test_a_kml_track_is_a_line(tmp_path):
    track = "<gx:Track><gx:coord>10 50 0</gx:coord><gx:coord>10.01 50 0</gx:coord></gx:Track>"
    assert read(kml(tmp_path, track), LINES).length == pytest.approx([0.717], abs=1e-3)


def test_an_esri_system_may_be_wkt2(tmp_path):
    wkt = pytest.importorskip("pyproj").CRS(3857).to_wkt()
    line = {"paths": [[[1113194.9, 6446275.8], [1114308.1, 6446275.8]]]}
    network = read(esri(tmp_path, line, system={"wkt2": wkt}), LINES)
    assert network.length == pytest.approx([0.717], abs=1e-3)


def test_an_empty_layer_has_no_sections(tmp_path):
    assert "has no sections" in refusal(esri(tmp_path))


def curved_esri(folder):
    arc = {"curvePaths": [[[10, 50], {"c": [[10.01, 50], [10.005, 50.001]]}]]}
    return esri(folder, {"paths": [[[10, 50], [10.01, 50]]]}, arc, system={"wkid": 4326})


def curved_parquet(folder):
    pytest.importorskip("shapely")
    pyarrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    line = struct.pack("<BII4d", 1, 2, 2, 10, 50, 10.01, 50)
    arc = struct.pack("<BII6d", 1, 8, 3, 10, 50, 10.005, 50.001, 10.01, 50)
    about = {"geo": json.dumps({"primary_column": "g", "columns": {"g": {}}})}
    table = pyarrow.table({"width": [7, 7], "age": [5, 5], "g": [line, arc]}, metadata=about)
    parquet.write_table(table, folder / "r.parquet")
    return folder / "r.parquet"


@pytest.mark.parametrize("curved", [curved_esri, curved_parquet])
def test_a_curve_is_named_as_the_cause(curved, tmp_path):
    path, cause = curved(tmp_path), "row 2: the geometry is a true curve"
    assert cause in refusal(path, LINES)
    network = read(path, curves(columns={"length": {"default": 1}}))
    assert cause in warned(network)
    assert [shape is None for shape in network._source.geometry()] == [False, True]
