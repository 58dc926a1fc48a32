"""Reads what is text: ids, families and the attributes of formulas."""

from collections.abc import Collection
from unicodedata import normalize

import numpy as np

from ..._model.arrays import BoolArray, IntArray
from ..._model.columns import Column
from ..._model.errors import InputError, listed
from ..tables.table import InputTable
from ..tables.text_cells import TextCells
from ..tables.value_cells import text_of
from ..tables.words import Vocabulary, quoted
from .faults import Fault, occurring
from .merge.merged_cells import pieces_of
from .merge.merged_readings import merged_labels
from .origin import Origin
from .quantities import unmapped
from .reading import Reading

_OTHER_IDS = "number the rows instead with id = false under [columns]"


def read_ids(
    origin: Origin | None, table: InputTable, counts: IntArray | None = None
) -> tuple[TextCells, list[Fault]]:
    """Return the ids as written, or else the rows' `counts`, and any blank ids."""
    if origin is None:
        assert counts is not None
        return TextCells.of_counts(counts), []
    if origin.column != Column(column=origin.column.column):
        raise InputError('columns.id takes only the name of a column, such as id = "seg_id".')
    ids = table.cells(origin.headers[0]).text
    for header in origin.headers[1:]:
        ids = _joined(ids, table.cells(header).text)
    remedy = f"Give every section an id or {_OTHER_IDS}"
    return ids, occurring([origin.fault(table, ids.blank(), "is blank", remedy)])


def _joined(first: TextCells, second: TextCells) -> TextCells:
    pairs = first.first_equal().astype(np.int64) * len(first) + second.first_equal()
    _, rows, codes = np.unique(pairs, return_index=True, return_inverse=True)
    parts = zip(first.take(rows).given().tolist(), second.take(rows).given().tolist(), strict=True)
    return TextCells.of_texts([f"{a} / {b}" if a or b else "" for a, b in parts]).take(codes)


def repeated_ids(
    origin: Origin, table: InputTable, ids: TextCells, counted: BoolArray
) -> list[Fault]:
    """Return the fault of the rows whose id an earlier one has, among the rows `counted`."""
    first = (ids if counted.all() else ids.take(np.flatnonzero(counted))).first_equal()
    is_repeat = first != np.arange(len(first), dtype=np.int32)
    if not is_repeat.any():
        return []
    rows = np.flatnonzero(counted)

    def cause(row: int) -> str:
        earlier = rows[first[np.searchsorted(rows, [row])]]
        return f"the id {quoted(ids[row])} is repeated from {table.row_list(earlier)}"

    remedy = (
        f"Give each section its own id or {_OTHER_IDS}. If the rows are surveys of several years, "
        "name survey_year there"
    )
    return [Fault(rows[is_repeat], origin.headers, cause, remedy)]


def read_labels(
    origin: Origin, table: InputTable, known: Collection[str] = ()
) -> tuple[Reading, list[str]]:
    """Return each row's index among the names returned, spelt as in `known` where they can be."""
    if pieces := pieces_of(table, *origin.headers):
        apart, names = read_labels(origin, pieces.table, known)
        return merged_labels(apart, pieces), names
    column, vocabulary = origin.column, Vocabulary(known)
    if column.unit or column.start or column.factor != 1 or column.offset != 0:
        raise InputError(
            f"{origin.setting} is text. It takes only column, map, default and missing."
        )
    texts, codes = [""], np.zeros(len(table), np.int64)
    if origin.headers:
        texts, codes = table.cells(origin.headers[0]).text.distinct()
    mapped, is_blank = origin.looked_up(texts)
    if column.map is None:
        is_blank &= [text not in known for text in texts]
        mapped = [None if blank else text for text, blank in zip(texts, is_blank, strict=True)]
    is_absent = np.array([name is None for name in mapped], np.bool_)
    written = [text_of(column.default if name is None else name) for name in mapped]
    spelt = [vocabulary.find(name) or normalize("NFC", name) for name in written]
    index = {name: at for at, name in enumerate(dict.fromkeys(spelt))}
    reading = Reading(origin, np.array([index[name] for name in spelt], np.float64)[codes])
    if column.default is None:
        reading.faults = unmapped(origin, table, texts, is_absent & ~is_blank, codes)
        remedy = f"Give {origin.setting} a default"
        reading.blanks = occurring([origin.fault(table, is_blank[codes], "is no value", remedy)])
    else:
        reading.defaulted = is_absent[codes]
    return reading, list(index)


def read_families(
    origin: Origin, table: InputTable, known: Collection[str], only_known: bool
) -> tuple[Reading, list[str]]:
    """Read labels; with `only_known`, one that names no curve is a fault."""
    reading, names = read_labels(origin, table, known)
    has_default = origin.column.default is not None
    unknown = [name for name in names if only_known and name not in known and (name or has_default)]
    if unknown:
        rows = np.isin(names, unknown)[reading.values.astype(np.int64)]
        cause = f"gives a family with no curve; the curves are {listed([*map(quoted, known)], 12)}"
        remedy = (
            f"Add a curve for {listed([*map(quoted, unknown)])} or give columns.family a map to "
            "the curves"
        )
        reading.faults.append(origin.fault(table, rows, cause, remedy))
    return reading, names
