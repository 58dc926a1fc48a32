"""What each year counts for in the objective, which the solver treats as a cost to minimise."""

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.scenario import Scenario


def yearly_factors(first: float, ratio: float, years: int) -> FloatArray:
    """Return first * ratio^n by repeated products, which every platform rounds alike."""
    factors = np.full(years, ratio)
    factors[0] = first
    return np.cumprod(factors)


class Objective:
    def __init__(self, scenario: Scenario) -> None:
        years, rate = scenario.years, 1 / (1 + scenario.discount_rate)
        self.discount = yearly_factors(rate, rate, years)
        self.growth = yearly_factors(1.0, 1 + scenario.traffic_growth, years)
        self.inflation = yearly_factors(1.0, 1 + scenario.inflation, years)
        in_money = scenario._goal.is_money
        self.sign = (
            -1.0 if scenario._goal.is_maximised else 1.0
        )  # turns the cost into the objective
        self.weight = self.discount if in_money else np.ones(years)
        self.price_weight = self.discount if in_money else np.zeros(years)
