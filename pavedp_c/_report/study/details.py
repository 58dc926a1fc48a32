"""What the engineer checks: how sure each figure is, and each choice year by year."""

import math
from collections.abc import Iterator

from ..._solve.analysis.backlog import BACKLOG
from ..._solve.analysis.funding_study import HOLD, RAISE, Study, StudyScenario
from .. import summaries, wording
from ..listing import Listing, numbers
from .first_page import label


def failures(study: Study) -> list[str]:
    return [f"{label(each)}: {each.message}" for each in study.scenarios if each.message]


def proofs(study: Study) -> Iterator[str]:
    """Yield how far from the best each search can be."""
    for choice in study.scenarios:
        if choice.gap is None:
            continue
        within = f"proven to be within {wording.percent(choice.gap, upwards=True)} of"
        subject, best = "the plan", "the best"
        if choice.scenario in (HOLD, RAISE) and isinstance(choice.budget, float):
            exact = wording.exact_money(
                math.ceil(choice.budget * (1 - 1e-12)), study._idle.scenario
            )
            subject, best = f"{exact} a year", "the least"
        claim = "proven to be" if choice.status == "optimal" else within
        claim = claim if choice.gap < 1 else "not proven to be near"
        yield f"{label(choice)}: {subject} is {claim} {best}."


def by_year(choice: StudyScenario) -> Listing | None:
    if choice.plan is None or choice.years is None:
        return None
    listing = summaries.years(choice.plan)
    backlogs = numbers(choice.years[BACKLOG], "money")
    return listing._replace(
        title=label(choice),
        headers=[*listing.headers, wording.in_currency("Backlog", choice.plan.scenario)],
        rows=[(*row, backlog) for row, backlog in zip(listing.rows, backlogs, strict=True)],
    )
