"""Splits well-quoted text into cells: with the standard library, or if it is large, pyarrow."""

import csv
import io
import itertools
import os
import threading

import numpy as np

from ..._model.arrays import AnyArray, CodeArray, IntArray
from ..._model.interrupts import ctrl_c_held
from ..limits import MAX_COLUMNS
from .text_cells import SPACES, TEXT, TextCells

# Below this size, importing pyarrow takes longer than it saves.
LARGE_BYTES = 1_000_000
_BATCH_ROWS = 500
_FIELD_LIMIT_LOCK = threading.Lock()


def _renew_lock() -> None:
    global _FIELD_LIMIT_LOCK
    _FIELD_LIMIT_LOCK = threading.Lock()


if hasattr(os, "register_at_fork"):  # a child has none of the threads that may hold the lock
    os.register_at_fork(after_in_child=_renew_lock)


class RowGrid:
    """Rows of any widths, from the standard library's parser."""

    def __init__(self, text: bytes, delimiter: str) -> None:
        lines = io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="")
        reader = csv.reader(lines, delimiter=delimiter)
        batches, widths = list[AnyArray](), list[int]()
        # A cell of geometry can be longer than the parser's limit, which the process shares.
        with _FIELD_LIMIT_LOCK:
            limit = csv.field_size_limit(2**31 - 1)
            try:
                while rows := list(itertools.islice(reader, _BATCH_ROWS)):
                    widths += map(len, rows)
                    batches.append(np.array([c.strip(SPACES) for row in rows for c in row], TEXT))
            finally:
                csv.field_size_limit(limit)
        self._cells = np.concatenate([*batches, np.array([""], TEXT)])  # the last fills short rows
        self.widths: CodeArray = np.array(widths, np.int32)
        self._first = np.concatenate([[0], np.cumsum(self.widths, dtype=np.int64)])
        used = np.flatnonzero(self._cells != "")
        used_before = np.searchsorted(used, self._first)
        self.filled: CodeArray = np.diff(used_before).astype(np.int32)
        last_used = np.append(used, 0)[used_before[1:] - 1] - self._first[:-1]
        self.extent: CodeArray = np.where(self.filled, last_used + 1, 0).astype(np.int32)

    def column(self, position: int, rows: IntArray) -> TextCells:
        at = np.where(position < self.widths[rows], self._first[rows] + position, -1)
        return TextCells(self._cells[at])

    def texts(self, row: int) -> list[str]:
        return list(self._cells[self._first[row] : self._first[row + 1]][:MAX_COLUMNS])


class ColumnGrid:
    """The rows of the usual width from pyarrow, which reads no others, and the rest as rows."""

    def __init__(self, columns: list[TextCells], uneven: dict[int, str], delimiter: str) -> None:
        self._columns = columns
        self._uneven = RowGrid("\n".join(uneven.values()).encode(), delimiter)
        self._is_even = np.ones(len(columns[0]) + len(uneven), np.bool_)
        self._is_even[list(uneven)] = False
        self._index = np.arange(len(self._is_even))  # of each row among those of its kind
        if uneven:
            self._index[self._is_even] = np.arange(len(columns[0]))
            self._index[list(uneven)] = np.arange(len(uneven))
        widths = np.full(len(columns[0]), len(columns), np.int32)
        filled, extent = widths.copy(), widths.copy()
        for position, cells in reversed(list(enumerate(columns))):
            if (blank := cells.blank()).any():
                filled -= blank
                extent -= blank & (extent == position + 1)
        self.widths = self._merged(widths, self._uneven.widths)
        self.filled = self._merged(filled, self._uneven.filled)
        self.extent = self._merged(extent, self._uneven.extent)

    def column(self, position: int, rows: IntArray) -> TextCells:
        if position < len(self._columns) and not len(self._uneven.widths):
            return self._columns[position].take(rows)
        is_even, index = self._is_even[rows], self._index[rows]
        if position < len(self._columns) and is_even.all():
            return self._columns[position].take(index)
        texts = np.zeros(len(rows), TEXT)
        if position < len(self._columns):
            texts[is_even] = self._columns[position].take(index[is_even]).given()
        texts[~is_even] = self._uneven.column(position, index[~is_even]).given()
        return TextCells(texts)

    def texts(self, row: int) -> list[str]:
        if self._is_even[row]:
            return [cells[self._index[row]] for cells in self._columns]
        return self._uneven.texts(self._index[row])

    def _merged(self, even: CodeArray, uneven: CodeArray) -> CodeArray:
        places = np.flatnonzero(~self._is_even) - np.arange(len(uneven))
        return np.insert(even, places, uneven) if len(uneven) else even


def split(text: bytes, delimiter: str, usual_width: int) -> RowGrid | ColumnGrid:
    """Return the cells of the text, by the quickest parser at hand."""
    if len(text) >= LARGE_BYTES and 1 < usual_width <= MAX_COLUMNS:
        try:
            with ctrl_c_held():
                from .arrow_cells import even_rows
        except ImportError:
            return RowGrid(text, delimiter)
        if parts := even_rows(text, delimiter, usual_width):
            return ColumnGrid(*parts, delimiter)
    return RowGrid(text, delimiter)
