"""Builds an xlsx file from sheets whose rows are XML already.

XlsxWriter makes all but the rows: styles, widths, panes, filters and the package. It takes some
microseconds a cell, which would be ten seconds for a city's plan, so rows are joined as text and
put into its sheets as they are zipped again.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, BinaryIO, TypeAlias

import xlsxwriter  # type: ignore[import-untyped]
from xlsxwriter.utility import xl_rowcol_to_cell  # type: ignore[import-untyped]

from .packer import Packer

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
_WIDEST_ON_ONE_PAGE = 240  # characters; a wider sheet would print too small

# The number that a cell gives for each named style.
StyleNumbers: TypeAlias = Mapping[str, int]
# Some rows, column by column: the pieces of XML at one place in each column make one row.
Batch: TypeAlias = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Sheet:
    name: str
    widths: Sequence[float]  # of each column, in characters
    row_count: int
    rows: Callable[[StyleNumbers], Iterable[Batch]]
    frozen_columns: int | None = None  # None for a sheet that is not one table under a header


def write_package(
    sheets: Sequence[Sheet], styles: Mapping[str, Mapping[str, Any]], file: BinaryIO, workers: int
) -> None:
    parts = {f"xl/worksheets/sheet{number}.xml": sheet for number, sheet in enumerate(sheets, 1)}
    with (
        zipfile.ZipFile(_without_rows(sheets, styles)) as empty,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as full,
    ):
        samples = re.findall(rb'<c r="\w+" s="(\d+)"', empty.read(next(iter(parts))))
        numbers = dict(zip(styles, map(int, samples), strict=True))
        with closing(Packer(full, workers)) as packer:
            for name in empty.namelist():
                xml = empty.read(name).decode()
                packer.add(name, _filled(xml, parts[name], numbers) if name in parts else [xml])


def _without_rows(sheets: Sequence[Sheet], styles: Mapping[str, Mapping[str, Any]]) -> io.BytesIO:
    """Return the workbook with only a blank cell of each style, on its first sheet."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            for column, width in enumerate(sheet.widths):
                page.set_column(column, column, width)
            page.set_landscape()
            if sum(sheet.widths) <= _WIDEST_ON_ONE_PAGE:
                page.fit_to_pages(1, 0)
            if sheet.frozen_columns is None:
                page.hide_gridlines(2)
            else:
                page.freeze_panes(1, sheet.frozen_columns)
                page.autofilter(0, 0, sheet.row_count - 1, len(sheet.widths) - 1)
                page.repeat_rows(0)
                page.repeat_columns(0)
                # Ids such as 007 are text on purpose.
                page.ignore_errors({"number_stored_as_text": _extent(sheet)})
        for column, style in enumerate(styles.values()):
            book.worksheets()[0].write_blank(0, column, None, book.add_format(dict(style)))
    return buffer


def _extent(sheet: Sheet) -> str:
    return f"A1:{xl_rowcol_to_cell(sheet.row_count - 1, len(sheet.widths) - 1)}"


def _filled(xml: str, sheet: Sheet, numbers: StyleNumbers) -> Iterable[str]:
    head, tail = re.split(r"<sheetData/>|<sheetData>.*</sheetData>", xml)
    yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="{_extent(sheet)}"', head)
    yield "<sheetData>"
    first = 1
    for batch in sheet.rows(numbers):
        count = len(batch[0])
        columns = [[f'<row r="{at}">' for at in range(first, first + count)], *batch]
        pieces = ["</row>"] * (count * (len(columns) + 1))
        for place, column in enumerate(columns):
            pieces[place :: len(columns) + 1] = column
        yield "".join(pieces)
        first += count
    yield f"</sheetData>{tail}"
