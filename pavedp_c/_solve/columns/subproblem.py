"""Where options come from: a DP over schedules, or a caller's list."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ..._model.arrays import AnyArray, BoolArray, FloatArray, IntArray
from ..options import Options

T = TypeVar("T")


class NearBest(NamedTuple):
    """Options near each group's best, as plans not yet costed."""

    group: IntArray
    plan: AnyArray
    excess: FloatArray  # over the group's best found, at the duals

    @staticmethod
    def join(parts: Sequence["NearBest"]) -> "NearBest":
        return NearBest(*(np.concatenate(column) for column in zip(*parts, strict=True)))


class Subproblem(ABC):
    """Groups are numbered from 0. An option's value is weight * cost + duals . use.

    Pricing need not be exact, but it says how far off it may be, and every bound allows for that.
    """

    capacity: FloatArray  # by row
    row_scale: FloatArray  # a typical total use of each row
    cost_scale: float  # a typical total cost
    size: FloatArray  # by group: what its costs and uses grow with
    order: IntArray  # the groups, with those that are alike side by side
    is_slow = False  # finding a group's best takes far longer than pricing a list of options
    caps_spend: BoolArray = np.zeros(0, bool)  # by row, if `best_within` can search
    least_gain = 0.0  # no two choices differ in cost by less
    level_group = -1  # a group that stands for a quantity: it is decided last, to suit the others

    def is_slow_on(self, groups: IntArray) -> bool:
        """Whether these groups are slow, when they are priced again and again."""
        return self.is_slow

    @abstractmethod
    def best(
        self, duals: FloatArray, weight: float, groups: IntArray, digest: Callable[[Options], T]
    ) -> list[T]:
        """Find each group's option of least value; return `digest` of each batch of them.

        An option's value less its `pricing_gap` is a true lower bound on its group's least value.
        The gap is 0 where the option is proven best (None for a whole batch of those), and
        infinite where nothing is known.
        """

    @abstractmethod
    def near_best(
        self, duals: FloatArray, groups: IntArray, slack: float, most: int
    ) -> tuple[NearBest, FloatArray]:
        """List up to `most` options a group within `slack` of the best found, which comes first.

        Also returns, for each of `groups`, a true lower bound on the excess of its options left
        out. That is negative if one of them may be better than the best found.
        """

    def tighten(self, wanted_gap: float) -> bool:
        """Price with more effort from now on; return False if there is no more to give.

        The search asks when pricing gaps, and not the duals, hold its bound back. It would be
        content if they added up to `wanted_gap` over all groups.
        """
        return False

    def best_within(self, duals: FloatArray, held: Options, room: FloatArray) -> Options:
        """Return the best option of `held`'s group in which no job is too large for `room`.

        Only the rows that cap spend count, and `held` is within those.
        """
        return held

    @abstractmethod
    def appraise(self, groups: IntArray, plans: AnyArray) -> Options:
        """Return these plans with their cost and use."""

    @abstractmethod
    def least_work(self) -> Options:
        """Return, in order of group, the options most likely to fit."""
