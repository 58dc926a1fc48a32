"""A list of options, as a subproblem for the search."""

from collections.abc import Callable
from typing import Self, TypeVar

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..options import Options, Use, owners, ranges
from ..run import Run
from .subproblem import NearBest, Subproblem

T = TypeVar("T")


class ExplicitOptions(Subproblem):
    """Options in order of group. Its scales are set by `from_arrays` or `drawn_from`."""

    def __init__(self, options: Options, groups: int, run: Run) -> None:
        self._options, self._run = options, run
        self._start = np.searchsorted(options.group, np.arange(groups + 1))

    @classmethod
    def from_arrays(
        cls, start: IntArray, cost: FloatArray, use: FloatArray, capacity: FloatArray, run: Run
    ) -> Self:
        """Each option's plan is its place."""
        first = start[:-1]
        options, rows = np.nonzero(use)
        entry_start = np.searchsorted(options, np.arange(len(cost) + 1))
        sparse = Use(entry_start, rows.astype(np.int32), use[options, rows])
        subproblem = cls(
            Options(owners(start), np.arange(len(cost)), cost, sparse), len(first), run
        )
        subproblem.capacity, subproblem.order = capacity, np.arange(len(first))
        spread = np.maximum.reduceat(use, first) - np.minimum.reduceat(use, first)
        subproblem.row_scale = np.where(
            spread.any(axis=0), spread.sum(axis=0) / 2, 1 + abs(capacity)
        )
        cost_spread = np.maximum.reduceat(cost, first) - np.minimum.reduceat(cost, first)
        subproblem.cost_scale = float(cost_spread.sum()) or 1.0
        size = (spread / subproblem.row_scale).sum(axis=1)
        subproblem.size = size + 1e-6 * (size.mean() or 1.0)
        return subproblem

    @classmethod
    def drawn_from(cls, whole: Subproblem, options: Options, run: Run) -> Self:
        """Some of another subproblem's options, for pricing only. A plan is a place among them."""
        options = options._replace(plan=np.arange(len(options.cost)))
        subproblem = cls(options, len(whole.size), run)
        subproblem.capacity, subproblem.order, subproblem.size = (
            whole.capacity,
            whole.order,
            whole.size,
        )
        subproblem.row_scale, subproblem.cost_scale = whole.row_scale, whole.cost_scale
        subproblem.level_group = whole.level_group
        return subproblem

    def _excess(
        self, duals: FloatArray, weight: float, groups: IntArray
    ) -> tuple[IntArray, IntArray, FloatArray]:
        """Return these groups' options, where each group starts, and each option's excess."""
        self._run.charge(2e5 + 10 * len(self._options.use.rows) + 30 * len(self._options.cost))
        options, start = ranges(self._start[groups], self._start[groups + 1])
        value = (weight * self._options.cost + self._options.use.charged(duals))[options]
        return options, start, value - np.minimum.reduceat(value, start[:-1])[owners(start)]

    def best(
        self, duals: FloatArray, weight: float, groups: IntArray, digest: Callable[[Options], T]
    ) -> list[T]:
        options, start, excess = self._excess(duals, weight, groups)
        least = np.flatnonzero(excess == 0)
        return [digest(self._options.take(options[least[np.searchsorted(least, start[:-1])]]))]

    def near_best(
        self, duals: FloatArray, groups: IntArray, slack: float, most: int
    ) -> tuple[NearBest, FloatArray]:
        options, start, excess = self._excess(duals, 1.0, groups)
        owner = owners(start)
        order = np.lexsort((excess, owner))
        options, excess = options[order], excess[order]
        kept = (excess <= max(slack, 0.0)) & (np.arange(len(owner)) - start[owner] < most)
        unlisted = np.minimum.reduceat(np.where(kept, np.inf, excess), start[:-1])
        return NearBest(groups[owner[kept]], options[kept], excess[kept]), unlisted

    def appraise(self, groups: IntArray, plans: AnyArray) -> Options:
        return self._options.take(plans)

    def least_work(self) -> Options:
        return self.best(1 / self.row_scale, 0.0, self.order, lambda batch: batch)[0]
