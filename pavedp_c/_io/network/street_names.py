"""Finds the columns that say where a section is: its street's name and its two ends."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..._model.arrays import AnyArray
from ..._model.columns import Column
from ..._model.errors import InputError
from ..._model.scenario import Scenario
from ..tables.table import InputTable
from ..tables.text_cells import TEXT
from ..tables.words import means_no_value
from .origin import column_of

_SETTING = "columns.name"
_LONG_DECIMAL = re.compile(r"-?\d{1,12}\.\d{4,}")


@dataclass(frozen=True)
class StreetColumns:
    """The headers of a name's parts, and of the two ends. Either may be empty."""

    name: tuple[str, ...] = ()
    ends: tuple[str, ...] = ()


def street_columns(table: InputTable, scenario: Scenario) -> StreetColumns:
    """Return what `columns.name` gives, completed from `[projects]` or the length's chainage."""
    source, projects = scenario.columns.name, scenario.projects
    if source is False:
        return StreetColumns()
    given = column_of(source)
    if (
        source is True
        or given != Column(column=given.column, start=given.start, end=given.end)
        or (given.start is None) != (given.end is None)
    ):
        raise InputError(
            f'{_SETTING} takes a column, such as name = "street", or one with both ends, such as '
            'name = { column = "street", from = "begins at", to = "ends at" }.'
        )

    def required(*names: str | None) -> tuple[str, ...]:
        return tuple(table.require(name, _SETTING) for name in names if name is not None)

    def present(*names: str | None) -> tuple[str, ...]:
        with suppress(InputError):
            return required(*names)
        return ()

    name = required(*source) if isinstance(source, tuple) else required(given.column)
    ends, length = required(given.start, given.end), column_of(scenario.columns.length)
    name = name or present("name") or present(projects.route if projects else None)
    ends = ends or (present(projects.start, projects.end) if projects else ())
    if not ends and length.start and length.end:
        ends = present(length.start, length.end)
    return StreetColumns(name, ends)


def shown_texts(table: InputTable, header: str) -> AnyArray:
    """Return a column as a list of work shows it: "" for no value, and chainage to 3 decimals."""
    texts, codes = table.cells(header).text.distinct()
    return np.array(list(map(_shown, texts)), TEXT)[codes]


def _shown(text: str) -> str:
    if _LONG_DECIMAL.fullmatch(text):
        return f"{float(text):.3f}".rstrip("0").rstrip(".")
    return "" if means_no_value(text) else text
