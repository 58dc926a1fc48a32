"""However a history is written, its surveys are never added up unasked."""

import itertools
import tomllib

import numpy as np
import pandas as pd
import pytest

import pavedp_c as pv

STREETS, BLOCKS = 12, 5
YEARS = (2017, 2019, 2021, 2023)
DATES = {
    "year": lambda year: {"Year": year},
    "date": lambda year: {"Inspected": f"6/15/{year}"},
    "unknown header": lambda year: {"Kausi": year},
    "two digits": lambda year: {"YR": year % 100},
    "round": lambda year: {"Round": f"R{YEARS.index(year)}x"},
    "edited": lambda year: {"last_edited": f"{year}-03-01"},
    "none": lambda year: {},
}
READABLE = ("year", "date", "unknown header")
PLACES = {
    "id": lambda street, block, start, end: {"Section ID": f"{street}-{block}"},
    "other id": lambda street, block, start, end: {"SHRP_ID": f"{street}-{block}"},
    "unknown id": lambda street, block, start, end: {"Tunnus": f"K{street}-{block}"},
    "branch": lambda street, block, start, end: {"Branch": f"B{street}", "Section": 10 * block},
    "ends": lambda street, block, start, end: {
        "Street": f"No {street} Ave",
        "From": f"Cross {block} St",
        "To": f"Cross {block + 1} St",
    },
    "street alone": lambda street, block, start, end: {"Street": f"No {street} Ave"},
    "chainage": lambda street, block, start, end: {"Route": street, "From m": start, "To m": end},
    "chainage on an unknown road": lambda street, block, start, end: {
        "Tie": f"T{street}",
        "From m": start,
        "To m": end,
    },
}


def inventory(place, date, surveyed, shift=0.0):
    """Return a table with a row wherever `surveyed(street, block, year)`, and the network's km."""
    random = np.random.default_rng(1)
    lengths = random.integers(60, 400, (STREETS, BLOCKS))
    first, rows = random.integers(55, 100, lengths.shape), []
    for year, street in itertools.product(YEARS, range(STREETS)):
        measured = np.round(lengths[street] * (1 + shift * random.uniform(-1, 1, BLOCKS)), 1)
        ends = np.append(0, np.cumsum(measured)).round(1).tolist()
        rows += [
            PLACES[place](street, block, *ends[block : block + 2])
            | DATES[date](year)
            | {"Length m": measured[block], "PCI": first[street, block] - 3 * (year - YEARS[0])}
            for block in range(BLOCKS)
            if surveyed(street, block, year)
        ]
    table = {header: [row[header] for row in rows] for header in rows[0]}
    return {"OBJECTID": list(range(1, len(rows) + 1))} | table, lengths.sum() / 1000


COVERAGE = {
    "whole": (lambda street, block, year: True, 0),
    "measured anew": (lambda street, block, year: True, 0.08),
    "by halves": (lambda street, block, year: (street + YEARS.index(year)) % 2, 0),
    "last in part": (lambda street, block, year: year < YEARS[-1] or street < 4, 0.08),
}


@pytest.mark.parametrize(("place", "coverage"), list(itertools.product(PLACES, COVERAGE)))
def test_a_history_is_read_once_or_asked_about(place, coverage):
    turn = list(PLACES).index(place) + list(COVERAGE).index(coverage)
    for date in list(DATES)[turn % 3 :: 3]:
        table, km = inventory(place, date, *COVERAGE[coverage])
        draft = pv.draft(table)
        if draft.questions:
            assert [question.name for question in draft.questions] == ["rows"], date
        else:
            assert draft.understood.length_km == pytest.approx(km, rel=0.03), date


@pytest.mark.parametrize("place", ["id", "other id", "unknown id", "branch", "ends", "chainage"])
@pytest.mark.parametrize("date", READABLE)
def test_a_plain_history_needs_no_question(place, date):
    table, km = inventory(place, date, *COVERAGE["whole"])
    draft = pv.draft(table)
    assert draft.has_history
    assert (draft.understood.sections, draft.understood.survey_years) == (60, (2023, 2023))
    assert [(each.year, each.sections) for each in draft.surveys] == [(y, 60) for y in YEARS]
    assert [each.length_km for each in draft.surveys] == pytest.approx([km] * len(YEARS))


@pytest.mark.parametrize("date", ["two digits", "round", "edited", "none"])
def test_streets_that_come_round_again_with_new_lengths_are_asked_about(date):
    table, km = inventory("street alone", date, *COVERAGE["measured anew"])
    (question,) = pv.draft(table).questions
    assert question.name == "rows"
    if date != "none":
        latest = pv.draft(table, {"rows": question.candidates[0].answer}).understood
        assert latest.length_km == pytest.approx(km, rel=0.03)


def test_rows_that_nothing_tells_apart_get_a_warning():
    table, _ = inventory("street alone", "none", *COVERAGE["measured anew"])
    draft = pv.draft(pd.DataFrame(table).sort_values("Street"))
    assert any("If some are older surveys" in warning for warning in draft.warnings)


def monitored_sites(runs, date):
    """Two states number their sites alike, and no column gives a length."""
    visits = itertools.product((1, 2), range(6), YEARS, range(runs))
    return pd.DataFrame(
        {
            "State": state,
            "Site ID": 100 + site,
            "Bound thickness": 5 + state + 2.5 * site,
            "Visit date": date.format(day=10 + state, year=year),
            "MRI": 1 + site / 10 + (year - YEARS[0]) / 20 + run / 100,
        }
        for state, site, year, run in visits
    )


@pytest.mark.parametrize("date", ["{year}-03-{day}", "Fri Mar {day} {year} 19:00:00 GMT-0500"])
@pytest.mark.parametrize("runs", [1, 3])
def test_a_history_without_lengths_is_known_by_its_ids(runs, date):
    table, answers = monitored_sites(runs, date), {"length": "100 m"}
    if runs > 1:
        (question,) = pv.draft(table, answers).questions
        answers["rows"] = question.candidates[0].answer
    found = pv.draft(table, answers).understood
    assert (found.sections, found.survey_years) == (12, (2023, 2023))
    assert found.spreads["iri"].mean == pytest.approx(1.55)


def test_a_row_for_each_distress_is_no_bad_row():
    table = {
        "Section ID": [1, 1, 1, 2, 2, 3],
        "Length m": [100, 100, 100, 250, 250, 50],
        "Width m": [7] * 6,
        "PCI": [60, 60, 60, 80, 80, 40],
        "Distress": ["Rut", "Patch", "Crack", "Rut", "Crack", "Patch"],
    }
    draft = pv.draft(table)
    assert (draft.understood.length_km, draft.warnings) == (pytest.approx(0.4), ())
    with pytest.warns(UserWarning, match="passed over 3 rows with the id and the values"):
        assert len(pv.read_network(table, pv.Scenario(**tomllib.loads(draft.text)))) == 3


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("by_block", [0, 1])
def test_roads_surveyed_in_turn_are_no_history(place, by_block):
    def once(street, block, year):
        return YEARS[(street + by_block * block) % len(YEARS)] == year

    for date in ("date", "none")[: 1 + by_block]:
        table, km = inventory(place, date, once)
        draft = pv.draft(table)
        assert not draft.questions, date
        assert draft.understood.length_km == pytest.approx(km)


@pytest.mark.parametrize(
    ("name", "id_column", "answers"),
    [
        ("boston", "segmentid", {}),
        ("ltpp", "id", {"length": "152 m"}),
        ("mndot", "SECNUM", {}),
        ("san-diego", "seg_id", {}),
    ],
)
def test_agency_histories_have_a_section_for_each_id(data_dir, name, id_column, answers):
    path = data_dir / "surveys" / f"{name}.csv"
    draft, ids = pv.draft(path, answers), pd.read_csv(path)[id_column].nunique()
    assert draft.has_history
    assert 0.97 * ids <= draft.understood.sections <= ids


def renumbered(second_years):
    """Return 24 roads, of which 4 have a second section id, surveyed in these years."""
    rows = [
        (f"R{road}", f"R{road}-{part}", year, 100 + 17 * road, 90 - road - year % 100)
        for road in range(24)
        for part, years in enumerate((YEARS[:2], second_years) if road < 4 else (YEARS,))
        for year in years
    ]
    return pd.DataFrame(rows, columns=["Road ID", "Segment ID", "Year", "Length m", "PCI"])


def test_an_id_that_is_given_anew_is_asked():
    table = renumbered(YEARS[2:])
    assert [question.name for question in pv.draft(table).questions] == ["id"]
    assert pv.draft(table, {"id": "Road ID"}).understood.sections == 24


def test_the_sections_of_one_road_are_no_renumbering():
    draft = pv.draft(renumbered(YEARS))
    assert (draft.questions, draft.understood.sections) == ((), 28)
