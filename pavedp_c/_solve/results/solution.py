"""What a search returns, before it is dressed as a Plan."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ..._model.arrays import Actions, BoolArray, FloatArray
from ..._model.errors import StoppedError
from ..run import OPTIMAL_GAP, Run, StopReason, relative_gap

Status: TypeAlias = Literal["optimal", "within_gap", "stopped"]


@dataclass(frozen=True)
class Solution:
    """Holds no network, so it is cheap to send between processes."""

    actions: Actions
    cost: float  # the objective, as a cost to minimise
    bound: float
    duals: FloatArray  # of each row of the limits
    wanted_gap: float = OPTIMAL_GAP
    stopped_by: StopReason | None = None
    in_the_way: BoolArray | None = None  # rows that bind although they have no price
    needs_check: bool = False  # by the evaluator, before it is returned
    work: float = 0.0  # that the search counted
    keeping_cost: float = 0.0  # the part of `cost` that keeping adopted jobs added


def status_of(cost: float, bound: float, wanted_gap: float) -> Status:
    gap = relative_gap(cost, bound)
    if gap <= OPTIMAL_GAP:
        return "optimal"
    return "within_gap" if gap <= wanted_gap else "stopped"


def nothing_found(run: Run) -> BaseException:
    """Return the error for a search that ended with neither a plan nor a proof."""
    if run.stopped_by == "interrupt":
        return KeyboardInterrupt()
    limit = "time" if run.stopped_by == "time_limit" else "work"
    return StoppedError(
        f"The search reached its {limit} limit before it found a plan. One may still exist. "
        "Give a longer time limit, or loosen the limits."
    )
