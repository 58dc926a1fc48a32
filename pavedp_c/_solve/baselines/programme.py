"""A schedule that grows a year at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import Actions, BoolArray, FloatArray, IntArray
from ..problem.limits import Limits
from ..problem.problem import Problem
from ..problem.simulator import Trace
from ..program.expressions import CONDITION
from ..run import chunks

# What can bar a job in its own year. A job that leaves its section below the minimum may be done.
_BARS = tuple(rule for rule in lanes.Rule if rule != lanes.Rule.MINIMUM)


class Course(NamedTuple):
    """What some schedules lead to, as schedules x years."""

    condition: FloatArray
    price: FloatArray
    loss: FloatArray  # the discounted life-cycle cost or, for other objectives, lost condition
    amounts: FloatArray  # [quantity]: of those that the limits add up
    too_low: BoolArray  # below the minimum
    barred: BoolArray  # the year's work, or the lack of it, breaks a rule


def committed_actions(problem: Problem) -> Actions:
    actions = problem.no_work()
    for section, work in problem.committed.items():
        for year, k in work.items():
            actions[section, year] = k + 1
    return actions


class Programme:
    """The work so far, with the committed work still to come."""

    def __init__(self, problem: Problem, limits: Limits, tick: Callable[[], None]) -> None:
        self.problem, self.limits, self._tick = problem, limits, tick
        self.in_money = problem.scenario.objective == "life_cycle_cost"
        loss = problem.yearly_cost
        if problem.scenario.objective == "spend":
            loss = -problem.section_model.amount("mean_condition")
        self._watched = (*limits.amounts, CONDITION, loss)
        self.actions = committed_actions(problem)
        self.free_from = np.zeros(problem.count, np.int64)  # the end of the last work's interval
        shape = self.actions.shape
        amounts, flags = np.empty((len(limits.amounts), *shape)), np.empty((2, *shape), bool)
        self.course = Course(np.empty(shape), np.empty(shape), np.empty(shape), amounts, *flags)
        self.used = np.zeros(len(limits))  # of each row of the limits
        # These only save time: the kernels decide whether a job is allowed.
        self._screens = list(map(problem.section_model.suits, problem.treatments))
        self._passes = np.empty((len(self._screens), *shape), bool)
        for part in chunks(problem.count, 400 * problem.years):
            self._follow_again(problem.sections[part])
            self.used += self._use(problem.sections[part])

    def _follow_again(self, sections: IntArray) -> None:
        self._tick()
        schedules = sections, self.actions[sections]
        trace = self.problem.simulator.trace(*schedules, self._watched, self._screens, checks=True)
        self._passes[:, sections] = trace.before != 0
        for whole, part in zip(self.course, self._course(trace), strict=True):
            whole[..., sections, :] = part

    def _course(self, trace: Trace) -> Course:
        condition, loss = trace.after[-2:]
        if self.in_money:
            loss += trace.price * self.problem.objective.discount[: loss.shape[1]]
        too_low, barred = trace.breaks(lanes.Rule.MINIMUM), trace.breaks(*_BARS)
        return Course(condition, trace.price, loss, trace.after[:-2], too_low, barred)

    def _use(self, sections: IntArray) -> FloatArray:
        course = self.course
        # Below the minimum, where no plan goes, a formula need not have a value.
        amounts = np.nan_to_num(course.amounts.take(sections, axis=1), posinf=0.0, neginf=0.0)
        trace = Trace(np.empty(0), course.price[sections], amounts, np.empty(0), np.empty(0, "H"))
        return self.limits.use(sections, self.actions[sections], trace).total(len(self.limits))

    def _with_work(self, section: IntArray, year: int | IntArray, treatment: IntArray) -> Actions:
        actions = self.actions.take(section, axis=0)
        actions[np.arange(len(section)), year] = treatment + 1
        return actions

    def follow(self, section: IntArray, year: int, treatment: IntArray, years: int) -> Course:
        """Return the first `years` of each section's course with one more job."""
        self._tick()
        actions = self._with_work(section, year, treatment)[:, :years]
        trace = self.problem.simulator.trace(section, actions, self._watched, checks=True)
        if (faults := trace.faults()).any():
            row, last = np.argwhere(faults)[0].tolist()
            raise self.problem.quoter.fault(int(section[row]), actions[row, : last + 1])
        return self._course(trace)

    def candidates(self, section: IntArray, year: int | IntArray) -> BoolArray:
        """Return the jobs that the rules may allow in a year, sections x treatments."""
        is_free = (self.free_from[section] <= year) & (self.actions[section, year] == 0)
        found: BoolArray = (self._passes[:, section, year] & is_free).T
        return found

    def quotes(self, section: IntArray, year: int | IntArray) -> FloatArray:
        """Return each treatment's price in a year, sections x treatments; infinite if barred."""
        prices = np.full((len(section), len(self._screens)), np.inf)
        rows, treatment = np.nonzero(self.candidates(section, year))
        years = np.broadcast_to(year, len(section))[rows]
        for part in chunks(len(rows), 400 * self.problem.years):
            at, cells = rows[part], (np.arange(part.stop - part.start), years[part])
            actions = self._with_work(section[at], years[part], treatment[part])
            trace = self.problem.simulator.trace(section[at], actions, checks=True)
            is_barred = trace.breaks(*_BARS)[cells]
            prices[at, treatment[part]] = np.where(is_barred, np.inf, trace.price[cells])
        return prices

    def first_too_low(self, course: Course, year: int) -> IntArray:
        """Return each one's first year below the minimum from `year` on, or the plan's length."""
        if self.problem.scenario.condition.minimum is None:
            return np.full(len(course.too_low), self.problem.years)
        too_low = course.too_low[:, year:]
        return np.where(too_low.any(axis=1), year + too_low.argmax(axis=1), self.problem.years)

    def close(self, year: int, section: IntArray, treatment: IntArray) -> None:
        """Add the year's chosen work, and move past the year."""
        self.used -= self._use(section)
        self.actions[section, year] = treatment + 1
        self._follow_again(section)
        self.used += self._use(section)
        treated = np.flatnonzero(self.actions[:, year])
        kinds = self.actions[treated, year] - 1
        self.free_from[treated] = year + np.take(self.problem.interval, kinds)
