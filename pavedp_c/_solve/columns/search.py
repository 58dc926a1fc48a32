"""The stages of a search under several limits."""

import math
from dataclasses import dataclass

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..run import OutOfTime, Run, relative_gap
from .closing import Relaxed, close_gap
from .duals import WarmStart
from .incumbent import Incumbent
from .relaxation import Relaxation
from .subproblem import Subproblem


@dataclass
class SearchResult:
    plans: AnyArray | None  # None if no choice was found
    cost: float
    bound: float  # infinite if it is proven that no choice fits
    duals: FloatArray
    # If not even a mix of options fits: the closest mix's overrun, and the rows that prove it.
    overrun: FloatArray | None = None
    conflict: IntArray | None = None
    warm_start: WarmStart | None = None

    def is_within(self, gap: float) -> bool:
        """Whether it is proven that near to the best, or that no choice fits."""
        return self.bound >= self.cost or relative_gap(self.cost, self.bound) <= max(gap, 1e-12)

    def take(self, later: "SearchResult") -> None:
        """Keep what is better in the result of a later search of the same problem."""
        if later.cost < self.cost:
            self.plans, self.cost = later.plans, later.cost
        if later.bound > -math.inf:
            self.duals, self.warm_start = later.duals, later.warm_start
            self.overrun, self.conflict = later.overrun, later.conflict
        self.bound = min(max(self.bound, later.bound), self.cost)


def search(
    subproblem: Subproblem,
    gap: float,
    run: Run,
    *,
    overrun_weight: FloatArray | None = None,
    polish: bool = False,
    known: AnyArray | None = None,
    guess: FloatArray | WarmStart | None = None,
    relax: bool = False,
    outside: float = math.inf,
) -> SearchResult:
    """Find the cheapest choice that fits, starting from a `known` one and a `guess` at the duals.

    If none fits, the overrun is put on the rows of least `overrun_weight`. With `polish`, a small
    problem gets a little more work to prove its optimum after reaching the gap. With `relax`,
    the search ends once it has the duals and their bound. If the subproblem has only some of the
    caller's plans, `outside` is a bound on the others, and no higher one is shown as progress.
    """
    incumbent = Incumbent(subproblem, gap, run, outside)
    relaxation = Relaxation(incumbent, overrun_weight)
    try:
        if known is not None:
            incumbent.offer(subproblem.appraise(np.arange(len(known)), known))
        if len(subproblem.capacity):
            incumbent.offer(safe := subproblem.least_work())
            relaxation.solve(safe, WarmStart(guess) if isinstance(guess, np.ndarray) else guess)
            if (pricing := relaxation.pricing) is not None and not (incumbent.closed or relax):
                run.charge(0)
                relaxed = Relaxed(
                    pricing.duals, pricing.value, pricing.pricing_gap, pricing.support(), safe
                )
                close_gap(incumbent, relaxed, polish)
        else:
            relaxation.solve_without_limits()
    except (OutOfTime, KeyboardInterrupt) as stop:
        run.note_stop(stop)
    return _result(incumbent, relaxation)


def _result(incumbent: Incumbent, relaxation: Relaxation) -> SearchResult:
    pricing = relaxation.pricing
    bound = incumbent.bound if pricing is None else max(incumbent.bound, pricing.bound)
    if incumbent.found and incumbent.cost - bound <= 1.01 * incumbent.noise:
        bound = incumbent.cost
    return SearchResult(
        incumbent.plans() if incumbent.found else None,
        incumbent.cost,
        bound,
        np.zeros(len(incumbent.subproblem.capacity)) if pricing is None else pricing.duals,
        relaxation.overrun,
        relaxation.conflict,
        pricing.warm_start() if pricing is not None and pricing.value > -math.inf else None,
    )
