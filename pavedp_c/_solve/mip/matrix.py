"""A linear programme whose variables lie from 0 to 1, written down piece by piece."""

import numpy as np
from numpy.typing import ArrayLike

from ..._model.arrays import AnyArray, FloatArray, IntArray


class Matrix:
    def __init__(self) -> None:
        self.cost, self.is_whole = np.empty(0), np.empty(0, bool)  # by column
        self.low, self.high = np.empty(0), np.empty(0)  # by row
        self._entries: list[tuple[AnyArray, ...]] = []

    def add_columns(self, cost: FloatArray, is_whole: bool) -> IntArray:
        first = len(self.cost)
        self.cost = np.append(self.cost, cost)
        self.is_whole = np.append(self.is_whole, np.full(len(cost), is_whole))
        return np.arange(first, len(self.cost))

    def add_rows(self, count: int, low: ArrayLike, high: ArrayLike) -> IntArray:
        first = len(self.low)
        self.low = np.append(self.low, np.broadcast_to(low, count))
        self.high = np.append(self.high, np.broadcast_to(high, count))
        return np.arange(first, len(self.low))

    def add(self, rows: ArrayLike, columns: ArrayLike, amounts: ArrayLike) -> None:
        """Add to these entries. A row or column of -1 is none."""
        row, column, amount = np.broadcast_arrays(rows, columns, amounts)
        exists = (row >= 0) & (column >= 0)
        self._entries.append((row[exists], column[exists], amount[exists]))

    def entries(self) -> tuple[IntArray, IntArray, FloatArray]:
        """Return the rows, columns and amounts that are not 0, in order of column."""
        rows, columns, amounts = map(np.concatenate, zip(*self._entries, strict=True))
        cells, cell = np.unique(
            columns.astype(np.int64) * len(self.low) + rows, return_inverse=True
        )
        amounts = np.bincount(cell, amounts, len(cells))
        columns, rows = np.divmod(cells[amounts != 0], len(self.low))
        return rows, columns, amounts[amounts != 0]
