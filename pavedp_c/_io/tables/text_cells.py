"""A column of text."""

from collections.abc import Sequence
from typing import Any, Self
from unicodedata import normalize

import numpy as np

from ..._model.arrays import AnyArray, BoolArray, IntArray
from .number_forms import Parsed, number_in

TEXT = np.dtypes.StringDType()
# Taken off both ends of a cell: control characters, and spaces of any width.
SPACES = "".join(map(chr, [*range(1, 33), 0xA0, *range(0x2000, 0x200C), 0x202F, 0x3000, 0xFEFF]))
_FIRST_ACCENT_BYTE = 0xCC  # in UTF-8, of the accents that stand apart from their letter
_LOWER_CASE = np.uint16(0x2020)  # the bit that a small letter has, for two bytes


class TextCells:
    """Cells with no spaces around them, in a NumPy array of text or of Python strings."""

    def __init__(self, texts: Any) -> None:
        self._texts = texts

    @staticmethod
    def of_texts(texts: Sequence[str]) -> "TextCells":
        joined = "".join(texts)
        if " " in joined or not joined.isprintable():
            # Half a surrogate pair, which no array of text can hold, is spelt out.
            spelt = (text.encode(errors="backslashreplace").decode() for text in texts)
            texts = [text.replace("\0", " ").strip(SPACES) for text in spelt]
        return TextCells(np.fromiter(texts, object, len(texts)))

    @staticmethod
    def of_counts(numbers: IntArray) -> "TextCells":
        return TextCells(numbers.astype(TEXT))

    def __len__(self) -> int:
        return len(self._texts)

    def __getitem__(self, row: int) -> str:
        return str(self._texts[row])

    @property
    def text(self) -> Self:
        return self

    def take(self, rows: IntArray) -> Self:
        return type(self)(self._texts[rows])

    def blank(self) -> BoolArray:
        return np.asarray(self._texts == "")

    def given(self) -> AnyArray:
        """Return the cells as an array of text."""
        return np.array(self._texts, TEXT)

    def distinct(self) -> tuple[list[str], IntArray]:
        """Return the distinct texts in order of appearance, and each cell's index among them."""
        index: dict[str, int] = {}
        codes = [index.setdefault(text, len(index)) for text in self._texts.tolist()]
        return list(index), np.array(codes, np.int64)

    def first_equal(self) -> IntArray:
        """Return for each cell the first row that has the same text."""
        if self._surely_distinct():
            return np.arange(len(self))
        codes = self.distinct()[1]
        return np.unique(codes, return_index=True)[1][codes]

    def composed(self) -> "TextCells":
        """Return the cells with each accent joined to its letter, as Unicode's NFC has it."""
        if self._packed()[0].max(initial=0) < _FIRST_ACCENT_BYTE:
            return self
        texts, codes = self.distinct()
        joined = [normalize("NFC", text) for text in texts]
        return self if joined == texts else TextCells.of_texts(joined).take(codes)

    def edged_by(self, words: Sequence[str]) -> IntArray:
        """Return the rows that begin or end with one of these lower-case words, in any case."""
        data, starts, ends = self._packed()
        if len(data) < 2:
            return np.empty(0, np.int64)
        # Two bytes at each end rule out nearly every row. This views the two at each place.
        pairs = np.ndarray(len(data) - 1, np.uint16, data, strides=(1,))
        is_likely = np.zeros(len(self), np.bool_)
        for places, edge in ((starts, slice(2)), (ends - 2, slice(-2, None))):
            wanted = np.frombuffer(b"".join(word.encode()[edge] for word in words), np.uint16)
            is_wanted = np.zeros(1 << 16, np.bool_)
            is_wanted[wanted | _LOWER_CASE] = True
            is_likely |= is_wanted.take(pairs[places.clip(0, len(pairs) - 1)] | _LOWER_CASE)
        rows, edges = np.flatnonzero(is_likely), tuple(words)
        texts = map(str.lower, self.take(rows).given().tolist())
        return rows[np.flatnonzero([t.startswith(edges) or t.endswith(edges) for t in texts])]

    def parsed(self) -> Parsed:
        texts, codes = self.distinct()
        values, forms = np.array(list(map(number_in, texts)), np.float64).reshape(-1, 2).T
        return Parsed(values[codes], forms.astype(np.uint8)[codes])

    def _surely_distinct(self) -> bool:
        return len(set(self._texts.tolist())) == len(self)

    def _packed(self) -> tuple[AnyArray, AnyArray, AnyArray]:
        """Return the cells' bytes in one array, and where each cell starts and ends in it."""
        data = np.frombuffer("\0".join([*self._texts.tolist(), ""]).encode(), np.uint8)
        ends = np.flatnonzero(data == 0)
        return data, np.append(0, ends[:-1] + 1), ends
