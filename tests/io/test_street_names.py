"""A section's street and its two ends."""

import pytest
from reading_support import curves, read, refusal

BLOCKS = {
    "length": [0.1, 0.2],
    "width": 8,
    "condition": 50,
    "side": ["N", None],
    "street": ["Oak St", "Elm St"],
    "begins": ["1st Ave", "N/A"],
    "stops": ["2nd Ave", "3rd Ave"],
    "km0": [0.0, 0.1],
    "km1": [0.1, 0.1 + 0.2],
}
STREETS = ["Oak St", "Elm St"]
CORNERS = [["1st Ave", "2nd Ave"], ["", "3rd Ave"]]
PROJECTS = {"route": "street", "from": "begins", "to": "stops"}


@pytest.mark.parametrize(
    ("settings", "name", "ends"),
    [
        ({}, None, None),
        ({"columns": {"name": "STREET"}}, STREETS, None),
        ({"columns": {"name": ["side", "street"]}}, ["N Oak St", "Elm St"], None),
        (
            {"columns": {"name": {"column": "street", "from": "begins", "to": "stops"}}},
            STREETS,
            CORNERS,
        ),
        ({"projects": PROJECTS}, STREETS, CORNERS),
        ({"projects": PROJECTS, "columns": {"name": "side"}}, ["N", ""], CORNERS),
        ({"projects": PROJECTS, "columns": {"name": False}}, None, None),
        (
            {"columns": {"length": {"from": "km0", "to": "km1"}}},
            None,
            [["0", "0.1"], ["0.1", "0.3"]],
        ),
    ],
)
def test_where_names_and_ends_come_from(settings, name, ends):
    network = read(BLOCKS, curves(**settings))
    found = [None if each is None else each.tolist() for each in (network.name, network.ends)]
    assert found == [name, ends]


def test_a_column_called_name_serves_and_follows_the_rows_that_are_kept():
    table = BLOCKS | {"Name": STREETS, "width": [0, 8]}
    assert read(table, curves(on_bad_row="skip")).name.tolist() == ["Elm St"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("stret", 'no column "stret" (columns.name). Did you mean "street"?'),
        ({"column": "street", "from": "begins"}, "one with both ends"),
        ({"column": "street", "unit": "km"}, "columns.name takes a column"),
    ],
)
def test_a_wrong_setting_is_refused(name, message):
    assert message in refusal(BLOCKS, curves(columns={"name": name}))
