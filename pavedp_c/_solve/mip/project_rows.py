"""The set-up costs and least lengths of projects, as columns and rows.

A project is a *stretch* of neighbours, which is long enough and pays the set-up, followed by any
number of *extensions* by one section. Where a set-up's use of the limits depends on the whole
project, and on rings, every possible project is a stretch and there are no extensions.
"""

from collections.abc import Iterator

import numpy as np

from ..._model.arrays import BoolArray, IntArray
from ..options import owners
from ..projects.setups import Setups
from ..tuning.mip_search import SHORT_CHAIN
from .matrix import Matrix


def add_projects(
    matrix: Matrix, setups: Setups, jobs: IntArray, cost_weight: float, most_columns: float
) -> None:
    """`jobs` has the jobs' columns, sections x years x treatments. Gives up past `most_columns`."""
    neighbours, kinds = setups.neighbours, len(setups.price)
    jobs = jobs[neighbours.section].reshape(-1, kinds)  # by place
    jobs = np.where((setups.price > 0) | (setups.least_length > 0), jobs, -1)
    first = neighbours.start[:-1]
    is_mixed = np.minimum.reduceat(setups.zone, first) < np.maximum.reduceat(setups.zone, first)
    in_full = (neighbours.is_ring | is_mixed | (np.diff(neighbours.start) <= SHORT_CHAIN))[
        neighbours.chain
    ]

    def rows(where: BoolArray, low: float, high: float) -> IntArray:
        """Add rows by place and job. The last place, which is -1, has none."""
        added = np.full((len(jobs) + 1, kinds), -1)
        added[:-1][where] = matrix.add_rows(int(where.sum()), low, high)
        return added

    # A job is in one stretch, or is an extension.
    covered = rows(jobs >= 0, 0.0, 0.0)
    matrix.add(covered[:-1], jobs, -1.0)
    follows = (jobs >= 0) & (jobs[neighbours.before] >= 0) & (neighbours.before >= 0)[:, None]
    # No stretch starts next to the same job.
    apart = rows(follows, -np.inf, 1.0)
    matrix.add(apart[:-1], jobs[neighbours.before], 1.0)
    # An extension follows the end of a stretch, or another extension.
    extends = follows & ~in_full[:, None]
    continued = rows(extends, -np.inf, 0.0)
    extension = np.full(jobs.shape, -1)
    extension[extends] = matrix.add_columns(np.zeros(extends.sum()), is_whole=True)
    matrix.add(covered[:-1], extension, 1.0)
    matrix.add(continued[:-1], extension, 1.0)
    matrix.add(continued[neighbours.after], extension, -1.0)

    for places, job in _stretches(setups, jobs >= 0, in_full):
        column = matrix.add_columns(cost_weight * setups.cost[job], is_whole=True)
        if len(matrix.cost) > most_columns:
            return
        beyond = neighbours.after[places[:, -1]]
        matrix.add(covered[places, job[:, None]], column[:, None], 1.0)
        matrix.add(np.where(beyond == places[:, 0], -1, apart[places[:, 0], job]), column, 1.0)
        matrix.add(continued[beyond, job], column, -1.0)
        length = setups.length[places]
        share = (length / length.sum(axis=1, keepdims=True)).ravel()
        use = setups.use.take((setups.zone[places] * kinds + job[:, None]).ravel())
        part = owners(use.start)
        matrix.add(use.rows, column[part // places.shape[1]], use.amounts * share[part])


def _stretches(
    setups: Setups, exists: BoolArray, in_full: BoolArray
) -> Iterator[tuple[IntArray, IntArray]]:
    """Yield the stretches of one section, then two, and so on: their places, and their jobs."""
    after, treatments = setups.neighbours.after, len(setups.problem.treatments)
    place, job = np.nonzero(exists)
    places = place[:, None]
    while len(job):
        year, treatment = np.divmod(job[:, None], treatments)
        is_long = (setups.committed[places, year] == treatment + 1).any(axis=1)
        is_long |= setups.length[places].sum(axis=1) >= setups.least_length[job]
        place = after[places[:, -1]]
        closes = place == places[:, 0]
        # A whole ring is listed once, and not from each of its places.
        listed = is_long & ~(closes & (places[:, 0] > places.min(axis=1)))
        yield places[listed], job[listed]
        grows = (place >= 0) & ~closes & exists[place, job] & (in_full[place] | ~is_long)
        places, job = np.column_stack([places, place])[grows], job[grows]
