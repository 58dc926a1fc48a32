"""What the solver asks of a condition model."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from ...._model.arrays import BoolArray
from ...._model.network import Network
from ...._model.parts import Treatment
from ...._model.scenario import Scenario
from ...program.expressions import Expression, expression
from ..families import Families
from ..translator import Translator


class Deviation(NamedTuple):
    """How a section departs from the forecast. Only a stress test has it do so."""

    wear: Expression  # a factor on the years of wear in each year
    survey_error: Expression  # the true condition less the surveyed one


AS_FORECAST = Deviation(expression(1), expression(0))


class Model(ABC):
    """The model's own variables, and the condition that they give, as expressions.

    The names of its variables begin with "#", so that they cannot clash with a scenario's.
    """

    scale: tuple[float, float]  # the lowest and highest condition
    start: dict[str, Expression]  # each variable as surveyed
    wear: dict[str, Expression]  # a year later, for those that change without work
    condition: Expression
    # The sections whose `start` is that of their survey year; those of the others is today's.
    starts_at_survey: BoolArray | bool = True
    takes_survey_error = False  # into `start`

    def __init__(
        self,
        network: Network,
        scenario: Scenario,
        families: Families,
        translator: Translator,
        deviation: Deviation,
    ) -> None:
        self._network, self._scenario = network, scenario
        self._families, self._translator, self._deviation = families, translator, deviation
        self._describe()

    @abstractmethod
    def _describe(self) -> None:
        """Set `scale`, `start`, `wear` and `condition`."""

    @abstractmethod
    def effect(self, treatment: Treatment) -> dict[str, Expression]:
        """Return the variables that a treatment changes, from the state before it."""

    @property
    def bands(self) -> tuple[float, float]:
        """The conditions below which a section is poor, and from which it is good."""
        low, high = min(self.scale[0], 0.0), self.scale[1]
        return low + 0.4 * (high - low), low + 0.7 * (high - low)
