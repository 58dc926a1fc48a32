"""The public charts draw the plan's own numbers."""

import io

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from report_cases import REBUILD, SEAL, paper_plan

import pavedp_c as pv
from pavedp_c import charts


@pytest.fixture
def ax():
    return Figure().add_subplot()


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def bar_heights(bars):
    return [bar.get_height() for bar in bars]


def test_spend(ax, awkward_plan):
    assert charts.spend(awkward_plan, ax) is ax
    assert legend_of(ax) == ["Budget", REBUILD, SEAL]
    drawn = sum(sum(bar_heights(bars)) for bars in ax.containers)
    assert drawn == pytest.approx(awkward_plan.years["spend"].sum())
    assert set(ax.lines[0].get_ydata()) == {150_000}


def test_condition_shares(ax):
    charts.condition_shares(paper_plan(), ax)
    for bars, band in zip(ax.containers, ("good", "fair", "poor"), strict=True):
        assert sum(bar_heights(bars)) == pytest.approx(paper_plan().years[f"share_{band}"].sum())


def test_mean_condition_keeps_any_name(ax):
    plan = paper_plan()
    nothing = pv.baseline(plan.network, plan.scenario, "do_nothing")
    charts.mean_condition({"_draft": plan, r"$\bad{$": nothing}, ax)
    assert legend_of(ax) == ["_draft", r"$\bad{$"]
    assert ax.lines[1].get_ydata().tolist() == nothing.years["mean_condition"].tolist()
    ax.figure.savefig(io.BytesIO(), format="png")


def test_saw_teeth_jump_in_the_years_of_work(ax):
    charts.section_condition(paper_plan(), "P-5", ax)
    years, condition = ax.lines[legend_of(ax).index("Planned")].get_data()
    assert years[1:][np.diff(condition) > 0].tolist() == [4, 14]
    assert condition[1::2].tolist() == paper_plan().condition[4].tolist()
    with pytest.raises(pv.InputError, match="no section"):
        charts.section_condition(paper_plan(), "P-6", ax)


def test_cost_against_budget_marks_twelve_overlays(ax):
    plan = paper_plan()
    charts.cost_against_budget(pv.budget_curve(plan.network, plan.scenario), plan.scenario, ax)
    lines = dict(zip(legend_of(ax), ax.lines, strict=True))
    parts = sum(lines[name].get_ydata() for name in ("Repair", "Maintenance", "Road users"))
    assert parts == pytest.approx(lines["Life-cycle cost"].get_ydata())
    assert lines["Best"].get_xdata() == pytest.approx([12 * 28e6])


def test_with_no_axis_the_current_one_is_used():
    matplotlib.use("agg")
    assert charts.spend(paper_plan()) is pyplot.gca()
    pyplot.close()
