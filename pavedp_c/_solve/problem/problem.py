"""A network and a scenario, joined."""

import math
from collections.abc import Sequence

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import Actions, BoolArray, CodeArray, FloatArray, IntArray
from ..._model.columns import Column
from ..._model.errors import InputError
from ..._model.formulas import formulas_of
from ..._model.network import Network
from ..._model.parts import M2_PER_YD2, PRICE_KEYS, TOLERANCE, Formula
from ..._model.scenario import Scenario, needed_fields
from ..lazy import lazy
from ..program.expressions import CONDITION, Expression, by_year, expression
from ..run import chunks
from .adopted import adopted_jobs
from .models import AS_FORECAST, Deviation, Model
from .objective import Objective
from .prices import ListedPrices
from .quoting import Quoter
from .section_ids import find_sections, require_sections
from .section_model import SectionModel
from .simulator import Simulator, Trace


class Problem:
    """Years are counted from 0 here, and the objective is always a cost to minimise."""

    # [section, year, treatment]: what a job adds to the cost beyond the scenario's own objective.
    extra_cost: FloatArray | None = None

    def __init__(self, network: Network, scenario: Scenario) -> None:
        _require_fields(network, scenario)
        self.network, self.scenario = network, scenario
        self.count, self.years = len(network), scenario.years
        self.treatments = scenario.treatment
        self.area: FloatArray = network.length * 1000 * network.width  # m2
        self.objective = Objective(scenario)
        self.minimum = _loosened(scenario.condition.minimum, -1)
        self.interval = [min(each.min_interval, self.years) for each in self.treatments]
        self._listed_prices = [self._prices_listed(k) for k in range(len(self.treatments))]
        ids = [job.section for job in scenario.committed]
        self._committed_sections = require_sections(network, ids, "Committed work")
        self.adopted = adopted_jobs(network, scenario)
        self.has_formulas = bool(scenario.variables) or any(
            isinstance(formula, str) and (key, formula) != ("weight", "area")
            for key, formula in formulas_of(scenario._document)
        )
        # The paper's problem has kernels of its own. Any other shows its input errors now.
        if self.has_formulas or scenario.condition.model != "aashto":
            self._check_formulas()

    @lazy
    def section_model(self) -> SectionModel:
        return self.section_model_under(AS_FORECAST)

    def section_model_under(self, deviation: Deviation) -> SectionModel:
        inputs = (self.network, self.scenario, self.area, self.objective, self._listed_prices)
        return SectionModel(*inputs, deviation)

    @property
    def model(self) -> Model:
        return self.section_model.model

    @lazy
    def sections(self) -> IntArray:
        return np.arange(self.count, dtype=np.int64)

    def no_work(self) -> Actions:
        return np.zeros((self.count, self.years), np.uint8)

    def find(self, ids: Sequence[str]) -> IntArray:
        """Return the sections with these ids; -1 for an unknown one."""
        return find_sections(self.network, ids)

    def _prices_listed(self, k: int) -> ListedPrices:
        treatment = self.treatments[k]
        return {
            key: self.network._source.prices(column, f'treatment "{treatment.name}", {key}')
            for key in PRICE_KEYS
            if isinstance(column := getattr(treatment, key), Column)
        }

    @lazy
    def has_fixed_prices(self) -> bool:
        """Whether a treatment costs a section the same whenever it is done."""
        if any(entry.cost is not None for entry in self.scenario.committed):
            return False
        if self.has_formulas or self.scenario.inflation:
            return not any(work.price.reads for work in self.section_model.dynamics.works)
        return True

    @lazy
    def price(self) -> FloatArray:
        """Each treatment's price in the first year, treatments x sections, allowed or not."""
        if self.has_formulas:
            prices = [work.price for work in self.section_model.dynamics.works]
            untreated = np.zeros((self.count, 1), np.uint8)
            return self.simulate(self.sections, untreated, (), prices).before[:, :, 0]
        price = np.empty((len(self.treatments), self.count))
        for row, treatment, given in zip(price, self.treatments, self._listed_prices, strict=True):
            per_m2, per_yd2, per_job = (
                given.get(key, getattr(treatment, key) or 0.0) for key in PRICE_KEYS
            )
            np.multiply(per_m2 + per_yd2 * (1 / M2_PER_YD2), self.area, out=row)
            row += per_job
        return price

    @lazy
    def equal_price(self) -> float | None:
        """The one price that all work has, if it has."""
        if not self.has_fixed_prices or any(each.setup_cost for each in self.treatments):
            return None
        low, high = float(self.price.min()), float(self.price.max())
        return high if low > 0 and high - low <= 1e-12 * high else None

    @lazy
    def committed(self) -> dict[int, dict[int, int]]:
        """The committed treatment, by section and year."""
        names = [each.name for each in self.treatments]
        committed: dict[int, dict[int, int]] = {}
        for entry, at in zip(self.scenario.committed, self._committed_sections, strict=True):
            year = entry.year - self.scenario.start_year
            committed.setdefault(int(at), {})[year] = names.index(entry.treatment)
        return committed

    def _rules(self) -> lanes.Rules:
        job_start = jobs = job_cost = None
        if self.committed:
            order = np.argsort(self._committed_sections, kind="stable")
            sections = self._committed_sections[order]
            entries = [self.scenario.committed[at] for at in order.tolist()]
            years = [entry.year - self.scenario.start_year for entry in entries]
            actions = [self.committed[at][n] + 1 for at, n in zip(sections, years, strict=True)]
            job_start = np.searchsorted(sections, np.arange(self.count + 1)).astype(np.int64)
            jobs = np.column_stack([years, actions, [x.lock for x in entries]]).astype(np.int32)
            job_cost = np.array([math.nan if x.cost is None else x.cost for x in entries])
        return lanes.Rules(
            self.years,
            self.minimum,
            np.array([_loosened(each.min_condition, -1) for each in self.treatments]),
            np.array([_loosened(each.max_condition, 1) for each in self.treatments]),
            np.array(self.interval, np.int32),
            job_start,
            jobs,
            job_cost,
            self._years_since_survey(),
        )

    def _years_since_survey(self) -> CodeArray | None:
        surveyed = self.network._survey_year
        if surveyed is None:
            return None
        years = np.nan_to_num(self.scenario.start_year - surveyed) * self.model.starts_at_survey
        return years.clip(0).astype(np.int32) if (years >= 1).any() else None

    @lazy
    def yearly_cost(self) -> Expression:
        """What a section's year adds to the objective, apart from the price of its work."""
        model = self.section_model
        if (goal := self.scenario._goal).is_measure:
            weight = self.objective.sign / self.total_weight(goal.name)
            return model.measures[goal.name] * by_year(weight)
        if self.scenario.objective == "life_cycle_cost":
            return model.upkeep_cost
        if self.scenario.objective == "spend":
            return expression(0)
        if not (total := math.fsum(self.yearly_sum("weight", self.scenario.weight))):
            raise _no_weight("weight")
        return CONDITION * (model.translator.formula(self.scenario.weight) * (-1 / total))

    @lazy
    def simulator(self) -> Simulator:
        return Simulator(self.section_model.dynamics, self._rules(), self.objective.price_weight)

    @lazy
    def quoter(self) -> Quoter:
        return Quoter(self.network, self.scenario, self.section_model.translator, self.simulator)

    def simulate(
        self,
        sections: IntArray,
        actions: Actions,
        after: Sequence[Expression] = (CONDITION,),
        before: Sequence[Expression] = (),
        checks: bool = False,
    ) -> Trace:
        """Follow schedules, as `Simulator.trace` does, and cost them by the objective."""
        trace = self.simulator.trace(sections, actions, after, before, checks, self.yearly_cost)
        if self.extra_cost is not None:
            rows, years = np.nonzero(actions)
            extra = self.extra_cost[sections[rows], years, actions[rows, years] - 1]
            trace.cost[:] += np.bincount(rows, extra, len(sections))
        return trace

    def _check_formulas(self) -> None:
        scenario = self.scenario
        self.yearly_sum("condition.pace", scenario.condition.pace)
        for name in scenario.measures:
            self.total_weight(name)
        self.simulator.program(self.yearly_cost, (CONDITION,))

    def yearly_sum(self, key: str, weight: Formula, part: BoolArray | None = None) -> FloatArray:
        """Return a weight's sum over some sections in each year, and refuse a wrong value."""
        sections = self.sections if part is None else self.sections[part]
        if not isinstance(weight, str):
            return np.full(self.years, weight * len(sections))
        if weight == "area":
            return np.full(self.years, self.area[sections].sum())
        wanted = [self.section_model.translator.formula(weight)]
        total = np.zeros(self.years if wanted[0].reads else 1)
        for at in chunks(len(sections), 20 * len(total)):
            untreated = np.zeros((at.stop - at.start, len(total)), np.uint8)
            values = self.simulator.trace(sections[at], untreated, before=wanted).before[0]
            if len(wrong := np.argwhere(~((values >= 0) & (values <= lanes.LARGEST_VALUE)))):
                row, year = wrong[0].tolist()
                raise self.quoter.wrong_weight(key, weight, int(sections[at][row]), year)
            total += values.sum(axis=0)
        return np.broadcast_to(total, self.years)

    def total_weight(self, on: str, part: BoolArray | None = None) -> FloatArray:
        """Return what a measure's sum is divided by in each year."""
        measure = self.scenario.measures.get(on)
        if measure is not None and measure.mean is None:
            return np.ones(self.years)
        weight = "area" if measure is None or measure.weight is None else measure.weight
        total = self.yearly_sum(f"measures.{on}.weight", weight, part)
        if not total.all():
            raise _no_weight(f"measures.{on}.weight")
        return total


def _no_weight(key: str) -> InputError:
    return InputError(
        f"{key} is 0 on every section that it covers, so there is no mean. Give some a weight."
    )


def _loosened(bound: float | None, direction: int) -> float:
    return direction * math.inf if bound is None else bound + direction * TOLERANCE


def _require_fields(network: Network, scenario: Scenario) -> None:
    """Catch a network that was read for another scenario."""
    missing = [
        field
        for field in needed_fields(scenario)
        if getattr(network, "_family" if field == "family" else field) is None
    ]
    is_built_in = scenario.condition.model in ("aashto", "curves")
    if is_built_in and network.age is None and network.condition is None:
        missing.append("age or condition")
    if missing:
        raise InputError(
            f"This scenario needs {', '.join(missing)}, which the network lacks. "
            "Read the network with this scenario."
        )
