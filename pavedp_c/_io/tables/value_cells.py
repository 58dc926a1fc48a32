"""A column whose cells have types of their own: from a workbook, a GIS file or Python."""

import datetime
import math
from decimal import Decimal
from numbers import Real
from typing import Any, Self, TypeAlias

import numpy as np

from ..._model.arrays import AnyArray, BoolArray, IntArray
from ..._solve.lazy import lazy
from .number_forms import Form, Parsed
from .text_cells import TextCells

_EXACT_INTEGERS = 2.0**53


class ValueCells:
    """Wraps a one-dimensional array, which it takes for its own."""

    def __init__(self, values: AnyArray) -> None:
        values.flags.writeable = False
        self._values = values

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, row: int) -> str:
        return text_of(self._values[row])

    def __reduce__(self) -> tuple[type[Self], tuple[AnyArray]]:
        return type(self), (self._values,)

    def take(self, rows: IntArray) -> Self:
        return type(self)(self._values[rows])

    def given(self) -> AnyArray:
        return self._values

    def blank(self) -> BoolArray:
        return np.isnan(self._values) if self.is_numeric else self.text.blank()

    @property
    def is_numeric(self) -> bool:
        return self._values.dtype.kind in "iuf"

    @lazy
    def text(self) -> TextCells:
        values = self._values
        if self.is_numeric and len(values):
            is_small = values.min() >= 0 and float(values.max()) < _EXACT_INTEGERS
            if is_small and (values.dtype.kind != "f" or (values == np.floor(values)).all()):
                return TextCells.of_counts(values.astype(np.int64, copy=False))
        # A float32 or a date keeps its own spelling only as a NumPy scalar.
        cells = list(values) if values.dtype.kind in "fMm" else values.tolist()
        try:
            return TextCells.of_texts(cells)
        except TypeError:
            return TextCells.of_texts([text_of(cell) for cell in cells])

    def parsed(self) -> Parsed:
        if self.is_numeric:
            with np.errstate(over="ignore"):
                return Parsed(self._values.astype(np.float64, copy=False))
        if self._values.dtype.kind != "O":
            return self.text.parsed()
        cells = self._values.tolist()
        numeric = {kind: _is_number(kind) for kind in set(map(type, cells))}
        stored = np.array([numeric[type(cell)] for cell in cells], np.bool_)
        values, forms = np.empty(len(cells)), np.full(len(cells), Form.PLAIN, np.uint8)
        values[stored] = list(map(_as_float, self._values[stored]))
        written = self.take(np.flatnonzero(~stored)).text.parsed()
        values[~stored] = written.values
        if written.forms is not None:
            forms[~stored] = written.forms
        return Parsed(values, forms)


Cells: TypeAlias = TextCells | ValueCells


def array_of(cells: list[Any]) -> AnyArray:
    """Return a list as an array, of numbers only if that changes no cell."""
    kinds = set(map(type, cells)) if cells and not isinstance(cells[0], str) else set()
    if kinds == {float} or (kinds == {int} and max(map(abs, cells)) < 2**63):
        return np.array(cells)
    return np.fromiter(cells, object, len(cells))


def text_of(cell: object) -> str:
    """Return a cell as a person would type it: `4`, not `4.0`, and nothing for no value."""
    if isinstance(cell, str):
        return cell.strip()
    if cell is None or type(cell).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if isinstance(cell, float | np.floating):
        if math.isnan(cell):
            return ""
        is_whole = abs(float(cell)) < _EXACT_INTEGERS and cell == int(cell)
        return str(int(cell)) if is_whole else str(cell)
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace").strip()
    if isinstance(cell, np.datetime64 | np.timedelta64) and np.isnat(cell):
        return ""
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    if isinstance(cell, int) and cell.bit_length() > 1024:  # str() refuses very long integers
        return "inf"
    return str(cell)


def _is_number(kind: type) -> bool:
    return issubclass(kind, Real | Decimal) and not issubclass(kind, bool | np.timedelta64)


def _as_float(number: Any) -> float:
    try:
        return float(number)
    except (OverflowError, ValueError):
        return math.inf
