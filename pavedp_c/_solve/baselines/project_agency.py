"""An agency's round when projects have set-up costs or least lengths."""

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..projects.layout import Layout
from ..projects.setups import Setups
from .accounts import Accounts, Bids
from .agency import Agency
from .appraisal import Jobs
from .minimum import Threats
from .programme import Programme
from .rankings import LEAST_PRICE, Ranking, worst_first
from .tendering import Tenders


class ProjectAgency(Agency):
    """Takes the steps of `Agency` in the same order, but funds stretches of neighbours."""

    def __init__(self, programme: Programme, ranking: Ranking) -> None:
        super().__init__(programme, ranking)
        self._setups = Setups(programme.problem, programme.limits)

    def _priority(self, jobs: Jobs, year: int) -> FloatArray:
        """Return what the ranking gives each job for a unit of money."""
        problem = self._problem
        price = np.maximum(jobs.price * problem.objective.weight[year], LEAST_PRICE)
        value_for_money: FloatArray = jobs.benefit.clip(0) / price
        if self._ranking is not worst_first:
            return value_for_money
        # A section's best job has its full need, and the others less, as they give less.
        best = np.full(problem.count, np.finfo(float).tiny)
        np.maximum.at(best, jobs.section, value_for_money)
        condition = self.programme.course.condition[jobs.section, year]
        low, high = problem.model.scale
        need: FloatArray = (high - condition).clip(1e-3 * (high - low))
        return need * (value_for_money / best[jobs.section])

    def _choose(self, year: int, jobs: Jobs, accounts: Accounts, held_back: float) -> IntArray:
        scenario, programme = self._problem.scenario, self.programme
        accounts.left -= Layout(self._setups, programme.actions).used
        tenders = Tenders(self._setups, programme.actions, year, jobs, accounts)
        priority, allowed = self._priority(jobs, year), np.ones(len(jobs.section), bool)
        total_left, obliged = accounts.total_left, 0.0

        if scenario.condition.minimum is not None:
            threats = Threats(programme, year)
            allowed = ~threats.harmed_by(jobs)
            obliged += tenders.rescue(threats.cures(threats.due(), jobs), allowed)
            obliged += tenders.rescue(threats.cures(threats.book(accounts), jobs), allowed)

        for target in accounts.targets():
            helps = accounts.progress(target.row, Bids(*jobs[:3], priority)) > 0
            obliged += tenders.fund(priority * helps, allowed, target=target)
        self.obliged[year] = obliged

        if scenario.objective != "spend":
            allowance = self._allowance(year, total_left - obliged - held_back)
            # In money, a stretch has to save more than it costs.
            least = float(programme.in_money and self._ranking is not worst_first)
            tenders.fund(priority * jobs.pays, allowed, allowance, least)
        return tenders.chosen
