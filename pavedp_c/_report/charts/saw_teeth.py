"""One section's condition over the years (Kong and Fukuda, figure 2)."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ..._solve.evaluation import Evaluation
from .. import palette, wording
from ..sections import find_section
from .style import as_text, legend, prepared, shortened, year_axis


def section_condition(plan: Evaluation, section: str, ax: Axes | None = None) -> Axes:
    """Draw one section's condition under the plan, and with no work."""
    ax = prepared(ax)
    legend(ax, list(draw_section(plan, find_section(plan.network, section), ax).values()))
    return ax


def draw_section(plan: Evaluation, index: int, ax: Axes) -> dict[int, tuple[Artist, str]]:
    """Return the legend's entries by their place in it."""
    scenario, model, years = plan.scenario, plan._problem.model, plan.years["year"]
    actions = np.stack([plan._actions[index], np.zeros(len(years), np.uint8)])
    before = np.empty(actions.shape)
    planned, untreated = model.trace(np.array([index, index], np.int64), actions, before)
    teeth = np.column_stack([np.where(actions[0], before[0], planned), planned]).ravel()
    entries: dict[int, tuple[Artist, str]] = {
        -3: (ax.plot(years.repeat(2), teeth, color=palette.INK, zorder=3)[0], "Planned"),
        -2: (ax.plot(years, untreated, ":", color=palette.GREY)[0], "With no work"),
    }
    if (minimum := scenario.condition.minimum) is not None:
        line = ax.axhline(minimum, color=palette.BANDS["poor"], linestyle="--", linewidth=1)
        entries[-1] = (line, "Minimum")
    for k, treatment in enumerate(scenario.treatment):
        if (done := actions[0] == k + 1).any():
            marker = "osD^"[palette.repeats(k) % 4]
            (dots,) = ax.plot(years[done], planned[done], marker, c=palette.series(k), zorder=4)
            entries[k] = (dots, treatment.name)
    low, high = min(model.scale[0], 0.0), model.scale[1]
    ax.set_ylim(low, high + 0.06 * (high - low) or 1)
    title = shortened(str(plan.network.id[index]))
    # A given y spares matplotlib the search for one, which costs as much as the drawing.
    ax.set_title(title, loc="left", y=1, fontsize="medium", fontweight="bold", **as_text(title))
    ax.set_ylabel(wording.capitalised(wording.condition_name(scenario)))
    year_axis(ax, years[0], len(years))
    return entries
