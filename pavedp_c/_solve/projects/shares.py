"""Each section's shares of the set-ups, with which its schedules can be priced by themselves.

`src/chains/shares.pxi` says why any shares give a true bound, and how better ones are found.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..._kernels import chains
from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..columns.subproblem import Subproblem
from ..dp.best_schedules import BestSchedules
from ..options import ROUNDING, Options
from ..tuning import chain_search as tuning
from .chain_options import ChainOptions
from .setups import Setups


def barrier(sections: Subproblem, duals: FloatArray) -> float:
    """Return a surcharge that only a job that cannot be avoided will bear."""
    return sections.cost_scale + float((duals * sections.row_scale).sum())


class SetupShares:
    """`sections` is `schedules`, or wraps it. Its further groups have no jobs, and so no shares."""

    def __init__(self, sections: Subproblem, schedules: BestSchedules, setups: Setups) -> None:
        self._sections, self._schedules, self._setups = sections, schedules, setups
        shape = len(sections.size), len(setups.price)
        self._shares = np.zeros(shape)  # by group and job, in the units of an option's value
        self._charges, self._barrier = np.zeros((1, shape[1])), 0.0
        self._committed = np.zeros(shape, np.uint8)  # by place and job
        place, year = np.nonzero(setups.committed)
        self._committed[place, setups.job_of(year, setups.committed[place, year])] = 1

    def follow(self, duals: FloatArray) -> None:
        """Spread each set-up's change in charge over the whole of each chain, by length."""
        setups, neighbours = self._setups, self._setups.neighbours
        charges = setups.charges(duals, self._schedules.cost_weight)
        part = setups.length / neighbours.by_chain(setups.length)[neighbours.chain]
        shares = self._shares[: setups.problem.count]
        before, self._barrier = self._barrier, barrier(self._sections, duals)
        if self._barrier < before / 4:  # shares that suit far higher duals are no help
            shares[:], self._charges = 0.0, np.zeros_like(charges)
        shares += part[neighbours.place, None] * (charges - self._charges)[setups.limits.zone]
        barred = setups.out_of_reach[neighbours.chain[neighbours.place]]
        shares[barred] = self._barrier
        self._charges = charges

    def fit(
        self, whole: ChainOptions, duals: FloatArray, groups: IntArray, target: FloatArray
    ) -> None:
        """Fit these chains' shares to the catalogue. `target` has every chain's best value."""
        reach = self._barrier * whole.size / whole.size.sum()

        def ascend(kernel: chains.Shares, batch: IntArray) -> tuple[AnyArray, ...]:
            kernel.fit(batch, target[batch], reach[batch], tuning.SHARE_STEPS)
            return ()

        work = tuning.SHARE_STEPS * self._step_work(whole, groups)
        whole.each_batch(chains.Shares, duals, 1.0, groups, work, ascend, *self._arrays(whole))

    def overcharges(
        self, whole: ChainOptions, duals: FloatArray, weight: float, groups: IntArray
    ) -> FloatArray:
        """Return, for these chains, the most by which shares can exceed the set-ups paid."""

        def add_up(kernel: chains.Shares, batch: IntArray) -> tuple[AnyArray, ...]:
            kernel.overcharges(batch, overcharge := np.empty(len(batch)))
            return (overcharge,)

        work, arrays = self._step_work(whole, groups), self._arrays(whole)
        (found,) = whole.each_batch(chains.Shares, duals, weight, groups, work, add_up, *arrays)
        sizes = np.abs(self._shares).sum(axis=1)[whole.catalogue.group]
        overcharges: FloatArray = (
            found + ROUNDING * np.add.reduceat(sizes, whole.start[:-1])[groups]
        )
        return overcharges

    def _arrays(self, whole: ChainOptions) -> tuple[AnyArray, ...]:
        return self._shares, whole.catalogue.group, self._committed

    def _step_work(self, whole: ChainOptions, groups: IntArray) -> IntArray:
        return tuning.WORK_A_SHARE * self._shares.shape[1] * np.diff(whole.start)[groups]

    def paid_by(self, options: Options) -> FloatArray:
        """Return the sum of each option's shares."""
        is_section = options.group < self._setups.problem.count
        option, year = np.nonzero(options.plan * is_section[:, None])
        job = self._setups.job_of(year, options.plan[option, year])
        shares = self._shares[options.group[option], job]
        return np.bincount(option, shares, len(options.cost)).astype(float)

    @contextmanager
    def charged(self) -> Iterator[None]:
        """For a while, have the sections' jobs pay their shares when schedules are compared."""
        problem = self._setups.problem
        shares = self._shares[: problem.count]
        self._schedules.surcharge = shares.reshape(problem.count, problem.years, -1)
        try:
            yield
        finally:
            self._schedules.surcharge = None
