"""Takes the latest survey of each section from a table with several rows for it."""

import numpy as np

from ..._model.arrays import BoolArray, FloatArray, IntArray
from ..tables.words import counted
from .calendar_years import order_in_year
from .faults import rows_of
from .field_reader import FieldReader
from .fields import YEARS
from .labels import read_ids
from .reading import Reading
from .row_groups import greatest_by

_ORDERS_A_YEAR = 1000  # more than `order_in_year` gives
_ANY_YEAR = 1e4  # more than every year


def keep_latest(fields: FieldReader) -> FloatArray | None:
    """Leave each id its latest rated row; return the year of the latest work in all its rows.

    Rows that tie and differ in a field all stay, to be reported as a repeated id.
    """
    table, scenario = fields.table, fields.scenario
    ids, _ = read_ids(fields.origins["id"], table)
    rows = np.arange(len(table))
    section = np.where(ids.blank(), rows, ids.composed().first_equal())
    if (section == rows).all():
        return None
    is_skipping = scenario.on_bad_row == "skip"
    when = _survey_order(fields, is_skipping)
    rank = when + _ANY_YEAR * sum(_is_rated(each, is_skipping) for each in fields.ratings())
    is_chosen = rank == greatest_by(section, rank)
    if np.bincount(section[is_chosen]).max() > 1:
        rank = rank + _day_order(fields) / _ORDERS_A_YEAR
        is_chosen = rank == greatest_by(section, rank)
        copies = _are_copies(fields, section, is_chosen)
        is_chosen &= ~copies
        if copies.any() and not fields.origins.keys() & set(YEARS):
            fields.notes.append(
                f"{table.name}: passed over {counted(int(copies.sum()), 'row')} with the id and "
                "the values of an earlier row, so that each section counts once."
            )
    if superseded := int(np.count_nonzero(is_chosen & (when < greatest_by(section, when)))):
        fields.notes.append(
            f"{table.name}: for {counted(superseded, 'section')} the latest row has no usable "
            "rating, so an earlier survey serves."
        )
    work = None
    if reading := fields.years("last_work_year"):
        years = reading.values
        work = greatest_by(section, np.where(years <= scenario.start_year, years, np.nan))[
            is_chosen
        ]
    fields.keep(is_chosen)
    return work


def _survey_order(fields: FieldReader, is_skipping: bool) -> FloatArray:
    """Return each row's year. A bad one comes last to be reported, or first to be passed over."""
    reading = fields.years("survey_year")
    if reading is None:
        return np.zeros(len(fields.table))
    is_bad = rows_of(reading.faults, len(fields.table)) | (
        reading.values > fields.scenario.start_year
    )
    if is_skipping and is_bad.any():
        bad = np.flatnonzero(is_bad)
        fields.notes.append(
            f"{fields.table.name}: passed over {counted(len(bad), 'row')} whose survey year is "
            f"unreadable or after start_year ({fields.table.row_list(bad)})."
        )
    return np.where(
        is_bad, (-100 if is_skipping else 100) * _ANY_YEAR, np.nan_to_num(reading.values)
    )


def _day_order(fields: FieldReader) -> FloatArray:
    origin = fields.origins.get("survey_year")
    if origin is None or not origin.headers:
        return np.zeros(len(fields.table))
    return order_in_year(fields.table.cells(origin.headers[0]))


def _is_rated(reading: Reading, is_skipping: bool) -> BoolArray:
    is_rated = ~np.isnan(reading.values)
    if reading.defaulted is not None:
        is_rated &= ~reading.defaulted
    return is_rated if is_skipping else is_rated | rows_of(reading.faults, len(is_rated))


def _are_copies(fields: FieldReader, section: IntArray, among: BoolArray) -> BoolArray:
    """Return the rows that repeat their section's first in every field but the year of work."""
    rows = np.flatnonzero(among)
    _, first, index = np.unique(section[rows], return_index=True, return_inverse=True)
    leader = first[index]
    is_copy = leader != np.arange(len(rows))
    table = fields.table.take(rows)
    origins = [o for field, o in fields.origins.items() if field not in ("id", "last_work_year")]
    for origin in (*origins, *(reading.origin for reading in fields.formula_readings())):
        for header in origin.headers:
            codes = table.cells(header).text.first_equal()
            is_copy &= codes == codes[leader]
    if fields.table.shapes is not None and any(
        o.column.geometry is True for o in fields.origins.values()
    ):
        shapes = fields.table.shapes.geometry()
        own, first_rows = table.rows.tolist(), table.rows[leader].tolist()
        is_copy &= [shapes[a] == shapes[b] for a, b in zip(own, first_rows, strict=True)]
    copies = np.zeros(len(among), np.bool_)
    copies[rows[is_copy]] = True
    return copies
