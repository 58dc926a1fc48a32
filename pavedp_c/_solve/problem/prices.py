"""What a job costs: before the work, for each treatment, and after it, as a measure's `price`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.network import Network
from ..._model.parts import M2_PER_YD2, PRICE_KEYS, Treatment
from ..._model.scenario import Scenario
from ..program.expressions import WORK, Expression, Op, by_section, changing, expression, select
from .section_ids import by_section_and_year, find_sections
from .translator import Translator

# A treatment's prices that the inventory lists, by key.
ListedPrices = Mapping[str, FloatArray]


class UnitCosts(NamedTuple):
    """In the money of the first year."""

    per_m2: Expression
    per_job: Expression

    def price(self, area: Expression) -> Expression:
        return self.per_job if self.per_m2.number == 0 else self.per_m2 * area + self.per_job


def unit_costs(treatment: Treatment, listed: ListedPrices, translator: Translator) -> UnitCosts:
    per_m2, per_yd2, per_job = (
        by_section(listed[key])
        if key in listed
        else translator.formula(getattr(treatment, key) or 0.0)
        for key in PRICE_KEYS
    )
    is_metric = treatment.cost_per_yd2 is None
    return UnitCosts(per_m2 if is_metric else per_yd2 * (1 / M2_PER_YD2), per_job)


class Paid:
    """The unit costs of the year's work, to be read after it; 0 with no work.

    A cost that depends on the state before the work is gone by then. So the work leaves it in a
    variable, which the next year's wear clears.
    """

    def __init__(self, costs: Sequence[UnitCosts]) -> None:
        self.effects: list[dict[str, Expression]] = [{} for _ in costs]  # by treatment
        self.cleared: dict[str, Expression] = {}
        self.costs = UnitCosts._make(
            self._after_work(f"#{name}", [getattr(each, name) for each in costs])
            for name in UnitCosts._fields
        )

    def _after_work(self, variable: str, by_treatment: list[Expression]) -> Expression:
        paid = expression(0)
        if not all(cost.is_steady for cost in by_treatment):
            paid, self.cleared[variable] = changing(variable), expression(0)
        for k, cost in enumerate(by_treatment):
            if not cost.is_steady:
                self.effects[k][variable] = cost
            elif cost.number != 0:
                paid = select(_is_work(k + 1), cost, paid)
        return paid


def with_agreed_costs(price: Expression, network: Network, scenario: Scenario) -> Expression:
    """Return the price of the year's work, which for committed work may be its own `cost`."""
    jobs = [job for job in scenario.committed if job.cost is not None]
    if not jobs:
        return price
    names = [treatment.name for treatment in scenario.treatment]
    sections = find_sections(network, [str(job.section) for job in jobs]).tolist()
    nothing = np.zeros(scenario.years)
    action, cost = ({section: nothing.copy() for section in sections} for _ in range(2))
    for section, job in zip(sections, jobs, strict=True):
        year = job.year - scenario.start_year
        action[section][year], cost[section][year] = names.index(job.treatment) + 1, job.cost
    agreed_work, agreed = (by_section_and_year(len(network), nothing, x) for x in (action, cost))
    return select(_is_work(agreed_work), agreed, price)


def _is_work(action: Expression | int) -> Expression:
    return Expression(Op.NEAR, WORK, action, 0.5)
