"""Condition from a falling curve for each family."""

import numpy as np

from ...._model.parts import Treatment
from ...program.expressions import (
    Expression,
    by_section,
    changing,
    least,
    look_up,
    most,
    select,
)
from .base import Model

AGE = "#age"  # the effective age, years


def _on_grid(years: Expression) -> Expression:
    """Round to 2^-44 years. Sums are then exact, so the same work in another order gives the
    same age to the last bit, and the two histories meet.
    """
    return (years + 256.0) - 256.0


class Curves(Model):
    takes_survey_error = True

    def _describe(self) -> None:
        network, translator = self._network, self._translator
        wear, survey_error = self._deviation
        curves = [np.array(each, float).T for each in self._scenario.condition.curves.values()]
        conditions = np.concatenate([values for _, values in curves])
        self.scale = (float(conditions.min()), float(conditions.max()))
        self._last_ages = np.array([ages[-1] for ages, _ in curves])
        # A family's table is the first one's number plus its code.
        self._first_curve = min([translator.tables.add(ages, values) for ages, values in curves])
        self._first_inverse = min([translator.tables.add(-values, ages) for ages, values in curves])
        self._pace = _on_grid(translator.formula(self._scenario.condition.pace) * wear)

        listed, family = self._families.listed, self._families.current
        age = by_section(np.zeros(len(network)) if network.age is None else network.age)
        self.starts_at_survey = False
        if network.condition is not None:
            self.starts_at_survey = is_rated = ~np.isnan(network.condition)
            surveyed = self._age_at(listed, by_section(network.condition) + survey_error)
            age = surveyed if is_rated.all() else select(by_section(is_rated), surveyed, age)
        self.start = {AGE: self._held(listed, _on_grid(age))}
        self.wear = {AGE: self._held(family, changing(AGE) + self._pace)}
        self.condition = translator.tables.at(family + self._first_curve, changing(AGE))

    def _age_at(self, family: Expression, condition: Expression) -> Expression:
        """Return the first age at which the curve has this condition, or its nearer end."""
        return self._translator.tables.at(family + self._first_inverse, -condition)

    def _held(self, family: Expression, age: Expression) -> Expression:
        """An effective age stops at the curve's last point."""
        return least(look_up(self._last_ages, family), age)

    def effect(self, treatment: Treatment) -> dict[str, Expression]:
        if treatment.reset_to is None:
            return {AGE: most(0.0, changing(AGE) - self._pace * (treatment.extends_years or 0))}
        family = self._families.after(treatment)
        age = self._age_at(family, self._translator.formula(treatment.reset_to))
        return {AGE: self._held(family, _on_grid(age) + self._pace)}
