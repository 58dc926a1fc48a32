"""Finds each section's best schedules without listing its states, by boxes and labels.

The kernel does the search (src/sections/label_search.pxi). Here it gets its batches.
"""

import math
import time
from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import FloatArray, IntArray
from ..problem.problem import Problem
from ..program.assembler import Assembled
from ..run import OutOfTime, Run
from ..tuning import label_search as tuning
from ..tuning.state_graphs import LISTED_YEAR_WORK
from .effort import Effort
from .pricing import Cheapest, KernelPool, Wanted

T = TypeVar("T")

# A floor this far down comes from a box that has swollen without limit, and says nothing.
_NO_FLOOR = 1e30


class LabelSearch:
    """Sections of one `kind` share their boxes. `cost_scale` is a typical total cost."""

    def __init__(
        self,
        problem: Problem,
        assembled: Assembled,
        order: IntArray,
        kind: IntArray,
        cost_scale: float,
        run: Run,
    ) -> None:
        self._problem, self._kind, self._run = problem, kind, run
        rules = problem.simulator.rules
        work = assembled.node_work, tuning.BOX_CHILD_WORK, tuning.LABEL_CHILD_WORK
        self._kernels = KernelPool(
            problem, lambda: lanes.LabelSearch(assembled.program, rules, run.tick, *work)
        )
        self._rank, self._area_share = np.argsort(order), problem.area / problem.area.sum()
        # The last schedules found, which give the next search a good start.
        self._last, self._is_known = problem.no_work(), np.zeros(problem.count, np.uint8)
        # For each unit of width: a box's arcs in every year, and its children in one.
        arc_bytes = 12 * problem.years + 48 * (assembled.state_size + 5)
        most_width = max(tuning.MOST_BYTES // (arc_bytes * (len(problem.treatments) + 1)), 1)
        self.effort = Effort(problem.count, problem.years, most_width, cost_scale, run)

    def cheapest(
        self, wanted: Wanted, sections: IntArray, digest: Callable[[Cheapest], T]
    ) -> list[T]:
        kind = self._kind[sections]
        if (surcharge := wanted.charges.surcharge) is not None:
            kind = np.where(surcharge[sections].any(axis=(1, 2)), -1 - sections, kind)
        asked = np.lexsort((self._rank[sections], kind))
        settings, started = self.effort.settings(wanted, len(sections)), time.monotonic()

        def search(kind_start: IntArray) -> tuple[T, float, FloatArray]:
            places, own_start = asked[kind_start[0] : kind_start[-1]], kind_start - kind_start[0]
            paths, work, gap = self._search(wanted, settings, sections[places], own_start)
            return digest(paths._replace(places=places)), work, gap

        results, works, gaps = zip(*self._run.map(search, _batches(kind[asked]), ""), strict=True)
        self._run.work += (work := math.fsum(works))
        share = self._area_share[sections[asked]]
        self.effort.learn(work, time.monotonic() - started, np.concatenate(gaps), share)
        return list(results)

    def _search(
        self, wanted: Wanted, settings: dict[str, float], sections: IntArray, kind_start: IntArray
    ) -> tuple[Cheapest, float, FloatArray]:
        """Also return the work done, and the pricing gaps."""
        count, most = len(sections), max(wanted.most, 1)
        value, floor, listed = np.empty(count), np.empty(count), np.empty(count, np.int64)
        actions = np.empty((count, most, self._problem.years), np.uint8)
        actions[:, 0] = self._last[sections]
        excess, left_out = np.zeros((count, most)), np.empty(count) if wanted.most else None
        with self._kernels.lent() as kernel:
            work = kernel.search(
                wanted.charges,
                settings,
                sections,
                kind_start,
                self._problem.area[sections],
                self.effort.wanted_gap * self._area_share[sections],
                self._is_known[sections],
                *(actions, value, floor, listed),
                *(wanted.slack, excess if wanted.most else None, left_out),
            )
        if (floor[listed == 0] < np.inf).any():
            # No schedule was found within the memory allowed, but one may exist.
            self._run.stopped_by = "work_limit"
            raise OutOfTime
        self._last[sections], self._is_known[sections] = actions[:, 0], listed > 0
        gap = np.subtract(value, floor, out=np.zeros(count), where=listed > 0)
        gap[gap > _NO_FLOOR] = np.inf
        if left_out is not None:
            left_out[gap == np.inf] = -np.inf
        kept = np.arange(most) < listed[:, None]
        start = np.concatenate([[0], np.cumsum(listed)])
        paths = Cheapest(sections, value, start, actions[kept], excess[kept], left_out, gap)
        return paths, work + paths.actions.size * LISTED_YEAR_WORK / 4, gap


def _batches(kind: IntArray) -> list[IntArray]:
    """Split sections that are sorted by kind. Return each batch's starts of kinds, and its end."""
    starts = np.flatnonzero(np.diff(kind, prepend=kind[0] - 1))
    sizes = np.diff(starts, append=len(kind))
    large = np.flatnonzero(sizes > tuning.MOST_SHARING).tolist()
    parts = [
        starts[at] + np.arange(1, count) * sizes[at] // count
        for at in large
        if (count := math.ceil(sizes[at] / tuning.MOST_SHARING))
    ]
    edges = np.sort(np.concatenate([starts, *parts, [len(kind)]]))
    load = edges + tuning.KIND_LOAD * np.arange(len(edges))
    batch = load[:-1] // min(tuning.MOST_SHARING // 2, max(load[-1] // 8, 1))
    firsts = [*np.flatnonzero(np.diff(batch, prepend=-1)).tolist(), len(batch)]
    return [edges[first : stop + 1] for first, stop in pairwise(firsts)]
