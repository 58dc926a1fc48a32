"""A caller's own condition model, given as tables."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .arrays import FloatArray
from .errors import InputError
from .settings import LARGEST_NUMBER


class ConditionTables:
    """Conditions predicted by your own model, on any scale where higher is better.

    `untreated[i, n]` is section i's condition in plan year n (from 0) with no work.
    `treated[name][i, t]` is its condition t years after that treatment (0 in the year of the
    work). Give shape (years,) where all sections behave alike, or (sections, years, years),
    indexed [i, year of the work, t], where the year matters. A treatment wipes out the
    effect of earlier ones. `minimum`, `good` and `poor` are those of `[condition]`.
    """

    def __init__(
        self,
        untreated: ArrayLike,
        treated: Mapping[str, ArrayLike],
        *,
        minimum: float | None = None,
        good: float | None = None,
        poor: float | None = None,
    ) -> None:
        self.untreated = _checked(untreated, "untreated")
        self.treated = {name: _checked(table, f'"{name}"') for name, table in treated.items()}
        self.minimum = minimum
        self.good = good
        self.poor = poor


def _checked(table: ArrayLike, label: str) -> FloatArray:
    try:
        values = np.array(table, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"Condition table {label} is not an array of numbers.") from None
    bad = ~(np.abs(values) <= LARGEST_NUMBER)
    if bad.any():
        raise InputError(
            f"Condition table {label} has {bad.sum():,} values that are not finite, first at "
            f"index {np.argwhere(bad)[0].tolist()}. Give a condition for every cell."
        )
    values.flags.writeable = False
    return values
