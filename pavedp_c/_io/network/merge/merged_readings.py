"""Turns what was read for each piece into one value for its section."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...._model.arrays import BoolArray, FloatArray
from ...tables.table import InputTable
from ..faults import Fault, occurring, rows_of
from ..fields import ANY_NUMBER, CALENDAR_YEAR, Field
from ..reading import Reading
from .merged_cells import MergedCells
from .pieces import Pieces, are_years


def merged_numbers(
    reading: Reading, kind: Field, unit: str, pieces: Pieces, table: InputTable
) -> Reading:
    """Return the reading for `table`, whose rows are made of these pieces."""
    origin = reading.origin
    if kind.name in ("length", "width", "area"):
        length, area = pieces.sum(pieces.length_km), pieces.sum(pieces.area_m2)
        width = pieces.mean(reading.values, by_length=True)
        is_derived = ~np.isclose(1000 * length * width, area, rtol=1e-12, atol=0)
        sizes = {"length": length, "area": area}
        sizes["width"] = np.where(is_derived, area / length / 1000, width)
        defaulted = None if reading.defaulted is None else pieces.any(reading.defaulted)
        return Reading(origin, sizes[kind.name], defaulted=defaulted)

    assert isinstance(table.store, MergedCells)
    rule = table.store.rules.get(origin.headers[0]) if origin.headers else None
    counted = _counted(reading, pieces)
    values = np.where(counted, reading.values, np.nan)
    is_plain = kind is ANY_NUMBER and origin.column.map is None
    if kind.name == "last_work_year":  # work on one piece does not renew those that had none
        merged = reading.values[pieces.commonest(reading.values)]
    elif is_plain and (rule == "sum" or origin.column.start is not None):
        merged = pieces.sum(reading.values)
    elif unit == CALENDAR_YEAR or (is_plain and rule != "mean" and are_years(values)):
        merged = values[pieces.commonest(values, counted)]
    else:
        merged = pieces.mean(values)
    return _for_sections(reading, merged, pieces)


def merged_labels(reading: Reading, pieces: Pieces) -> Reading:
    """A blank is a text like any other, except that a section needs a family."""
    counted = _counted(reading, pieces) if reading.origin.setting == "columns.family" else None
    return _for_sections(reading, reading.values[pieces.commonest(reading.values, counted)], pieces)


def _counted(reading: Reading, pieces: Pieces) -> BoolArray:
    """Return the pieces with a value. A default for blank cells counts only if none has its own."""
    counted = ~rows_of([*reading.faults, *reading.blanks], len(pieces.section))
    if reading.defaulted is None or reading.origin.column.map is not None:
        return counted
    own = counted & ~reading.defaulted
    return own | (counted & ~pieces.any(own)[pieces.section])


def _for_sections(reading: Reading, values: FloatArray, pieces: Pieces) -> Reading:
    is_blank = ~pieces.any(~rows_of(reading.blanks, len(pieces.section)))
    blanks = occurring(fault.among(is_blank) for fault in _of_sections(reading.blanks, pieces))
    defaulted = reading.defaulted
    if defaulted is not None:
        is_mapped = reading.origin.column.map is not None
        defaulted = pieces.any(defaulted) if is_mapped else ~pieces.any(~defaulted)
    faults = _of_sections(reading.faults, pieces, name_the_row=True)
    return Reading(reading.origin, values, faults, blanks, defaulted)


def _of_sections(
    faults: Iterable[Fault], pieces: Pieces, name_the_row: bool = False
) -> list[Fault]:
    def moved(fault: Fault) -> Fault:
        sections, first = np.unique(pieces.section[fault.rows], return_index=True)

        def cause(section: int) -> str:
            piece = fault.rows[first[np.searchsorted(sections, [section])]]
            place = f"in this section's {pieces.table.row_list(piece)}, " if name_the_row else ""
            return place + fault.cause(int(piece[0]))

        return replace(fault, rows=sections, cause=cause)

    return list(map(moved, faults))
