"""Finds rows by the values of their cells, for `where` in `[input]` and in limits."""

from collections.abc import Sequence

import numpy as np

from ..._model.arrays import BoolArray, FloatArray
from ..._model.columns import Cell, Input
from ..._model.errors import InputError, suggestion
from ..tables.number_forms import Form
from ..tables.table import InputTable, Mark
from ..tables.text_cells import TextCells
from ..tables.value_cells import text_of
from ..tables.words import counted, quoted, value_key
from .calendar_years import EARLIEST_YEAR, calendar_years

_MOST_UNDATED = 0.1  # of the distinct cells, in a column of dates


def filtered(table: InputTable, settings: Input, mark: Mark | None) -> InputTable:
    """Return the rows that pass `where` and `where_not`, with a note that counts the rest."""
    if not settings.where and not settings.where_not:
        return table
    kept, notes = np.ones(len(table), np.bool_), []
    for key, tests in (("where", settings.where), ("where_not", settings.where_not)):
        for column, cells in tests.items():
            wanted = cells if isinstance(cells, tuple) else (cells,)
            found, unmatched = rows_with(table, mark, column, wanted, f"input.{key}")
            kept &= found if key == "where" else ~found
            notes += unmatched
    if not kept.any():
        raise InputError(
            "\n".join([f"{table.name}: no row passes the filter under [input].", *notes])
        )
    left_out = counted(len(table) - int(kept.sum()), "row")
    note = f"{table.name}: the filter under [input] left out {left_out} of {len(table):,}."
    return table.take(kept).noting(*notes, *([] if kept.all() else [note]))


def rows_with(
    table: InputTable, mark: Mark | None, column: str, wanted: Sequence[Cell], setting: str
) -> tuple[BoolArray, list[str]]:
    """Return the rows that have one of these values, and a warning for each that none has.

    Text matches in any case and spacing, and a number however it is written. In `input.where`, a
    year also matches its dates.
    """
    header = table.require(column, setting)
    texts, codes = table.cells(header).text.distinct()
    by_key: dict[str | float, list[int]] = {}
    for at, text in enumerate(texts):
        by_key.setdefault(value_key(text), []).append(at)
    if not all(isinstance(value, str | bool) for value in wanted):
        usual: Mark = "," if table.delimiter == ";" else "."
        for at, number in enumerate(_as_numbers(texts, mark or usual).tolist()):
            by_key.setdefault(number, []).append(at)
    chosen, unmatched = np.zeros(len(texts), np.bool_), []
    for value in wanted:
        text = text_of(value)
        found = by_key.get(value_key(text), [])
        if not isinstance(value, str | bool):
            found = found + by_key.get(value, [])
        # Elsewhere, a code such as 45300 that passes for a date would change a plan unnoticed.
        if setting == "input.where" and type(value) is int and value >= EARLIEST_YEAR:
            found = found + _dates_in(value, texts)
        chosen[found] = True
        if not found:
            unmatched.append(
                f"{table.name}: no section has {quoted(text)} in column {quoted(header)} "
                f"({setting}). {suggestion(text, texts[:1000])}"
            )
    return chosen[codes], unmatched


def _dates_in(year: int, texts: list[str]) -> list[int]:
    """Return the texts that are dates in this year, if the column is one of years and dates."""
    years = calendar_years(TextCells.of_texts(texts))
    is_dated = years.unreadable is None or years.unreadable.mean() < _MOST_UNDATED
    return np.flatnonzero(years.values == year).tolist() if is_dated else []


def _as_numbers(texts: list[str], mark: Mark) -> FloatArray:
    parsed = TextCells.of_texts(texts).parsed()
    grouped = parsed.forms == (Form.COMMA_OR_GROUP if mark == "." else Form.POINT_OR_GROUP)
    values = parsed.values
    values[grouped] = np.rint(values[grouped] * 1000)
    return values
