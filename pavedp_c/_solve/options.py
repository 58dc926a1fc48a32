"""Options for groups, with their sparse use of the limits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._model.arrays import CodeArray, FloatArray, IntArray


def ranges(first: IntArray, stop: IntArray) -> tuple[IntArray, IntArray]:
    """Return the ranges first to stop laid end to end, and where each starts."""
    start = np.zeros(len(first) + 1, np.int64)
    np.cumsum(stop - first, out=start[1:])
    return np.arange(start[-1]) + np.repeat(first - start[:-1], stop - first), start


def owners(start: IntArray) -> IntArray:
    """Return, for items laid end to end by owner, each item's owner."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


def joined_starts(starts: Sequence[IntArray]) -> IntArray:
    offsets = np.cumsum([0, *(start[-1] for start in starts)])
    shifted = [start[:-1] + at for start, at in zip(starts, offsets[:-1], strict=True)]
    return np.concatenate([*shifted, offsets[-1:]])


class Use(NamedTuple):
    """Option j uses `amounts` of `rows`, both from `start[j]` to `start[j + 1]`."""

    start: IntArray
    rows: CodeArray
    amounts: FloatArray

    def take(self, options: IntArray) -> "Use":
        entries, start = ranges(self.start[options], self.start[options + 1])
        return Use(start, self.rows[entries], self.amounts[entries])

    def total(self, row_count: int) -> FloatArray:
        return np.bincount(self.rows, self.amounts, row_count).astype(float)

    def charged(self, prices: FloatArray) -> FloatArray:
        """Return each option's charge at these prices."""
        charges = prices[self.rows] * self.amounts
        return np.bincount(owners(self.start), charges, len(self.start) - 1).astype(float)

    @staticmethod
    def join(parts: Sequence["Use"]) -> "Use":
        return Use(
            joined_starts([part.start for part in parts]),
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.amounts for part in parts]),
        )
