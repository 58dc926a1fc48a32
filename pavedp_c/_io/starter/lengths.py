"""Decides what gives each row's length, and in what unit."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..network.shape_sizes import shape_sizes
from ..network.suspects import unit_named_in
from ..tables.words import quoted
from . import headers
from .decisions import Interview, Option, signs
from .inventory import Inventory
from .lines import Line, missing
from .rulers import (
    METRES,
    SQUARE_METRES,
    Ruler,
    chainage_ruler,
    column_ruler,
    steady_ratio,
    units_that_agree,
)
from .units import BY_BLOCKS, are_road_widths, likely_units, unit_signs

LANE_WIDTH_M, ROAD_WIDTH_M = 3.6, 7
_STEP_M = 100  # offered where nothing measures the rows

_KINDS = {  # the points that each kind of measure starts with
    "column": (6, "its header names a length"),
    "chainage": (5, "distances along a route"),
    "geometry": (5, "measured along each shape"),
    "GIS length": (3, "the length on a map"),
    "area": (3, "an area, to divide by the width"),
    "lane length": (3, "a length of lanes, to divide by their count"),
}


@dataclass(frozen=True, eq=False)
class Length:
    ruler: Ruler
    unit: str
    is_borne_out: bool = False  # by a measure of another kind

    @property
    def is_area(self) -> bool:
        return self.ruler.kind in ("area", "lane length")

    @property
    def metres(self) -> FloatArray:
        """Each row's length, or its area in m² if that is all that is known."""
        lanes = LANE_WIDTH_M if self.ruler.kind == "lane length" else 1
        return self.ruler.values * (METRES | SQUARE_METRES)[self.unit] * lanes

    @property
    def total(self) -> str:
        metres = self.metres[self.metres > 0]
        # The geometry may have been measured on a sample.
        total = metres.sum() / (self.ruler.filled if self.ruler.kind == "geometry" else 1)
        return (f"{total:,.0f} m²" if self.is_area else f"{total / 1000:,.1f} km") + " in all rows"

    @property
    def line(self) -> Line:
        ruler = self.ruler
        if ruler.kind == "lane length":
            factor = round(METRES[self.unit] * LANE_WIDTH_M, 1)
            return Line(ruler.source | {"factor": factor}, f"lanes, {LANE_WIDTH_M} m wide")
        keys = {} if ruler.kind == "geometry" and ruler.unit else {"unit": self.unit}
        codes = ruler.codes(zero_is_real=False) if self.is_area else []
        return Line(ruler.source | keys | missing(codes), self.total)


def decide_length(interview: Interview, inventory: Inventory, rulers: list[Ruler]) -> Length:
    options = [_option(inventory, ruler, rulers) for ruler in rulers]
    if all(ruler.is_vague for ruler in rulers):
        named = {header for ruler in rulers for header in ruler.source.values()}
        unnamed = [
            column_ruler(found, is_vague=True)
            for found in inventory.measurements()
            if found.header not in named and not headers.is_known(found.header)
            if unit_named_in(found.label) in (None, *METRES)
        ]
        unnamed.sort(key=lambda ruler: (not ruler.unit, -len(np.unique(ruler.known))))
        options += [_option(inventory, ruler, rulers) for ruler in unnamed[:5]]

    def other(answer: str) -> Option[Length]:
        if given := size_in(answer):
            return _all_alike(inventory, *given)
        if " to " in answer and not inventory.table.find(answer):
            ends = map(inventory.table.require, answer.split(" to ", 1))
            ruler = chainage_ruler(inventory, *ends)
            if not len(ruler.positive):
                raise InputError("They give no distance.")
            return _option(inventory, ruler, rulers)
        return _option(inventory, column_ruler(inventory.required(answer)), rulers)

    worded = [h for h in inventory.named(headers.LENGTH) if inventory.share_like(h, r"\d ?[a-z]")]
    about = f"{inventory.shown(worded[0])} would, if its cells were bare numbers." if worded else ""
    options.append(_all_alike(inventory, _STEP_M, "m"))
    length = interview.decide("length", options, alike=_alike, other=other, about=about)
    ruler = length.ruler
    if ruler.kind == "geometry" and len(inventory.sample) < len(inventory):
        shapes = ruler.source["geometry"]
        sizes = shape_sizes(inventory.table, None if shapes is True else shapes)
        length = replace(length, ruler=replace(ruler, values=sizes.length))
    is_known = ruler.kind == "geometry" and ruler.unit
    if is_known or "default" in ruler.source or interview.is_open("length"):
        return length
    return _decide_unit(interview, inventory, length, rulers)


def size_in(answer: str) -> tuple[float, str] | None:
    """Return the size and the unit in an answer such as `100 m`."""
    found = re.fullmatch(r"(\d{1,6}(?:\.\d+)?) ?(m|ft|km|mi)", answer.strip())
    return (float(found[1]), found[2]) if found and float(found[1]) else None


def doubt_shared_lengths(interview: Interview, length: Length) -> None:
    """Ask if runs of rows share a length, as when each test point has that of its whole road."""
    ruler, values = length.ruler, length.ruler.values
    if length.is_borne_out or ruler.kind != "column":
        return
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    # Survey steps repeat too, but one length then makes up most rows.
    is_step = np.mean(values == ruler.median) > 0.5
    is_sorted = len(np.unique(np.sign(np.diff(ruler.known)))) <= 2
    if len(starts) <= 0.4 * len(values) and len(set(values)) >= 3 and not (is_step or is_sorted):
        interview.reopen(
            "length",
            f"Runs of rows share one {quoted(ruler.header)}, as if it were that of a whole road. "
            f"Counted once a run, it makes {np.nansum(length.metres[starts]) / 1000:,.1f} km.",
        )


def _option(inventory: Inventory, ruler: Ruler, rulers: list[Ruler]) -> Option[Length]:
    is_own = ruler.kind in ("column", "chainage")
    bearing = [other.header for other in rulers if is_own and _bears_out(other, ruler)]
    fullest = max((len(r.positive) for r in rulers if r.kind != "GIS length"), default=0)
    is_sparse = ruler.kind != "geometry" and len(ruler.positive) < 0.8 * fullest
    is_map = ruler.kind == "geometry" and not ruler.unit
    found = signs(
        (not ruler.is_vague, *_KINDS[ruler.kind]),
        (ruler.is_vague, 1, f"numbers such as {ruler.median:.4g}, under an unclear header"),
        (bearing, 4, f"it agrees with {' and '.join(bearing[:2])}"),
        (is_map, -2, "the map's unit is not known"),
        (is_sparse, -3, f"only {len(ruler.positive):,} rows have it"),
    )
    units = [ruler.unit] if ruler.unit else likely_units(ruler)
    lengths = [Length(ruler, unit, bool(bearing)) for unit in units]
    found |= signs((ruler.unit, 0, lengths[0].total))
    lines = [length.line for length in lengths if not length.is_area]
    return Option(ruler.header, lengths[0], found, lines, not is_own and ruler.kind != "geometry")


def _all_alike(inventory: Inventory, size: float, unit: str) -> Option[Length]:
    name, values = f"{size:g} {unit}", np.full(len(inventory), float(size))
    length = Length(Ruler(name, name, values, "column", {"default": size}, unit), unit)
    return Option(name, length, {"if every row has this length": 0}, [length.line], True)


def _bears_out(other: Ruler, ruler: Ruler) -> bool:
    if other.kind == ruler.kind:
        return False
    if other.kind == "area":  # it can show only that unclear numbers are lengths
        side = METRES["m" if other.unit == "m2" else "ft"]
        widths = Length(other, other.unit or "m2").metres / (ruler.values * side)
        return bool(other.unit and ruler.is_vague and are_road_widths(widths))
    if other.kind in ("GIS length", "geometry") and not other.unit:  # a map may have any scale
        return bool(np.ptp(ruler.positive) > 0 and steady_ratio(ruler.values, other.values))
    return bool(units_that_agree(ruler, other))


def _alike(first: Length, second: Length) -> bool:
    """Say whether two measures give about the same total, in units that they could have."""
    one, two = first.ruler, second.ruler
    both = (one.values > 0) & (two.values > 0)
    if not both.any() or _bears_out(two, one):
        return bool(both.any())
    ratio = one.values[both].sum() / two.values[both].sum()
    within = np.log(1.1 if one.kind == two.kind else 1.33)
    return any(
        abs(np.log(ratio * METRES[unit] / METRES[others])) < within
        for unit in ([one.unit] if one.unit in METRES else METRES)
        for others in ([two.unit] if two.unit in METRES else METRES)
    )


def _decide_unit(
    interview: Interview, inventory: Inventory, length: Length, rulers: list[Ruler]
) -> Length:
    ruler, options = length.ruler, []
    for unit, found in unit_signs(inventory, ruler, rulers).items():
        each = replace(length, unit=unit)
        options.append(Option(unit, each, found | {each.total: 0}, [each.line]))
    name = quoted(ruler.header)
    about = f"The middle value of {name} is {ruler.median:.4g}."
    if ruler.kind == "GIS length" and ruler.median < 1:
        about += " If it is in degrees, it is no length: export the layer with its geometry."
    length = interview.decide("unit", options, about=about)
    decision, unit = interview.decisions["unit"], length.unit
    if decision.answered or not decision.settled:
        return length
    reasons = next(option.signs for option in options if option.value is length)
    if ruler.unit not in (None, unit):
        interview.doubts.append(f"{name} is labelled {ruler.unit}, but its values show {unit}.")
    elif ruler.kind in ("GIS length", "geometry") and not ruler.unit:
        interview.doubts.append(
            f"The length comes from {name}, in the units of the map, taken as {unit}. Check the "
            "total: in Web Mercator, lengths are too long."
        )
    elif BY_BLOCKS in reasons and sum(points > 0 for points in reasons.values()) <= 2:
        interview.doubts.append(f"Only {BY_BLOCKS} suggests that {name} is in {unit}.")
    return length
