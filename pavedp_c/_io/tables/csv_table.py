"""Reads delimited text."""

import re
from dataclasses import replace

import numpy as np

from ..._kernels import csv_scan
from ..._model.arrays import IntArray
from ..._model.columns import Input
from ..._model.errors import InputError
from .files import check_bytes
from .layout import Expects, Header, find_header, table_in
from .table import MAX_COLUMNS, MAX_ROWS, Table, check_size
from .text_cells import TextCells

_DELIMITERS = ",;\t|"
_SAMPLE_BYTES = 1 << 17
_MAX_CELLS = 1_000_000_000


class _CsvGrid:
    """The cells of a text, up to any quote that never closes."""

    def __init__(self, text: bytes, delimiter: str, name: str) -> None:
        line_ends, delimiters = csv_scan.count_breaks(text, ord(delimiter))
        lines = line_ends + 1
        cells = lines + delimiters
        if lines > 3 * MAX_ROWS:  # leaves room for empty lines and cells of several lines
            check_size(name, lines, 0)
        if cells > _MAX_CELLS:
            raise InputError(f"{name} has over {_MAX_CELLS:,} cells. Remove unused columns.")
        has_quotes = b'"' in text
        data = np.frombuffer(text or b"\n", np.uint8)
        self._data = data = data.copy() if has_quotes else data
        offset = np.empty(cells + 2, np.uint32)
        first_cell = np.empty(lines + 1, np.uint32)
        filled, extent, enclosed = (np.empty(lines, np.int32) for _ in range(3))
        rows, self.has_open_quote, self._padded = csv_scan.split_cells(
            data, ord(delimiter), has_quotes, offset, first_cell, filled, extent, enclosed
        )
        self._first_cell = first_cell[: rows + 1]
        self._offset = offset[: first_cell[rows] + 1]
        self.filled, self.extent, self.enclosed = filled[:rows], extent[:rows], enclosed[:rows]
        self.widths = np.diff(self._first_cell)

    def column(self, position: int, rows: IntArray) -> TextCells:
        start, end = np.empty(len(rows), np.int64), np.empty(len(rows), np.int64)
        rows = np.ascontiguousarray(rows, np.int64)
        csv_scan.find_column(
            self._data, self._offset, self._first_cell, rows, position, self._padded, start, end
        )
        return TextCells(self._data, start, end)

    def texts(self, row: int) -> list[str]:
        first = int(self._first_cell[row])
        width = min(int(self.widths[row]), MAX_COLUMNS)
        offsets = self._offset[first : first + width + 1].astype(np.int64)
        cells = TextCells.trimmed(self._data, offsets[:-1], offsets[1:] - 1)
        texts: list[str] = cells.given().tolist()
        return texts


def csv_table(text: bytes, name: str, settings: Input, expects: Expects) -> Table:
    """Return the table in UTF-8 text."""
    check_bytes(name, len(text))
    delimiter = settings.delimiter
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*(?=[\r\n])', text, re.I):  # Excel's hint
        text, delimiter = text[declared.end() :], delimiter or declared[1].decode()
    if delimiter is None:
        delimiter = _likeliest_delimiter(text, name, settings, expects)
    elif len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n':
        raise InputError('input.delimiter must be one character, such as ",", ";" or "\\t".')
    grid = _CsvGrid(text, delimiter, name)
    if grid.has_open_quote:
        raise InputError(
            f'{name}, row {len(grid.filled) + 1}: a cell opens with a quotation mark (") that is '
            "never closed. Remove it or close it."
        )
    header = find_header(grid, expects, settings.header_row)
    table = table_in(grid, name, header, settings.header_row)
    assert header is not None
    width = int(grid.widths[header.row])
    overlong = grid.extent > width if grid.extent.max() > width else None
    return replace(table, delimiter=delimiter, overlong=overlong).noting(
        *_uneven_rows(grid, table, width)
    )


def _likeliest_delimiter(text: bytes, name: str, settings: Input, expects: Expects) -> str:
    size = _SAMPLE_BYTES + 1000 * (settings.header_row or 0)
    line_end = re.compile(rb"[\0-\x2f]|\Z").search(text, min(size, len(text)))
    sample = text[: line_end.start() if line_end else None]

    def merit(delimiter: str) -> tuple[int, float, int]:
        grid = _CsvGrid(sample, delimiter, name)
        header = find_header(grid, expects, settings.header_row) or Header(0, 0)
        widths = grid.widths[header.row :][grid.filled[header.row :] > 0]
        if not len(widths) or widths[0] == 1:
            return min(header.hits, 1), 0.0, 1
        return header.hits, float(np.mean(widths == widths[0])), int(widths[0])

    present = [delimiter for delimiter in _DELIMITERS if delimiter.encode() in sample]
    return max(present, key=merit) if len(present) > 1 else (present or [","])[0]


def _uneven_rows(grid: _CsvGrid, table: Table, width: int) -> list[str]:
    """Return warnings for rows whose cells may have slipped to other columns or rows."""
    notes = []
    if (grid.widths == width).all() and not grid.enclosed.any():
        return []
    widths = grid.widths[table.rows]
    usual = width if not len(widths) or (widths == width).any() else int(np.median(widths))
    uneven = np.flatnonzero((widths != usual) & (grid.extent[table.rows] <= width))
    if len(uneven):
        notes.append(
            f"{table.name}, {table.row_list(uneven)}: {widths[uneven[0]]} cells where {usual} "
            "are expected. Check that no value has slipped into the wrong column."
        )
    merged = np.flatnonzero(grid.enclosed[table.rows] >= max(width - 1, 1))
    if len(merged):
        notes.append(
            f"{table.name}, {table.row_list(merged)}: a quoted cell runs over several lines and "
            'seems to hold whole rows. Check for a stray quotation mark (").'
        )
    return notes
