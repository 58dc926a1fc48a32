"""Each section's family, and how treatments depend on it and change it."""

import numpy as np

from ..._model.arrays import CodeArray
from ..._model.errors import InputError, suggestion
from ..._model.network import Network
from ..._model.parts import Treatment
from ..._model.scenario import Scenario
from ..._model.warn import warn
from ..program.expressions import Expression, by_section, changing, expression, one_of

# The model's own variables have a sign that no name in a formula can have.
FAMILY = "#family"


class Families:
    """Under `curves` a family is a curve. Otherwise it is a value of the network's field."""

    def __init__(self, network: Network, scenario: Scenario) -> None:
        curves = tuple(scenario.condition.curves)
        self.names: tuple[str, ...] = curves or ("",)
        self.code: CodeArray = np.zeros(len(network), np.int32)
        if network._family is not None and len(curves) > 1:
            self.code = _curve_codes(network._family, network._family_names, curves)
        elif network._family is not None and not curves:
            self.names, self.code = network._family_names, network._family
            self._warn_of_unknown(scenario.treatment)
        self.listed = by_section(self.code) if len(self.names) > 1 else expression(0)
        self.can_change = len(curves) > 1 and any(each.becomes for each in scenario.treatment)
        self.current = changing(FAMILY) if self.can_change else self.listed

    def _warn_of_unknown(self, treatments: tuple[Treatment, ...]) -> None:
        for treatment in treatments:
            for name in sorted(set(treatment.families or ()) - set(self.names)):
                warn(
                    f'Treatment "{treatment.name}" is for family "{name}", which no section has. '
                    f"{suggestion(name, self.names)}"
                )

    def suit(self, treatment: Treatment) -> Expression | None:
        """Return whether the treatment is for the section's family; None if it is for all."""
        if treatment.families is None:
            return None
        return one_of(self.current, np.array([name in treatment.families for name in self.names]))

    def after(self, treatment: Treatment) -> Expression:
        if treatment.becomes is None:
            return self.current
        return expression(self.names.index(treatment.becomes))


def _curve_codes(family: CodeArray, names: tuple[str, ...], curves: tuple[str, ...]) -> CodeArray:
    codes = np.zeros(len(names), np.int32)
    for code in np.flatnonzero(np.bincount(family)):
        if (name := names[code]) not in curves:
            raise InputError(
                f'The network has family "{name}", which has no curve. {suggestion(name, curves)}'
            )
        codes[code] = curves.index(name)
    return codes[family]
