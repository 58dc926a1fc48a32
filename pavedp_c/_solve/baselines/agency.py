"""An agency's round, year by year: obligations first, then down the ranked list."""

import math

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from .accounts import Accounts, Bids, even_decline
from .appraisal import Jobs, appraise
from .minimum import Threats
from .programme import Programme
from .rankings import Ranking


class Agency:
    """Fills in one programme."""

    def __init__(self, programme: Programme, ranking: Ranking) -> None:
        self.programme, self._problem, self._ranking = programme, programme.problem, ranking
        self.obliged = np.zeros(self._problem.years)  # spent on the minimum and the targets

    def work(self, held_back: FloatArray) -> None:
        """In each year, work by choice leaves at least `held_back` of the total budget."""
        for year in range(self._problem.years):
            accounts = Accounts(self.programme, year)
            jobs = appraise(self.programme, accounts, year)
            chosen = self._choose(year, jobs, accounts, held_back[year])
            chosen = chosen[chosen >= 0]
            self.programme.close(year, jobs.section[chosen], jobs.treatment[chosen])

    def _choose(self, year: int, jobs: Jobs, accounts: Accounts, held_back: float) -> IntArray:
        """Return each section's funded job, or -1."""
        scenario, programme = self._problem.scenario, self.programme
        chosen = np.full(self._problem.count, -1)
        rank, worth = self._ranking(programme, jobs, year)
        bids, order = Bids(*jobs[:3], worth), np.argsort(-rank, kind="stable")
        total_left = accounts.total_left
        obliged = 0.0

        if scenario.condition.minimum is not None:
            threats = Threats(programme, year)
            obliged += threats.rescue(threats.due(), jobs, accounts, chosen)
            obliged += threats.rescue(threats.book(accounts), jobs, accounts, chosen)
            order = order[~threats.harmed_by(jobs)[order]]

        for target in accounts.targets():
            progress = accounts.progress(target.row, bids)
            helpful = order[progress[order] > 0]
            obliged += accounts.fund(bids._replace(worth=progress), helpful, chosen, target=target)
        self.obliged[year] = obliged

        if scenario.objective != "spend":
            allowance = self._allowance(year, total_left - obliged - held_back)
            accounts.fund(bids, order[jobs.pays[order]], chosen, allowance)
        return chosen

    def _allowance(self, year: int, free: float) -> float:
        """Return this year's part of what is free of a total budget."""
        if self._problem.scenario.budget.total is None:
            return math.inf
        return max(free, 0.0) * even_decline(self._problem.years - year)
