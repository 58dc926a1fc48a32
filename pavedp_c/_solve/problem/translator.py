"""Turns a scenario's formulas into expressions over one network."""

import ast
from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from ..._model.arrays import BoolArray, FloatArray
from ..._model.errors import suggestion
from ..._model.formulas import parse
from ..._model.formulas.syntax import compared_with_text, names_equated
from ..._model.network import Network
from ..._model.parts import TOLERANCE, Formula
from ..._model.scenario import Scenario, formula_columns
from ..._model.warn import warn
from ..program.expressions import (
    CONDITION,
    WORK,
    YEAR,
    Expression,
    Op,
    PiecewiseLinear,
    below,
    by_section,
    changing,
    expression,
    look_up,
    one_of,
    select,
)
from .families import Families

_FUNCTIONS = {"abs": Op.ABS, "sqrt": Op.SQRT, "exp": Op.EXP, "log": Op.LOG}
_EXTREMES = {"min": Op.MIN, "max": Op.MAX}
_TRUTH_OPS = (Op.LESS, Op.AT_MOST, Op.NEAR)
# Whole powers up to this are products, which are quicker and exact.
MOST_MULTIPLIED = 8


class Translator:
    """The scenario has checked the formulas, so every name is known and allowed where it is."""

    def __init__(
        self, network: Network, scenario: Scenario, area: FloatArray, families: Families
    ) -> None:
        self._network, self._scenario, self._families = network, scenario, families
        self.tables = PiecewiseLinear()
        self._table_number = {
            name: self.tables.add(*np.array(points, float).T)
            for name, points in scenario.tables.items()
        }
        fields = {"length": network.length, "width": network.width, "aadt": network.aadt}
        self._names = {name: by_section(x) for name, x in fields.items() if x is not None}
        self._names |= {"area": by_section(area), "condition": CONDITION}
        self._names |= {name: changing(name) for name in scenario.variables}
        self.start_columns: dict[str, Expression] = {}
        # For each name that stands for text: its distinct texts, and the section's index in them.
        work = ["", *(each.name for each in scenario.treatment)]
        self.texts: dict[str, tuple[Sequence[str], Expression]] = {"work": (work, WORK)}
        self.texts["family"] = families.names, families.current
        if len(scenario.condition.curves) == 1 and network._family is not None:
            self.texts["family"] = network._family_names, by_section(network._family)
        self._read_columns()
        self._known: dict[tuple[str, int, bool], Expression] = {}
        self._warned: set[tuple[str, str]] = set()
        self._years_back, self._as_listed = 0, False

    def _read_columns(self) -> None:
        source = self._network._source
        for setting, column, is_text in formula_columns(self._scenario):
            table, name = setting.split(".")[:2]
            if is_text:
                texts, codes = source.texts(column, setting)
                self.texts[name] = texts, by_section(codes)
            else:
                target = self._names if table == "attributes" else self.start_columns
                target[name] = by_section(source.numbers(column, setting))

    def define(self, name: str, value: Expression) -> None:
        """Give a value to a built-in name that is made of other formulas."""
        self._names[name] = value

    def formula(self, formula: Formula, years_back: int = 0, as_listed: bool = False) -> Expression:
        """Return a formula's expression. In it, `year` is `years_back` before the year at hand,
        and with `as_listed` the family is the one that the section starts in.
        """
        if not isinstance(formula, str):
            return expression(formula)
        key = (formula, years_back, as_listed)
        if key not in self._known:
            outer = self._years_back, self._as_listed
            self._years_back, self._as_listed = years_back, as_listed
            self._known[key] = self._node(parse(formula))
            self._years_back, self._as_listed = outer
        return self._known[key]

    def _node(self, node: ast.expr) -> Expression:
        match node:
            case ast.Constant(value=float() as number):
                return expression(number)
            case ast.Name(id=name):
                return self._name(name)
            case ast.UnaryOp(op=ast.USub()):
                return -self._node(node.operand)
            case ast.UnaryOp():
                return _choice(self._node(node.operand), expression(0), expression(1))
            case ast.BinOp():
                return _arithmetic(node.op, self._node(node.left), self._node(node.right))
            case ast.BoolOp():
                join = _both if isinstance(node.op, ast.And) else _either
                return reduce(join, map(self._node, node.values))
            case ast.IfExp():
                return _choice(*map(self._node, (node.test, node.body, node.orelse)))
            case ast.Call(func=ast.Name(id=name)):
                return self._call(name, [self._node(each) for each in node.args])
        assert isinstance(node, ast.Compare)
        return self._comparison(node)

    def _name(self, name: str) -> Expression:
        if name in self._scenario.definitions:
            definition = self._scenario.definitions[name]
            return self.formula(definition, self._years_back, self._as_listed)
        if name == "year":
            return YEAR + (self._scenario.start_year - self._years_back)
        return self._names[name]

    def _call(self, name: str, args: list[Expression]) -> Expression:
        if name in _EXTREMES:
            return _spoiled(reduce(lambda a, b: Expression(_EXTREMES[name], a, b), args), *args)
        if name == "floor":
            return Expression(Op.FLOOR, args[0] + TOLERANCE)
        if name in _FUNCTIONS:
            return Expression(_FUNCTIONS[name], args[0])
        return self.tables.at(self._table_number[name], args[0])

    def _comparison(self, node: ast.Compare) -> Expression:
        is_negated = isinstance(node.ops[0], ast.NotEq | ast.NotIn)
        if (name := compared_with_text(node)) is not None:
            wanted = [each.value for each in ast.walk(node) if isinstance(each, ast.Constant)]
            found = np.any([self._matching(name.id, str(text)) for text in wanted], axis=0)
            return one_of(self._code(name.id), np.asarray(found) != is_negated)
        if (names := names_equated(node)) is not None and names[0].id in self.texts:
            is_same = self._same_text(names[0].id, names[1].id)
            return 1.0 - is_same if is_negated else is_same
        left = self._node(node.left)
        if isinstance(values := node.comparators[0], ast.Tuple):
            tests = [_compared(ast.Eq(), left, self._node(each)) for each in values.elts]
            is_listed = reduce(lambda a, b: _spoiled(Expression(Op.MAX, a, b), a), tests)
            return 1.0 - is_listed if is_negated else is_listed
        sides = pairwise([left, *map(self._node, node.comparators)])
        return reduce(_both, [_compared(op, *two) for op, two in zip(node.ops, sides, strict=True)])

    def _code(self, name: str) -> Expression:
        """Return the index of a text name's value among its texts."""
        code = self.texts[name][1]
        is_listed = self._as_listed and code is self._families.current
        return self._families.listed if is_listed else code

    def _same_text(self, *names: str) -> Expression:
        key, numbers = self._network._source.text_key, dict[str, int]()
        sides = []
        for name in names:
            own = [numbers.setdefault(key(text), len(numbers)) for text in self.texts[name][0]]
            sides.append(look_up(np.array(own), self._code(name)))
        return Expression(Op.NEAR, *sides, 0.5)

    def _matching(self, name: str, text: str) -> BoolArray:
        texts = self.texts[name][0]
        found = self._network._source.matching(texts, text)
        if text.strip() and not found.any() and (name, text) not in self._warned:
            self._warned.add((name, text))
            holder = "no treatment has that name" if name == "work" else "no section has it"
            warn(
                f'A formula compares {name} with "{text}", but {holder}. '
                f"{suggestion(text, [each for each in texts[:1000] if each])}"
            )
        return found


def _spoiled(result: Expression, *operands: Expression) -> Expression:
    """Return `result`, but with no value where one of `operands` has none."""
    failing = [each for each in operands if each.can_fail]
    return reduce(lambda value, cause: Expression(Op.SPOIL, value, cause), failing, result)


def _choice(test: Expression, if_true: Expression, if_false: Expression) -> Expression:
    return _spoiled(select(test, if_true, if_false), test)


def _truth(value: Expression) -> Expression:
    return value if value.op in _TRUTH_OPS else _choice(value, expression(1), expression(0))


def _both(first: Expression, second: Expression) -> Expression:
    return _choice(first, _truth(second), expression(0))


def _either(first: Expression, second: Expression) -> Expression:
    return _choice(first, expression(1), _truth(second))


def _compared(op: ast.cmpop, left: Expression, right: Expression) -> Expression:
    if isinstance(op, ast.Gt | ast.GtE):
        left, right = right, left
    if isinstance(op, ast.Lt | ast.Gt):
        result = below(left, right)
    elif isinstance(op, ast.LtE | ast.GtE):
        result = Expression(Op.AT_MOST, left, right, TOLERANCE)
    else:
        result = Expression(Op.NEAR, left, right, TOLERANCE)
        result = 1.0 - result if isinstance(op, ast.NotEq) else result
    return _spoiled(result, left, right)


def _arithmetic(op: ast.operator, left: Expression, right: Expression) -> Expression:
    match op:
        case ast.Add():
            return left + right
        case ast.Sub():
            return left - right
        case ast.Mult():
            return left * right
        case ast.Div():
            return left / right
    if right.number == 0.5:
        return Expression(Op.SQRT, left)
    if right.number in range(1, MOST_MULTIPLIED + 1):
        return reduce(Expression.__mul__, [left] * int(right.number or 0))
    return Expression(Op.POWER, left, right)
