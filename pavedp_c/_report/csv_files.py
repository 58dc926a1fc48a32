"""CSV that Excel opens correctly: UTF-8 with a BOM, and no cell that it would run."""

import codecs
import math
import re
from collections.abc import Iterable
from typing import BinaryIO

from .._io.safe_cells import guarded
from .._model.arrays import Table
from .carried import WORK_COLUMNS, WorkRows

# Where Excel's separator is a semicolon or a tab, an unquoted one would start a new cell.
_NEED_QUOTES = '",;\t\r\n'
_HAS_SEPARATOR = re.compile(f"[{_NEED_QUOTES}]")
_SIGNED_NUMBER = re.compile(r"[-+][0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?")


def write_table(table: Table, file: BinaryIO) -> None:
    file.write(codecs.BOM_UTF8 + _lines([",".join(_fields(list(table)))]))
    columns = [[_field(value) for value in column.tolist()] for column in table.values()]
    file.write(_lines(map(",".join, zip(*columns, strict=True))))


def write_schedule(rows: WorkRows, file: BinaryIO) -> None:
    result, scenario, carried = rows.result, rows.result.scenario, rows.carried
    file.write(codecs.BOM_UTF8 + _lines([",".join(_fields([*WORK_COLUMNS, *carried.values()]))]))
    names = _fields([each.name for each in scenario.treatment])
    middles = [[f",{year},{name}," for name in names] for year in result.years["year"].tolist()]
    for work in rows:
        ids = _fields(work.ids)
        cells = [
            ids if each is work.ids else _fields(each, keep_numbers=True) for each in work.carried
        ]
        tails = list(map(",".join, zip([""] * len(ids), *cells, strict=True)))
        file.write(_lines(map("".join, zip(*work.columns(ids, middles, tails), strict=True))))


def _lines(lines: Iterable[str]) -> bytes:
    return "\r\n".join([*lines, ""]).encode(errors="backslashreplace")


def _field(value: object) -> str:
    if isinstance(value, str):
        return _fields([value])[0]
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    return str(value).lower()


def _fields(texts: list[str], keep_numbers: bool = False) -> list[str]:
    """Return a column's cells, guarded and quoted. Only the few odd ones cost a call."""
    odd = {text for text in set(texts) if not text[:1].isalnum()}
    if keep_numbers:
        odd = {text for text in odd if not _SIGNED_NUMBER.fullmatch(text)}
    if changes := {text: safe for text in odd if (safe := guarded(text)) != text}:
        texts = list(map(changes.get, texts, texts))
    whole = "".join(texts)
    if any(letter in whole for letter in _NEED_QUOTES):
        return [_quoted(text) if _HAS_SEPARATOR.search(text) else text for text in texts]
    return texts


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
