"""The input's own columns, kept for `where`, prices, formulas and the outputs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._model.arrays import AnyArray, BoolArray, FloatArray, IntArray
from ..._model.columns import Cell, Column
from ..._model.errors import InputError
from ..._model.warn import warn
from ..._solve.lazy import lazy
from ..tables.numbers import NumberReader
from ..tables.table import Geometry, InputTable, Mark
from ..tables.words import value_key
from .chainage import chainages, read_ends
from .faults import Fault, occurring, report
from .fields import ANY_NUMBER, PRICE, Field
from .labels import read_labels
from .merge.merged_cells import as_codes, check_ends
from .origin import Origin, origin_of
from .quantities import read_field
from .reading import Reading
from .row_filter import rows_with
from .street_names import StreetColumns, shown_texts


@dataclass(frozen=True, eq=False)
class TableSource:
    """A `Source` over the rows of a table that became sections."""

    table: InputTable
    mark: Mark | None  # the decimal mark, if it is settled
    street: StreetColumns

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def column_names(self) -> Sequence[str]:
        return tuple(self.table.positions)

    @property
    def crs(self) -> str | None:
        return self.table.shapes.crs if self.table.shapes else None

    @property
    def metres_per_unit(self) -> float | None:
        return self.table.shapes.metres_per_unit if self.table.shapes else None

    def geometry(self) -> Sequence[Geometry] | None:
        if self.table.shapes is None:
            return None
        shapes = self.table.shapes.geometry()
        return [shapes[row] for row in self.table.rows.tolist()]

    def cells(self, column: str, sections: IntArray | None = None) -> AnyArray:
        header = column if column in self.table.positions else self.table.require(column)
        if sections is not None and len(sections) < len(self.table):
            return self.table.take(sections).cells(header).given()
        cells = self.table.cells(header)
        return (cells if sections is None else cells.take(sections)).given()

    @lazy
    def street_names(self) -> AnyArray | None:
        names = None
        for header in self.street.name:
            part = shown_texts(self.table, header)
            names = part if names is None else np.strings.strip(names + " " + part)
        return None if names is None else _read_only(names)

    @lazy
    def street_ends(self) -> AnyArray | None:
        ends = [shown_texts(self.table, header) for header in self.street.ends]
        return _read_only(np.column_stack(ends)) if ends else None

    def matches(self, column: str, wanted: Sequence[Cell]) -> BoolArray:
        found, unmatched = rows_with(as_codes(self.table), self.mark, column, wanted, "where")
        # An empty part is plain to see; one misspelt value among several is not.
        for note in unmatched if found.any() else ():
            warn(note)
        return found

    def prices(self, column: Column, setting: str) -> FloatArray:
        return self._read(PRICE, column, setting)

    def numbers(self, column: Column, setting: str) -> FloatArray:
        return self._read(ANY_NUMBER, column, setting)

    def texts(self, column: Column, setting: str) -> tuple[Sequence[str], IntArray]:
        origin = origin_of(column, None, setting, self.table)
        assert origin is not None
        if setting in ("projects.from", "projects.to"):
            check_ends(self.table, origin.headers[0])
        reading, texts = read_labels(origin, self.table)
        return texts, self._checked(reading, reading.faults).astype(np.int64)

    def chainages(self, start: str, end: str, setting: str) -> tuple[FloatArray, FloatArray]:
        headers = [self.table.require(name, setting) for name in (start, end)]
        reader = NumberReader(self.table, self.mark, headers)
        for header in headers:
            check_ends(self.table, header)
        written = chainages(reader, headers)
        ends = read_ends(
            reader, headers, "ft" if written and written.in_hundreds else "km", setting
        )
        remedy = "Correct it, or compare the ends as text with chainage = false"
        faults = occurring(
            Origin(setting, Column(), (header,)).fault(
                self.table, each.unreadable, "is not a chainage", remedy
            )
            for header, each in zip(headers, ends, strict=True)
            if each.unreadable is not None
        )
        if faults:
            raise InputError(report(faults, self.table))
        return np.array(ends[0].values), np.array(ends[1].values)

    def matching(self, texts: Sequence[str], wanted: str) -> BoolArray:
        return np.array([value_key(text) == value_key(wanted) for text in texts], np.bool_)

    def text_key(self, text: str) -> str:
        return value_key(text)

    def _read(self, kind: Field, column: Column, setting: str) -> FloatArray:
        origin = origin_of(column, None, setting, self.table)
        assert origin is not None
        reader = NumberReader(self.table, self.mark, origin.headers)
        reading = read_field(kind, origin, reader)
        for note in reader.notes:
            warn(note)
        return self._checked(reading, reading.faults + reading.blanks)

    def _checked(self, reading: Reading, faults: list[Fault]) -> FloatArray:
        if faults:
            raise InputError(report(faults, self.table))
        if reading.defaulted is not None and reading.defaulted.any():
            warn(reading.origin.default_note(self.table, np.flatnonzero(reading.defaulted)))
        return np.array(reading.values)


def _read_only(values: AnyArray) -> AnyArray:
    values.flags.writeable = False
    return values
