"""Splits the prices of a schedule's jobs among the funds and the agency's own money."""

from itertools import pairwise

import numpy as np

from ..._model.arrays import Actions, BoolArray, FloatArray, Table
from ..._model.parts import OWN_MONEY
from ..problem.limits import Limits
from ..problem.problem import Problem

# Less than this part of an amount is rounding.
_DUST = 1e-13


class Funding:
    """The split with the least own money, in which each fund pays the most that those before it
    in the list leave possible. A year's jobs that may draw on the same funds are split alike.
    """

    def __init__(
        self, problem: Problem, limits: Limits, actions: Actions, prices: FloatArray
    ) -> None:
        """`prices` are those of the jobs, by section and then year."""
        self._problem, self._limits = problem, limits
        scenario = problem.scenario
        self._names = np.array([OWN_MONEY, *(fund.name for fund in scenario.fund)], object)
        sources = [scenario.budget.yearly or 0.0, *(fund.yearly for fund in scenario.fund)]
        self._amounts = np.array([np.broadcast_to(x, problem.years) for x in sources], float)
        self._section, self._year = section, year = np.nonzero(actions)
        share = limits.funds.share
        kinds, kind_of = np.unique(share.reshape(len(share), -1), axis=1, return_inverse=True)
        kind = kind_of.reshape(share.shape[1:])[limits.zone[section], actions[section, year] - 1]
        self._paid = np.empty((len(prices), len(sources)))  # [job, source]
        for n in np.unique(year).tolist():
            jobs = year == n
            totals = np.bincount(kind[jobs], prices[jobs], kinds.shape[1]).astype(float)
            paid = most_paid(self._amounts[1:, n], kinds * totals, totals)
            part = np.vstack([totals - paid.sum(axis=0), paid]) / np.where(totals > 0, totals, 1)
            self._paid[jobs] = (part * (part > _DUST)).T[kind[jobs]] * prices[jobs, None]

    @property
    def by_job(self) -> Table:
        job, source = np.nonzero(self._paid)
        return {
            "section": self._problem.network.id[self._section[job]],
            "year": self._year[job] + self._problem.scenario.start_year,
            "fund": self._names[source],
            "amount": self._paid[job, source],
        }

    @property
    def by_fund(self) -> Table:
        years = self._problem.years
        used = [np.bincount(self._year, paid, years).astype(float) for paid in self._paid.T]
        return {
            "fund": self._names.repeat(years),
            "year": np.tile(np.arange(years), len(used)) + self._problem.scenario.start_year,
            "amount": self._amounts.ravel(),
            "used": np.concatenate(used),
        }

    def worth(self, duals: FloatArray) -> FloatArray:
        """Return what one more unit would gain, for each row of `by_fund`."""
        worth = np.zeros(self._amounts.shape)
        for row, dual in zip(self._limits.rows, duals.tolist(), strict=True):
            if row.funds is not None:
                worth[[0, *(fund + 1 for fund in row.funds)], row.first_year] += dual
        return worth.ravel()


def most_paid(amounts: FloatArray, most: FloatArray, prices: FloatArray) -> FloatArray:
    """Return what each fund pays for each kind of job, given the `most[fund, kind]` that it may.

    This is a maximum flow from each fund in turn. A later fund may move an earlier one's money to
    other jobs, but never lessens it.
    """
    funds, kinds = most.shape
    # The nodes are the funds, the kinds, a source and a sink.
    source, sink = funds + kinds, funds + kinds + 1
    room = np.zeros((sink + 1, sink + 1))
    room[:funds, funds:source], room[funds:source, sink] = most, prices
    for fund, amount in enumerate(amounts.tolist()):
        room[source, fund] = amount
        while (path := _shortest_path(room > 0, source, sink)) is not None:
            flow = min(room[arc] for arc in pairwise(path))
            for tail, head in pairwise(path):
                room[tail, head] -= flow
                room[head, tail] += flow
        room[source, fund] = 0.0
    return room[funds:source, :funds].T


def _shortest_path(has_arc: BoolArray, start: int, end: int) -> list[int] | None:
    paths, reached = [[start]], {start}
    for path in paths:  # the list grows on the way
        for node in np.flatnonzero(has_arc[path[-1]]).tolist():
            if node == end:
                return [*path, end]
            if node not in reached:
                reached.add(node)
                paths.append([*path, node])
    return None
