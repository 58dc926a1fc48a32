"""Sees to it that a search which is stopped returns no less than the agencies' usual rules give."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Event
from typing import Self

from .._model.arrays import Actions
from .._model.errors import InputError
from .baselines import METHODS, baseline_actions
from .columns.search import SearchResult
from .dp.best_schedules import BestSchedules
from .projects.setups import joins_work
from .run import OutOfTime, Run
from .tuning import fallback as tuning
from .whole_plans import offer

_LOOK_UP_SECONDS = 0.02  # while waiting, how often the time limit is checked


class Fallback:
    """Surrounds a search. The baselines never steer it, so their timing changes no plan.

    Slow ones get a thread of their own, since nobody knows which of the two will finish in time.
    """

    def __init__(self, schedules: BestSchedules, run: Run) -> None:
        self._schedules, self._run = schedules, run
        problem = schedules.problem
        choices = problem.count * problem.years * (1 + len(problem.treatments))
        is_slow = joins_work(problem.scenario) or problem.scenario.condition.minimum is not None
        self._seconds = tuning.SECONDS_A_CHOICE * choices * (tuning.SLOW_FACTOR if is_slow else 1)
        self._plans: list[Actions] = []
        self._thread = ThreadPoolExecutor(1, "pavedp")
        self._task: Future[None] | None = None
        self._is_due, self._is_over = Event(), False

    def __enter__(self) -> Self:
        if self._seconds > tuning.MOMENT_SECONDS:
            delay = min(tuning.DELAY * self._seconds, tuning.HEAD_START * self._run.seconds_left)
            self._task = self._thread.submit(self._work_out, delay)
        return self

    def __exit__(self, *_: object) -> None:
        self._is_over = True
        self._is_due.set()
        self._thread.shutdown()

    def improve(self, best: SearchResult, gap: float) -> None:
        """If the search ended short, give it the best baseline that keeps the limits."""
        if best.is_within(min(gap, tuning.NEAR_GAP)):
            return
        try:
            if self._task is None:
                self._work_out(0.0)
            else:
                self._run.tick()  # a search that is stopped starts nothing more
                self._is_due.set()
                while not wait([self._task], _LOOK_UP_SECONDS).done:
                    self._run.tick()
                self._task.result()
        except (OutOfTime, KeyboardInterrupt) as stop:
            self._run.note_stop(stop)
        for actions in self._plans.copy():
            offer(self._schedules, best, actions)

    def _work_out(self, delay_seconds: float) -> None:
        self._is_due.wait(delay_seconds)
        for method in reversed(METHODS):  # the last is usually the best
            self._tick()
            # A formula may have no value where a baseline breaks a rule.
            with suppress(InputError):
                self._plans.append(baseline_actions(self._schedules.problem, method, self._tick))

    def _tick(self) -> None:
        if self._is_over:
            raise OutOfTime
