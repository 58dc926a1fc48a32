"""Improves a small network's plan and bound with HiGHS, and checks what it returns."""

import math
from contextlib import suppress

import numpy as np

from ..._model.arrays import IntArray
from ..columns.search import SearchResult
from ..dp.best_schedules import BestSchedules
from ..lazy import lazy
from ..projects.setups import Setups, joins_work
from ..run import OutOfTime, Run
from ..stopping import Patience
from ..tuning import mip_search as tuning
from ..whole_plans import offer
from .flows import add_flows
from .graph import Arcs, GraphMaker, pruned
from .highs import BranchAndCut
from .matrix import Matrix
from .project_rows import add_projects

STAGE = "branching on single jobs"


class MipSearch:
    """Works on `best` in place, so that a search which is stopped keeps what it has found."""

    def __init__(self, schedules: BestSchedules, best: SearchResult, gap: float, run: Run) -> None:
        self._schedules, self._best, self._gap, self._run = schedules, best, gap, run
        self._problem = problem = schedules.problem
        self._setups = Setups(problem, schedules.limits) if joins_work(problem.scenario) else None
        self.may_fit = True  # given enough work

    @lazy
    def _graph(self) -> list[Arcs] | None:
        graph = GraphMaker(self._schedules, self._run).grow(tuning.MOST_ARCS)
        self.may_fit = graph is not None
        return graph

    def solve(self, work: float) -> bool:
        """Search while it pays, or return False if the programme is too large for this work."""
        best, run = self._best, self._run
        with suppress(OutOfTime):
            if (written := self._written(work / tuning.WORK_A_COLUMN)) is not None:
                run.report(STAGE, best.cost, best.bound)
                self._search(*written, work)
                run.report(STAGE, best.cost, best.bound)
                return True
        return False

    def _written(self, most_columns: float) -> tuple[Matrix, IntArray] | None:
        """Return the programme of the plans that may beat the best, and its jobs' columns."""
        schedules, problem, setups = self._schedules, self._problem, self._setups
        if self._graph is None:
            return None
        # Reduced costs leave the set-ups out, which is safe unless paying one can help.
        most_cost = math.inf if setups is not None and setups.can_help else self._best.cost
        graph = pruned(self._graph, problem.count, self._best.duals, schedules.capacity, most_cost)
        if sum(len(arcs.tail) for arcs in graph) > tuning.ARCS_A_COLUMN * most_columns:
            return None
        matrix = Matrix()
        matrix.add_rows(len(schedules.capacity), -np.inf, schedules.capacity)
        is_spend = schedules.limits.quantity < 0
        jobs = add_flows(matrix, graph, is_spend, problem.count, len(problem.treatments))
        if setups is not None:
            add_projects(matrix, setups, jobs, schedules.cost_weight, most_columns)
        return (matrix, jobs) if 0 < len(matrix.cost) <= most_columns else None

    def _search(self, matrix: Matrix, jobs: IntArray, work: float) -> None:
        best, run, exists = self._best, self._run, jobs >= 0
        sizes = [abs(each) for each in (best.cost, best.bound) if math.isfinite(each)]
        solver = BranchAndCut(matrix, min(sizes, default=0.0), 0.9 * self._gap, run)
        if best.plans is not None:
            is_done = best.plans[:, :, None] == np.arange(1, jobs.shape[2] + 1)
            solver.start_from(jobs[exists], is_done[exists].astype(float))
        patience = Patience(run, *(part * work for part in tuning.MIP_PARTS))
        try:
            solver.solve(lambda gap: patience.is_spent(gap) or patience.work_left <= 0)
        finally:
            for values in solver.solutions[::-1]:
                is_done = exists & (values[jobs] > 0.5)
                actions = (is_done.argmax(axis=2) + is_done.any(axis=2)).astype(np.uint8)
                if offer(self._schedules, best, actions):
                    break
            # A bound that a known plan beats shows that HiGHS has gone wrong.
            if solver.bound <= best.cost + solver.tolerance:
                is_proven = solver.bound >= best.cost - solver.tolerance
                bound = best.cost if is_proven else solver.bound - solver.tolerance
                best.bound = max(best.bound, bound)
        if self._setups is not None and best.plans is not None and best.is_within(self._gap):
            # The search over chains is now over, and may have had no time to find its duals.
            best.duals = solver.relaxed_duals()[: len(best.duals)]
