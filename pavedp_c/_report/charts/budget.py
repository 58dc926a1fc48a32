"""The objective against the budget (Kong and Fukuda, figure 3)."""

from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..._model.errors import InputError
from ..._model.scenario import Scenario
from .. import palette, wording
from ..curve_tables import budget_name, turning_point
from ..summaries import COST_NAMES
from .style import legend, money_axis, prepared

_MOST_MARKED = 40  # points


def cost_against_budget(
    curve: Mapping[str, ArrayLike], scenario: Scenario, ax: Axes | None = None
) -> Axes:
    """Draw a table from `budget_curve`: the objective, and the parts of a life-cycle cost."""
    table = {name: np.asarray(curve[name]) for name in curve}
    if not len(table["budget"]):
        raise InputError("The curve has no points to draw. Give it budgets that have a plan.")
    table = {name: column[np.argsort(table["budget"])] for name, column in table.items()}
    ax, budgets, objective = prepared(ax), table["budget"], table["objective"]
    marker = "o" if len(budgets) <= _MOST_MARKED else ""
    (line,) = ax.plot(budgets, objective, color=palette.INK, lw=2, marker=marker, ms=3.5, zorder=3)
    entries: list[tuple[Artist, str]] = [(line, wording.objective_name(scenario))]
    if scenario.objective == "life_cycle_cost":
        for index, (kind, name) in enumerate(COST_NAMES.items()):
            if table[f"{kind}_cost"].any():
                (line,) = ax.plot(budgets, table[f"{kind}_cost"], color=palette.series(index))
                entries.append((line, name))
    if (best := turning_point(table, scenario)) is not None:
        (ring,) = ax.plot(budgets[best], objective[best], "o", ms=11, mfc="none", mew=1.5)
        ring.set_color(palette.BANDS["poor"])
        entries.append((ring, "Best"))
    own = scenario.budget.total if scenario.budget.yearly is None else scenario.budget.yearly
    if isinstance(own, float | int) and budgets[0] <= own <= budgets[-1]:
        entries.append((ax.axvline(own, color=palette.GREY, linestyle="--"), "Scenario's budget"))

    ax.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))
    money_axis(ax.xaxis, budget_name(table, scenario), budgets[-1], scenario)
    if scenario.objective == "condition":
        ax.set_ylabel(f"Mean {wording.condition_name(scenario)} over all years")
    else:
        ax.update_datalim([(budgets[0], 0)])
        ax.autoscale_view()
        money_axis(ax.yaxis, "Discounted cost", np.abs(objective).max(), scenario)
    legend(ax, entries)
    return ax
