"""CSV that Excel opens correctly: UTF-8 with a BOM, and no cell that it would run.

A cell with a semicolon or a tab is quoted too, for programs that split at those as well. The csv
module cannot quote just those cells, so the lines are joined here.
"""

import codecs
import math
import re
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from .._io.safe_cells import guarded
from .._model.arrays import AnyArray, Table
from .._solve.results.evaluation import Evaluation, text_column
from .input_columns import batches, output_names, texts_of

_NEEDS_QUOTES = re.compile('[",;\t\r\n]')
_SIGNED_NUMBER = re.compile(r"[-+][0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?")


def write_table(table: Table, file: BinaryIO) -> None:
    file.write(codecs.BOM_UTF8 + _lines([_field(name)] for name in table))
    file.write(_lines(map(_fields, table.values())))


def write_schedule(result: Evaluation, file: BinaryIO) -> None:
    """Write each job, followed by its section's columns from the input."""
    schedule, sections = result.schedule, np.nonzero(result._actions)[0]
    names = output_names(result.network, schedule)
    file.write(codecs.BOM_UTF8 + _lines([_field(name)] for name in [*schedule, *names.values()]))
    for part in batches(len(sections), len(schedule) + len(names)):
        columns = [_fields(column[part]) for column in schedule.values()]
        treated, owner = np.unique(sections[part], return_inverse=True)
        for name in names:
            texts = texts_of(result.network._source.cells(name, treated))
            is_id = texts == result.network.id[treated].tolist()
            fields = {text: _field(text, keep_numbers=not is_id) for text in set(texts)}
            columns.append(text_column([fields[text] for text in texts])[owner].tolist())
        file.write(_lines(columns))


def _lines(columns: Iterable[list[str]]) -> bytes:
    rows = map(",".join, zip(*columns, strict=True))
    return "\r\n".join([*rows, ""]).encode(errors="backslashreplace")


def _fields(column: AnyArray) -> list[str]:
    values = column.tolist()
    fields = {value: _field(value) for value in set(values)}
    return [fields[value] for value in values]


def _field(value: object, keep_numbers: bool = False) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if not isinstance(value, str):
        return str(value).lower()
    if _NEEDS_QUOTES.search(value):
        is_number = keep_numbers and _SIGNED_NUMBER.fullmatch(value)
        return '"' + (value if is_number else guarded(value)).replace('"', '""') + '"'
    is_safe = value[:1].isalnum() or (keep_numbers and _SIGNED_NUMBER.fullmatch(value))
    return value if is_safe else guarded(value)
