"""The sections' schedules as paths through a graph of their states."""

from typing import NamedTuple

import numpy as np

from ..._model.arrays import Actions, AnyArray, BoolArray, FloatArray, IntArray
from ..dp.best_schedules import BestSchedules
from ..options import ROUNDING, Use
from ..program.expressions import changing
from ..run import Run
from ..tuning import mip_search as tuning


class Arcs(NamedTuple):
    """One year's choices. A year's nodes are numbered from 0; the first year's are the sections."""

    section: IntArray
    tail: IntArray
    head: IntArray  # a node of the next year; after the last, the section
    action: IntArray
    cost: FloatArray
    use: Use

    def take(self, kept: BoolArray) -> "Arcs":
        at = np.flatnonzero(kept)
        section, tail, head, action, cost, use = self
        return Arcs(section[at], tail[at], head[at], action[at], cost[at], use.take(at))


class GraphMaker:
    """Two histories that leave a section in the same state meet at one node."""

    def __init__(self, schedules: BestSchedules, run: Run) -> None:
        self._schedules, self._problem, self._run = schedules, schedules.problem, run
        problem = schedules.problem
        self._amounts = list(schedules.limits.amounts)
        variables = map(changing, problem.section_model.dynamics.start)
        self._watched = [*self._amounts, problem.yearly_cost, *variables]
        self._interval = np.array([0, *problem.interval])
        self._is_committed = np.zeros((problem.count, problem.years), bool)
        for section, work in problem.committed.items():
            self._is_committed[section, list(work)] = True

    def grow(self, most_arcs: int) -> list[Arcs] | None:
        """Return the arcs by year, or None if they are too many or a formula has no value."""
        problem, graph = self._problem, []
        section, history = problem.sections, problem.no_work()
        wait = np.zeros(problem.count, np.int64)  # the years until the next work is allowed
        for year in range(problem.years):
            tried = np.ones((len(section), len(self._interval)), bool)
            tried[(wait > 0) & ~self._is_committed[section, year], 1:] = False
            tail, action = np.nonzero(tried)
            history = history[tail]
            history[:, year] = action
            if (followed := self._follow(section[tail], history, year)) is None:
                return None
            allowed, cost, use, state = followed
            tail, action, history = tail[allowed], action[allowed], history[allowed]
            section, left = section[tail], problem.years - 1 - year
            wait = (np.where(action, self._interval[action], wait[tail]) - 1).clip(0, left)
            first, head = _distinct([*state, wait, section]) if left else (tail[:0], section)
            graph.append(Arcs(section, tail, head, action, cost, use))
            section, history, wait = section[first], history[first], wait[first]
            if (most_arcs := most_arcs - len(tail)) < len(section) * left:
                return None
        return graph

    def _follow(
        self, section: IntArray, history: Actions, year: int
    ) -> tuple[BoolArray, FloatArray, Use, FloatArray] | None:
        """Return which histories keep the rules in this year, and their cost, use and state."""
        problem, schedules, count = self._problem, self._schedules, len(self._amounts)
        self._run.charge(tuning.WORK_A_GROWN_YEAR + tuning.WORK_A_TRIED_ARC * len(section))
        trace = problem.simulator.trace(section, history[:, : year + 1], self._watched, checks=True)
        if trace.faults().any():
            return None
        price, action = trace.price[:, year], history[:, year].astype(np.int64)
        cap = schedules.price_cap[schedules.limits.zone[section], year, action - 1]
        allowed = (trace.broken[:, year] == 0) & ((action == 0) | (price <= cap))
        price, after = price[allowed], trace.after[:, allowed, year]
        # The use of one year is that of a trace which is 0 in all the others.
        prices, amounts = (
            np.zeros((len(price), problem.years)),
            np.zeros((count, len(price), problem.years)),
        )
        prices[:, year], amounts[:, :, year] = price, after[:count]
        alone = trace._replace(price=prices, after=amounts)
        use = schedules.limits.use(section[allowed], history[allowed], alone)
        cost = after[count] + problem.objective.price_weight[year] * price
        if (extra := problem.extra_cost) is not None:
            cost += np.where(action, extra[section, year, action - 1], 0.0)[allowed]
        return allowed, schedules.cost_weight * cost, use, after[count + 1 :]


def _distinct(keys: list[AnyArray]) -> tuple[IntArray, IntArray]:
    """Return one item of each distinct set of keys, and each item's number among those."""
    order = np.lexsort(keys)
    is_new = np.arange(len(order)) == 0
    for key in keys:
        is_new[1:] |= key[order[1:]] != key[order[:-1]]
    number = np.empty(len(order), np.int64)
    number[order] = np.cumsum(is_new) - 1
    return order[is_new], number


def pruned(
    graph: list[Arcs], sections: int, duals: FloatArray, capacity: FloatArray, most_cost: float
) -> list[Arcs]:
    """Drop the dead ends, and the arcs whose reduced cost shows that a plan would cost more."""
    nodes = max(sections, *(len(arcs.head) and int(arcs.head.max()) + 1 for arcs in graph))
    values = [arcs.cost + arcs.use.charged(duals) for arcs in graph]
    to_go, from_tail = np.zeros(nodes), []
    for arcs, value in zip(graph[::-1], values[::-1], strict=True):
        from_tail.append(value + to_go[arcs.head])
        to_go = _least(arcs.tail, from_tail[-1], nodes)
    best = to_go[:sections]
    if np.isinf(best).any():
        return [arcs.take(np.zeros(len(arcs.tail), bool)) for arcs in graph]
    terms = np.append(best, -duals * capacity)
    slack = most_cost - terms.sum() + 1e3 * ROUNDING * np.abs(terms).sum()
    so_far, kept = np.zeros(nodes), []
    for arcs, value, rest in zip(graph, values, from_tail[::-1], strict=True):
        excess = so_far[arcs.tail] + rest - best[arcs.section]
        is_kept = (excess <= slack) & (excess < np.inf)
        kept.append(arcs.take(is_kept))
        so_far = _least(arcs.head[is_kept], (so_far[arcs.tail] + value)[is_kept], nodes)
    return kept


def _least(node: IntArray, values: FloatArray, nodes: int) -> FloatArray:
    least = np.full(nodes, np.inf)
    np.minimum.at(least, node, values)
    return least
