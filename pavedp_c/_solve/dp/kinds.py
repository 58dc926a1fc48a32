"""Finds the sections that can share their boxes: those that differ only in area and first state.

Such sections wear alike and are allowed the same work in the same state, and all their costs are
in proportion to their areas. This is judged by the values that the program reads, not by the
inventory's columns, so a width that matters only as "over 12 m" makes just two kinds.
"""

from collections.abc import Sequence

import numpy as np

from ..._model.arrays import CodeArray, FloatArray, IntArray
from ..problem.problem import Problem
from ..program.expressions import Expression, Op, expression, in_order
from ..run import Run, chunks

# Costs a square metre count as equal if they differ only in this many last bits: by 3e-14.
_ROUNDED_BITS = 7
_ONE = expression(1)


def kinds_of(
    problem: Problem, outcome: Sequence[Expression], zone: CodeArray, run: Run
) -> IntArray:
    """Return a number for each section, which is the same for the sections of a kind."""
    dynamics = problem.section_model.dynamics
    costs = [*outcome, *(work.price for work in dynamics.works)]
    rules = [dynamics.condition, *dynamics.wear.values()]
    for work in dynamics.works:
        rules += [*filter(None, (work.suits, work.when)), *work.effect.values()]
    factors, others = _factors(costs)
    wanted = [*factors, *_section_parts([*rules, *others])]

    def values(part: slice) -> FloatArray:
        untreated = np.zeros((part.stop - part.start, 1), np.uint8)
        trace = problem.simulator.trace(problem.sections[part], untreated, before=wanted)
        found = trace.before[:, :, 0]
        found[: len(factors)] /= problem.area[part]
        return found

    bits = np.hstack(run.map(values, chunks(problem.count, 20 * len(wanted) + 20), "")).view("q")
    bits[: len(factors)] = (bits[: len(factors)] + (1 << _ROUNDED_BITS - 1)) >> _ROUNDED_BITS
    committed = np.full(problem.count, -1)
    committed[list(problem.committed)] = list(problem.committed)
    keys = np.vstack([bits, zone, committed])
    order = np.lexsort(keys)
    kind = np.empty(problem.count, np.int64)
    kind[order] = np.cumsum(np.diff(keys[:, order], prepend=keys[:, order[:1]]).any(axis=0))
    return kind


def _factors(costs: Sequence[Expression]) -> tuple[list[Expression], list[Expression]]:
    """Take these costs apart. They are in proportion between two sections if the first list is,
    and if the second is the same for both.
    """
    variety: dict[int, int] = {}
    for node in in_order(costs, set()):
        own = len(np.unique(np.asarray(node.data)[:1000])) if node.op == Op.BY_SECTION else 0
        variety[id(node)] = max([own, *(variety[id(arg)] for arg in node.args)])
    factors, others, waiting, seen = [], [], list(costs), set()
    while waiting:
        node = waiting.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        if not node.reads:
            factors.append(node)
        elif node.op in (Op.ADD, Op.SUBTRACT, Op.MIN, Op.MAX):
            waiting += node.args
        elif node.op in (Op.MULTIPLY, Op.MULTIPLY_ADD):
            # The side that holds the area is taken to be the one that varies more.
            rate, size = sorted(node.args[:2], key=lambda arg: variety[id(arg)])
            waiting += [size, *node.args[2:]]
            others.append(rate)
        elif node.op == Op.SELECT:
            waiting += node.args[1:]
            others.append(node.args[0])
        elif node.op == Op.DIVIDE:
            waiting.append(node.args[0])
            others.append(node.args[1])
        elif node.op == Op.SPOIL:
            waiting.append(node.args[0])  # the other only says whether there is a value
        else:
            waiting.append(_ONE)
            others.append(node)
    return factors, others


def _section_parts(roots: Sequence[Expression]) -> list[Expression]:
    """Return the largest parts of these expressions that depend on the section alone."""
    parts = [*roots, *(arg for node in in_order(roots, set()) if node.reads for arg in node.args)]
    return list(
        {id(each): each for each in parts if not each.reads and each.number is None}.values()
    )
