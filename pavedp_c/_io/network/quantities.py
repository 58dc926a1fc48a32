"""Turns a field's cells into numbers in the model's unit."""

import msgspec
import numpy as np

from ..._model.arrays import BoolArray, IntArray
from ..._model.errors import InputError
from ..tables.numbers import NumberReader, Numbers
from ..tables.table import InputTable
from ..tables.text_cells import TextCells
from ..tables.words import quoted
from .calendar_years import EARLIEST_YEAR, calendar_years
from .chainage import read_ends
from .faults import Fault, occurring, rows_of
from .fields import CALENDAR_YEAR, Field
from .merge.merged_cells import pieces_of
from .merge.merged_readings import merged_numbers
from .origin import Origin
from .reading import Reading


def read_field(kind: Field, origin: Origin, reader: NumberReader, start_year: int = 0) -> Reading:
    """Apply `missing` and blanks, `map` or `default`, `factor` and `offset`, then `unit`."""
    column, table = origin.column, reader.table
    unit = kind.known_unit(column.unit, origin.setting)
    counts_back = unit == CALENDAR_YEAR and kind.name == "age"
    _check_settings(origin, counts_back, start_year)
    if column.by_year:
        return _latest(kind, origin, reader, start_year)
    if pieces := pieces_of(table, *origin.headers):
        apart = NumberReader(pieces.table, reader.mark, origin.headers)
        reading = read_field(kind, origin, apart, start_year)
        reader.notes += [note for note in apart.notes if note not in reader.notes]
        return merged_numbers(reading, kind, unit, pieces, table)
    with np.errstate(all="ignore"):
        if column.geometry:
            reading = _measured(kind, origin, table, unit)
        elif not origin.headers:
            reading = Reading(origin, np.full(len(table), np.nan))
        elif column.map is not None:
            reading = _mapped(origin, table)
        else:
            reading = _numbers(origin, reader, unit)
        _fill_blanks(reading, table, "a year" if unit == CALENDAR_YEAR else "a number")
        values = reading.values
        if column.factor != 1 or column.offset != 0:
            values = np.where(np.isinf(values), values, values * column.factor + column.offset)
        reading.values = start_year - values if counts_back else values
        reading.values = kind.converted(reading.values, unit)
    _refuse_impossible(reading, kind, table, unit, start_year)
    return reading


def read_years_apart(
    kind: Field, origin: Origin, reader: NumberReader, start_year: int = 0
) -> dict[int, Reading]:
    """Read each column of `by_year` without the default, in order of year."""
    column = msgspec.structs.replace(origin.column, by_year=None, default=None)
    headers = dict(zip(map(int, origin.column.by_year or ()), origin.headers, strict=True))
    return {
        year: read_field(kind, Origin(origin.setting, column, (header,)), reader, start_year)
        for year, header in sorted(headers.items())
    }


def _latest(kind: Field, origin: Origin, reader: NumberReader, start_year: int) -> Reading:
    count = len(reader.table)
    values, years = np.full(count, np.nan), np.full(count, np.nan)
    is_open, faults = np.ones(count, np.bool_), []
    for year, reading in reversed(read_years_apart(kind, origin, reader, start_year).items()):
        faults += occurring(fault.among(is_open) for fault in reading.faults)
        serves = is_open & ~rows_of(reading.blanks, count)
        values[serves], years[serves] = reading.values[serves], year
        is_open &= ~serves
    if origin.column.default is None:
        remedy = f"Give {origin.setting} a default"
        blank = Fault(np.flatnonzero(is_open), (), lambda _: f"no year has a {kind.name}", remedy)
        return Reading(origin, values, faults, occurring([blank]), years=years)
    constant = Origin(origin.setting, msgspec.structs.replace(origin.column, by_year=None), ())
    values[is_open] = read_field(kind, constant, reader, start_year).values[is_open]
    return Reading(origin, values, faults, defaulted=is_open, years=years)


def _measured(kind: Field, origin: Origin, table: InputTable, unit: str) -> Reading:
    """Return the sizes of the shapes in `unit`, which a plane of unknown scale is taken to have."""
    from .shape_sizes import shape_sizes

    sizes = shape_sizes(table, next(iter(origin.headers), None))
    values, metric = (sizes.length, "m") if kind.name == "length" else (sizes.area, "m2")
    if sizes.in_metres:
        return Reading(origin, kind.converted(values, metric) / kind.converted(np.ones(1), unit))
    if origin.column.unit is None:
        raise InputError(
            f"{table.name}: the coordinates are not longitude and latitude, and their reference "
            f'system is not known. Give {origin.setting} their unit, such as unit = "{metric}". '
            "If the file does name its system, install the gis extra."
        )
    return Reading(origin, values)


def _check_settings(origin: Origin, counts_back: bool, start_year: int) -> None:
    column = origin.column
    for value in (column.default, *(column.map or {}).values()):
        if isinstance(value, str):
            raise InputError(f"{origin.setting}: {quoted(value)} is text. Give a bare number.")
    if counts_back and start_year < EARLIEST_YEAR:
        raise InputError(
            f'{origin.setting}: unit = "{CALENDAR_YEAR}" counts back from start_year, which is '
            f"{start_year}. Set start_year to the year of the survey."
        )


def _mapped(origin: Origin, table: InputTable) -> Reading:
    texts, codes = table.cells(origin.headers[0]).text.distinct()
    values, is_blank = origin.looked_up(texts)
    numbers = np.array(values, np.float64)
    reading = Reading(origin, numbers[codes])
    if origin.column.default is None:
        reading.faults = unmapped(origin, table, texts, np.isnan(numbers) & ~is_blank, codes)
    return reading


def unmapped(
    origin: Origin, table: InputTable, texts: list[str], is_unmapped: BoolArray, codes: IntArray
) -> list[Fault]:
    """Return the fault of the rows whose text, `texts[codes]`, is not in the map."""
    absent = ", ".join(quoted(texts[at]) for at in np.flatnonzero(is_unmapped)[:12])
    remedy = f"Add {absent} to {origin.setting}.map or give a default"
    return occurring([origin.fault(table, is_unmapped[codes], "is not in the map", remedy)])


def _numbers(origin: Origin, reader: NumberReader, unit: str) -> Reading:
    table, missing = reader.table, origin.column.missing
    texts = [value for value in missing if isinstance(value, str)]
    codes = [value for value in missing if not isinstance(value, str)]
    codes += TextCells.of_texts(texts).parsed().values.tolist() if texts else []
    is_distance = len(origin.headers) == 2
    columns, faults = [], []
    is_year = unit == CALENDAR_YEAR
    if is_year:
        read = [calendar_years(table.cells(header)) for header in origin.headers]
    elif is_distance:
        read = read_ends(reader, origin.headers, unit, origin.setting)
    else:
        read = [reader.read(header) for header in origin.headers]
    for header, numbers in zip(origin.headers, read, strict=True):
        values, unreadable = numbers.values, numbers.unreadable
        if codes:
            # A distance may well start at 0; there, 0 is looked for in the difference.
            is_code = np.isin(values, [code for code in codes if code or not is_distance])
            values = np.where(is_code, np.nan, values)
        if missing and unreadable is not None:
            distinct, index = table.cells(header).take(np.flatnonzero(unreadable)).text.distinct()
            unreadable = unreadable.copy()
            unreadable[unreadable] = ~origin.looked_up(distinct)[1][index]
        if unreadable is not None:
            one_end = Origin(origin.setting, origin.column, (header,))
            kind = "a year" if is_year else "a number"
            faults += _unreadable(one_end, table, numbers, unreadable, kind)
        columns.append(values)
    if not is_distance:
        return Reading(origin, columns[0], faults)
    is_endless = np.isinf(columns[0]) | np.isinf(columns[1])
    distance = np.where(is_endless, np.inf, np.abs(columns[1] - columns[0]))
    if 0 in codes:
        distance[distance == 0] = np.nan
    return Reading(origin, distance, faults)


def _unreadable(
    origin: Origin, table: InputTable, numbers: Numbers, rows: BoolArray, kind: str
) -> list[Fault]:
    remedy = f"Correct it or list it in {origin.setting}.missing"
    if numbers.other_mark is None:
        return occurring([origin.fault(table, rows, f"is not {kind}", remedy)])
    return occurring(
        [
            origin.fault(table, rows & ~numbers.other_mark, f"is not {kind}", remedy),
            origin.fault(
                table,
                rows & numbers.other_mark,
                "does not have the decimal mark that the table is read with",
                "Use one decimal mark throughout and check decimal under [input]",
            ),
        ]
    )


def _fill_blanks(reading: Reading, table: InputTable, kind: str) -> None:
    origin = reading.origin
    blank = np.isnan(reading.values)
    if not blank.any():
        return
    for fault in reading.faults:
        blank[fault.rows] = False
    if origin.column.default is not None:
        reading.values = np.where(blank, origin.column.default, reading.values)
        reading.defaulted = blank
        return
    column, remedy = origin.column, f"Give {origin.setting} a default"
    is_derived = column.missing or column.map or len(origin.headers) > 1
    causes = {"gives no value" if is_derived else f"is not {kind}": blank}
    if column.geometry:
        flaws = table.shapes.flaws if column.geometry is True and table.shapes else {}
        causes = {flaw: blank & rows[table.rows] for flaw, rows in flaws.items()}
        causes["gives no value"] = blank & ~np.any(list(causes.values()), axis=0)
        remedy = f"Export lines or polygons without curves or give {origin.setting} a default"
    reading.blanks = occurring(
        origin.fault(table, rows, cause, remedy) for cause, rows in causes.items()
    )


def _refuse_impossible(
    reading: Reading, kind: Field, table: InputTable, unit: str, start_year: int
) -> None:
    origin, values = reading.origin, reading.values
    least, most = kind.possible
    if unit.startswith("IRI"):
        least = 0
    if not len(values) or (least <= values.min() and values.max() <= most):
        return
    low, high = values < least, values > most
    if reading.defaulted is not None and ((low | high) & reading.defaulted).any():
        raise InputError(
            f"{origin.setting}: default = {origin.column.default:g} is not a possible {kind.name}. "
            "It is in the unit of the column, before factor and offset."
        )
    correct = f"Correct it or list it in {origin.setting}.missing beside a default"
    too_low = f"is not above 0, as a {kind.name} must be" if least > 0 else "is negative"
    too_high = f"gives over {kind.amount(most)}, which is not a possible {kind.name}"
    high_remedy = f"Correct it or check the unit of {origin.setting}"
    if unit == CALENDAR_YEAR:
        too_low = f"is after start_year, {start_year}" if kind.name == "age" else "is not a year"
    elif kind.name == "age":
        high_remedy = (
            f'For the year of the last work, give {origin.setting} unit = "{CALENDAR_YEAR}"'
        )
    elif least < 0:
        too_low = f"is not a possible {kind.name}"
    elif origin.column.factor < 0 or origin.column.offset < 0:
        too_low = f"gives too low a {kind.name} after factor and offset"
    reading.faults += occurring(
        [
            origin.fault(table, low, too_low, correct),
            origin.fault(table, high, too_high, high_remedy),
        ]
    )
    reading.values = np.where(low | high, np.nan, values)
