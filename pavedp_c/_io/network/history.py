"""Reads every survey of every section, from which wear is fitted."""

from dataclasses import dataclass, replace

import numpy as np

from ..._model.arrays import AnyArray, CodeArray, FloatArray, IntArray
from ..._model.scenario import Scenario
from ..tables.words import value_key
from .faults import Fault, good_rows, overlong_rows, rows_of
from .field_reader import FieldReader, open_network
from .fields import CALENDAR_YEAR, FIELDS
from .labels import read_ids, read_labels
from .merge.merging import merge_pieces
from .quantities import read_field, read_years_apart
from .reading import Reading
from .street_names import StreetColumns

_YEARS_A_SECTION = 100_000  # more than any year, so that one number orders sections and years


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """Rated surveys, one array element each, in order of section and year."""

    name: str
    has_ids: bool  # otherwise each row is a section of its own
    has_years: bool  # the scenario names the years of survey
    ids: AnyArray  # text, one a section
    section: IntArray  # indexes ids
    year: FloatArray  # start_year if the scenario names no year of survey
    condition: FloatArray
    family: CodeArray | None  # indexes family_names
    family_names: tuple[str, ...]
    age: FloatArray | None  # years at the survey, NaN if unknown
    last_work_year: FloatArray | None  # the latest on record up to the survey, NaN if none
    warnings: tuple[str, ...]


def read_history(source: object, scenario: Scenario) -> History:
    """Return the surveys in a file or table. No size is needed, and no curve for a family."""
    fields = FieldReader(open_network(source, scenario), scenario, ("condition",), ())
    merge_pieces(fields, StreetColumns())
    table, origins = fields.table, fields.origins
    ids, faults = read_ids(origins.get("id"), table, fields.row_counts)
    texts, section = ids.composed().distinct()
    rows, year, condition, survey_faults = _surveys(fields)
    work, age = fields.years("last_work_year"), _read_age(fields)
    family, names = None, list[str]()
    if "family" in origins:
        family, names = read_labels(origins["family"], table, scenario.condition.curves)
        faults += family.faults + family.blanks
        family.values = _first_spellings(names, scenario)[family.values.astype(np.int64)]
    for reading in filter(None, (work, age)):
        faults += reading.faults
    faults = [*overlong_rows(table), *faults, *survey_faults]
    is_good, skipped = good_rows(faults, table, scenario.on_bad_row)
    usable = np.flatnonzero(is_good[rows] & ~np.isnan(condition) & ~np.isnan(year))
    usable = usable[
        np.argsort(section[rows[usable]] * _YEARS_A_SECTION + year[usable], kind="stable")
    ]
    rows, year = rows[usable], year[usable]
    last_work = _last_work(section, work.values, section[rows], year) if work else None
    used_ids, sections = np.unique(section[rows], return_inverse=True)
    used_names, families = np.unique(family.values[rows] if family else [], return_inverse=True)
    return History(
        name=table.name,
        has_ids="id" in origins,
        has_years="survey_year" in origins or bool(origins["condition"].column.by_year),
        ids=np.array(texts, np.dtypes.StringDType())[used_ids],
        section=sections.astype(np.int64),
        year=year,
        condition=condition[usable],
        family=families.astype(np.int32) if family else None,
        family_names=tuple(names[int(at)] for at in used_names),
        age=_ages(fields, age, rows, year, last_work),
        last_work_year=last_work,
        warnings=(*table.notes, *fields.reader.notes, *fields.notes, *skipped),
    )


def _first_spellings(names: list[str], scenario: Scenario) -> FloatArray:
    """Return each family's first name that differs only in case or spacing. Curves stay apart."""
    first: dict[object, int] = {}
    keys = ((name,) if name in scenario.condition.curves else value_key(name) for name in names)
    return np.array([first.setdefault(key, at) for at, key in enumerate(keys)], np.float64)


def _surveys(fields: FieldReader) -> tuple[IntArray, FloatArray, FloatArray, list[Fault]]:
    """Return the row, the year and the condition of each survey, and the faults among them."""
    origin, count = fields.origins["condition"], len(fields.table)
    # A default stands in for a survey in a plan, but is no evidence of wear.
    origin = origin.without_default()
    if origin.column.by_year:
        by_year = read_years_apart(FIELDS["condition"], origin, fields.reader)
        return (
            np.tile(np.arange(count), len(by_year)),
            np.repeat(np.array(list(by_year), np.float64), count),
            np.concatenate([reading.values for reading in by_year.values()]),
            [fault for reading in by_year.values() for fault in reading.faults],
        )
    condition = read_field(FIELDS["condition"], origin, fields.reader)
    years = fields.years("survey_year")
    if years is None:
        year = np.full(count, float(fields.scenario.start_year))
        return np.arange(count), year, condition.values, condition.faults
    undated = np.flatnonzero(rows_of(years.blanks, count) & ~np.isnan(condition.values))
    if len(undated):
        fields.notes.append(
            f"{fields.table.name}: left out {fields.table.row_list(undated)}, with no survey year."
        )
    return np.arange(count), years.values, condition.values, condition.faults + years.faults


def _age_is_a_year(fields: FieldReader) -> bool:
    origin = fields.origins["age"]
    return FIELDS["age"].known_unit(origin.column.unit, origin.setting) == CALENDAR_YEAR


def _read_age(fields: FieldReader) -> Reading | None:
    if "age" not in fields.origins:
        return None
    kind = FIELDS["last_work_year" if _age_is_a_year(fields) else "age"]
    reading = read_field(kind, fields.origins["age"].without_default(), fields.reader)
    # A column that merely has the name spoils no row.
    return reading if fields.scenario.columns.age else replace(reading, faults=[])


def _ages(
    fields: FieldReader,
    age: Reading | None,
    rows: IntArray,
    year: FloatArray,
    last_work: FloatArray | None,
) -> FloatArray | None:
    since_work = None if last_work is None else year - last_work
    if age is None:
        return since_work
    ages = age.values[rows]
    if _age_is_a_year(fields):
        ages = year - ages
    elif fields.origins["condition"].column.by_year:
        ages = ages - (year.max(initial=0) - year)  # the one age is that at the last survey
    ages = np.where(ages >= 0, ages, np.nan)
    return ages if since_work is None else np.where(np.isnan(ages), since_work, ages)


def _last_work(
    section: IntArray, work: FloatArray, surveyed: IntArray, year: FloatArray
) -> FloatArray:
    """Return for each survey the latest year of work up to it, from any row of its section."""
    known = ~np.isnan(work)
    jobs = np.sort(np.append(section[known] * _YEARS_A_SECTION + work[known], -1.0))
    start = surveyed * _YEARS_A_SECTION
    latest = jobs[np.searchsorted(jobs, start + year, side="right") - 1] - start
    return np.where(latest >= 0, latest, np.nan)
