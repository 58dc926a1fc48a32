"""An agency's year when work is let as projects: it joins neighbours, then funds the best.

A job has a priority, which is what the ranking gives for a unit of money. A stretch passes a
cut-off if its priority, averaged over its price and its set-up, is above it. For each cut-off, the
chain kernel finds the stretches that pass by most.
"""

import math
from collections.abc import Callable

import numpy as np

from ..._kernels import chains
from ..._model.arrays import Actions, BoolArray, FloatArray, IntArray
from ..projects.layout import Layout
from ..projects.setups import Setups
from ..tuning.chain_search import FEWEST_LABELS
from .accounts import PRICE, Accounts, Bids, Target
from .appraisal import Jobs
from .rankings import LEAST_PRICE

# The cut-off is found among this many quantiles of the priorities...
CUT_OFFS = 256
# ...and what money is left goes to stretches that pass these later ones.
LATER_CUT_OFFS = (2, 12, 48)


class Tenders:
    """`chosen` has each section's funded job, or -1."""

    def __init__(
        self, setups: Setups, actions: Actions, year: int, jobs: Jobs, accounts: Accounts
    ) -> None:
        self._setups, self._year, self._jobs, self._accounts = setups, year, jobs, accounts
        self._work = np.zeros_like(actions)  # this year's, committed or funded
        self._work[:, year] = actions[:, year]
        self._paid = Layout(setups, self._work)
        self.chosen = np.full(len(actions), -1)
        treatments = len(setups.problem.treatments)
        self._kinds = slice(year * treatments, (year + 1) * treatments)
        self._job_of = np.full((len(actions), treatments), -1)
        self._job_of[jobs.section, jobs.treatment] = np.arange(len(jobs.section))

    def rescue(self, cures: BoolArray, lasting: BoolArray) -> float:
        """Fund the cheapest stretches that give each section a cure, if possible a lasting one."""
        if not cures.any():
            return 0.0
        above_any_price = self._jobs.price.sum() + self._setups.price.max() + 1
        urgency = cures * (1.0 + lasting)
        stretches = self._joiner(urgency * above_any_price, cures | lasting)(1.0)
        return self._let(stretches, urgency)

    def fund(
        self,
        priority: FloatArray,
        allowed: BoolArray,
        allowance: float = math.inf,
        least: float = 0.0,
        target: Target | None = None,
    ) -> float:
        """Lower the cut-off, to `least` at most, until the money is spent or `target` has enough.

        Returns the money spent.
        """
        jobs, accounts = self._jobs, self._accounts
        wanted = np.sort(priority[allowed & (priority > least)])[::-1]
        if not len(wanted):
            return 0.0
        # The last ones admit small jobs that a set-up makes dear.
        cut_offs = np.append(
            wanted[np.linspace(0, len(wanted) - 1, CUT_OFFS).astype(np.int64)],
            wanted[-1] / np.cumprod(np.full(12, 2.0)),
        ).clip(least)
        worth = priority * jobs.price.clip(LEAST_PRICE)
        join, money = self._joiner(worth, allowed), min(allowance, accounts.most())

        def is_too_low(cut_off: float) -> bool:
            layout, members = stretches = join(cut_off)
            if target is not None:
                gained = accounts.progress(target.row, self._bids(stretches)).sum()
                if accounts.left[target.row] + gained >= target.enough:
                    return True
            return bool(jobs.price[members].sum() + layout.spend.sum() > money)

        high, low = 0, len(cut_offs)
        while low - high > 1:
            middle = (high + low) // 2
            high, low = (high, middle) if is_too_low(cut_offs[middle]) else (middle, low)
        spent, last = 0.0, len(cut_offs) - 1
        for at in sorted({min(high + later, last) for later in (0, *LATER_CUT_OFFS, last)}):
            if target is None or accounts.left[target.row] < target.enough:
                stretches = self._joiner(worth, allowed)(cut_offs[at])
                spent += self._let(stretches, worth, allowance - spent, target, target is None)
        return spent

    def _joiner(
        self, worth: FloatArray, allowed: BoolArray
    ) -> Callable[[float], tuple[Layout, IntArray]]:
        """Return the function that gives a cut-off's new stretches, and the jobs in them."""
        setups, jobs, neighbours = self._setups, self._jobs, self._setups.neighbours
        settled = self._work[neighbours.section, self._year].astype(np.int64)
        offered = np.flatnonzero(allowed & (self._work[jobs.section, self._year] == 0))
        # Each place can stay as it is, or take one of the jobs offered.
        place = np.append(np.arange(len(settled)), neighbours.place[jobs.section[offered]])
        order = np.argsort(place, kind="stable")
        job = np.append(np.full(len(settled), -1), offered)[order]
        is_new = job >= 0
        action = np.append(settled, jobs.treatment[offered] + 1)[order]
        price = setups.price[self._kinds]
        entries = chains.Entries(
            setups.length,
            np.zeros(len(settled), np.int32),
            np.searchsorted(place[order], np.arange(len(settled) + 1)),
            np.append(0, np.cumsum(action > 0)),
            (2 * (action - 1) + ~is_new)[action > 0].astype(np.int32),
            np.where(is_new, jobs.price[job], 0.0),
            (np.arange(len(job) + 1), np.zeros(len(job), np.int32), -worth[job] * is_new),
            setups.least_length[self._kinds],
            price,
            (np.zeros(len(price) + 1, np.int64), np.empty(0, np.int32), np.empty(0)),
            1,
        )
        shape = entries, neighbours.start, neighbours.is_ring.astype(np.uint8)
        count = len(neighbours.is_ring)

        def join(cut_off: float) -> tuple[Layout, IntArray]:
            path, room = np.empty(len(settled), np.int32), np.full(count, FEWEST_LABELS)
            kernel = chains.BestPath(*shape, np.array([1 / cut_off]), 1.0, price, room)
            kernel.solve(np.arange(count), path, np.empty(count), np.empty(count))
            taken = job[path[is_new[path]]]
            new = np.zeros_like(self._work)
            new[jobs.section[taken], self._year] = jobs.treatment[taken] + 1
            layout = Layout(setups, new)
            return layout, self._job_of[layout.job_section, layout.treatment[layout.job_project]]

        return join

    def _bids(self, stretches: tuple[Layout, IntArray]) -> Bids:
        """Return the stretches' jobs, with their shares of the set-ups in their prices."""
        (layout, members), jobs = stretches, self._jobs
        draws = jobs.draws[members]
        draws[:, PRICE] += layout.shares[layout.job_section, self._year]
        return Bids(layout.job_section, jobs.treatment[members], draws, jobs.net[members])

    def _let(
        self,
        stretches: tuple[Layout, IntArray],
        worth: FloatArray,
        allowance: float = math.inf,
        target: Target | None = None,
        must_pay: bool = False,
    ) -> float:
        """Fund stretches, most worth for the money first, past any that do not fit."""
        (layout, members), accounts, bids = stretches, self._accounts, self._bids(stretches)
        price = layout.by_project(bids.draws[:, PRICE])
        rows = accounts.open_rows
        takes = np.zeros((len(price), len(accounts.left)))
        for row in rows.tolist():
            takes[:, row] = -layout.by_project(accounts.progress(row, bids))
        order = np.argsort(
            -layout.by_project(worth[members]) / price.clip(LEAST_PRICE), kind="stable"
        )
        if must_pay:
            net = layout.by_project(bids.worth) - self._setups.cost[layout.kind]
            order = order[net[order] > 0]
        # Plain lists, and only the rows that these projects touch, keep this loop quick.
        rows = np.flatnonzero(takes.any(axis=0))
        wanted = math.inf if target is None else target.enough - accounts.left[target.row]
        gains = np.zeros(len(price)) if target is None else -takes[:, target.row]
        funded, left = np.zeros(len(price), bool), accounts.left[rows].tolist()
        columns = order, price[order], gains[order], takes[order][:, rows]
        for project, cost, gain, take in zip(*(each.tolist() for each in columns), strict=True):
            if wanted <= 0:
                break
            if cost <= allowance and all(t <= 0 or t <= x for t, x in zip(take, left, strict=True)):
                funded[project] = True
                left = [x - t for t, x in zip(take, left, strict=True)]
                allowance, wanted = allowance - cost, wanted - gain
        return self._settle(members[funded[layout.job_project]])

    def _settle(self, members: IntArray) -> float:
        """Pay for these jobs. A stretch that meets an earlier one needs no set-up after all."""
        jobs, accounts, before = self._jobs, self._accounts, self._paid
        self.chosen[jobs.section[members]] = members
        self._work[jobs.section[members], self._year] = jobs.treatment[members] + 1
        self._paid = Layout(self._setups, self._work)
        bids = Bids._make(column[members] for column in (*jobs[:3], jobs.net))
        for row in accounts.open_rows.tolist():
            accounts.left[row] += accounts.progress(row, bids).sum()
        accounts.left -= self._paid.used - before.used
        return float(jobs.price[members].sum() + self._paid.spend.sum() - before.spend.sum())
