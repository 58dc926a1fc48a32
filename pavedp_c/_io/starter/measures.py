"""Finds the measurements beside a rating: distress, and the structure and traffic of AASHTO."""

import re

from ..network.fields import IN_PER_MI_PER_M_PER_KM
from ..network.suspects import unit_named_in
from . import headers
from .decisions import Interview
from .inventory import Inventory, Values, rank_correlation
from .lines import Line, missing, with_median
from .units import ROUGHEST_IN_M_PER_KM

_MM = {"mm": 1, "cm": 10, "in": 25.4}
_LARGEST_SN = 12  # a middle structure above this is T_A in cm
_MOST_ESALS_A_DAY = 20_000


def find_distress(inventory: Inventory) -> dict[str, tuple[Values, Line]]:
    """Return the start of each variable: crack in %, rut and sigma in mm, and iri in m/km."""
    found = {}

    def add(name: str, column: Values, factor: float, remark: str, most: float) -> None:
        codes = missing(column.codes(name in ("crack", "rut"), most))
        scaled = {"factor": factor} if factor != 1 else {}
        found[name] = column, Line({"column": column.header, **codes, **scaled}, remark)

    if crack := _measured(inventory, headers.CRACKING, 100):
        is_share = crack.quantile(1) <= 1 and not re.search(r"%|pct|percent", crack.label.lower())
        add("crack", crack, 100 if is_share else 1, "cracked area, %", 100)
    if rut := _measured(inventory, headers.RUTTING, 60):
        unit = unit_named_in(rut.label)
        unit = unit if unit in _MM else "in" if rut.median < 1 else "mm"
        add("rut", rut, _MM[unit], f"rut depth in mm{f', from {unit}' * (unit != 'mm')}", 200)
    if sigma := inventory.best(headers.EVENNESS, 0.3, 20):
        add("sigma", sigma, 1, "evenness, mm", 90)
    elif (iri := inventory.roughness) and iri.median > ROUGHEST_IN_M_PER_KM:
        add("iri", iri, round(1 / IN_PER_MI_PER_M_PER_KM, 7), "roughness in m/km, from in/mi", 998)
    elif iri and not iri.is_class:
        add("iri", iri, 1, "roughness, m/km", 90)
    # A row needs every variable, so a column with many gaps would cost more than it gives.
    filled = {name: len(column.known) for name, (column, _) in found.items()}
    return {name: found[name] for name in found if filled[name] >= 0.6 * max(filled.values())}


def doubt_unused_distress(
    interview: Interview, inventory: Inventory, used: dict[str, tuple[Values, Line]]
) -> None:
    for role in (headers.CRACKING, headers.RUTTING, headers.IRI):
        found = inventory.best(role)
        if found and not any(role.fits(column.label) for column, _ in used.values()):
            shown = inventory.shown(found.header)
            interview.doubts.append(
                f"{shown} is not part of the condition. To add it, see [variables]."
            )


def _measured(inventory: Inventory, role: headers.Role, most: float) -> Values | None:
    found = inventory.best(role, -1, most)
    if found is None or found.quantile(0.95) > 100:
        return None
    has_unit = re.search(r"%|率|量|pct|percent|mm|depth", found.label.lower())
    return found if has_unit or not found.is_class else None


def wear_signs(inventory: Inventory, rating: Values) -> list[tuple[bool, str]]:
    """Return the columns that grow with wear and go with a rating, and whether it then falls."""
    found = []
    for role in (headers.IRI, headers.CRACKING, headers.RUTTING, headers.AGE):
        other = inventory.best(role, -1)
        if other and other.header != rating.header and not other.is_class:
            correlation, count = rank_correlation(rating.values, other.values)
            if abs(correlation) >= max(0.3, 2 / max(count, 1) ** 0.5):
                found.append((correlation < 0, other.header))
    return found


def find_mechanics(inventory: Inventory) -> dict[str, Line]:
    """Return the fields of the aashto model, or nothing if structure or traffic is lacking."""
    structure, traffic = inventory.best(headers.STRUCTURE, 1, 150), inventory.best(headers.AADT, 1)
    load = _load(inventory, traffic) if structure else None
    if structure is None or load is None:
        return {}
    unit = "cm" if structure.median > _LARGEST_SN or "cm" in structure.label else "SN"
    cbr = inventory.best(headers.CBR, 0.5, 100)
    fields = {
        "structure": with_median(structure, "unit from the values", unit=unit),
        "cbr": with_median(cbr, "subgrade CBR, %")
        if cbr
        else Line({"default": 5}, "no subgrade CBR was found", True),
        "load": load,
    }
    if traffic:
        fields["aadt"] = with_median(traffic, "vehicles a day, all lanes", zero_is_real=True)
    return fields


def _load(inventory: Inventory, traffic: Values | None) -> Line | None:
    if wheels := inventory.best(headers.WHEELS):
        return with_median(wheels, "5 tf wheels, design lane", zero_is_real=True, unit="wheels/day")
    if esals := inventory.best(headers.ESALS):
        is_yearly = re.search("year|yr|annual", esals.label.lower())
        unit = "ESAL/year" if is_yearly or esals.median > _MOST_ESALS_A_DAY else "ESAL/day"
        return with_median(esals, "in the design lane", zero_is_real=True, unit=unit)
    for found, factor, remark in (
        (inventory.best(headers.TRUCKS, 5), 0.5, "1 ESAL a truck, half in the design lane"),
        (traffic, 0.05, "a tenth of the traffic is trucks, half in the design lane"),
    ):
        if found:
            return with_median(found, remark, zero_is_real=True, unit="ESAL/day", factor=factor)
    return None
