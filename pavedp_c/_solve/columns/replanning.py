"""Makes a choice fit, and then improves it, by pricing one group at a time in the room left.

Over a long plan, few of the schedules nearest the best keep out of a full year, and under a
decision tree a job cannot be moved without changing those that follow. Pricing allows for both.
"""

import numpy as np

from ..._model.arrays import BoolArray, FloatArray
from ..options import Options
from ..tuning import integer_search as tuning
from .incumbent import Incumbent


class Replanning:
    """Changes the largest groups, largest first. `safe` is by group, as is every choice."""

    def __init__(self, incumbent: Incumbent, safe: Options) -> None:
        self._incumbent, self._subproblem, self._safe = incumbent, incumbent.subproblem, safe
        self._room, self._until = self._subproblem.capacity, 0.0
        self.options: list[Options] = []  # all that it has chosen

    def improve(self, choice: Options, duals: FloatArray, work: float) -> None:
        """Start from a choice that need not fit, and offer the result of each sweep."""
        subproblem, run = self._subproblem, self._incumbent.run
        is_spend, self._until = subproblem.caps_spend, run.work + work
        largest = np.argsort(-subproblem.size, kind="stable")[: tuning.REPLANNED_GROUPS]
        others = choice.take(np.setdiff1d(choice.group, largest))
        # Room for its safe option is kept for each group, until its turn comes.
        held = [self._safe.take(group) for group in largest[:, None]]
        self._room = subproblem.capacity - Options.join([others, *held]).use.total(len(duals))
        for at, safe in enumerate(held):
            held[at] = self._exchanged(safe, choice.take(safe.group), is_spend)
            if held[at] is safe:
                held[at] = self._exchanged(safe, self._best(safe, duals), is_spend)
        self._offer(others, held)
        for share in tuning.REPLANNING_DUALS:
            if run.work >= self._until:
                return
            lower = np.where(is_spend, share * duals, duals)
            held = [self._exchanged(each, self._best(each, lower), True) for each in held]
            self._offer(others, held)

    def _best(self, held: Options, duals: FloatArray) -> Options:
        run = self._incumbent.run
        if run.work >= self._until:
            return held
        run.charge(tuning.REPLANNING_WORK_A_ROW * len(duals))
        room = np.maximum(self._room, 0.0) + held.use.total(len(duals))
        return self._subproblem.best_within(duals, held, room)

    def _exchanged(self, held: Options, wanted: Options, heeded: BoolArray | bool) -> Options:
        """Return `wanted` in place of `held`, unless it would add to a heeded row's overrun."""
        change = wanted.use.total(len(self._room)) - held.use.total(len(self._room))
        if (heeded & (change > np.maximum(self._room, 0.0))).any():
            return held
        self._room = self._room - change
        return wanted

    def _offer(self, others: Options, held: list[Options]) -> None:
        changed = Options.join(held)
        self.options = [Options.join([*self.options, changed]).distinct()]
        self._incumbent.offer(others, changed)
        self._incumbent.report("improving the plan")
