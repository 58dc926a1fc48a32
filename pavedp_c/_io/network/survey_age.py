"""Squares the years of surveys and of work with the scenario's `start_year`."""

from dataclasses import replace

import numpy as np

from ..._model.arrays import BoolArray, FloatArray
from ..._model.errors import InputError
from ..tables.words import counted
from .calendar_years import EARLIEST_YEAR
from .faults import Fault, occurring, rows_of
from .field_reader import FieldReader
from .fields import CALENDAR_YEAR, FIELDS, YEARS
from .reading import Reading


def check_start_year(fields: FieldReader) -> None:
    """Refuse years in the data beside a `start_year` that only counts 1, 2, 3."""
    start_year = fields.scenario.start_year
    for field, origin in fields.origins.items():
        if origin.column.by_year and "survey_year" in fields.origins:
            raise InputError("columns.condition has by_year, which dates it. Remove survey_year.")
        is_dated = field in YEARS or origin.column.by_year
        if is_dated and start_year < EARLIEST_YEAR:
            raise InputError(
                f"{origin.setting} gives calendar years, but start_year is {start_year}. Set "
                "start_year to the first year of the plan, such as 2026."
            )


class Dating:
    """Brings `age` to `start_year`, and finds the year from which each condition must be aged."""

    def __init__(
        self, fields: FieldReader, readings: dict[str, Reading], latest_work: FloatArray | None
    ) -> None:
        self._fields, self._readings = fields, readings
        self._start = fields.scenario.start_year
        self._doubts: list[tuple[BoolArray, str]] = []
        self.faults: list[Fault] = []
        self.survey_year = self._survey_year()
        if work := readings.pop("last_work_year", None):
            self._apply_work(work, latest_work)
        if self.survey_year is not None and fields.either:
            condition = readings.get("condition")
            is_rated = ~np.isnan(condition.values) if condition else False
            self.survey_year = np.where(is_rated, self.survey_year, np.nan)

    def notes(self, kept: BoolArray) -> list[str]:
        table, doubts = self._fields.table, self._doubts
        if self.survey_year is not None and (self.survey_year[kept] < self._start).any():
            oldest = np.nanmin(self.survey_year[kept])
            aged = f"surveyed before {self._start}, as early as {oldest:.0f}, "
            aged += "and aged to it without work"
            doubts = [(self.survey_year < self._start, aged), *doubts]
        listed = [(np.flatnonzero(rows & kept), doubt) for rows, doubt in doubts]
        return [
            f"{table.name}: {counted(len(rows), 'section')} ({table.row_list(rows)}) "
            f"{'was' if len(rows) == 1 else 'were'} {doubt}."
            for rows, doubt in listed
            if len(rows)
        ]

    def _survey_year(self) -> FloatArray | None:
        condition, age = self._readings.get("condition"), self._readings.get("age")
        reading = self._readings.pop("survey_year", None)
        if reading is None and condition is not None and condition.years is not None:
            reading = Reading(condition.origin, condition.years)
        if reading is None:
            return None
        years, table = reading.values, self._fields.table
        late = Fault(
            np.flatnonzero(years > self._start),
            reading.origin.headers[-1:],
            lambda row: f"the survey of {years[row]:.0f} is after start_year, {self._start}",
            "Set start_year to the year of the latest survey or after it",
        )
        self.faults += occurring([*reading.faults, late])
        undated = rows_of(reading.blanks, len(table))
        if condition is not None:
            undated &= ~np.isnan(condition.values)
        self._doubts.append(
            (undated, f"given no survey year, and taken as surveyed in {self._start}")
        )
        if age and FIELDS["age"].known_unit(age.origin.column.unit, "") != CALENDAR_YEAR:
            age.values = age.values + np.nan_to_num(self._start - years)
        return years

    def _apply_work(self, work: Reading, latest: FloatArray | None) -> None:
        self.faults += work.faults
        self._doubts.append(
            (work.values > self._start, "given work after start_year, which was ignored")
        )
        years = (
            np.where(work.values <= self._start, work.values, np.nan) if latest is None else latest
        )
        is_stale = years > (np.inf if self.survey_year is None else self.survey_year)
        age, condition = self._readings.get("age"), self._readings.get("condition")
        if not self._fields.either:
            self._doubts.append(
                (is_stale, "worked on after the survey, which is used all the same")
            )
            return
        if condition is not None:
            is_stale &= ~np.isnan(condition.values)
            renewed = (
                "worked on after the survey, and taken as new in the year of the work. If such "
                "work does not renew the surface, remove columns.last_work_year"
            )
            self._doubts.append((is_stale, renewed))
            condition.values = np.where(is_stale, np.nan, condition.values)
        if age is None:
            remedy = "Give columns.last_work_year a default"
            no_age = work.origin.fault(self._fields.table, np.isnan(years), "gives no age", remedy)
            age = Reading(work.origin, self._start - years, [], [no_age], work.defaulted)
        from_work = is_stale | (rows_of(age.blanks, len(years)) & ~np.isnan(years))
        self._readings["age"] = replace(
            age,
            values=np.where(from_work, self._start - years, age.values),
            blanks=occurring(fault.among(~from_work) for fault in age.blanks),
        )
