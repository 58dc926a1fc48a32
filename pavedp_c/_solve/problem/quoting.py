"""Quotes a formula with the values that it read, and finds the one that has no value."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import Actions, FloatArray, IntArray
from ..._model.errors import InputError
from ..._model.formulas import one_line, parse, values_read
from ..._model.network import Network
from ..._model.parts import PRICE_KEYS
from ..._model.scenario import Scenario
from .simulator import Simulator
from .translator import Translator

_MOST_VALUES = 12  # in one quotation
_REMEDY = (
    "Guard it, as in x / y if y > 0 else 0. Dividing by 0, log(x) for x <= 0, a root of a "
    "negative number and a number beyond 1e100 have no value."
)


class _Use(NamedTuple):
    """A formula at the moment when it is read."""

    key: str
    formula: object  # only a text can fail
    is_after: bool = False  # it reads the state after the year's work
    is_amount: bool = False  # it may not be negative


class Quoter:
    def __init__(
        self, network: Network, scenario: Scenario, translator: Translator, simulator: Simulator
    ) -> None:
        self._network, self._scenario = network, scenario
        self._translator, self._simulator = translator, simulator

    def _values(
        self, formulas: list[str], sections: IntArray, actions: Actions, is_after: bool
    ) -> FloatArray:
        texts, formula = self._translator.texts, self._translator.formula
        wanted = [texts[each][1] if each in texts else formula(each) for each in formulas]
        if is_after:
            return self._simulator.trace(sections, actions, after=wanted).after
        return self._simulator.trace(sections, actions, before=wanted).before

    def quote(
        self,
        formula: str,
        sections: IntArray,
        actions: Actions,
        years: IntArray,
        is_after: bool = False,
        link: str = " with ",
    ) -> list[str]:
        """Return, for each schedule in its year, the formula, `link` and the values it read."""
        names, texts = self._names_behind(formula), self._translator.texts
        shown = f'"{" ".join(one_line(formula).split())}"'
        if not names:
            return [shown] * len(sections)
        values = self._values(names, sections, actions, is_after)[:, np.arange(len(years)), years]
        return [
            f"{shown}{link}"
            + ", ".join(
                f"{name} = '{texts[name][0][int(x)]}'" if name in texts else f"{name} = {x:.6g}"
                for name, x in zip(names, row, strict=True)
            )
            for row in values.T.tolist()
        ]

    def _names_behind(self, formula: str) -> list[str]:
        """Return a formula's names and then, while they are few, those in its definitions."""
        names = _names(formula)
        for name in names:  # the list grows on the way
            if isinstance(definition := self._scenario.definitions.get(name), str):
                further = [each for each in _names(definition) if each not in names]
                names += further if len(names) + len(further) <= _MOST_VALUES else ()
        return names

    def fault(self, section: int, actions: Actions) -> InputError:
        """Return the error for a schedule, up to its last year, on which some formula fails."""
        for year in range(len(actions)):
            for use in self._uses(year, actions):
                if error := self._error(use, section, actions[: year + 1]):
                    return error
        return InputError(
            f"{self._place(section, len(actions) - 1)}, the condition or a cost has no finite "
            f"value. Check the formulas and the section's columns. {_REMEDY}"
        )

    def wrong_weight(self, key: str, formula: str, section: int, year: int) -> InputError:
        use = _Use(key, formula, is_amount=True)
        error = self._error(use, section, np.zeros(year + 1, np.uint8))
        return error or InputError(f"{key} is too large.")

    def _uses(self, year: int, actions: Actions) -> Iterator[_Use]:
        """Yield the formulas of one year, in the order in which they are read."""
        scenario = self._scenario
        for name, variable in scenario.variables.items() if year == 0 else ():
            yield _Use(f"variables.{name}.start", variable.start)
        yield _Use("condition.formula", scenario.condition.formula)
        if actions[year]:
            treatment = scenario.treatment[actions[year] - 1]
            place = f'treatment "{treatment.name}"'
            for key in ("when", *PRICE_KEYS, "reset_to"):
                yield _Use(f"{place}, {key}", getattr(treatment, key), is_amount="cost" in key)
            for name, formula in treatment.sets.items():
                yield _Use(f"{place}, sets.{name}", formula)
            yield _Use("condition.formula", scenario.condition.formula, True)
        for key in scenario.costs.__struct_fields__:
            if "salvage" not in key or year == scenario.years - 1:
                yield _Use(f"costs.{key}", getattr(scenario.costs, key), True)
        for name, measure in scenario.measures.items():
            yield _Use(f"measures.{name}.sum", measure.sum, True)
            yield _Use(f"measures.{name}.mean", measure.mean, True)
        for name, variable in scenario.variables.items() if year < len(actions) - 1 else ():
            yield _Use(f"variables.{name}.next", variable.next, True)

    def _error(self, use: _Use, section: int, actions: Actions) -> InputError | None:
        if not isinstance(use.formula, str):
            return None
        schedule = np.array([section]), actions[None, :]
        year = len(actions) - 1
        value = float(self._values([use.formula], *schedule, use.is_after)[0, 0, year])
        if abs(value) <= lanes.LARGEST_VALUE:
            if value >= 0 or not use.is_amount:
                return None
            cause, remedy = f"is {value:.6g}, below 0", "Keep it at 0 or more, as with max(0, ...)."
        else:
            cause, remedy = "has no finite value", _REMEDY
            for name in _names(use.formula):
                key = f"{use.key}, through definitions.{name}"
                inner = _Use(key, self._scenario.definitions.get(name), use.is_after)
                if error := self._error(inner, section, actions):
                    return error
        quoted = self.quote(use.formula, *schedule, np.array([year]), use.is_after)[0]
        jobs = [
            f"{self._scenario.treatment[actions[n] - 1].name} in year {self._label(n)}"
            for n in np.flatnonzero(actions[: year + use.is_after]).tolist()
        ]
        history = f" That is after {', '.join(jobs)}." if jobs else ""
        return InputError(
            f"{use.key} {cause}. {self._place(section, year)} it is {quoted}.{history} {remedy}"
        )

    def _label(self, year: int) -> int:
        return self._scenario.start_year + year

    def _place(self, section: int, year: int) -> str:
        return f'On section "{self._network.id[section]}" in year {self._label(year)}'


def _names(formula: str) -> list[str]:
    """Return the names whose values a formula reads, as they come in its text."""
    return list(dict.fromkeys(node.id for node in values_read(parse(formula))))
