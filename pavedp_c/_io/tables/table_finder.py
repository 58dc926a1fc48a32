"""Finds the table in a grid of cells: below its titles, and above its footnotes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Protocol, TypeAlias

import numpy as np

from ..._model.arrays import CodeArray, IntArray
from ..._model.errors import InputError
from ..limits import check_size
from .header_rows import StackedHeader, stacked
from .table import InputTable, Store, named_positions, row_list
from .words import header_key, is_number, is_unit, quoted

# Says whether a cell is a header that the caller is looking for.
Expects: TypeAlias = Callable[[str], bool]

_MOST_TITLE_ROWS = 100
_MOST_FOOTNOTES = 100
_MOST_HEADER_ROWS = 3
_COMPARED_ROWS = 8  # of data, to tell them from a row of the header
_NOTE = re.compile(
    r"[#*※(（]|\W+$|//|注|備考|出典|(notes?|source|end)\b|(.*?[^\W\d]{2}\b){3}", re.I
)


class Grid(Store, Protocol):
    """Rows of cells, with no header known yet."""

    @property
    def filled(self) -> CodeArray:
        """How many cells of each row are not blank."""

    @property
    def extent(self) -> CodeArray:
        """How far along each row its last such cell is."""

    def texts(self, row: int) -> list[str]: ...


@dataclass(frozen=True)
class Header:
    row: int  # from 0; of several rows, the one that serves best alone
    hits: int  # how many expected names it has
    rows: range = range(0)  # if the columns are named by several rows, joined
    stack: StackedHeader | None = None  # the labels of those rows, or of groups above `row`


def find_header(grid: Grid, expects: Expects, header_row: int | None) -> Header | None:
    """Return the row with the most expected names, or else the first full row of words."""
    if header_row is not None:
        if header_row > len(grid.filled) or not grid.filled[header_row - 1]:
            return None
        return Header(header_row - 1, _hits(grid.texts(header_row - 1), expects))
    rows = np.flatnonzero(grid.filled > 0)[:_MOST_TITLE_ROWS]
    if not len(rows):
        return None
    half_full = np.median(grid.filled[rows]) / 2
    best, best_rank = None, (-1, False)
    for row in rows.tolist():
        texts = grid.texts(row)
        hits, is_data = _hits(texts, expects), _looks_like_data(texts)
        rank = (hits, bool(grid.filled[row] > half_full and not is_data))
        if rank > best_rank:
            best, best_rank = Header(row, hits), rank
        elif is_data and best_rank >= (2, True):
            break
    assert best is not None
    return _with_other_rows(grid, best, rows[rows <= row].tolist(), expects)


def _with_other_rows(grid: Grid, single: Header, tops: list[int], expects: Expects) -> Header:
    """Return a header of several rows, if that is what there is. One row that serves will do."""
    best, texts = single, cache(grid.texts)
    for top in reversed(tops):  # so a higher row, which may be a title, must add a name
        for end in range(top + 2, top + _MOST_HEADER_ROWS + 1):
            if end >= len(grid.filled) or not grid.filled[end - 1]:
                break
            rows = list(map(texts, range(top, end)))
            if _units_in(rows[-1]):
                break
            below = end + np.flatnonzero(grid.filled[end : end + _MOST_TITLE_ROWS])
            stack = stacked(rows, list(map(texts, below[:_COMPARED_ROWS].tolist())))
            if stack is None:
                continue
            hits, is_around = stack.hits(expects), top <= single.row < end
            is_merged = stack.has_groups or not rows[-1][0]
            goes_on = is_around and is_merged and end > max(single.row + 1, best.rows.stop)
            if hits > best.hits or (goes_on and hits == best.hits):
                best = Header(single.row if is_around else end - 1, hits, range(top, end), stack)
            elif is_around and end == single.row + 1 and best is single:
                best = Header(single.row, single.hits, stack=stack)
    return best


def table_in(grid: Grid, name: str, header: Header | None, header_row: int | None) -> InputTable:
    """Return the rows under the header, without empty rows, empty columns and footnotes."""
    if header is None:
        if header_row is None or not grid.filled.any():
            raise InputError(f"{name} is empty. It needs a row of headers, and rows below it.")
        raise InputError(f"{name}: row {header_row} is empty. Correct header_row under [input].")
    texts, last = grid.texts(header.row), max([header.row, *header.rows])
    rows = np.flatnonzero(grid.filled > 0)[np.count_nonzero(grid.filled[: last + 1]) :]
    check_size(name, 0, int(grid.extent[header.row :].max()))
    notes = []
    if header_row is None:
        notes += _data_above(grid, name, min([header.row, *header.rows]))
    aliases = _aliases(texts, header.stack) if header.stack else []
    if header.stack and header.rows:
        texts = header.stack.names
        notes.append(
            f"{name}: {row_list(np.array(header.rows))} were joined as the header, with names such "
            f"as {quoted(max(texts, key=len))}. For one row alone, set header_row under [input]."
        )
    units = _units_in(grid.texts(int(rows[0]))) if len(rows) else {}
    if units:
        notes.append(f"{name}: {row_list(rows[:1])} has units, not values, and was left out.")
        rows = rows[1:]
    body = _before_footnotes(grid, rows) if sum(map(bool, texts)) > 1 else len(rows)
    if body < len(rows):
        note = quoted(max(grid.texts(int(rows[body])), key=len))
        notes.append(f"{name}: left out {row_list(rows[body:])}, a note under the table: {note}.")
        rows = rows[:body]
    headers, reaching = {}, rows
    for position, text in enumerate(texts):
        if not text:
            reaching = reaching[grid.extent[reaching] > position]
        if text or (len(reaching) and not grid.column(position, reaching).blank().all()):
            headers[position] = text
    positions, repeated = named_positions(headers)
    return InputTable(
        name=name,
        store=grid,
        positions=positions,
        rows=rows,
        repeated=repeated,
        aliases=tuple(aliases),
        units={header: units[at] for header, at in positions.items() if at in units},
        notes=tuple(notes),
    )


def _aliases(texts: list[str], stack: StackedHeader) -> list[dict[int, str]]:
    """Return other names of the columns, those of the one row that serves best first."""
    alone = {at: text or f"column {at + 1}" for at, text in enumerate(texts)}
    lowest = {at: labels[-1] for at, labels in enumerate(stack.labels) if labels}
    highest = {at: labels[0] for at, labels in enumerate(stack.labels) if labels}
    return [alone, dict(enumerate(stack.names)), lowest, highest if stack.has_tall_cells else {}]


def _hits(texts: list[str], expects: Expects) -> int:
    return sum(expects(text) for text in set(texts) if 0 < len(text) < 300)


def _looks_like_data(texts: list[str]) -> bool:
    numbers = sum(map(is_number, texts))
    return 4 * numbers >= sum(map(bool, texts))


def _data_above(grid: Grid, name: str, header: int) -> list[str]:
    full = np.flatnonzero(grid.filled[:header] > max(2, 0.75 * grid.filled[header]))
    rows = full[[_looks_like_data(grid.texts(row)) for row in full.tolist()]] if len(full) else full
    if not len(rows):
        return []
    return [
        f"{name}: left out {row_list(rows)}, with numbers above the header in row {header + 1}. "
        "If that is the wrong header, set header_row under [input]."
    ]


def _units_in(texts: list[str]) -> dict[int, str]:
    """Return the units by position, if the row has nothing else."""
    units = {at: header_key(text).strip("()[]") for at, text in enumerate(texts) if text}
    known = [unit for unit in units.values() if is_unit(unit)]
    has_digits = any(re.match(r"[-+.]?\d", unit) for unit in units.values())
    # A section may have dashes for its values, but then it still has a name.
    is_named = len(known) < len(units) and not "".join(known).strip("-=")
    is_units = len(known) > max(len(units) / 2, 1) and not has_digits and not is_named
    return units if is_units else {}


def _before_footnotes(grid: Grid, rows: IntArray) -> int:
    """Return how many rows come before the lone cells of prose at the foot."""
    first_lone = len(rows)
    while first_lone > max(1, len(rows) - _MOST_FOOTNOTES):
        if grid.filled[rows[first_lone - 1]] > 1:
            break
        first_lone -= 1
    for at in range(first_lone, len(rows)):
        text = max(grid.texts(int(rows[at])), key=len)[:60]
        is_apart = rows[at] > rows[at - 1] + 1 and not re.fullmatch(r"\S*\d\S*", text)
        if is_apart or _NOTE.match(text):
            return at
    return len(rows)
