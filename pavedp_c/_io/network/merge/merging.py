"""Judges the pieces, groups them, and leaves a `FieldReader` with one row for each survey of each
section. What is then read from that table is read for the pieces, and summed up.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...._model.arrays import BoolArray, FloatArray, IntArray
from ...._model.columns import Column
from ...._model.errors import InputError
from ...._model.scenario import formula_columns
from ...tables.numbers import NumberReader
from ...tables.table import InputTable
from ...tables.text_cells import TextCells
from ...tables.words import counted, value_key
from ..chainage import chainages, read_ends
from ..extent import sizes_from_area
from ..faults import Fault, good_rows, occurring, overlong_rows, rows_of
from ..field_reader import FieldReader, merge_columns
from ..fields import CALENDAR_YEAR, FIELDS, YEARS
from ..labels import read_families, read_ids
from ..origin import Origin, column_of, origin_of
from ..quantities import read_field
from ..reading import Reading
from ..row_groups import first_equal
from ..street_names import StreetColumns
from .ends import loose_ends, outermost_ends
from .joined_shapes import JoinedShapes
from .merged_cells import MergedCells, Picked, Rule, other_sizes
from .pieces import Pieces

_SETTING = "input.merge_by"
_SIZES = ("length", "width", "area")
_SIZE_RULES: dict[str, Rule] = {"length": "sum", "area": "sum", "width": "mean by length"}
_NOTABLE = 0.1  # of a section's length


def merge_pieces(fields: FieldReader, street: StreetColumns) -> None:
    """Merge the rows as `merge_by` asks, if it does. Its value becomes the id."""
    names = merge_columns(fields.scenario)
    if not names:
        return
    table = fields.table
    key = Origin(_SETTING, Column(), tuple(table.require(name, _SETTING) for name in names))
    ids = read_ids(key, table)[0]
    same_id = np.zeros(len(table), np.int64)
    for header in key.headers:
        texts, codes = table.cells(header).text.distinct()
        same_id = first_equal(
            same_id, TextCells.of_texts([*map(value_key, texts)]).first_equal()[codes]
        )
    years = fields.years("survey_year")
    same_survey = first_equal(same_id, years.values) if years else same_id
    length, area, faults = _sizes(fields)
    remedy = f"Give every row a value for {_SETTING}"
    faults += [key.fault(table, ids.blank(), "is blank", remedy), *overlong_rows(table)]
    faults = occurring([*faults, *_cell_faults(fields)])
    faults += _repeated_pieces(fields, same_survey, ~rows_of(faults, len(table)))
    kept, skipped = good_rows(faults, table, fields.scenario.on_bad_row)

    _, first, section = np.unique(same_survey[kept], return_index=True, return_inverse=True)
    # Without its skipped rows, a section may start later than the next one.
    first, section = np.unique(first[section], return_inverse=True)
    pieces = Pieces(table.take(kept), section, len(first), length[kept], area[kept])
    first_rows = pieces.table.rows[first]
    rules, missing = _rules(fields, street.name)
    for header in other_sizes(pieces, fields.reader.mark):
        rules.setdefault(header, "sum")
    picked, extent = _ends(fields, street, pieces)
    # Every survey of a section spells its id as the first of its rows does.
    _, first_of_id, road = np.unique(same_id[kept], return_index=True, return_inverse=True)
    picked |= {header: ((header,), first_of_id[road[first]]) for header in key.headers}
    merged = replace(
        table,
        rows=first_rows,
        store=MergedCells(pieces, first_rows, fields.reader.mark, rules, missing, picked),
        shapes=table.shapes and JoinedShapes(table.shapes, pieces, first_rows),
        overlong=None,
    )
    fields.notes += [*skipped, *_doubts(merged, pieces, road[first], extent)]
    fields.go_on_with(merged, key)


def _read(fields: FieldReader, field: str) -> Reading:
    origin, scenario = fields.origins[field], fields.scenario
    if field == "family":
        return read_families(origin, fields.table, scenario.condition.curves, False)[0]
    years = fields.years(field) if field in YEARS else None
    return years or read_field(fields.kind(field), origin, fields.reader, scenario.start_year)


def _sizes(fields: FieldReader) -> tuple[FloatArray, FloatArray, list[Fault]]:
    """Return each piece's length and area. A fit needs neither, and weighs by what there is."""
    given = {field: _read(fields, field) for field in _SIZES if field in fields.origins}
    if "area" in given and len(given) > 1:
        given |= sizes_from_area(given, fields.table)
        del given["area"]
    faults = [
        fault
        for field, reading in given.items()
        for fault in (*reading.faults, *reading.blanks)
        if field in fields.needed
    ]

    def filled(reading: Reading | None) -> FloatArray:
        if reading is None or (blank := np.isnan(reading.values)).all():
            return np.ones(len(fields.table))
        return np.where(blank, np.median(reading.values[~blank]), reading.values)

    length = filled(given.get("length") or given.get("area"))
    return length, 1000 * length * filled(given.get("width")), faults


def _cell_faults(fields: FieldReader) -> Iterator[Fault]:
    """Yield the cells that are wrong. A blank is not, while another piece has a value."""
    for field in fields.origins:
        is_spare = field == "age" and "condition" in fields.origins
        if fields.matters(field) and field not in ("id", *_SIZES) and not is_spare:
            yield from _read(fields, field).faults
    for reading in fields.formula_readings() if "length" in fields.needed else ():
        yield from reading.faults


def _repeated_pieces(fields: FieldReader, same_survey: IntArray, good: BoolArray) -> list[Fault]:
    """Return the fault of pieces that one survey lists twice, if ids tell the pieces apart."""
    if (origin := fields.origins.get("id")) is None:
        return []
    table, rows = fields.table, np.flatnonzero(good)
    ids = read_ids(origin, table)[0]
    piece = ids.first_equal()
    if (piece == piece[same_survey]).all():
        return []
    is_repeat = np.zeros(len(table), np.bool_)
    is_repeat[rows] = first_equal(same_survey[rows], piece[rows]) != np.arange(len(rows))
    cause = "is repeated in one survey of its section, and would count twice"
    remedy = (
        "If the rows are surveys of several years, name survey_year under [columns]; if each is a "
        "piece of its own, set id = false there"
    )
    return occurring([origin.fault(table, is_repeat & ~ids.blank(), cause, remedy)])


def _rules(
    fields: FieldReader, names: tuple[str, ...]
) -> tuple[dict[str, Rule], dict[str, tuple[float | str, ...]]]:
    """Return how the columns that the scenario reads are merged, and their codes for no value."""
    rules: dict[str, Rule] = {}
    missing = {}
    for setting, column, is_text in formula_columns(fields.scenario):
        if is_text or column.map or column.missing:
            origin = origin_of(column, None, setting, fields.table)
            for header in origin.headers if origin else ():
                missing[header] = column.missing
                if is_text or column.map:
                    rules[header] = "commonest"
    for field, origin in fields.origins.items():
        column, rule = origin.column, _SIZE_RULES.get(field, "mean")
        if column.geometry:
            rule = "shapes"
        elif (
            field not in FIELDS
            or column.map is not None
            or FIELDS[field].known_unit(column.unit, origin.setting) == CALENDAR_YEAR
        ):
            rule = "commonest"
        rules |= dict.fromkeys(origin.headers, rule)
        missing |= dict.fromkeys(origin.headers, column.missing)
    for header in names:
        rules[header] = "commonest"
    return rules, missing


def _ends(
    fields: FieldReader, street: StreetColumns, pieces: Pieces
) -> tuple[dict[str, Picked], list[FloatArray] | None]:
    """Return where each column of ends finds its cells, and the pieces' chainages, if any."""
    table, projects = pieces.table, fields.scenario.projects
    length = column_of(fields.scenario.columns.length)
    # Each pair of columns, and whether numbers in it are chainage rather than names of nodes.
    pairs = {street.ends: True} if street.ends else {}
    for start, end, is_chainage, setting in (
        *([(projects.start, projects.end, projects.chainage, "projects")] if projects else []),
        (length.start, length.end, True, "columns.length"),
    ):
        if start and end and table.find(start) and table.find(end):
            pairs[table.require(start, setting), table.require(end, setting)] = is_chainage
    ends: dict[str, Picked] = {}
    extent = None
    for (start, end), is_chainage in pairs.items():
        reader = NumberReader(table, fields.reader.mark, (start, end))
        if is_chainage and (along := _chainages(reader, (start, end))):
            places, extent = outermost_ends(pieces, *along), along
        else:
            places = loose_ends(pieces, (start, end))
        ends |= {start: ((start, end), places[0]), end: ((start, end), places[1])}
    return ends, extent


def _chainages(reader: NumberReader, headers: tuple[str, str]) -> list[FloatArray] | None:
    try:
        written = chainages(reader, headers)
        ends = read_ends(reader, headers, "ft" if written and written.in_hundreds else "km", "")
    except InputError:
        return None
    has_names = any(end.unreadable is not None and end.unreadable.mean() > 0.5 for end in ends)
    return None if has_names else [end.values for end in ends]


def _doubts(
    merged: InputTable, pieces: Pieces, road: IntArray, extent: list[FloatArray] | None
) -> Iterator[str]:
    """Yield warnings about road that counts twice, or that only some of the surveys cover.

    `road` numbers the ids, for each row of the merged table.
    """
    length = pieces.sum(pieces.length_km)
    surveys = Pieces(merged, road, int(road.max()) + 1, length, length)
    longest = surveys.greatest(length)[road]
    is_partial = length < (1 - _NOTABLE) * longest
    if extent is not None:
        low, high = -pieces.greatest(-np.fmin(*extent)), pieces.greatest(np.fmax(*extent))
        whole = surveys.greatest(high) + surveys.greatest(-low)
        is_partial |= high - low < (1 - _NOTABLE) * whole[road]
        overlaps = np.flatnonzero(
            pieces.sum(np.abs(extent[1] - extent[0])) > (1 + _NOTABLE) * (high - low)
        )
        if len(overlaps):
            sections = counted(len(np.unique(road[overlaps])), "section")
            yield (
                f"{merged.name}: the pieces of {sections} overlap ({merged.row_list(overlaps)}), "
                "so some road counts twice. If they are lanes or directions, add that column to "
                "merge_by; if they are surveys, name survey_year under [columns]."
            )
    if is_partial.any():
        yield (
            f"{merged.name}: for {counted(int(surveys.any(is_partial).sum()), 'section')}, the "
            f"surveys of different years cover different road "
            f"({merged.row_list(np.flatnonzero(is_partial))}). A plan has only the pieces of the "
            "latest. If the years are those of different pieces, remove columns.survey_year."
        )
