"""Sheets made of listings."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len

from ..listing import Entry, Listing, Number
from .spreadsheet import Sheet, StyledRow
from .styles import style_of

_WIDEST = 70  # characters; longer text wraps
_PROSE_WIDTH = 110
# Room for a filter's button beside the header.
HEADER_MARGIN = 4


def width_of(entries: Iterable[object], margin: int = 3) -> int:
    """Return a column width that shows these entries."""
    widths = (cell_len(str(entry)[:_WIDEST]) for entry in entries)
    return min(max(widths, default=0) + margin, _WIDEST)


def table_sheet(name: str, listing: Listing) -> Sheet:
    """Return one listing under a frozen header."""
    columns = zip(listing.headers, *listing.rows, strict=True)
    widths = [width_of(column, HEADER_MARGIN) for column in columns]
    rows = [header_row(listing.headers, listing.numeric), *_body(listing)]
    return Sheet(name, widths, len(rows), rows)


def page_sheet(name: str, title: str, sentences: Sequence[str], parts: Sequence[Listing]) -> Sheet:
    """Return a title, some sentences, and listings one under another."""
    listings = [_wrapped(listing) for listing in parts if listing.rows]
    lines = [row for listing in listings for row in (listing.headers, *listing.rows)]
    widths = [
        width_of(row[column] for row in lines if column < len(row))
        for column in range(max(map(len, lines), default=1))
    ]
    rows: list[StyledRow] = [([title], ["title"])]
    rows += [([line], []) for text in sentences for line in textwrap.wrap(text, _PROSE_WIDTH)]
    for listing in listings:
        rows += [([], []), ([listing.title], ["heading"])]
        if listing.headers:
            rows.append(header_row(listing.headers, listing.numeric, "header right"))
        rows += _body(listing)
        rows += [([line], ["note"]) for line in textwrap.wrap(listing.note, _PROSE_WIDTH)]
    return Sheet(name, widths, len(rows), rows, is_table=False)


def header_row(
    headers: Sequence[str], numeric: Iterable[bool], over_numbers: str = "header beside filter"
) -> StyledRow:
    """Columns past the end of `numeric` count as text."""
    return headers, [
        over_numbers if each else "header" for _, each in zip_longest(headers, numeric)
    ]


def _body(listing: Listing) -> Iterator[StyledRow]:
    text_styles = ["text right" if is_numeric else "text" for is_numeric in listing.numeric]
    for at, row in enumerate(listing.rows, 1):
        styles = [
            style_of(entry) if isinstance(entry, Number) else style
            for entry, style in zip(row, text_styles, strict=True)
        ]
        if listing.has_total and at == len(listing.rows):
            styles = [f"total {style.removesuffix(' right')}" for style in styles]
        yield [entry.value if isinstance(entry, Number) else entry for entry in row], styles


def _wrapped(listing: Listing) -> Listing:
    """Let long text run on in further rows: not every spreadsheet makes a row higher to fit."""

    def lines(entry: Entry) -> Sequence[Entry]:
        if not isinstance(entry, str) or (len(entry) <= _WIDEST and "\n" not in entry):
            return [entry]
        wrapper = textwrap.TextWrapper(_WIDEST - 5, break_on_hyphens=False)
        return [line for paragraph in entry.splitlines() for line in wrapper.wrap(paragraph)]

    rows = [line for row in listing.rows for line in zip_longest(*map(lines, row), fillvalue="")]
    return listing._replace(rows=rows)
