"""Reads shapefiles and GeoPackages through pyogrio.

GDAL picks a driver by a file's content, some drivers open other files or addresses, and pyogrio
takes a path for a URI. So GDAL is shown only a checked copy, under a plain name.
"""

import sqlite3
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from typing import Any

from ..._model.columns import Input
from ..._model.errors import InputError
from ..._model.interrupts import ctrl_c_held
from ..limits import check_size
from .encoding import NAME_THE_ENCODING, guess_encoding, is_utf8, reads_as_japanese
from .memory_table import table_of
from .shapes import wkb_shapes
from .table import InputTable
from .table_finder import Expects
from .workbook_table import chosen_sheet, several_sheets

_LANGUAGE_BYTE = 29  # its place in a DBF file
# No language, and the "ANSI" that programs write whatever the language is.
_NO_LANGUAGE = (0x00, 0x57)
_WESTERN_LANGUAGES = (0x03, 0x58, 0x59)


def shapefile_table(
    parts: Mapping[PurePath, bytes], name: str, settings: Input, expects: Expects
) -> InputTable:
    """Return a layer among the parts of one or more shapefiles."""
    stems = list(dict.fromkeys(p.with_suffix("") for p in parts if p.suffix.lower() == ".dbf"))
    if not stems:
        raise InputError(f"{name} has no attributes. A shapefile needs its .dbf beside it.")
    is_plain = len({stem.name for stem in stems}) == len(stems)
    layers = {s.name if is_plain else s.as_posix(): str(at) for at, s in enumerate(stems)}
    copies = {
        f"{at}{part.suffix.lower()}": content
        for at, stem in enumerate(stems)
        for part, content in parts.items()
        if str(part.with_suffix("")).lower() == str(stem).lower()
    }
    remedy = "A shapefile needs its .shx and .dbf beside it; otherwise export the layer again."
    # No other driver opens a folder that holds only the parts of shapefiles.
    with _gdal(name, copies, remedy) as (pyogrio, folder):

        def fields(layer: str) -> Any:
            return pyogrio.read_info(folder, layer=layers[layer], encoding="ISO-8859-1")["fields"]

        layer = layers[_chosen_layer(list(layers), fields, name, settings, expects)]
        if f"{layer}.shp" in copies and f"{layer}.shx" not in copies:
            raise InputError(f"{name} lacks its .shx file. {remedy}")
        encoding, notes = settings.encoding, list[str]()
        if encoding is None and not copies.get(f"{layer}.cpg", b"").strip():
            language = copies[f"{layer}.dbf"][_LANGUAGE_BYTE]
            encoding, notes = _dbf_encoding(pyogrio, folder, layer, language, name)
        return _layer_table(pyogrio, folder, layer, encoding, name).noting(*notes)


def geopackage_table(
    raw: bytes, journal: bytes, name: str, settings: Input, expects: Expects
) -> InputTable:
    """Return a layer. `journal` holds the latest edits while another program has the file open."""
    copies = {"copy.gpkg": raw, "copy.gpkg-wal": journal}
    with _gdal(name, copies, "Export the layer again as a GeoPackage.") as (pyogrio, folder):
        path = folder / "copy.gpkg"
        _keep_plain_tables(path)

        def fields(layer: str) -> Any:
            return pyogrio.read_info(path, layer=layer)["fields"]

        layers = [layer for layer, _ in pyogrio.list_layers(path)]
        layer = _chosen_layer(layers, fields, name, settings, expects)
        return _layer_table(pyogrio, path, layer, None, name)


@contextmanager
def _gdal(name: str, copies: Mapping[str, bytes], remedy: str) -> Iterator[tuple[Any, Path]]:
    """Yield pyogrio and a folder with the copies, and turn any failure into an InputError."""
    try:
        with ctrl_c_held():
            import pyogrio.raw  # type: ignore[import-untyped]
            import shapely  # type: ignore[import-untyped]  # noqa: F401
    except ImportError:
        raise InputError(
            f"{name} needs the gis extra. Install it (pip install pyogrio pyproj shapely), or "
            "export the layer as GeoJSON or CSV."
        ) from None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            for file_name, content in copies.items():
                Path(folder, file_name).write_bytes(content)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="pyogrio")
                yield pyogrio, Path(folder)
        except InputError:
            raise
        except UnicodeError:
            raise InputError(
                f"{name}: the text is not valid in its encoding. Set encoding under [input]."
            ) from None
        except (RuntimeError, OSError, ValueError, LookupError, sqlite3.Error) as error:
            cause = str(error).replace(folder, "")[:200]
            raise InputError(f"{name} cannot be read as a GIS file ({cause}). {remedy}") from None


def _keep_plain_tables(path: Path) -> None:
    """Remove the views and virtual tables that need more than SQLite: they can reach outside."""
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("SELECT 1 FROM gpkg_contents").fetchall()
        listing = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
        foreign = []
        for (table,) in database.execute(listing).fetchall():
            try:
                database.execute('SELECT * FROM "{}" LIMIT 0'.format(table.replace('"', '""')))
            except sqlite3.OperationalError:
                foreign.append((table,))
        database.execute("PRAGMA writable_schema = ON")
        database.executemany("DELETE FROM gpkg_contents WHERE table_name = ?", foreign)
        database.executemany("DELETE FROM sqlite_master WHERE tbl_name = ?", foreign)


def _chosen_layer(
    layers: list[str], fields: Callable[[str], Any], name: str, settings: Input, expects: Expects
) -> str:
    """Return the layer that the settings name, or else the only one with the expected fields."""
    if settings.sheet is not None:
        return chosen_sheet(settings.sheet, layers, name, "layer")
    if len(layers) > 1:
        hits = [sum(map(expects, fields(layer))) for layer in layers]
        layers = [layer for layer, count in zip(layers, hits, strict=True) if count == max(hits)]
    if len(layers) > 1:
        raise several_sheets(layers, name, "layer")
    if not layers:
        raise InputError(f"{name} has no layer of features. Export the roads again.")
    return layers[0]


def _layer_table(
    pyogrio: Any, path: Path, layer: str, encoding: str | None, name: str
) -> InputTable:
    info = pyogrio.read_info(path, layer=layer, encoding=encoding)
    check_size(name, info["features"], len(info["fields"]))
    meta, ids, wkb, fields = pyogrio.raw.read(
        path, layer=layer, encoding=encoding, force_2d=True, return_fids=True
    )
    columns = list(zip(meta["fields"], fields, strict=True))
    if not columns:
        raise InputError(f"{name} has no attributes. Export the layer with them.")
    if info["fid_column"]:
        columns.append((info["fid_column"], ids))
    shapes = None if wkb is None else wkb_shapes(wkb, meta["crs"], name)
    return table_of(columns, name).with_shapes(shapes)


def _dbf_encoding(
    pyogrio: Any, folder: Path, layer: str, language: int, name: str
) -> tuple[str | None, list[str]]:
    """Return the encoding, or None to go by the language byte, and any warning."""
    # Latin-1 gives back the very bytes.
    meta, _, _, fields = pyogrio.raw.read(
        folder, layer=layer, encoding="ISO-8859-1", read_geometry=False
    )
    columns = [cells for cells in (meta["fields"], *fields) if cells.dtype.kind == "O"]
    raw = "\n".join(c for cells in columns for c in cells if isinstance(c, str)).encode("latin-1")
    is_overruled = is_utf8(raw) or (language in _WESTERN_LANGUAGES and reads_as_japanese(raw))
    is_named = language not in _NO_LANGUAGE and not is_overruled
    # GDAL gives UTF-8 when it knows the language.
    if is_named and pyogrio.read_info(folder, layer=layer)["encoding"] == "UTF-8":
        return None, []
    return guess_encoding(raw, name, NAME_THE_ENCODING)
