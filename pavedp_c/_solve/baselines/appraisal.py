"""What each job that could be done in a year would bring."""

from typing import NamedTuple

import numpy as np

from ..._model.arrays import BoolArray, FloatArray, IntArray
from .accounts import Accounts
from .programme import Course, Programme

# Benefits are counted against leaving the section alone. Counted to the end of a long plan, they
# would credit a job with averting a decay that nobody would allow.
LOOK_AHEAD_YEARS = 10
# For the same reason a job must save more now than it would this much later.
DEFERRAL_YEARS = 5
# Jobs appraised at once: few enough to stay in the processor's cache.
BATCH = 2048


class Jobs(NamedTuple):
    """Work that the rules allow in one year, in order of section."""

    section: IntArray
    treatment: IntArray
    draws: FloatArray  # on the accounts, as `Accounts.draws` gives them
    price: FloatArray
    benefit: FloatArray  # over the look-ahead
    net: FloatArray  # less the discounted price, where the objective counts it
    pays: BoolArray
    lasts_until: IntArray  # the first year below the minimum


def appraise(programme: Programme, accounts: Accounts, year: int) -> Jobs:
    """Return the jobs that are allowed in a year, and that its money could pay for."""
    wanted = programme.candidates(programme.problem.sections, year)
    section, treatment = np.divmod(np.flatnonzero(wanted), wanted.shape[1])
    batches = [
        _appraise(programme, accounts, year, section[at : at + BATCH], treatment[at : at + BATCH])
        for at in range(0, max(len(section), 1), BATCH)
    ]
    return Jobs._make(map(np.concatenate, zip(*batches, strict=True)))


def _appraise(
    programme: Programme, accounts: Accounts, year: int, section: IntArray, treatment: IntArray
) -> Jobs:
    problem = programme.problem
    has_minimum = problem.scenario.condition.minimum is not None
    years = problem.years
    if not (programme.in_money or has_minimum or problem.committed):
        years = max(year + LOOK_AHEAD_YEARS, accounts.years_counted)
    course = programme.follow(section, year, treatment, years)
    price = course.price[:, year]
    savings = _savings(programme, section, course, year)
    benefit = net = savings[:, :LOOK_AHEAD_YEARS].sum(axis=1)
    pays = net > 0
    if programme.in_money:
        benefit = net + problem.objective.discount[year] * price
        deferred = _saving_if_deferred(programme, year + DEFERRAL_YEARS, section, treatment)
        pays = savings.sum(axis=1) > deferred
    draws, lasts_until = accounts.draws(section, course), programme.first_too_low(course, year)
    jobs = Jobs(section, treatment, draws, price.copy(), benefit, net, pays, lasts_until)
    is_possible = ~course.barred[:, year] & (price <= max(accounts.most(), 0.0))
    if problem.committed:
        is_possible &= ~_harms_later_work(programme, section, course, year)
    return jobs if is_possible.all() else Jobs._make(column[is_possible] for column in jobs)


def _savings(programme: Programme, section: IntArray, course: Course, year: int) -> FloatArray:
    """Return what each job saves in its own year and each later one."""
    with np.errstate(invalid="ignore"):
        savings = (
            programme.course.loss[section, year : course.loss.shape[1]] - course.loss[:, year:]
        )
    if programme.problem.has_formulas:
        savings[~np.isfinite(savings)] = 0.0
    return savings


def _saving_if_deferred(
    programme: Programme, year: int, section: IntArray, treatment: IntArray
) -> FloatArray:
    """Return what these jobs would save in a later year; nothing if they could not wait for it."""
    years = programme.problem.years
    if year >= years:
        return np.zeros(len(section))
    course = programme.follow(section, year, treatment, years)
    can_wait = ~course.barred[:, year] & ~course.too_low[:, year - 1]
    can_wait &= programme.actions[section, year] == 0
    saving = _savings(programme, section, course, year).sum(axis=1)
    return np.where(can_wait, np.maximum(saving, 0.0), 0.0)


def _harms_later_work(
    programme: Programme, section: IntArray, course: Course, year: int
) -> BoolArray:
    """Return which jobs make their section's committed work unsuitable, or dearer."""
    later, without = slice(year + 1, None), programme.course
    harmed = course.barred[:, later] & ~without.barred[section, later]
    harmed |= course.price[:, later] > without.price[section, later]
    return np.asarray((harmed & (programme.actions[section, later] > 0)).any(axis=1))
