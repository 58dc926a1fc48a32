"""The one rule by which a search with default options ends short of its gap."""

import math

from .run import Run
from .tuning.integer_search import WORTHWHILE


class Patience:
    """Says when more work no longer pays. Work is counted from when this is made."""

    def __init__(self, run: Run, least_work: float, most_work: float = math.inf) -> None:
        self._run, self._started = run, run.work
        self._least_work, self._most_work = least_work, most_work
        self._gaps: list[tuple[float, float]] = []  # after each round: the work so far, the gap

    @property
    def work_left(self) -> float:
        return self._started + self._most_work - self._run.work

    def is_spent(self, gap: float) -> bool:
        """Note the cost less the bound after a round of search, and return whether to end.

        That is at the most work, or after the least if its latter half hardly narrowed the gap.
        A search that has no plan yet, or no bound, is ended only by the run's own limits.
        """
        if not math.isfinite(gap):
            return False
        work = self._run.work - self._started
        earlier = [then for at, then in self._gaps if at <= work / 2]
        self._gaps.append((work, gap))
        has_stalled = bool(earlier) and earlier[-1] - gap < WORTHWHILE * gap
        return work >= self._most_work or (work >= self._least_work and has_stalled)
