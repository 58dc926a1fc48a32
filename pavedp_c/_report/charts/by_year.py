"""Charts of the whole network, year by year."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.errors import InputError
from ..._solve.results.evaluation import Evaluation
from .. import funds, palette, wording
from ..summaries import spend_by_treatment, yearly_money
from . import description
from .description import Axis, Bars, Chart, Line, money_axis, outlook_of, year_axis

# Dashes let a line show through one that covers it.
_DASHES = (description.SOLID, description.DASHED, description.DOTTED, description.DASH_DOT)


def spend(plan: Evaluation) -> Chart:
    names = [each.name for each in plan.scenario.treatment]
    return _spend(plan, zip(names, spend_by_treatment(plan), strict=True), palette.series)


def spend_by_fund(plan: Evaluation) -> Chart:
    parts = ((name, own["used"]) for name, own in funds.each_fund(plan))
    return _spend(plan, parts, palette.FUNDS.__getitem__)


def _spend(
    plan: Evaluation, parts: Iterable[tuple[str, FloatArray]], colour: Callable[[int], str]
) -> Chart:
    """Stack the named parts of each year's spend, under a line for its money."""
    scenario, years = plan.scenario, plan.years["year"]
    series: list[Line | Bars] = []
    base = np.zeros(len(years))
    for k, (name, amounts) in enumerate(parts):
        if (amounts := np.nan_to_num(amounts, posinf=0, neginf=0)).any():
            series.insert(0, Bars(name, years, base, base + amounts, colour(k)))
            base = base + amounts
    largest = float(base.max())
    if scenario.budget.yearly is not None:
        label, yearly = yearly_money(scenario)
        label += ", carried over" * scenario.budget.carry_over
        edges = np.add.outer(years, [-0.5, 0.5]).ravel()
        series.insert(0, Line(label, edges, yearly.repeat(2), palette.INK, 1.5, description.DASHED))
        largest = max(largest, float(yearly.max()))
    money = money_axis("Spend", 0, 1.08 * largest or 1, scenario)
    return Chart(year_axis(years[0], len(years)), money, series, outlook_from=outlook_of(scenario))


def condition_shares(plan: Evaluation) -> Chart:
    years, (poor, good) = plan.years["year"], plan._bands
    labels = {"poor": f"Poor (below {poor:g})", "fair": "Fair", "good": f"Good ({good:g} or more)"}
    series: list[Line | Bars] = []
    base = np.zeros(len(years))
    for band, label in labels.items():
        top = base + plan.years[f"share_{band}"]
        series.insert(0, Bars(label, years, base, top, palette.BANDS[band]))
        base = top
    shares = Axis("Share of area", 0, 1, "{:.0%}".format)
    return Chart(
        year_axis(years[0], len(years)), shares, series, outlook_from=outlook_of(plan.scenario)
    )


def measure(plan: Evaluation, name: str, without_work: Evaluation | None = None) -> Chart:
    """Draw one of the scenario's measures, with its yearly limits on the whole network."""
    scenario, years = plan.scenario, plan.years["year"]
    dot: Literal["dot"] | None = "dot" if len(years) == 1 else None
    lines = [Line("This plan", years, plan.years[name], palette.series(0), 2, marker=dot)]
    if without_work is not None:
        values = without_work.years[name]
        lines.append(Line("Do nothing", years, values, palette.GREY, 1.5, description.DOTTED, dot))
    for limit in scenario.limit:
        if limit.on == name and not (limit.where or limit.summed):
            first, last = limit.years or years[[0, -1]]
            edges = np.add.outer(np.arange(first, last + 1), [-0.5, 0.5]).ravel()
            for bound in (limit.min, limit.max):
                if bound is not None and not isinstance(bound, str):
                    steps = np.broadcast_to(bound, last - first + 1).repeat(2)
                    lines.append(
                        Line("Limit", edges, steps, palette.BANDS["poor"], 1.5, description.DASHED)
                    )
    low, high = description.around(np.concatenate([line.y for line in lines]))
    size, word = wording.magnitude(max(-low, high))
    y = Axis(word.capitalize(), low, high, lambda value: f"{value / size:z,.6g}")
    return Chart(year_axis(years[0], len(years)), y, lines, name, outlook_of(scenario))


def mean_condition(plans: Mapping[str, Evaluation]) -> Chart:
    if not plans:
        raise InputError("There are no plans to draw. Give a dict of plans by name.")
    scenarios = [plan.scenario for plan in plans.values()]
    starts = {each.start_year for each in scenarios}
    # One scenario may count from 1 and another from 2026.
    first = starts.pop() if len(starts) == 1 else 1
    means = [plan.years["mean_condition"] for plan in plans.values()]
    series: list[Line | Bars] = [
        Line(
            str(name),
            first + np.arange(len(mean)),
            mean,
            palette.series(index),
            width=2,
            dashes=_DASHES[index % len(_DASHES)],
            marker="dot" if len(mean) == 1 else None,
        )
        for index, (name, mean) in enumerate(zip(plans, means, strict=True))
    ]
    names = {wording.condition_name(each) for each in scenarios}
    label = f"Mean {names.pop() if len(names) == 1 else 'condition'}"
    condition = Axis(label, *description.around(np.concatenate(means)))
    outlooks = {outlook_of(each) if each.start_year == first else None for each in scenarios}
    outlook = outlooks.pop() if len(outlooks) == 1 else None
    return Chart(year_axis(first, max(map(len, means))), condition, series, outlook_from=outlook)
