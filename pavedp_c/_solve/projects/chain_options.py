"""Chains of neighbours as the groups of the search."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..._kernels import chains
from ..._model.arrays import AnyArray, BoolArray, CodeArray, FloatArray, IntArray
from ..columns.subproblem import NearBest, Subproblem
from ..options import Options, Use, owners, ranges
from ..run import CHUNK_WORK, Run
from ..tuning import chain_search as tuning
from .catalogue import Catalogue

T = TypeVar("T")
K = TypeVar("K", chains.BestPath, chains.NextPaths, chains.Shares)


class NoPath(Exception):
    """No listed schedules make every project long enough in the chains at these places."""

    def __init__(self, places: IntArray, is_proven: bool) -> None:
        self.places, self.is_proven = places, is_proven


class ChainOptions(Subproblem):
    """An option is a path, with an entry for each place; its plan is where the path is stored.

    `cuts` marks places that are taken as the first of a chain, although they are not. Cutting
    only forgoes savings, so a choice costs no more once it is put together.
    """

    def __init__(self, catalogue: Catalogue, run: Run, cuts: BoolArray | None = None) -> None:
        self.catalogue, self._run = catalogue, run
        self.start, is_ring = catalogue.chain_start, catalogue.is_ring
        if cuts is not None:
            whole = is_ring & ~np.logical_or.reduceat(cuts, self.start[:-1])
            rings = self.start[:-1][whole]
            self.start = np.union1d(self.start, np.flatnonzero(cuts))
            is_ring = np.isin(self.start[:-1], rings)
        self.shape = catalogue.kernel, self.start, is_ring.astype(np.uint8)
        self._places = np.diff(self.start)
        entries = np.diff(catalogue.start)
        pairs = np.add.reduceat(entries * entries, self.start[:-1]) * (self._places > 1)
        # A ring has labels for each entry of its first place.
        self._heads = np.where(is_ring, entries[self.start[:-1]], 1)
        self._pass_work = self._heads * (
            tuning.WORK_AN_ENTRY * np.diff(catalogue.start[self.start]) + tuning.WORK_A_PAIR * pairs
        )
        most_entries = np.maximum.reduceat(entries, self.start[:-1])
        self._most_labels = np.minimum(
            tuning.LABELS_A_CHAIN // self._places, tuning.GROWTHS_A_PLACE // most_entries
        ).clip(tuning.FEWEST_LABELS)
        self._store, self._stored = np.empty(len(catalogue.group), np.int32), 0

        sections, first = catalogue.sections, catalogue.group[self.start[:-1]]
        self.capacity, self.row_scale = sections.capacity, _row_scale(catalogue)
        self.cost_scale = sections.cost_scale + catalogue.cost_weight * catalogue.setups.cost.max()
        self.size = np.add.reduceat(sections.size[catalogue.group], self.start[:-1])
        self.order = np.argsort(np.argsort(sections.order)[first])
        if sections.level_group >= 0:
            self.level_group = int(np.flatnonzero(first == sections.level_group)[0])

    def stored(self, entries: CodeArray, groups: IntArray | None = None) -> IntArray:
        """Store these chains' paths, given end to end (by default all), and return their plans."""
        places = self._places if groups is None else self._places[groups]
        first, self._stored = self._stored, self._stored + len(entries)
        if self._stored > len(self._store):
            self._store = np.resize(self._store, 2 * self._stored)
        self._store[first : self._stored] = entries
        plans: IntArray = first + np.cumsum(places) - places
        return plans

    def entries(self, plans: IntArray) -> CodeArray:
        """Return each place's entry, given a plan for each chain."""
        return self._store[ranges(plans, plans + self._places)[0]]

    def cost_and_use(self, entries: CodeArray) -> tuple[float, FloatArray]:
        """Return those of a whole plan, given an entry for each place."""
        choice = self.appraise(np.arange(len(self.size)), self.stored(entries))
        return math.fsum(choice.cost.tolist()), choice.use.total(len(self.capacity))

    def places_of(self, groups: IntArray) -> IntArray:
        return ranges(self.start[groups], self.start[groups + 1])[0]

    def each_batch(
        self,
        kind: type[K],
        duals: FloatArray,
        weight: float,
        groups: IntArray,
        work: AnyArray,
        task: Callable[[K, IntArray], tuple[AnyArray, ...]],
        *arrays: AnyArray,
    ) -> list[AnyArray]:
        """Run `task` on batches of the groups, each with its own kernel; join what it returns."""
        catalogue = self.catalogue
        charge = catalogue.setups.charges(duals, weight * catalogue.cost_weight).ravel()
        duals = np.ascontiguousarray(duals, float)

        def run_batch(batch: IntArray) -> tuple[float, tuple[AnyArray, ...]]:
            kernel = kind(*self.shape, duals, weight, charge, *arrays)
            found = task(kernel, batch)
            return kernel.work, found

        results = self._run.map(run_batch, [groups[at].copy() for at in _batches(work)], "")
        self._run.work += sum(work + tuning.WORK_A_BATCH for work, _ in results)
        return [np.concatenate(part) for part in zip(*(each for _, each in results), strict=True)]

    def best_paths(
        self, duals: FloatArray, weight: float, groups: IntArray
    ) -> tuple[CodeArray, FloatArray, FloatArray]:
        """Return the chains' best paths end to end, their values, and true bounds on those.

        A chain for which no path is found has an infinite value.
        """

        def solve(kernel: chains.BestPath, batch: IntArray) -> tuple[AnyArray, ...]:
            paths = np.empty(self._places[batch].sum(), np.int32)
            value, floor = np.empty((2, len(batch)))
            kernel.solve(batch, paths, value, floor)
            return paths, value, floor

        work = self._pass_work[groups]
        paths, value, floor = self.each_batch(
            chains.BestPath, duals, weight, groups, work, solve, self._most_labels
        )
        return paths, value, floor

    def cheapest(
        self, duals: FloatArray, weight: float, groups: IntArray
    ) -> tuple[CodeArray, FloatArray]:
        """Return the chains' best paths end to end and their pricing gaps, or raise NoPath."""
        paths, value, floor = self.best_paths(duals, weight, groups)
        if (stuck := value == math.inf).any():
            proven = floor == math.inf
            stuck = groups[proven if proven.any() else stuck]
            raise NoPath(self.places_of(stuck), bool(proven.any()))
        return paths, value - floor

    def best(
        self, duals: FloatArray, weight: float, groups: IntArray, digest: Callable[[Options], T]
    ) -> list[T]:
        if not len(groups):
            return []
        paths, pricing_gap = self.cheapest(duals, weight, groups)
        options = self.appraise(groups, self.stored(paths, groups))
        return [digest(options._replace(pricing_gap=pricing_gap))]

    def near_best(
        self, duals: FloatArray, groups: IntArray, slack: float, most: int
    ) -> tuple[NearBest, FloatArray]:
        def list_batch(kernel: chains.NextPaths, batch: IntArray) -> tuple[AnyArray, ...]:
            start, unlisted = np.empty(len(batch) + 1, np.int64), np.empty(len(batch))
            paths = np.empty(most * self._places[batch].sum(), np.int32)
            excess = np.empty(most * len(batch))
            kernel.list_within(batch, slack, most, start, paths, excess, unlisted)
            listed = batch[owners(start)]
            paths = paths[: self._places[listed].sum()].copy()
            return listed, paths, excess[: len(listed)].copy(), unlisted

        most = max(min(most, tuning.LISTED_PLACES // self._places[groups].max(initial=1)), 1)
        work = (
            2 * self._pass_work[groups] + tuning.WORK_A_LISTED_PLACE * most * self._places[groups]
        )
        # A wide slack drops few labels, but few paths need few. A ring's labels are of many heads.
        room = np.minimum(self._most_labels, (tuning.LISTING_LABELS + most) * self._heads)
        listed, paths, excess, unlisted = self.each_batch(
            chains.NextPaths, duals, 1.0, groups, work, list_batch, room
        )
        return NearBest(listed, self.stored(paths, listed), excess), unlisted

    def appraise(self, groups: IntArray, plans: AnyArray) -> Options:
        rows = len(self.capacity)

        def tally(at: slice) -> Options:
            count = at.stop - at.start
            cost, start = np.empty(count), np.empty(count + 1, np.int64)
            use = np.empty(count * rows, np.int32), np.empty(count * rows)
            chains.Paths(*self.shape).tally(groups[at], self._store, plans[at], cost, start, *use)
            sparse = Use(start, use[0][: start[-1]].copy(), use[1][: start[-1]].copy())
            return Options(groups[at], plans[at], cost, sparse)

        groups, plans = np.ascontiguousarray(groups), np.ascontiguousarray(plans)
        work = tuning.WORK_A_TALLIED_PLACE * self._places[groups] + 4 * rows
        self._run.work += float(work.sum())
        return Options.join(self._run.map(tally, _batches(work)))

    def least_work(self) -> Options:
        """Return each chain's path that spends least where spending is limited."""
        duals = self.catalogue.setups.limits.caps_spend / self.row_scale
        groups = np.arange(len(self.size))
        return self.best(duals, 1e-9 / self.cost_scale, groups, lambda batch: batch)[0]


def _row_scale(catalogue: Catalogue) -> FloatArray:
    """Return the sections' scales, raised where set-ups outweigh the work itself."""
    sections, use = catalogue.sections, catalogue.setups.use
    dearest = np.zeros(len(sections.capacity))
    np.maximum.at(dearest, use.rows, np.abs(use.amounts))
    in_setups = np.abs(sections.capacity).clip(dearest, dearest * len(catalogue.is_ring))
    scale: FloatArray = np.maximum(sections.row_scale, in_setups)
    return scale


def _batches(work: AnyArray) -> list[slice]:
    """Split by work, into a few parts if that pays. The number of workers must play no part."""
    reached = np.cumsum(work)
    size = min(CHUNK_WORK, max(work.sum() / 8, CHUNK_WORK / 20))
    stops = [*(np.flatnonzero(np.diff(reached // size)) + 1).tolist(), len(work)]
    return [slice(first, stop) for first, stop in zip([0, *stops], stops, strict=False)]
