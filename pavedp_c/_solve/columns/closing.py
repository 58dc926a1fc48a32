"""From the linear relaxation to whole choices: rounding, local search and proof, in turn."""

import math
from typing import NamedTuple

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..options import Options
from ..run import OPTIMAL_GAP, relative_gap
from ..stopping import Patience
from ..tuning import integer_search as tuning
from .incumbent import Incumbent
from .local_search import LocalSearch
from .pool import Pool
from .proof import Prover, merge_pool
from .replanning import Replanning
from .shortlist import other_duals, shortlist


class Relaxed(NamedTuple):
    """What column generation leaves for the integer search."""

    duals: FloatArray
    value: float  # the Lagrangian bound at these duals, if pricing found the best options
    pricing_gap: float  # how much less is proven
    support: Options  # options for every group, of which some mix fits the limits
    safe: Options  # by group: the options most likely to fit


def close_gap(incumbent: Incumbent, relaxed: Relaxed, polish: bool) -> None:
    """Improve the incumbent and its bound until they meet, or the run ends.

    `polish` says that the user set no gap. A small problem then gets a little more work to prove
    its optimum; and without a time limit, the search ends when more work no longer pays.
    """
    if relaxed.pricing_gap > incumbent.allowance_from(relaxed.value):
        incumbent.estimate = relaxed.value
    if incumbent.run.time_limit is not None:
        # A fair plan at once, in case the time runs out during the first rounding.
        first = np.unique(relaxed.support.group, return_index=True)[1]
        incumbent.offer_blend(relaxed.safe, relaxed.support.take(first))
    closing = _Closing(incumbent, relaxed)
    if len(incumbent.subproblem.capacity) == 1 and closing.merge():
        return
    closing.close(math.inf, polish and incumbent.run.time_limit is None)
    if polish and closing.few and incumbent.found and incumbent.closed:
        incumbent.gap = OPTIMAL_GAP
        closing.close(incumbent.run.work + tuning.POLISH_WORK, False)


class _Closing:
    def __init__(self, incumbent: Incumbent, relaxed: Relaxed) -> None:
        self._incumbent, self._relaxed, self._run = incumbent, relaxed, incumbent.run
        self._subproblem = subproblem = incumbent.subproblem
        self.few = len(subproblem.size) <= tuning.FEW_GROUPS
        self._unmet = relaxed.safe.use.total(len(subproblem.capacity)) > subproblem.capacity
        self._prover = Prover(incumbent, relaxed.duals, relaxed.value - relaxed.pricing_gap)
        self._duals, self._size = relaxed.duals, tuning.POOLS[0]  # of the local search's pool
        self._search: LocalSearch | None = None
        self._rounds = self._options = 0
        self._replanning = Replanning(incumbent, relaxed.safe)
        self._row_factor = max(1.0, np.count_nonzero(relaxed.duals) / tuning.TOWN_ROWS)
        factor = max(self._row_factor, len(subproblem.size) / tuning.TOWN_GROUPS)
        factor = min(factor, tuning.MOST_STOP_FACTOR)
        self._near_patience, self._far_patience = (
            Patience(self._run, each * tuning.LEAST_WORK, each * tuning.MOST_WORK)
            for each in (factor, max(factor, tuning.FAR_STOP_FACTOR))
        )

    def merge(self) -> bool:
        """Search under one limit by the knapsack merge; False if that leaves it to the others."""
        merge_pool(self._incumbent, self._pool(tuning.POOLS[0], with_incumbent=False))
        return self._prover.prove_by_merge() and self._incumbent.found

    def close(self, until: float, while_it_pays: bool) -> None:
        """Look for better choices and higher bounds in turn, with more effort each round."""
        incumbent, run = self._incumbent, self._run
        while not incumbent.closed and run.work < until:
            work = (
                self._row_factor * tuning.ROUND_WORK[min(self._rounds, len(tuning.ROUND_WORK) - 1)]
            )
            if while_it_pays and incumbent.found:
                left = self._patience.work_left
                work = min(work, max(left / (1 + self._proof_ratio()), tuning.ROUND_WORK[0]))
            self._improve(work)
            if self._rounds or self.few:
                self._prover.prove(work * self._proof_ratio())
            self._rounds += 1
            gap = incumbent.cost - incumbent.likely_bound
            if while_it_pays and not incumbent.closed and self._patience.is_spent(gap):
                run.stopped_by = "work_limit"
                return

    @property
    def _is_far(self) -> bool:
        return relative_gap(self._incumbent.cost, self._incumbent.likely_bound) > tuning.FAR_GAP

    @property
    def _patience(self) -> Patience:
        return self._far_patience if self._is_far else self._near_patience

    @property
    def _is_quick(self) -> bool:
        return self.few and self._rounds < tuning.QUICK_ROUNDS

    def _improve(self, work: float) -> None:
        self._size = tuning.POOLS.get(self._rounds, self._size)
        if self._reprice() or self._rounds in tuning.POOLS:
            self._start_search(self._pool(self._size, with_incumbent=self._rounds > 0))
        if self._is_quick:
            work = min(work, tuning.QUICK_WORK_AN_OPTION * self._options, tuning.MOST_QUICK_WORK)
        if self._search is None:
            self._run.charge(work)  # a round with nothing to try must still bring the end nearer
        else:
            self._search.improve(work, first=not self._rounds)
            self._replan(self._search, tuning.REPLANNING_RATIO * work)

    def _replan(self, search: LocalSearch, work: float) -> None:
        """While the plan is poor, mend the last rounding, and add its options to the pool."""
        is_poor = self._incumbent.found and self._is_far and not self._incumbent.closed
        if not (is_poor and self._subproblem.caps_spend.any()):
            return
        self._replanning.improve(search.rounded(), self._duals, work)
        parts = [*search.pool.fixed, search.pool.open, *self._replanning.options]
        self._start_search(Pool.of(parts, self._subproblem.capacity))

    def _start_search(self, pool: Pool) -> None:
        self._search, self._options = None, len(pool.open.cost)
        if self._options:
            support = self._relaxed.support
            self._search = LocalSearch(self._incumbent, pool, self._duals, support, self._rounds)
        else:
            self._incumbent.offer(*pool.fixed)

    def _reprice(self) -> bool:
        """While nothing fits, search at the duals of stricter limits; return whether they changed.

        Whole jobs achieve less than a mix does. Where a limit needs work, that must be made up
        by options which look dear at the mix's duals.
        """
        if self._incumbent.found or self._search is None or self._is_quick:
            return False
        strict = self._unmet & (self._relaxed.duals > 0)
        reserve = tuning.RESERVES[(self._rounds - 1) % len(tuning.RESERVES)]
        duals = None
        while duals is None and strict.any() and reserve >= min(tuning.RESERVES) / 2:
            duals = self._search.duals_with_reserve(np.where(strict, reserve, 0.0))
            reserve /= 2
        self._duals = self._duals if duals is None else duals
        return duals is not None

    def _proof_ratio(self) -> float:
        """Return the work for proof, over that for local search: much where proof is in reach."""
        incumbent, floor = self._incumbent, self._relaxed.value
        near = incumbent.bound - floor > tuning.IN_REACH * (incumbent.cost - floor)
        in_reach = near or self._is_quick or not incumbent.found
        smallness = tuning.PROVABLE_GROUPS / len(self._subproblem.size)
        ratio = 1.0 if in_reach else smallness * smallness * smallness
        return min(max(ratio, tuning.LEAST_PROOF_RATIO), 1.0)

    def _pool(self, size: tuning.PoolSize, with_incumbent: bool) -> Pool:
        incumbent, subproblem, relaxed = self._incumbent, self._subproblem, self._relaxed
        most = size.groups // tuning.SLOW_DIVISOR if subproblem.is_slow else size.groups
        groups = self._sample(most)
        count = min(size.options, size.options_a_group * len(groups))
        listed = shortlist(subproblem, self._duals, groups, incumbent.cost - relaxed.value, count)
        parts = [relaxed.support, listed, *self._replanning.options]
        # With its safe option, each group can give ground.
        parts.append(relaxed.safe.take(groups))
        variants = max(size.variants, tuning.UNMET_VARIANTS * bool(self._unmet.any()))
        varied = self._sample(most // tuning.VARIED_DIVISOR)
        for duals in other_duals(subproblem, self._duals, self._unmet, variants):
            parts += subproblem.best(duals, 1.0, varied, lambda batch: batch)
            self._run.charge(0)
        if with_incumbent and incumbent.found:
            parts.append(incumbent.choice())
        self._run.charge(sum(100 * len(part.cost) + 20 * len(part.use.rows) for part in parts))
        return Pool.of(parts, subproblem.capacity)

    def _sample(self, count: int) -> IntArray:
        """Return at most about this many groups, evenly spread, and the level group if any."""
        order = self._subproblem.order
        taken = order == self._subproblem.level_group
        taken[np.arange(min(count, len(order))) * len(order) // min(count, len(order))] = True
        sample: IntArray = order[taken]
        return sample
