"""The knapsack merge under one limit, by the core method (Pisinger 1995).

Selection on the slopes of each group's lower hull gives the limit's price and a bound, in linear
time. Only the groups whose choice is in doubt at that price go through the sparse DP.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._kernels import merge as kernel
from .._model.arrays import FloatArray, IntArray
from .options import owners, ranges
from .run import OutOfTime, Run, allowance

# The first search takes this many doubtful groups from each side of the price.
FIRST_CORE = 48
FIRST_STATES = 1 << 13
MOST_STATES = 1 << 20
# Many equal slopes make proof hopeless, so the search ends after this many states.
STATE_LIMIT = 4e8
WORK_A_STATE = 8
SAMPLED_STEPS = 1 << 14


class Menu(NamedTuple):
    """Group g has the options `start[g]` to `start[g + 1]`, in order of use and then of cost."""

    start: IntArray
    cost: FloatArray
    use: FloatArray


@dataclass
class Merged:
    chosen: list[IntArray]  # for each menu, each group's option
    cost: float  # infinite if no choice was found; so is the bound if none exists
    bound: float
    price: float  # of a unit of the limit


class _Hull(NamedTuple):
    saving: FloatArray
    width: FloatArray
    least_use: float


class _Settled(NamedTuple):
    chosen: IntArray
    doubt: FloatArray  # rows: least loss outright, for a unit added, for a unit shed
    cost: float
    use: float


def least_use(menus: Sequence[Menu]) -> float:
    return math.fsum(menu.use[menu.start[:-1]].sum() for menu in menus)


def merge(
    menus: Sequence[Menu], capacity: float, gap: float, run: Run, exact: bool = False
) -> Merged:
    """Choose one option a group at least cost. With `exact`, uses are whole and must fill it.

    A stop after the first choice is found returns that choice, with its true bound.
    """
    hulls = run.map(_hull, menus, "")
    room = capacity - math.fsum(hull.least_use for hull in hulls)
    if room < 0 or (exact and room > round(math.fsum(hull.width.sum() for hull in hulls))):
        return Merged([], math.inf, math.inf, 0.0)
    price = _break_price(hulls, room, run)
    if not exact:
        price = max(price, 0.0)
    elif price == -math.inf:
        price = min(float(hull.saving.min(initial=0.0)) for hull in hulls)
    del hulls
    return _Search(menus, capacity, price, exact, gap, run).result()


def _hull(menu: Menu) -> _Hull:
    saving, width = np.empty((2, len(menu.cost) - len(menu.start) + 1))
    lightest = np.empty(len(menu.start) - 1)
    steps = kernel.hull_steps(*menu, saving, width, lightest)
    return _Hull(saving[:steps], width[:steps], float(lightest.sum()))


def _break_price(hulls: Sequence[_Hull], room: float, run: Run) -> float:
    """Return the price at which the room runs out, from a bracket that a sample suggests."""
    stride = sum(len(hull.saving) for hull in hulls) // SAMPLED_STEPS
    if stride > 4:
        stride |= 1  # odd, to fall on first and second steps alike
        saving = np.concatenate([hull.saving[::stride] for hull in hulls])
        width = stride * np.concatenate([hull.width[::stride] for hull in hulls])
        margin = 0.03 * width.sum()
        high = kernel.break_price(saving, width, room - margin)
        low = kernel.break_price(saving, width, room + margin)

        def within(hull: _Hull) -> _Hull:
            inside = np.flatnonzero((hull.saving <= high) & (hull.saving >= low))
            above = float((hull.width * (hull.saving > high)).sum())
            return _Hull(hull.saving[inside], hull.width[inside], above)

        near = run.map(within, hulls)
        left = room - math.fsum(hull.least_use for hull in near)
        if left >= 0 and ((price := _select(near, left)) > -math.inf or low == -math.inf):
            return price
    return _select(hulls, room)


def _select(hulls: Sequence[_Hull], room: float) -> float:
    saving = np.concatenate([hull.saving for hull in hulls])
    return kernel.break_price(saving, np.concatenate([hull.width for hull in hulls]), room)


class _Search:
    """Starts from each group's best at the price. An excess is a cost over the relaxed bound."""

    def __init__(
        self,
        menus: Sequence[Menu],
        capacity: float,
        price: float,
        exact: bool,
        gap: float,
        run: Run,
    ) -> None:
        self.menus, self.price, self.exact, self.gap, self.run = menus, price, exact, gap, run
        self.base = run.map(self._settle, menus)
        self.room = capacity - math.fsum(part.use for part in self.base)
        self.floor = math.fsum(part.cost for part in self.base) - price * self.room
        if price > 0 or exact:
            for menu, part in zip(menus, self.base, strict=True):
                self.room = kernel.fill_ties(*menu, price, self.room, part.chosen, part.doubt)
        fits = self.room == 0 if exact else self.room >= 0
        self.excess = price * self.room if fits else math.inf
        self.proven = 0.0
        self.changes: list[tuple[int, int, int]] = []  # menu, group and option

    def _settle(self, menu: Menu) -> _Settled:
        chosen = np.empty(len(menu.start) - 1, np.int64)
        doubt = np.empty((3, len(chosen)))
        kernel.settle(*menu, self.price, chosen, doubt)
        return _Settled(
            chosen, doubt, float(menu.cost[chosen].sum()), float(menu.use[chosen].sum())
        )

    @property
    def allowance(self) -> float:
        # The objective lies between these two; the smaller in size sets the stricter allowance.
        low, high = self.floor, self.floor + self.excess
        return 0.0 if low < 0 < high else allowance(self.gap, min(abs(low), abs(high)))

    def result(self) -> Merged:
        try:
            if self.excess > self.allowance:
                self._search(self.run.map(_most_doubtful, self.base), complete=False)
            if self.excess > self.allowance:
                doubtful = [np.flatnonzero(part.doubt[0] < self.excess) for part in self.base]
                self._search(doubtful, complete=True)
        except (OutOfTime, KeyboardInterrupt) as stop:
            self.run.note_stop(stop)
        if self.excess == math.inf:
            return Merged([], math.inf, self.floor + self.proven, self.price)
        chosen = [part.chosen for part in self.base]
        for menu, group, option in self.changes:
            chosen[menu][group] = option
        parts = list(zip(self.menus, chosen, strict=True))
        cost = math.fsum(self.run.map(lambda part: part[0].cost[part[1]].sum(), parts))
        return Merged(chosen, cost, cost - max(self.excess - self.proven, 0.0), self.price)

    def _search(self, groups: list[IntArray], complete: bool) -> None:
        """Search changes to these groups; if no other can gain, that also raises the bound."""
        doubt = np.concatenate(
            [part.doubt[:, among] for part, among in zip(self.base, groups, strict=True)], axis=1
        )
        menu_of = np.repeat(np.arange(len(groups)), [len(among) for among in groups])
        group_of = np.concatenate(groups)
        extra, loss, option_of, start = self._changes(groups)
        order = _search_order(doubt)
        if not complete:
            order = order[: 2 * FIRST_CORE]
        picked, start = ranges(start[order], start[order + 1])
        extra, loss, option_of = extra[picked], loss[picked], option_of[picked]
        ahead = np.full((len(order) + 1, 3), np.inf)
        ahead[:-1] = np.minimum.accumulate(doubt.T[order[::-1]])[::-1]

        blur = 0.25 if self.exact else 1e-15 * float(np.abs(extra).sum())
        room = self.room if self.exact else _reachable(self.room, extra)
        unusable = self.price * (self.room - room)
        frontier = kernel.Frontier(
            start,
            extra,
            loss,
            ahead,
            self.price,
            room,
            blur,
            self.exact,
            self.excess - unusable,
            self.allowance,
            MOST_STATES if complete else FIRST_STATES,
        )
        states = 0
        try:
            while not frontier.finished and states < STATE_LIMIT:
                handled = frontier.advance(1 << 21)
                states += handled
                if not frontier.finished:
                    self.run.report("merging", self.floor + unusable + frontier.excess, self.floor)
                    self.run.charge(WORK_A_STATE * handled)
        finally:
            if frontier.improved:
                taken = np.array(frontier.best_changes(), np.int64)
                changed = order[owners(start)[taken]]
                self.changes = list(
                    zip(menu_of[changed], group_of[changed], option_of[taken], strict=True)
                )
                self.excess = frontier.excess + unusable
            if complete:
                self.proven = min(frontier.bound + unusable, self.excess)

    def _changes(self, groups: list[IntArray]) -> tuple[FloatArray, FloatArray, IntArray, IntArray]:
        """Return the extra use, loss and option of each change that might pay, by group."""
        parts = []
        for menu, part, among in zip(self.menus, self.base, groups, strict=True):
            options, start = ranges(menu.start[among], menu.start[among + 1])
            owner = owners(start)
            base = part.chosen[among][owner]
            extra = menu.use[options] - menu.use[base]
            loss = np.maximum(menu.cost[options] - menu.cost[base] + self.price * extra, 0.0)
            kept = np.flatnonzero((extra != 0) & (loss < self.excess))
            counts = np.bincount(owner[kept], minlength=len(among))
            parts.append((extra[kept], loss[kept], options[kept], counts))
        extra, loss, options, counts = (np.concatenate(each) for each in zip(*parts, strict=True))
        return extra, loss, options, np.concatenate([[0], np.cumsum(counts)])


def _most_doubtful(part: _Settled) -> IntArray:
    """Return the groups that add or shed use at the least loss a unit."""
    if len(part.chosen) <= FIRST_CORE:
        return np.arange(len(part.chosen))
    wanted = np.zeros(len(part.chosen), bool)
    for rate in part.doubt[1:]:
        cut = np.partition(rate, FIRST_CORE)[FIRST_CORE]
        wanted |= rate < cut
        wanted[np.flatnonzero(rate == cut)[:FIRST_CORE]] = True
    return np.flatnonzero(wanted)


def _search_order(doubt: FloatArray) -> IntArray:
    """Take groups that can add use and groups that can shed it in turn, cheapest first."""
    turn = np.empty((2, doubt.shape[1]), np.int64)
    for side in range(2):
        turn[side, np.argsort(doubt[1 + side], kind="stable")] = np.arange(doubt.shape[1])
    turn[np.isinf(doubt[1:])] = doubt.shape[1]
    return np.argsort(turn.min(axis=0), kind="stable")


def _reachable(room: float, extra: FloatArray) -> float:
    """Round the room down if every change is a multiple of one unit, as with equal prices."""
    sizes = np.abs(extra)
    largest = unit = float(sizes.max(initial=0.0))
    for _ in range(24):  # each round at least halves the unit
        if unit <= 1e-7 * largest:
            break
        unit = largest / round(largest / unit)
        errors = np.abs(sizes - np.rint(sizes / unit) * unit)
        if (worst := float(errors.max())) <= 1e-14 * largest:
            drift = float(errors.sum()) + 1e-14 * (abs(room) + largest)
            return min(math.floor((room + drift) / unit) * unit + drift, room)
        # Euclid's algorithm, where a tiny remainder counts as none.
        while worst > 1e-8 * largest:
            unit, worst = worst, abs(math.remainder(unit, worst))
    return room
