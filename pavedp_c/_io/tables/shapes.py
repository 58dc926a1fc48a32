"""The geometry of a table's rows, in longitude and latitude wherever that can be trusted."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._model.arrays import AnyArray, BoolArray, FloatArray, IntArray
from ..._model.interrupts import ctrl_c_held
from .table import Geometry, row_list

LONGITUDE_LATITUDE = "EPSG:4326"
UNKNOWN = "unknown"

_DEGREE_DIGITS = 7  # about a centimetre
_MOST_STRAYS = 0.1  # the share of shapes off the globe that does not discredit the system
_BROKEN = "is broken, or has a position with no value or off the globe"
_CURVED = "is a true curve, which is read only when exported as straight steps (densified)"
_CURVE_TYPES = ("CircularString", "CompoundCurve", "CurvePolygon", "MultiCurve", "MultiSurface")
_DEPTHS = {  # of the lists around a position
    "Point": 0,
    "MultiPoint": 1,
    "LineString": 1,
    "MultiLineString": 2,
    "Polygon": 2,
    "MultiPolygon": 3,
}


@dataclass(frozen=True, eq=False)
class RowShapes:
    """One shape a row, or None."""

    shapes: list[Geometry] | AnyArray  # GeoJSON, or an array of shapely's objects
    crs: str | None  # None for longitude and latitude; else a name, or UNKNOWN
    metres_per_unit: float | None  # of other coordinates, if the file says
    notes: tuple[str, ...]
    flaws: dict[str, BoolArray]  # the rows whose shape was left out, by what is wrong with it

    def geometry(self) -> Sequence[Geometry]:
        if isinstance(self.shapes, list):
            return self.shapes
        import shapely  # type: ignore[import-untyped]

        texts = shapely.to_geojson(shapely.orient_polygons(self.shapes))
        return [text and json.loads(text) for text in texts]


@dataclass(frozen=True, eq=False)
class _Placement:
    degrees: FloatArray | None = None  # None if the coordinates stay as they are
    crs: str | None = None
    metres_per_unit: float | None = None
    doubt: str = ""  # why the coordinates are not longitude and latitude


def geojson_shapes(shapes: list[Any], system: str | None, name: str) -> RowShapes | None:
    """Return the shapes, which are changed in place. `system` is a code or WKT, if one is named."""
    if not any(shapes):
        return None
    positions: list[list[float]] = []
    counts, is_broken = np.zeros(len(shapes), np.int64), np.zeros(len(shapes), np.bool_)
    for row, shape in enumerate(shapes):
        try:
            own = list(_positions(shape)) if shape else []
        except (LookupError, TypeError, ValueError, OverflowError, RecursionError):
            own, is_broken[row] = [], True
        positions += own
        counts[row] = len(own)
    points = np.array([position[:2] for position in positions], np.float64).reshape(-1, 2)
    rows = np.repeat(np.arange(len(shapes)), counts)
    placement = _placed(points, rows, system, is_broken)
    if placement.degrees is not None:
        for position, degrees in zip(positions, placement.degrees.tolist(), strict=True):
            position[:2] = degrees
    is_kept = (counts > 0) & ~is_broken
    kept = [shape if keep else None for shape, keep in zip(shapes, is_kept, strict=True)]
    is_curved = np.zeros_like(is_broken)
    is_curved[is_broken] = [
        shapes[row].get("type") in _CURVE_TYPES for row in np.flatnonzero(is_broken)
    ]
    return _row_shapes(kept, placement, is_broken, is_curved, name)


def wkb_shapes(wkb: AnyArray, system: str | None, name: str) -> RowShapes:
    """Return shapes given as well-known binary. Raises ImportError without the gis extra."""
    with ctrl_c_held():
        import shapely

    is_curved = np.zeros(len(wkb), np.bool_)

    def read(first: int, end: int) -> AnyArray:
        """One curve makes shapely refuse all the shapes, so halve them until it is alone."""
        try:
            return np.asarray(shapely.from_wkb(wkb[first:end], on_invalid="fix"))
        except NotImplementedError:
            if end - first > 1:
                return np.append(read(first, middle := (first + end) // 2), read(middle, end))
            is_curved[first] = True
            return np.array([None])

    with np.errstate(all="ignore"):
        shapes = shapely.force_2d(read(0, len(wkb)))
    is_broken = shapely.is_missing(shapes) & wkb.astype(np.bool_)
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    is_broken[rows[~np.isfinite(points).all(axis=1)]] = True
    shapes[is_broken | shapely.is_empty(shapes)] = None
    points, rows = shapely.get_coordinates(shapes, return_index=True)
    placement = _placed(points, rows, system, is_broken)
    shapes[is_broken] = None
    if placement.degrees is not None:
        shapes = shapely.set_coordinates(shapes, placement.degrees[~is_broken[rows]])
    return _row_shapes(shapes, placement, is_broken, is_curved, name)


def _positions(shape: Any) -> Iterator[list[float]]:
    if shape["type"] == "GeometryCollection":
        for part in shape["geometries"]:
            yield from _positions(part)
        return
    positions = [shape["coordinates"]] if shape["coordinates"] else []
    for _ in range(_DEPTHS[shape["type"]]):
        positions = [inner for outer in positions for inner in outer]
    for position in positions:
        if isinstance(position[0], str) or isinstance(position[1], str):
            position[:] = map(float, position[:2])
        if not (math.isfinite(position[0]) and math.isfinite(position[1])):
            raise ValueError
        if len(position) > 2 and not all(z is not None and math.isfinite(z) for z in position):
            del position[2:]
        yield position


def _placed(points: FloatArray, rows: IntArray, system: str | None, lost: BoolArray) -> _Placement:
    """Work out where the points are. Marks in `lost` the few rows that lie off the globe."""
    if not len(points):
        return _Placement()
    if system is None:
        return _Placement(crs=UNKNOWN, doubt="the file names no reference system")
    placement = _Placement() if system == LONGITUDE_LATITUDE else _converted(points, system)
    if placement.crs is not None:
        return placement
    degrees = points if placement.degrees is None else placement.degrees
    strays = np.unique(rows[~_on_globe(degrees)])
    if len(strays) > _MOST_STRAYS * len(lost):
        return _Placement(crs=UNKNOWN, doubt="the coordinates do not fit the reference system")
    lost[strays] = True
    return placement


def _converted(points: FloatArray, system: str) -> _Placement:
    try:
        with ctrl_c_held():
            import pyproj
    except ImportError:
        doubt = "converting it needs the gis extra (pip install pyproj)"
        return _Placement(crs=system if len(system) < 60 else UNKNOWN, doubt=doubt)
    try:
        source = pyproj.CRS(system)
        if source.is_engineering:
            is_undefined = source.name.lower().startswith("undefined")
            unit = None if is_undefined else source.axis_info[0].unit_conversion_factor
            return _Placement(None, UNKNOWN, unit, "the reference system is a local one")
        if source.is_projected and _on_globe(points).all():
            return _Placement(
                crs=UNKNOWN,
                doubt="the reference system is a grid, but the coordinates look like degrees",
            )
        transformer = pyproj.Transformer.from_crs(source, LONGITUDE_LATITUDE, always_xy=True)
    except pyproj.exceptions.ProjError:
        return _Placement(crs=UNKNOWN, doubt="the reference system is not a known one")
    degrees = np.column_stack(transformer.transform(*points.T.tolist()))
    return _Placement(degrees.round(_DEGREE_DIGITS))


def _on_globe(degrees: FloatArray) -> BoolArray:
    return np.asarray((np.abs(degrees) <= (180, 90)).all(axis=1))


def _row_shapes(
    shapes: list[Geometry] | AnyArray,
    placement: _Placement,
    is_lost: BoolArray,
    is_curved: BoolArray,
    name: str,
) -> RowShapes:
    notes = []
    if placement.doubt:
        notes.append(
            f"{name}: the geometry cannot be put in longitude and latitude, since "
            f"{placement.doubt}. Its coordinates are kept as they are, so a map program may "
            "misplace them. Export the layer again with its true reference system."
        )
    flaws = {_BROKEN: is_lost & ~is_curved, _CURVED: is_curved}
    notes += [
        f"{name}, {row_list(np.flatnonzero(rows))}: the geometry {flaw}. Only the geometry was "
        "left out."
        for flaw, rows in flaws.items()
        if rows.any()
    ]
    return RowShapes(shapes, placement.crs, placement.metres_per_unit, tuple(notes), flaws)
