"""Text columns and CSV parsing through pyarrow, which needs no Python object for a cell."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Self, TypeAlias

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.compute as pc  # type: ignore[import-untyped]
import pyarrow.csv  # type: ignore[import-untyped]

from ..._model.arrays import AnyArray, BoolArray, IntArray
from .number_forms import Form, Parsed
from .text_cells import SPACES, TEXT, TextCells

_ValuesAndForms: TypeAlias = tuple[AnyArray, AnyArray]

_PART_ROWS = 1 << 16
_WIDEST_PADDED_BYTES = 64
_BLOCK_BYTES = 1 << 18
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class ArrowCells(TextCells):
    """The same cells in an Arrow array of strings, with no nulls.

    Arrays cross to and from NumPy as buffers, since `pa.array` and `to_numpy` import pandas.
    """

    @classmethod
    def trimmed(cls, texts: Any) -> Self:
        cells = cls(texts)
        # As signed bytes, those beyond ASCII are below the space too.
        has_spaces = cells._bytes.view(np.int8).min(initial=127) <= ord(" ")
        return cls(pc.utf8_trim(texts, SPACES)) if has_spaces else cells

    def take(self, rows: IntArray) -> Self:
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1 and (rows[1:] > rows[:-1]).all():
            return type(self)(self._texts.slice(rows[0], len(rows)))
        buffer = pa.py_buffer(np.ascontiguousarray(rows, np.int64))
        indices = pa.Array.from_buffers(pa.int64(), len(rows), [None, buffer])
        return type(self)(self._texts.take(indices))

    def blank(self) -> BoolArray:
        return np.asarray(self._offsets[1:] == self._offsets[:-1])

    def given(self) -> AnyArray:
        if (width := self._padded_width()) is None:
            return np.array(self._texts.to_pylist(), TEXT)
        return self._by_parts(lambda part: [part._padded(width)], TEXT)[0]

    def distinct(self) -> tuple[list[str], IntArray]:
        encoded = self._texts.dictionary_encode()
        return encoded.dictionary.to_pylist(), _view(encoded.indices, np.int32).astype(np.int64)

    def parsed(self) -> Parsed:
        return Parsed(*self._by_parts(ArrowCells._numbers, np.float64, np.uint8))

    def _by_parts(self, work: Callable[[Self], Sequence[AnyArray]], *types: Any) -> list[AnyArray]:
        """Return arrays of these types, filled side by side in parts that fit a core's cache."""
        results = [np.empty(len(self), kind) for kind in types]

        def fill(start: int) -> None:
            parts = work(type(self)(self._texts.slice(start, _PART_ROWS)))
            for result, part in zip(results, parts, strict=True):
                result[start : start + _PART_ROWS] = part

        starts = range(0, len(self), _PART_ROWS)
        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            list(pool.map(fill, starts) if len(starts) > 1 else map(fill, starts))
        return results

    def _packed(self) -> tuple[AnyArray, AnyArray, AnyArray]:
        offsets = self._offsets - self._offsets[0]
        return self._bytes, offsets[:-1], offsets[1:]

    def _numbers(self) -> _ValuesAndForms:
        """Leave plain numbers to Arrow, and the other cells to the rules for all text."""
        mark = "," if (self._bytes == ord(",")).any() else "."
        if not self.blank().any() and (parsed := self._plain_numbers(mark)):
            return parsed
        pattern = rf"^-?[0-9]+([{mark}][0-9]*)?$"
        is_plain = _view(pc.match_substring_regex(self._texts, pattern).cast(pa.uint8()), np.uint8)
        plain, others = np.flatnonzero(is_plain), np.flatnonzero(is_plain == 0)
        values, forms = np.empty(len(self)), np.empty(len(self), np.uint8)
        values[plain], forms[plain] = self.take(plain)._plain_numbers(mark) or ((), ())
        rest = TextCells.parsed(self.take(others))
        values[others], forms[others] = rest.values, np.asarray(rest.forms)
        return values, forms

    def _plain_numbers(self, mark: str) -> _ValuesAndForms | None:
        """Return the numbers, if each cell is digits with at most a minus and this mark."""
        data, texts, forms = self._bytes, self._texts, np.full(len(self), Form.PLAIN, np.uint8)
        if not len(data) or data.min() < ord(",") or data.max() > ord("9"):
            return None
        if data.min() >= ord("0"):
            with suppress(pa.ArrowInvalid):  # whole numbers are quicker to read as such
                return _view(texts.cast(pa.int32()), np.int32), forms
        offsets = self._offsets - self._offsets[0]
        if mark == ",":
            if (data == ord(".")).any():
                return None
            points = data + (data == ord(",")) * np.uint8(ord(".") - ord(","))
            texts = pa.StringArray.from_buffers(len(self), *map(pa.py_buffer, (offsets, points)))
        try:
            values = _view(texts.cast(pa.float64()), np.float64)
        except pa.ArrowInvalid:
            return None
        if (data == ord(mark)).any():
            at = _view(pc.find_substring(texts, "."), np.int32)
            forms += (at >= 0) * np.uint8((Form.POINT if mark == "." else Form.COMMA) - Form.PLAIN)
            # Like 1.234: three digits after the mark, and one to three before it, the first not 0.
            may_group = (np.diff(offsets) - at == 4) & (at > 0)
            if may_group.any():
                minus = np.signbit(values)
                may_group &= (at - minus <= 3) & (data.take(offsets[:-1] + minus) > ord("0"))
                forms += may_group * np.uint8(Form.POINT_OR_GROUP - Form.POINT)
        return values + 0.0, forms  # adding 0 turns -0 into 0

    def _surely_distinct(self) -> bool:
        """Sorting hashes shows this for a million ids far sooner than Arrow's hash table does."""
        if (width := self._padded_width()) is None:
            return False
        hashes = self._by_parts(lambda part: [part._hashes(width)], np.uint64)[0]
        hashes.sort()
        return not (hashes[1:] == hashes[:-1]).any()

    def _hashes(self, width: int) -> AnyArray:
        hashes = np.zeros(len(self), np.uint64)
        for word in self._padded(width).view(np.uint64).reshape(len(self), -1).T:
            hashes ^= word
            hashes *= _ODD_MULTIPLIER
            hashes.byteswap(inplace=True)
        return hashes

    def _padded_width(self) -> int | None:
        """Return a multiple of 8 bytes that holds every cell, unless some are long."""
        width = (int(np.diff(self._offsets).max(initial=0)) + 7) // 8 * 8
        return width if 0 < width <= _WIDEST_PADDED_BYTES else None

    def _padded(self, width: int) -> AnyArray:
        return type(self)(pc.ascii_rpad(self._texts, width, "\0"))._bytes.view(f"S{width}")

    @property
    def _offsets(self) -> AnyArray:
        offsets = np.frombuffer(self._texts.buffers()[1], np.int32)
        return offsets[self._texts.offset : self._texts.offset + len(self) + 1]

    @property
    def _bytes(self) -> AnyArray:
        data = np.frombuffer(self._texts.buffers()[2], np.uint8)
        return data[self._offsets[0] : self._offsets[-1]]


def _view(numbers: Any, kind: type) -> AnyArray:
    return np.frombuffer(numbers.buffers()[1], kind, numbers.offset + len(numbers))[
        numbers.offset :
    ]


def even_rows(
    text: bytes, delimiter: str, width: int
) -> tuple[list[TextCells], dict[int, str]] | None:
    """Return the columns of the rows that have `width` cells, and each other row's text by number.

    Return None for a text that pyarrow cannot split, as when one row has many megabytes.
    """
    names = list(map(str, range(width)))
    uneven: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        uneven[row.number - 1] = row.text
        return "skip"

    # Only on one thread does pyarrow know the number of a row. No row may outgrow a block.
    for use_threads, block_size in ((True, _BLOCK_BYTES), (False, 64 * _BLOCK_BYTES)):
        if _parts_a_quoted_line_end(text, block_size):
            continue
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(text),
                pyarrow.csv.ReadOptions(
                    use_threads=use_threads, block_size=block_size, column_names=names
                ),
                pyarrow.csv.ParseOptions(
                    delimiter=delimiter,
                    newlines_in_values=b'"' in text,
                    ignore_empty_lines=False,
                    invalid_row_handler=None if use_threads else set_aside,
                ),
                pyarrow.csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            continue
        columns = table.columns
        del table  # so that each column's blocks are freed, and used again, as it is joined
        return [ArrowCells.trimmed(columns.pop(0).combine_chunks()) for _ in names], uneven
    return None


def _parts_a_quoted_line_end(text: bytes, block_size: int) -> bool:
    """Say whether a block ends between a cell's CR and its LF, which pyarrow would then drop."""
    quotes = counted_to = 0
    for edge in range(block_size, len(text), block_size):
        if text[edge - 1 : edge + 1] == b"\r\n":
            quotes, counted_to = quotes + text.count(b'"', counted_to, edge), edge
            if quotes % 2:
                return True
    return False
