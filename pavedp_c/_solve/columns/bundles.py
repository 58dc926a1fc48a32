"""Bundles of alike groups, and samples in which each bundle keeps its size."""

from typing import NamedTuple

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..options import Options
from ..tuning import dual_search as tuning
from .subproblem import Subproblem


class Sample(NamedTuple):
    """Some groups, standing for all. Totals over it are weighted sums."""

    groups: IntArray  # in the subproblem's order
    bundle: IntArray  # of every group
    weight: FloatArray | None = None  # of every group; None if the sample is all of them

    @property
    def bundles(self) -> int:
        return int(self.bundle[self.groups[-1]]) + 1

    def total(self, groups: IntArray, amounts: FloatArray) -> float:
        """Return what these amounts, of some of its groups, stand for."""
        return float((amounts if self.weight is None else amounts * self.weight[groups]).sum())

    def pricing_gap(self, batch: Options) -> float:
        """Return the gap that a batch from `Subproblem.best` stands for."""
        return 0.0 if batch.pricing_gap is None else self.total(batch.group, batch.pricing_gap)


def whole_of(subproblem: Subproblem) -> Sample:
    return _bundled(subproblem, max(tuning.BUNDLES, 3 * len(subproblem.capacity)))


def _bundled(subproblem: Subproblem, count: int) -> Sample:
    """Return all the groups, in bundles that are about equal in both count and size."""
    order = subproblem.order
    is_first = np.ones(len(order), bool)
    if len(order) > count:
        size = subproblem.size[order]
        share = (np.cumsum(size) - size) / size.sum() + np.arange(len(order)) / len(order)
        is_first[1:] = np.diff(np.floor(share * count / 2)) > 0
        # A group that stands for a quantity is like no other.
        alone = order == subproblem.level_group
        is_first |= alone | np.roll(alone, 1)
    bundle = np.empty(len(order), np.int64)
    bundle[order] = np.cumsum(is_first) - 1
    return Sample(order, bundle)


def samples_of(whole: Sample, subproblem: Subproblem) -> list[Sample]:
    """Return ever larger samples, each far smaller than the whole.

    Where pricing is slow, the first has only one group of each bundle, or of fewer bundles.
    """
    samples: list[Sample] = []
    each, size = tuning.SAMPLED_A_BUNDLE, subproblem.size
    while each * whole.bundles * (4 if samples else 2) < len(whole.groups):
        samples.append(_sample(whole, size, each))
        each *= tuning.SAMPLE_GROWTH
    count = min(whole.bundles, len(whole.groups) // tuning.FIRST_SAMPLE_DIVISOR)
    if subproblem.is_slow and count >= tuning.FEWEST_SAMPLED:
        bundled = whole if count == whole.bundles else _bundled(subproblem, count)
        samples.insert(0, _sample(bundled, size, 1))
    return samples


def _sample(whole: Sample, size: FloatArray, each: int) -> Sample:
    """Take the groups at evenly spaced points of each bundle's running total of size."""
    order = whole.groups
    total = np.bincount(whole.bundle, size)
    points = (np.cumsum(total) - total)[:, None] + total[:, None] * (np.arange(each) + 0.5) / each
    places = np.searchsorted(np.cumsum(size[order]), points.ravel()).clip(0, len(order) - 1)
    # Rounding must not leave the bundle of a tiny group without one.
    first = np.searchsorted(whole.bundle[order], np.arange(len(total) + 1))
    places = places.clip(np.repeat(first[:-1], each), np.repeat(first[1:] - 1, each))
    places, hits = np.unique(places, return_counts=True)
    groups, weight = order[places], np.zeros(len(order))
    weight[groups] = hits * total[whole.bundle[groups]] / each / size[groups]
    return Sample(groups, whole.bundle, weight)
