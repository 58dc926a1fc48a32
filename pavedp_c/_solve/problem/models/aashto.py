"""The paper's model: PSI from structure and cumulative load."""

import numpy as np

from ...._kernels import paper
from ...._model.parts import Treatment
from ...program.expressions import (
    Expression,
    Op,
    by_section,
    by_year,
    changing,
    expression,
    least,
    most,
)
from ..objective import yearly_factors
from .base import Model

STRUCTURE = "#structure"  # T_A, cm
SERVED = "#served"  # years since the last work
LOADED = "#loaded"  # the load since then, in years of the first year's traffic
LOG_WORN_OUT = 100.0  # far past a PSI of 0, and short of overflow


class Aashto(Model):
    def _describe(self) -> None:
        network, scenario = self._network, self._scenario
        initial, ageing = scenario.condition.initial, scenario.condition.ageing_per_year
        growth = yearly_factors(1.0, 1 + scenario.traffic_growth, scenario.years)
        fields = (network.structure, network.cbr, network.load, network.age, network.condition)
        table = paper.PsiTable(*fields, growth, initial, ageing)
        table.prepare(0, len(network))
        assert network.structure is not None
        age = by_section(np.asarray(table.age))
        year = self._deviation.wear
        self.scale, self._growth = (0.0, initial), by_year(growth) * year
        self.starts_at_survey = network.condition is not None and ~np.isnan(network.condition)
        self.start = {STRUCTURE: by_section(network.structure), SERVED: age, LOADED: age}
        self.wear = {SERVED: changing(SERVED) + year, LOADED: changing(LOADED) + self._growth}

        # Kong and Fukuda, eq. 1: loss = 2.7 (N / capacity) ^ steepness, in logarithms.
        strength = Expression(Op.LOG, changing(STRUCTURE) / 7.26 + 1.0)
        steepness = 0.4 + 1094.0 * Expression(Op.EXP, -5.19 * strength)
        log_rate = by_section(np.asarray(table.log_demand)) - 9.36 * strength
        log_load = Expression(Op.LOG, most(changing(LOADED), 1e-300))
        wear = Expression(Op.EXP, least(steepness * (log_rate + log_load), LOG_WORN_OUT))
        unworn = -ageing * changing(SERVED) + initial if ageing else expression(initial)
        self.condition = most(-2.7 * wear + unworn, 0.0)

    def effect(self, treatment: Treatment) -> dict[str, Expression]:
        """T_A becomes thickness + retained * T_A (Kong and Fukuda, eq. 2)."""
        assert treatment.thickness_cm is not None and treatment.retained is not None
        kept = treatment.retained * changing(STRUCTURE) if treatment.retained else expression(0)
        structure = kept + treatment.thickness_cm
        return {STRUCTURE: structure, SERVED: self._deviation.wear, LOADED: self._growth}

    @property
    def bands(self) -> tuple[float, float]:
        return 2.5, 3.5
