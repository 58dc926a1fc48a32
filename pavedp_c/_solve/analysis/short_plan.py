"""Warns of a life-cycle plan that ends before its work has paid back."""

import numpy as np

from ..._model.parts import TOLERANCE
from ..._model.warn import warn
from ..problem.problem import Problem
from ..program.expressions import CONDITION

# From this length on, discounting leaves little of what work is worth after the plan.
LONG_PLAN_YEARS = 20
SAMPLE = 256  # sections


def warn_if_short(problem: Problem) -> None:
    scenario = problem.scenario
    salvage = scenario.costs.salvage_per_m2
    has_salvage = any(salvage) if isinstance(salvage, tuple) else bool(salvage)
    if scenario.objective != "life_cycle_cost" or has_salvage or scenario.years >= LONG_PLAN_YEARS:
        return
    if (name := _outlasting_treatment(problem)) is not None:
        warn(
            f'The plan is short (years = {scenario.years}) beside the life of "{name}", and has no '
            "salvage value. It gives no credit for the life that work has left at the end, and so "
            f"does too little. Set years = {LONG_PLAN_YEARS} or more with programme_years = "
            f"{scenario.programme_years}, or give costs.salvage_per_m2."
        )


def _outlasting_treatment(problem: Problem) -> str | None:
    """Return one that, done in the first year, leaves most sections better at the end than now."""
    sample = problem.sections[:: -(-problem.count // SAMPLE)]
    actions = np.zeros((len(sample), problem.years), np.uint8)
    for k, treatment in enumerate(problem.treatments):
        actions[:, 0] = k + 1
        watched = CONDITION, problem.section_model.suits(treatment)
        trace = problem.simulator.trace(sample, actions, (CONDITION,), watched)
        now, suits = trace.before[:, :, 0]
        is_better = (trace.after[0, :, -1] > now + TOLERANCE)[suits != 0]
        if 2 * is_better.sum() > len(is_better):
            return treatment.name
    return None
