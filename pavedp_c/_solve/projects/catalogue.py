"""The sections' schedules that a chain may combine, listed once for many rounds of pricing."""

import math

import numpy as np

from ..._kernels import chains
from ..._model.arrays import AnyArray, CodeArray, IntArray
from ..columns.subproblem import Subproblem
from ..options import Options, scattered
from ..run import Run
from ..tuning import chain_search as tuning
from .setups import Setups


class Catalogue:
    """An entry is one schedule of one place.

    The groups of `sections` beyond the network's, such as the level of a budget, each get a place
    at the end, and have no jobs. Unless `every_job`, the kernel is told only of the jobs that
    neighbours gain by sharing.
    """

    def __init__(
        self,
        sections: Subproblem,
        setups: Setups,
        options: Options,
        cost_weight: float,
        every_job: bool = False,
    ) -> None:
        self.sections, self.setups, self.cost_weight = sections, setups, cost_weight
        neighbours = setups.neighbours
        others = np.arange(setups.problem.count, len(sections.size))
        self.group = np.append(neighbours.section, others)  # by place
        self._place = np.append(neighbours.place, others)  # by group
        self.chain_start = np.append(neighbours.start, others + 1)
        self.is_ring = np.append(neighbours.is_ring, np.zeros(len(others), bool))
        self.options = options = options.take(np.argsort(self._place[options.group], kind="stable"))
        place = self._place[options.group]
        self.start = np.searchsorted(place, np.arange(len(self.group) + 1))
        entry, jobs = self.jobs = self._jobs(place, every_job)
        self.kernel = chains.Entries(
            np.append(setups.length, np.ones(len(others))),
            np.append(setups.zone, np.zeros(len(others), np.int32)),
            self.start,
            np.append(0, np.cumsum(np.bincount(entry, minlength=len(place)))),
            jobs,
            options.cost,
            options.use,
            setups.least_length,
            cost_weight * setups.cost,
            setups.use,
            len(sections.capacity),
        )

    def _jobs(self, place: IntArray, every_job: bool) -> tuple[IntArray, CodeArray]:
        """Return the entry and the kernel's number of each job."""
        setups, plan = self.setups, self.options.plan[: self.start[self.setups.problem.count]]
        entry, year = np.nonzero(plan)
        job = setups.job_of(year, plan[entry, year])
        number = 2 * job + (setups.committed[place[entry], year] > 0)
        shared = ((setups.price > 0) | (setups.least_length > 0) | every_job)[job]
        return entry[shared], number[shared].astype(np.int32)

    def plans_of(self, entries: AnyArray) -> AnyArray:
        """Return the plans by group, given an entry for each place."""
        plans: AnyArray = self.options.plan[entries[self._place]]
        return plans

    def entries_of(self, plans: AnyArray) -> CodeArray | None:
        """Return each place's entry for plans by group, or None if some are not listed."""
        found = np.flatnonzero((self.options.plan == plans[self.options.group]).all(axis=1))
        entries = np.full(len(self.group), -1, np.int32)
        entries[self._place[self.options.group[found]]] = found
        return entries if (entries >= 0).all() else None

    def find(self, groups: IntArray, plans: AnyArray) -> IntArray:
        """Return the entry of each of these groups' plans, or -1."""
        options = self.options
        listed = signatures(options.group, options.plan)
        order = np.argsort(listed, kind="stable")
        entry = order[np.searchsorted(listed[order], signatures(groups, plans)) % len(order)]
        is_same = (options.group[entry] == groups) & (options.plan[entry] == plans).all(axis=1)
        return np.where(is_same, entry, -1)


def signatures(groups: IntArray, plans: AnyArray) -> IntArray:
    """Return a number for each plan that differs between plans and between groups."""
    weights = (scattered(plans.shape[1] + 1) * 2.0**61).astype(np.int64) >> 9 | 1
    signature: IntArray = groups * weights[-1]
    for column, weight in zip(plans.T, weights, strict=False):
        signature += column * weight
    return signature


def room(sections: Subproblem, setups: Setups) -> int:
    """Return how many schedules a catalogue may hold, given their memory and a pass's work."""
    limits = setups.limits
    dense = limits.covers[:, [row.on != "spend" for row in limits.rows]].sum(axis=1).max()
    bytes_each = 100 + 3 * setups.problem.years + 12 * int(dense)
    # A step between neighbours grows with the square of their schedules.
    pairs = tuning.PAIRS_WITH_LENGTHS if setups.least_length.any() else tuning.PAIRS_A_PASS
    links = max(int(np.count_nonzero(setups.neighbours.before >= 0)), 1)
    each = min(max(math.isqrt(pairs // links), tuning.FEW_SCHEDULES), tuning.MOST_SCHEDULES)
    count = len(sections.size)
    return max(
        min(tuning.CATALOGUE_BYTES // bytes_each, each * count), 2 * tuning.LISTED_A_ROUND * count
    )


def every_schedule(sections: Subproblem, setups: Setups, run: Run) -> Options | None:
    """Return all the schedules of all sections, or None if they are too many."""
    duals, order = np.zeros(len(sections.capacity)), sections.order
    left = room(sections, setups)
    sample = order[:: -(-len(order) // tuning.SAMPLED_SECTIONS)]
    most = min(tuning.UNEVENNESS * left // len(order), tuning.MOST_SCHEDULES)
    listing, unlisted = sections.near_best(duals, sample, math.inf, most)
    if (unlisted < math.inf).any() or len(listing.group) * len(order) > left * len(sample):
        return None
    parts, most = [], 2 * len(listing.group) // len(sample)
    while len(order):
        most = min(most, tuning.MOST_SCHEDULES)
        listing, unlisted = sections.near_best(duals, order, math.inf, most)
        order = order[unlisted < math.inf]
        done = ~np.isin(listing.group, order)
        left -= int(done.sum())
        if left < most * len(order) or (len(order) and most == tuning.MOST_SCHEDULES):
            return None
        parts.append(sections.appraise(listing.group[done], listing.plan[done]))
        most *= 4
    run.charge(tuning.WORK_AN_ENTRY * sum(len(part.cost) for part in parts))
    return Options.join(parts)
