"""The units that a scenario's results are shown in. The model itself is always metric."""

import re
from typing import NamedTuple

from .digits import figure
from .parts import M2_PER_YD2
from .scenario import Scenario

M_PER_FT = 0.3048
KM_PER_MI = 1.609344


class Unit(NamedTuple):
    symbol: str
    size: float  # in the metric unit


def is_us(scenario: Scenario) -> bool:
    return scenario.units == "us"


def of_length(scenario: Scenario) -> Unit:
    return Unit("mi", KM_PER_MI) if is_us(scenario) else Unit("km", 1)


def of_area(scenario: Scenario) -> Unit:
    return Unit("yd²", M2_PER_YD2) if is_us(scenario) else Unit("m²", 1)


def of_thickness(scenario: Scenario) -> Unit:
    return Unit("in", 100 * M_PER_FT / 12) if is_us(scenario) else Unit("cm", 1)


def length_text(km: float, scenario: Scenario) -> str:
    unit = of_length(scenario)
    digits = re.sub(r"(\.\d+?)0+$", r"\1", figure(km / unit.size))
    return f"{digits} {unit.symbol}"


def area_text(m2: float, scenario: Scenario) -> str:
    unit = of_area(scenario)
    return f"{m2 / unit.size:,.0f} {unit.symbol}"
