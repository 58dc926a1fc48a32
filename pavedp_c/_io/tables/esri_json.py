"""Turns the feature sets that ArcGIS servers give into GeoJSON features."""

import datetime
import itertools
from typing import Any, TypeAlias

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError

Ring: TypeAlias = list[list[Any]]

_EPOCH = datetime.datetime(1970, 1, 1)
_LAST_EPSG_CODE = 32_767  # higher ones are Esri's own
_BROKEN = {"type": "broken"}


def feature_set(document: Any, name: str) -> dict[str, Any] | None:
    """Return the feature set in a parsed file, or None if the file is of another kind."""
    match document:
        case {"features": [{"attributes": _} as first, *_]} if "properties" not in first:
            return dict(document)
        case {"layers": [layer]} | {"featureSet": layer} | {"featureCollection": layer}:
            return feature_set(layer, name)
        case {"error": {"message": str(message)}}:
            raise InputError(
                f"{name} holds a server's error message ({message[:200]}), not a layer. "
                "Download it again."
            )
    return None


def as_geojson(features: dict[str, Any], name: str) -> list[dict[str, Any]]:
    try:
        fields = features.get("fields") or ()
        dates = [field["name"] for field in fields if field.get("type") == "esriFieldTypeDate"]
        return [
            {
                "properties": {**(attributes := feature["attributes"])}
                | {date: _date(attributes.get(date)) for date in dates},
                "geometry": _shape(feature.get("geometry")),
            }
            for feature in features["features"]
        ]
    except (AttributeError, LookupError, TypeError):
        raise InputError(f"{name} is not valid Esri JSON. Export it again.") from None


def esri_system(features: dict[str, Any]) -> str | None:
    """Return the reference system's code or WKT, which the first shape may carry instead."""
    if "transform" in features:  # the coordinates are steps on a screen's grid
        return None
    for holder in (features, features["features"][0].get("geometry")):
        match holder:
            case {"spatialReference": {"latestWkid": int(code)} | {"wkid": int(code)}}:
                return f"{'EPSG' if code <= _LAST_EPSG_CODE else 'ESRI'}:{code}"
            case {"spatialReference": {"wkt": str(wkt)} | {"wkt2": str(wkt)}}:
                return wkt if wkt[:1].isalpha() and "[" in wkt else None
    return None


def _date(cell: Any) -> Any:
    try:
        return _EPOCH + datetime.timedelta(milliseconds=cell)
    except (OverflowError, TypeError, ValueError):
        return cell


def _shape(geometry: Any) -> dict[str, Any] | None:
    try:
        match geometry:
            case {"paths": [path]}:
                return {"type": "LineString", "coordinates": _flat(path)}
            case {"paths": paths}:
                return {"type": "MultiLineString", "coordinates": list(map(_flat, paths))}
            case {"rings": rings}:
                return {"type": "MultiPolygon", "coordinates": _polygons(list(map(_flat, rings)))}
            case {"curvePaths": _} | {"curveRings": _}:
                return {"type": "CompoundCurve"}
            case {"points": points}:
                return {"type": "MultiPoint", "coordinates": _flat(points)}
            case {"x": x, "y": y}:
                return {"type": "Point", "coordinates": [x, y]}
    except (LookupError, TypeError, ValueError, OverflowError):
        return _BROKEN
    return _BROKEN if geometry else None


def _flat(positions: Any) -> list[list[Any]]:
    """Return x and y alone: a third number is as often a chainage as a height."""
    return [[position[0], position[1]] for position in positions]


def _polygons(rings: list[Ring]) -> list[list[Ring]]:
    """Esri's outlines run clockwise and its holes the other way, in any order. GeoJSON's turn the
    opposite ways, and each outline comes before its own holes.
    """
    areas = [
        sum((b[0] - a[0]) * (b[1] + a[1]) for a, b in itertools.pairwise(ring)) for ring in rings
    ]
    holes = _outlines_of_holes(rings, areas) if len(rings) > 1 else {}
    turned = [
        ring[::-1] if (area > 0) != (at in holes) else ring
        for at, (ring, area) in enumerate(zip(rings, areas, strict=True))
    ]
    polygons = {at: [ring] for at, ring in enumerate(turned) if at not in holes}
    for hole, outline in holes.items():
        polygons[outline].append(turned[hole])
    return list(polygons.values())


def _outlines_of_holes(rings: list[Ring], clockwise_areas: list[float]) -> dict[int, int]:
    """A ring that runs anticlockwise is a hole in the smallest ring around it, if there is one."""
    points = [np.array(ring or [[np.nan, np.nan]], np.float64) for ring in rings]
    low, high = (np.array([edge(ring, axis=0) for ring in points]) for edge in (np.min, np.max))
    size = np.abs(clockwise_areas)
    holes: dict[int, int] = {}
    for at in np.argsort(-size, kind="stable").tolist():
        if clockwise_areas[at] < 0:
            point = points[at][:2].mean(axis=0)  # a hole may touch its outline, but only at corners
            near = np.flatnonzero(((low <= point) & (point <= high)).all(1) & (size > size[at]))
            by_size = near[np.argsort(size[near], kind="stable")].tolist()
            outline = next((one for one in by_size if _encloses(points[one], point)), None)
            if outline is not None and outline not in holes:
                holes[at] = outline
    return holes


def _encloses(ring: FloatArray, point: FloatArray) -> bool:
    """Say whether a line from the point eastwards crosses the ring an odd number of times."""
    (x0, y0), (x1, y1) = (ring - point).T, (np.roll(ring, -1, axis=0) - point).T
    crosses = ((y0 > 0) != (y1 > 0)) & ((x0 * y1 > x1 * y0) == (y1 > y0))
    return bool(np.count_nonzero(crosses) % 2)
