"""Arithmetic on a section's numbers, written down to be run later for many sections at once."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import TypeAlias

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import AnyArray, BoolArray, FloatArray
from ..._model.parts import TOLERANCE

Op = lanes.Op
Operand: TypeAlias = "Expression | float"

_COSTLY = (Op.POWER, Op.EXP, Op.LOG)
_PARTIAL = (*_COSTLY, Op.DIVIDE, Op.SQRT)  # not defined for every number


class Expression:
    """An operation on other expressions. With no `op`, it is the changing value named `data`."""

    __slots__ = ("args", "can_fail", "data", "is_costly", "op", "reads")

    def __init__(
        self, op: lanes.Op | None, *args: Operand, data: str | float | FloatArray | None = None
    ) -> None:
        self.op, self.data = op, data
        self.args: tuple[Expression, ...] = tuple(map(expression, args))
        self.reads: frozenset[str] = frozenset([data] if isinstance(data, str) else ())
        self.can_fail: bool = op in _PARTIAL
        self.is_costly: bool = op in _COSTLY
        for arg in self.args:
            self.reads |= arg.reads
            self.can_fail |= arg.can_fail
            self.is_costly |= arg.is_costly
        if op == Op.BY_YEAR:
            self.reads = YEAR.reads

    @property
    def is_steady(self) -> bool:
        """Whether it depends on the section and the year alone, and not on any work."""
        return self.reads <= YEAR.reads

    @property
    def number(self) -> float | None:
        """Its value, if it is a constant."""
        return self.data if isinstance(self.data, float) else None

    def __add__(self, other: Operand) -> "Expression":
        other = expression(other)
        for term, rest in ((self, other), (other, self)):
            if term.number == 0:
                return rest
        for term, rest in ((self, other), (other, self)):
            if term.op == Op.MULTIPLY and not term.is_steady:
                return Expression(Op.MULTIPLY_ADD, *term.args, rest)
        return Expression(Op.ADD, self, other)

    def __sub__(self, other: Operand) -> "Expression":
        return self if expression(other).number == 0 else Expression(Op.SUBTRACT, self, other)

    def __rsub__(self, other: float) -> "Expression":
        return Expression(Op.SUBTRACT, other, self)

    def __mul__(self, other: Operand) -> "Expression":
        other = expression(other)
        for factor, rest in ((self, other), (other, self)):
            if factor.number == 1:
                return rest
        return Expression(Op.MULTIPLY, self, other)

    def __truediv__(self, other: Operand) -> "Expression":
        return Expression(Op.DIVIDE, self, other)

    def __neg__(self) -> "Expression":
        return self * -1.0 if self.number is None else expression(-self.number)

    __radd__ = __add__
    __rmul__ = __mul__


def expression(value: Operand) -> Expression:
    return value if isinstance(value, Expression) else Expression(Op.CONSTANT, data=float(value))


def changing(name: str) -> Expression:
    """Return a variable, or one of the three values below."""
    return Expression(None, data=name)


YEAR = changing("year")  # counted from 0
WORK = changing("work")  # 0 for none, or 1 more than the treatment's index
CONDITION = changing("condition")


def _floats(values: AnyArray) -> FloatArray:
    return np.ascontiguousarray(values, np.float64)


def by_section(values: AnyArray) -> Expression:
    return Expression(Op.BY_SECTION, data=_floats(values))


def by_year(values: AnyArray) -> Expression:
    if (values == values[0]).all():
        return expression(values[0])
    return Expression(Op.BY_YEAR, data=_floats(values))


def look_up(values: AnyArray, index: Expression) -> Expression:
    if (values == values[0]).all():
        return expression(values[0])
    return Expression(Op.LOOK_UP, index, data=_floats(values))


def one_of(code: Expression, wanted: BoolArray) -> Expression:
    """Return whether `wanted[code]` is set."""
    codes = np.flatnonzero(wanted).tolist()
    if len(codes) in (1, 2) and not wanted.all():
        return reduce(Expression.__add__, [Expression(Op.NEAR, code, at, 0.5) for at in codes])
    return look_up(wanted, code)


def least(first: Operand, second: Operand) -> Expression:
    """Return the lesser; it is NaN if `second` is."""
    return Expression(Op.MIN, first, second)


def most(first: Operand, second: Operand) -> Expression:
    """Return the greater; it is NaN if `second` is."""
    return Expression(Op.MAX, first, second)


def below(value: Operand, bound: Operand) -> Expression:
    """Return whether `value` is under `bound` by more than the tolerance."""
    return Expression(Op.LESS, value, bound, TOLERANCE)


def select(test: Expression, if_true: Operand, if_false: Operand) -> Expression:
    return Expression(Op.SELECT, test, if_true, if_false)


def polynomial(coefficients: list[Expression], value: Expression) -> Expression:
    """Return the polynomial by Horner's rule; the constant term comes first."""
    return reduce(lambda high, low: high * value + low, reversed(coefficients))


def terms_around(origin: float, terms: Sequence[float]) -> list[float]:
    """Return the coefficients of the same polynomial in x - `origin`."""
    shifted = list(terms)
    for first in range(len(shifted) - 1):
        for at in range(len(shifted) - 2, first - 1, -1):
            shifted[at] += origin * shifted[at + 1]
    return shifted


def in_order(roots: Iterable[Expression], done: set[int]) -> Iterator[Expression]:
    """Yield each expression once, after its operands. `done` holds the ids of those to skip."""
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            yield node
        elif id(node) not in done:
            done.add(id(node))
            stack.append((node, True))
            stack += [(arg, False) for arg in reversed(node.args)]


class PiecewiseLinear:
    """Numbered tables of straight lines between points, level outside them."""

    def __init__(self) -> None:
        self.pieces: list[FloatArray] = []

    def add(self, x: FloatArray, y: FloatArray) -> int:
        """Add a table and return its number. At a repeated x, the first y holds."""
        run = np.diff(x)
        slope = np.append(np.diff(y) / np.where(run > 0, run, np.inf), 0.0)
        self.pieces.append(np.vstack([[x[0], y[0], 0.0], np.column_stack([x, y, slope])]))
        return len(self.pieces) - 1

    @staticmethod
    def at(table: Operand, x: Operand) -> Expression:
        return Expression(Op.INTERPOLATE, x, table)
