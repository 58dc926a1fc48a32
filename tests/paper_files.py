"""The paper's network and scenarios, as the examples have them."""

from pathlib import Path

import numpy as np

import pavedp_c as pv

FOLDER = Path(__file__).parents[1] / "examples" / "kong-fukuda"
OVERLAY = 28e6


def paper(name="total", /, **changes):
    scenario = pv.read_scenario(FOLDER / f"{name}.toml").replace(**changes)
    return pv.read_network(FOLDER / "network.csv", scenario), scenario


def varied(count, seed=0):
    """Return distinct sections of unequal size, around the paper's middle class of road."""
    random = np.random.default_rng(seed)
    return {
        "length": random.uniform(0.2, 3, count),
        "width": np.full(count, 7.0),
        "structure": random.uniform(24, 30, count),
        "cbr": np.full(count, 8.0),
        "age": random.uniform(0, 5, count),
        "aadt": random.uniform(9000, 25_000, count),
        "load": random.uniform(800, 2000, count),
    }


def yearly_case(count):
    """Return a network and a scenario whose yearly budgets all bind."""
    overlay = {"name": "overlay", "cost_per_m2": 4000, "thickness_cm": 5, "retained": 0.8}
    _, scenario = paper(
        years=15,
        budget={"yearly": 3e6 * count},
        condition=None,
        treatment=[overlay | {"min_interval": 5}],
    )
    return pv.read_network(varied(count), scenario), scenario
