"""Collects everything in a file that measures a section's size, to check one against another."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import filterfalse
from typing import Any, Literal

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..network.chainage import chainages
from ..network.fields import KM_PER_MI, M_PER_FT
from ..network.shape_sizes import shape_in, shape_sizes
from ..network.suspects import unit_named_in
from . import headers
from .headers import words_of
from .inventory import Inventory, Values

METRES = {"m": 1.0, "ft": M_PER_FT, "km": 1000.0, "mi": 1000 * KM_PER_MI}
SQUARE_METRES = {"m2": 1.0, "ft2": M_PER_FT**2, "yd2": (3 * M_PER_FT) ** 2}
_SMALLEST_AREA = 20  # below this, a column named Area numbers districts

Kind = Literal["column", "chainage", "geometry", "GIS length", "area", "lane length"]


@dataclass(frozen=True, eq=False)
class Ruler(Values):
    """One measure of the rows' sizes. Its `header` is the answer that chooses it."""

    kind: Kind
    source: dict[str, Any]  # its keys in [columns]
    unit: str | None  # if the header or the form of the cells gives it
    is_vague: bool = False  # its header may mean something else
    polygon_areas: bool = False  # the geometry gives areas too
    starts: FloatArray | None = None  # of a chainage, the lower end


def find_rulers(inventory: Inventory) -> list[Ruler]:
    rulers = [*_columns(inventory), *_shapes(inventory)]
    has_polygons = headers.GIS_AREA_RANK in map(headers.AREA.rank, inventory.headers)
    has_polygons |= any(ruler.polygon_areas for ruler in rulers)
    # A column that repeats the start of the chainage is a marker, whatever its header.
    for starts in [ruler.starts for ruler in rulers if ruler.starts is not None]:
        rulers = [r for r in rulers if r.kind != "column" or np.mean(r.values == starts) < 0.8]
    # The GIS length of a polygon is its perimeter.
    return [ruler for ruler in rulers if not (has_polygons and ruler.kind == "GIS length")]


def column_ruler(found: Values, kind: Kind = "column", is_vague: bool = False) -> Ruler:
    unit = length_unit_in(found.label)
    if kind == "area":
        words = words_of(found.label)
        unit = next((u for u, form in headers.AREA_UNITS.items() if re.search(form, words)), None)
    elif kind == "lane length":
        unit = "km" if unit == "km" or "km" in found.header.lower() else "mi"
    source = {"column": found.header}
    return Ruler(found.header, found.label, found.values, kind, source, unit, is_vague)


def chainage_ruler(inventory: Inventory, start: str, end: str) -> Ruler:
    ends, written = [inventory.values(header).values for header in (start, end)], None
    with suppress(InputError):  # the decimal mark is in doubt
        written = chainages(inventory.reader, (start, end))
    words = words_of(start)
    # A milepost may stand beside kilometres, so only a unit as such counts.
    unit = None if re.search("mile ?p", words) else length_unit_in(inventory.values(start).label)
    if written:
        ends = list(np.where(np.isnan(written.columns), ends, written.columns))
        unit = None if written.in_hundreds else "m"
    first, last = ends
    runs_on = np.mean(np.isin(last, first)) >= 0.3 and np.mean(last > first) > 0.8
    is_vague = not (re.search(headers.CHAINAGE, words) or written or unit or runs_on)
    name, source = f"{start} to {end}", {"from": start, "to": end}
    label = "stations" if written and written.in_hundreds else name
    low = np.minimum(first, last)
    return Ruler(name, label, np.abs(last - first), "chainage", source, unit, is_vague, starts=low)


def length_unit_in(label: str) -> str | None:
    unit = unit_named_in(label)
    return unit if unit in METRES else None


def steady_ratio(first: FloatArray, second: FloatArray) -> float | None:
    """Return first / second if most rows have about the same ratio."""
    both = (first > 0) & (second > 0) & np.isfinite(first + second)
    if not both.any():
        return None
    # The longer half suffers least from rounding.
    longer = both & (second >= np.median(second[both])) if both.sum() > 20 else both
    ratios = first[longer] / second[longer]
    middle = float(np.median(ratios))
    return middle if np.mean(np.abs(ratios / middle - 1) <= 0.15) > 0.6 else None


def units_that_agree(ruler: Ruler, other: Ruler) -> set[str]:
    """Return the units of `ruler` in which it matches the other measure, row by row."""
    ratio = steady_ratio(ruler.values, other.values) if other.kind != "area" else None
    within = 0.15 if other.kind == "geometry" and other.unit else 0.03
    return {
        unit
        for unit in METRES
        for others in ([other.unit] if other.unit else METRES)
        if ratio and abs(ratio * METRES[unit] / METRES[others] - 1) <= within
    }


def end_pairs(inventory: Inventory) -> Iterator[tuple[str, str]]:
    """Yield the pairs of headers that differ only as from and to do, less coordinates."""

    def stem(header: str) -> str:
        return re.sub(rf"{headers.ENDS}|\s", "", words_of(header))

    ends = inventory.named(headers.TO)
    for start in filterfalse(headers.COORDINATE.fits, inventory.named(headers.FROM)):
        # A shapefile may have cut the longer header.
        cut = len(stem(start)) if len(start) == headers.SHAPEFILE_HEADER else None
        yield from ((start, end) for end in ends if start != end and stem(start) == stem(end)[:cut])


def _columns(inventory: Inventory) -> Iterator[Ruler]:
    for found in inventory.fitting(headers.LENGTH):
        is_plain = length_unit_in(found.label) and "dist" not in words_of(found.header)
        is_vague = headers.LENGTH.rank(found.header) == headers.VAGUE_LENGTH_RANK and not is_plain
        # Longitud is a length in Spanish, unless there is a latitude too.
        is_paired = len(inventory.named(headers.COORDINATE)) > 1 and found.quantile(1) <= 180
        if not (headers.COORDINATE.fits(found.header) and is_paired):
            yield column_ruler(found, "column", is_vague)
    yield from (column_ruler(each, "GIS length") for each in inventory.fitting(headers.GIS_LENGTH))
    if (area := inventory.best(headers.AREA, _SMALLEST_AREA)) and area.filled >= 0.5:
        yield column_ruler(area, "area")
    if lanes := inventory.best(headers.LANE_LENGTH):
        yield column_ruler(lanes, "lane length")
    for start, end in end_pairs(inventory):
        is_distance = not re.search(headers.NOT_A_DISTANCE, words_of(start))
        is_distance &= inventory.share_like(start, r"^\D{0,6}\d(?!.*[^\W\d]{3})") > 0.3
        if is_distance and (ruler := chainage_ruler(inventory, start, end)).filled > 0.5:
            yield ruler


def _shapes(inventory: Inventory) -> Iterator[Ruler]:
    """Yield the file's own lines or polygons, or else those in a column of WKT or GeoJSON."""
    columns = (h for h in inventory.headers if any(map(shape_in, inventory.texts(h)[:20])))
    for header in (*[None] * bool(inventory.table.shapes), *columns):
        sizes = shape_sizes(inventory.sample, header)
        if np.mean(sizes.length > 0) > 0.5:
            values, unit = np.full(len(inventory), np.nan), "m" if sizes.in_metres else None
            values[inventory.sample_rows] = sizes.length
            source, has_areas = {"geometry": header or True}, bool(np.mean(sizes.area > 0) > 0.5)
            yield Ruler(
                header or "geometry", "", values, "geometry", source, unit, False, has_areas
            )
            return
