"""Options for groups, with their sparse use of the limits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._kernels import branch, sparse_use
from .._model.arrays import AnyArray, CodeArray, FloatArray, IntArray

# A sum of floats is taken to be uncertain by this share of the sum of its terms' sizes.
ROUNDING = branch.ROUNDING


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
        return Use(*sparse_use.take(*self._plain(), np.ascontiguousarray(options, np.int64)))

    def total(self, row_count: int) -> FloatArray:
        return np.bincount(self.rows, self.amounts, row_count).astype(float)

    def charged(self, duals: FloatArray) -> FloatArray:
        """Return each option's charge at these duals."""
        return sparse_use.charged(*self._plain(), np.ascontiguousarray(duals, np.float64))

    def _plain(self) -> "Use":
        return Use(*map(np.ascontiguousarray, self, (np.int64, np.int32, np.float64)))

    @staticmethod
    def join(parts: Sequence["Use"]) -> "Use":
        return Use(
            joined_starts([part.start for part in parts]),
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.amounts for part in parts]),
        )


class Options(NamedTuple):
    """Options of several groups. What a `plan` row means is up to the subproblem of the options."""

    group: IntArray
    plan: AnyArray
    cost: FloatArray
    use: Use
    # Only on a batch straight from `Subproblem.best`, which explains it.
    pricing_gap: FloatArray | None = None

    def take(self, options: IntArray) -> "Options":
        return Options(
            self.group[options],
            self.plan.take(options, axis=0),
            self.cost[options],
            self.use.take(options),
        )

    def values(self, duals: FloatArray) -> FloatArray:
        return self.cost + self.use.charged(duals)

    def by_group(self) -> "Options":
        return self.take(np.argsort(self.group, kind="stable"))

    def first_alike(self) -> IntArray:
        """Return, for each option, the first of its group that has exactly the same entries."""
        return sparse_use.first_alike(
            *self.use._plain(), np.ascontiguousarray(self.group, np.int64)
        )

    def distinct(self) -> "Options":
        """Return them by group, with only the cheapest of those that use the same."""
        first, count = self.first_alike(), len(self.cost)
        least, place = np.full(count, np.inf), np.full(count, count)
        np.minimum.at(least, first, self.cost)
        cheapest = np.flatnonzero(self.cost == least[first])
        np.minimum.at(place, first[cheapest], cheapest)
        kept = place[place < count]
        return self.take(kept[np.argsort(self.group[kept], kind="stable")])

    def group_starts(self) -> IntArray:
        """For options in order of group, return where each group present starts, and the end."""
        return np.flatnonzero(np.diff(self.group, prepend=-1, append=-1))

    @staticmethod
    def join(parts: Sequence["Options"]) -> "Options":
        if len(parts) == 1:
            return parts[0]
        return Options(
            np.concatenate([part.group for part in parts]),
            np.concatenate([part.plan for part in parts]),
            np.concatenate([part.cost for part in parts]),
            Use.join([part.use for part in parts]),
        )


def scattered(count: int) -> FloatArray:
    """Return fixed numbers from 1 to 2 with no simple relation among them."""
    return 1 + np.random.default_rng(0).random(count)
