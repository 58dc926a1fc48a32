"""Assembles the search for a plan under limits."""

import math
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

from .._model.arrays import AnyArray, FloatArray
from .columns.duals import WarmStart
from .columns.search import SearchResult, search
from .columns.subproblem import Subproblem
from .dp.best_schedules import BestSchedules
from .mip.search import MipSearch
from .projects.planner import search_projects
from .projects.setups import joins_work
from .run import OPTIMAL_GAP, OutOfTime, Run
from .tuning import mip_search as tuning
from .tuning.integer_search import FEW_GROUPS


def search_plans(
    sections: Subproblem,
    schedules: BestSchedules,
    gap: float,
    run: Run,
    *,
    overrun_weight: FloatArray | None = None,
    polish: bool = False,
    known: AnyArray | None = None,
    guess: WarmStart | None = None,
    relax: bool = False,
) -> SearchResult:
    """Find the best plan. The arguments are those of `search`.

    Column generation searches the sections, or with projects their chains. On a small network
    that it does not settle at once, it takes turns with a mixed-integer programme.
    `sections` is `schedules`, or wraps it and adds groups of its own at the end.
    """
    problem = schedules.problem
    method = partial(search, sections)
    if joins_work(problem.scenario):
        method = partial(search_projects, sections, schedules)
    by_columns = partial(
        method, gap, run, overrun_weight=overrun_weight, polish=polish, relax=relax
    )
    if relax or sections is not schedules or problem.count > tuning.MOST_SECTIONS:
        return by_columns(known=known, guess=guess)

    turns = _Turns(by_columns, schedules, gap, polish, run)
    try:
        turns.take(known, guess)
    except (OutOfTime, KeyboardInterrupt) as stop:
        run.note_stop(stop)
    return turns.best


class _Turns:
    """Column generation and the programme in ever longer turns, each from the best plan so far."""

    def __init__(
        self,
        by_columns: Callable[..., SearchResult],
        schedules: BestSchedules,
        gap: float,
        polish: bool,
        run: Run,
    ) -> None:
        self._by_columns, self._gap, self._run = by_columns, gap, run
        self._sections, self._may_end = schedules.problem.count, polish and run.time_limit is None
        self._wants_proof = polish and self._sections <= FEW_GROUPS
        has_projects = joins_work(schedules.problem.scenario)
        self._far_gap = tuning.FAR_GAP_WITH_PROJECTS if has_projects else tuning.FAR_GAP
        self.best = SearchResult(None, math.inf, -math.inf, np.zeros(len(schedules.capacity)))
        self._mip = MipSearch(schedules, self.best, OPTIMAL_GAP if self._wants_proof else gap, run)

    def take(self, known: AnyArray | None, guess: WarmStart | None) -> None:
        best, run = self.best, self._run
        work = min(tuning.FIRST_WORK, tuning.FIRST_WORK_A_SECTION * self._sections)
        with run.share(tuning.FIRST_SHARE, work):
            if self._columns_finish(known, guess):
                return
        work = max(tuning.TURN_WORK, tuning.TURN_WORK_A_SECOND * (run.time_limit or 0.0))
        if self._may_end and not self._wants_proof and best.is_within(tuning.NEAR_GAP):
            with run.share(1.0, tuning.NEAR_TURN_SHARE * work):
                self._columns_finish(best.plans)
            return
        for turn in count():
            with run.share(tuning.MIP_SHARE):
                is_tried = self._mip.solve(min(work, run.work_left))
            if is_tried and best.is_within(self._gap):
                return
            run.charge(0)
            if not is_tried and (best.plans is not None or not self._mip.may_fit):
                self._columns_finish(best.plans)
                return
            with run.share(1.0, work):
                if self._columns_finish(best.plans):
                    return
            is_enough = best.is_within(self._far_gap) or (turn > 0 and best.plans is not None)
            if best.is_within(self._gap) or (self._may_end and is_enough):
                return
            run.charge(0)
            work *= tuning.TURN_GROWTH

    def _columns_finish(self, known: AnyArray | None, guess: WarmStart | None = None) -> bool:
        """Give column generation a turn, and return whether that ends the search."""
        best, run = self.best, self._run
        if best.duals.any():
            guess = WarmStart(best.duals, is_rough=True)
        with run.showing_at_least(best.bound):
            best.take(self._by_columns(known=known, guess=guess))
        is_settled = best.plans is not None or best.bound == math.inf
        return run.stopped_by == "interrupt" or (run.stopped_by is None and is_settled)
