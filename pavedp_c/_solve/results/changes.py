"""How a schedule's programme differs from the adopted one."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..._model.arrays import Actions, Table
from ..problem.adopted import Adopted
from ..problem.problem import Problem

_COLUMNS = ("section", "change", "adopted_year", "adopted_treatment", "year", "treatment")


class _Job(NamedTuple):
    year: int
    treatment: str


_Change = tuple[str, _Job | None, _Job | None]

# A section's adopted and planned jobs are paired by these tests in turn, the nearest years first.
_PAIRINGS: tuple[tuple[str, Callable[[_Job, _Job], bool]], ...] = (
    ("kept", lambda old, new: old == new),
    ("moved", lambda old, new: old.treatment == new.treatment),
    ("changed", lambda old, new: True),
)


def changes_table(problem: Problem, adopted: Adopted, actions: Actions) -> Table:
    """Return a row for each adopted or planned job of the programme's years, or pair of them."""
    scenario, ids = problem.scenario, problem.network.id.tolist()
    old: dict[str, list[_Job]] = defaultdict(list)
    new: dict[str, list[_Job]] = defaultdict(list)
    for job in adopted.jobs:
        old[str(job.section)].append(_Job(job.year, job.treatment))
    for section, year in np.argwhere(actions[:, : scenario.programme_years]).tolist():
        treatment = scenario.treatment[actions[section, year] - 1]
        new[ids[section]].append(_Job(scenario.start_year + year, treatment.name))
    rows = [
        (section, change, *(was or (None, None)), *(now or (None, None)))
        for section in dict.fromkeys([*ids, *old])
        if section in old or section in new
        for change, was, now in sorted(_changes(old[section], new[section]), key=_first_year)
    ]
    return {name: np.array([row[at] for row in rows], object) for at, name in enumerate(_COLUMNS)}


def _changes(old: list[_Job], new: list[_Job]) -> Iterator[_Change]:
    for change, goes_with in _PAIRINGS:
        pairs = [(abs(a.year - b.year), a, b) for a in old for b in new if goes_with(a, b)]
        for _, was, now in sorted(pairs):
            if was in old and now in new:
                old.remove(was)
                new.remove(now)
                yield change, was, now
    yield from (("dropped", was, None) for was in old)
    yield from (("new", None, now) for now in new)


def _first_year(change: _Change) -> int:
    return min(job.year for job in change[1:] if job is not None)
