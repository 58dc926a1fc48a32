"""A small table of results, which the terminal, the workbook and the page each draw their way."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

from .._model.digits import decimals_for, figure, percent

# A figure is a condition, a length, a measure or any other value with no format of its own.
Kind: TypeAlias = Literal["figure", "year", "count", "money", "chainage", "share", "gap"]

_FORMATS: dict[Kind, str] = {
    "year": "z.0f",
    "count": "z,.0f",
    "money": "z,.0f",
    "chainage": "z.3f",
    "share": "z.1%",
}


class Number(NamedTuple):
    value: float
    kind: Kind = "figure"
    decimals: int | None = None  # of a figure; by default those that suit it alone

    def __str__(self) -> str:
        if not math.isfinite(self.value):
            return ""
        if self.kind == "gap":
            return percent(self.value, upwards=True)
        if self.kind == "money" and abs(self.value) < 100 and self.value != round(self.value):
            return f"{self.value:z.2f}"
        if self.kind in _FORMATS:
            return format(self.value, _FORMATS[self.kind])
        return figure(self.value, self.decimals)


Entry: TypeAlias = str | Number


class Listing(NamedTuple):
    title: str
    headers: Sequence[str]  # none for a list of labels and values
    rows: Sequence[Sequence[Entry]]
    note: str = ""
    has_total: bool = False  # in the last row

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold numbers."""
        columns = zip(*self.rows, strict=True)
        return [any(isinstance(entry, Number) for entry in column) for column in columns]


def numbers(
    values: Iterable[float], kind: Kind = "figure", decimals: int | None = None
) -> list[Entry]:
    """Return a column. Its figures share their decimals."""
    column = list(map(float, values))
    if decimals is None and kind == "figure":
        decimals = decimals_for(column)
    return [Number(value, kind, decimals) for value in column]


def by_columns(title: str, columns: Mapping[str, Sequence[Entry]], note: str = "") -> Listing:
    return Listing(title, list(columns), list(zip(*columns.values(), strict=True)), note)
