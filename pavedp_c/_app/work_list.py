"""Filters and sorts a plan's work. The rows stay here, and the browser gets one page of them."""

import re
from functools import cached_property
from typing import Any, Literal

import msgspec
import numpy as np
from numpy.typing import NDArray

import pavedp_c as pv
from pavedp_c import views

from .workspace import Workspace

PAGE_ROWS = 50
NO_WORK = -1


class Query(msgspec.Struct):
    text: str = ""
    year: int | None = None  # None for all the programme's years
    treatment: int | None = None  # its place in the scenario, or NO_WORK
    sort: int = 0  # a column
    descending: bool = False
    page: int = 0
    show: Literal["work", "condition"] = "work"


class WorkList:
    def __init__(self, plan: pv.Plan) -> None:
        self.work, scenario = views.Work(plan), plan.scenario
        self.years = range(scenario.start_year, scenario.start_year + scenario.years)
        self.programme = self.years[: scenario.programme_years]
        self._ranks: dict[int, NDArray[Any]] = {}

    def rows(self, query: Query) -> NDArray[np.int64]:
        """Return the rows asked for, in order. A search also finds the streets with no work."""
        work, years = self.work, self.programme if query.year is None else [query.year]
        chosen = (work.year >= years[0]) & (work.year <= years[-1])
        idle = (work.treatment == NO_WORK) & ~np.isin(work.section, work.section[chosen])
        if query.treatment == NO_WORK:
            chosen = idle
        elif query.treatment is not None:
            chosen &= work.treatment == query.treatment
        elif query.text.strip():
            chosen |= idle
        for word in query.text.casefold().split():
            chosen &= np.array([word in name for name in self._folded])[work.section]
        rows = np.flatnonzero(chosen)
        rank = self._rank(query.sort % len(work.columns))[rows] * (-1 if query.descending else 1)
        is_idle = work.treatment[rows] == NO_WORK
        ordered: NDArray[np.int64] = rows[np.lexsort((work.year[rows], rank, is_idle))]
        return ordered

    @cached_property
    def _folded(self) -> list[str]:
        return [name.casefold() for name in self.work.names]

    def _rank(self, column: int) -> NDArray[Any]:
        if column not in self._ranks:
            values = list(self.work.columns.values())[column]
            if values.dtype == object:
                texts = sorted(set(values.tolist()), key=_as_people_sort)
                place = {text: at for at, text in enumerate(texts)}
                values = np.array([place[text] for text in values.tolist()])
            self._ranks[column] = values
        return self._ranks[column]


def listing_of(space: Workspace, plan: pv.Plan) -> WorkList:
    listing: WorkList = space.cached("work list", plan, lambda: WorkList(plan))
    return listing


def _as_people_sort(text: str) -> tuple[str, str]:
    """2nd Street comes before 10th Street."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), text.casefold()), text
