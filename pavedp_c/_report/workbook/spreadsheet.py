"""Writes sheets of rows with XlsxWriter. Text is always written as text, never as a formula."""

import math
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any, BinaryIO, NamedTuple, TypeAlias

import xlsxwriter  # type: ignore[import-untyped]
from xlsxwriter.exceptions import FileCreateError  # type: ignore[import-untyped]
from xlsxwriter.utility import xl_range  # type: ignore[import-untyped]

from ..json_text import well_formed

EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384
_WIDEST_ON_ONE_PAGE = 240  # characters; a wider sheet would print too small
_CELLS_BETWEEN_REPORTS = 10_000

# A row's values, and the names of their styles. Values past the last name have no style.
StyledRow: TypeAlias = tuple[Sequence[str | float], Sequence[str | None]]


class Sheet(NamedTuple):
    name: str
    widths: Sequence[float]  # of each column, in characters
    row_count: int
    rows: Iterable[StyledRow]
    is_table: bool = True  # one table under a header, which is frozen and has filters
    # A table's cells take the first style whose comparison holds, such as ("<", 40, "poor").
    colour_rules: Sequence[tuple[str, float, str]] = ()
    label_columns: int = 1  # at the left of a table; they are frozen, and never coloured


def write_sheets(
    sheets: Sequence[Sheet],
    styles: Mapping[str, Mapping[str, Any]],
    file: BinaryIO,
    report: Callable[[float], object],
) -> None:
    """`report` is told the share of the cells that is written."""
    done, total = 0, sum(sheet.row_count * len(sheet.widths) for sheet in sheets)
    # XlsxWriter keeps finished rows in files, which it removes only if it gets to the end.
    with tempfile.TemporaryDirectory(prefix="pavedp-", ignore_cleanup_errors=True) as scratch:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch})
        formats: dict[str | None, Any] = {name: book.add_format(styles[name]) for name in styles}
        formats[None] = None
        for sheet in sheets:
            page, width = _laid_out(book, sheet, formats), len(sheet.widths)
            for row, (values, names) in enumerate(sheet.rows):
                for column, (value, name) in enumerate(zip_longest(values, names)):
                    if value == "":
                        if name:
                            page.write_blank(row, column, None, formats[name])
                    elif isinstance(value, str):
                        text = value if value.isascii() else well_formed(value)
                        page.write_string(row, column, text, formats[name])
                    elif math.isfinite(value):
                        page.write_number(row, column, value, formats[name])
                done += width
                if done % _CELLS_BETWEEN_REPORTS < width:
                    report(done / total)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps


def _laid_out(book: Any, sheet: Sheet, formats: Mapping[str | None, Any]) -> Any:
    page = book.add_worksheet(sheet.name)
    for column, width in enumerate(sheet.widths):
        page.set_column(column, column, width)
    page.set_landscape()
    if sum(sheet.widths) <= _WIDEST_ON_ONE_PAGE:
        page.fit_to_pages(1, 0)
    if sheet.is_table:
        extent = (0, 0, sheet.row_count - 1, len(sheet.widths) - 1)
        page.freeze_panes(1, sheet.label_columns)
        page.autofilter(*extent)
        page.repeat_rows(0)
        page.repeat_columns(0, sheet.label_columns - 1)
        # Ids such as 007 are text on purpose.
        page.ignore_errors({"number_stored_as_text": xl_range(*extent)})
        for criteria, value, name in sheet.colour_rules:
            rule = {"type": "cell", "criteria": criteria, "value": value, "stop_if_true": True}
            cells = (1, sheet.label_columns, *extent[2:])
            page.conditional_format(*cells, rule | {"format": formats[name]})
    else:
        page.hide_gridlines(2)
    return page
