"""Measures a table's geometry, which is the file's own or a column of WKT or GeoJSON."""

import json
import re
from dataclasses import dataclass, replace

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..tables.table import InputTable
from .geodesy import lengths_and_areas, paths_of

_WKT = re.compile(
    r"(?:SRID=\d+;)?\s*((?:MULTI)?(?:LINESTRING|POLYGON))\s*+Z?M?\s*(\(.*\))", re.I | re.S
)
_GEOJSON_TYPES = {
    name.upper(): name for name in ("LineString", "MultiLineString", "Polygon", "MultiPolygon")
}


@dataclass(frozen=True, eq=False)
class ShapeSizes:
    """Each row's length and area, NaN where it has none."""

    length: FloatArray
    area: FloatArray
    in_metres: bool  # otherwise in the unit of the coordinates, which is not known


def shape_sizes(table: InputTable, header: str | None) -> ShapeSizes:
    """Measure the shapes in the column `header`, or else the file's own."""
    system: str | None = "unknown"
    metres_per_unit = None
    if header is not None:
        texts, codes = table.cells(header).text.distinct()
        paths = paths_of([shape_in(text) for text in texts])
    elif table.shapes is not None:
        shapes, codes = table.shapes.geometry(), np.arange(len(table))
        paths, system = paths_of([shapes[row] for row in table.rows.tolist()]), table.shapes.crs
        metres_per_unit = table.shapes.metres_per_unit
    else:
        raise InputError(
            f"{table.name} has no geometry. For a column of WKT or GeoJSON, write "
            'geometry = "its name" in place of geometry = true.'
        )
    if system is not None and metres_per_unit:
        in_metres = replace(paths, points=paths.points * metres_per_unit)
        length, area = lengths_and_areas(in_metres, in_degrees=False)
        return ShapeSizes(length[codes], area[codes], True)
    in_degrees = system is None or (system == "unknown" and paths.could_be_degrees)
    length, area = lengths_and_areas(paths, in_degrees)
    return ShapeSizes(length[codes], area[codes], in_degrees)


def shape_in(cell: str) -> object:
    """Return the GeoJSON geometry that a cell holds as WKT or GeoJSON, or None."""
    try:
        if cell.startswith("{"):
            shape = json.loads(cell)
            return shape.get("geometry", shape)
        if wkt := _WKT.fullmatch(cell):
            nested = (
                re.sub(r"[^(),\s][^(),]*", _position, wkt[2]).replace("(", "[").replace(")", "]")
            )
            return {"type": _GEOJSON_TYPES[wkt[1].upper()], "coordinates": json.loads(nested)}
    except (ValueError, RecursionError):
        pass
    return None


def _position(numbers: re.Match[str]) -> str:
    return str([float(number) for number in numbers[0].split()[:2]])
