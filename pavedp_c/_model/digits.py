"""How many digits of a result are shown: three significant ones, and never an exponent."""

import math
from collections.abc import Iterable
from itertools import pairwise

_SIGNIFICANT = 3
MOST_DECIMALS = 12  # anything smaller is rounding error
_MOST_ADDED = 2  # to tell close values apart


def decimals_for(values: Iterable[float], apart: bool = False) -> int:
    """Return the decimals that values share: PCI gets one and PSI two, as engineers write them.

    With `apart`, add what it takes to show the least difference between them.
    """
    known = [float(value) for value in values if math.isfinite(value)]
    largest = max(map(abs, known), default=0.0)
    if largest < 10.0**-MOST_DECIMALS:
        return 0
    decimals = _SIGNIFICANT - math.ceil(math.log10(largest) - 1e-9)
    if apart:
        steps = [high - low for low, high in pairwise(sorted(known))]
        needed = [-math.floor(math.log10(step)) for step in steps if step]
        decimals = max([decimals, *(each for each in needed if each <= decimals + _MOST_ADDED)])
    return min(max(decimals, 0), MOST_DECIMALS)


def figure(value: float, decimals: int | None = None) -> str:
    """Return a value as text, such as 68.4, 0.00213 or 615,951."""
    return f"{value:z,.{decimals_for([value]) if decimals is None else decimals}f}"


def roughly(value: float) -> str:
    """Return an estimate to two significant digits, such as 0.035 or 12,000."""
    rounded = float(f"{value:.2g}")
    return figure(rounded, max(decimals_for([rounded]) - 1, 0))


def percent(share: float, upwards: bool = False) -> str:
    """Return a share to two or three figures, however small it is. A proven gap is rounded up."""
    if not math.isfinite(share):
        return "an unknown share"
    if abs(share) < 1e-15:
        return "0%"
    decimals = max(1, 1 - math.floor(math.log10(abs(100 * share))))
    if upwards:
        share = math.ceil(round(share * 10.0 ** (decimals + 2), 6)) / 10.0 ** (decimals + 2)
    return f"{100 * share:,.{decimals}f}%"
