"""The evidence for each unit that a length or an area could be in."""

import re
from collections.abc import Iterator

import numpy as np

from ..._model.arrays import FloatArray
from . import headers
from .decisions import signs
from .headers import words_of
from .inventory import Inventory
from .labels import street_columns
from .rulers import METRES, SQUARE_METRES, Ruler, length_unit_in, units_that_agree

US_UNITS = ("ft", "mi", "ft2", "yd2")
WIDEST_IN_METRES = 16  # a middle width above this is in feet
NARROWEST_IN_FEET = 10
ROUGHEST_IN_M_PER_KM = 20
BY_BLOCKS = "the usual length of a city block"  # the weakest sign

_USUAL_WIDTH_M = (2.5, 22)  # narrower than the ratios of the units of area, so that one fits
_POSSIBLE_MEDIAN_M = (2, 150_000)
_SHORTEST_IN_M, _LONGEST_IN_KM = 5, 40  # a middle length between the two could be either
_USUAL_BLOCK = {False: (50, 170), True: (230, 900)}  # in metres and in feet, less the overlap


def likely_units(ruler: Ruler) -> list[str]:
    if ruler.kind == "area":
        return list(SQUARE_METRES)
    short = ["m", "ft"] if ruler.median >= _SHORTEST_IN_M else []
    return short + (["km", "mi"] if ruler.median <= _LONGEST_IN_KM else [])


def are_road_widths(metres: FloatArray) -> bool:
    known = metres[(metres > 0) & np.isfinite(metres)]
    is_usual = (known >= _USUAL_WIDTH_M[0]) & (known <= _USUAL_WIDTH_M[1])
    return bool(len(known) and is_usual.mean() >= 0.5)


def unit_signs(
    inventory: Inventory, ruler: Ruler, rulers: list[Ruler]
) -> dict[str, dict[str, int]]:
    """Return the signs of each unit. A measurement or a label silences the weaker signs."""
    if ruler.kind == "area":
        return {unit: _area_signs(inventory, ruler, unit) for unit in SQUARE_METRES}
    least, most = _POSSIBLE_MEDIAN_M
    possible = [unit for unit in METRES if least <= ruler.median * METRES[unit] <= most]
    found: dict[str, dict[str, int]] = {unit: {} for unit in (*likely_units(ruler), *METRES)}
    for unit, points, reason in _direct_signs(inventory, ruler, rulers):
        if unit in possible and points > sum(found[unit].values()):
            found[unit] = {reason: points}
    if any(found.values()):
        return found
    is_short, system = _is_short_unit(ruler), list(_system_signs(inventory, ruler))
    if ruler.kind in ("GIS length", "geometry"):
        # A map of US roads is as likely to be drawn in metres as in feet, and never in miles.
        system = [sign for sign in system if is_short and (not sign[0] or sign[2] == BY_BLOCKS)]
    for unit in likely_units(ruler):
        found[unit] = {why: points for is_us, points, why in system if is_us == (unit in US_UNITS)}
        if is_short == (unit in ("m", "ft")):
            found[unit]["the size of the values"] = 2
    return found


def _direct_signs(
    inventory: Inventory, ruler: Ruler, rulers: list[Ruler]
) -> Iterator[tuple[str | None, int, str]]:
    yield ruler.unit, 7, "the header" if "column" in ruler.source else "the chainage"
    for other in rulers:
        if other.header != ruler.header and len(units := units_that_agree(ruler, other)) == 1:
            is_measured = other.kind == "geometry" and other.unit
            yield units.pop(), 9 if is_measured else 5, f"its ratio to {other.header}"


def _area_signs(inventory: Inventory, area: Ruler, unit: str) -> dict[str, int]:
    width, by_perimeter = inventory.best(headers.WIDTH, 1, WIDEST_IN_METRES), None
    if perimeter := inventory.best(headers.GIS_LENGTH):
        half = perimeter.values / 2
        side = (half - np.sqrt(np.maximum(half**2 - 4 * area.values, 0))) / 2
        if are_road_widths(side) or are_road_widths(side * METRES["ft"]):
            by_perimeter = "ft2" if np.nanmedian(side) > WIDEST_IN_METRES else "m2"
    in_metres = width and length_unit_in(width.label) != "ft"
    return signs(
        (unit == area.unit, 15, "the header"),
        (unit == "m2" and headers.is_foreign(area.header), 5, "the language of the header"),
        (unit == by_perimeter, 5, "the widths that it gives with the perimeter"),
        (unit == "m2" and in_metres, 3, "the width, which is in metres"),
    )


def _is_short_unit(ruler: Ruler) -> bool | None:
    """Say whether the values are metres or feet, rather than kilometres or miles."""
    if not _SHORTEST_IN_M <= ruler.median <= _LONGEST_IN_KM:
        return ruler.median > _LONGEST_IN_KM
    is_step = ruler.median % 5 == 0 and np.mean(np.isclose(ruler.positive, ruler.median)) > 0.5
    if is_step or ruler.quantile(0.95) > 200:
        return True
    return False if ruler.quantile(0.1) < 3 and not ruler.is_whole else None


def _system_signs(inventory: Inventory, ruler: Ruler) -> Iterator[tuple[bool, int, str]]:
    """Yield whether each sign is of US units, its points and its reason."""
    own = [header for header in ruler.source.values() if ruler.kind != "geometry"]
    if (own and all(map(headers.is_foreign, own))) or inventory.is_japanese:
        yield False, 9, "the language of the headers"
    if inventory.table.delimiter == ";" or inventory.reader.mark == ",":
        yield False, 2, "the way the numbers are written"
    if width := inventory.best(headers.WIDTH, 1, 300):
        if unit := length_unit_in(width.label):
            yield unit == "ft", 6, "the header of the width"
        elif not NARROWEST_IN_FEET <= width.median <= WIDEST_IN_METRES:
            yield width.median > WIDEST_IN_METRES, 4, "the widths"
    if iri := inventory.roughness:
        yield iri.median > ROUGHEST_IN_M_PER_KM, 3, "the unit of the roughness"
    labels = [words_of(f"{h} {inventory.table.units.get(h, '')}") for h in inventory.headers]
    for is_us, pattern in ((True, headers.US_WORDS), (False, headers.METRIC_WORDS)):
        if any(re.search(pattern, label) for label in labels):
            yield is_us, 3, "other headers"
    if ruler.label == "stations":
        yield True, 3, "stations of 100 feet"
    if np.mean(np.isin(ruler.positive, (10, 20, 50, 100, 200, 1000))) > 0.6:
        yield False, 2, "the round lengths"
    if np.mean(ruler.positive % 264 == 0) > 0.5:
        yield True, 3, "lengths in tenths of a mile"
    routes = inventory.named(headers.ROUTE)
    if any(inventory.share_like(header, headers.US_ROUTE) > 0.2 for header in routes):
        yield True, 3, "the names of US highways"
    is_own = "length" in own and not {"condition", "age"}.isdisjoint(inventory.headers)
    if is_own and ruler.median < _USUAL_BLOCK[False][0]:
        yield False, 2, "the fields' own names"
    if street_columns(inventory):
        for is_us, (least, most) in _USUAL_BLOCK.items():
            if least <= ruler.median <= most:
                yield is_us, 2, BY_BLOCKS
