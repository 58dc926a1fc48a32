"""Why sections get no work in any year, and what would change that."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..._model.arrays import BoolArray, FloatArray, IntArray
from ..._model.parts import TOLERANCE
from ..problem.limits import money
from ..program.expressions import select
from ..projects.setups import Setups, joins_work
from ..results.evaluation import Evaluation
from ..run import chunks

Cause: TypeAlias = Literal["too_dear", "rules", "outranked", "not_worth"]


class Reason(NamedTuple):
    cause: Cause
    words: str  # a clause to follow "because", true of one section or of several
    remedy: str
    detail: str = ""  # a sentence on this section alone


_RULES = Reason(
    "rules",
    "the rules allow no treatment there in any year",
    "Ease the rules of a treatment, or add one that suits.",
)
_OUTRANKED = Reason(
    "outranked",
    "the money does more on other sections",
    "Raise the budget, or add a limit on poor roads.",
)
_NOT_WORTH = Reason(
    "not_worth",
    "work there would not improve the objective within the plan's years",
    "Plan for more years, or add a limit on poor roads.",
)
_NOT_NEEDED = Reason(
    "not_worth",
    "the aim is to spend least, and the limits are met without work there",
    "Add a limit on poor roads.",
)


class PriceCaps:
    """The most that a single job can cost, even if it is its year's only one."""

    def __init__(self, result: Evaluation) -> None:
        self._problem, self._limits = problem, limits = result._problem, result._limits
        self._most = limits.price_caps()
        # A project that lies in several zones may share its set-up among their limits.
        setups = [each.setup_cost * (len(self._most) == 1) for each in problem.treatments]
        self._setup = np.outer(problem.objective.inflation, setups)

    def excess(self, sections: IntArray, prices: FloatArray) -> FloatArray:
        """Return how far these prices, sections x years x treatments, are above the most."""
        excess: FloatArray = prices + self._setup - self._most[self._limits.zone[sections]]
        return excess

    def reason(self, section: int, year: int, k: int, price: float) -> Reason:
        """Return the reason for a job that is above the most."""
        limits, scenario = self._limits, self._problem.scenario
        zone, setup = limits.zone[section], self._setup[year, k]
        row = limits.rows[limits.tightest_cap(zone, year, k)]
        payer = "the budget and the funds" if row.funds is not None else f"the {row.name}"
        payer = payer if row.is_budget else f'"{row.name}"'
        can_save = row.is_budget and not (row.is_summed or scenario.fund)
        can_save &= not scenario.budget.carry_over
        remedy = "Let unspent money carry over (carry_over = true under [budget])"
        remedy = remedy if can_save else "Allow more money"
        when = f"{'year ' * (scenario.start_year < 1000)}{scenario.start_year + year}"
        cost = f"{money(price + setup)} {scenario.currency}".rstrip()
        return Reason(
            "too_dear",
            f"the work that is needed costs more than {payer} can pay for one job",
            f"{remedy}, or split the section into shorter ones.",
            f"Its {scenario.treatment[k].name} in {when} would cost {cost}"
            f"{' with the set-up' * bool(setup)}, and {payer} can pay only "
            f"{money(self._most[zone, year, k])}, even with no other work.",
        )


def reasons_for_no_work(result: Evaluation, sections: IntArray) -> list[Reason]:
    """Return a reason for each of these sections. For one that has work, only "too_dear" holds.

    A section is too dear if a job above the price cap would improve the objective, and either it
    has no other or only such a job would keep it from ending poor.
    """
    problem, caps = result._problem, PriceCaps(result)
    not_worth = _NOT_NEEDED if result.scenario.objective == "spend" else _NOT_WORTH
    is_budget_binding = (result._binding & result._limits.caps_spend).any()
    is_short_of_money = is_budget_binding and not_worth is _NOT_WORTH
    usual = _OUTRANKED if is_short_of_money else not_worth
    first_jobs, reasons = _FirstJobs(result), list[Reason]()
    for part in chunks(len(sections), 200 * problem.years * len(problem.treatments)):
        some = sections[part]
        allowed, prices = first_jobs.of(some)
        excess = np.where(allowed, caps.excess(some, prices), np.inf)
        affordable = excess <= 0
        # A treatment that some year could pay for is not the obstacle.
        excess[np.broadcast_to(affordable.any(axis=1, keepdims=True), excess.shape)] = np.inf
        has_jobs, can_pay = (np.asarray(each.any(axis=(1, 2))) for each in (allowed, affordable))
        saves, gains = first_jobs.effects(some, np.isfinite(excess))
        saves &= ~first_jobs.effects(some, affordable & saves[:, None, None])[0]
        found = [
            usual if is_payable else not_worth if is_allowed else _RULES
            for is_allowed, is_payable in zip(has_jobs.tolist(), can_pay.tolist(), strict=True)
        ]
        for at in np.flatnonzero(gains & (saves | ~can_pay)).tolist():
            year, k = divmod(int(excess[at].argmin()), excess.shape[2])
            found[at] = caps.reason(some[at], year, k, prices[at, year, k])
        reasons += found
    return reasons


class _FirstJobs:
    """The jobs that a section could get as its first. Arrays are sections x years x treatments."""

    def __init__(self, result: Evaluation) -> None:
        self._result, self._problem = result, result._problem
        model = self._problem.section_model
        works = model.dynamics.works
        tests = [
            suits if work.when is None else select(suits, work.when, 0)
            for suits, work in zip(map(model.suits, result.scenario.treatment), works, strict=True)
        ]
        self._watched = [*tests, *(work.price for work in works)]
        self._setups = (
            Setups(self._problem, result._limits) if joins_work(result.scenario) else None
        )

    def of(self, sections: IntArray) -> tuple[BoolArray, FloatArray]:
        """Return which jobs the rules allow, and their prices."""
        idle = np.zeros((len(sections), self._problem.years), np.uint8)
        values = self._problem.simulator.trace(sections, idle, before=self._watched).before
        tests, prices = np.split(values.transpose(1, 2, 0), 2, axis=2)
        allowed = (np.abs(tests) > 0) & np.isfinite(prices)
        if (setups := self._setups) is not None:
            chains = setups.neighbours.chain[setups.neighbours.place[sections]]
            allowed &= ~setups.out_of_reach[chains].reshape(allowed.shape)
        return allowed, np.where(allowed, prices, 0.0)

    def effects(self, sections: IntArray, jobs: BoolArray) -> tuple[BoolArray, BoolArray]:
        """Return where one of these jobs keeps a section from ending poor, and where one improves
        the objective. Each treatment is tried in its first and its last year.
        """
        problem, planned = self._problem, self._result._actions[sections]
        rows, kinds = np.nonzero(jobs.any(axis=1))
        ends = jobs[rows, :, kinds].argmax(axis=1), -1 - jobs[rows, ::-1, kinds].argmax(axis=1)
        rows, actions = np.tile(rows, 2), np.zeros((2 * len(rows), problem.years), np.uint8)
        actions[np.arange(len(rows)), np.concatenate(ends)] = np.tile(kinds, 2) + 1
        trace = problem.simulate(sections[rows], actions)
        saves = trace.after[0, :, -1] >= self._result._bands[0] - TOLERANCE
        gains = trace.cost < problem.simulate(sections, planned).cost[rows]
        count = len(sections)
        return np.bincount(rows, saves, count) > 0, np.bincount(rows, gains, count) > 0
