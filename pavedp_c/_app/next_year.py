"""Moves a scenario on by one year."""

from typing import Any

from .edits import entries
from .toml_edits import Document, Key


def move_on(document: Document, first_year: int) -> None:
    """Drop what belongs to `first_year`. The new last year gets the amounts of the one before."""
    document.set(["start_year"], first_year + 1)
    for table in ("committed", "barred"):
        for at, entry in _from_last(document, table):
            if entry.get("year") == first_year:
                document.set((table, at), None)
    _shift(document, ("budget", "yearly"))
    for at, _ in _from_last(document, "fund"):
        _shift(document, ("fund", at, "yearly"))
    for at, limit in _from_last(document, "limit"):
        first, last = limit.get("years", (None, None))
        if last == first_year:
            document.set(("limit", at), None)
        elif first in (None, first_year):
            if first is not None:
                document.set(("limit", at, "years"), [first + 1, last])
            for bound in ("min", "max"):
                _shift(document, ("limit", at, bound), repeat_last=first is None)


def _from_last(document: Document, table: str) -> list[tuple[int, dict[str, Any]]]:
    return list(enumerate(entries(document.get(table))))[::-1]


def _shift(document: Document, key: Key, repeat_last: bool = True) -> None:
    if isinstance(values := document.get(*key), list):
        document.set(key, values[1:] + values[-1:] * repeat_last)
