"""Seeded towns of 3 to 300 sections over 5 to 20 years, with and without projects and targets.

Only the public interface is used, so an older release can plan them too.
"""

from typing import Any, NamedTuple

import numpy as np

import pavedp_c as pv

from .cases import Case

COUNT = 48
SIZES = (3, 5, 8, 12, 18, 25, 40, 60, 90, 130, 200, 300)
CURVES = {
    "asphalt": [[0, 100], [5, 90], [10, 78], [15, 62], [20, 42], [25, 22], [35, 0]],
    "concrete": [[0, 100], [15, 85], [30, 65], [45, 38], [70, 0]],
}


class Town(NamedTuple):
    """The sections are in order along each street."""

    sections: dict[str, Any]
    settings: dict[str, Any]

    def case(self) -> Case:
        scenario = pv.Scenario(**self.settings)
        return Case(pv.read_network(self.sections, scenario), scenario)

    def describe(self) -> str:
        words = [f"{len(self.sections['id'])} sections", f"{self.settings['years']} years"]
        words += ["projects"] * ("projects" in self.settings)
        return ", ".join(words + [limit["on"] for limit in self.settings["limit"]])


def town(seed: int) -> Town:
    """Of every four seeds in a row, the odd ones have projects, and the last two have a target.

    A target is near what the budget can reach, so some of those towns have no plan.
    """
    rng = np.random.default_rng([18, seed])
    has_projects, has_target = seed % 2 == 1, seed % 4 >= 2
    sections = _sections(rng, SIZES[seed // 4 % len(SIZES)])
    years = int(rng.choice([5, 8, 10, 15, 20]))
    area_m2 = sections["length"] * 1000 * sections["width"]
    # Even the smallest town can pay for an overlay of a usual section.
    yearly = max(rng.uniform(1.2, 3.0) * area_m2.sum(), rng.uniform(35, 60) * np.median(area_m2))
    settings: dict[str, Any] = {
        "years": years,
        "objective": "condition",
        "discount_rate": 0.04,
        "budget": {"yearly": round(float(yearly), -2), "carry_over": bool(rng.random() < 0.15)},
        "condition": {"model": "curves", "curves": CURVES},
        "treatment": _treatments(rng, has_projects),
        "limit": [],
    }
    if rng.random() < 0.3:
        settings["objective"] = "life_cycle_cost"
        settings["costs"] = {"maintenance_per_m2": [13, -0.22, 0.001], "salvage_per_m2": [0, 0.05]}
    if has_projects:
        settings["projects"] = {"route": "street", "from": "begins", "to": "ends"}
    if has_target:
        today = float(np.average(sections["condition"], weights=area_m2))
        late = [years // 2 + 1, years]
        poor = {"on": "share_below", "below": 40, "max": round(rng.uniform(0.1, 0.3), 2)}
        mean = {"on": "mean_condition", "min": round(today - rng.uniform(0, 5), 1)}
        settings["limit"] = [(poor if rng.random() < 0.35 else mean) | {"years": late}]
        if rng.random() < 0.25:
            settings["limit"].append({"on": "spend", "min": round(0.8 * yearly), "years": [2, 3]})
        if rng.random() < 0.2:
            settings["objective"] = "spend"
    return Town(sections, settings)


def _sections(rng: np.random.Generator, count: int) -> dict[str, Any]:
    street = np.cumsum(rng.random(count) < 1 / rng.choice([3, 6, 15]))
    is_uniform = rng.random() < 0.15
    condition = 25 + 72 * rng.beta(2.2, 1.5, count)
    length = rng.lognormal(np.log(0.22), 0.6, count).clip(0.04, 1.2).round(3)
    return {
        "id": [f"S{at}" for at in range(count)],
        "street": [f"R{number}" for number in street],
        "begins": [f"x{at}" for at in range(count)],
        "ends": [f"x{at + 1}" for at in range(count)],
        "length": np.full(count, 0.2) if is_uniform else length,
        "width": np.full(count, 7.0) if is_uniform else rng.choice([6.0, 7, 9, 11], count),
        "condition": condition.round(-1 if is_uniform else 1),
        "family": np.where(rng.random(count) < 0.9, "asphalt", "concrete"),
    }


def _treatments(rng: np.random.Generator, has_projects: bool) -> list[dict[str, Any]]:
    asphalt = {"families": ["asphalt"]}
    seal = {"name": "seal", "cost_per_m2": 4, "min_condition": 55.5, "max_condition": 88.5}
    seal |= {"extends_years": int(rng.integers(2, 4)), "min_interval": int(rng.integers(3, 6))}
    overlay = {"name": "overlay", "cost_per_m2": 30, "reset_to": 95, "min_interval": 5}
    overlay |= {"min_condition": 25.5, "max_condition": 70.5}
    rebuild = {"name": "reconstruction", "cost_per_m2": 90, "reset_to": 100, "min_interval": 8}
    rebuild |= {"max_condition": 45.5}
    if has_projects:
        seal |= {"setup_cost": 3000, "min_length_km": float(rng.choice([0, 0, 0.3]))}
        overlay |= {"setup_cost": 10_000, "min_length_km": float(rng.choice([0, 0.3, 0.3]))}
        rebuild |= {"setup_cost": 10_000}
    return [seal | asphalt, overlay | asphalt, rebuild]
