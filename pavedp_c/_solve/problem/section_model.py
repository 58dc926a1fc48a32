"""A scenario's wear, rules, prices, costs and measures, as expressions over one network.

This is their one home. The search, the evaluator and the baselines all run what is built here.
"""

from functools import reduce
from itertools import repeat, zip_longest

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.columns import Column
from ..._model.network import Network
from ..._model.parts import LIFE_CYCLE_COST, PRICE, Measure, Treatment
from ..._model.scenario import Scenario
from ..program.assembler import Dynamics, Work
from ..program.expressions import (
    CONDITION,
    Expression,
    Op,
    below,
    by_section,
    by_year,
    changing,
    expression,
    polynomial,
    select,
    terms_around,
)
from .families import FAMILY, Families
from .job_rules import JOB_RULES, JobRule
from .models import MODELS, Deviation
from .objective import Objective
from .prices import ListedPrices, Paid, UnitCosts, unit_costs, with_agreed_costs
from .translator import Translator

# What each rule that applies to a treatment tests.
Tests = dict[JobRule, Expression]


class SectionModel:
    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        area: FloatArray,
        objective: Objective,
        listed_prices: list[ListedPrices],
        deviation: Deviation,
    ) -> None:
        self._scenario, self._objective = scenario, objective
        self.families = families = Families(network, scenario)
        self.translator = translator = Translator(network, scenario, area, families)
        self.model = model = MODELS[scenario.condition.model](
            network, scenario, families, translator, deviation
        )
        self.area = translator.formula("area")
        self._inflation = by_year(objective.inflation)
        start, wear = dict(model.start), dict(model.wear)
        if families.can_change:
            start[FAMILY] = families.listed
        for name, variable in scenario.variables.items():
            if isinstance(variable.start, Column):
                start[name] = translator.start_columns[name]
            else:
                start[name] = translator.formula(variable.start, as_listed=True)
            if variable.next is not None:
                wear[name] = translator.formula(variable.next, years_back=1)
        rules = [rule(network, scenario, translator) for rule in JOB_RULES]
        self.tests: list[Tests] = [
            {rule: test for rule in rules if (test := rule.test(treatment)) is not None}
            for treatment in scenario.treatment
        ]
        prices = list(map(unit_costs, scenario.treatment, listed_prices, repeat(translator)))
        works = list(map(self._work, scenario.treatment, prices, self.tests))
        if scenario._reads_price:
            paid = Paid(prices)
            start, wear = start | paid.cleared, wear | paid.cleared
            for k, effect in enumerate(paid.effects):
                works[k] = works[k]._replace(effect={**works[k].effect, **effect})
            price = paid.costs.price(self.area) * self._inflation
            translator.define(PRICE, with_agreed_costs(price, network, scenario))
        self.dynamics = Dynamics(start, wear, model.condition, works, translator.tables)

        traffic = np.zeros(len(network)) if network.aadt is None else network.aadt * 365
        vehicle_km = by_section(traffic * network.length) * by_year(objective.growth)
        self._is_last_year = by_year(np.arange(scenario.years) == scenario.years - 1)
        costs = scenario.costs
        # Each kind of running cost: its rate, and what the rate is paid on.
        self._running = {
            "maintenance": (costs.maintenance_per_m2, self.area),
            "user": (costs.user_per_vehicle_km, vehicle_km),
            "salvage": (costs.salvage_per_m2, -self.area * self._is_last_year),
        }
        self.measures = {name: self._amount(each) for name, each in scenario.measures.items()}
        self.upkeep_cost = self.running_cost(*self._running)  # all of the life cycle but the work
        self._built_in: dict[float | None, Expression] = {}

    def _work(self, treatment: Treatment, costs: UnitCosts, tests: Tests) -> Work:
        effect = self.model.effect(treatment)
        effect |= {name: self.translator.formula(value) for name, value in treatment.sets.items()}
        if self.families.can_change:
            effect[FAMILY] = self.families.after(treatment)
        when = None
        for test in reversed(tests.values()):
            when = test if when is None else select(test, when, 0)
        price = costs.price(self.area) * self._inflation
        return Work(self.families.suit(treatment), when, price, effect)

    def suits(self, treatment: Treatment) -> Expression:
        """Return whether the section's family, its condition and `when` allow a treatment."""
        suits = expression(1)
        if treatment.min_condition is not None:
            suits = select(below(CONDITION, treatment.min_condition), 0, suits)
        if treatment.max_condition is not None:
            suits = select(below(treatment.max_condition, CONDITION), 0, suits)
        when = None if treatment.when is None else self.translator.formula(treatment.when)
        for test in (self.families.suit(treatment), when):
            suits = suits if test is None else select(test, suits, 0)
        return suits

    def _amount(self, measure: Measure) -> Expression:
        formula = self.translator.formula
        if measure.mean is None:
            return formula(measure.sum or 0.0)
        return formula(measure.mean) * formula("area" if measure.weight is None else measure.weight)

    def amount(self, on: str, threshold: float | None = None) -> Expression:
        """Return what a section adds to a measure, `mean_condition` or `share_below`, before
        any mean is divided by its total weight; or to the life-cycle cost, beside its work.
        """
        if on in self.measures:
            return self.measures[on]
        if on == LIFE_CYCLE_COST:
            return self.upkeep_cost
        value = CONDITION if threshold is None else below(CONDITION, threshold)
        return self._built_in.setdefault(threshold, value * self.area)

    def checked_cost(self, cost: Expression) -> Expression:
        """Return `cost`, but with no value where a formula that it does not need has none."""
        dynamics = self.dynamics
        others = [*self.measures.values(), self.upkeep_cost]
        others = [each for each in others if each.can_fail]
        changes = [dynamics.start, dynamics.wear, *(work.effect for work in dynamics.works)]
        others += [
            changing(name)
            for name in self._scenario.variables
            if any(name in change and change[name].can_fail for change in changes)
        ]
        return reduce(lambda value, other: Expression(Op.SPOIL, value, other), others, cost)

    def running_cost(self, *kinds: str) -> Expression:
        """Return a year's discounted costs of these kinds, other than the price of its work."""
        factor = by_year(self._objective.discount * self._objective.inflation)
        polynomials, formulas = [], []
        # A cost that curves upwards as condition falls has terms that all grow with the fall from
        # the top of the scale. Written so, its range over a box is exact, and not many times wider.
        is_curved = any(isinstance(r, tuple) and len(r) > 2 for r, _ in self._running.values())
        origin = self.model.scale[1] if is_curved else 0.0
        for kind in kinds:
            rate, size = self._running[kind]
            paid_on = size * factor
            if isinstance(rate, tuple):
                polynomials.append([paid_on * term for term in terms_around(origin, rate)])
            else:
                cost = self.translator.formula(rate) * paid_on
                formulas.append(select(self._is_last_year, cost, 0) if kind == "salvage" else cost)
        # Polynomials are added term by term, which is then done once a year and not once a state.
        zero = expression(0)
        terms = [sum(each, zero) for each in zip_longest(*polynomials, fillvalue=zero)]
        return reduce(Expression.__add__, formulas, polynomial(terms or [zero], CONDITION - origin))
