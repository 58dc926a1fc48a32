"""Improves a choice by solving small parts of the problem again."""

import numpy as np

from ..._model.arrays import BoolArray, FloatArray
from ..options import owners, scattered
from .pool import Pool, TreeSearch
from .record import Record

import os

TRY_WORK = float(os.environ.get("TRY", 1e7))
KINDS = eval(os.environ.get("KINDS", "(0,1)"))
STATS = {}


class Improver:
    """Each try frees either some groups, or every group on a few rows, and keeps the rest.

    A kind of try grows while its searches finish, and shrinks while they do not.
    """

    def __init__(self, record: Record, prices: FloatArray) -> None:
        self._record, self._prices = record, prices
        self._random = np.random.default_rng(0)
        self._reach = [12.0, 3.0, 6.0]
        self._tries = 0

    def improve(self, pool: Pool, work: float) -> None:
        """`pool` must hold the record's choice."""
        record = self._record
        if not len(pool.groups):
            return
        chosen = pool.locate(record.choice())
        place = owners(pool.start)
        values = pool.open.values(self._prices)
        excess = values - np.minimum.reduceat(values, pool.start[:-1])[place]
        until = record.run.work + work
        while record.run.work < until and not record.closed:
            kind = KINDS[self._tries % len(KINDS)]
            self._tries += 1
            if kind == 0:
                kept = self._some_groups(pool, excess[chosen], self._reach[0])[place]
            else:
                kept = self._some_rows(pool, chosen[place], self._reach[kind], kind == 2)
            # Only so much can be won back: the losses of the groups freed, and unused capacity.
            freed = np.bincount(place[kept], minlength=len(chosen)) > 1
            unused = pool.room - pool.open.use.take(chosen).total(len(pool.room))
            kept &= excess < excess[chosen][freed].sum() + (self._prices * unused).sum()
            kept[chosen] = True
            part = pool.narrowed(kept)
            urgency = 1 + self._random.random(len(part.groups))
            step = 0.001 * record.allowance
            tree = TreeSearch(part, record.cost - step, step, urgency)
            better = tree.advance(TRY_WORK)
            before = record.cost
            if better is not None:
                chosen = part.widened(better, kept)
                record.offer_from(pool, chosen, "improving the plan")
            st = STATS.setdefault(kind, [0, 0, 0.0, 0])
            st[0] += 1
            st[1] += better is not None
            st[2] += before - record.cost
            st[3] = self._reach[kind]
            largest = len(chosen) if kind == 0 else len(pool.room)
            reach = self._reach[kind] * (1.05 if tree.finished else 0.95)
            self._reach[kind] = min(max(reach, 2.0), largest + 1.0)
            record.run.charge(tree.work + 4e5 + 12 * len(pool.open.use.rows) + 150 * kept.sum())

    def _some_groups(self, pool: Pool, excess: FloatArray, reach: float) -> BoolArray:
        """Draw groups, with a lean to those that lose most at the prices."""
        weight = 1 + 2 * np.minimum(excess / (excess.mean() + 1e-300), 3)
        freed = np.zeros(len(excess), bool)
        freed[np.argsort(self._random.random(len(excess)) / weight)[: round(reach)]] = True
        return freed

    def _some_rows(self, pool: Pool, current: FloatArray, reach: float, run: bool) -> BoolArray:
        """Return the options that differ from the current ones on a few priced rows only."""
        priced = np.flatnonzero(self._prices > 0)
        if not len(priced):
            priced = np.arange(len(self._prices))
        count = min(int(reach + self._random.random()), len(priced))
        if run:
            first = self._random.integers(len(priced) - count + 1)
            freed = priced[first : first + count]
        else:
            freed = self._random.choice(priced, count, replace=False)
        weights = np.zeros(len(self._prices))
        weights[priced] = scattered(len(priced))
        weights[freed] = 0.0
        signature = pool.open.use.charged(weights)
        same: BoolArray = signature == signature[current]
        return same
