"""One search's threads, clock, work limit and progress."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, Self, TypeAlias, TypeVar, cast

from .._kernels import REFUSAL
from .._model.errors import InputError

T = TypeVar("T")
R = TypeVar("R")

log = logging.getLogger("pavedp_c")

OPTIMAL_GAP = 1e-9
SEVERAL_LIMITS_GAP = 1e-4

# Work is counted, not timed, so that a run repeats. A unit is about a nanosecond of one core.
WORK_LIMIT = 60e9
# The work in one kernel call: short enough to answer Ctrl-C, long enough to hide Python.
CHUNK_WORK = 2e7

# The latest progress is reported again when it is this old, so that a caller sees life.
HEARTBEAT_SECONDS = 0.3

StopReason: TypeAlias = Literal["time_limit", "work_limit", "interrupt"]


@dataclass(frozen=True)
class Progress:
    """What a search is doing. Values that are not known yet are None.

    Attributes
    ----------
    stage : str
        A few words, which may change between releases.
    fraction : float or None
        How much of this stage is done.
    objective : float or None
        That of the best plan so far.
    bound : float or None
        The best proven bound so far.
    gap : float or None
        The relative gap between the two.
    """

    stage: str
    fraction: float | None = None
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None


OnProgress: TypeAlias = Callable[[Progress], object]


class OutOfTime(Exception):
    """Unwinds a search to the place that holds its best plan."""


def relative_gap(objective: float, bound: float) -> float:
    if objective == bound:
        return 0.0
    if objective == 0 or math.isinf(objective):
        return math.inf
    return abs(objective - bound) / abs(objective)


def allowance(gap: float, low: float, high: float) -> float:
    """Return how far a bound may lie below any cost from `low` to `high`, less a margin."""
    size = min(abs(low), abs(high))
    return 0.99 * max(gap, 1e-12) * size if math.isfinite(size) and not low < 0 < high else 0.0


def _is_number(value: Any, kind: type, least: float) -> bool:
    return isinstance(value, kind) and cast(float, value) >= least


def checked_gap(gap: float | None, default: float) -> float:
    if gap is None:
        return default
    if not _is_number(gap, Real, 0) or gap >= 1:
        raise InputError(f"gap is {gap!r}. Give a fraction from 0 to 1, such as 1e-4.")
    return float(gap)


class Run:
    """Shared by the stages of one search. A time limit replaces the work limit."""

    def __init__(
        self, workers: int = 1, time_limit: float | None = None, progress: OnProgress | None = None
    ) -> None:
        if not _is_number(workers, Integral, 1):
            raise InputError(f"workers is {workers!r}. Give a whole number, 1 or more.")
        if time_limit is not None and not _is_number(time_limit, Real, 0):
            raise InputError(f"time_limit is {time_limit!r}. Give a number of seconds.")
        self.workers = int(workers)
        self.time_limit = time_limit
        self.work = self._work_before = 0.0
        self.work_limit = WORK_LIMIT if time_limit is None else math.inf
        self.stopped_by: StopReason | None = None
        self.sign = 1.0  # turns a cost into the objective that is reported
        if REFUSAL:
            raise InputError(REFUSAL)
        self._started = time.monotonic()
        self._progress = progress
        self._thread = threading.get_ident()
        self._reported, self._reported_at = Progress("preparing"), self._started
        self._is_capped = self._is_pinned = False
        self._least_shown = -math.inf
        self._pool: ThreadPoolExecutor | None = None
        self._side: ThreadPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
        if self._side is not None:
            # HiGHS may take seconds to heed Ctrl-C. It shares nothing, so it can end alone.
            self._side.shutdown(wait=self.stopped_by != "interrupt", cancel_futures=True)

    @property
    def seconds_left(self) -> float:
        if self.time_limit is None:
            return math.inf
        return self.time_limit - (time.monotonic() - self._started)

    @property
    def work_left(self) -> float:
        return self.work_limit - self.work

    @property
    def used(self) -> float:
        """The share of the time or work limit that has gone."""
        if self.time_limit is None:
            return (self.work - self._work_before) / (self.work_limit - self._work_before)
        return (time.monotonic() - self._started) / self.time_limit if self.time_limit else 1.0

    def charge(self, work: float) -> None:
        """Count work done, and raise OutOfTime if the search must end."""
        self.work += work
        if self.stopped_by == "interrupt":
            raise KeyboardInterrupt
        if self.seconds_left <= 0 or self.work >= self.work_limit:
            self.stopped_by = "time_limit" if self.seconds_left <= 0 else "work_limit"
            raise OutOfTime
        self._beat()

    def tick(self) -> None:
        """For a long task on any thread: raise OutOfTime if nobody waits for it any more."""
        if self.seconds_left <= 0:
            self.stopped_by = self.stopped_by or "time_limit"
        if self.seconds_left <= 0 or self.stopped_by == "interrupt":
            raise OutOfTime
        self._beat()

    def _beat(self) -> None:
        if threading.get_ident() != self._thread or self.stopped_by == "interrupt":
            return
        if time.monotonic() - self._reported_at > HEARTBEAT_SECONDS:
            self._tell(self._reported)

    def set_aside(self, work: float) -> None:
        """Bring a time limit forward by what this work, which comes after the search, will take."""
        if self.time_limit is not None:
            self.time_limit = max(self.time_limit - work / 1e9 / self.workers, 0.0)

    def allow(self, work: float) -> None:
        """Raise the work limit to this much from now, for a problem whose every step is large.

        Within a share, the whole grows in proportion. A share of so much work stays as it is.
        """
        if not self._is_capped:
            self.work_limit = max(self.work_limit, self.work + work)

    @contextmanager
    def share(self, part: float, most_work: float = math.inf) -> Iterator[None]:
        """For a while, allow only this part of the time or work that is left."""
        saved = self.time_limit, self.work_limit, self._started, self._work_before
        was_capped, self._is_capped = self._is_capped, self._is_capped or most_work < math.inf
        if self.time_limit is not None:
            self.time_limit, self._started = part * max(self.seconds_left, 0.0), time.monotonic()
        self.work_limit = self.work + min(part * max(self.work_limit - self.work, 1.0), most_work)
        self._work_before, first_limit = self.work, self.work_limit
        try:
            yield
        finally:
            allowed = self.work_limit - first_limit if self.work_limit > first_limit else 0.0
            self.time_limit, self.work_limit, self._started, self._work_before = saved
            self.work_limit += allowed / part
            self._is_capped = was_capped
            if self.stopped_by != "interrupt":
                self.stopped_by = None

    @contextmanager
    def showing_only(self, stage: str, cost: float, bound: float) -> Iterator[None]:
        """Show this progress throughout searches whose cost is not the objective."""
        self.report(stage, cost, bound)
        self._is_pinned = True
        try:
            yield
        finally:
            self._is_pinned = False

    @contextmanager
    def showing_at_least(self, bound: float) -> Iterator[None]:
        """Show no lower bound than this, throughout a search that does not know of it."""
        self._least_shown = bound
        try:
            yield
        finally:
            self._least_shown = -math.inf

    def note_stop(self, stop: BaseException) -> None:
        if isinstance(stop, KeyboardInterrupt):
            self.stopped_by = "interrupt"

    def map(self, task: Callable[[T], R], items: Sequence[T], stage: str | None = None) -> list[R]:
        """Run `task` on the threads. A named stage shows progress and heeds the time limit."""
        futures = []
        if self.workers > 1 and len(items) > 1:
            self._pool = self._pool or ThreadPoolExecutor(self.workers, "pavedp")
            futures = [self._pool.submit(task, item) for item in items]
        results = []
        try:
            for result in map(self._awaited, futures) if futures else map(task, items):
                results.append(result)
                self._beat()
                if stage is not None and len(results) < len(items):
                    self.charge(0)
                    if stage:
                        self.report(stage, fraction=len(results) / len(items))
        except KeyboardInterrupt as stop:
            self.note_stop(stop)
            raise
        finally:
            # Tasks share kernels and graphs, so none may outlive this call.
            wait([future for future in futures[len(results) :] if not future.cancel()])
        return results

    def _awaited(self, future: Future[R]) -> R:
        while not wait([future], HEARTBEAT_SECONDS).done:
            self._beat()
        return future.result()

    def aside(self, task: Callable[[], R]) -> R:
        """Run `task` on a thread of this run's own, so that it leaves no state on the caller's."""
        self._side = self._side or ThreadPoolExecutor(1, "pavedp")
        return self._awaited(self._side.submit(task))

    def report(
        self,
        stage: str,
        cost: float = math.inf,
        bound: float = -math.inf,
        fraction: float | None = None,
    ) -> None:
        bound = max(bound, self._least_shown)
        objective, proven = (self.sign * x if math.isfinite(x) else None for x in (cost, bound))
        gap = None if objective is None or proven is None else relative_gap(objective, proven)
        if fraction is None:
            log.debug("%s: objective %s, bound %s, gap %s", stage, objective, proven, gap)
        self._tell(Progress(stage, fraction, objective, proven, gap))

    def _tell(self, progress: Progress) -> None:
        progress = self._reported if self._is_pinned else progress
        self._reported, self._reported_at = progress, time.monotonic()
        if self._progress is not None:
            self._progress(progress)


def chunks(count: int, work_each: float, multiple: int = 32, parts: int = 1) -> list[slice]:
    """Split `count` items into slices of at most CHUNK_WORK, and into `parts` if that pays."""
    size = min(CHUNK_WORK / work_each, max(count / parts, CHUNK_WORK / 20 / work_each))
    step = multiple * max(math.ceil(size / multiple), 1)
    return [slice(first, min(first + step, count)) for first in range(0, count, step)]
