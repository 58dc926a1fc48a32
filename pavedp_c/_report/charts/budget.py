"""The objective against the budget (Kong and Fukuda, figure 3)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..._model.errors import InputError
from ..._model.scenario import Scenario
from .. import palette, wording
from ..curve_tables import budget_name, own_budget, turning_point, with_plans
from ..summaries import COST_NAMES
from .description import DASHED, Chart, Line, around, money_axis, scaled_axis

_MOST_MARKED = 40  # points


def cost_against_budget(
    curve: Mapping[str, ArrayLike], scenario: Scenario, planned: float | None = None
) -> Chart:
    """`planned` is the objective of the plan at the scenario's own budget."""
    tried = {name: np.asarray(curve[name]) for name in curve}
    table = with_plans(tried)
    if not len(table["budget"]):
        raise InputError("The curve has no points to draw. Give it budgets that have a plan.")
    table = {name: column[np.argsort(table["budget"])] for name, column in table.items()}
    budgets, objective = table["budget"], table["objective"]
    name, is_marked = wording.objective_name(scenario), len(budgets) <= _MOST_MARKED
    lines = [Line(name, budgets, objective, palette.INK, 2, marker="point" if is_marked else None)]
    if scenario.objective == "life_cycle_cost":
        for index, (kind, label) in enumerate(COST_NAMES.items()):
            if table[f"{kind}_cost"].any():
                lines.append(Line(label, budgets, table[f"{kind}_cost"], palette.series(index)))
    if scenario.objective == "condition":
        name = name.replace("condition", wording.condition_name(scenario))
    if wording.objective_kind(scenario) != "money":
        y = scaled_axis(f"{name}, all years", *around([*objective, planned or objective[0]]))
    else:
        costs = np.concatenate([[0], *(line.y for line in lines)])
        y = money_axis("Discounted cost", *around(costs), scenario)
    if (best := turning_point(table, scenario)) is not None:
        place = ([budgets[best]], [objective[best]])
        lines.append(Line("Best", *place, palette.BANDS["poor"], width=0, marker="ring"))
    if len(stopped := np.setdiff1d(tried["budget"], budgets)):
        floor = np.full(len(stopped), y.low)
        lines.append(Line("Stopped with no plan", stopped, floor, palette.GREY, 0, marker="ring"))
    if (own := own_budget(scenario)) is not None and budgets[0] <= own <= budgets[-1]:
        upright = ([own, own], [y.low, y.high])
        lines.append(Line("Scenario's budget", *upright, palette.GREY, dashes=DASHED))
        if planned is not None:
            lines.insert(0, Line("This plan", [own], [planned], palette.series(5), 0, marker="dot"))
    x = money_axis(budget_name(table, scenario), *around(tried["budget"]), scenario)
    return Chart(x, y, [*lines])
