"""Groups of rows, each known by the number of its first row."""

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray


def first_equal(group: AnyArray, values: AnyArray) -> IntArray:
    """Return for each row the first with the same group and value."""
    pairs = group * len(group) + np.unique(values, return_inverse=True)[1]
    _, first, alike = np.unique(pairs, return_index=True, return_inverse=True)
    return first[alike]


def greatest_by(group: IntArray, values: FloatArray) -> FloatArray:
    """Return for each row the greatest value in its group, NaN aside."""
    greatest = np.full(len(group), -np.inf)
    known = ~np.isnan(values)
    np.maximum.at(greatest, group[known], values[known])
    return np.where(greatest[group] == -np.inf, np.nan, greatest[group])
