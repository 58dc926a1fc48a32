"""Makes a network of a table: which fields are needed, and which rows become sections."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._model.arrays import AnyArray, BoolArray
from ..._model.columns import Column
from ..._model.errors import InputError, listed, suggestion
from ..._model.network import Network
from ..._model.scenario import Scenario, needed_fields
from ..tables.table import InputTable
from ..tables.words import quoted
from .extent import sizes_from_area
from .faults import Fault, good_rows, occurring, overlong_rows, rows_of
from .field_reader import FieldReader
from .fields import FIELDS, YEARS
from .labels import read_families, read_ids, repeated_ids
from .latest_rows import keep_latest
from .merge.merged_cells import pieces_of
from .merge.merging import merge_pieces
from .merge.uneven_sections import doubts_about_ratings
from .origin import Origin
from .quantities import read_field
from .reading import Reading
from .street_names import street_columns
from .survey_age import Dating, check_start_year
from .suspects import suspect_values
from .table_source import TableSource


class Sections:
    """Reads every field of a table when made; `network` then judges the rows."""

    def __init__(self, table: InputTable, scenario: Scenario) -> None:
        self.scenario = scenario
        self.needed = needed_fields(scenario)
        # A section needs one of these two, unless tables or formulas give its condition.
        on_a_curve = scenario.condition.model in ("aashto", "curves")
        self.either = ("condition", "age") if on_a_curve else ()
        fields = self.fields = FieldReader(table, scenario, self.needed, self.either)
        self.origins, self.notes = fields.origins, fields.notes
        self.street = street_columns(table, scenario)
        check_start_year(fields)
        merge_pieces(fields, self.street)
        latest_work = None
        is_dated = self.origins.keys() & set(YEARS)
        if "id" in self.origins and (is_dated or scenario.on_bad_row == "skip"):
            latest_work = keep_latest(fields)
        self.family_names: list[str] = []
        self.readings = dict(self._readings())
        if "area" in self.readings:
            self.readings |= sizes_from_area(self.readings, self.table)
            del self.readings["area"]
        self.dating = Dating(fields, self.readings, latest_work)

    @property
    def table(self) -> InputTable:
        return self.fields.table

    def network(self) -> Network:
        table, id_origin = self.table, self.origins.get("id")
        ids, faults = read_ids(id_origin, table, None if id_origin else self.fields.row_counts)
        faults = [*overlong_rows(table), *faults, *self._field_faults(), *self.dating.faults]
        if id_origin is not None:
            # A row that is skipped anyway leaves its id free.
            is_skipping = self.scenario.on_bad_row == "skip"
            counted_rows = ~rows_of(faults, len(table)) if is_skipping else ~ids.blank()
            faults += repeated_ids(id_origin, table, ids, counted_rows)
        kept, skipped = good_rows(faults, table, self.scenario.on_bad_row)
        self.notes += skipped + self.dating.notes(kept)
        sections = table.take(kept) if faults else table
        fields: dict[str, Any] = {}
        for name, reading in self.readings.items():
            if self._is_usable(name, reading, kept):
                values = reading.values[kept] if faults else reading.values
                fields[name] = values
                self.notes += self._notes_on(name, reading, values, kept, sections)
        if pieces := pieces_of(sections):
            self.notes += doubts_about_ratings(self.fields, pieces, sections)
        if "family" in fields:
            fields |= self._family_codes(fields.pop("family"))
        if self.dating.survey_year is not None:
            fields["_survey_year"] = self.dating.survey_year[kept]
        fields["id"] = (ids.take(np.flatnonzero(kept)) if faults else ids).given()
        for values in fields.values():
            if isinstance(values, np.ndarray):
                values.flags.writeable = False
        reader = self.fields.reader
        return Network(
            **fields,
            warnings=(*table.notes, *reader.notes, *self.notes),
            _source=TableSource(sections, reader.mark, self.street),
            _files=table.files,
        )

    def _readings(self) -> Iterator[tuple[str, Reading]]:
        errors = []
        for field, origin in self.origins.items():
            try:
                if field in YEARS and (years := self.fields.years(field)):
                    yield field, years
                elif field != "id":
                    yield field, self._read(field, origin)
            except InputError as error:
                if self.fields.matters(field):
                    errors.append(str(error))
                else:
                    self.notes.append(f"{error} This scenario does without {field}.")
        if errors:
            raise InputError("\n".join(dict.fromkeys(errors)))

    def _read(self, field: str, origin: Origin) -> Reading:
        scenario = self.scenario
        if field != "family":
            return read_field(
                self.fields.kind(field), origin, self.fields.reader, scenario.start_year
            )
        curves = scenario.condition.curves
        known = dict.fromkeys(curves or self._treated_families())
        reading, self.family_names = read_families(origin, self.table, known, bool(curves))
        return reading

    def _treated_families(self) -> list[str]:
        return [name for treatment in self.scenario.treatment for name in treatment.families or ()]

    def _field_faults(self) -> list[Fault]:
        faults = []
        for field in self.needed:
            faults += self.readings[field].faults + self.readings[field].blanks
        # Otherwise these are read, and their faults reported, when the formulas are compiled.
        for reading in self.fields.formula_readings() if self.scenario.on_bad_row == "skip" else ():
            faults += reading.faults + reading.blanks
        given = [self.readings[field] for field in self.either if field in self.readings]
        if len(given) == 1:
            faults += given[0].faults + given[0].blanks
        elif given:
            # Age counts only where there is no surveyed condition.
            condition, age = given
            unsurveyed = rows_of(condition.blanks, len(self.table))
            faults += condition.faults + [fault.among(unsurveyed) for fault in age.faults]
            neither = Fault(
                np.flatnonzero(unsurveyed & rows_of(age.blanks, len(self.table))),
                age.origin.headers + condition.origin.headers,
                lambda _: "there is neither an age nor a condition",
                "Give columns.age a default",
            )
            faults.append(neither)
        return occurring(faults)

    def _is_usable(self, field: str, reading: Reading, kept: BoolArray) -> bool:
        """Say whether a field is kept: one that is not needed must read cleanly."""
        may_be_blank = field in ("age", "condition")
        faults = reading.faults if may_be_blank else reading.faults + reading.blanks
        faults = occurring(fault.among(kept) for fault in faults)
        if not faults:
            return True
        if field in self.either:
            self.notes.append(f"{faults[0].described(self.table)}. The condition serves instead.")
            return True
        if getattr(self.scenario.columns, field) or (
            field == "family" and self.scenario.condition.curves
        ):
            self.notes.append(
                f"{faults[0].described(self.table)}. This scenario does without {field}."
            )
        return False

    def _notes_on(
        self, field: str, reading: Reading, values: AnyArray, kept: BoolArray, sections: InputTable
    ) -> Iterator[str]:
        origin = reading.origin
        if reading.defaulted is not None and reading.defaulted[kept].any():
            yield origin.default_note(sections, np.flatnonzero(reading.defaulted[kept]))
        elif origin.column.default is not None and origin.column == Column(
            default=origin.column.default
        ):
            yield (
                f"{sections.name}: the default of {origin.setting} was not used, since column "
                f"{quoted(origin.headers[0])} has a value in every row."
            )
        is_judged_by_piece = field == "condition" and self.scenario.input.merge_by
        if field in FIELDS and self.fields.matters(field) and not is_judged_by_piece:
            yield from suspect_values(
                FIELDS[field], origin, values, sections, self.scenario.condition
            )

    def _family_codes(self, indices: AnyArray) -> dict[str, Any]:
        """Return codes over only the families that sections have."""
        indices = indices.astype(np.int64)
        is_used = np.bincount(indices) > 0
        names = tuple(self.family_names[at] for at in np.flatnonzero(is_used))
        absent = [name for name in dict.fromkeys(self._treated_families()) if name not in names]
        if absent and not self.scenario.condition.curves:
            self.notes.append(
                f"{self.table.name}: no section is of the family {listed([*map(quoted, absent)])}, "
                f"which a treatment names. {suggestion(absent[0], names[:1000])}"
            )
        codes = (np.cumsum(is_used) - 1).astype(np.int32)[indices]
        return {"_family": codes, "_family_names": names}
