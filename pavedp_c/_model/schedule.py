"""A given schedule, as read and before it is matched with a network and a scenario."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import IntArray


@dataclass(frozen=True, eq=False)
class ScheduleRows:
    """One element a piece of work."""

    source: list[str]  # the file's name and its sheet, or a word for a table in memory
    row: IntArray  # row numbers, for messages
    section: list[str]
    year: IntArray
    treatment: list[str] | None  # None if there is no such column

    @staticmethod
    def join(parts: Sequence["ScheduleRows"]) -> "ScheduleRows":
        is_named = all(part.treatment is not None for part in parts)
        return ScheduleRows(
            [name for part in parts for name in part.source],
            np.concatenate([part.row for part in parts]),
            [name for part in parts for name in part.section],
            np.concatenate([part.year for part in parts]),
            [name for part in parts for name in part.treatment or ()] if is_named else None,
        )
