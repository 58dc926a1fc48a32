"""Reads a sheet of an xlsx, xls or ods workbook."""

import io
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from ..._model.arrays import IntArray
from ..._model.columns import Input
from ..._model.errors import InputError, listed
from ..._model.interrupts import ctrl_c_held
from ..limits import check_spread
from .files import unzipped
from .ods_extent import check_ods
from .sheet_rows import SheetRow, has_stray_cells, rectangle_rows, scattered_rows
from .table import InputTable
from .table_finder import Expects, find_header, table_in
from .value_cells import ValueCells, array_of, text_of
from .words import Vocabulary, quoted


class _SheetGrid:
    """Holds only the rows and the columns that have a value."""

    def __init__(self, rows: Iterable[SheetRow], name: str) -> None:
        numbers, positions, values = array("q"), array("q"), list[Any]()
        for number, first, cells in rows:
            used = [at for at, c in enumerate(cells, first) if type(c) is not str or c.strip()]
            numbers.extend([number] * len(used))
            positions.extend(used)
            values += cells if len(used) == len(cells) else [cells[at - first] for at in used]
        self.filled = np.bincount(numbers).astype(np.int32)
        self.extent = np.zeros_like(self.filled)
        np.maximum.at(self.extent, numbers, np.add(positions, 1, dtype=np.int32))
        # By row and by position, the index into `_cells`, whose first row and column are empty.
        self._row_index, self._column_index = (
            np.cumsum(counts > 0) * (counts > 0) for counts in (self.filled, np.bincount(positions))
        )
        shape = (self._row_index.max(initial=0) + 1, self._column_index.max(initial=0) + 1)
        check_spread(name, int(shape[0] * shape[1]), len(values))
        self._cells = np.full(shape, None, object)
        places = self._row_index[np.asarray(numbers)], self._column_index[np.asarray(positions)]
        self._cells[places] = np.fromiter(values, object, len(values))

    def column(self, position: int, rows: IntArray) -> ValueCells:
        if not self._column_index[position]:
            return ValueCells(np.broadcast_to(np.nan, len(rows)))
        cells = self._cells[self._row_index[rows], self._column_index[position]]
        return ValueCells(array_of(list(map(_typed, cells))))

    def texts(self, row: int) -> list[str]:
        texts = np.array([text_of(cell) for cell in self._cells[self._row_index[row]]], object)
        return list(texts[self._column_index])


def workbook_table(
    raw: bytes, name: str, settings: Input, expects: Expects, usual_sheet: str | None
) -> InputTable:
    """Return the chosen sheet, or else the only one with the expected headers."""
    with ctrl_c_held():
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _as_input_error(name):
        parts = unzipped(raw, name) if raw.startswith(b"PK") else {}
        if content := parts.get(PureWindowsPath("content.xml")):
            check_ods(content(), name)
        is_scattered = has_stray_cells(parts)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if settings.sheet is not None:
        candidates = [chosen_sheet(settings.sheet, names, name)]
    elif usual_sheet in names:
        candidates = [usual_sheet]
    else:
        candidates = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
    if not candidates:
        raise InputError(f"{name} has no sheet of cells. Save the table in it again.")
    found = []
    for sheet in candidates:
        with _as_input_error(name):
            rows = scattered_rows(raw, sheet, name) if is_scattered else rectangle_rows(book, sheet)
            grid = _SheetGrid(rows, name)
        header = find_header(grid, expects, settings.header_row)
        found.append((-1 if header is None else header.hits, sheet, grid, header))
    hits, sheet, grid, header = max(found, key=lambda entry: entry[0])
    rivals = [entry[1] for entry in found if entry[0] == hits]
    if len(rivals) > 1 and hits >= 0:
        raise several_sheets(rivals, name)
    place = f"{name}, sheet {quoted(sheet)}" if len(names) > 1 else name
    table = table_in(grid, place, header, settings.header_row)
    table = replace(table, sheet=sheet if len(names) > 1 else None, sheets=tuple(names))
    alike = [quoted(entry[1]) for entry in found if max(1, hits / 2) < entry[0] < hits]
    if alike:
        return table.noting(
            f"{place} was read, but not the similar {listed(alike)}. Set sheet under [input]."
        )
    return table


def chosen_sheet(choice: str | int, names: Sequence[str], name: str, kind: str = "sheet") -> str:
    """Return the sheet with this name, or else this number from 1."""
    if (sheet := Vocabulary(names).find(str(choice))) is not None:
        return sheet
    if re.fullmatch(r"[0-9]{1,9}", str(choice)) and 1 <= int(choice) <= len(names):
        return names[int(choice) - 1]
    raise InputError(
        f"{name} has no {kind} {quoted(str(choice))}. Set sheet under [input] to one of "
        f"{listed(list(map(quoted, names)), 20)}."
    )


def several_sheets(names: Sequence[str], name: str, kind: str = "sheet") -> InputError:
    return InputError(
        f"{name}: the {kind}s {listed(list(map(quoted, names)), 20)} could each be the table. "
        f"Choose one under [input], such as sheet = {quoted(names[0])}."
    )


def _typed(cell: object) -> object:
    # A workbook stores every number as a float.
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return int(cell)
    return cell


@contextmanager
def _as_input_error(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise InputError(
            f"{name} cannot be read as a workbook ({str(error)[:200]}). Save it again as xlsx or "
            "CSV, with no password and no stray cell far from the table (Ctrl+End finds one)."
        ) from None
