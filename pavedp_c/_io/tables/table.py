"""The table that every format is read into."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, Protocol, Self, TypeAlias

import numpy as np

from ..._model.arrays import BoolArray, IntArray
from ..._model.errors import InputError, listed, suggestion
from ..._solve.lazy import lazy
from ..limits import check_size
from .value_cells import Cells
from .words import header_key, quoted

Mark: TypeAlias = Literal[".", ","]
Geometry: TypeAlias = Mapping[str, Any] | None


class Store(Protocol):
    """Where a table's cells are kept."""

    def column(self, position: int, rows: IntArray) -> Cells: ...


class Shapes(Protocol):
    """The geometry of a table's rows."""

    @property
    def crs(self) -> str | None: ...

    @property
    def metres_per_unit(self) -> float | None: ...

    @property
    def notes(self) -> tuple[str, ...]: ...

    @property
    def flaws(self) -> Mapping[str, BoolArray]: ...

    def geometry(self) -> Sequence[Geometry]: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class InputTable:
    """Named columns over some rows of a store. Cells are fetched on use."""

    name: str
    store: Store
    positions: dict[str, int]  # by header
    rows: IntArray  # rising, from 0; one less than a spreadsheet shows
    repeated: frozenset[str] = frozenset()  # headers that several columns have
    aliases: tuple[dict[int, str], ...] = ()  # by position, from a header of several rows
    units: dict[str, str] = field(default_factory=dict)  # by header, from a row of units
    delimiter: str | None = None  # of a text file
    sheet: str | None = None  # of a workbook that has several
    sheets: tuple[str, ...] = ()  # all of a workbook's
    files: tuple[Path, ...] = ()  # those it was read from, by their real paths
    in_memory: bool = False
    overlong: BoolArray | None = None  # by row of the store: has cells beyond the header
    shapes: Shapes | None = None
    notes: tuple[str, ...] = ()  # warnings about how it was read

    def __post_init__(self) -> None:
        check_size(self.name, len(self.rows), len(self.positions))

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, header: str) -> Cells:
        return self.store.column(self.positions[header], self.rows)

    def row_texts(self, row: int) -> list[str]:
        rows = self.rows[row : row + 1]
        return [self.store.column(position, rows)[0] for position in self.positions.values()]

    def take(self, rows: IntArray | BoolArray) -> Self:
        return replace(self, rows=self.rows[rows])

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))

    def with_shapes(self, shapes: Shapes | None) -> Self:
        return replace(self, shapes=shapes).noting(*(shapes.notes if shapes else ()))

    def row_list(self, rows: IntArray, most: int = 5) -> str:
        """Return `row 7` or `rows 7, 9 and 12 more`, numbered as the user sees them."""
        return row_list(self.rows[rows], most)

    def find(self, name: str) -> str | None:
        """Return the header that `name` means, in any case and spacing."""
        alike = [name] if name in self.positions else self._by_key.get(header_key(name), [])
        for names in self.aliases if not alike else ():
            places = {at for at, alias in names.items() if header_key(alias) == header_key(name)}
            if found := [header for header, at in self.positions.items() if at in places]:
                alike = found
                break
        if len(alike) > 1 and self.aliases and not self.repeated.intersection(alike):
            choice = f"Name one in full: {listed(list(map(quoted, alike)))}"
            raise InputError(f"{self.name}: several columns are named {quoted(name)}. {choice}.")
        if len(alike) > 1 or (alike and alike[0] in self.repeated):
            raise InputError(
                f"{self.name}: several columns are named {quoted(name)}. Rename all but one."
            )
        return alike[0] if alike else None

    def require(self, name: str, setting: str = "") -> str:
        """Return the header that `name` means; `setting` is the key that asked for it."""
        header = self.find(name)
        if header is None:
            asked = f" ({setting})" if setting else ""
            raise InputError(
                f"{self.name}: there is no column {quoted(name)}{asked}. "
                f"{suggestion(name, [header[:100] for header in self.positions])}".rstrip()
            )
        return header

    def header_list(self) -> str:
        return listed([quoted(header) for header in self.positions], 12) or "none"

    @lazy
    def _by_key(self) -> dict[str, list[str]]:
        by_key: dict[str, list[str]] = {}
        for header in self.positions:
            by_key.setdefault(header_key(header), []).append(header)
        return by_key


def named_positions(headers: Mapping[int, str]) -> tuple[dict[str, int], frozenset[str]]:
    """Return positions by a header of their own, and the headers that were repeated."""
    positions: dict[str, int] = {}
    for position, header in headers.items():
        name = header or f"column {position + 1}"
        while name in positions:
            name = f"{name} ({position + 1})"
        positions[name] = position
    counts = Counter(headers.values())
    return positions, frozenset(header for header, count in counts.items() if count > 1)


def row_list(rows: IntArray, most: int = 5) -> str:
    shown = ", ".join(map(str, np.add(rows[:most], 1).tolist()))
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"row{'s' if len(rows) > 1 else ''} {shown}{more}"
