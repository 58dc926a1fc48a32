"""On how many sections the rules allow each treatment in the first year."""

import numpy as np

from ..._kernels import lanes
from ..problem.problem import Problem

# These may break whatever the job is, and so say nothing about it.
_NOT_OF_A_JOB = (lanes.Rule.MINIMUM, lanes.Rule.COMMITTED)


def allowed_counts(problem: Problem) -> dict[str, int]:
    """Raises an InputError where a formula has no value, as a search would."""
    rules = [rule for rule in lanes.Rule if rule not in _NOT_OF_A_JOB]
    counts = {}
    for action, treatment in enumerate(problem.treatments, 1):
        actions = np.full((problem.count, 1), action, np.uint8)
        trace = problem.simulate(problem.sections, actions, checks=True)
        if len(faults := np.flatnonzero(trace.faults())):
            raise problem.quoter.fault(int(faults[0]), actions[faults[0]])
        counts[treatment.name] = int(np.count_nonzero(~trace.breaks(*rules)))
    return counts
