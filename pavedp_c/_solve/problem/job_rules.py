"""The rules on a single job that the section's program tests, each with its name and wording.

The kernels run all of a treatment's tests as one, and know only whether they all pass.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from ..._model.arrays import Actions, FloatArray, IntArray
from ..._model.network import Network
from ..._model.parts import Treatment
from ..._model.scenario import Scenario
from ..lazy import lazy
from ..program.expressions import Expression
from .quoting import Quoter
from .section_ids import by_section_and_year, require_sections
from .translator import Translator


class Jobs(NamedTuple):
    """Jobs of one treatment, each with the whole schedule that it is part of."""

    sections: IntArray
    actions: Actions
    years: IntArray


class JobRule(ABC):
    key: ClassVar[str]  # the scenario's, by which a breach is named

    def __init__(self, network: Network, scenario: Scenario, translator: Translator) -> None:
        self.network, self.scenario, self.translator = network, scenario, translator

    @abstractmethod
    def test(self, treatment: Treatment) -> Expression | None:
        """Return what is 0 where the rule forbids this treatment; None if it never does."""

    @abstractmethod
    def causes(self, treatment: Treatment, jobs: Jobs, quoter: Quoter) -> list[str]:
        """Return, for each job that fails the test, the words to follow the treatment's name."""


class Barred(JobRule):
    key = "barred"

    @lazy
    def _sections(self) -> IntArray:
        ids = [bar.section for bar in self.scenario.barred]
        return require_sections(self.network, ids, "Barred work")

    def test(self, treatment: Treatment) -> Expression | None:
        scenario, always = self.scenario, np.ones(self.scenario.years)
        allowed: dict[int, FloatArray] = {}
        for section, bar in zip(self._sections.tolist(), scenario.barred, strict=True):
            if bar.treatment in (None, treatment.name):
                years = slice(None) if bar.year is None else bar.year - scenario.start_year
                allowed.setdefault(section, always.copy())[years] = 0
        return by_section_and_year(len(self.network), always, allowed) if allowed else None

    def causes(self, treatment: Treatment, jobs: Jobs, quoter: Quoter) -> list[str]:
        return ["is barred on this section"] * len(jobs.years)


class When(JobRule):
    key = "when"

    def test(self, treatment: Treatment) -> Expression | None:
        return None if treatment.when is None else self.translator.formula(treatment.when)

    def causes(self, treatment: Treatment, jobs: Jobs, quoter: Quoter) -> list[str]:
        quotes = quoter.quote(str(treatment.when), *jobs, link=", but has ")
        return [f"needs {quote}" for quote in quotes]


# `When` is last: its formula need have no value for a job that another rule forbids.
JOB_RULES: list[type[JobRule]] = [Barred, When]
