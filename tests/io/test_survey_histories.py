"""Several rows or columns for one section, and the years of surveys and of work."""

import numpy as np
import pytest
from reading_support import aashto, columns, curves, read, refusal, warned

import pavedp_c as pv
from pavedp_c._io.network.history import read_history

DATED = {"survey_year": "year"}


def table(*rows, headers=("id", "year", "condition", "work")):
    return [{"length": 1, "width": 7, **dict(zip(headers, row, strict=False))} for row in rows]


def dated(fields=DATED, start_year=2025, **changes):
    return curves(start_year=start_year, columns=fields, **changes)


def test_the_latest_rated_survey_serves():
    rows = table(("a", 2024, 60), ("a", 2018, 90), ("b", 2020, 50), ("b", 2023, ""), ("c", "", 40))
    network = read(rows, dated())
    assert network.id.tolist() == ["a", "b", "c"]
    assert network.condition.tolist() == [60, 50, 40]
    np.testing.assert_array_equal(network._survey_year, [2024, 2020, np.nan])
    for words in ("1 section the latest row has no usable", "as early as 2020", "no survey year"):
        assert words in warned(network)


def test_new_fields_are_read_only_where_named():
    network = read(
        table(("a", 1990, 60, 5), headers=("id", "survey_year", "condition", "area")), curves()
    )
    assert network._survey_year is None and network.width.tolist() == [7]


@pytest.mark.parametrize(
    ("spring", "autumn"),
    [
        ("2024-03-20", "2024-10-02"),
        ("20/03/2024", "02/10/2024"),
        ("3/20/2024", "10/2/2024"),
        ("3/20/24", "10/2/24"),
        ("20-Mar-24", "02-Oct-24"),
        ("R6.3.20", "R6.10.2"),
        (45371, 45567),
        (20240320, 20241002),
        (1710892800000, 1727827200000),
    ],
)
def test_two_surveys_in_a_year(spring, autumn):
    network = read(table(("a", autumn, 55), ("a", spring, 60)), dated())
    assert (network.condition.tolist(), network._survey_year.tolist()) == ([55], [2024])


def test_rows_that_tie_must_agree():
    assert len(read(table(("a", 2024, 60), ("a", 2024, 60)), dated())) == 1
    assert "is repeated from row 1" in refusal(table(("a", 2024, 60), ("a", 2024, 70)), dated())


def test_start_year_must_suit_the_surveys():
    rows = table(("a", 2018, 90), ("a", 2024, 60))
    assert "but start_year is 1" in refusal(rows, dated(start_year=1))
    assert "the survey of 2024 is after start_year, 2020" in refusal(rows, dated(start_year=2020))
    network = read(rows, dated(start_year=2020, on_bad_row="skip"))
    assert network.condition.tolist() == [90] and "passed over 1 row" in warned(network)


def test_an_age_is_counted_from_its_survey():
    rows = table(("a", 2020, "", 4), headers=("id", "year", "condition", "age"))
    network = read(rows, dated())
    assert network.age.tolist() == [9] and np.isnan(network._survey_year[0])


@pytest.mark.parametrize("objective", ["life_cycle_cost", "condition"])
def test_a_psi_is_aged_from_its_survey(objective):
    settings = {"columns": DATED, "objective": objective, "budget": {"total": 0}}
    network = columns(condition=[4] * 4, year=[2020] * 4)
    since, later = (aashto(start_year=year, years=2027 - year, **settings) for year in (2020, 2025))
    whole, tail = (pv.optimize(read(network, each), each).condition for each in (since, later))
    np.testing.assert_allclose(tail, whole[:, 5:], rtol=1e-9)


def test_work_after_the_survey_renews_the_section():
    rows = table(
        ("a", 2018, 30, ""), ("a", "", "", 2022), ("b", 2022, 70, 2022), ("c", 2022, 50, 2030)
    )
    network = read(rows, dated({**DATED, "last_work_year": "work"}))
    np.testing.assert_array_equal(network.condition, [np.nan, 70, 50])
    assert network.age[0] == 3
    assert "(row 1) was worked on after the survey" in warned(network)
    assert "(row 4) was given work after start_year" in warned(network)


def test_a_row_for_each_treatment():
    rows = table(("a", 2001), ("a", 2015), ("b", 2020), headers=("id", "work"))
    assert read(rows, dated({"last_work_year": "work"})).age.tolist() == [10, 5]


def test_a_column_for_each_year():
    rows = table(("a", 80, 70), ("b", 60, 0), ("c", "", ""), headers=("id", "P21", "P24"))
    condition = {"by_year": {"2024": "P24", "2021": "P21"}, "missing": [0]}
    assert "row 3: no year has a condition" in refusal(rows, dated({"condition": condition}))
    network = read(rows, dated({"condition": {**condition, "default": 50}}))
    assert network.condition.tolist() == [70, 60, 50]
    np.testing.assert_array_equal(network._survey_year, [2024, 2021, np.nan])
    history = read_history(rows, dated({"condition": {**condition, "default": 50}}))
    assert (history.section.tolist(), history.year.tolist()) == ([0, 0, 1], [2021, 2024, 2021])
    assert "is not a year" in refusal(rows, dated({"condition": {"by_year": {"P24": "2024"}}}))


def test_an_id_of_several_columns():
    rows = table(
        ("Oak", 1, 2020, 9),
        ("Oak", 2, 2020, 8),
        ("Oak", 1, 2022, 7),
        headers=("road", "part", "year", "condition"),
    )
    network = read(rows, dated({**DATED, "id": ["road", "part"]}))
    assert dict(zip(network.id, network.condition, strict=True)) == {"Oak / 2": 8, "Oak / 1": 7}


def test_rows_are_filtered_and_keep_their_numbers():
    rows = table(
        (1, "Gravel", "x"), (2, "AC", 60), (1, "AC", 70), headers=("lane", "top", "condition")
    )
    network = read(rows, curves(input={"where": {"lane": 1}, "where_not": {"top": ["gravel"]}}))
    assert network.id.tolist() == ["3"] and "left out 2 rows of 3" in warned(network)
    assert 'Did you mean "Gravel"' in refusal(rows, curves(input={"where": {"top": "Gravl"}}))


def test_a_history_needs_no_sizes_and_no_curves():
    columns = {**DATED, "last_work_year": "work", "family": "top"}
    rows = {
        "id": ["b", "a", "b", "b", "b"],
        "year": [2022, 2020, 2016, "", 2018],
        "condition": [95, 70, 50, "", ""],
        "work": ["", 2001, "", 2019, ""],
        "top": ["AC", "PCC", "AC", "AC", "AC"],
    }
    history = read_history(rows, dated(columns, start_year=1))
    assert history.ids[history.section].tolist() == ["b", "b", "a"]
    assert (history.year.tolist(), history.condition.tolist()) == ([2016, 2022, 2020], [50, 95, 70])
    np.testing.assert_array_equal(history.last_work_year, [np.nan, 2019, 2001])
    np.testing.assert_array_equal(history.age, [np.nan, 3, 19])
    assert [history.family_names[code] for code in history.family] == ["AC", "AC", "PCC"]
    with pytest.raises(pv.InputError, match="is not a year"):
        read_history({**rows, "year": ["x"] * 5}, dated(columns))


def test_the_columns_of_formulas_rate_a_row_and_can_spoil_it():
    rows = table(
        ("a", 2020, 2, 1),
        ("a", 2023, "", 1),
        ("b", 2023, 3, "x"),
        headers=("id", "year", "iri", "k"),
    )
    scenario = pv.Scenario(
        years=2,
        start_year=2025,
        objective="condition",
        on_bad_row="skip",
        columns=DATED,
        attributes={"k": "k"},
        variables={"iri": {"start": {"column": "iri"}, "next": "iri + k"}},
        condition={"model": "formulas", "formula": "10 - iri", "scale": [0, 10]},
        treatment=[{"name": "overlay", "cost": 1, "sets": {"iri": 1}}],
    )
    network = read(rows, scenario)
    assert (network.id.tolist(), network._survey_year.tolist()) == (["a"], [2020])
    assert 'row 3, column "k": "x" is not a number' in warned(network)


def test_a_year_in_where_keeps_its_dates():
    dates = ["2023-05-01", "5/1/2024", "2024", "2024-12-31", None]
    table = {"id": list("abcde"), "length": 1, "width": 7, "condition": 50, "seen": dates}
    assert read(table, curves(input={"where": {"seen": 2024}})).id.tolist() == ["b", "c", "d"]
