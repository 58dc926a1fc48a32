"""The input's own columns with one cell a section, as the outputs repeat them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from ...._model.arrays import FloatArray, IntArray
from ...._model.errors import InputError
from ...tables.numbers import NumberReader
from ...tables.table import InputTable, Mark
from ...tables.text_cells import TextCells
from ...tables.value_cells import Cells, ValueCells, array_of, text_of
from .pieces import Pieces, are_years

Rule: TypeAlias = Literal["sum", "mean", "mean by length", "commonest", "shapes"]
# Columns of the pieces laid end to end, and the place in them of each section's cell.
Picked: TypeAlias = tuple[tuple[str, ...], IntArray]

_DIGITS = 10
_NAMES_A_SIZE = re.compile(
    r"leng|area|sq|m2|m²|延長|面積|(?<![a-z])(len|miles|s[fy])(?![a-z])", re.I
)
# A column is a size if this share of its cells is within this fraction of one multiple of it.
_SHARE_IN_STEP, _IN_STEP = 0.8, 0.1


@dataclass(frozen=True, eq=False)
class MergedCells:
    """A `Store` in which each section's first row stands for all its pieces.

    A column with no rule has the mean if it holds numbers other than years, else the commonest.
    """

    pieces: Pieces
    first_rows: IntArray
    mark: Mark | None
    rules: Mapping[str, Rule]  # by header
    missing: Mapping[str, tuple[float | str, ...]]  # by header: the codes for no value
    picked: Mapping[str, Picked]  # by header: the ends, and the columns of `merge_by`
    _columns: dict[int, Cells] = field(default_factory=dict)

    def column(self, position: int, rows: IntArray) -> Cells:
        if position not in self._columns:
            header = next(h for h, at in self.pieces.table.positions.items() if at == position)
            self._columns[position] = self._merged(header)
        return self._columns[position].take(np.searchsorted(self.first_rows, rows))

    def _merged(self, header: str) -> Cells:
        pieces, rule = self.pieces, self.rules.get(header)
        if header in self.picked:
            headers, places = self.picked[header]
            if len(headers) == 1:
                return pieces.table.cells(header).take(places)
            both = [cell for each in headers for cell in _listed(pieces.table.cells(each))]
            return self._cells([both[place] for place in places.tolist()])
        cells = pieces.table.cells(header)
        codes = cells.text.first_equal()
        chosen = pieces.commonest(codes)
        if rule == "shapes":
            return self._cells(self._collections(cells))
        values = None if rule == "commonest" else self._numbers(header)
        if values is None:
            return cells.take(chosen)
        merged = (
            pieces.sum(values) if rule == "sum" else pieces.mean(values, rule == "mean by length")
        )
        # A cell that already says it stays as it is written.
        changed = np.flatnonzero(np.isfinite(merged) & (merged != values[chosen]))
        if not len(changed):
            return cells.take(chosen)
        given = _listed(cells.take(chosen))
        for section, number in zip(changed.tolist(), merged[changed].tolist(), strict=True):
            given[section] = float(f"{number:.{_DIGITS}g}")
        return self._cells(given)

    def _numbers(self, header: str) -> FloatArray | None:
        try:
            numbers = NumberReader(self.pieces.table, self.mark).read(header)
        except InputError:  # the decimal mark is in doubt
            return None
        codes = TextCells.of_texts([*map(text_of, self.missing.get(header, ())), ""]).parsed()
        values = np.where(np.isin(numbers.values, codes.values), np.nan, numbers.values)
        has_text = numbers.unreadable is not None and numbers.unreadable.any()
        is_text = has_text and header not in self.missing
        return None if header not in self.rules and (is_text or are_years(values)) else values

    def _cells(self, given: list[object]) -> Cells:
        if self.pieces.table.delimiter is None:
            return ValueCells(array_of(given))
        mark = self.mark or "."
        return TextCells.of_texts(
            [cell if isinstance(cell, str) else text_of(cell).replace(".", mark) for cell in given]
        )

    def _collections(self, cells: Cells) -> list[object]:
        """Return cells of WKT or GeoJSON that hold the shapes of all a section's pieces."""
        parts: list[list[str]] = [[] for _ in range(self.pieces.count)]
        for section, text in zip(self.pieces.section.tolist(), _listed(cells.text), strict=True):
            parts[section] += [str(text)] if text else []
        as_json, as_wkt = (
            '{"type": "GeometryCollection", "geometries": [%s]}',
            "GEOMETRYCOLLECTION (%s)",
        )
        return [
            (as_json if own[0][0] == "{" else as_wkt) % ", ".join(own) if own[1:] else "".join(own)
            for own in parts
        ]


def _listed(cells: Cells) -> list[object]:
    values = cells.given()
    return list(values) if values.dtype.kind in "Mm" else list(values.tolist())


def other_sizes(pieces: Pieces, mark: Mark | None) -> Iterator[str]:
    """Yield the columns that, by both header and values, give the length or area in some unit."""
    for header in filter(_NAMES_A_SIZE.search, pieces.table.positions):
        with suppress(InputError):
            values = NumberReader(pieces.table, mark).read(header).values
            known = np.isfinite(values) & (values > 0)
            for size in (pieces.length_km, pieces.area_m2) if known.any() else ():
                ratio = values[known] / size[known]
                if np.mean(np.abs(ratio / np.median(ratio) - 1) < _IN_STEP) >= _SHARE_IN_STEP:
                    yield header


def pieces_of(table: InputTable, *headers: str) -> Pieces | None:
    """Return the pieces of a merged table's rows, unless the one header's cells are picked."""
    store = table.store
    if not isinstance(store, MergedCells) or (len(headers) == 1 and headers[0] in store.picked):
        return None
    if len(table) == store.pieces.count:
        return store.pieces
    return store.pieces.of(np.searchsorted(store.first_rows, table.rows))


def as_codes(table: InputTable) -> InputTable:
    """Return the table for a `where`: a section that is mostly of class 2 is not of class 2.1."""
    if not isinstance(store := table.store, MergedCells):
        return table
    rules: dict[str, Rule] = dict.fromkeys(table.positions, "commonest")
    return replace(table, store=replace(store, rules=rules, _columns={}))


def check_ends(table: InputTable, header: str) -> None:
    """Refuse a column of ends that was not known as one when the pieces were merged."""
    if isinstance(table.store, MergedCells) and header not in table.store.picked:
        raise InputError(
            f"{table.name} was merged under a scenario without these [projects], so its ends are "
            "not joined. Read the network again with this scenario."
        )
