"""Reads KML: each placemark is a row. No link in it is followed."""

import math
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..._model.errors import InputError
from ..limits import check_depth
from .html_attributes import attributes_in
from .memory_table import columns_of, table_of
from .shapes import LONGITUDE_LATITUDE, geojson_shapes
from .table import InputTable
from .words import counted, header_key


def kml_table(texts: list[bytes], name: str) -> InputTable:
    """Return the placemarks of these UTF-8 documents; a KMZ file may hold several."""
    placed = [found for text in texts for found in _placemarks(_parsed(text, name), "")]
    if not placed:
        raise InputError(
            f"{name} has no placemarks. If it only links to a map on the web, export the layer "
            "itself as KML: links are not followed."
        )
    has_folders = len({folder for _, folder in placed}) > 1
    rows = [(mark, folder, _attributes(mark), _shape(mark)) for mark, folder in placed]
    # A pin that only labels a road is no section.
    roads = {_name(mark) for mark, _, _, shape in rows if shape and shape["type"] != "Point"}
    has_attributes = any(attributes for _, _, attributes, _ in rows)
    records, shapes = [], []
    for mark, folder, attributes, shape in rows:
        is_label = (_name(mark) and _name(mark) in roads) or (has_attributes and not attributes)
        if roads and shape and shape["type"] == "Point" and is_label:
            continue
        own = {"name": _name(mark), "folder": folder if has_folders else ""}
        own["description"] = "" if attributes else mark.findtext("description", "")
        taken = set(map(header_key, attributes))
        records.append({k: v for k, v in own.items() if v and k not in taken} | attributes)
        shapes.append(shape)
    if not any(records):
        raise InputError(f"{name}: the placemarks have no attributes. Export it with them.")
    table = table_of(columns_of(records, name), name)
    if pins := len(rows) - len(records):
        table = table.noting(f"{name}: left out {counted(pins, 'pin')} that only label the map.")
    return table.with_shapes(geojson_shapes(shapes, LONGITUDE_LATITUDE, name))


def _parsed(text: bytes, name: str) -> Element:
    # Prefixes are dropped, not resolved: ArcGIS writes some that it never declares.
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        check_depth(name, depth := depth + 1)
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.buffer_text = True
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not valid KML ({error}). Export it again.") from None
    return builder.close()


def _placemarks(parent: Element, folder: str) -> Iterator[tuple[Element, str]]:
    for child in parent:
        if child.tag == "Placemark":
            yield child, folder
        elif child.tag in ("Folder", "Document"):
            yield from _placemarks(child, _name(child) or folder)


def _name(element: Element) -> str:
    return element.findtext("name", "").strip()


def _attributes(mark: Element) -> dict[str, str]:
    given = {data.get("name", ""): data.findtext("value", "") for data in mark.iter("Data")}
    given |= {data.get("name", ""): data.text or "" for data in mark.iter("SimpleData")}
    description = mark.find("description")
    if description is None:
        return given
    taken = set(map(header_key, given))
    described = attributes_in(_markup(description))
    return given | {key: cell for key, cell in described.items() if header_key(key) not in taken}


def _markup(element: Element) -> str:
    """Return the HTML in an element, whether it was escaped or written as XML."""
    inner = (f"<{child.tag}>{_markup(child)}</{child.tag}>{child.tail or ''}" for child in element)
    return (element.text or "") + "".join(inner)


def _shape(mark: Element) -> dict[str, Any] | None:
    """Return the lines, else the polygons, else the points: a point beside a line is its label."""
    tracks = [[_position(at.text or "") for at in one.iter("coord")] for one in mark.iter("Track")]
    for kind, parts in (
        ("LineString", [*map(_positions, mark.iter("LineString")), *tracks]),
        ("Polygon", list(map(_rings, mark.iter("Polygon")))),
        ("Point", [position for one in mark.iter("Point") for position in _positions(one)]),
    ):
        if len(parts) == 1:
            return {"type": kind, "coordinates": parts[0]}
        if parts:
            return {"type": f"Multi{kind}", "coordinates": parts}
    return None


def _rings(polygon: Element) -> list[list[list[float]]]:
    """Return the outline and then the holes, in whichever order they are written."""
    boundaries = sorted(polygon, key=lambda boundary: boundary.tag == "innerBoundaryIs")
    return [_positions(ring) for boundary in boundaries for ring in boundary.iter("LinearRing")]


def _positions(element: Element) -> list[list[float]]:
    spaced = " ".join(element.findtext("coordinates", "").split())
    return [_position(one, ",") for one in spaced.replace(" ,", ",").replace(", ", ",").split()]


def _position(text: str, separator: str | None = None) -> list[float]:
    try:
        return list(map(float, text.split(separator)[:2]))
    except ValueError:
        return [math.nan, math.nan]
