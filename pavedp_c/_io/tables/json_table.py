"""Reads GeoJSON and Esri JSON: the features' properties are the table."""

import json
import re
from typing import Any

from ..._model.errors import InputError
from ..limits import check_json_depth
from .esri_json import as_geojson, esri_system, feature_set
from .memory_table import columns_of, table_of
from .shapes import LONGITUDE_LATITUDE, geojson_shapes
from .table import InputTable
from .value_cells import text_of
from .words import header_key

# An escaped backslash, a surrogate pair, or half of a pair.
_ESCAPES = re.compile(rb"\\(?:\\|ud[89ab]\w\w\\ud[c-f]\w\w|(ud[89a-f]\w\w))", re.I)


def json_table(text: bytes, name: str) -> InputTable:
    """Return one row a feature. Distinct feature ids serve as a column `id` if there is none."""
    document = _parsed(text, name)
    if esri := feature_set(document, name):
        document, features, system = esri, as_geojson(esri, name), esri_system(esri)
    else:
        features, system = _features(document, name), _geojson_system(document.get("crs"))
    columns = columns_of([feature.get("properties") or {} for feature in features], name)
    if not features:
        raise InputError(f"{name} has no sections: it lists no features. Export it again.")
    if not columns:
        raise InputError(f"{name}: the features have no properties. Export it with attributes.")
    ids = [feature.get("id") for feature in features]
    has_id = any(header_key(header) == "id" for header, _ in columns)
    if not has_id and len(set(map(text_of, ids)) - {""}) == len(ids):
        columns.append(("id", ids))
    shapes = geojson_shapes([feature.get("geometry") for feature in features], system, name)
    table = table_of(columns, name).with_shapes(shapes)
    members = (document, document.get("properties"))
    if any(isinstance(one, dict) and one.get("exceededTransferLimit") for one in members):
        return table.noting(
            f"{name} holds only {len(features):,} features of its layer: the server stopped there "
            "(exceededTransferLimit). Download the whole layer, or roads will be missing."
        )
    return table


def _parsed(text: bytes, name: str) -> Any:
    check_json_depth(name, text)
    text = _ESCAPES.sub(lambda escape: rb"\ufffd" if escape[1] else escape[0], text)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, character {error.colno}: not valid JSON ({error.msg}). "
            "Export it again."
        ) from None
    except ValueError:
        raise InputError(f"{name} is not valid GeoJSON. Export it again.") from None


def _features(document: Any, name: str) -> list[Any]:
    is_single = isinstance(document, dict) and document.get("type") == "Feature"
    features = document.get("features") if isinstance(document, dict) else None
    features = [document] if is_single else features
    if not isinstance(features, list):
        raise InputError(
            f"{name} is JSON, but neither a GeoJSON FeatureCollection nor an Esri feature set. "
            "Export it as one of those."
        )
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or not all(
            isinstance(feature.get(key), dict | None) for key in ("properties", "geometry")
        ):
            raise InputError(f"{name}: feature {number} is not valid GeoJSON. Export it again.")
    return features


def _geojson_system(member: Any) -> str | None:
    """Return the system that GeoJSON from before RFC 7946 may name; only a code is heeded."""
    properties = member.get("properties") if isinstance(member, dict) else None
    if not isinstance(properties, dict):
        return LONGITUDE_LATITUDE
    system = str(properties.get("name") or f"EPSG:{properties.get('code')}")
    if "CRS84" in system.upper():
        return LONGITUDE_LATITUDE
    code = re.search(r"(EPSG|ESRI)\b.*?(\d{1,9})$", system.upper()[:200])
    return f"{code[1]}:{code[2]}" if code else None
