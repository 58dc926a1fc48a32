"""A small network, and ways to write it and read it back."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import pavedp_c as pv

HEADERS = ["id", "length", "width", "structure", "cbr", "age", "aadt", "load"]
ROWS: list[list[Any]] = [
    ["P-1", 1.25, 7.5, 34, 8, 0, 26000, 9600],
    ["007", 0.8, 7, 26.5, 8, 2, 18000, 1900],
    ["415.10", 2.125, 6.25, 26, 4.5, 5, 1800, 190],
    ["P 4", 1, 7, 19, 8, 2, 10000, 270],
]
OVERLAY = {"name": "overlay", "cost_per_m2": 4000, "thickness_cm": 5, "retained": 0.8}
CURVES = {"asphalt": [[0, 100], [30, 0]], "concrete": [[0, 100], [60, 0]]}

quick = settings(
    max_examples=100,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


def aashto(**changes: Any) -> pv.Scenario:
    costs = {"user_per_vehicle_km": [7.38, -3.44, 0.4]}
    return pv.Scenario(**{"years": 5, "costs": costs, "treatment": [OVERLAY], **changes})


def curves(*families: str, **changes: Any) -> pv.Scenario:
    condition = {"model": "curves", "curves": {f: CURVES[f] for f in families or ["asphalt"]}}
    treatment = [{"name": "overlay", "cost_per_m2": 20, "reset_to": 95}]
    return pv.Scenario(years=5, condition=condition, treatment=treatment, **changes)


def columns(**changes: Any) -> dict[str, Any]:
    """Return the network as a dict of lists; None removes a column."""
    given = {header: [row[at] for row in ROWS] for at, header in enumerate(HEADERS)} | changes
    return {header: cells for header, cells in given.items() if cells is not None}


def text(delimiter: str = ",", **changes: Any) -> str:
    table = columns(**changes)
    rows = [list(table), *zip(*table.values(), strict=True)]
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def saved(folder: Path, content: str | bytes, name: str = "roads.csv") -> Path:
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(source: object, scenario: pv.Scenario | None = None) -> pv.Network:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", pv.InputWarning)
        return pv.read_network(source, scenario or aashto())


def refusal(source: object, scenario: pv.Scenario | None = None) -> str:
    with pytest.raises(pv.InputError) as caught:
        read(source, scenario)
    return str(caught.value)


def warned(network: pv.Network) -> str:
    return "\n".join(network.warnings)


def assert_clean(network: pv.Network, **changes: Any) -> None:
    """Check that this is the network of ROWS."""
    for field, expected in columns(**changes).items():
        np.testing.assert_array_equal(getattr(network, field).tolist(), expected, err_msg=field)
