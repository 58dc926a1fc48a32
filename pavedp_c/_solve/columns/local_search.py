"""Finds good choices in a pool: the large jobs by rounding the best mix, the rest by refilling."""

import math
from collections.abc import Generator, Iterator
from copy import copy
from typing import NamedTuple

import numpy as np

from ..._kernels.refill import Refill
from ..._model.arrays import FloatArray, IntArray
from ..options import Options, owners
from ..run import CHUNK_WORK
from ..tuning import integer_search as tuning
from .incumbent import Incumbent
from .pool import Pool, Rounding


class _Step(NamedTuple):
    work: float
    choice: IntArray | None = None  # one that fits, and is its chain's best so far
    rounded: IntArray | None = None  # where its chain starts, which need not fit


class LocalSearch:
    """Runs a fixed number of chains side by side, so that the workers do not change the result.

    The pool must have open groups, and hold `support`, the options of the best mix.
    """

    def __init__(
        self, incumbent: Incumbent, pool: Pool, duals: FloatArray, support: Options, seed: int
    ) -> None:
        self._incumbent, self.pool, self._duals = incumbent, pool, duals
        self._random = np.random.default_rng(seed + tuning.SEED)
        self._level_group = incumbent.subproblem.level_group
        self._has_level = bool((pool.groups == self._level_group).any())
        self._excess = pool.excess(duals)
        self._ranked = np.lexsort((self._excess, pool.open.group))
        self._best_priced = self._ranked[pool.start[:-1]]
        overrun = pool.open.use.take(self._best_priced).total(len(duals)) - pool.room
        # What a choice would cost if it lost nothing.
        self._floor = pool.cost_of(self._best_priced) + math.fsum(duals * overrun)
        self._weight = weight = self._row_weights()
        self._typical = self._typical_change(weight)
        self._core = self._core_options(support)
        self._core_pool = pool.narrowed(self._core)
        arrays = (pool.start, self._excess, *pool.open.use, pool.room, duals, weight)
        self._chains = [
            Refill(*arrays, self._typical, tuning.REFILL, int(self._random.integers(1 << 62)))
            for _ in range(tuning.CHAINS)
        ]
        self._rounded = self._best_priced
        incumbent.run.charge(300 * len(self._excess))

    def _row_weights(self) -> FloatArray:
        """Return what a unit of each row counts for: between its dual and the rows' mean."""
        subproblem, duals = self._incumbent.subproblem, self._duals
        mean = (duals * subproblem.row_scale).mean() or subproblem.cost_scale / len(duals)
        usual = mean / subproblem.row_scale
        return np.where(duals > 1e-6 * usual, (duals + usual) / 2, tuning.SLACK_ROW_WEIGHT * usual)

    def _typical_change(self, weight: FloatArray) -> float:
        """Return the median of the largest weighted difference between a group's two best."""
        first = self.pool.start[:-1][:: len(self._best_priced) // 256 + 1]
        difference = np.zeros((len(first), len(weight)))
        for rank, sign in enumerate((1, -1)):
            use = self.pool.open.use.take(self._ranked[first + rank])
            difference[owners(use.start), use.rows] += sign * use.amounts
        return float(np.median(np.abs(difference * weight).max(axis=1))) or 1.0

    def _core_options(self, support: Options) -> IntArray:
        """Return the few options that the rounding works on, since each of its steps visits all.

        Those that lose least for their size move the totals cheaply; those that lose least
        outright belong to small groups, which fill the last of a limit.
        """
        pool, subproblem = self.pool, self._incumbent.subproblem
        group, first, owner = pool.open.group, pool.start[:-1], owners(pool.start)
        count = tuning.CORE_OPTIONS + tuning.CORE_A_ROW * len(pool.room)
        rank = np.empty(len(group), np.int64)
        rank[self._ranked] = np.arange(len(group)) - first[owner]
        kept = (rank <= count // (2 * len(first))) | (group == subproblem.level_group)
        kept[pool.locate(support)] = True
        others = np.flatnonzero(~kept)
        for loss in (self._excess / subproblem.size[group], self._excess):
            # Among ties, every group's second option comes before any group's third.
            kept[others[np.lexsort((rank[others], loss[others]))[:count]]] = True
        # A group that has a choice also gets the option that uses least, to give ground with.
        lightest = np.lexsort((pool.open.use.charged(self._duals), group))[first]
        kept[lightest[np.add.reduceat(kept, first, dtype=np.int64) > 1]] = True
        return np.flatnonzero(kept)

    def improve(self, work: float, first: bool) -> None:
        """Share this much work among the chains. One goes on from the incumbent, if it can.

        The others start from new roundings. The `first` time, there is one chain and a quick one.
        """
        incumbent, pool, run = self._incumbent, self.pool, self._incumbent.run
        chains = self._chains[: 1 if first else None]
        starts: list[IntArray | None] = [None] * len(chains)
        if incumbent.found and not first:
            located = pool.locate(incumbent.choice())
            starts[0] = located if len(located) == len(pool.groups) else None
        tasks = [
            self._steps(chain, start, work / len(chains), first, self._priority())
            for chain, start in zip(chains, starts, strict=True)
        ]
        while tasks and not incumbent.closed:
            steps = run.map(lambda task: next(task, None), tasks)
            tasks = [task for task, step in zip(tasks, steps, strict=True) if step]
            for step in filter(None, steps):
                if step.rounded is not None:
                    self._rounded = step.rounded
                if step.choice is not None:
                    stage = "placing the work" if first else "improving the plan"
                    incumbent.offer_from(pool, step.choice, stage)
            run.charge(sum(step.work for step in steps if step))

    def rounded(self) -> Options:
        """Return, by group, the last choice near the best mix. It need not fit."""
        return Options.join([*self.pool.fixed, self.pool.open.take(self._rounded)]).by_group()

    def duals_with_reserve(self, reserve: FloatArray) -> FloatArray | None:
        """Return the pool's duals if each row had this many typical changes less, or None."""
        pool = self.pool
        tight = Pool(pool.open, pool.room - reserve * self._typical / self._weight)
        root = Rounding(tight, self._incumbent.allowance, np.ones(len(pool.groups)), 1, math.inf)
        while not root.finished:
            before = root.work
            root.advance(CHUNK_WORK)
            self._incumbent.run.charge(root.work - before)
        return root.duals()

    def _priority(self) -> FloatArray:
        priority = self._incumbent.priority(self._core_pool)
        return priority * (1 + tuning.PRIORITY_NOISE * self._random.random(len(priority)))

    def _steps(
        self, chain: Refill, start: IntArray | None, work: float, first: bool, priority: FloatArray
    ) -> Iterator[_Step]:
        """Run a chain in short steps, each of which may be on another thread."""
        is_wanted = not self._incumbent.found
        if start is None:
            rounded = yield from self._round(work, first, priority)
            start = self._best_priced if rounded is None else rounded
            yield _Step(0.0, rounded=start)
            # A higher level pays for any rounding, so a choice that fits is always near.
            if self._has_level:
                yield from self._round_with_reserve(start, work, priority)
        chain.restart(start)
        began, best = chain.work, math.inf
        while chain.work - began < (work if best < math.inf else tuning.UNFIT_EXTENSION * work):
            before, left = chain.work, max(1 - (chain.work - began) / work, 0.0)
            enough = self._incumbent.bound + self._incumbent.allowance - self._floor
            # A choice that seemed enough and did not end the search must not stall the chain.
            enough = enough if best > enough else -math.inf
            chain.advance(min(CHUNK_WORK, work / 4), tuning.TOLERANCE * left, enough)
            yield _Step(
                chain.work - before, chain.best_choice() if chain.best_loss < best else None
            )
            best = chain.best_loss
        if best == math.inf and is_wanted and not self._has_level:
            yield from self._round_with_reserve(start, work, priority)

    def _round_with_reserve(
        self, choice: IntArray, work: float, priority: FloatArray
    ) -> Iterator[_Step]:
        """Round again until the choice fits, holding capacity back in the rows that are tight."""
        unit, is_tight = self._typical / self._weight, self._duals > 0
        reserve, too_little, too_much = 0.0, 0.0, math.inf
        rounded: IntArray | None = choice
        for tries_left in range(tuning.RESERVE_TRIES, -1, -1):
            if rounded is None:
                too_much = reserve
            else:
                rounded = self._with_level_raised(rounded)
                if (overrun := self._overrun(rounded) / unit).max() <= 0:
                    yield _Step(0.0, rounded)
                    return
                too_little, is_tight = reserve, is_tight | (overrun > 0)
                reserve = max(reserve, min(float(overrun.max()), tuning.MOST_FIRST_RESERVE))
            reserve = min(tuning.RESERVE_RISE * reserve, (too_little + too_much) / 2)
            if tries_left:
                rounded = yield from self._round(work, True, priority, reserve * unit * is_tight)

    def _overrun(self, choice: IntArray) -> FloatArray:
        return self.pool.open.use.take(choice).total(len(self._duals)) - self.pool.room

    def _with_level_raised(self, choice: IntArray) -> IntArray:
        """Return the choice with the cheapest level that covers its rows, if there are levels."""
        if not self._has_level:
            return choice
        options, is_level = self.pool.open, self.pool.groups == self._level_group
        levels = np.flatnonzero(options.group == self._level_group)
        without, use = self._overrun(choice[~is_level]), options.use.take(levels)
        is_over = without[use.rows] + use.amounts > 0
        covers = (np.bincount(owners(use.start), is_over, len(levels)) == 0) & (
            np.diff(use.start) > 0
        )
        if not covers.any():
            return choice
        return np.where(is_level, levels[covers][options.cost[levels[covers]].argmin()], choice)

    def _round(
        self, work: float, first: bool, priority: FloatArray, reserve: FloatArray | float = 0.0
    ) -> Generator[_Step, None, IntArray | None]:
        """Return a choice near the best mix, which need not fit; None if no mix does."""
        allowance = self._incumbent.allowance
        least_job = max(tuning.LEAST_JOB * self._typical, allowance / len(self._duals))
        # Without duals a split has no size in costs, so none is too small.
        least_job *= bool(self._duals.any())
        width, work = (1, tuning.ROUND_WORK[0]) if first else (tuning.ROUNDING_WIDTH, work)
        core = copy(self._core_pool)
        core.room = core.room - reserve
        rounding = Rounding(core, allowance, priority, width, least_job)
        rounded = None
        while not rounding.finished and (
            rounded is None or rounding.work < tuning.MOST_ROUNDING * max(work, CHUNK_WORK)
        ):
            before = rounding.work
            rounded = rounding.advance(CHUNK_WORK)
            yield _Step(rounding.work - before)
        return None if rounded is None else self._core_pool.widened(rounded, self._core)
