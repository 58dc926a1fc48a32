"""A column of text, packed so that a million cells need no Python objects."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..._kernels import csv_scan
from ..._model.arrays import AnyArray, BoolArray, CodeArray, FloatArray, IntArray
from .words import means_no_value

_SIGNS = str.maketrans("−–’\u202f", "--' ")


class Form(IntEnum):
    """How a cell is written, and so which decimal mark it needs."""

    BLANK = 0
    PLAIN = 1  # 1234, 1 234, or stored as a number
    POINT = 2  # 1.5, 1,234,567
    COMMA = 3  # 1,5, 1.234.567
    POINT_OR_GROUP = 4  # 1.234
    COMMA_OR_GROUP = 5  # 1,234
    OTHER = 6


@dataclass(frozen=True, eq=False)
class Parsed:
    """Cells as numbers, NaN where there is none. `1,234` and `1.234` both have value 1.234."""

    values: FloatArray
    forms: NDArray[np.uint8] | None = None  # None if all were stored as numbers


@dataclass(frozen=True, eq=False)
class TextCells:
    """Cell i is the UTF-8 text `data[start[i]:end[i]]`, without spaces around it."""

    data: NDArray[np.uint8]  # never empty
    start: IntArray
    end: IntArray

    @classmethod
    def of_texts(cls, texts: Sequence[str]) -> Self:
        data = np.frombuffer(("\0".join(texts) + "\0").encode(errors="backslashreplace"), np.uint8)
        end = np.flatnonzero(data == 0).astype(np.int64, copy=False)
        if len(end) > max(len(texts), 1):
            return cls.of_texts([text.replace("\0", " ") for text in texts])
        start = np.concatenate([[0], end[:-1] + 1])
        return cls.trimmed(data, start[: len(texts)], end[: len(texts)])

    @classmethod
    def of_ascii(cls, padded: NDArray[np.bytes_]) -> Self:
        width = padded.dtype.itemsize
        start = np.arange(len(padded), dtype=np.int64) * width
        return cls.trimmed(np.frombuffer(padded.tobytes() + b"\0", np.uint8), start, start + width)

    @classmethod
    def of_counts(cls, numbers: IntArray) -> Self:
        """Return whole numbers, none of them negative, in digits."""
        count, width = len(numbers), len(str(numbers.max(initial=0)))
        padded = np.zeros((count + 1, width), np.uint8)
        start = np.empty(count, np.int64)
        csv_scan.write_digits(np.ascontiguousarray(numbers), padded, start)
        return cls(padded.ravel(), start, np.arange(1, count + 1, dtype=np.int64) * width)

    @classmethod
    def trimmed(cls, data: NDArray[np.uint8], start: IntArray, end: IntArray) -> Self:
        csv_scan.trim(data, start, end)
        return cls(data, start, end)

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, row: int) -> str:
        return self.data[self.start[row] : self.end[row]].tobytes().decode()

    @property
    def text(self) -> Self:
        return self

    def take(self, rows: IntArray) -> Self:
        return type(self)(self.data, self.start[rows], self.end[rows])

    def blank(self) -> BoolArray:
        return np.asarray(self.start == self.end)

    def given(self) -> AnyArray:
        """Return the cells as an array of text."""
        sizes = self.end - self.start
        width = int(sizes.max(initial=1))
        if width > 32 + 4 * sizes.sum() / max(len(self), 1):  # padding would outweigh the text
            return np.array([self[row] for row in range(len(self))], np.dtypes.StringDType())
        padded = np.zeros((len(self), width), np.uint8)
        csv_scan.pad_cells(self.data, self.start, self.end, padded)
        return padded.view(f"S{width}").ravel().astype(np.dtypes.StringDType())

    def first_equal(self) -> CodeArray:
        """Return for each cell the first row that has the same text."""
        slots = np.zeros(2 << len(self).bit_length(), np.uint32)
        first = np.empty(len(self), np.int32)
        csv_scan.first_equal(self.data, self.start, self.end, slots, first)
        return first

    def distinct(self) -> tuple[list[str], IntArray]:
        """Return the distinct texts in order of appearance, and each cell's index among them."""
        first = self.first_equal()
        is_new = first == np.arange(len(self))
        texts = self.take(np.flatnonzero(is_new)).given().tolist()
        return texts, (np.cumsum(is_new, dtype=np.int64) - 1)[first]

    def edged_by(self, words: Sequence[str]) -> IntArray:
        """Return the rows that begin or end with one of these lower-case words, in any case."""
        spellings = [word.encode() for word in words]
        # One compiled pass over two bytes at each end rules out nearly every row for all words.
        pairs, marked = np.zeros((256, 256), np.uint8), np.empty(len(self), np.uint8)
        for spelling in spellings:
            for bit, two in ((1, spelling[:2]), (2, spelling[-2:])):
                upper = two.upper()
                pairs[np.ix_([two[0], upper[0]], [two[1], upper[1]])] |= bit
        csv_scan.mark_edges(self.data, self.start, self.end, pairs.ravel(), marked)
        rows, found = np.flatnonzero(marked), [np.empty(0, np.int64)]
        for edge, step in ((self.start, 1), (self.end - 1, -1)) if len(rows) else ():
            for spelling in spellings:
                left = rows
                for depth, letter in enumerate(spelling[::step]):
                    left = self._having(left, edge, step * depth, bytes([letter]))
                found.append(left)
        return np.concatenate(found)

    def _having(self, rows: IntArray, edge: IntArray, shift: int, letters: bytes) -> IntArray:
        if not len(rows):
            return rows
        allowed = np.zeros(256, np.bool_)
        allowed[np.frombuffer(letters + letters.upper(), np.uint8)] = True
        at = edge if len(rows) == len(edge) else edge[rows]
        return rows[allowed.take(self.data.take(at + shift if shift else at, mode="clip"))]

    def parsed(self) -> Parsed:
        values, forms = self._scanned()
        odd = np.flatnonzero(forms == Form.OTHER.value)
        if len(odd):
            texts, codes = self.take(odd).distinct()
            odd_values, odd_forms = self.of_texts([_tidied(text) for text in texts])._scanned()
            values[odd], forms[odd] = odd_values[codes], odd_forms[codes]
        return Parsed(values, forms)

    def _scanned(self) -> tuple[FloatArray, NDArray[np.uint8]]:
        values, forms = np.empty(len(self)), np.empty(len(self), np.uint8)
        csv_scan.parse_numbers(self.data, self.start, self.end, values, forms)
        if not np.isnan(values.max(initial=0)):
            return values, forms
        unset = np.flatnonzero(np.isnan(values))
        long = unset[(forms[unset] != Form.BLANK) & (forms[unset] != Form.OTHER)]
        if len(long):
            texts, has_comma = self.take(long).given().tolist(), forms[long] == Form.COMMA
            values[long] = list(map(_long_number, texts, has_comma.tolist()))
        return values, forms


def _tidied(text: str) -> str:
    if means_no_value(text):
        return ""
    # NFKC alone would turn 10² into 102 and ① into 1.
    if any(unicodedata.category(letter) == "No" for letter in text):
        return text
    # Exporters write ="12" to stop a spreadsheet from changing a cell.
    return re.sub(r'^="(.*)"$', r"\1", unicodedata.normalize("NFKC", text).translate(_SIGNS))


def _long_number(text: str, has_comma: bool) -> float:
    text = text.replace(".", "").replace(",", ".") if has_comma else text.replace(",", "")
    return float(text.replace(" ", "").replace("'", ""))
