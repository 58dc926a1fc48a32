"""What a project's set-up costs and uses, and how long the project must be."""

import numpy as np

from ..._model.arrays import Actions, BoolArray, FloatArray, IntArray
from ..._model.parts import TOLERANCE
from ..._model.scenario import Scenario
from ..lazy import lazy
from ..options import Use
from ..problem.limits import Limits
from ..problem.problem import Problem
from .neighbours import find_neighbours


def joins_work(scenario: Scenario) -> bool:
    """Whether one section's work changes what its neighbours' costs, or what they may do."""
    return any(each.setup_cost or each.min_length_km for each in scenario.treatment)


class Setups:
    """A job is a year and a treatment, numbered year * treatments + treatment."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        scenario, treatments = problem.scenario, problem.treatments
        assert scenario.projects is not None
        self.problem, self.limits = problem, limits
        self.neighbours = find_neighbours(problem.network, scenario.projects)
        self.length = problem.network.length[self.neighbours.section]  # km, by place
        self.zone = limits.zone[self.neighbours.section]  # by place
        price = np.outer(problem.objective.inflation, [each.setup_cost for each in treatments])
        # By job: in the money of its year, in the objective, and in km less the tolerance.
        self.price: FloatArray = price.ravel()
        self.cost: FloatArray = (price * problem.objective.price_weight[:, None]).ravel()
        least = [max(each.min_length_km - TOLERANCE, 0.0) for each in treatments]
        self.least_length: FloatArray = np.tile(least, problem.years)

    def job_of(self, year: IntArray, action: Actions) -> IntArray:
        return year * len(self.problem.treatments) + action - 1

    @lazy
    def committed(self) -> Actions:
        """Places x years: the committed work."""
        committed = self.problem.no_work()
        for section, work in self.problem.committed.items():
            committed[self.neighbours.place[section], list(work)] = [k + 1 for k in work.values()]
        return committed

    @lazy
    def use(self) -> Use:
        """What a whole set-up uses of the limits, by zone and then job."""
        limits, jobs = self.limits, len(self.price)
        cells, rows, amounts = [np.empty(0, np.int64)], [np.empty(0, np.int32)], [np.empty(0)]
        for row in np.flatnonzero(limits.counts_price).tolist():
            used = (limits.on_price(row).reshape(-1, jobs) * self.price).ravel()
            cells.append(np.flatnonzero(used))
            rows.append(np.full(len(cells[-1]), row, np.int32))
            amounts.append(used[cells[-1]])
        order = np.argsort(np.concatenate(cells), kind="stable")
        start = np.searchsorted(np.concatenate(cells)[order], range(len(limits.covers) * jobs + 1))
        return Use(start, np.concatenate(rows)[order], np.concatenate(amounts)[order])

    @property
    def can_help(self) -> bool:
        """Whether paying a set-up can help to meet a limit: one with a `min` on spend."""
        return bool((self.use.amounts < 0).any())

    def charges(self, duals: FloatArray, cost_weight: float) -> FloatArray:
        """Return what a whole set-up adds to a value at these duals, zones x jobs."""
        return self.use.charged(duals).reshape(-1, len(self.price)) + cost_weight * self.cost

    @lazy
    def out_of_reach(self) -> BoolArray:
        """Chains x jobs: where even the whole chain is too short for a project."""
        neighbours = self.neighbours
        short = neighbours.by_chain(self.length)[:, None] < self.least_length - TOLERANCE
        excused = np.logical_or.reduceat(self.committed > 0, neighbours.start[:-1])
        beyond: BoolArray = short & ~np.repeat(excused, len(self.problem.treatments), axis=1)
        return beyond
