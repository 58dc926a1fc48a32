"""Which scenarios are the paper's problem: its model, one overlay and at most a total budget.

The keys that it takes are listed, so that a key added to the format is never ignored.
"""

from functools import cache

import msgspec

from ..._model.network import Network
from ..._model.parts import Polynomial
from ..._model.scenario import Scenario

_TOP_KEYS = {
    *("format", "name", "currency", "on_bad_row", "input", "columns", "uncertainty", "projects"),
    *("years", "start_year", "discount_rate", "traffic_growth", "objective"),
    *("budget", "condition", "costs", "treatment", "programme_years", "units", "adopted_within"),
}
_TABLE_KEYS = {
    "columns": {
        *("id", "length", "width", "area", "family", "age", "condition"),
        *("structure", "cbr", "load", "aadt", "survey_year", "last_work_year"),
    },
    "budget": {"total", "exact"},
    "condition": {"minimum", "initial", "ageing_per_year", "good", "poor"},
    "costs": {"maintenance_per_m2", "user_per_vehicle_km", "salvage_per_m2"},
    "treatment": {
        *("name", "cost_per_m2", "thickness_cm", "retained"),
        *("min_condition", "max_condition", "min_interval"),
    },
}
_OBJECTIVES = ("life_cycle_cost", "condition", "spend")


def beyond_the_paper(network: Network, scenario: Scenario) -> list[str]:
    """Return the settings that the paper's problem does not have; none if it is that problem."""
    beyond = [key for key in _given(scenario._document) if key not in _TOP_KEYS]
    if scenario.objective not in _OBJECTIVES:
        beyond.append("a measure as the objective")
    if network._survey_year is not None and (network._survey_year < scenario.start_year).any():
        beyond.append("surveys from before start_year")
    if len(scenario.treatment) != 1:
        return [*beyond, "several treatments"]
    for table, keys in _TABLE_KEYS.items():
        settings = scenario.treatment[0] if table == "treatment" else getattr(scenario, table)
        for key, value in _given(settings).items():
            if key not in keys:
                beyond.append(f"{table}.{key}")
            elif _is_formula(table, key, value):
                beyond.append(f"a formula in {table}.{key}")
    return beyond


def coefficients(cost: Polynomial | float | str) -> tuple[float, ...]:
    """Return one of the scenario's costs, which in the paper's problem is a polynomial."""
    assert isinstance(cost, tuple)
    return cost


def _is_formula(table: str, key: str, value: object) -> bool:
    if table == "costs":
        return not isinstance(value, tuple)
    return isinstance(value, str) and table != "columns" and key != "name"


def _given(settings: msgspec.Struct) -> dict[str, object]:
    """Return the values that differ from their defaults."""
    given = {}
    for key, default in _defaults(type(settings)):
        if (value := getattr(settings, key)) != default:
            given[key] = value
    return given


@cache
def _defaults(kind: type[msgspec.Struct]) -> list[tuple[str, object]]:
    return [
        (field.name, make() if callable(make := field.default_factory) else field.default)
        for field in msgspec.structs.fields(kind)
    ]
