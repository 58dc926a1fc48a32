"""The rows that make up each section, and the ways to sum them up."""

from dataclasses import dataclass

import numpy as np

from ...._model.arrays import AnyArray, BoolArray, FloatArray, IntArray
from ...tables.table import InputTable

_YEARS = (1850, 2100)


@dataclass(frozen=True, eq=False)
class Pieces:
    """Arguments are by piece, and results by section."""

    table: InputTable
    section: IntArray  # of each piece; every section up to `count` has one
    count: int
    length_km: FloatArray
    area_m2: FloatArray

    def of(self, sections: IntArray) -> "Pieces":
        """Return the pieces of these distinct sections, numbered in their order."""
        number = np.full(self.count, -1)
        number[sections] = np.arange(len(sections))
        kept = number[self.section] >= 0
        section, sizes = number[self.section[kept]], (self.length_km[kept], self.area_m2[kept])
        return Pieces(self.table.take(kept), section, len(sections), *sizes)

    def any(self, marked: BoolArray) -> BoolArray:
        return np.bincount(self.section[marked], minlength=self.count) > 0

    def sum(self, values: FloatArray) -> FloatArray:
        """Pieces with no value are passed over; the result is NaN if none has one."""
        known = ~np.isnan(values)
        sums = np.bincount(self.section[known], values[known], self.count)
        return np.where(self.any(known), sums, np.nan)

    def greatest(self, values: FloatArray) -> FloatArray:
        greatest = np.full(self.count, np.nan)
        np.fmax.at(greatest, self.section, values)
        return greatest

    def mean(self, values: FloatArray, by_length: bool = False) -> FloatArray:
        """Return the mean by area, which is exact where the pieces agree."""
        weights = np.where(np.isnan(values), np.nan, self.length_km if by_length else self.area_m2)
        base = self.greatest(values)
        with np.errstate(all="ignore"):
            return base + self.sum((values - base[self.section]) * weights) / self.sum(weights)

    def commonest(self, values: AnyArray, counted: BoolArray | None = None) -> IntArray:
        """Return the first piece with the value that covers the most area, among those counted."""
        codes = np.unique(values, return_inverse=True)[1]
        alike = np.unique(self.section * len(codes) + codes, return_inverse=True)[1]
        area = self.area_m2 if counted is None else self.area_m2 * counted
        # Rounded, so that the order of a sum cannot break a tie.
        return first_best(self.section, np.bincount(alike, area).round(6)[alike])


def first_best(group: IntArray, score: AnyArray) -> IntArray:
    """Return for each group, numbered from 0, the first place of its highest score."""
    order = np.lexsort((-score, group))
    return order[np.flatnonzero(np.diff(group[order], prepend=-1))]


def are_years(values: FloatArray) -> bool:
    """Say whether a column of numbers holds calendar years, perhaps with 0 for none."""
    known = values[~np.isnan(values) & (values != 0)]
    is_year = (known >= _YEARS[0]) & (known <= _YEARS[1]) & (known == np.floor(known))
    return bool(len(known) and is_year.all())
