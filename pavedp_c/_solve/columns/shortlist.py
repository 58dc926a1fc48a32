"""Chooses the options that a search looks at."""

import math
from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np

from ..._model.arrays import BoolArray, FloatArray, IntArray
from ..options import Options
from ..tuning.integer_search import DUAL_VARIANTS, FEWEST_A_GROUP, MOST_A_GROUP, MOVED_SHARE
from .subproblem import NearBest, Subproblem


def shortlist(
    subproblem: Subproblem, duals: FloatArray, groups: IntArray, slack: float, count: int
) -> Options:
    """Return about `count` options of these groups, each near its group's best."""
    most = min(max(count // len(groups), FEWEST_A_GROUP), MOST_A_GROUP)
    listing, _ = subproblem.near_best(duals, groups, slack, most)
    return subproblem.appraise(listing.group, listing.plan)


def other_duals(
    subproblem: Subproblem, duals: FloatArray, unmet: BoolArray, count: int
) -> Iterator[FloatArray]:
    """Yield `count` sets of duals around these, at which to find more options.

    The options nearest a group's best mostly differ in the rows of least value. These reach the
    others, and do more for the `unmet` rows, which the safe options do not meet.
    """
    random = np.random.default_rng(count)
    mean = (duals * subproblem.row_scale).mean() or 1e-3 * subproblem.cost_scale
    usual = mean / subproblem.row_scale
    for spread, rise in islice(cycle(DUAL_VARIANTS), count):
        direction = random.choice([-1.0, 1.0], len(duals))
        moved = (random.random(len(duals)) < MOVED_SHARE) & (duals > 0)
        varied = duals + spread * moved * direction * (duals + usual) / 2
        yield np.maximum(varied, 0.0) + unmet * rise * (duals + 0.01 * usual)


def all_within(
    subproblem: Subproblem, duals: FloatArray, slack: float, count: int
) -> tuple[Options, float]:
    """Return every option within `slack` of its group's best, or about `count` of them.

    Also returns the least excess of any option left out.
    """
    groups, most = subproblem.order, min(2 + count // len(subproblem.order), 8)
    parts: list[NearBest] = []
    listed, left_out = 0, math.inf
    while True:
        listing, unlisted = subproblem.near_best(duals, groups, slack, most)
        cut_short = (unlisted <= slack) & (unlisted < math.inf)
        redo = groups[cut_short]
        done = ~np.isin(listing.group, redo)
        next_most = min(16 * most, (count + len(subproblem.order) - listed) // max(len(redo), 1))
        if not len(redo) or next_most < 2 * most:
            parts.append(listing)
            left_out = min(left_out, float(unlisted.min()))
            break
        parts.append(NearBest(listing.group[done], listing.plan[done], listing.excess[done]))
        listed += int(done.sum())
        left_out = min(left_out, float(unlisted[~cut_short].min(initial=math.inf)))
        groups, most = redo, next_most
    group, plan, _ = NearBest.join(parts)
    return subproblem.appraise(group, plan), left_out
