"""Draws sentences and listings for the terminal."""

import io
import sys
from collections.abc import Iterable

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from .._report.listing import Listing
from .streams import harmless

_PROSE_WIDTH = 100
_LONGEST_WORD = 32  # a longer one may be split
_PADDING = 2
_RULED = box.Box("    \n    \n -- \n    \n    \n -- \n    \n    \n", ascii=True)


def rendered(title: str, parts: Iterable[str | Listing]) -> str:
    screen = Console(file=sys.stdout)
    room = screen.width if screen.is_terminal else 120
    text = io.StringIO()
    # Legacy Windows consoles would show colour codes as text.
    coloured = screen.is_terminal and not screen.legacy_windows and not screen.is_dumb_terminal
    console = Console(file=text, width=10_000, force_terminal=coloured, legacy_windows=False)

    def prose(words: str, style: str = "") -> None:
        console.print(Text(harmless(words), style), width=min(room, _PROSE_WIDTH))

    prose(title, "bold")
    after_table = True
    for part in filter(None, parts):
        if isinstance(part, str):
            if after_table:
                console.line()
            prose(part)
            after_table = False
        elif part.rows:
            console.line()
            prose(part.title, "bold")
            console.print(_table(part, room))
            if part.note:
                prose(part.note, "dim")
            after_table = True
    return "".join(f"{line.rstrip()}\n" for line in text.getvalue().splitlines())


def _table(listing: Listing, room: int) -> Table:
    rows = [[harmless(str(entry)).replace("\n", " ") for entry in row] for row in listing.rows]
    headers = list(map(harmless, listing.headers)) or [""] * len(rows[0])
    numeric = listing.numeric
    widths = _widths([headers, *rows], room)
    table = Table(
        box=_RULED,
        show_header=bool(listing.headers),
        show_edge=False,
        pad_edge=False,
        padding=(0, _PADDING - 1, 0, 0),
        header_style="",
    )
    for header, width, is_numeric in zip(headers, widths, numeric, strict=True):
        table.add_column(
            Text(header),
            justify="right" if is_numeric else "left",
            max_width=width,
            overflow="fold",
        )
    for at, row in enumerate(rows, 1):
        is_total = listing.has_total and at == len(rows)
        table.add_row(*map(Text, row), style="bold" if is_total else "")
    return table


def _widths(rows: list[list[str]], room: int) -> list[int]:
    """Text wraps between words to fit the room. A number is never cut, even if that is too wide."""
    columns = list(zip(*rows, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    least = [
        min(max(map(cell_len, " ".join(column).split()), default=0), _LONGEST_WORD)
        for column in columns
    ]
    for _ in range(sum(widths) + _PADDING * (len(widths) - 1) - room):
        can_wrap = [at for at, width in enumerate(widths) if width > least[at]]
        if not can_wrap:
            break
        widths[max(can_wrap, key=widths.__getitem__)] -= 1
    return widths
