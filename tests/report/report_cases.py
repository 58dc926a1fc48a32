"""Small plans with awkward text, and readers for the files made from them."""

import csv
import json
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl

import pavedp_c as pv

EXAMPLE = Path(__file__).parents[2] / "examples" / "kong-fukuda"

IDS = [
    "=1+1",
    "<b>bold</b>",
    "007",
    "415.10",
    "国道１号",
    '"a,b";c',
    "-5",
    "'@x",
    "$a_1$",
    "<r>x</r>",
    "_x0041_",
    "two\nlines",
    "</text><script>document.title='run'</script>",
]
SEAL, REBUILD = "=seal $1$", "<i>打換え</i>"

SCENARIO = pv.Scenario(
    name="<u>Town</u> & country",
    years=8,
    start_year=2030,
    discount_rate=0.03,
    currency="<€>",
    budget={"yearly": 150_000},
    condition={"model": "curves", "curves": {"road": [[0, 100], [10, 70], [25, 0]]}},
    costs={"maintenance_per_m2": [10, -0.1], "salvage_per_m2": [0, 0.1]},
    treatment=[
        {"name": SEAL, "cost_per_m2": 4, "extends_years": 3, "min_condition": 60},
        {"name": REBUILD, "cost_per_m2": 25, "reset_to": 100, "min_interval": 4},
    ],
    limit=[{"name": "<s>few poor", "on": "share_below", "below": 20, "max": 0.5}],
    committed=[
        {"section": name, "year": 2030 + n % 8, "treatment": REBUILD}
        for n, name in enumerate(IDS)
        if n % 2
    ]
    + [{"section": name, "year": 2030, "treatment": SEAL} for name in IDS[::2]],
)


def write_network(path):
    """Write the awkward sections as GeoJSON. The last one has no geometry."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": [[n, 0.5], [n + 0.5, n % 3]]},
            "properties": {
                "id": name,
                "length": 0.2 + n / 50,
                "width": 6,
                "condition": 45 + 4 * n,
                "Year": 1990 + n,
                "note": "@cmd" if n else None,
                "offset": -1.5 * n,
            },
        }
        for n, name in enumerate(IDS)
    ]
    features[-1]["geometry"] = None
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


@cache
def paper_plan():
    return pv.optimize(EXAMPLE / "network.csv", pv.read_scenario(EXAMPLE / "total.toml"))


def alike_sections(count):
    """Return a table of sections that the paper's scenario suits."""
    values = {"length": 1, "width": 7, "structure": 26, "cbr": 8, "aadt": 18000, "load": 1900}
    return {name: np.full(count, value) for name, value in values.items()} | {
        "age": np.arange(count) % 6
    }


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def sheet_rows(path, name):
    return list(openpyxl.load_workbook(path)[name].values)
