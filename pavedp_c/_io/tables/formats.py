"""Opens a table of any format, which is known by its content rather than its name.

The less common readers, and what they import, load on use.
"""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from ..._model.columns import Input
from ..._model.confinement import real_path
from ..._model.errors import InputError, listed
from .csv_table import csv_table
from .encoding import as_utf8
from .files import read_bytes, siblings, unzipped
from .memory_table import memory_table
from .table import InputTable
from .table_finder import Expects

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_SHAPES = b"\0\0\x27\x0a"
_SQLITE = b"SQLite format 3\0"
_UNREAD = {
    b"%PDF-": "a PDF",
    b"\x1f\x8b": "compressed with gzip",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "[content_types].xml", "content.xml"}
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# What is looked for in a zip file, after shapefiles and KML.
_ZIPPED = (".gpkg", ".geojson", ".xlsx", ".xls", ".ods", ".parquet", ".csv", ".tsv", ".json")
_FORMATS = (
    "Save the table as CSV, xlsx, xls, ods, Parquet, GeoJSON, Esri JSON, KML, a shapefile or a "
    "GeoPackage."
)


def open_table(
    source: object, kind: str, settings: Input, expects: Expects, usual_sheet: str | None = None
) -> InputTable:
    """Return the table in a file or in memory; `kind` names one in memory in messages."""
    if not isinstance(source, str | os.PathLike):
        return memory_table(source, kind)
    path = Path(os.fsdecode(source))
    opener = _Opener(str(path), settings, expects, usual_sheet)
    table = opener.table(opener.read(path), path)
    return replace(table, files=tuple(opener.files))


@dataclass(frozen=True)
class _Opener:
    name: str
    settings: Input
    expects: Expects
    usual_sheet: str | None
    files: list[Path] = field(default_factory=list)  # those read so far

    def read(self, path: Path) -> bytes:
        raw = read_bytes(path)
        self.files.append(real_path(path))
        return raw

    def table(self, raw: bytes, path: Path | None) -> InputTable:
        """Return the table in a file's bytes; there is no `path` for one out of a zip file."""
        name, settings, expects = self.name, self.settings, self.expects
        is_dbf = path and path.suffix.lower() == ".dbf" and b"\0" in raw[:12]
        if path and (raw.startswith(_SHAPES) or is_dbf):
            parts: dict[PurePath, bytes] = {
                p: self.read(p) for p in siblings(path, _SHAPEFILE_PARTS)
            }
            return self._shapefile(parts)
        if raw.startswith(_SQLITE):
            from .gis_table import geopackage_table

            journals = siblings(path, [f"{path.suffix.lower()}-wal"]) if path else []
            journal = self.read(journals[0]) if journals else b""
            return geopackage_table(raw, journal, name, settings, expects)
        files = unzipped(raw, name) if path and raw.startswith(_ZIP) else {}
        if files and _WORKBOOK_PARTS.isdisjoint(file.as_posix().lower() for file in files):
            return self._zipped(files)
        if raw.startswith((_ZIP, _OLD_OFFICE)):
            from .workbook_table import workbook_table

            return workbook_table(raw, name, settings, expects, self.usual_sheet)
        if raw.startswith(b"PAR1") and (raw.endswith(b"PAR1") or raw[4:5] == b"\x15"):
            from .parquet_table import parquet_table

            return parquet_table(raw, name)
        for signature, description in _UNREAD.items():
            if raw.startswith(signature):
                raise InputError(f"{name} is {description}. {_FORMATS}")
        return self._text(raw)

    def _text(self, raw: bytes) -> InputTable:
        text, notes = self._decoded(raw)
        if re.match(rb"\s*<([?!]|html|table|ogr|(\w+:)?kml)", text, re.I):
            if not re.search(rb"<(\w+:)?(kml|Document|Folder)\b", text[:10_000]):
                raise InputError(f"{self.name} is a web page or XML. {_FORMATS}")
            return self._kml([raw])
        if re.match(rb'\s*(\{\s*["}]|\[\s*[{\]])', text):
            from .json_table import json_table

            return json_table(text, self.name).noting(*notes)
        return csv_table(text, self.name, self.settings, self.expects).noting(*notes)

    def _zipped(self, files: dict[PurePath, Callable[[], bytes]]) -> InputTable:
        def having(*suffixes: str) -> list[PurePath]:
            return [file for file in files if file.suffix.lower() in suffixes]

        if having(".shp", ".dbf"):
            return self._shapefile({file: files[file]() for file in having(*_SHAPEFILE_PARTS)})
        if having(".kml"):
            return self._kml([files[file]() for file in having(".kml")])
        tables = having(*_ZIPPED)
        if len(tables) != 1:
            raise InputError(
                f"{self.name} is a zip file with {'several tables' if tables else 'no table'}: it "
                f"holds {listed([file.as_posix() for file in tables or files])}. Unpack it, and "
                "give the file that lists the sections."
            )
        return self.table(files[tables[0]](), None)

    def _shapefile(self, parts: dict[PurePath, bytes]) -> InputTable:
        from .gis_table import shapefile_table

        return shapefile_table(parts, self.name, self.settings, self.expects)

    def _kml(self, documents: list[bytes]) -> InputTable:
        from .kml_table import kml_table

        texts, notes = zip(*map(self._decoded, documents), strict=True)
        return kml_table(list(texts), self.name).noting(*notes[0])

    def _decoded(self, raw: bytes) -> tuple[bytes, list[str]]:
        # A file that says UTF-8 has often been saved again in another encoding.
        declared = re.match(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", raw, re.I)
        encoding = self.settings.encoding or (declared[1].decode() if declared else None)
        return as_utf8(raw, self.name, encoding)
