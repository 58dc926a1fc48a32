"""Prints a digest of a few plans, to compare between kernels and counts of threads."""

import hashlib
import json
import warnings

import numpy as np

import pavedp_c as pv

OVERLAY = {"name": "overlay", "cost_per_m2": 20, "thickness_cm": 5, "retained": 0.8}
THIN = {"name": "thin", "cost_per_m2": 9, "thickness_cm": 2, "retained": 0.95}
REBUILD = {"name": "rebuild", "cost_per_m2": 60, "thickness_cm": 35, "retained": 0}
AASHTO = {
    "discount_rate": 0.04,
    "traffic_growth": 0.01,
    "condition": {"ageing_per_year": 0.04},
    "costs": {"maintenance_per_m2": [1.7, -0.28], "user_per_vehicle_km": [0.22, -0.1, 0.012]},
}
CURVES = {
    "objective": "condition",
    "condition": {"model": "curves", "curves": {"asphalt": [[0, 5], [10, 3.9], [25, 1], [35, 0]]}},
    "treatment": [
        {"name": "seal", "cost_per_m2": 4, "extends_years": 3, "min_interval": 4},
        {"name": "overlay", "cost_per_m2": 30, "reset_to": 4.8, "min_interval": 4},
    ],
}
SPACED = [each | {"min_interval": 4} for each in (OVERLAY, REBUILD)]

# Enough sections for several chunks of work, and for a last block that is not full.
CASES = {
    "total": (9001, AASHTO | {"years": 25, "treatment": [OVERLAY], "budget": {"total": 2e9}}),
    "yearly": (3001, AASHTO | {"years": 10, "treatment": SPACED, "budget": {"yearly": 4e7}}),
    "curves": (3001, CURVES | {"years": 8, "budget": {"yearly": 3e7}}),
    # Too many states to list.
    "labels": (12, AASHTO | {"years": 16, "treatment": [OVERLAY, THIN]}),
}


def network(count):
    rng = np.random.default_rng(count)
    spans = {
        "length": (0.2, 3),
        "width": (6, 12),
        "structure": (18, 36),
        "cbr": (4, 10),
        "load": (100, 3000),
        "aadt": (2000, 30_000),
        "condition": (2, 4.5),
    }
    return {field: rng.uniform(*span, count) for field, span in spans.items()}


def fingerprint(name, workers):
    count, settings = CASES[name]
    gap = None if name == "total" else 1e-3
    with warnings.catch_warnings(action="ignore", category=pv.InputWarning):
        plan = pv.optimize(network(count), pv.Scenario(**settings), gap, workers=workers)
    digest = hashlib.sha256(json.dumps(plan.to_dict()).encode() + plan.condition.tobytes())
    return f"{name} {plan.objective!r} {plan.bound!r} {digest.hexdigest()}"


if __name__ == "__main__":
    for name in CASES:
        print(fingerprint(name, workers=1))
