"""One section's condition over the years (Kong and Fukuda, figure 2)."""

import math

import numpy as np

from ..._solve.results.evaluation import Evaluation
from .. import palette, wording
from ..streets import section_label
from .description import DASHED, DOTTED, Axis, Bars, Chart, Line, outlook_of, year_axis


def section_condition(plan: Evaluation, section: int) -> Chart:
    scenario, years, actions = plan.scenario, plan.years["year"], plan._actions[section]
    # Row n has only the work before year n, so it gives the condition that year's work starts from.
    earlier_work = np.tril(np.tile(actions, (len(years), 1)), -1)
    outcomes = plan._condition_under(np.full(len(years), section, np.int64), earlier_work)
    planned, untreated = plan.condition[section], outcomes[0]
    teeth = np.column_stack([np.where(actions, outcomes.diagonal(), planned), planned]).ravel()
    series: list[Line | Bars] = [
        Line(treatment.name, years[done], planned[done], palette.series(k), 0, marker="dot")
        for k, treatment in enumerate(scenario.treatment)
        if (done := actions == k + 1).any()
    ]
    series.append(Line("Planned", years.repeat(2), teeth, palette.INK))
    series.append(Line("With no work", years, untreated, palette.GREY, dashes=DOTTED))
    x = year_axis(years[0], len(years))
    levels = [0.0, *teeth, *untreated, *plan._bands, plan.condition.max()]
    if (minimum := scenario.condition.minimum) is not None:
        across = ([x.low, x.high], [minimum, minimum])
        series.append(Line("Minimum", *across, palette.BANDS["poor"], 1, DASHED))
        levels.append(minimum)
    low, high = min(filter(math.isfinite, levels)), max(filter(math.isfinite, levels))
    label = wording.capitalised(wording.condition_name(scenario))
    y = Axis(label, low, high + (0.06 * (high - low) or 1))
    return Chart(x, y, series, section_label(plan.network, section), outlook_of(scenario))
