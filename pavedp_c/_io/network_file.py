"""Reads a network."""

import csv
from pathlib import Path

import numpy as np

from .._model.columns import Column
from .._model.errors import InputError
from .._model.network import Network
from .._model.scenario import needed_fields

_UNITS = {"km": 1, "mi": 1.609344, "cm": 1, "SN": 7.26, "ESAL/day": 0.452, "ESAL/year": 0.452 / 365}


class _Source:
    name = "network"
    crs = None

    def __init__(self, table):
        self.table = table
        self.column_names = list(table)

    def cells(self, column, sections=None):
        cells = np.asarray(self.table[column])
        return cells if sections is None else cells[sections]

    def matches(self, column, wanted):
        return np.isin(self.cells(column).astype(str), [str(value) for value in wanted])

    def prices(self, column, setting):
        return _values(self.table, "price", column)

    def geometry(self):
        return None


def _values(table, field, spec):
    if spec.column not in table:
        return np.full(len(next(iter(table.values()))), spec.default)
    cells = table[spec.column]
    if spec.map:
        cells = [spec.map.get(str(cell), spec.default) for cell in cells]
    if field in ("id", "family"):
        return np.asarray(cells).astype(np.dtypes.StringDType())
    if isinstance(cells, list):
        cells = [np.nan if cell == "" else cell for cell in cells]
    values = np.array(cells, dtype=float)
    if spec.default is not None:
        values[np.isnan(values) | np.isin(values, spec.missing)] = spec.default
    values = values * spec.factor + spec.offset
    if spec.unit and spec.unit.startswith("IRI"):
        return 5 * np.exp(-0.26 * values / (63.36 if spec.unit == "IRI in/mi" else 1))
    metres = 0.001 if field == "length" else 1
    return values * (_UNITS | {"m": metres, "ft": 0.3048 * metres}).get(spec.unit, 1)


def read_network(source, scenario):
    """Return the sections of a CSV file or a dict of columns."""
    if isinstance(source, Network):
        return source
    table = source
    if not isinstance(source, dict):
        with Path(source).open(encoding="utf-8-sig", newline="") as file:
            table = {cells[0]: list(cells[1:]) for cells in zip(*csv.reader(file), strict=True)}
    fields = {}
    for field in scenario.columns.__struct_fields__:
        spec = getattr(scenario.columns, field) or (field if field in table else None)
        if spec is not None:
            spec = Column(column=spec) if isinstance(spec, str) else spec
            fields[field] = _values(table, field, spec)
        elif field in needed_fields(scenario):
            raise InputError(f'There is no column "{field}".')
    if "id" not in fields:
        fields["id"] = np.arange(1, len(fields["length"]) + 1).astype(np.dtypes.StringDType())
    if "family" in fields:
        names, codes = np.unique(fields.pop("family"), return_inverse=True)
        fields |= {"_family": codes.astype(np.int32), "_family_names": tuple(names.tolist())}
    return Network(**fields, _source=_Source(table))
