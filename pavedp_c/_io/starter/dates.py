"""Finds the columns of years and dates, and decides which of them dates the survey."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._model.errors import InputError
from ..network.calendar_years import calendar_years
from ..network.fields import CALENDAR_YEAR
from ..tables.words import means_no_value
from . import headers
from .decisions import Interview, Option, signs
from .headers import words_of
from .inventory import LEAST_SHARE, Inventory, Values
from .lines import Line, missing, with_median

_EARLIEST_SURVEY = 1971  # 1899, 1900 and 1970 are how databases write an empty date
_EARLIEST_WORK = 1901
_LONGEST_SURVEY_CYCLE = 6
_MOST_CODES = 8
_MOST_TRIED = 6


def this_year() -> int:
    return datetime.date.today().year


@dataclass(frozen=True, eq=False)
class Dates(Values):
    """A column of years, NaN where there is none that can be true. The label says "date"."""

    setting: dict[str, Any]

    @property
    def latest(self) -> int:
        return int(self.quantile(1))

    @property
    def line(self) -> Line:
        return Line(self.setting, "older surveys are aged")


def find_dates(inventory: Inventory) -> list[Dates]:
    """Return the columns that hold dates, by their header or else by their cells alone."""
    found = []
    for header in inventory.headers:
        is_named = headers.DATE.fits(header)
        if is_named or (not headers.is_known(header) and _plainly_dates(inventory, header)):
            found.append(_read(inventory, header, header if is_named else f"{header} date"))
    return [dates for dates in found if dates.filled >= LEAST_SHARE]


def last_work(dated: list[Dates]) -> Dates | None:
    fitting = (dates for dates in dated if headers.WORK_YEAR.fits(dates.label))
    return min(fitting, key=lambda dates: headers.WORK_YEAR.rank(dates.label) or 0, default=None)


def find_age(inventory: Inventory, work: Dates | None) -> Line | None:
    if age := inventory.best(headers.AGE, -1, 150):
        return with_median(age, "years since the last work", zero_is_real=True)
    if work:
        line = with_median(work, "the year of the last work", unit=CALENDAR_YEAR)
        return Line(line.keys | work.setting, line.remark)
    return None


def decide_survey_date(
    interview: Interview,
    inventory: Inventory,
    dated: list[Dates],
    rating: str,
    recurrence: Callable[[Dates], dict[str, int]],
    headed: int,
) -> Dates | None:
    """Return the dates of the survey. `recurrence` gives the signs that roads recur across them.

    `headed` is the year in the headers of the measurements, or 0.
    """
    rating_words = set(words_of(rating).split()[:1])

    def option(dates: Dates) -> Option[Dates | None]:
        rank, first = headers.SURVEY_YEAR.rank(dates.label), int(dates.quantile(0))
        is_close = dates.latest - dates.quantile(0.05) <= _LONGEST_SURVEY_CYCLE
        is_ratings = any(word in words_of(dates.label) for word in rating_words)
        found = signs(
            (True, 0, f"{first} to {dates.latest}" if first < dates.latest else f"all {first}"),
            (rank == 0, 6, "its header names a survey"),
            (is_ratings, 4, "named after the rating"),
            (rank == headers.BARE_YEAR_RANK and is_close, 4, "as close as one round of surveys"),
            (dates.filled < 0.5, -2, "most rows lack it"),
        )
        return Option(dates.header, dates, found, [dates.line])

    def other(answer: str) -> Option[Dates | None]:
        if answer.isdecimal() and _EARLIEST_SURVEY <= int(answer) <= this_year():
            years = np.full(len(inventory), float(answer))
            return option(Dates(answer, answer, years, {"default": int(answer)}))
        header = inventory.table.require(answer)
        if not len((dates := _read(inventory, header, header)).known):
            raise InputError(f"{inventory.shown(header)} holds no past years or dates.")
        return option(dates)

    fitting = (each for each in dated if headers.SURVEY_YEAR.fits(each.label))
    options = [option(each) for each in fitting if not headers.WORK_YEAR.fits(each.label)]
    options.sort(key=lambda each: -each.points)
    is_aged = re.search(headers.UP_TO_DATE, words_of(rating))
    for each in options[:_MOST_TRIED]:
        recurs = each.value and recurrence(each.value)
        each.signs.update(recurs or signs((is_aged, -9, "the rating is aged already")))
    year = f"those of {headed}, by their headers" if headed else "this year's"
    undated = Line(False, f"the ratings are taken as {year}")
    options.append(Option("none", None, {undated.remark: 3}, [undated], True))
    chosen = interview.decide("survey_date", options, alike=_alike, other=other)
    if chosen is None and len(options) > 1 and not interview.decisions["survey_date"].answered:
        unused = inventory.shown(options[0].answer)
        interview.doubts.append(
            f"{unused} was not used. If it dates the survey, answer survey_date."
        )
    return chosen


def _alike(first: Dates | None, second: Dates | None) -> bool:
    if first is None or second is None:
        return first is second
    apart = np.abs(first.values - second.values)
    return bool(np.sum(apart > 1) <= 0.2 * np.sum(apart >= 0))


def _read(inventory: Inventory, header: str, label: str) -> Dates:
    cells = inventory.table.cells(header)
    years = calendar_years(cells).values
    earliest = _EARLIEST_WORK if headers.WORK_YEAR.fits(label) else _EARLIEST_SURVEY
    is_true = (years >= earliest) & (years <= this_year())
    codes: list[float | str] = np.unique(years[~is_true & (years > 0)]).tolist()
    texts, _ = cells.take(np.flatnonzero(np.isnan(years))).text.distinct()
    others = [text for text in texts if not means_no_value(text)]
    codes += [0 if text == "0" else text for text in others[:_MOST_CODES]]
    if len(others) > _MOST_CODES and earliest == _EARLIEST_WORK:
        is_true[:] = False  # or each such row would be lost for a year that it can do without
    setting = {"column": header, **missing(codes)}
    return Dates(header, label, np.where(is_true, years, np.nan), setting)


def _plainly_dates(inventory: Inventory, header: str) -> bool:
    """Say whether a column holds dates. A long number is one only under a word such as Rated."""
    cells = inventory.sample.take(np.arange(min(len(inventory.sample), 200))).cells(header)
    is_date = calendar_years(cells).values >= _EARLIEST_WORK
    if headers.SURVEY_YEAR.rank(f"{header} date") != 0:
        is_date &= ~(cells.parsed().values > 9999)
    return bool(is_date.sum() >= 0.9 * max(1, int(np.sum(~cells.blank()))))
