"""Reads Parquet through pyarrow."""

import json
from typing import Any

import numpy as np

from ..._model.errors import InputError
from ..._model.interrupts import ctrl_c_held
from ..limits import check_size
from .memory_table import table_of
from .shapes import LONGITUDE_LATITUDE, wkb_shapes
from .table import InputTable


def parquet_table(raw: bytes, name: str) -> InputTable:
    try:
        with ctrl_c_held():
            import pyarrow.parquet  # type: ignore[import-untyped]
    except ImportError:
        raise InputError(
            f"{name} is Parquet, which needs the arrow extra. Install it (pip install pyarrow), "
            "or save the table as CSV."
        ) from None
    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(raw))
        check_size(name, file.metadata.num_rows, file.metadata.num_columns)
        table = file.read()
        table.validate(full=True)
    except (MemoryError, InputError):
        raise
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(
            f"{name} cannot be read as Parquet ({str(error)[:200]}). Save it again."
        ) from None
    columns = list(zip(table.column_names, table.columns, strict=True))
    header, system = _geometry_column(table.schema.metadata)
    others = table_of([column for column in columns if column[0] != header], name)
    if header not in table.column_names:
        return others
    try:
        wkb = np.fromiter(table[header].to_pylist(), object, len(table))
        return others.with_shapes(wkb_shapes(wkb, system, name))
    except (ImportError, TypeError):
        return others.noting(f"{name}: the geometry was left out. It needs WKB and the gis extra.")


def _geometry_column(metadata: Any) -> tuple[str | None, str | None]:
    """Return the column of geometry and its reference system, if the file is GeoParquet."""
    try:
        about = json.loads(metadata[b"geo"])
        header = about["primary_column"]
        system = about["columns"][header].get("crs", LONGITUDE_LATITUDE)
    except (AttributeError, LookupError, TypeError, ValueError):
        return None, None
    if isinstance(system, dict):
        return header, json.dumps(system)
    return header, LONGITUDE_LATITUDE if system == LONGITUDE_LATITUDE else None
