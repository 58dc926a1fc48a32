"""Finds the columns of a scenario's fields in a table, and reads them."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..._model.arrays import BoolArray, IntArray
from ..._model.columns import Column
from ..._model.errors import InputError
from ..._model.scenario import Scenario, formula_columns
from ..tables.formats import open_table
from ..tables.numbers import NumberReader
from ..tables.table import InputTable
from ..tables.words import header_key, quoted
from .fields import ANY_NUMBER, CALENDAR_YEAR, FIELDS, ONLY_IF_NAMED, Field
from .labels import read_labels
from .origin import Origin, column_names, origin_of
from .quantities import read_field
from .reading import Reading
from .row_filter import filtered
from .totals import without_totals

_PSI = replace(FIELDS["condition"], possible=(0, FIELDS["condition"].possible[1]))


def open_network(source: object, scenario: Scenario) -> InputTable:
    """Return the table in a file or in memory, found by the headers that the scenario expects."""
    columns, unexpected = scenario.columns, (*ONLY_IF_NAMED, "name")
    expected = {
        header_key(name)
        for field in columns.__struct_fields__
        for name in column_names(getattr(columns, field), None if field in unexpected else field)
    }
    expected.update(map(header_key, merge_columns(scenario)))
    for _, column, _ in formula_columns(scenario):
        expected.update(map(header_key, column_names(column, None)))
    return open_table(source, "network", scenario.input, lambda text: header_key(text) in expected)


def merge_columns(scenario: Scenario) -> tuple[str, ...]:
    names = scenario.input.merge_by
    return (names,) if isinstance(names, str) else names or ()


class FieldReader:
    """The fields' origins, over the rows that are neither totals nor filtered out.

    The `needed` fields must have a column, and one of `either`. Trouble with a field that does
    not matter is only noted.
    """

    def __init__(
        self,
        table: InputTable,
        scenario: Scenario,
        needed: Collection[str],
        either: Collection[str],
    ) -> None:
        self.scenario, self.needed, self.either = scenario, needed, either
        self.notes: list[str] = []
        self._years: dict[str, Reading] = {}
        self.origins = self._origins(table)
        self.reader = self._reader(table)
        self._leave_out_totals()
        if not len(self.table):
            raise InputError(f"{table.name} has no sections. Add rows under the headers.")
        self._all_rows = self.table.rows
        self._use(filtered(self.table, scenario.input, scenario.input.decimal))

    @property
    def table(self) -> InputTable:
        return self.reader.table

    @property
    def row_counts(self) -> IntArray:
        """Each row's number, counted from 1 before any filter."""
        if len(self.table) == len(self._all_rows):
            return np.arange(1, len(self.table) + 1, dtype=np.int64)
        return np.searchsorted(self._all_rows, self.table.rows).astype(np.int64) + 1

    def keep(self, rows: BoolArray) -> None:
        """Go on with these rows only."""
        self._use(self.table if rows.all() else self.table.take(rows))
        self._years = {field: reading.narrowed(rows) for field, reading in self._years.items()}

    def go_on_with(self, merged: InputTable, ids: Origin) -> None:
        """Read from a table whose rows are made of this one's."""
        self._use(merged)
        self.origins["id"], self._years = ids, {}

    def kind(self, field: str) -> Field:
        is_psi = field == "condition" and self.scenario.condition.model == "aashto"
        return _PSI if is_psi else FIELDS[field]

    def years(self, field: str) -> Reading | None:
        """Return a field of years. It is read once, as the whole column shows its form."""
        if field in self.origins and field not in self._years:
            self._years[field] = read_field(FIELDS[field], self.origins[field], self.reader)
        return self._years.get(field)

    def formula_readings(self) -> list[Reading]:
        """Read the columns of the formulas' attributes and variables. Text may be blank."""
        readings = []
        for setting, column, is_text in formula_columns(self.scenario):
            origin = origin_of(column, None, setting, self.table)
            assert origin is not None
            if is_text:
                readings.append(replace(read_labels(origin, self.table)[0], blanks=[]))
            else:
                reader = NumberReader(self.table, self.reader.mark, origin.headers)
                readings.append(read_field(ANY_NUMBER, origin, reader))
        return readings

    def ratings(self) -> list[Reading]:
        """Read what a survey gives: the condition, or under formulas the variables' starts."""
        if not self.either:
            readings = self.formula_readings()
            return [each for each in readings if each.origin.setting.startswith("variables.")]
        origin, kind = self.origins.get("condition"), self.kind("condition")
        return [read_field(kind, origin, self.reader, self.scenario.start_year)] if origin else []

    def matters(self, field: str) -> bool:
        is_sized = field != "area" or "width" in self.needed
        named = field == "id" or (field in ONLY_IF_NAMED and is_sized)
        return named or field in self.needed or field in self.either

    def _use(self, table: InputTable) -> None:
        if table is not self.table:
            earlier, self.reader = self.reader, self._reader(table)
            self.reader.mark = earlier.mark
            self.reader.notes += earlier.notes

    def _origins(self, table: InputTable) -> dict[str, Origin]:
        origins, errors, questions = {}, [], []
        columns = self.scenario.columns
        for field in columns.__struct_fields__:
            source, setting = getattr(columns, field), f"columns.{field}"
            if field == "name" or (source is None and field in ONLY_IF_NAMED):
                continue
            if source is True or (isinstance(source, tuple) and field != "id"):
                raise InputError(f"{setting}: give a column's name, a table or false.")
            if field in FIELDS and isinstance(source, Column):
                FIELDS[field].known_unit(source.unit, setting)
            try:
                origin = origin_of(source, field, setting, table)
            except InputError as error:
                if not self.matters(field):
                    self.notes.append(f"{error} This scenario does without {field}.")
                elif isinstance(source, Column) and source.ask:
                    questions.append(str(error))
                else:
                    errors.append(str(error))
                continue
            if origin is not None:
                origins[field] = origin
        if questions:
            raise InputError("\n".join(questions))
        if errors := errors + self._absences(table, origins):
            errors.append(f"The columns are {table.header_list()}.")
            if not table.in_memory and not any(origin.headers for origin in origins.values()):
                errors.append("If not, set header_row, delimiter or encoding under [input].")
            raise InputError("\n".join(errors))
        return origins

    def _absences(self, table: InputTable, origins: Collection[str]) -> list[str]:
        columns = self.scenario.columns
        given = {
            name for name in columns.__struct_fields__ if name in origins or getattr(columns, name)
        }
        if "area" in given:
            given.add("length" if "width" in given else "width")
        if "last_work_year" in given:
            given.add("age")
        absent = [(field, quoted(field)) for field in self.needed if field not in given]
        if self.either and given.isdisjoint(self.either):
            absent.append(("condition", '"age" or "condition"'))
        return [
            f"{table.name}: there is no column {shown}. Name one under [columns], as in "
            f'{field} = "...", or give all sections one value, as in {field} = {{ default = ... }}.'
            for field, shown in absent
        ]

    def _numeric_headers(self, field: str) -> tuple[str, ...]:
        origin = self.origins.get(field)
        if origin is None or field not in FIELDS:
            return ()
        column = origin.column
        is_date = FIELDS[field].known_unit(column.unit, origin.setting) == CALENDAR_YEAR
        return () if column.map is not None or column.geometry or is_date else origin.headers

    def _reader(self, table: InputTable) -> NumberReader:
        related = [h for f in self.origins if self.matters(f) for h in self._numeric_headers(f)]
        traffic = self.origins.get("aadt")
        counts = traffic.headers if traffic and traffic.column.factor == 1 else ()
        return NumberReader(table, self.scenario.input.decimal, related, counts)

    def _leave_out_totals(self) -> None:
        summed = [self._numeric_headers(field) for field in ("length", "area")]
        size = next((headers[0] for headers in summed if len(headers) == 1), None)
        numeric = (*self.needed, *self.either)
        others = [h for field in numeric for h in self._numeric_headers(field) if h != size]
        ids = self.origins["id"].headers if "id" in self.origins else ()
        table = without_totals(self.reader, next(iter(ids), None), size, others)
        if table is not self.table:
            self.reader = self._reader(table)
