"""The projects that a schedule's jobs form."""

import math
from base64 import b32encode
from collections import Counter
from collections.abc import Iterator
from hashlib import blake2b

import numpy as np

from ..._model.arrays import Actions, AnyArray, BoolArray, FloatArray, IntArray, Table
from ..._model.units import length_text
from ..lazy import lazy
from ..options import owners
from .setups import Setups

ID_CHARACTERS = 6


class Layout:
    """Projects are in order of year and place, and their jobs in order along each."""

    def __init__(self, setups: Setups, actions: Actions) -> None:
        self._setups, self._problem = setups, setups.problem
        neighbours = setups.neighbours
        year, place = np.nonzero(actions[neighbours.section].T)
        action = actions[neighbours.section[place], year]
        before = neighbours.before[place]
        joined = (before >= 0) & (actions[neighbours.section[before], year] == action)
        order, self._start = _runs(year * len(actions) + place, before - place, joined)

        # By job.
        self.job_place, self.job_year = place[order], year[order]
        self.job_section = neighbours.section[self.job_place]
        self.job_project = owners(self._start)
        # By project.
        first = self._start[:-1]
        self.year, self.treatment = self.job_year[first], action[order][first].astype(np.int64) - 1
        self.kind = self.year * len(self._problem.treatments) + self.treatment
        self.length = self.by_project(setups.length[self.job_place])
        self._fraction = setups.length[self.job_place] / self.length[self.job_project]

    def by_project(self, values: AnyArray) -> FloatArray:
        """Return the sums of values that are given by job."""
        return np.bincount(self.job_project, values, len(self.year)).astype(float)

    @lazy
    def shares(self) -> FloatArray:
        """Sections x years: each job's part of its project's set-up, in the money of its year."""
        shares = np.zeros((self._problem.count, self._problem.years))
        price = self._setups.price[self.kind]
        shares[self.job_section, self.job_year] = price[self.job_project] * self._fraction
        return shares

    @property
    def spend(self) -> FloatArray:
        """Each year's set-ups."""
        price = self._setups.price[self.kind]
        return np.bincount(self.year, price, self._problem.years).astype(float)

    @property
    def cost(self) -> float:
        """What the set-ups add to the objective."""
        return math.fsum(self._setups.cost[self.kind].tolist())

    @property
    def used(self) -> FloatArray:
        """What the set-ups use of each row of the limits."""
        setups, use = self._setups, self._setups.use
        zone = setups.zone[self.job_place].astype(np.int64)
        cell = zone * len(setups.price) + self.kind[self.job_project]
        count = np.bincount(cell, self._fraction, len(use.start) - 1)
        return use._replace(amounts=use.amounts * count[owners(use.start)]).total(
            len(setups.limits)
        )

    def charged(self, charges: FloatArray) -> FloatArray:
        """Return each project's charge for its set-up, given those of whole ones, zones x jobs."""
        by_job = charges[self._setups.zone[self.job_place], self.kind[self.job_project]]
        return self.by_project(by_job * self._fraction)

    @lazy
    def too_short(self) -> BoolArray:
        """By project."""
        due = self._setups.committed[self.job_place, self.job_year]
        committed = self.by_project(due == self.treatment[self.job_project] + 1) > 0
        short: BoolArray = (self.length < self._setups.least_length[self.kind]) & ~committed
        return short

    def shortfalls(self) -> Iterator[tuple[str, str, int, str]]:
        """Yield the rule, first section, year and message for each project that is too short."""
        problem = self._problem
        for project in np.flatnonzero(self.too_short).tolist():
            treatment = problem.treatments[self.treatment[project]]
            section = str(problem.network.id[self.job_section[self._start[project]]])
            length = length_text(self.length[project], problem.scenario)
            least = length_text(treatment.min_length_km, problem.scenario)
            message = (
                f"{treatment.name} project {self.ids[project]} is {length} long, "
                f"less than the least of {least}"
            )
            year = problem.scenario.start_year + int(self.year[project])
            yield "min_length_km", section, year, message

    @lazy
    def ids(self) -> AnyArray:
        """Each project's id, which depends only on its year, its treatment and its sections."""
        problem = self._problem
        sections = problem.network.id[self.job_section].tolist()
        start, full = self._start.tolist(), []
        for at, (year, k) in enumerate(
            zip(self.year.tolist(), self.treatment.tolist(), strict=True)
        ):
            words = [problem.treatments[k].name, *sorted(sections[start[at] : start[at + 1]])]
            digest = blake2b("\0".join(words).encode(errors="replace"), digest_size=10).digest()
            full.append((f"P{problem.scenario.start_year + year}-", b32encode(digest).decode()))
        short = [prefix + code[:ID_CHARACTERS] for prefix, code in full]
        uses = Counter(short)
        ids = [
            id_ if uses[id_] == 1 else "".join(long) for id_, long in zip(short, full, strict=True)
        ]
        return np.array(ids, object)

    def ids_of(self, sections: IntArray, years: IntArray) -> AnyArray:
        """Return the id of each of these jobs' project."""
        project = np.zeros((self._problem.count, self._problem.years), np.int32)
        project[self.job_section, self.job_year] = self.job_project
        ids: AnyArray = self.ids[project[sections, years]]
        return ids

    def table(self, job_costs: FloatArray) -> Table:
        """`job_costs` is sections x years, with the shares of the set-ups."""
        problem, neighbours = self._problem, self._setups.neighbours
        first, last = self.job_place[self._start[:-1]], self.job_place[self._start[1:] - 1]
        start, end = neighbours.ends[first, 0], neighbours.ends[last, 1]
        if start.dtype != object and len(first):
            # Chainages can turn back, as the two sides of a divided road do.
            ends = neighbours.ends[self.job_place]
            start = np.fmin.reduceat(np.fmin(*ends.T), self._start[:-1])
            end = np.fmax.reduceat(np.fmax(*ends.T), self._start[:-1])
        return {
            "project": self.ids,
            "year": self.year + problem.scenario.start_year,
            "route": neighbours.route[first],
            "from": start,
            "to": end,
            "length_km": self.length.round(9),
            "treatment": np.array([each.name for each in problem.treatments], object)[
                self.treatment
            ],
            "cost": self.by_project(job_costs[self.job_section, self.job_year]),
            "setup_cost": self._setups.price[self.kind],
            "sections": np.diff(self._start),
        }

    @property
    def along_route(self) -> tuple[FloatArray, FloatArray]:
        """Each project's start and end in km along its route, whose chains are laid end to end."""
        setups = self._setups
        reached = np.cumsum(setups.length) - setups.length
        route = np.array([" ".join(name.casefold().split()) for name in setups.neighbours.route])
        begins = np.append(True, route[1:] != route[:-1])
        reached -= np.maximum.accumulate(np.where(begins, reached, 0.0))
        start = reached[self.job_place[self._start[:-1]]]
        return start, start + self.length


def _runs(key: IntArray, back: IntArray, joined: BoolArray) -> tuple[IntArray, IntArray]:
    """Return an order of the jobs with each project's together, and where each project starts.

    Jobs have rising keys. A `joined` one goes on from the job whose key is `back` from its own,
    which is the one before it, except where a ring closes.
    """
    closes = joined & (back > 0)
    run = np.cumsum(~joined | closes) - 1
    heads = np.flatnonzero(closes)
    project = np.arange(len(key))
    project[run[heads]] = run[np.searchsorted(key, key[heads] + back[heads])]
    project = project[run]
    order = np.lexsort((project != run, project))
    return order, np.flatnonzero(np.diff(project[order], prepend=-1, append=-2))
