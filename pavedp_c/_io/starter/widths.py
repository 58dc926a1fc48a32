"""Decides what gives the width: a column, an area, a count of lanes, or an assumption."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._model.arrays import FloatArray
from ..network.suspects import unit_named_in
from ..tables.words import quoted
from . import headers
from .decisions import Interview, Option, signs
from .inventory import Inventory, Values
from .lengths import LANE_WIDTH_M, ROAD_WIDTH_M, Length, size_in
from .lines import Line, with_median
from .rulers import METRES, Ruler, steady_ratio
from .units import NARROWEST_IN_FEET, US_UNITS, WIDEST_IN_METRES, are_road_widths

_WIDEST_LANE_M = 5


@dataclass(frozen=True, eq=False)
class Width:
    line: Line
    metres: FloatArray | float
    area: Line | None = None  # if this is given, `line` serves only where it is blank


def decide_width(
    interview: Interview, inventory: Inventory, length: Length, rulers: list[Ruler], by_lane: bool
) -> Width:
    """Return the width. With `by_lane`, each row is one lane."""
    options = [_column(each, length, by_lane) for each in inventory.fitting(headers.WIDTH, 1, 3000)]
    if by_lane:
        options.append(_all_alike(LANE_WIDTH_M, "each row is one lane", 5))
    options += [_lanes(found) for found in inventory.fitting(headers.LANES, 1, 12)[:1]]
    options.append(_all_alike(ROAD_WIDTH_M, "assumed, for want of a width or a count of lanes", 3))
    plain = max(options, key=lambda option: option.points).value
    if not length.is_area and not interview.is_open("length") and not interview.is_open("unit"):
        options[-1:-1] = _areas(length, rulers, plain)

    def other(answer: str) -> Option[Width]:
        if given := size_in(answer):
            return _all_alike(round(given[0] * METRES[given[1]], 3), "given for all rows", 0)
        found = inventory.required(answer)
        is_count = found.is_whole and found.median < 4
        return _lanes(found) if is_count else _column(found, length, by_lane)

    width = interview.decide("width", options, alike=_alike, other=other)
    if width.line.is_placeholder and not width.area and not interview.decisions["width"].answered:
        rests = "the length shown rests on it" if length.is_area else "every cost rests on it"
        interview.doubts.append(f"No width was found: {ROAD_WIDTH_M} m is assumed, and {rests}.")
    return width


def _column(found: Values, length: Length, by_lane: bool) -> Option[Width]:
    unit, basis = unit_named_in(found.label), "the header"
    if unit not in ("m", "ft", "cm"):
        least_in_feet = NARROWEST_IN_FEET if length.unit in US_UNITS else WIDEST_IN_METRES + 0.01
        is_feet = found.median >= least_in_feet and not headers.is_foreign(found.header)
        unit, basis = "cm" if found.median > 200 else "ft" if is_feet else "m", "the values"
    keys: dict[str, Any] = {"factor": 0.01} if unit == "cm" else {"unit": unit}
    line = with_median(found, f"in {unit}, by {basis}", **keys)
    metres = found.values * (METRES | {"cm": 0.01})[unit]
    found_signs = signs(
        (headers.WIDTH.fits(found.header), 6, "its header names a width"),
        (headers.WIDTH.rank(found.header) == 0, 2, "the pavement's own"),
        (found.filled < 0.5, -2, "most rows lack it"),
        (by_lane and np.nanmedian(metres) > _WIDEST_LANE_M, -5, "too wide for one lane"),
        (True, 0, f"median {found.median:.4g} {unit}"),
    )
    return Option(found.header, Width(line, metres), found_signs, [line])


def _lanes(found: Values) -> Option[Width]:
    remark = f"lanes of {LANE_WIDTH_M} m"
    line = with_median(found, remark, factor=LANE_WIDTH_M, unit="m")
    return Option(found.header, Width(line, found.values * LANE_WIDTH_M), {remark: 4}, [line], True)


def _all_alike(metres: float, reason: str, points: int) -> Option[Width]:
    line = Line({"default": metres, "unit": "m"}, reason, metres == ROAD_WIDTH_M)
    return Option(f"{metres:g} m", Width(line, metres), {reason: points}, [line], True)


def _areas(length: Length, rulers: list[Ruler], plain: Width) -> Iterator[Option[Width]]:
    """Yield the areas that give credible widths. One wins if it says more than `plain` does."""
    if length.ruler.polygon_areas:
        keys = {} if length.ruler.unit else {"unit": f"{length.unit}2"}
        line = Line(length.ruler.source | keys, "the area of each polygon")
        yield Option(length.ruler.header, replace(plain, area=line), {line.remark: 12})
    is_measured = "column" in plain.line.keys and plain.line.keys.get("factor") != LANE_WIDTH_M
    for ruler in (ruler for ruler in rulers if ruler.kind in ("area", "lane length")):
        units = ["ft2", "yd2", "m2"] if length.unit in US_UNITS else ["m2"]
        areas = (Length(ruler, unit) for unit in ([ruler.unit] if ruler.unit else units))
        area = next((a for a in areas if are_road_widths(a.metres / length.metres)), None)
        if area is None:
            continue
        metres = area.metres / length.metres
        ratio = steady_ratio(metres, np.broadcast_to(plain.metres, metres.shape)) or 0
        is_own = ruler.kind == "area" and headers.AREA.rank(ruler.header) != headers.GIS_AREA_RANK
        says_more = is_own and ruler.unit and abs(ratio - 1) >= 0.05
        found = signs(
            (True, 3, f"{quoted(ruler.header)} in {area.unit}, over the length, is a road's width"),
            (ruler.kind == "area" and not is_measured, 2, "no column gives the width itself"),
            (says_more and is_measured, 7, "it says more than the width does"),
        )
        yield Option(ruler.header, Width(plain.line, metres, area.line), found, (), True)


def _alike(first: Width, second: Width) -> bool:
    ratios = np.divide(first.metres, second.metres)
    return bool(2 * np.sum(np.abs(ratios - 1) <= 0.1) >= np.sum(ratios > 0))
