"""The room that a year has under each budget and limit."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._kernels import funding
from ..._model.arrays import BoolArray, FloatArray, IntArray
from .programme import Course, Programme

PRICE = 0  # the column of `draws` that holds it


class Bids(NamedTuple):
    """Jobs that compete for a year's room. A section ends with its funded job of most worth."""

    section: IntArray
    treatment: IntArray
    draws: FloatArray
    worth: FloatArray


class Target(NamedTuple):
    """A limit that is missed, and how far this year's work should raise what is left of it."""

    row: int
    enough: float


def even_decline(years_left: int) -> float:
    """Return the first year's share, when each year's is in proportion to the years then left.

    Equal shares would leave a backlog waiting, and spend on work with few years to pay back.
    """
    return 2 / (years_left + 1)


class Accounts:
    """One account for each row of the limits. What is `left` of a missed limit is negative."""

    def __init__(self, programme: Programme, year: int) -> None:
        self._programme, self._year = programme, year
        self._limits = limits = programme.limits
        self.left = limits.capacity - programme.used
        # An exact total is met by luck or not at all.
        is_aim = np.array([row.caps_spend or not row.is_budget for row in limits.rows], bool)
        self._open = self._open_in(year) & is_aim
        # A row that goes on after this year has a column of `draws` to itself.
        # So has one that counts both prices and an amount.
        lasting = (limits.last_year > year) | limits.counts_price
        lasting &= self._open & (limits.quantity >= 0)
        self._lasting = np.flatnonzero(lasting)
        self._column = 1 + limits.quantity
        self._column[lasting] = 1 + len(limits.amounts) + np.arange(len(self._lasting))
        self._rate = np.where(lasting, 1.0, limits.factor[:, year])
        self.years_counted = int(limits.last_year[lasting].max(initial=year)) + 1

    def _open_in(self, year: int) -> BoolArray:
        return (self._limits.first_year <= year) & (year <= self._limits.last_year)

    @property
    def open_rows(self) -> IntArray:
        return np.flatnonzero(self._open)

    @property
    def total_left(self) -> float:
        is_total = [row.is_budget and row.is_summed and row.caps_spend for row in self._limits.rows]
        return float(self.left[np.array(is_total, bool)].min(initial=math.inf))

    def most(self) -> float:
        """Return an amount that the year's further work cannot pass."""
        limits = self._limits
        general = self._open & limits.caps_spend & limits.covers.all(0) & limits.counted.all(1)
        general &= ~limits.is_partial
        return float(self.left[general].min(initial=math.inf))

    def draws(self, section: IntArray, course: Course) -> FloatArray:
        """Return a row for each job: its price, what it adds to each of the limits' quantities
        this year, and what it adds over the rest of each limit that lasts longer.
        """
        limits, year = self._limits, self._year
        years = slice(year, self.years_counted)
        with np.errstate(invalid="ignore"):
            added = course.amounts[:, :, years] - self._programme.course.amounts[:, section, years]
        added[~np.isfinite(added)] = 0.0
        lasting = [
            (added[limits.quantity[row]] * limits.factor[row, years]).sum(axis=1)
            + limits.price_factor[row, year] * course.price[:, year]
            for row in self._lasting
        ]
        return np.column_stack([course.price[:, year], *added[:, :, 0], *lasting])

    def targets(self) -> Iterator[Target]:
        """Yield each limit, other than a cap on spend, that is missed when its turn comes."""
        for row in np.flatnonzero(self._open & ~self._limits.caps_spend).tolist():
            if (left := float(self.left[row])) < 0:
                share = even_decline(int(self._limits.last_year[row]) - self._year + 1)
                yield Target(row, left * (1 - share))

    def progress(self, row: int, bids: Bids) -> FloatArray:
        """Return how much each job would add to what is left of a limit."""
        limits = self._limits
        counts = limits.portion(row)[limits.zone[bids.section], bids.treatment]
        progress: FloatArray = -self._rate[row] * counts * bids.draws[:, self._column[row]]
        return progress

    def fund(
        self,
        bids: Bids,
        order: IntArray,
        chosen: IntArray,
        allowance: float = math.inf,
        target: Target | None = None,
    ) -> float:
        """Fund bids in `order`, past any that do not fit; return the money spent.

        `chosen` has each section's bid, or -1. Funding ends early once `target` has enough.
        """
        return self._fund(self._open, self._rate, bids, order, chosen, allowance, target)

    def book(self, year: int, bids: Bids, order: IntArray, chosen: IntArray) -> None:
        """Set money aside in a later year, as `fund` does. The bids draw only their price."""
        accounts = self._open_in(year) & self._limits.caps_spend
        self._fund(accounts, self._limits.sign, bids, order, chosen, math.inf, None)

    def _fund(
        self,
        accounts: BoolArray,
        rate: FloatArray,
        bids: Bids,
        order: IntArray,
        chosen: IntArray,
        allowance: float,
        target: Target | None,
    ) -> float:
        limits = self._limits
        # The allowance is one more account, which covers the price of everything.
        left = np.append(self.left[accounts], allowance)
        column = np.append(self._column[accounts], PRICE).astype(np.int32)
        rates = np.ones((len(limits.covers), limits.counted.shape[1], len(left)))
        for account, row in enumerate(np.flatnonzero(accounts).tolist()):
            rates[:, :, account] = limits.portion(row) * rate[row]
        goal, enough = (accounts[: target.row].sum(), target.enough) if target else (-1, math.inf)
        before = bids.draws[chosen[chosen >= 0], PRICE].sum()
        funding.fund(order, *bids, limits.zone, column, rates, left, chosen, goal, enough)
        self.left[accounts] = left[:-1]
        return float(bids.draws[chosen[chosen >= 0], PRICE].sum() - before)
