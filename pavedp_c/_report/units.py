"""Columns of lengths and areas, in the scenario's `units`."""

from collections.abc import Iterable

import numpy as np

from .._model.arrays import FloatArray
from .._model.network import Network
from .._model.scenario import Scenario
from .._model.units import (
    KM_PER_MI,
    M_PER_FT,
    Unit,
    area_text,
    is_us,
    length_text,
    of_area,
    of_length,
    of_thickness,
)
from .listing import Entry, numbers

__all__ = ["Unit", "area_text", "is_us", "length_text", "of_area", "of_length", "of_thickness"]


def area_m2(network: Network) -> FloatArray:
    return 1000 * network.length * network.width


def length_column(label: str, km: Iterable[float], scenario: Scenario) -> dict[str, list[Entry]]:
    unit = of_length(scenario)
    return {f"{label} ({unit.symbol})": numbers(each / unit.size for each in km)}


def section_lengths(km: FloatArray, network: Network, scenario: Scenario) -> dict[str, list[Entry]]:
    """Return the column for single sections or projects. A US town counts its blocks in feet."""
    if is_us(scenario) and np.median(network.length) < KM_PER_MI / 2:
        return {"Length (ft)": numbers(1000 * km / M_PER_FT, "count")}
    return length_column("Length", km, scenario)


def area_column(m2: FloatArray, scenario: Scenario) -> dict[str, list[Entry]]:
    unit = of_area(scenario)
    return {f"Area ({unit.symbol})": numbers(m2 / unit.size, "count")}
