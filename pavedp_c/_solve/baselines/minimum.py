"""Keeps sections above the minimum condition, before any money is spent by choice.

Sections that cannot wait get the cheapest cure, or one that costs less for each year gained if
there is money for it. Later cures are booked in later budgets, and brought forward when too many
fall due together.
"""

import numpy as np

from ..._model.arrays import BoolArray, IntArray
from .accounts import Accounts, Bids
from .appraisal import Jobs
from .programme import Programme


class Threats:
    """The sections that will fall below the minimum, and the last year to save each."""

    def __init__(self, programme: Programme, year: int) -> None:
        self._programme, self._year = programme, year
        self._falls_in = programme.first_too_low(programme.course, year)
        section = np.flatnonzero(self._falls_in < programme.problem.years)
        self._section: IntArray = section
        self._deadline = self._falls_in[section]
        self._treatment = np.zeros(len(section), np.int64)
        self._price = np.full(len(section), np.inf)
        # Go back from the year of the fall until some treatment is allowed; take the cheapest.
        unsolved = np.flatnonzero(self._deadline > year)
        while len(unsolved):
            prices = programme.quotes(section[unsolved], self._deadline[unsolved])
            self._treatment[unsolved], self._price[unsolved] = prices.argmin(1), prices.min(1)
            unsolved = unsolved[np.isinf(self._price[unsolved])]
            self._deadline[unsolved] -= 1
            unsolved = unsolved[self._deadline[unsolved] > year]

    def due(self) -> IntArray:
        """Return the sections that cannot wait."""
        return self._section.compress(self._deadline == self._year)

    def book(self, accounts: Accounts) -> IntArray:
        """Set aside money for the others, as late as can be; return those left without any."""
        bids = Bids(self._section, self._treatment, self._price[:, None], self._price)
        booked = np.full(len(self._falls_in), -1)
        # Large jobs first: they are the hardest to fit.
        waiting = np.argsort(-self._price, kind="stable")
        waiting = waiting[self._deadline[waiting] > self._year]
        for year in range(self._deadline.max(initial=0), self._year, -1):
            if len(order := waiting[self._deadline[waiting] >= year]):
                accounts.book(year, bids, order, booked)
                waiting = waiting[booked[self._section[waiting]] < 0]
        return self._section[waiting]

    def harmed_by(self, jobs: Jobs) -> BoolArray:
        """Return the jobs after which a section fails when nothing may yet be done about it."""
        problem = self._programme.problem
        free_from = self._year + np.take(problem.interval, jobs.treatment)
        harmed: BoolArray = jobs.lasts_until < np.minimum(free_from, problem.years)
        return harmed

    def cures(self, sections: IntArray, jobs: Jobs) -> BoolArray:
        """Return the jobs that put off the fall of one of these sections."""
        return np.isin(jobs.section, sections) & (jobs.lasts_until > self._falls_in[jobs.section])

    def rescue(self, sections: IntArray, jobs: Jobs, accounts: Accounts, chosen: IntArray) -> float:
        """Fund the cheapest cure of each section, then ones that cost less for each year gained."""
        falls_in = self._falls_in[jobs.section]
        cures = np.flatnonzero(self.cures(sections, jobs))
        if not len(cures):
            return 0.0
        order = cures[np.lexsort((jobs.price[cures], falls_in[cures]))]
        price_a_year = jobs.price / np.maximum(jobs.lasts_until - falls_in, 1)
        # A stopgap is better than nothing, but worse than any lasting cure.
        stopgap = self.harmed_by(jobs) * (1 + 2 * jobs.price.max())
        return sum(
            accounts.fund(Bids(*jobs[:3], -cost), order, chosen)
            for cost in (jobs.price, jobs.price + stopgap, price_a_year + stopgap)
        )
