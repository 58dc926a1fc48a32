"""Measures an ods file before it is read: its counts of repeats can stand for billions of cells."""

import re

from ..limits import MAX_ODS_CELLS, MAX_REPEATED_BYTES, check_bytes, check_size, check_spread

_SHEET = re.compile(rb"<table:table[\s>]")
_ROW = re.compile(rb"<table:table-row[\s/>]")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell")
_VALUE = re.compile(rb"office:[\w-]*value")
_ROWS, _COLUMNS, _SPACES = (
    re.compile(rb"""%s\s*=\s*["']\+?0*(\d{1,18})""" % attribute)
    for attribute in (b"number-rows-repeated", b"number-columns-repeated", b"text:c")
)


def check_ods(content: bytes, name: str) -> None:
    """Raise an InputError if the sheets in this content.xml pass a limit."""
    added_bytes = cells = values = 0
    for sheet in _SHEET.split(content)[1:]:
        rows = last_row = columns = 0
        for row in _ROW.split(sheet)[1:]:
            times = _count(_ROWS, row)
            rows += times
            if _VALUE.search(row):
                width, filled, size = _measured(row)
                last_row, columns = rows, max(columns, width)
                values += times * filled
                added_bytes += times * size - len(row)
        check_spread(name, cells := cells + last_row * columns, values)
        check_size(name, last_row, columns, MAX_ODS_CELLS)
    check_bytes(f"{name}, in repeated cells,", added_bytes, MAX_REPEATED_BYTES)


def _measured(row: bytes) -> tuple[int, int, int]:
    """Return a row's width up to its last value, its count of values, and its bytes in full."""
    position = width = filled = 0
    size = len(row)
    for cell in _CELL.split(row)[1:]:
        times = _count(_COLUMNS, cell) if b"-repeated" in cell else 1
        position += times
        if b"value" in cell:
            width, filled = position, filled + times
            spaces = sum(map(int, _SPACES.findall(cell))) if b"text:c" in cell else 0
            size += (times - 1) * len(cell) + times * spaces
    return width, filled, size


def _count(attribute: re.Pattern[bytes], element: bytes) -> int:
    found = attribute.search(element)
    return int(found[1]) if found else 1
