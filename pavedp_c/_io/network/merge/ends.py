"""Finds a section's two ends among those of its pieces.

An end is a place in the pieces' `from` column followed by their `to` column.
"""

import numpy as np

from ...._model.arrays import FloatArray, IntArray
from ...tables.words import means_no_value, value_key
from .pieces import Pieces, first_best


def outermost_ends(pieces: Pieces, start: FloatArray, end: FloatArray) -> tuple[IntArray, IntArray]:
    """Return the least and the greatest chainage, in the direction that most of the road runs."""
    section, chainage = np.tile(pieces.section, 2), np.append(start, end)
    low, high = first_best(section, -chainage), first_best(section, chainage)
    descends = pieces.sum(end - start) < 0
    return np.where(descends, high, low), np.where(descends, low, high)


def loose_ends(pieces: Pieces, headers: tuple[str, str]) -> tuple[IntArray, IntArray]:
    """Return two named ends that no other piece shares; of more than two, the first and last."""
    section, count = np.tile(pieces.section, 2), len(pieces.section)
    known: dict[str, int] = {}
    columns = []
    for header in headers:
        texts, codes = pieces.table.cells(header).text.distinct()
        keys = [
            -1 if means_no_value(text) else known.setdefault(value_key(text), len(known))
            for text in texts
        ]
        columns.append(np.array(keys)[codes])
    name = np.concatenate(columns)
    _, alike, sharing = np.unique(
        section * (len(known) + 1) + name + 1, return_inverse=True, return_counts=True
    )
    is_loose, is_from = (sharing[alike] == 1) | (name < 0), np.arange(2 * count) < count
    start = first_best(section, 2 * is_loose + is_from)
    score = 2 * is_loose + ~is_from
    score[start] = -1
    return start, 2 * count - 1 - first_best(section[::-1], score[::-1])
