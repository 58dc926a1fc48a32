"""What each fund may pay for, and the rows that say whether a year's jobs can be paid.

Jobs can be split among the funds if and only if, for every subset of the funds, what the other
funds may not pay fits the own money and the subset's amounts (max-flow and min-cut).
"""

from itertools import combinations

import numpy as np

from ..._model.arrays import BoolArray, FloatArray
from ..._model.scenario import Scenario


def subsets(count: int) -> list[tuple[int, ...]]:
    """Return every subset of this many funds, the empty one first."""
    return [each for size in range(count + 1) for each in combinations(range(count), size)]


class Funds:
    def __init__(self, scenario: Scenario, in_zone: BoolArray) -> None:
        """`in_zone[zone, fund]` is whether the fund's `where` selects that zone's sections."""
        names = [each.name for each in scenario.treatment]
        # [fund, zone, treatment]: the most of a job's price that the fund may pay.
        self.share = np.zeros((len(scenario.fund), len(in_zone), len(names)))
        for share, fund, zones in zip(self.share, scenario.fund, in_zone.T, strict=True):
            share[:] = fund.share * np.outer(zones, np.isin(names, fund.treatments or names))
        self._left = {
            # Rounded, so that shares such as 0.7, 0.2 and 0.1 leave nothing.
            subset: (1 - np.delete(self.share, subset, axis=0).sum(axis=0)).round(14).clip(0)
            for subset in subsets(len(scenario.fund))
        }

    def left_to(self, subset: tuple[int, ...]) -> FloatArray:
        """Return the part of a job's price that no other fund may pay, by zone and treatment."""
        left: FloatArray = self._left[subset]
        return left

    def leaves_out(self, subset: tuple[int, ...] | None) -> bool:
        return subset is not None and len(subset) < len(self.share)
