"""Reads delimited text."""

import re
from dataclasses import replace

import numpy as np

from ..._model.arrays import CodeArray, IntArray
from ..._model.columns import Input
from ..._model.errors import InputError
from ..limits import MAX_CELLS, MAX_ROWS, check_bytes, check_size
from .csv_grids import RowGrid, split
from .csv_quotes import rows_with_enclosed_lines, well_quoted
from .table import InputTable
from .table_finder import Expects, Header, find_header, table_in

_DELIMITERS = ",;\t|"
_SAMPLE_BYTES = 1 << 17


def csv_table(text: bytes, name: str, settings: Input, expects: Expects) -> InputTable:
    """Return the table in UTF-8 text."""
    check_bytes(name, len(text))
    delimiter = settings.delimiter
    if declared := re.match(rb'"?sep=([ -~\t])"?[,;\t]*(?=[\r\n])', text, re.I):  # Excel's hint
        text, delimiter = text[declared.end() :], delimiter or declared[1].decode()
    if delimiter is None:
        delimiter = _likeliest_delimiter(text, settings, expects)
    elif len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0':
        raise InputError('input.delimiter must be one character, such as ",", ";" or "\\t".')
    widths = _sample(text, delimiter, settings).widths
    usual_width = int(np.bincount(widths[widths > 0], minlength=1).argmax())
    _check_size(text, name, usual_width)
    text, has_open_quote = well_quoted(text, delimiter)
    grid = split(text, delimiter, usual_width)
    if has_open_quote:
        raise InputError(
            f'{name}, row {len(grid.filled)}: a cell opens with a quotation mark (") that is '
            "never closed. Remove it or close it."
        )
    header = find_header(grid, expects, settings.header_row)
    table = table_in(grid, name, header, settings.header_row)
    assert header is not None
    width = int(grid.widths[[header.row, *header.rows]].max())
    overlong = grid.extent > width if grid.extent.max() > width else None
    return replace(table, delimiter=delimiter, overlong=overlong).noting(
        *_uneven_rows(table, grid.widths, grid.extent, width),
        *_swallowed_rows(table, rows_with_enclosed_lines(text, delimiter, max(width - 1, 1))),
    )


def _sample(text: bytes, delimiter: str, settings: Input) -> RowGrid:
    size = _SAMPLE_BYTES + 1000 * (settings.header_row or 0)
    # Cut at a byte that is never part of a longer character.
    cut = re.compile(rb"[\0-\x2f]").search(text, size)
    return RowGrid(well_quoted(text[: cut.start() if cut else None], delimiter)[0], delimiter)


def _likeliest_delimiter(text: bytes, settings: Input, expects: Expects) -> str:
    def merit(delimiter: str) -> tuple[int, float, int]:
        grid = _sample(text, delimiter, settings)
        header = find_header(grid, expects, settings.header_row) or Header(0, 0)
        widths = grid.widths[header.row :][grid.filled[header.row :] > 0]
        if not len(widths) or widths[0] == 1:
            return min(header.hits, 1), 0.0, 1
        return header.hits, float(np.mean(widths == widths[0])), int(widths[0])

    present = [one for one in _DELIMITERS if one.encode() in text[:_SAMPLE_BYTES]]
    return max(present, key=merit) if len(present) > 1 else (present or [","])[0]


def _check_size(text: bytes, name: str, width: int) -> None:
    """Refuse a file before it is split, if its count of lines is enough to tell."""
    if len(text) * width >= MAX_CELLS:
        lines = text.count(b"\n") or text.count(b"\r")
        # Three lines a row leave room for empty lines and cells of several lines.
        if lines > 3 * MAX_ROWS or lines * width > MAX_CELLS:
            check_size(name, lines, width)


def _uneven_rows(table: InputTable, widths: CodeArray, extent: CodeArray, width: int) -> list[str]:
    """Return a warning for rows whose cells may have slipped to other columns."""
    if (widths == width).all() or not len(table):
        return []
    widths = widths[table.rows]
    usual = width if (widths == width).any() else int(np.median(widths))
    uneven = np.flatnonzero((widths != usual) & (extent[table.rows] <= width))
    if not len(uneven):
        return []
    return [
        f"{table.name}, {table.row_list(uneven)}: {widths[uneven[0]]} cells where {usual} "
        "are expected. Check that no value has slipped into the wrong column."
    ]


def _swallowed_rows(table: InputTable, suspects: IntArray) -> list[str]:
    if not len(suspects) or not len(rows := np.flatnonzero(np.isin(table.rows, suspects))):
        return []
    return [
        f"{table.name}, {table.row_list(rows)}: a quoted cell runs over several lines and "
        'seems to hold whole rows. Check for a stray quotation mark (").'
    ]
