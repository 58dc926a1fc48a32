"""The two ways of putting a year's jobs in order."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._kernels import funding
from ..._model.arrays import FloatArray
from .appraisal import Jobs
from .programme import Programme

# Stands in for a price of nothing, so that free work comes first and ratios stay finite.
LEAST_PRICE = 1e-30


class Ranked(NamedTuple):
    rank: FloatArray  # the highest is funded first
    worth: FloatArray  # decides among the jobs of one section


Ranking: TypeAlias = Callable[[Programme, Jobs, int], Ranked]


def worst_first(programme: Programme, jobs: Jobs, year: int) -> Ranked:
    """Rank sections by their condition, and give each its best value for money."""
    value_for_money = jobs.benefit / np.maximum(jobs.price, LEAST_PRICE)
    return Ranked(-programme.course.condition[jobs.section, year], value_for_money)


def benefit_cost(programme: Programme, jobs: Jobs, year: int) -> Ranked:
    """Rank jobs by what they add to a section's cheaper jobs, for each unit of extra price."""
    discount = programme.problem.objective.weight[year]
    price = np.maximum(jobs.price * discount, LEAST_PRICE)
    ratio = np.empty(len(price))
    funding.incremental_ratios(jobs.section, price, jobs.benefit, ratio)
    return Ranked(ratio, jobs.net)


RANKINGS: dict[str, Ranking] = {"worst_first": worst_first, "benefit_cost": benefit_cost}
