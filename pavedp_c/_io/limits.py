"""The limits on the size and nesting of what is read, for every format and for scenarios.

They keep the time and memory of a read in step with the size of its file.
"""

import re

import numpy as np

from .._model.errors import InputError
from .._model.network import MAX_SECTIONS

MAX_FILE_BYTES = 2_000_000_000  # pyarrow's offsets into a column of text are 32-bit
MAX_SCENARIO_BYTES = 50_000_000
MAX_REPEATED_BYTES = 100_000_000  # what an ods file's counts of repeats may add to it
MAX_ROWS = MAX_SECTIONS
MAX_COLUMNS = 16_384
MAX_CELLS = 1_000_000_000
MAX_ODS_CELLS = 100_000_000  # calamine's own limit
MAX_EMPTY_CELLS = 20_000_000
EMPTY_CELLS_A_VALUE = 100  # allowed beyond those
MAX_DEPTH = 100

_SPLIT = "Remove what is not needed, or split it."
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_TOML_TEXT_OR_COMMENT = re.compile(
    rb'"""(?:\\.|[^\\"]|"(?!""))*+"{0,5}|'
    rb"'''(?:[^']|'(?!''))*+'{0,5}|"
    rb'"(?:\\.|[^\\"\n])*+"?|'
    rb"'[^'\n]*+'?|#[^\n]*+",
    re.S,
)
_TOML_DOTTED_KEY = re.compile(rb"(?:\.[ \t]*+[\w-]++[ \t]*+){%d}" % MAX_DEPTH)


def check_bytes(name: str, size: int, most_bytes: int = MAX_FILE_BYTES) -> None:
    if size > most_bytes:
        raise InputError(
            f"{name} holds {size / 1e6:,.0f} MB; the limit is {most_bytes / 1e6:,.0f} MB. {_SPLIT}"
        )


def check_size(name: str, rows: int, columns: int, most_cells: int = MAX_CELLS) -> None:
    for count, most, kind in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, most_cells, "cells"),
    ):
        if count > most:
            raise InputError(f"{name} has {count:,} {kind}; the limit is {most:,}. {_SPLIT}")


def check_spread(name: str, cells: int, values: int) -> None:
    """Refuse values that lie so far apart that the empty cells between them would fill memory."""
    most = MAX_EMPTY_CELLS + EMPTY_CELLS_A_VALUE * values
    if cells - values > most:
        raise InputError(
            f"{name} has {values:,} values spread over {cells:,} cells; the limit is {most:,} "
            "empty cells. Remove any stray cells far from the table (Ctrl+End finds the last), and "
            "the columns that few rows use."
        )


def check_depth(name: str, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(
            f"{name} is nested too deeply; the limit is {MAX_DEPTH} levels. Check its brackets, or "
            "export it again."
        )


def check_json_depth(name: str, text: bytes) -> None:
    structure = re.sub(rb'\\[\\"]', b"", text).translate(None, _NOT_STRUCTURE)
    marks = np.frombuffer(structure, np.uint8)
    is_quote = marks == ord('"')
    brackets = marks[~(is_quote | np.logical_xor.accumulate(is_quote))]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    steps = np.where(opens, np.int8(1), np.int8(-1))
    check_depth(name, int(steps.cumsum(dtype=np.int32).max(initial=0)))


def check_toml_depth(name: str, text: str) -> None:
    bare = _TOML_TEXT_OR_COMMENT.sub(b"_", text.encode())
    check_json_depth(name, bare)
    if dotted := _TOML_DOTTED_KEY.search(bare):
        check_depth(name, dotted[0].count(b".") + 1)
