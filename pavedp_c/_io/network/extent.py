"""Works out the width, or the length, from an area."""

import numpy as np

from ..._model.arrays import FloatArray
from ..tables.table import InputTable
from .faults import occurring, rows_of
from .fields import FIELDS
from .reading import Reading

_M_PER_KM = 1000


def sizes_from_area(readings: dict[str, Reading], table: InputTable) -> dict[str, Reading]:
    """Return the reading that the area gives: the width if there is a length, else the length.

    A width that is given too serves where the area is blank.
    """
    area, length, width = readings["area"], readings.get("length"), readings.get("width")
    if length is None:
        return {"length": _divided("length", area, readings["width"].values, table)}
    derived = _divided("width", area, length.values, table)
    if width is not None:
        no_area = rows_of(area.blanks, len(table))
        derived.values = np.where(no_area, width.values, derived.values)
        derived.faults += occurring(fault.among(no_area) for fault in width.faults)
        derived.blanks = occurring(fault.among(no_area) for fault in width.blanks)
        if width.defaulted is not None and (width.defaulted & no_area).any():
            derived.origin, derived.defaulted = width.origin, width.defaulted & no_area
    return {"width": derived}


def _divided(field: str, area: Reading, other_side: FloatArray, table: InputTable) -> Reading:
    values = area.values / (_M_PER_KM * other_side)
    least, most = FIELDS[field].possible
    remedy = "Correct it or check the unit of columns.area"
    impossible = (values < least) | (values > most)
    fault = area.origin.fault(table, impossible, f"gives no possible {field}", remedy)
    return Reading(
        area.origin, values, [*area.faults, *occurring([fault])], area.blanks, area.defaulted
    )
