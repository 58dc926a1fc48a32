"""The numeric fields of a network: their units, and which values are possible or usual."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..._model.units import KM_PER_MI as KM_PER_MI
from ..._model.units import M_PER_FT as M_PER_FT
from ..tables.words import header_key, quoted
from .calendar_years import EARLIEST_YEAR

CM_PER_SN = 7.26  # T_A for one unit of structural number
WHEELS_PER_ESAL = 0.452  # 5 tf wheel loads for one 18 kip axle load
IN_PER_MI_PER_M_PER_KM = 63.36

CALENDAR_YEAR = "calendar year"
_LEAST_SIZE = 1e-9  # "above zero", with room to divide


def psi_from_iri(iri_m_per_km: FloatArray) -> FloatArray:
    """Return PSI (Al-Omari and Darter, 1994), or -1 for a roughness that cannot be."""
    is_impossible = (iri_m_per_km < 0) | np.isinf(iri_m_per_km)
    return np.where(is_impossible, -1.0, 5 * np.exp(-0.26 * iri_m_per_km))


@dataclass(frozen=True)
class Field:
    """`units` gives a factor or a function to the model's unit, which comes first."""

    name: str
    units: Mapping[str, float | Callable[[FloatArray], FloatArray]]
    possible: tuple[float, float]
    usual: tuple[float, float] = (-math.inf, math.inf)

    @property
    def unit(self) -> str:
        return next(iter(self.units), "")

    def known_unit(self, unit: str | None, setting: str) -> str:
        """Return the unit as it is spelt here."""
        if unit is None:
            return self.unit
        for known in self.units:
            if header_key(known) == header_key(unit):
                return known
        choices = " or ".join(map(quoted, self.units))
        remedy = f"Use {choices}, or a factor." if choices else "Use a factor instead."
        raise InputError(f"{setting}.unit: {quoted(unit)} is not known. {remedy}")

    def converted(self, values: FloatArray, unit: str) -> FloatArray:
        conversion = self.units.get(unit, 1.0)
        if callable(conversion):
            return conversion(values)
        return values if conversion == 1 else values * conversion

    def amount(self, value: float) -> str:
        unit = "" if self.name == "condition" else self.unit
        digits = f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
        return f"{digits} {unit}".rstrip()


FIELDS = {
    field.name: field
    for field in (
        Field(
            "length",
            {"km": 1, "m": 1e-3, "mi": KM_PER_MI, "ft": M_PER_FT / 1000},
            possible=(_LEAST_SIZE, 1e5),
            usual=(0.001, 100),
        ),
        Field("width", {"m": 1, "ft": M_PER_FT}, possible=(_LEAST_SIZE, 1e4), usual=(1, 60)),
        Field(
            "area",
            {"m2": 1, "ft2": M_PER_FT**2, "yd2": (3 * M_PER_FT) ** 2},
            possible=(_LEAST_SIZE, 1e12),
        ),
        Field("survey_year", {CALENDAR_YEAR: 1}, possible=(EARLIEST_YEAR, 9999)),
        Field("last_work_year", {CALENDAR_YEAR: 1}, possible=(EARLIEST_YEAR, 9999)),
        Field("structure", {"cm": 1, "SN": CM_PER_SN}, possible=(0, 1e4), usual=(3, 150)),
        Field("cbr", {"%": 1}, possible=(_LEAST_SIZE, 1e4), usual=(0.5, 100)),
        Field(
            "load",
            {"wheels/day": 1, "ESAL/day": WHEELS_PER_ESAL, "ESAL/year": WHEELS_PER_ESAL / 365},
            possible=(0, 1e9),
            usual=(0, 100_000),
        ),
        Field("aadt", {"vehicles/day": 1}, possible=(0, 1e9), usual=(0, 500_000)),
        Field("age", {"years": 1, CALENDAR_YEAR: 1}, possible=(0, 1000), usual=(0, 120)),
        Field(
            "condition",
            {
                "index": 1,
                "PSI": 1,
                "IRI m/km": psi_from_iri,
                "IRI in/mi": lambda iri: psi_from_iri(iri / IN_PER_MI_PER_M_PER_KM),
            },
            possible=(-1e9, 1e9),
        ),
    )
}

YEARS = ("survey_year", "last_work_year")
# These are never read from a column that merely has their name.
ONLY_IF_NAMED = ("area", *YEARS)

PRICE = Field("price", {}, possible=(0, 1e15))
ANY_NUMBER = Field("number", {}, possible=(-1e300, 1e300))
