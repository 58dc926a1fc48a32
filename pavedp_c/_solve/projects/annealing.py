"""Finds plans by simulated annealing, where projects are large beside the limits.

Its moves change a few neighbours at a time, so it needs no chain's best path, and can use long
lists of schedules. `src/chains/anneal.pxi` has the moves.
"""

import math
from functools import partial

import numpy as np

from ..._kernels import chains
from ..._model.arrays import AnyArray, CodeArray, FloatArray, IntArray
from ..annealing import in_ratio
from ..options import owners
from ..run import CHUNK_WORK, Run
from ..tuning import chain_search as tuning
from .chain_options import ChainOptions


class ProjectAnnealing:
    """The catalogue of `whole` must tell the kernel of every job."""

    def __init__(self, whole: ChainOptions, duals: FloatArray, run: Run) -> None:
        self._whole, self._duals, self._run = whole, duals, run
        catalogue = whole.catalogue
        usual = (duals * whole.row_scale).mean() or whole.cost_scale / len(duals)
        self._row_weight = (duals + usual / whole.row_scale) / 2
        self._size = self._usual_change()
        entry, number = catalogue.jobs
        cell = owners(catalogue.start)[entry] * len(catalogue.setups.price) + number // 2
        order = np.argsort(cell, kind="stable")
        cells = len(catalogue.group) * len(catalogue.setups.price)
        self._with_job = np.searchsorted(cell[order], np.arange(cells + 1)), entry[order]

    def _usual_change(self) -> float:
        """Return the usual size of the largest change in a row, when a place changes its entry."""
        catalogue, random = self._whole.catalogue, np.random.default_rng(0)
        place = random.integers(len(catalogue.group), size=tuning.SIZED_CHANGES)
        change = np.zeros((len(place), len(self._duals)))
        for sign in (1, -1):
            entries = random.integers(catalogue.start[place], catalogue.start[place + 1])
            use = catalogue.options.use.take(entries)
            change[owners(use.start), use.rows] += sign * use.amounts
        sizes = np.abs(change * self._row_weight).max(axis=1)
        return float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0

    def cooled(self, start: AnyArray, is_good: bool, work: float, seed: int) -> list[AnyArray]:
        """Make two runs from these plans, each for this much work; return the best that fitted.

        If the start `is_good`, one of them begins cooler, and so stays near it.
        """
        run, catalogue, count = self._run, self._whole.catalogue, tuning.COOLING_STAGES
        entries = catalogue.entries_of(start)
        assert entries is not None
        duals = [self._duals / self._row_weight for _ in range(2)]
        kernels = [self._begin(entries, own, 2 * seed + at) for at, own in enumerate(duals)]
        skipped = 0, int(is_good * tuning.REHEATED_AT * count)
        softness = self._size * in_ratio(*tuning.SOFTNESS, count)
        temperature = self._size * in_ratio(*tuning.TEMPERATURE, count)
        fine = in_ratio(*tuning.FINE, count)

        def cool(at: int, steps: IntArray) -> None:
            prices = duals[at] * self._row_weight
            charge = catalogue.setups.charges(prices, catalogue.cost_weight).mean(axis=0)
            kernels[at].guide(catalogue.options.values(prices), charge, 1e4 * self._size)
            stages = skipped[at] + steps * (count - skipped[at]) // count
            kernels[at].cool(
                softness[stages], temperature[stages], fine[stages], tuning.DUAL_STEP, work / count
            )

        for steps in np.array_split(np.arange(count), min(math.ceil(work / CHUNK_WORK), count)):
            run.map(partial(cool, steps=steps), range(len(kernels)))
            run.charge(len(kernels) * work * len(steps) / count)
        fitted = [kernel for kernel in kernels if kernel.best_cost < math.inf]
        return [catalogue.plans_of(kernel.best_path()) for kernel in fitted]

    def _begin(self, start: CodeArray, duals: FloatArray, seed: int) -> chains.Annealer:
        whole = self._whole
        cost, used = whole.cost_and_use(start)
        return chains.Annealer(
            *whole.shape,
            owners(whole.start),
            *self._with_job,
            len(whole.catalogue.setups.problem.treatments),
            start,
            cost,
            used - whole.capacity,
            self._row_weight,
            duals,
            seed,
        )
