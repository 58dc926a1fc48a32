"""A table whose columns are not yet understood, and ways to look at them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..._model.errors import InputError
from ..._solve.lazy import lazy
from ..network.row_groups import first_equal
from ..tables.numbers import NumberReader
from ..tables.table import InputTable, Mark
from ..tables.words import means_no_value, quoted
from . import headers
from .headers import Role, words_of

LEAST_SHARE = 0.2  # of rows with a value, for a column to be of use
_MOST_CODES = 4
_LARGEST_VALUE = 1e15  # a larger one is a fault, and no evidence
_SAMPLE_ROWS = 2000


@dataclass(frozen=True, eq=False)
class Values:
    """A column of numbers."""

    header: str
    label: str  # what it holds: the header, with its unit if the table has a row of them
    values: FloatArray  # NaN where there is none

    @lazy
    def known(self) -> FloatArray:
        return self.values[np.isfinite(self.values)]

    @lazy
    def positive(self) -> FloatArray:
        """The values above 0 in rising order, since 0 and -1 often stand for none."""
        return np.sort(self.known[self.known > 0])

    def quantile(self, share: float) -> float:
        count = len(self.positive)
        return float(self.positive[int(share * (count - 1))]) if count else 0.0

    @property
    def filled(self) -> float:
        return len(self.positive) / len(self.values)

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    @property
    def is_whole(self) -> bool:
        return bool((self.known == np.floor(self.known)).all())

    @property
    def is_class(self) -> bool:
        """A few whole numbers are a rating, in either direction, and no measurement."""
        return self.is_whole and self.quantile(1) <= 10

    def codes(self, zero_is_real: bool, most: float = np.inf) -> list[float]:
        """Return the few impossible values that seem to stand for no value, such as -1."""
        codes = np.unique(self.known[(self.known < 0) | (self.known > most)]).tolist()
        zero = [0.0] if not zero_is_real and (self.known == 0).any() else []
        return [*zero, *(codes if len(codes) <= _MOST_CODES else [])]


class Inventory:
    """`meanings` says what a column holds where its header does not."""

    def __init__(
        self, table: InputTable, mark: Mark | None, meanings: dict[str, str] | None = None
    ) -> None:
        self.table = table
        self.headers = [header for header in table.positions if header not in table.repeated]
        self.meanings = dict(zip(self.headers, self.headers, strict=True)) | (meanings or {})
        self.is_japanese = any(map(headers.is_japanese, self.headers))
        # Rows spread evenly, for the checks that would be slow on all.
        self.sample_rows = np.unique(np.linspace(0, len(table) - 1, _SAMPLE_ROWS).astype(np.int64))
        self.sample = table.take(self.sample_rows)
        self._values: dict[str, Values] = {}
        self._texts: dict[str, list[str]] = {}
        self._groups: dict[tuple[str, ...], IntArray] = {(): np.zeros(len(table), np.int64)}
        self._named: dict[Role, list[str]] = {}
        numeric = {header: None for role in headers.NUMERIC_ROLES for header in self.named(role)}
        self.reader = NumberReader(table, mark, list(numeric), self.named(headers.AADT))

    def __len__(self) -> int:
        return len(self.table)

    def named(self, role: Role) -> list[str]:
        """Return the headers that fit: the surest, then the latest survey, then the plainest."""

        def order(header: str) -> tuple[int, int, int]:
            text = self.meanings[header]
            year = headers.year_in(text) or 9999
            return role.rank(text) or 0, -year, len(words_of(text).split())

        if role not in self._named:
            fitting = (header for header in self.headers if role.fits(self.meanings[header]))
            self._named[role] = sorted(fitting, key=order)
        return self._named[role]

    def fitting(self, role: Role, least: float = 0, most: float = np.inf) -> list[Values]:
        """Return the columns whose middle value is in this range; well-filled ones first."""
        found = []
        for column in map(self.values, self.named(role)):
            share = max(len(column.positive), (column.known == 0).sum() * (least < 0)) / len(self)
            if share >= LEAST_SHARE and least <= column.median <= most:
                found.append((share < 0.5, column))
        return [column for _, column in sorted(found, key=lambda pair: pair[0])]

    def best(self, role: Role, least: float = 0, most: float = np.inf) -> Values | None:
        return next(iter(self.fitting(role, least, most)), None)

    @lazy
    def roughness(self) -> Values | None:
        """The IRI. One that is the same in many rows is a target or a limit."""
        found = self.fitting(headers.IRI, 0.3, 800)
        return next((each for each in found if np.ptp(each.known) or len(self) <= 10), None)

    def values(self, header: str) -> Values:
        if header not in self._values:
            try:
                values = self.reader.read(header).values
            except InputError:  # the decimal mark is in doubt; the trial says so if it matters
                values = self.table.cells(header).parsed().values
            values = np.where(np.abs(values) < _LARGEST_VALUE, values, np.nan)
            label = self.meanings[header]
            if unit := self.table.units.get(header):
                label = f"{label} ({unit})"
            self._values[header] = Values(header, label, values)
        return self._values[header]

    def required(self, name: str) -> Values:
        """Return the column of numbers that an answer names."""
        found = self.values(self.table.require(name))
        if not len(found.positive):
            raise InputError(f"{self.shown(found.header)} holds no numbers above 0.")
        return found

    def measurements(self) -> Iterator[Values]:
        """Yield the columns of numbers that are not ids, years or coordinates."""
        for header in self.headers:
            if self.share_like(header, r"^[-+]?[\d.,' ]+(e[-+]?\d+)?$") < LEAST_SHARE:
                continue
            found = self.values(header)
            is_year = found.is_whole and found.quantile(0.05) > 1900 and found.quantile(1) < 2100
            is_count = len(found.known) > 2 and (np.diff(found.known) == 1).all()
            is_label = headers.ID.fits(header) or headers.COORDINATE.fits(header)
            if found.filled >= LEAST_SHARE and not (is_label or is_year or is_count):
                yield found

    def counts(self, header: str) -> dict[str, int]:
        """Return how many rows have each text that stands for a value."""
        texts, codes = self.table.cells(header).text.distinct()
        counts = zip(texts, np.bincount(codes).tolist(), strict=True)
        return {text: count for text, count in counts if not means_no_value(text)}

    def mapped(self, header: str, values: dict[str, int]) -> FloatArray:
        texts, codes = self.table.cells(header).text.distinct()
        return np.array([values.get(text, np.nan) for text in texts], np.float64)[codes]

    def texts(self, header: str) -> list[str]:
        """Return the distinct texts that stand for a value, in a sample of the rows."""
        if header not in self._texts:
            texts, _ = self.sample.cells(header).text.distinct()
            self._texts[header] = [text for text in texts if not means_no_value(text)]
        return self._texts[header]

    def share_like(self, header: str, pattern: str) -> float:
        """Return the share of a column's distinct texts that match."""
        texts = self.texts(header)[:200]
        return sum(bool(re.search(pattern, text[:200], re.I)) for text in texts) / (len(texts) or 1)

    def examples(self, header: str) -> str:
        return " ".join(", ".join(text[:20] for text in self.texts(header)[:4]).split())

    def shown(self, header: str) -> str:
        return f"{quoted(header)} ({self.examples(header)})"

    def groups(self, *key: str) -> IntArray:
        """Return for each row the first row that has the same cells in these columns."""
        if key not in self._groups:
            if len(key) > 1:
                self._groups[key] = first_equal(self.groups(*key[:-1]), self.groups(key[-1]))
            else:
                self._groups[key] = self.table.cells(key[0]).text.first_equal().astype(np.int64)
        return self._groups[key]


def rank_correlation(first: FloatArray, second: FloatArray) -> tuple[float, int]:
    """Return Spearman's coefficient over the rows that have both values, and their count."""
    both = np.isfinite(first) & np.isfinite(second)
    ranks = []
    for values in (first[both], second[both]):
        _, index, counts = np.unique(values, return_inverse=True, return_counts=True)
        if len(counts) < 2:
            return 0.0, 0
        ranks.append((np.cumsum(counts) - counts / 2)[index])
    return float(np.corrcoef(ranks[0], ranks[1])[0, 1]), int(both.sum())
