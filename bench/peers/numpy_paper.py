"""The paper's algorithm in NumPy: the DP across all sections at once, the merge across budgets.

It covers the paper's own setting: listed ages, steady traffic, equal prices, a budget at most.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polyval

import pavedp_c as pv
from pavedp_c._model.arrays import BoolArray, FloatArray, IntArray
from pavedp_c._model.parts import TOLERANCE


class Costed(NamedTuple):
    """Arrays by count of overlays z, then year, then section."""

    least: FloatArray  # [z]: L(z)
    entry: FloatArray  # [z, r]: the least cost up to a z-th overlay in year r
    spell: FloatArray  # [z, t]: the cost of the t years after it, as if it were in year 0
    delay: FloatArray  # [r]: the discount for starting r years later
    price: float


def optimize(network: pv.Network, scenario: pv.Scenario) -> tuple[float, BoolArray]:
    """Return the least life-cycle cost, and the overlays as sections x years."""
    return allocate(cost_sections(network, scenario), scenario)


def cost_sections(network: pv.Network, scenario: pv.Scenario) -> Costed:
    """Eq. 7 for every count, run forwards over the year of the last overlay."""
    years, rate = scenario.years, 1 + scenario.discount_rate
    area = network.length * 1000 * network.width
    price = scenario.to_dict()["treatment"][0]["cost_per_m2"] * area[0]
    delay = rate ** -np.arange(years, dtype=float)
    spell = _spell_costs(network, scenario, area, delay / rate)
    entry = np.full((years + 1, years, len(network)), np.inf)

    def leaving(n: int) -> FloatArray:
        """The least cost of the years before n, with 0 to n overlays in them."""
        least = np.empty((n + 1, len(network)))
        least[0] = spell[0, n]
        for z in range(1, n + 1):
            spells = delay[z - 1 : n, None] * spell[z, n - z + 1 : 0 : -1]
            spells += entry[z, z - 1 : n]
            spells.min(axis=0, out=least[z])
        return least

    for n in range(years):
        entry[1 : n + 2, n] = leaving(n) + price * delay[n] / rate
    return Costed(leaving(years), entry, spell, delay, price)


def _spell_costs(
    network: pv.Network, scenario: pv.Scenario, area: FloatArray, discount: FloatArray
) -> FloatArray:
    model, costs, overlay = scenario.condition, scenario.costs, scenario.treatment[0]
    assert network.structure is not None and network.cbr is not None and network.age is not None
    assert network.load is not None and network.aadt is not None
    assert overlay.thickness_cm is not None and overlay.retained is not None
    years, structure = scenario.years, network.structure
    traffic = network.aadt * 365 * network.length
    terms = np.zeros(
        (max(len(costs.maintenance_per_m2), len(costs.user_per_vehicle_km)), len(area))
    )
    terms[: len(costs.maintenance_per_m2)] += np.outer(costs.maintenance_per_m2, area)
    terms[: len(costs.user_per_vehicle_km)] += np.outer(costs.user_per_vehicle_km, traffic)
    log_demand = np.log(365 * network.load / (0.452 * 10**-0.96 * network.cbr**2.32))
    spell = np.zeros((years + 1, years + 1, len(area)))
    for z in range(years + 1):
        t = np.arange(1.0, years - z + 2)[:, None] if z else np.arange(years)[:, None] + network.age
        s = structure / 7.26 + 1
        with np.errstate(divide="ignore"):  # a new pavement has carried no load
            log_use = np.log(t) + (log_demand - 9.36 * np.log(s))
        loss = 2.7 * np.exp((0.4 + 1094 / s**5.19) * log_use)
        psi = np.maximum(model.initial - model.ageing_per_year * t - loss, 0)
        cost = polyval(psi, terms, tensor=False) * discount[: len(t), None]
        if model.minimum is not None:
            cost[psi < model.minimum - TOLERANCE] = np.inf
        np.cumsum(cost, axis=0, out=spell[z, 1 : len(t) + 1])
        structure = overlay.thickness_cm + overlay.retained * structure
    return spell


def allocate(costed: Costed, scenario: pv.Scenario) -> tuple[float, BoolArray]:
    """Eq. 6: h[m, b] is the least cost of the first m sections with b overlays."""
    assert scenario.budget.total is not None
    overlays = math.floor(scenario.budget.total * (1 + TOLERANCE) / costed.price)
    most, sections = len(costed.least) - 1, costed.least.shape[1]
    padded = np.full((sections + 1, most + overlays + 1), np.inf)
    h = padded[:, most:]
    h[0, 0] = 0.0
    shifted = sliding_window_view(padded, overlays + 1, axis=1)[:, ::-1]  # [m, z, b]: h[m, b - z]
    for m, costs in enumerate(costed.least.T):
        (shifted[m] + costs[:, None]).min(axis=0, out=h[m + 1])
    b = int(h[-1].argmin())
    cost, counts = float(h[-1, b]), np.empty(sections, np.int64)
    for m in reversed(range(sections)):
        counts[m] = (shifted[m, :, b] + costed.least[:, m]).argmin()
        b -= counts[m]
    return cost, _overlay_years(costed, counts)


def _overlay_years(costed: Costed, counts: IntArray) -> BoolArray:
    years = len(costed.delay)
    work, until = np.zeros((len(counts), years), bool), np.full(len(counts), years)
    for z in range(counts.max(), 0, -1):
        rows = np.flatnonzero(counts >= z)
        span = until[rows] - np.arange(years)[:, None]
        cost = costed.entry[z][:, rows] + costed.delay[:, None] * costed.spell[z][span, rows]
        until[rows] = np.where(span > 0, cost, np.inf).argmin(axis=0)
        work[rows, until[rows]] = True
    return work
