"""Messages for problems that have no plan: why not, and what would do."""

import math

from ..._model.arrays import IntArray
from ..._model.errors import InfeasibleError, InputError, listed
from .limits import TOTAL_BUDGET, money
from .problem import Problem


def condition_name(problem: Problem) -> str:
    return "PSI" if problem.scenario.condition.model == "aashto" else "condition"


def named(problem: Problem, sections: IntArray) -> tuple[str, list[str]]:
    """Return "this section" or "these 3 sections", and the ids."""
    ids = problem.network.id[sections].tolist()
    return "this section" if len(ids) == 1 else f"these {len(ids):,} sections", ids


def hopeless_sections(problem: Problem, sections: IntArray) -> InfeasibleError:
    """These sections have no schedule at all, whatever the money."""
    these, ids = named(problem, sections)
    minimum = problem.scenario.condition.minimum
    committed = any(section in problem.committed for section in sections.tolist())
    causes, remedies = [], []
    if minimum is not None:
        fall = "falls" if len(ids) == 1 else "fall"
        causes.append(f"{fall} below {condition_name(problem)} {minimum:g} whatever is done")
        remedies.append("lower condition.minimum, or allow a stronger or more frequent treatment")
        if {str(bar.section) for bar in problem.scenario.barred}.intersection(ids):
            remedies.append("lift the bar on its work")
    if committed:
        causes.append("cannot be in a family that the committed work is for")
        remedies.append("change the committed work")
    return InfeasibleError(
        f"No plan exists: {these} {' or '.join(causes)}: {listed(ids)}. "
        f"{', or '.join(remedies).capitalize()}.",
        sections=ids,
    )


def budget_too_small(problem: Problem, least: float) -> InfeasibleError:
    duties = []
    if problem.scenario.condition.minimum is not None:
        duties.append("keeps the minimum")
    if problem.committed:
        duties.append("pays for the committed work")
    total = problem.scenario.budget.total or 0.0
    enough = math.ceil(least * (1 - 1e-14)) if least >= 1000 else least
    return InfeasibleError(
        f"No plan exists: the least budget that {' and '.join(duties)} is {money(enough)}, "
        f"which is {money(least - total)} more than budget.total. Raise the budget.",
        limits=[TOTAL_BUDGET],
    )


def exact_count(problem: Problem) -> int:
    """Return how many treatments an exact budget buys."""
    price, total = problem.equal_price, problem.scenario.budget.total or 0.0
    if any(each.setup_cost for each in problem.treatments):
        raise InputError(
            "budget.exact needs all work to have one price, but a job's share of a setup_cost "
            "depends on its project. Remove exact."
        )
    if price is None and not problem.has_fixed_prices:
        raise InputError(
            "budget.exact needs all work to have one price, but prices here change with the year "
            "or the section's state. Remove exact."
        )
    if price is None:
        raise InputError(
            "budget.exact needs all work to have one price above 0, but prices run from "
            f"{money(problem.price.min())} to {money(problem.price.max())}. Remove exact."
        )
    count = round(total / price)
    if abs(count * price - total) > 1e-9 * total:
        less = math.floor(total / price) * price
        raise InfeasibleError(
            f"No plan spends exactly {money(total)}, since each treatment costs {money(price)}. "
            f"Set budget.total to {money(less)} or {money(less + price)}, or remove exact.",
            limits=[TOTAL_BUDGET],
        )
    return count


def budget_unspendable(problem: Problem, most: float | None) -> InfeasibleError:
    total = problem.scenario.budget.total or 0.0
    cause = (
        f"the most that can be spent is {money(most)}"
        if most is not None and most < total
        else ("the rules on treatments allow no plan with that much work")
    )
    return InfeasibleError(
        f"No plan spends exactly {money(total)}: {cause}. Change budget.total, or remove exact.",
        limits=[TOTAL_BUDGET],
    )
