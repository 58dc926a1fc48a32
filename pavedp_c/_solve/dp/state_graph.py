"""Lists every state of each section, as a graph whose paths are its schedules.

A block of sections shares one graph, which makes this the quicker way while states are few.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import IntArray
from ..problem.problem import Problem
from ..program.assembler import Assembled
from ..run import Run, chunks
from ..tuning import state_graphs as tuning
from .pricing import Cheapest, KernelPool, Wanted

T = TypeVar("T")


class _Size(NamedTuple):
    """Of the graphs, for each section."""

    rows: float
    growing_work: float
    pricing_work: float


@dataclass
class _Layout:
    """Sections in blocks, and the blocks in batches of a thread's work."""

    size: _Size
    pass_work: float  # for a section, once any graphs are kept
    batch_size: int
    batches: list[lanes.Graphs]
    grown: int = 0  # sections, over all passes


class StateGraphs:
    """Any method raises `lanes.TooManyStates` if it meets a graph that is too large.

    In `order`, neighbours are alike.
    """

    def __init__(self, problem: Problem, assembled: Assembled, order: IntArray, run: Run) -> None:
        self._problem, self._assembled, self._order, self._run = problem, assembled, order, run
        rules, checks = problem.simulator.rules, problem.has_formulas
        self._kernels = KernelPool(
            problem,
            lambda: lanes.ShortestPaths(
                assembled.program, rules, assembled.reads_work, checks, run.tick
            ),
        )
        self._rows_free = float(tuning.KEPT_ROWS)
        self._rank = np.empty(problem.count, np.int64)
        self._rank[order] = problem.sections
        self._whole = self._lay_out(order, self._probe(order, tuning.MOST_PROBED_ROWS))
        self._parts: dict[bytes, _Layout] = {}
        self.growing_work = self._whole.size.growing_work  # for a section

    def pass_work(self, sections: IntArray) -> float:
        """Return the work, for each section, of pricing these sections once more."""
        if len(sections) == len(self._order):
            return self._whole.pass_work
        return self._layout_for(np.sort(self._rank[sections]))[0].pass_work

    def _probe(self, sections: IntArray, most_rows: int) -> _Size:
        """Grow a few blocks, to foresee the size of the rest."""
        blocks = math.ceil(len(sections) / lanes.BLOCK)
        count = min(1 + blocks // 40, tuning.PROBED_BLOCKS)
        firsts = (2 * np.arange(count) + 1) * blocks // (2 * count) * lanes.BLOCK
        probed = np.concatenate([sections[first : first + lanes.BLOCK] for first in firsts])
        graphs, places = lanes.Graphs(probed, most_rows), np.arange(count) * lanes.BLOCK
        _, size = self._search(graphs, Wanted(self._no_charges()), places)
        self._run.charge(size.growing_work + size.pricing_work)
        return _Size(*(each * blocks / count / len(sections) for each in size))

    def _no_charges(self) -> lanes.Charges:
        years, treatments = self._problem.years, len(self._problem.treatments)
        nothing = np.zeros((1, years, max(self._assembled.outputs, treatments)))
        zone, permitted = (
            np.zeros(len(self._order), np.int32),
            np.ones((years, treatments + 1), "B"),
        )
        return lanes.Charges(zone, nothing, nothing, nothing + np.inf, permitted, None)

    def _lay_out(self, sections: IntArray, size: _Size) -> _Layout:
        parts = chunks(len(sections), size.growing_work + size.pricing_work, lanes.BLOCK, parts=8)
        # Keeping a small share of the graphs would cost memory and save little.
        rows = size.rows * len(sections)
        room = min(self._rows_free / rows, tuning.ROOM_TO_SPARE)
        room = room if room >= tuning.LEAST_SHARE_KEPT else 0.0
        self._rows_free -= min(room, 1.0) * rows
        batches = [
            lanes.Graphs(
                sections[at], tuning.MOST_ROWS, int(room * size.rows * (at.stop - at.start))
            )
            for at in parts
        ]
        pass_work = size.pricing_work + max(1 - room, 0.0) * size.growing_work
        return _Layout(size, pass_work, parts[0].stop, batches)

    def _layout_for(self, ranks: IntArray) -> tuple[_Layout, IntArray]:
        """Return blocks that hold the sections of these rising ranks, and their places there."""
        whole, size = self._whole, self._whole.size
        touched = np.count_nonzero(np.diff(ranks // lanes.BLOCK)) + 1
        if touched <= 3 * math.ceil(len(ranks) / lanes.BLOCK) + 2:
            return whole, ranks
        if (key := ranks.tobytes()) not in self._parts:
            sections = self._order[ranks]
            # Sections from far apart share fewer states.
            if size.rows * lanes.BLOCK > tuning.FEW_ROWS:
                size = self._probe(sections, tuning.MOST_ROWS)
            self._parts[key] = self._lay_out(sections, size)
        return self._parts[key], np.arange(len(ranks))

    def cheapest(
        self, wanted: Wanted, sections: IntArray, digest: Callable[[Cheapest], T]
    ) -> list[T]:
        ranks = self._rank[sections]
        asked = np.argsort(ranks, kind="stable")
        layout, places = self._layout_for(ranks[asked])
        # Fresh memory is slow to fill, so graphs are kept once growing them has cost as much.
        size, count = layout.size, layout.batch_size * len(layout.batches)
        pays = layout.grown * size.growing_work >= count * size.rows * tuning.KEEPING_WORK
        for graphs in layout.batches:
            graphs.keeps = pays or count <= tuning.KEPT_AT_ONCE
        layout.grown += len(places)
        batch_of = places // layout.batch_size
        tasks = [(int(batch_of[first]), first, stop) for first, stop in _equal_spans(batch_of)]

        def search(task: tuple[int, int, int]) -> tuple[T, float]:
            batch, first, stop = task
            own = places[first:stop] - batch * layout.batch_size
            paths, done = self._search(layout.batches[batch], wanted, own)
            work = done.growing_work + done.pricing_work + 1e5
            work += paths.actions.size * (tuning.LISTED_YEAR_WORK if wanted.most else 8)
            return digest(paths._replace(places=asked[first:stop])), work

        results = self._run.map(search, tasks, "")
        self._run.work += math.fsum(work for _, work in results)
        return [result for result, _ in results]

    def _search(
        self, graphs: lanes.Graphs, wanted: Wanted, places: IntArray
    ) -> tuple[Cheapest, _Size]:
        """Also return the size of all that was grown and priced."""
        count, most = len(places), max(wanted.most, 1)
        value, start = np.empty(count), np.empty(count + 1, np.int64)
        actions = np.empty((count * most, self._problem.years), np.uint8)
        excess, left_out = np.empty(count * most), np.empty(count) if wanted.most else None
        with self._kernels.lent() as kernel:
            kernel.nodes_grown = kernel.arcs_grown = kernel.rows_grown = kernel.arcs_priced = 0
            found = value, start, actions, excess, left_out
            kernel.list_best(graphs, wanted.charges, places, wanted.slack, most, *found)
            done = _Size(
                kernel.rows_grown + kernel.arcs_grown / 12,
                kernel.nodes_grown * self._assembled.node_work + 30 * kernel.arcs_grown,
                tuning.ARC_WORK * kernel.arcs_priced,
            )
        if start[-1] < len(excess):
            actions, excess = actions[: start[-1]].copy(), excess[: start[-1]].copy()
        return Cheapest(places, value, start, actions, excess, left_out, None), done


def _equal_spans(values: IntArray) -> Iterator[tuple[int, int]]:
    """Yield where each run of equal values starts and stops."""
    edges = np.flatnonzero(np.diff(values, prepend=-1, append=-1)).tolist()
    return pairwise(edges)
