"""Rewrites an expression to read other values."""

from collections.abc import Mapping

from .expressions import Expression, in_order


def substituted(root: Expression, values: Mapping[str, Expression]) -> Expression:
    """Return `root`, with each of these in place of the changing value of that name."""
    new: dict[int, Expression] = {}
    for node in in_order([root], set()):
        if node.reads.isdisjoint(values):
            new[id(node)] = node
        elif node.op is None:
            new[id(node)] = values[str(node.data)]
        else:
            new[id(node)] = Expression(node.op, *(new[id(x)] for x in node.args), data=node.data)
    return new[id(root)]
