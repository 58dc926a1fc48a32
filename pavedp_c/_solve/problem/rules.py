"""Puts into words the rules that given schedules break. The kernels decide which they are."""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ..._kernels import lanes
from ..._model.arrays import Actions, IntArray
from ..program.expressions import CONDITION
from .job_rules import Jobs
from .no_plan import condition_name
from .problem import Problem

Rule = lanes.Rule

# The scenario's key for each rule on a single job that the kernels apply themselves.
_KERNEL_RULES = {
    Rule.LOCK: "lock",
    Rule.MIN_INTERVAL: "min_interval",
    Rule.FAMILIES: "families",
    Rule.MIN_CONDITION: "min_condition",
    Rule.MAX_CONDITION: "max_condition",
}


class Breach(NamedTuple):
    row: int  # of the schedules given
    year: int
    rule: str  # the scenario's key
    message: str


def breaches(problem: Problem, sections: IntArray, actions: Actions) -> Iterator[Breach]:
    """Yield every broken rule. A run of years below the minimum counts once, in its first."""
    families, treatments = problem.section_model.families, problem.treatments
    trace = problem.simulate(sections, actions, before=(CONDITION, families.current), checks=True)
    (condition,), (found, family) = trace.after, trace.before
    word = condition_name(problem)

    too_low = trace.breaks(Rule.MINIMUM)
    too_low[:, 1:] &= ~too_low[:, :-1].copy()
    for row, year in np.argwhere(too_low).tolist():
        minimum = problem.scenario.condition.minimum
        message = f"{word} falls to {condition[row, year]:.4g}, below the minimum of {minimum:g}"
        yield Breach(row, year, "minimum", message)

    for row, year in np.argwhere(trace.breaks(Rule.COMMITTED)).tolist():
        missing = treatments[problem.committed[int(sections[row])][year]]
        yield Breach(row, year, "committed", f"the committed {missing.name} is missing")

    for rule, key in _KERNEL_RULES.items():
        for row, year in np.argwhere(trace.breaks(rule)).tolist():
            treatment = treatments[actions[row, year] - 1]
            if rule == Rule.LOCK:
                cause = "comes before committed work that is locked"
            elif rule == Rule.FAMILIES:
                cause = f'is not for family "{families.names[int(family[row, year])]}"'
            elif rule == Rule.MIN_INTERVAL:
                earlier = treatments[actions[row, np.flatnonzero(actions[row, :year])[-1]] - 1]
                cause = f"falls within {earlier.min_interval} years of the {earlier.name} before it"
            else:
                side = "at least" if rule == Rule.MIN_CONDITION else "at most"
                bound = getattr(treatment, key)
                cause = f"needs {word} {side} {bound:g}, not {found[row, year]:.4g}"
            yield Breach(row, year, key, f"{treatment.name} {cause}")

    failed = trace.breaks(Rule.WHEN_FALSE)
    for k in (np.unique(actions[failed]) - 1).tolist():
        rows, years = np.nonzero(failed & (actions == k + 1))
        jobs = Jobs(sections[rows], actions[rows], years)
        for at, key, cause in _failed_tests(problem, k, jobs):
            yield Breach(int(rows[at]), int(years[at]), key, f"{treatments[k].name} {cause}")


def _failed_tests(problem: Problem, k: int, jobs: Jobs) -> Iterator[tuple[int, str, str]]:
    """Yield the job, the rule's key and the cause, for each test of treatment k that one fails."""
    tests = problem.section_model.tests[k]
    values = problem.simulator.trace(jobs.sections, jobs.actions, before=[*tests.values()]).before
    for rule, value in zip(tests, values[:, np.arange(len(jobs.years)), jobs.years], strict=True):
        if len(failing := np.flatnonzero(value == 0)):
            own = Jobs._make(column[failing] for column in jobs)
            causes = rule.causes(problem.treatments[k], own, problem.quoter)
            yield from zip(failing.tolist(), repeat(rule.key), causes, strict=False)
