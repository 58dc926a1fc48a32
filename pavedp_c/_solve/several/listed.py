"""A caller's list of options, as a source for the search."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..options import Options, Use, owners, ranges
from ..run import Run
from .source import Listing, Source

T = TypeVar("T")


class Listed(Source):
    """Options in order of group; a plan is an option's place."""

    def __init__(
        self, start: IntArray, cost: FloatArray, use: FloatArray, capacity: FloatArray, run: Run
    ) -> None:
        self._start, self._run = start, run
        first = self._start[:-1]
        options, rows = np.nonzero(use)
        entry_start = np.searchsorted(options, np.arange(len(cost) + 1))
        sparse = Use(entry_start, rows.astype(np.int32), use[options, rows])
        self._options = Options(owners(self._start), np.arange(len(cost)), cost, sparse)
        self.capacity = capacity
        spread = np.maximum.reduceat(use, first) - np.minimum.reduceat(use, first)
        self.row_scale = np.where(spread.any(axis=0), spread.sum(axis=0) / 2, 1 + np.abs(capacity))
        cost_spread = np.maximum.reduceat(cost, first) - np.minimum.reduceat(cost, first)
        self.cost_scale = float(cost_spread.sum()) or 1.0
        size = (spread / self.row_scale).sum(axis=1)
        self.size = size + 1e-6 * (size.mean() or 1.0)
        self.order = np.arange(len(first))

    def _excess(
        self, prices: FloatArray, weight: float, groups: IntArray
    ) -> tuple[IntArray, IntArray, FloatArray]:
        """Return these groups' options, where each group starts, and each option's excess."""
        self._run.charge(2e5 + 10 * len(self._options.use.rows) + 30 * len(self._options.cost))
        options, start = ranges(self._start[groups], self._start[groups + 1])
        value = (weight * self._options.cost + self._options.use.charged(prices))[options]
        return options, start, value - np.minimum.reduceat(value, start[:-1])[owners(start)]

    def best(
        self, prices: FloatArray, weight: float, groups: IntArray, digest: Callable[[Options], T]
    ) -> list[T]:
        options, start, excess = self._excess(prices, weight, groups)
        least = np.flatnonzero(excess == 0)
        return [digest(self._options.take(options[least[np.searchsorted(least, start[:-1])]]))]

    def near_best(
        self, prices: FloatArray, groups: IntArray, slack: float, most: int
    ) -> tuple[Listing, FloatArray]:
        options, start, excess = self._excess(prices, 1.0, groups)
        owner = owners(start)
        order = np.lexsort((excess, owner))
        options, excess = options[order], excess[order]
        kept = (excess <= max(slack, 0.0)) & (np.arange(len(owner)) - start[owner] < most)
        unlisted = np.minimum.reduceat(np.where(kept, np.inf, excess), start[:-1])
        return Listing(groups[owner[kept]], options[kept], excess[kept]), unlisted

    def appraise(self, groups: IntArray, plans: AnyArray) -> Options:
        return self._options.take(plans)

    def sparing(self) -> Options:
        return self.best(1 / self.row_scale, 0.0, self.order, lambda batch: batch)[0]
