"""Ties the settings of a field to the columns of a table."""

import re
from dataclasses import dataclass, replace
from typing import Self

import msgspec
import numpy as np

from ..._model.arrays import BoolArray, IntArray
from ..._model.columns import Column, FieldSetting
from ..._model.errors import InputError
from ..tables.table import InputTable
from ..tables.value_cells import text_of
from ..tables.words import Vocabulary, counted, means_no_value, quoted
from .faults import Fault
from .merge.merged_cells import MergedCells


@dataclass(frozen=True)
class Origin:
    """Where a field comes from: no column, one, the two ends of a distance, or one a year."""

    setting: str  # its key in the scenario
    column: Column
    headers: tuple[str, ...]

    def without_default(self) -> Self:
        return replace(self, column=msgspec.structs.replace(self.column, default=None))

    def shown(self, table: InputTable, row: int) -> str:
        """Return this row's cells for a message."""
        cells = [table.store.column(table.positions[h], table.rows[[row]])[0] for h in self.headers]
        if not cells:
            return "the geometry" if self.column.geometry else f"the default {self.column.default}"
        return (" to " if self.column.start else ", ").join(map(quoted, cells))

    def fault(self, table: InputTable, rows: BoolArray, cause: str, remedy: str) -> Fault:
        """Return the fault of these rows; `cause` continues a sentence about the cell."""

        def described(row: int) -> str:
            shown = self.shown(table, row)
            return "the cell is empty" if shown == '""' else f"{shown} {cause}"

        return Fault(np.flatnonzero(rows), self.headers, described, remedy)

    def default_note(self, table: InputTable, rows: IntArray) -> str:
        """Return the warning that counts the rows which took the default."""
        default = self.column.default
        value = quoted(default) if isinstance(default, str) else text_of(default)
        used = f"{table.name}: {self.setting} used its default, {value}, for"
        if not self.headers and not self.column.geometry:
            return f"{used} all {counted(len(rows), 'row')}."
        columns = " or ".join(map(quoted, self.headers)) or "the geometry"
        value_kind = "value" if self.column.map is None else "mapped value"
        noun = "merged section" if isinstance(table.store, MergedCells) else "row"
        return (
            f"{used} {counted(len(rows), noun)} with no {value_kind} in {columns} "
            f"({table.row_list(rows)})."
        )

    def looked_up(self, texts: list[str]) -> tuple[list[float | str | None], BoolArray]:
        """Return what `map` makes of each text, and which texts stand for no value."""
        table = self.column.map or {}
        keys = Vocabulary(table)
        missing = Vocabulary(map(text_of, self.column.missing))
        values: list[float | str | None] = []
        is_blank = np.zeros(len(texts), np.bool_)
        for at, text in enumerate(texts):
            is_missing = missing.find(text) is not None
            key = None if is_missing else keys.find(text)
            values.append(None if key is None else table[key])
            is_blank[at] = is_missing or (key is None and means_no_value(text))
        return values, is_blank


def column_of(source: FieldSetting) -> Column:
    if isinstance(source, Column):
        return source
    return Column(column=source) if isinstance(source, str) else _OWN_NAME


def column_names(source: FieldSetting, own_name: str | None) -> tuple[str, ...]:
    """Return the names of the columns that a field is to be read from."""
    if isinstance(source, tuple):
        return source
    column = column_of(source)
    if column.geometry:
        return () if column.geometry is True else (str(column.geometry),)
    names = (column.column, column.start, column.end, *(column.by_year or {}).values())
    named = tuple(name for name in names if name is not None)
    return named or (() if source is False or own_name is None else (own_name,))


def origin_of(
    source: FieldSetting, own_name: str | None, setting: str, table: InputTable
) -> Origin | None:
    """Return None for a field that is not asked for and has no column of its own name."""
    column = column_of(source)
    if source is False:
        return None
    _check_keys(column, setting)
    names = column_names(source, own_name)
    is_named = column.geometry or column_names(source, None)
    if not is_named and not any(map(table.find, names)):
        if source is None:
            return None
        if column.default is not None and column.map is None:
            return Origin(setting, column, ())
        if not names:
            raise InputError(f"{setting}: give a column.")
    return Origin(setting, column, tuple(table.require(name, setting) for name in names))


def _check_keys(column: Column, setting: str) -> None:
    if column.ask is not None:
        raise InputError(
            f"{setting} is still a question. {column.ask}\nIn the scenario, replace that line "
            "with your answer; the comments under it have lines to choose from."
        )
    if column.by_year and setting != "columns.condition":
        raise InputError(f"{setting}: only columns.condition takes by_year. Name one column.")
    if (column.start is None) != (column.end is None):
        raise InputError(f"{setting}: from and to go together. Give both.")
    if column.start is not None and (column.column is not None or column.map is not None):
        raise InputError(f"{setting}: from and to take the place of column and map. Remove one.")
    if sum(map(bool, (column.column, column.start, column.by_year, column.geometry))) > 1:
        raise InputError(f"{setting}: give only one of column, from, by_year and geometry.")
    if column.geometry and (setting not in ("columns.length", "columns.area") or column.map):
        raise InputError(f"{setting}: geometry gives only a length or an area, and takes no map.")
    for year in column.by_year or ():
        if not re.fullmatch(r"(1[89]|[2-9]\d)\d\d", year):
            raise InputError(
                f"{setting}.by_year: {quoted(year)} is not a year. Write the year first, as in "
                'by_year = { 2021 = "PCI_21", 2024 = "PCI_24" }.'
            )


_OWN_NAME = Column()
