"""Reads pandas, polars and Arrow tables, dicts of columns and lists of dicts.

None of those libraries is imported: each is known by its attributes.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..._model.arrays import AnyArray, IntArray
from ..._model.errors import InputError
from ..limits import check_size, check_spread
from .table import InputTable, named_positions
from .value_cells import ValueCells, array_of, text_of
from .words import quoted

_NOT_IN_PYTHON = (OverflowError, ValueError, LookupError, NotImplementedError)


class _Columns:
    """Copies of a caller's columns, turned into arrays on first use."""

    def __init__(self, columns: list[Any]) -> None:
        self._columns = columns

    def column(self, position: int, rows: IntArray) -> ValueCells:
        cells = self._columns[position]
        if not isinstance(cells, ValueCells):
            cells = self._columns[position] = ValueCells(_as_array(cells))
        return cells if len(rows) == len(cells) else cells.take(rows)


def memory_table(source: object, name: str) -> InputTable:
    """Return a table in memory, without its empty rows."""
    table = replace(table_of(_named_columns(source, name), name), in_memory=True)
    empty = np.arange(len(table))
    for header in table.positions:
        empty = empty[table.store.column(table.positions[header], empty).blank()]
        if not len(empty):
            return table
    return table.take(np.setdiff1d(table.rows, empty))


def table_of(columns: Sequence[tuple[Any, Any]], name: str) -> InputTable:
    """Return the table with these (header, cells) pairs. A single value fills its column."""
    sizes = {}
    for header, cells in columns:
        if isinstance(cells, Mapping | Set) or len(getattr(cells, "shape", ())) > 1:
            raise InputError(
                f"{name}, column {quoted(str(header))}: give a list or a one-dimensional array."
            )
        if _is_column(cells):
            sizes[quoted(str(header))] = len(cells)
        elif isinstance(cells, Iterable) and not isinstance(cells, str | bytes | np.ndarray):
            raise InputError(f"{name}, column {quoted(str(header))}: give a list, not an iterator.")
    count = max(sizes.values(), default=min(len(columns), 1))
    if len(set(sizes.values())) > 1:
        short, long = min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
        raise InputError(
            f"{name}: column {short} has {sizes[short]:,} values and column {long} has {count:,}. "
            "Give every column one value a row."
        )
    check_size(name, count, len(columns))
    copies = [
        _copy(cells) if _is_column(cells) else _repeated(cells, count) for _, cells in columns
    ]
    positions, repeated = named_positions({at: text_of(c[0]) for at, c in enumerate(columns)})
    rows = np.arange(count, dtype=np.int64)
    return InputTable(
        name=name, store=_Columns(copies), positions=positions, rows=rows, repeated=repeated
    )


def columns_of(records: Sequence[Mapping[Any, Any]], name: str) -> list[tuple[Any, list[Any]]]:
    headers = dict.fromkeys(header for record in records for header in record)
    check_size(name, len(records), len(headers))
    check_spread(name, len(records) * len(headers), sum(map(len, records)))
    return [(header, [record.get(header) for record in records]) for header in headers]


def _named_columns(source: Any, name: str) -> list[tuple[Any, Any]]:
    if isinstance(source, Mapping):
        return list(source.items())
    if isinstance(source, list | tuple) and all(isinstance(row, Mapping) for row in source):
        return columns_of(source, name)
    if isinstance(source, np.ndarray) and source.dtype.names:
        return [(header, source[header]) for header in source.dtype.names]
    kind = type(source)
    if hasattr(kind, "iloc") and hasattr(kind, "columns"):  # pandas
        levels = [
            (level, source.index.get_level_values(level).to_series())
            for level in source.index.names
            if level is not None and level not in source.columns
        ]
        return [*levels, *source.items()]
    if hasattr(kind, "get_columns"):  # polars
        return [(series.name, series) for series in source.get_columns()]
    if hasattr(kind, "column_names") and hasattr(kind, "columns"):  # Arrow
        return list(zip(source.column_names, source.columns, strict=True))
    raise InputError(
        f"The {name} cannot be read from a {kind.__name__}. Give a file's path, a pandas, polars "
        "or Arrow table, a dict of columns or a list of dicts."
    )


def _is_column(cells: Any) -> bool:
    is_single = isinstance(cells, str | bytes) or getattr(cells, "ndim", 1) == 0
    return hasattr(cells, "__len__") and not is_single


def _repeated(cell: Any, count: int) -> AnyArray:
    return array_of([cell.item() if isinstance(cell, np.ndarray) else cell]).repeat(count)


def _copy(cells: Any) -> Any:
    """Return cells that the caller's later changes cannot reach."""
    if isinstance(cells, np.ndarray) or hasattr(cells, "iloc"):
        return cells.copy()
    if hasattr(cells, "null_count"):  # polars and Arrow may borrow NumPy's numbers, but no more
        if _has_only_numbers(cells):
            return np.asarray(cells).copy()  # Arrow ignores the request of np.array to copy
        return cells.clone() if hasattr(cells, "clone") else cells
    return list(cells)


def _has_only_numbers(cells: Any) -> bool:
    kind = str(cells.dtype if hasattr(cells, "dtype") else cells.type).lower()
    nulls = cells.null_count() if callable(cells.null_count) else cells.null_count
    return not nulls and kind.rstrip("0123468") in ("int", "uint", "float", "double")


def _as_array(cells: Any) -> AnyArray:
    if isinstance(cells, np.ma.MaskedArray):
        return array_of(cells.tolist())
    if isinstance(cells, np.ndarray):
        return np.asarray(cells)
    if isinstance(cells, list):
        return array_of(cells)
    if hasattr(cells, "iloc"):
        if isinstance(cells.dtype, np.dtype):
            return np.asarray(cells.to_numpy())
        values: AnyArray = cells.astype(object).to_numpy(copy=True)
        values[cells.isna().to_numpy()] = None
        return values
    is_arrow = hasattr(cells, "to_pylist")
    try:
        return array_of(cells.to_pylist() if is_arrow else cells.to_list())
    except _NOT_IN_PYTHON:
        return array_of(list(map(_arrow_cell, cells)) if is_arrow else cells.cast(str).to_list())


def _arrow_cell(scalar: Any) -> object:
    """Return a value, as text if Python cannot hold it: the year 0, a time in nanoseconds."""
    with suppress(*_NOT_IN_PYTHON):
        return scalar.as_py()
    with suppress(*_NOT_IN_PYTHON):
        return scalar.cast("string").as_py()
    return f"<{scalar.type}>"
