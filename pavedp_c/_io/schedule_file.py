"""Reads a schedule: a table with the columns section, year and treatment."""

import math
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from .._model.arrays import BoolArray
from .._model.columns import Column, Input
from .._model.errors import InputError
from .._model.parts import AdoptedJob
from .._model.scenario import Scenario
from .._model.schedule import ScheduleRows
from .._model.settings import LARGEST_NUMBER
from .._model.warn import warn
from .network.faults import Fault, occurring, overlong_rows, report
from .network.origin import Origin, column_names
from .network.totals import is_label, left_out
from .safe_cells import unguarded
from .tables.formats import open_table
from .tables.numbers import NumberReader
from .tables.table import InputTable, Mark
from .tables.words import header_key, means_no_value, value_key

WORK_SHEET = "Work programme"
OUTLOOK_SHEET = "Outlook"

_COLUMNS = ("section", "year", "treatment")
_LAST_YEAR = 99_999
_YES = ("true", "yes", "y", "1", "x")
_NO = ("false", "no", "n", "0")


def read_schedule(source: object, settings: Input | None = None) -> ScheduleRows:
    """Return the work listed in a file of any table format, or in a table in memory."""
    settings = settings or Input()
    return ScheduleRows.join([_rows(table, settings) for table in _tables(source, settings)])


def read_committed_work(file: Path, scenario: Scenario) -> list[dict[str, object]]:
    """Return a schedule with the optional columns cost and lock, as entries of `committed`."""
    return [job for table in _tables(file, Input()) for job in _committed_work(table, scenario)]


def _committed_work(table: InputTable, scenario: Scenario) -> list[dict[str, object]]:
    rows = _rows(table, Input())
    if rows.treatment is None:
        raise _no_treatment(table.name)
    table = table.take(np.flatnonzero(np.isin(table.rows + 1, rows.row)))
    is_saved = _is_saved_plan(table, scenario)
    columns = {
        "section": rows.section,
        "year": rows.year.tolist(),
        "treatment": rows.treatment,
        "cost": [None] * len(table) if is_saved else _own_costs(table, scenario.input.decimal),
        "lock": _locks(table),
    }
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def read_adopted_work(file: Path, scenario: Scenario) -> list[AdoptedJob]:
    """Return a schedule's jobs as entries of `adopted`."""
    rows = read_schedule(file)
    if rows.treatment is None and len(scenario.treatment) > 1:
        raise _no_treatment(file)
    treatments = rows.treatment or [scenario.treatment[0].name] * len(rows.section)
    return list(map(AdoptedJob, rows.section, rows.year.tolist(), treatments))


def _is_saved_plan(table: InputTable, scenario: Scenario) -> bool:
    """Whether this is a plan's own schedule, whose costs are results and not agreed prices.

    Such a file starts with the schedule's columns, and goes on with the network's.
    """
    if list(table.positions)[:4] != [*_COLUMNS, "cost"] or table.find("lock") is not None:
        return False
    length = scenario.columns.length
    is_unlisted = not length and (length is False or bool(scenario.columns.area))
    is_unlisted |= isinstance(length, Column) and not (length.column or length.start)
    # Where the length comes from elsewhere, such as the geometry, other columns must tell.
    fields = ("length", "width", "area", "condition", "age") if is_unlisted else ("length",)
    names = [name for key in fields for name in column_names(getattr(scenario.columns, key), key)]
    return any(table.find(name) is not None for name in names)


def _no_treatment(source: object) -> InputError:
    return InputError(f'{source}: there is no column "treatment". Name the treatment of each row.')


def _own_costs(table: InputTable, decimal: Mark | None) -> list[float | None]:
    if (header := table.find("cost")) is None:
        return [None] * len(table)
    reader = NumberReader(table, decimal)
    numbers = reader.read(header)
    wrong = (numbers.values < 0) | (numbers.values > LARGEST_NUMBER)
    if numbers.unreadable is not None:
        wrong |= numbers.unreadable
    if wrong.any():
        remedy = "Give the job's price as a plain number, or leave it blank for the treatment's"
        raise InputError(report([_fault(table, header, wrong, remedy)], table))
    for note in reader.notes:
        warn(note)
    return [None if math.isnan(cost) else cost for cost in numbers.values.tolist()]


def _locks(table: InputTable) -> list[bool | None]:
    if (header := table.find("lock")) is None:
        return [None] * len(table)
    words = [value_key(text) for text in table.cells(header).text.given().tolist()]
    wrong = np.array([not (word in _YES or word in _NO or means_no_value(word)) for word in words])
    if wrong.any():
        origin = Origin("", Column(), (header,))
        fault = origin.fault(table, wrong, "is not true or false", "Write true, false or nothing")
        raise InputError(report([fault], table))
    return [True if word in _YES else None for word in words]


def _tables(source: object, settings: Input) -> list[InputTable]:
    """A plan's workbook has the jobs after the programme on a sheet of their own."""
    table = _opened(source, settings)
    if settings.sheet is None and table.sheet == WORK_SHEET and OUTLOOK_SHEET in table.sheets:
        return [table, _opened(source, replace(settings, sheet=OUTLOOK_SHEET))]
    return [table]


def _opened(source: object, settings: Input) -> InputTable:
    return open_table(
        source, "schedule", settings, lambda text: header_key(text) in _COLUMNS, WORK_SHEET
    )


def _rows(table: InputTable, settings: Input) -> ScheduleRows:
    if table.in_memory and not len(table):
        return ScheduleRows([], np.empty(0, np.int64), [], np.empty(0, np.int64), [])
    section, year, treatment = map(table.find, _COLUMNS)
    if section is None or year is None:
        raise InputError(
            f'{table.name}: a schedule needs the columns "section", "year" and "treatment". '
            f"Its columns are {table.header_list()}."
        )
    table = _without_totals(table, year)
    years = NumberReader(table, settings.decimal).read(year).values
    is_year = (np.abs(years) <= _LAST_YEAR) & (years == np.floor(years))
    faults = [
        *overlong_rows(table),
        _fault(table, section, table.cells(section).blank(), "Give the section's id"),
        _fault(table, year, ~is_year, "Give the year as a whole number"),
    ]
    if treatment is not None:
        blank = table.cells(treatment).blank()
        faults.append(_fault(table, treatment, blank, "Name the treatment or remove the row"))
    if faults := occurring(faults):
        raise InputError(report(faults, table))
    for note in table.notes:
        warn(note)
    return ScheduleRows(
        source=[table.name] * len(table),
        row=table.rows + 1,
        section=_texts(table, section),
        year=years.astype(np.int64),
        treatment=None if treatment is None else _texts(table, treatment),
    )


def _without_totals(table: InputTable, year: str) -> InputTable:
    """A section may be named Total, but then it has a year."""
    yearless = np.flatnonzero(np.isnan(table.cells(year).parsed().values))[-1000:].tolist()
    totals = [row for row in yearless if any(map(is_label, table.row_texts(row)[:8]))]
    return left_out(table, totals)


def _fault(table: InputTable, header: str, rows: BoolArray, remedy: str) -> Fault:
    return Origin("", Column(), (header,)).fault(table, rows, f"is not a {header}", remedy)


def _texts(table: InputTable, header: str) -> list[str]:
    texts: list[str] = table.cells(header).text.given().tolist()
    if table.delimiter is None:
        return texts
    return [unguarded(text) if "'" in text else text for text in texts]
