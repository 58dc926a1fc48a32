import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]
_Positions = NDArray[np.int64]
_Counts = NDArray[np.int32]

# `data` is never empty, and in split_cells it is longer than `text`.
def split_cells(
    text: bytes,
    delimiter: int,
    data: _Bytes,
    offset: NDArray[np.uint32],
    first_cell: NDArray[np.uint32],
    filled: _Counts,
    extent: _Counts,
    enclosed: _Counts,
) -> tuple[int, bool]:
    """Return the count of rows, and whether the next one has a quote that never closes.

    Cell k is `data[offset[k]:offset[k + 1]]`, and row r begins with cell `first_cell[r]`.
    A row has `filled` cells that are not blank, all among its first `extent`. `enclosed` is
    the most delimiters inside one of its quoted cells of several lines.
    """

def trim(data: _Bytes, start: _Positions, end: _Positions) -> None: ...
def parse_numbers(
    data: _Bytes, start: _Positions, end: _Positions, value: NDArray[np.float64], form: _Bytes
) -> None: ...
def first_equal(
    data: _Bytes, start: _Positions, end: _Positions, slots: _Counts, first: _Counts
) -> None:
    """`slots` is zeroed, and its size is a power of two above the count of cells."""

def pad_cells(data: _Bytes, start: _Positions, end: _Positions, padded: _Bytes) -> None: ...
def write_digits(number: _Positions, padded: _Bytes, start: _Positions) -> None: ...
