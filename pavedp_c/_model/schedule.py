"""A given schedule, as read and before it is matched with a network and a scenario."""

from dataclasses import dataclass

from .arrays import IntArray


@dataclass(frozen=True, eq=False)
class ScheduleRows:
    """One element a piece of work."""

    source: str  # the file's name, or a word for a table in memory
    row: IntArray  # row numbers, for messages
    section: list[str]
    year: IntArray
    treatment: list[str] | None  # None if there is no such column
