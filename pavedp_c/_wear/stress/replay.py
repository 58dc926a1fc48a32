"""Draws the errors, and adds up what a schedule leads to in each draw."""

import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._kernels import lanes
from ..._model.arrays import Actions, FloatArray, IntArray
from ..._model.errors import InputError
from ..._model.uncertainty import Uncertainty
from ..._solve.options import Options
from ..._solve.problem.problem import Problem
from ..._solve.program.expressions import CONDITION, Expression
from ..._solve.run import Run, chunks
from ..factors import wear_factors
from .dynamics import replay_program

# No road wears faster than this multiple of its forecast. It bounds the steps taken in a year.
MOST_FACTOR = 30.0
_TASKS_A_WORKER = 4  # between reports of progress
_CALL_WORK = 1e4  # of replaying one schedule alone


class _Draws(NamedTuple):
    """One block of draws, as the kernel takes them."""

    key: NDArray[np.uint64]
    network_factor: FloatArray
    section_factors: FloatArray
    survey_errors: FloatArray


class Sums(NamedTuple):
    """Over some sections. The last two indices of each array are the year and the draw."""

    lowest: FloatArray  # the least condition
    amounts: FloatArray  # [expression]
    spend: FloatArray  # [treatment]


def _normal(shares: FloatArray) -> FloatArray:
    return np.array(list(map(NormalDist().inv_cdf, shares.clip(1e-12, 1 - 1e-12).tolist())))


def _portable(values: FloatArray) -> FloatArray:
    """Drop the last digits, in which platforms differ, since `needs` makes a plan of the draws."""
    return values.astype(np.float32).astype(np.float64)


def network_factor(uncertainty: Uncertainty, share: float) -> float:
    """Return the factor on the whole network's wear that this share of the draws stay under."""
    return float(_portable(wear_factors(uncertainty.network_spread, _normal(np.array([share]))))[0])


def _blocks(uncertainty: Uncertainty, draws: int, seed: int) -> list[_Draws]:
    """Return the draws, after a first block with no errors at all."""
    random = np.random.default_rng(seed)
    # One draw from each equal slice of the network's factor, which decides most chances.
    shares = (np.arange(draws) + random.random(draws)) / draws
    padded = -(-draws // lanes.BLOCK) * lanes.BLOCK
    network = _portable(wear_factors(uncertainty.network_spread, _normal(shares)))
    network = np.pad(network, (0, padded - draws), "edge").reshape(-1, lanes.BLOCK)
    keys = random.integers(2**64, size=network.shape, dtype=np.uint64)
    normal = _normal((np.arange(lanes.QUANTILES) + 0.5) / lanes.QUANTILES)
    factors = _portable(wear_factors(uncertainty.section_spread, normal))
    errors = _portable(uncertainty.survey_noise * normal)
    exact = _Draws(keys[0], np.ones(lanes.BLOCK), np.ones(len(normal)), np.zeros(len(normal)))
    return [exact, *(_Draws(*own, factors, errors) for own in zip(keys, network, strict=True))]


class UnderFasterWear(NamedTuple):
    """What each of some schedules leads to, on average over its section's own errors."""

    amounts: FloatArray  # [schedule, expression, year]
    too_low: FloatArray  # the chance that it falls below the minimum condition


def under_faster_wear(
    problem: Problem, options: Options, amounts: Sequence[Expression], factor: float, run: Run
) -> UnderFasterWear:
    """Replay each schedule alone, with the whole network wearing `factor` times as fast."""
    uncertainty = problem.scenario.uncertainty
    assert uncertainty is not None
    # Even steps with weights reach further into the tail than so few random draws would.
    normal = np.linspace(-2.5, 3.5, lanes.BLOCK)
    weight = _portable(np.exp(-normal * normal / 2))
    weight /= math.fsum(weight)
    exact, drawn = _blocks(uncertainty, lanes.BLOCK, 0)
    factors = factor * _portable(wear_factors(uncertainty.section_spread, normal))
    draws = drawn._replace(network_factor=factors, section_factors=exact.section_factors)
    assembled = replay_program(problem, [CONDITION, *amounts], uncertainty.survey_noise > 0)
    kernel = lanes.Replayer(assembled.program, problem.simulator.rules, *draws, MOST_FACTOR)
    actions, shape = problem.no_work(), (problem.years, lanes.BLOCK)
    spend, parts = np.zeros((len(problem.treatments), *shape)), []
    for part in chunks(len(options.group), _CALL_WORK):
        sections, plans = options.group[part], options.plan[part]
        lowest = np.full((len(sections), *shape), np.inf)
        totals = np.zeros((len(sections), len(amounts), *shape))
        for at, section in enumerate(sections.tolist()):
            actions[section] = plans[at]
            kernel.replay(sections[at : at + 1], actions, lowest[at], totals[at], spend)
        too_low = lowest.min(axis=1) < problem.minimum
        parts.append(((totals * weight).sum(axis=-1), (too_low * weight).sum(axis=-1)))
        run.charge(_CALL_WORK * len(sections))
    return UnderFasterWear(*map(np.concatenate, zip(*parts, strict=True)))


class Replay:
    """Draw 0 of every result is the forecast itself, and the `draws` asked for follow it."""

    def __init__(
        self,
        problem: Problem,
        actions: Actions,
        amounts: Sequence[Expression],
        uncertainty: Uncertainty,
        draws: int,
        seed: int,
    ) -> None:
        self._problem, self._actions = problem, np.ascontiguousarray(actions)
        self._amounts = len(amounts)
        self._assembled = replay_program(
            problem, [CONDITION, *amounts], uncertainty.survey_noise > 0
        )
        self._rules = problem.simulator.rules
        self._blocks = _blocks(uncertainty, draws, seed)
        self._wanted = slice(lanes.BLOCK - 1, lanes.BLOCK + draws)

    def by_zone(self, zone: NDArray[np.int32], run: Run) -> Iterator[tuple[int, Sums]]:
        """Yield each zone's sums. They are added in one order, however many workers there are."""
        done, total = 0, len(zone) * len(self._blocks)
        for code in range(zone.max() + 1):
            members = np.flatnonzero(zone == code)
            parts = chunks(len(members), self._assembled.node_work * self._problem.years)
            tasks = [(members[part], at) for part in parts for at in range(len(self._blocks))]
            sums, batch = self._empty(len(self._blocks)), _TASKS_A_WORKER * run.workers
            for some in (tasks[first : first + batch] for first in range(0, len(tasks), batch)):
                for (sections, at), own in zip(some, run.map(self._checked, some), strict=True):
                    block = np.s_[..., at * lanes.BLOCK : (at + 1) * lanes.BLOCK]
                    np.minimum(sums.lowest[block], own.lowest, out=sums.lowest[block])
                    sums.amounts[block] += own.amounts
                    sums.spend[block] += own.spend
                    done += len(sections)
                run.report("replaying the plan", fraction=done / total)
            yield code, Sums(*(each[..., self._wanted] for each in sums))

    def _empty(self, blocks: int) -> Sums:
        shape = self._problem.years, blocks * lanes.BLOCK
        sizes = self._amounts, len(self._problem.treatments)
        return Sums(np.full(shape, np.inf), *(np.zeros((size, *shape)) for size in sizes))

    def _sums(self, sections: IntArray, block: int) -> Sums:
        sums = self._empty(1)
        kernel = lanes.Replayer(
            self._assembled.program, self._rules, *self._blocks[block], MOST_FACTOR
        )
        kernel.replay(sections, self._actions, *sums)
        return sums

    def _checked(self, task: tuple[IntArray, int]) -> Sums:
        sections, block = task
        sums = self._sums(sections, block)
        if not len(_years_without_value(sums)):
            return sums
        while len(sections) > 1:
            first, second = np.array_split(sections, 2)
            sections = first if len(_years_without_value(self._sums(first, block))) else second
        year = _years_without_value(self._sums(sections, block)).min(
            initial=self._problem.years - 1
        )
        raise InputError(
            f'With faster or slower wear, a formula has no finite value on section "'
            f'{self._problem.network.id[sections[0]]}" in year '
            f"{self._problem.scenario.start_year + year}. The draws reach states that the plan "
            "does not, so keep each variable in its range with min and max."
        )


def _years_without_value(sums: Sums) -> IntArray:
    is_finite = np.isfinite(np.concatenate([sums.amounts, sums.spend])).all(axis=(0, 2))
    return np.flatnonzero(~is_finite)
