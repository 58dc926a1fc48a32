"""Finds rows of totals, which are not sections."""

import re
import unicodedata
from collections.abc import Sequence
from typing import get_args

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..._solve.lazy import lazy
from ..tables.numbers import NumberReader
from ..tables.table import InputTable, Mark
from ..tables.value_cells import ValueCells

_LATIN = ("total", "totals", "totale", "totaal", "sum", "summe", "gesamt", "average", "mean")
_EDGES = (*_LATIN, "grand t", "subtot", "sub-tot", "sub tot", "計", "合計", "小計", "総計", "平均")
_WORD = rf"(?:grand |sub[- ]?|zwischen|gesamt)?(?:{'|'.join(_LATIN)})"
_LABEL = re.compile(rf"\W*(?:{_WORD}|(?:[合総小累] ?){{0,2}}計|平 ?均)\W*")
_PART_OF_LABEL = re.compile(rf"\b{_WORD}\b|[合総小] ?計|計$|^平 ?均$")
_LAST_ROWS = 3
_FIRST_COLUMNS = 8
_TOLERANCE = 0.002  # a total is often of values with more digits than were saved


def without_totals(
    reader: NumberReader, id_header: str | None, length: str | None, others: Sequence[str]
) -> InputTable:
    """Return the table without totals; `others` are the other numeric columns in use."""
    try:
        return _without_totals(reader, id_header, length, others)
    except InputError:
        # The only cell that leaves the decimal mark in doubt may be a total, typed as 1,815.
        for mark in get_args(Mark):
            table = _without_totals(NumberReader(reader.table, mark), id_header, length, others)
            if len(table) < len(reader.table):
                return table
        raise


def _without_totals(
    reader: NumberReader, id_header: str | None, length: str | None, others: Sequence[str]
) -> InputTable:
    table = reader.table
    if len(table) < 2:
        return table
    labels = _labels(table, id_header)
    judge = _Judge(reader, id_header, length, others)
    doubtful = []
    for row in sorted(labels):
        if judge.is_labelled_total(row, labels[row]):
            judge.accept(row)
        elif labels[row]:
            doubtful.append(row)
    if len(table) - 1 not in labels and judge.ends_with_sum():
        if judge.last_is_unlike_a_section():
            judge.accept(len(table) - 1)
        elif len(table) > 4 and not table.in_memory:
            doubtful.append(len(table) - 1)
    if doubtful:
        rows = table.row_list(np.array(doubtful))
        table = table.noting(
            f"{table.name}, {rows}: read as a section. Remove it if it is a total."
        )
    return left_out(table, judge.totals)


def left_out(table: InputTable, totals: list[int]) -> InputTable:
    """Return the table without these rows of totals, and with a warning about them."""
    if not totals:
        return table
    note = f"{table.name}: left out {table.row_list(np.array(totals))}, with totals."
    return table.take(np.delete(np.arange(len(table)), totals)).noting(note)


def is_label(text: str) -> bool:
    """Say whether a cell is a word such as Total and no more."""
    return len(text) < 80 and bool(_LABEL.fullmatch(_folded(text)))


class _Judge:
    """Goes down the rows. A label is not enough, as a section may be named Total."""

    def __init__(
        self, reader: NumberReader, id_header: str | None, length: str | None, others: Sequence[str]
    ) -> None:
        self.totals: list[int] = []
        self._reader, self._id_header, self._others = reader, id_header, others
        self._lengths = reader.read(length).values if length else None
        self._in_totals = 0.0

    def accept(self, row: int) -> None:
        self.totals.append(row)
        self._in_totals += self._running[row + 1] - self._running[row]

    def is_labelled_total(self, row: int, is_exact: bool) -> bool:
        blanks = self._blanks(row)
        if self._lengths is None or np.isnan(self._lengths[row]):
            is_bare = blanks > len(self._others) / 2
            return is_bare or (is_exact and (self._lengths is not None or blanks > 0))
        length, running = self._lengths[row], self._running
        since = self.totals[-1] + 1 if self.totals else 0
        above, count = running[row] - self._in_totals, row - len(self.totals)
        sums = [running[-1] - running[row + 1]] if row == 0 and len(running) > 3 else []
        sums += [above] if count > 1 or blanks else []
        sums += [running[row] - running[since]] if row - since > 1 or blanks else []
        if any(_is_near(length, total) for total in sums):
            return True
        mean = above / count if count else np.inf
        if is_exact and self.totals and self.totals[-1] == row - 1:
            return True
        # A total may be out of date, or of another column, but it is still long or bare.
        is_bare = blanks > len(self._others) / 2
        return bool(is_exact and (is_bare or length > (0.8 * above if count > 3 else 9 * mean)))

    def ends_with_sum(self) -> bool:
        lengths = self._lengths
        if lengths is None or len(lengths) < 3 or not lengths[-1] > np.fmax(0, lengths[-2]):
            return False
        return _is_near(lengths[-1], _sum_above(lengths) - self._in_totals)

    def last_is_unlike_a_section(self) -> bool:
        table = self._reader.table
        if self._id_header:
            return not table.cells(self._id_header)[len(table) - 1]
        sums_others = any(_is_near(values[-1], _sum_above(values)) for values in self._columns)
        is_bare = self._blanks(-1) > self._blanks(-2)
        return not table.in_memory and (is_bare or (sums_others and len(table) > 3))

    def _blanks(self, row: int) -> int:
        return sum(bool(np.isnan(values[row])) for values in self._columns)

    @lazy
    def _columns(self) -> list[FloatArray]:
        return [self._reader.read(header).values for header in self._others]

    @lazy
    def _running(self) -> FloatArray:
        """The sum of the lengths above each row, and of all."""
        lengths = np.zeros(len(self._reader.table)) if self._lengths is None else self._lengths
        return np.concatenate([[0], np.cumsum(np.where(np.abs(lengths) < 1e30, lengths, 0))])


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _labels(table: InputTable, id_header: str | None) -> dict[int, bool]:
    """Return the rows with a word such as Total, and whether a cell is that word alone."""
    found: dict[int, bool] = {}
    headers = list(table.positions)
    searched = {*headers[:1], *([id_header] if id_header else [])}

    def look(row: int, text: str) -> bool:
        has_word = len(text) < 80 and bool(_PART_OF_LABEL.search(_folded(text)))
        if has_word:
            found[row] = found.get(row, False) or is_label(text)
        return has_word

    if not table.in_memory:
        last = np.arange(max(len(table) - _LAST_ROWS, 0), len(table))
        for header in headers[:_FIRST_COLUMNS]:
            cells = table.store.column(table.positions[header], table.rows[last])
            if sum(look(row, cells[at]) for at, row in enumerate(last.tolist())):
                searched.add(header)
    for header in searched:
        cells = table.cells(header)
        if not (isinstance(cells, ValueCells) and cells.is_numeric):
            for row in cells.text.edged_by(_EDGES).tolist():
                look(row, cells[row])
    # A word that most rows have is a value of the column, not a label.
    return found if len(found) <= max(0.7 * len(table), 2) else {}


def _sum_above(values: FloatArray) -> float:
    return float(values[:-1].sum(where=np.abs(values[:-1]) < 1e30))


def _is_near(value: float, total: float) -> bool:
    return bool(total > 0 and abs(value - total) <= _TOLERANCE * total)
