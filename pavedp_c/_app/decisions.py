"""The engineer's own word on single jobs. A pin is committed work, and a bar is barred work."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from .edits import entries
from .toml_edits import Document


class Job(NamedTuple):
    section: str
    year: int
    treatment: str


class Decision(NamedTuple):
    table: str  # "committed" or "barred"
    at: int  # its place in that table
    section: str
    words: str


def decisions(settings: dict[str, Any]) -> Iterator[Decision]:
    for table, verb in (("committed", "Pinned"), ("barred", "Barred")):
        for at, entry in enumerate(entries(settings.get(table))):
            work, year = entry.get("treatment", "all work"), entry.get("year", "any year")
            words = f"{verb}: {work} in {year}{', and no work before' * bool(entry.get('lock'))}"
            yield Decision(table, at, str(entry.get("section")), words)


def pin(document: Document, job: Job) -> None:
    """The pin takes the place of another in the same year, and of a bar on this very job."""
    if not _places(document, "committed", **job._asdict()):
        _drop(document, "committed", section=job.section, year=job.year)
        _drop(document, "barred", **job._asdict())
        document.add("committed", job._asdict())


def bar(document: Document, job: Job, in_any_year: bool = False) -> None:
    entry = {key: x for key, x in job._asdict().items() if key != "year" or not in_any_year}
    for table in ("committed", "barred"):
        _drop(document, table, **entry)
    document.add("barred", entry)


def move(document: Document, job: Job, to: Job, is_first: bool) -> None:
    """Pin the new job, and keep the search from doing the old one as well.

    When a section's first job is put off, all its work waits. Any other job is barred from its
    old year. An agreed price goes with its treatment.
    """
    own = _places(document, "committed", **job._asdict())
    price = document.get("committed", own[0], "cost") if own else None
    is_put_off = is_first and to.year > job.year
    if is_put_off:
        _drop(document, "committed", **job._asdict())
    elif to.year != job.year:
        bar(document, job)
    pin(document, to)
    at = _places(document, "committed", **to._asdict())[0]
    if is_put_off:
        document.set(("committed", at, "lock"), True)
    if price is not None and to.treatment == job.treatment:
        document.set(("committed", at, "cost"), price)


def _places(document: Document, table: str, **match: object) -> list[int]:
    return [
        at
        for at, entry in enumerate(entries(document.get(table)))
        if all(str(entry.get(key)) == str(value) for key, value in match.items())
    ]


def _drop(document: Document, table: str, **match: object) -> None:
    for at in reversed(_places(document, table, **match)):
        document.set((table, at), None)
