"""Gives the rows of a workbook's sheet that are not empty, however far apart its cells lie."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import compress, count, repeat
from operator import is_not
from pathlib import PurePath
from typing import Any, TypeAlias

from ..._model.interrupts import ctrl_c_held
from ..limits import check_spread

# A row's number and its first cell's position, both from 0, and its cells, or some of them.
# "" is an empty cell.
SheetRow: TypeAlias = tuple[int, int, Sequence[Any]]

# calamine holds a sheet as a full rectangle, at 32 bytes a cell.
_MOST_EMPTY_CELLS = 10_000_000
_CELL = re.compile(rb' r="([A-Z]{1,3})(\d+)"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^<>]*+(?<!/)>')


def rectangle_rows(book: Any, sheet: str) -> Iterator[SheetRow]:
    """Read through calamine, which is quick."""
    cells = book.get_sheet_by_name(sheet)
    if cells.start is not None:
        # Rows come from the sheet's first, but columns from the first that is used.
        empty, first = [""] * cells.width, cells.start[1]
        yield from ((at, first, row) for at, row in enumerate(cells.iter_rows()) if row != empty)


def scattered_rows(raw: bytes, sheet: str, name: str) -> Iterator[SheetRow]:
    """Read xlsx through openpyxl, which is slow but holds only one row at a time."""
    with ctrl_c_held():
        import openpyxl  # type: ignore[import-untyped]

    errors = frozenset(openpyxl.cell.cell.ERROR_CODES)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        options = {"read_only": True, "data_only": True, "keep_links": False}
        with closing(openpyxl.load_workbook(io.BytesIO(raw), **options)) as book:
            book[sheet].reset_dimensions()
            cells = values = 0
            for at, row in enumerate(book[sheet].iter_rows(values_only=True)):
                used = list(compress(count(), map(is_not, row, repeat(None))))
                # The empty cells before a row's last one cost time all the same.
                check_spread(name, cells := cells + len(row), values := values + len(used))
                yield from ((at, place, [row[place]]) for place in used if row[place] not in errors)


def has_stray_cells(parts: Mapping[PurePath, Callable[[], bytes]]) -> bool:
    """Say whether a sheet of an xlsx file has values so far apart that its rectangle is huge."""
    for path, read in parts.items():
        if path.match("xl/worksheets/*.xml"):
            xml = read()
            last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"), 0)
            if last := _CELL.match(xml, max(xml.rfind(b' r="', 0, last_value), 0)):
                columns = max(map(_column_number, set(_FAR_COLUMN.findall(xml))), default=26)
                # A sheet that is really so large has more bytes than cells.
                if int(last[2]) * columns > max(_MOST_EMPTY_CELLS, len(xml)):
                    return True
    return False


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**at for at, letter in enumerate(letters[::-1]))
