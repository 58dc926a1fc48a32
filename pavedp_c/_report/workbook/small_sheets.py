"""Sheets made of listings."""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from ..listing import Entry, Listing
from .cells import entry_cell, text_cell
from .package import Batch, Sheet, StyleNumbers

_WIDEST = 70  # characters; longer text wraps
_PROSE_WIDTH = 110
# Room for a filter's button beside the header.
HEADER_MARGIN = 4


def width_of(entries: Iterable[Entry], margin: int = 3) -> int:
    """Return a column width that shows these entries."""
    widths = (
        sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in str(entry)[:_WIDEST])
        for entry in entries
    )
    return min(max(widths, default=0) + margin, _WIDEST)


def table_sheet(name: str, listing: Listing) -> Sheet:
    """Return one listing under a frozen header."""
    columns = zip(listing.headers, *listing.rows, strict=True)
    widths = [width_of(column, HEADER_MARGIN) for column in columns]

    numeric = listing.numeric

    def rows(numbers: StyleNumbers) -> list[Batch]:
        return [[[header_row(listing.headers, numeric, numbers), *_body(listing, numbers)]]]

    return Sheet(name, widths, 1 + len(listing.rows), rows, frozen_columns=1)


def page_sheet(name: str, title: str, sentences: Sequence[str], parts: Sequence[Listing]) -> Sheet:
    """Return a title, some sentences, and listings one under another."""
    listings = [_wrapped(listing) for listing in parts if listing.rows]
    lines = [row for listing in listings for row in (listing.headers, *listing.rows)]
    widths = [
        width_of(row[column] for row in lines if column < len(row))
        for column in range(max(map(len, lines), default=1))
    ]

    def rows(numbers: StyleNumbers) -> Iterator[str]:
        yield text_cell(title, numbers["title"])
        for sentence in sentences:
            yield from map(text_cell, textwrap.wrap(sentence, _PROSE_WIDTH))
        for listing in listings:
            yield ""
            yield text_cell(listing.title, numbers["heading"])
            if listing.headers:
                yield "".join(
                    text_cell(header, numbers["header right" if is_numeric else "header"])
                    for header, is_numeric in zip(listing.headers, listing.numeric, strict=True)
                )
            yield from _body(listing, numbers)
            for line in textwrap.wrap(listing.note, _PROSE_WIDTH):
                yield text_cell(line, numbers["note"])

    return Sheet(
        name, widths, len(list(rows(_AnyStyle()))), lambda numbers: [[list(rows(numbers))]]
    )


def header_row(headers: Iterable[str], numeric: Iterable[bool], numbers: StyleNumbers) -> str:
    """Return headers that have filters; columns past the end of `numeric` count as text."""
    return "".join(
        text_cell(header, numbers["header beside filter" if is_numeric else "header"])
        for header, is_numeric in zip_longest(headers, numeric)
    )


class _AnyStyle(dict[str, int]):
    """Lets rows be counted before the styles have numbers."""

    def __missing__(self, name: str) -> int:
        return 0


def _body(listing: Listing, numbers: StyleNumbers) -> Iterator[str]:
    numeric = listing.numeric
    for at, row in enumerate(listing.rows, 1):
        is_total = listing.has_total and at == len(listing.rows)
        yield "".join(
            entry_cell(entry, numbers, "text right" if is_numeric else "text", is_total)
            for entry, is_numeric in zip(row, numeric, strict=True)
        )


def _wrapped(listing: Listing) -> Listing:
    """Let long text run on in further rows: not every spreadsheet makes a row higher to fit."""

    def lines(entry: Entry) -> Sequence[Entry]:
        is_long = isinstance(entry, str) and len(entry) > _WIDEST
        return textwrap.wrap(str(entry), _WIDEST - 5) if is_long else [entry]

    rows = [line for row in listing.rows for line in zip_longest(*map(lines, row), fillvalue="")]
    return listing._replace(rows=rows)
