"""The scenario: everything about a planning problem but the sections."""

from collections.abc import Mapping
from numbers import Integral
from pathlib import Path
from typing import Any, Self, TypeVar

from msgspec import to_builtins
from msgspec.structs import replace

from .checks import check
from .columns import Column
from .errors import InputError, spelled_as_known
from .formulas import check_formulas
from .goal import goal_of
from .parts import FORMAT, AdoptedJob, Bar, Commitment, Document
from .settings import plain, typed
from .tables import ConditionTables

Job = TypeVar("Job", Commitment, Bar)


class Scenario:
    """Years, money, condition model, costs, treatments and limits.

    The keywords are the keys of a scenario file, with dicts for its tables and lists of dicts
    for `treatment`, `limit`, `fund`, `committed`, `barred` and `adopted`. `adopted` may also be an
    earlier plan's `schedule`, and `condition` a `ConditionTables`.
    Treat a scenario as read-only; `replace` makes a changed copy.
    """

    _files: tuple[Path, ...] = ()  # those it was read from, which no output may replace

    def __init__(self, /, **settings: Any) -> None:
        _check_format(settings.get("format", FORMAT))
        self._tables: ConditionTables | None = None
        if isinstance(tables := settings.get("condition"), ConditionTables):
            self._tables = tables
            settings["condition"] = {
                "model": "tables",
                "minimum": tables.minimum,
                "good": tables.good,
                "poor": tables.poor,
            }
        adopted = _as_rows(settings.pop("adopted", None))
        document = _with_treatments_spelled(typed(settings, Document, adopted=adopted))
        self._document = document
        self._given = plain(settings)
        if document.condition.model == "tables" and self._tables is None:
            raise InputError(
                'condition.model = "tables" has no tables. From Python, pass '
                "condition=ConditionTables(...)."
            )
        check(document)
        self._names_read, self._text_attributes, self._reads_price = check_formulas(document)
        self.name = document.name
        self.years = document.years
        self.start_year = document.start_year
        self.discount_rate = document.discount_rate
        self.traffic_growth = document.traffic_growth
        self.inflation = document.inflation
        self.currency = document.currency
        self.objective = document.objective
        self._goal = goal_of(document.objective)
        self.weight = document.weight
        self.on_bad_row = document.on_bad_row
        self.input = document.input
        self.columns = document.columns
        self.attributes = document.attributes
        self.definitions = document.definitions
        self.tables = document.tables
        self.variables = document.variables
        self.measures = document.measures
        self.budget = document.budget
        self.condition = document.condition
        self.costs = document.costs
        self.treatment = document.treatment
        self.limit = document.limit
        self.committed = document.committed
        self.projects = document.projects
        self.uncertainty = document.uncertainty
        self.programme_years = document.programme_years or document.years
        self.units = document.units
        self.fund = document.fund
        self.barred = document.barred
        self.adopted = document.adopted
        self.adopted_within = document.adopted_within

    def to_dict(self) -> dict[str, Any]:
        """Return the settings that were given, as `Scenario(**...)` takes them."""
        settings = self._settings()
        if self.adopted is not None:
            settings["adopted"] = list(to_builtins(self.adopted))
        return settings

    def _settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = plain(self._given)
        if self._tables is not None:
            settings["condition"] = self._tables
        return settings

    def replace(self, /, **changes: Any) -> Self:
        """Return a copy with these top-level keys replaced whole; None restores a default.

        A plan that is made shorter than its programme shortens that too.
        """
        settings = self._settings() | {"adopted": self.adopted}
        if "programme_years" in settings and isinstance(years := changes.get("years"), Integral):
            settings["programme_years"] = min(self.programme_years, int(years))
        settings |= changes
        changed = type(self)(**{key: value for key, value in settings.items() if value is not None})
        changed._files = self._files
        return changed

    def __setattr__(self, name: str, value: object) -> None:
        # A changed value would skip the checks and leave to_dict behind.
        if not name.startswith("_") and name in self.__dict__:
            raise AttributeError(f"A Scenario is read-only. Use scenario.replace({name}=...).")
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario):
            return NotImplemented
        return self._document == other._document and self._tables is other._tables

    def __repr__(self) -> str:
        settings = ", ".join(f"{key}={value!r}" for key, value in self.to_dict().items())
        return f"Scenario({settings})"


def _check_format(version: object) -> None:
    if version == FORMAT:
        return
    if isinstance(version, str) and version.strip() == str(FORMAT):
        raise InputError(f'format = "{version}" is text: remove the quotes.')
    is_later = isinstance(version, int) and version > FORMAT
    remedy = "Upgrade pavedp-c." if is_later else f"Write format = {FORMAT}."
    raise InputError(f"format = {version!r}: this release reads scenario format {FORMAT}. {remedy}")


def _as_rows(jobs: Any) -> Any:
    """Return a table as rows of built-in types. Anything else is left for `typed` to judge."""
    first = jobs[0] if isinstance(jobs, list | tuple) and jobs else None
    if isinstance(first, Mapping) and any(hasattr(cell, "tolist") for cell in first.values()):
        return plain(jobs, "adopted")
    keys = AdoptedJob.__struct_fields__
    if not (isinstance(jobs, Mapping) and all(key in jobs for key in keys)):
        return jobs
    columns = [jobs[key].tolist() if hasattr(jobs[key], "tolist") else jobs[key] for key in keys]
    if not all(isinstance(each, list | tuple) and len(each) == len(columns[0]) for each in columns):
        return jobs
    return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]


def _with_treatments_spelled(document: Document) -> Document:
    """Return the document with committed and barred work naming treatments as declared."""
    names = [treatment.name for treatment in document.treatment]

    def spelled(jobs: tuple[Job, ...]) -> tuple[Job, ...]:
        return tuple(
            replace(job, treatment=job.treatment and spelled_as_known(job.treatment, names))
            for job in jobs
        )

    return replace(document, committed=spelled(document.committed), barred=spelled(document.barred))


def needed_fields(scenario: Scenario) -> tuple[str, ...]:
    """Return the network fields that must have a value, apart from `age` or `condition`."""
    fields = ["length", "width"]
    if scenario.condition.model == "aashto":
        fields += ["structure", "cbr", "load"]
    user_cost = scenario.costs.user_per_vehicle_km
    has_user_cost = any(user_cost) if isinstance(user_cost, tuple) else bool(user_cost)
    if has_user_cost or "aadt" in scenario._names_read:
        fields.append("aadt")
    if scenario.condition.model == "curves":
        by_family = len(scenario.condition.curves) > 1
    else:
        by_family = any(treatment.families for treatment in scenario.treatment)
        by_family |= "family" in scenario._names_read
    return (*fields, "family") if by_family else tuple(fields)


def formula_columns(scenario: Scenario) -> list[tuple[str, Column, bool]]:
    """Return the key, the source and "is it text" of each column that the formulas read."""
    attributes = [
        (f"attributes.{name}", _named(source, name), name in scenario._text_attributes)
        for name, source in scenario.attributes.items()
        if name in scenario._names_read
    ]
    starts = [
        (f"variables.{name}.start", _named(variable.start, name), False)
        for name, variable in scenario.variables.items()
        if isinstance(variable.start, Column)
    ]
    return attributes + starts


def _named(source: str | Column, name: str) -> Column:
    """As in `[columns]`, a source that names no column means the one of its own name."""
    if isinstance(source, str):
        return Column(column=source)
    is_named = source.column or source.start or source.end
    return source if is_named else replace(source, column=name)
