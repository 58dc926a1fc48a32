"""A level budget whose plan meets the targets with a given chance.

The targets are tightened by margins, and the least budget for them is found. That changes the plan
and so the margins that it needs, so it is repeated. Where margins cannot do it, as for a target
of next to no poor roads, schedules are chosen by how they fare under faster wear. Failing that,
the budget is raised and spent on the best condition.
"""

import math
from contextlib import AbstractContextManager, suppress
from numbers import Real
from typing import NamedTuple

import numpy as np

from ..._model.arrays import Actions
from ..._model.errors import InfeasibleError, InputError, StoppedError
from ..._model.network import Network
from ..._model.scenario import Scenario
from ..._solve.analysis.budget_levels import LevelBudget, with_level
from ..._solve.analysis.least_budget import Needs, least_budget
from ..._solve.optimize import best_plan, solve
from ..._solve.problem.problem import Problem
from ..._solve.results.evaluation import Evaluation
from ..._solve.results.proven_plan import Plan
from ..._solve.results.solution import Solution, status_of
from ..._solve.run import OutOfTime, Run, checked_gap, relative_gap
from .hedging import Hedging, can_hedge
from .margins import Margins
from .outcomes import Outcomes, outcomes_of, uncertainty_of
from .replay import network_factor

MOST_CONFIDENCE = 0.999
# The draws decide the budget to about a percent, so a closer search would be wasted.
DEFAULT_GAP = 1e-3
_TIGHTENINGS, _HEDGES, _RAISES = 6, 7, 8  # the most searches of each kind
_RAISE_RATIO, _CLOSE_RATIO = 1.6, 1.03  # of one budget to the next
_WEAR_RATIO, _CLOSE_WEAR_RATIO = 1.2, 1.03  # of one factor on wear to the next
_SEARCH_WORK, _SEARCH_SHARE = 3e9, 0.25  # for one search: as `Run` counts it, or of the time left
_DRAWS, _DRAWS_IF_LARGE, _LARGE_SECTION_YEARS = 4000, 1000, 100_000
_FEWEST_MISSES = 20  # among the draws, so that a high confidence can be measured
# Far from the seeds that users pick, so that their own stress test is a further check.
_FIRST_SEED = 2**40
# The search aims this many standard errors above the confidence, so as to pass the check.
_CUSHION = 2.0
_NEAR_ENOUGH = 0.02  # to that aim; a higher one may be bought for less


class _Trial(NamedTuple):
    budget: float
    actions: Actions


def confident_budget(
    network: Network, scenario: Scenario, confidence: float, gap: float | None, run: Run
) -> Needs:
    if not isinstance(confidence, Real) or not 0 < confidence <= MOST_CONFIDENCE:
        raise InputError(
            f"confidence is {confidence!r}. Give a chance above 0 and up to {MOST_CONFIDENCE}, "
            "such as 0.9."
        )
    uncertainty_of(scenario)
    if scenario.adopted is not None:
        raise InputError(
            "A confidence cannot be had with an adopted programme, since keeping its jobs would "
            "change the chance. Remove adopted_file, or list the jobs as committed work."
        )
    return _Tightening(network, scenario, float(confidence), gap, run).needs()


class _Tightening:
    def __init__(
        self, network: Network, scenario: Scenario, confidence: float, gap: float | None, run: Run
    ) -> None:
        self._network, self._scenario = network, scenario
        self._confidence, self._run = confidence, run
        self._gap = checked_gap(gap, DEFAULT_GAP)
        is_large = len(network) * scenario.years > _LARGE_SECTION_YEARS
        fewest = math.ceil(_FEWEST_MISSES / (1 - confidence))
        self._draws = max(_DRAWS_IF_LARGE if is_large else _DRAWS, fewest)
        self._cushion = _CUSHION * math.sqrt(confidence * (1 - confidence) / self._draws)
        self._levels = LevelBudget(network, scenario, run)
        self._checks = 0
        self._best_chance = 0.0  # of any trial
        self._passed: list[tuple[_Trial, float]] = []  # each with its chance on fresh draws

    def needs(self) -> Needs:
        with self._one_search():
            nominal = least_budget(
                self._network, self._scenario, self._gap, self._run, insists=False
            )
        first = _Trial(nominal.budget, nominal.plan._actions)
        try:
            self._search(first)
        except KeyboardInterrupt:
            if not self._passed:
                raise
        if not self._passed:
            raise StoppedError(
                f"No plan was found that meets the targets with a chance of {self._confidence:g}; "
                f"the best reached {self._best_chance:.3f}. Ask for less confidence, ease the "
                "targets or start them later, or give a longer time limit."
            )
        trial, chance = min(self._passed, key=lambda each: each[0].budget)
        # Every plan tried also meets the targets as forecast, so this bound holds for them all.
        budget, bound = trial.budget, min(nominal.bound, trial.budget)
        plan = nominal.plan if trial is first else self._as_plan(trial)
        gap, status = relative_gap(budget, bound), status_of(budget, bound, self._gap)
        return Needs(budget, bound, gap, status, plan, self._confidence, chance)

    def _search(self, first: _Trial) -> None:
        outcomes = self._outcomes(first, seed=0)
        if self._passes(first, outcomes):
            return
        margins = Margins(self._scenario, outcomes, self._confidence + self._cushion)
        too_little = self._tighten(margins, first.budget)
        # Where the forecast needs no work, start from a year's work on a hundredth of the roads.
        problem = self._levels.unlimited.problem
        too_little = too_little or float(problem.price.mean(axis=0).sum()) / 100
        if not self._passed and can_hedge(self._levels):
            self._hedge(too_little, margins.share)
        if not self._passed:
            self._raise_budget(margins, too_little)

    def _tighten(self, margins: Margins, too_little: float) -> float:
        """Try the least budgets for tightened targets, and return the last that failed."""
        aim = margins.share
        for _ in range(_TIGHTENINGS):
            if self._is_out_of_time():
                break
            try:
                with self._one_search():
                    found = least_budget(
                        self._network, margins.scenario(), self._gap, self._run, insists=False
                    )
            except (InfeasibleError, StoppedError) as error:
                margins.ease(error.limits if isinstance(error, InfeasibleError) else ())
                continue
            trial, were_short = _Trial(found.budget, found.plan._actions), margins.fall_short
            outcomes = self._outcomes(trial, seed=0)
            if self._passes(trial, outcomes):
                if outcomes.chance <= aim + _NEAR_ENOUGH or len(self._passed) > 1:
                    break
            else:
                too_little = trial.budget
                if were_short and outcomes.chance < aim - _NEAR_ENOUGH:
                    break
                # A plan leans on the margins that it is given, so it needs a little more.
                miss = min(max(aim - outcomes.chance, self._cushion / 2), (1 - margins.share) / 4)
                margins.share += miss
            margins.follow(outcomes)
        return too_little

    def _hedge(self, budget: float, aim: float) -> None:
        """Bisect for the least factor on wear that a plan must allow for, in order to pass."""
        hedging = None
        with self._one_search(), suppress(OutOfTime):
            hedging = Hedging(self._levels, budget, self._run)
        low, high = 1.0, math.inf
        factor = max(network_factor(uncertainty_of(self._scenario), self._confidence), low)
        for _ in range(_HEDGES):
            if hedging is None or self._is_out_of_time() or high <= _CLOSE_WEAR_RATIO * low:
                return
            with self._one_search():
                found = hedging.plan(factor)
            if found is None:
                high = factor
            else:
                trial = _Trial(self._levels.level_of(found), found)
                outcomes = self._outcomes(trial, seed=0)
                if not self._passes(trial, outcomes):
                    low = factor
                elif outcomes.chance <= aim + _NEAR_ENOUGH:
                    return
                else:
                    high = factor
            factor = _WEAR_RATIO * low if high == math.inf else math.sqrt(low * high)

    def _raise_budget(self, margins: Margins, low: float) -> None:
        """Bisect for a budget that passes when all of it is spent on condition."""
        high = math.inf
        for _ in range(_RAISES):
            if self._is_out_of_time() or high <= _CLOSE_RATIO * low:
                return
            level = min(_RAISE_RATIO * low, math.sqrt(low * high))
            try:
                scenario = with_level(margins.scenario(), level)
                with self._one_search():
                    plan = best_plan(
                        self._network, scenario.replace(objective="condition"), self._gap, self._run
                    )
            except (InfeasibleError, StoppedError):
                low = level
                continue
            trial = _Trial(self._levels.level_of(plan._actions), plan._actions)
            if self._passes(trial, self._outcomes(trial, seed=0)):
                high = trial.budget
            elif trial.budget <= low:  # more money buys nothing
                return
            else:
                low = level

    def _passes(self, trial: _Trial, outcomes: Outcomes) -> bool:
        """Say whether a plan does well on the search's draws, and then on draws of its own."""
        chance = outcomes.chance
        if chance >= self._confidence:
            self._checks += 1
            chance = self._outcomes(trial, seed=self._checks).chance
            if chance >= self._confidence:
                self._passed.append((trial, chance))
                return True
        self._best_chance = max(self._best_chance, chance)
        return False

    def _one_search(self) -> AbstractContextManager[None]:
        is_timed = self._run.time_limit is not None
        return self._run.share(_SEARCH_SHARE, math.inf if is_timed else _SEARCH_WORK)

    def _is_out_of_time(self) -> bool:
        return self._run.seconds_left <= 0 or self._run.stopped_by == "interrupt"

    def _evaluated(self, trial: _Trial) -> Evaluation:
        """Return the results under the user's own targets."""
        scenario = with_level(self._scenario, trial.budget)
        return Evaluation(Problem(self._network, scenario), trial.actions)

    def _outcomes(self, trial: _Trial, seed: int) -> Outcomes:
        if self._run.stopped_by == "interrupt":
            raise KeyboardInterrupt
        return outcomes_of(self._evaluated(trial), self._draws, _FIRST_SEED + seed, self._run)

    def _as_plan(self, trial: _Trial) -> Plan:
        """Return the plan under the user's own targets. Its gap is the price of its margins."""
        planned, bound = self._evaluated(trial), -math.inf
        problem = planned._problem
        with suppress(StoppedError, KeyboardInterrupt), self._one_search():
            bound = solve(problem, self._gap, self._run, known=trial.actions).bound
        cost = problem.objective.sign * planned.objective
        bound = min(bound, cost)
        wanted = relative_gap(cost, bound) if math.isfinite(bound) else self._gap
        duals = np.zeros(len(planned.limits["value"]))
        return Plan(problem, Solution(trial.actions, cost, bound, duals, wanted))
