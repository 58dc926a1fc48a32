"""A seeded network with three condition indices and 14 treatments that raise them in part."""

from typing import Any

import numpy as np

import pavedp_c as pv

from .cases import Case

WEAR = {
    "ride": "max(0, ride - pace * (1 + 0.03 * (100 - crack)))",
    "crack": "max(0, crack - pace * (1.5 + 0.06 * (100 - crack)))",
    "rut": "max(0, rut - 1.6 * pace)",
}
# Name, price a square metre, years since the last job, test, and the shares of lost ride, crack
# and rut that it restores.
TREATMENTS = (
    ("crack seal", 1, 2, "65 <= crack < 90", 0, 0.2, 0),
    ("fog seal", 1.2, 3, "crack >= 85", 0.05, 0.3, 0),
    ("patching", 2.5, 2, "crack < 65", 0.05, 0.2, 0),
    ("rut fill", 4, 2, "rut < 70", 0, 0, 0.6),
    ("chip seal", 4.5, 4, "55 <= crack < 85 and rut >= 65", 0, 0.6, 0),
    ("microsurfacing", 6, 4, "crack >= 65 and rut < 85", 0.15, 0.4, 0.7),
    ("grinding", 7, 3, "ride < 70 and crack >= 60", 0.5, 0, 0),
    ("3 cm overlay", 13, 5, "50 <= min(ride, crack, rut) < 78", 0.55, 0.75, 0.55),
    ("5 cm overlay", 19, 5, "42 <= min(ride, crack, rut) < 72", 0.7, 0.9, 0.7),
    ("8 cm overlay", 27, 5, "34 <= min(ride, crack, rut) < 66", 0.85, 1, 0.85),
    ("11 cm overlay", 35, 5, "26 <= min(ride, crack, rut) < 60", 0.95, 1, 0.95),
    ("recycling", 30, 5, "crack < 55", 0.7, 1, 0.9),
    ("reclamation", 55, 0, "min(ride, crack) < 40", 0.9, 1, 1),
    ("reconstruction", 90, 0, "min(ride, crack, rut) < 30", 1, 1, 1),
)


def three_indices(count: int, years: int) -> Case:
    rng = np.random.default_rng(1)
    sections: dict[str, Any] = {index: rng.uniform(40, 100, count).round() for index in WEAR}
    sections |= {"length": rng.lognormal(-0.5, 0.5, count), "width": np.full(count, 7.0)}
    sections["pace"] = rng.uniform(0.7, 1.4, count)
    variables = {index: {"start": {"column": index}, "next": WEAR[index]} for index in WEAR}
    formula = "0.4 * ride + 0.35 * crack + 0.25 * rut"
    scenario = pv.Scenario(
        years=years,
        objective="condition",
        budget={"yearly": 2.2 * 7000 * sections["length"].sum()},
        attributes={"pace": "pace"},
        condition={"model": "formulas", "formula": formula, "scale": [0, 100]},
        variables=variables | {"since": {"start": 5, "next": "min(5, since + 1)"}},
        treatment=[_treatment(*each) for each in TREATMENTS],
    )
    return Case(pv.read_network(sections, scenario), scenario)


def _treatment(name: str, price: float, wait: int, test: str, *shares: float) -> dict[str, Any]:
    sets = {
        index: 100 if share == 1 else f"{1 - share:g} * {index} + {100 * share:g}"
        for index, share in zip(WEAR, shares, strict=True)
        if share
    }
    when = f"{test} and since >= {wait}"
    return {"name": name, "cost_per_m2": price, "when": when, "sets": sets | {"since": 0}}
