"""Charts of the whole network, year by year."""

from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ..._model.arrays import AnyArray, FloatArray
from ..._model.errors import InputError
from ..._solve.evaluation import Evaluation
from .. import palette, wording
from ..summaries import spend_by_treatment
from .style import legend, money_axis, prepared, year_axis

_HALF_BAR = 0.4  # years
_DASHES = ("-", "--", ":", "-.")
_HATCHES = ("", "///", "...", "xxx")


def spend(plan: Evaluation, ax: Axes | None = None) -> Axes:
    """Draw each year's undiscounted spend by treatment, against the yearly budget."""
    ax, scenario, years = prepared(ax), plan.scenario, plan.years["year"]
    entries: list[tuple[Artist, str]] = []
    base = np.zeros(len(years))
    for k, amounts in enumerate(spend_by_treatment(plan)):
        if amounts.any():
            bars = _bars(ax, years, base, amounts, palette.series(k))
            bars.set_hatch(_HATCHES[palette.repeats(k) % len(_HATCHES)])
            entries.insert(0, (bars, scenario.treatment[k].name))
            base = base + amounts
    largest = float(base.max())
    if scenario.budget.yearly is not None:
        budget = np.broadcast_to(scenario.budget.yearly, len(years))
        edges = np.append(years, years[-1] + 1) - 0.5
        (line,) = ax.step(edges, [*budget, budget[-1]], "--", where="post", color=palette.INK)
        entries.insert(
            0, (line, "Budget, carried over" if scenario.budget.carry_over else "Budget")
        )
        largest = max(largest, float(budget.max()))
    ax.set_ylim(0, 1.08 * largest or 1)
    money_axis(ax.yaxis, "Spend", largest, scenario)
    year_axis(ax, years[0], len(years))
    legend(ax, entries)
    return ax


def condition_shares(plan: Evaluation, ax: Axes | None = None) -> Axes:
    """Draw each year's shares of area in good, fair and poor condition."""
    ax, years = prepared(ax), plan.years["year"]
    poor, good = plan._bands
    labels = {
        "poor": f"Poor (below {poor:g})",
        "fair": "Fair",
        "good": f"Good ({good:g} or more)",
    }
    entries: list[tuple[Artist, str]] = []
    base = np.zeros(len(years))
    for band, label in labels.items():
        shares = plan.years[f"share_{band}"]
        entries.insert(0, (_bars(ax, years, base, shares, palette.BANDS[band]), label))
        base = base + shares
    ax.set_ylim(0, 1)
    ax.yaxis.set_major_formatter("{x:.0%}")
    ax.set_ylabel("Share of area")
    year_axis(ax, years[0], len(years))
    legend(ax, entries)
    return ax


def mean_condition(plans: Mapping[str, Evaluation], ax: Axes | None = None) -> Axes:
    """Draw the area-weighted mean condition by year, one line for each named plan or baseline."""
    if not plans:
        raise InputError("There are no plans to draw. Give a dict of plans by name.")
    ax, scenarios = prepared(ax), [plan.scenario for plan in plans.values()]
    starts = {each.start_year for each in scenarios}
    # One scenario may count from 1 and another from 2026.
    first = starts.pop() if len(starts) == 1 else 1
    entries: list[tuple[Artist, str]] = []
    for index, (name, plan) in enumerate(plans.items()):
        (line,) = ax.plot(
            first + np.arange(plan.scenario.years),
            plan.years["mean_condition"],
            color=palette.series(index),
            # Dashes let a line show through one that covers it.
            linestyle=_DASHES[(index + palette.repeats(index)) % len(_DASHES)],
            marker="o" if plan.scenario.years == 1 else "",
            linewidth=2,
            zorder=3 if index == 0 else 2,
        )
        entries.append((line, str(name)))
    year_axis(ax, first, max(each.years for each in scenarios))
    names = {wording.condition_name(each) for each in scenarios}
    ax.set_ylabel(f"Mean {names.pop() if len(names) == 1 else 'condition'}")
    legend(ax, entries)
    return ax


def _bars(
    ax: Axes, years: AnyArray, base: FloatArray, heights: FloatArray, colour: str
) -> PolyCollection:
    """One collection is drawn many times as fast as `ax.bar`'s separate rectangles."""
    x = years[:, None] + _HALF_BAR * np.array([-1, 1, 1, -1])
    y = base[:, None] + heights[:, None] * np.array([0, 0, 1, 1])
    bars = PolyCollection(list(np.dstack([x, y])[heights > 0]), facecolors=colour, linewidths=0)
    ax.add_collection(bars, autolim=False)
    return bars
