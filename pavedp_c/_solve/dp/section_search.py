"""Each section's cheapest schedules: from a list of its states if they are few, else by labels."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import CodeArray, FloatArray, IntArray
from ..lazy import lazy
from ..problem.problem import Problem
from ..program.expressions import CONDITION, Expression
from ..run import Run, chunks
from ..tuning import label_search as tuning
from ..tuning.state_graphs import FEWEST_PASSES
from .kinds import kinds_of
from .label_search import LabelSearch
from .pricing import Cheapest, Wanted
from .state_graph import StateGraphs

T = TypeVar("T")


class SectionSearch:
    """Serves any limits that have the same `amounts` and zones, whatever their values."""

    def __init__(
        self,
        problem: Problem,
        amounts: Sequence[Expression],
        zone: CodeArray,
        cost_scale: float,
        run: Run,
    ) -> None:
        self._problem, self._zone, self._cost_scale, self._run = problem, zone, cost_scale, run
        self._outcome = [problem.section_model.checked_cost(problem.yearly_cost), *amounts]
        self._assembled = problem.simulator.program(self._outcome[0], amounts)
        self.order = _alike_together(problem, zone, run)
        self._graphs: StateGraphs | None = None
        with suppress(lanes.TooManyStates):
            graphs = StateGraphs(problem, self._assembled, self.order, run)
            if self._is_quicker(graphs):
                self._graphs = graphs
                run.allow(FEWEST_PASSES * graphs.pass_work(self.order) * problem.count)

    def _is_quicker(self, graphs: StateGraphs) -> bool:
        count = self._problem.count
        beyond_labels = (graphs.growing_work - tuning.SECTION_WORK) * count - tuning.CALL_WORK
        return beyond_labels <= 0 or beyond_labels <= tuning.KIND_WORK * (self._kind.max() + 1)

    @lazy
    def _kind(self) -> IntArray:
        return kinds_of(self._problem, self._outcome, self._zone, self._run)

    @lazy
    def _labels(self) -> LabelSearch:
        return LabelSearch(
            self._problem, self._assembled, self.order, self._kind, self._cost_scale, self._run
        )

    def pass_work(self, sections: IntArray) -> float:
        """Return the work, for each section, of pricing these once more; infinite if not known."""
        if self._graphs is not None:
            try:
                return self._graphs.pass_work(sections)
            except lanes.TooManyStates:
                self._graphs = None
        return math.inf

    def tighten(self, wanted_gap: float) -> bool:
        return self._graphs is None and self._labels.effort.tighten(wanted_gap)

    def cheapest(
        self, wanted: Wanted, sections: IntArray, digest: Callable[[Cheapest], T]
    ) -> list[T]:
        """Return `digest` of each batch. The batches do not depend on the number of workers."""
        if not len(sections):
            return []
        if self._graphs is not None:
            try:
                return self._graphs.cheapest(wanted, sections, digest)
            except lanes.TooManyStates:  # the probes met only the smaller graphs
                self._graphs = None
        return self._labels.cheapest(wanted, sections, digest)


def _alike_together(problem: Problem, zone: CodeArray, run: Run) -> IntArray:
    """Return the sections in an order in which neighbours are allowed much the same work."""
    tests = [work.when for work in problem.section_model.dynamics.works if work.when is not None]
    watched, years = [CONDITION, *tests], problem.years if tests else 1

    def likeness(part: slice) -> FloatArray:
        untreated = np.zeros((part.stop - part.start, years), np.uint8)
        values = problem.simulator.trace(problem.sections[part], untreated, before=watched).before
        allowed = values[1:] != 0
        first_allowed = np.where(allowed.any(axis=2), allowed.argmax(axis=2), years)
        return np.vstack([-values[0, :, 0], first_allowed])

    keys = np.hstack(run.map(likeness, chunks(problem.count, 50 * years * len(watched)), ""))
    return np.lexsort((*keys, problem.section_model.families.code, zone)).astype(np.int64)
