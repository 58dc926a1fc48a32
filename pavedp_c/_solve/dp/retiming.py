"""Variations of given schedules, in which work is done a little earlier or later, or not at all.

A long plan has so many schedules near the best, which differ only in small or late jobs, that a
list of them seldom moves a large job out of a full year. These do.
"""

import numpy as np

from ..._model.arrays import Actions, IntArray
from ..problem.problem import Problem
from ..tuning import integer_search as tuning


def retimed(problem: Problem, sections: IntArray, actions: Actions) -> tuple[IntArray, Actions]:
    """Return sections, and for each a variation of one of its schedules that keeps the rules."""
    schedule, job_year = np.nonzero(actions)
    whole, year = actions[schedule], np.arange(problem.years)
    earlier = np.where(year < job_year[:, None], whole, 0)
    job = np.where(year == job_year[:, None], whole, 0)
    later = whole - earlier - job
    varied = [earlier + later]
    for shift in tuning.RETIMING_YEARS:
        varied.append(_over(earlier + later, _shifted(job, shift)))
        varied.append(_over(earlier, _shifted(job + later, shift)))
    return _repaired(problem, np.tile(sections[schedule], len(varied)), np.vstack(varied))


def _shifted(actions: Actions, years: int) -> Actions:
    margin = abs(years)
    return np.pad(actions, [(0, 0), (margin, margin)])[:, margin - years :][:, : actions.shape[1]]


def _over(below: Actions, above: Actions) -> Actions:
    return np.where(above > 0, above, below)


def _repaired(problem: Problem, sections: IntArray, actions: Actions) -> tuple[IntArray, Actions]:
    """Drop the first job that breaks a rule, a few times, and return the schedules that mends."""
    kept_sections, kept_actions = [], []
    for _ in range(1 + tuning.RETIMING_REPAIRS):
        is_broken = problem.simulator.trace(sections, actions, checks=True).broken != 0
        is_whole = ~is_broken.any(axis=1)
        kept_sections.append(sections[is_whole])
        kept_actions.append(actions[is_whole])
        first = np.arange(len(sections)), is_broken.argmax(axis=1)
        can_mend = ~is_whole & (actions[first] > 0)
        actions[first] = 0
        sections, actions = sections[can_mend], actions[can_mend]
    return np.concatenate(kept_sections), np.vstack(kept_actions)
