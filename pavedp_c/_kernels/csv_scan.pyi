import numpy as np
from numpy.typing import NDArray

from ._arrays import Bytes, Floats, Ints, Longs

_Offsets = NDArray[np.uint32]

def count_breaks(text: bytes, delimiter: int) -> tuple[int, int]: ...

# `data` is never empty.
def split_cells(
    data: Bytes,
    delimiter: int,
    has_quotes: bool,
    offset: _Offsets,
    first_cell: _Offsets,
    filled: Ints,
    extent: Ints,
    enclosed: Ints,
) -> tuple[int, bool, bool]:
    """Return the count of rows, whether the next one has a quote that never closes, and whether
    any cell after a row's first is padded with spaces.

    If `has_quotes`, `data` is written to: the quotes of quoted cells become spaces. Cell k is
    `data[offset[k]:offset[k + 1] - 1]`, untrimmed, and row r begins with cell `first_cell[r]`.
    A row has `filled` cells that are not blank, all among its first `extent`. `enclosed` is
    the most delimiters inside one of its quoted cells of several lines.
    """

def find_column(
    data: Bytes,
    offset: _Offsets,
    first_cell: _Offsets,
    rows: Longs,
    position: int,
    padded: bool,
    start: Longs,
    end: Longs,
) -> None: ...
def trim(data: Bytes, start: Longs, end: Longs) -> None: ...
def parse_numbers(data: Bytes, start: Longs, end: Longs, value: Floats, form: Bytes) -> None: ...
def first_equal(data: Bytes, start: Longs, end: Longs, slots: _Offsets, first: Ints) -> None:
    """`slots` is zeroed, and its size is a power of two above the count of cells."""

def mark_edges(data: Bytes, start: Longs, end: Longs, pairs: Bytes, marked: Bytes) -> None: ...
def pad_cells(data: Bytes, start: Longs, end: Longs, padded: Bytes) -> None: ...
def write_digits(number: Longs, padded: Bytes, start: Longs) -> None: ...
