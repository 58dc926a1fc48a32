"""What the two searches for the sections' best schedules have in common."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Generic, NamedTuple, TypeVar

from ..._kernels import lanes
from ..._model.arrays import Actions, FloatArray, IntArray
from ..problem.problem import Problem

K = TypeVar("K")


class Wanted(NamedTuple):
    """Each section's best schedule at these charges; with `most`, so many within `slack` of it."""

    charges: lanes.Charges
    slack: float = 0.0
    most: int = 0


class Cheapest(NamedTuple):
    """The cheapest schedules of some sections. Those of the j-th are `start[j]` to the next."""

    places: IntArray  # of the sections, among those asked for
    value: FloatArray  # of each section's best; infinite if it has no schedule
    start: IntArray
    actions: Actions
    excess: FloatArray  # over the section's best
    left_out: FloatArray | None  # by section: no other schedule has less excess
    pricing_gap: FloatArray | None  # by section: how far `value` may be above the least


class KernelPool(Generic[K]):
    """Lends each thread a kernel. They are used again, for the memory that they hold."""

    def __init__(self, problem: Problem, make: Callable[[], K]) -> None:
        self._problem, self._make = problem, make
        self._idle: list[K] = []

    @contextmanager
    def lent(self) -> Iterator[K]:
        try:
            kernel = self._idle.pop()
        except IndexError:
            kernel = self._make()
        try:
            yield kernel
        except lanes.NoValue as fault:
            raise self._problem.quoter.fault(*fault.args) from None
        finally:
            self._idle.append(kernel)
