"""The pages of `pavedp fit` and `pavedp stress`."""

from collections.abc import Sequence
from typing import BinaryIO

from ..._wear.factors import BAND_SHARE
from ..._wear.fit.fitted import Fit
from ..._wear.stress.spread import Stress
from .. import wording
from ..listing import Number
from ..page.templates import filled
from . import fit_charts, fit_tables, in_plan, stress_tables, uncertainty_text

_MOST_DRAWN_FAMILIES = 20


def write_fit_page(fit: Fit, surveys_name: str, file: BinaryIO) -> None:
    largest = sorted(fit.curves, key=lambda name: -fit.families[name]["sections"])
    charts = [fit_charts.curve_and_surveys, fit_charts.yearly_drop][: 2 if fit._years else 1]
    panels = [chart(fit, name) for name in largest[:_MOST_DRAWN_FAMILIES] for chart in charts]
    how_to_read = (
        "On the left, each section is placed on the curve by one survey, and a dot shows where a "
        "later survey found it, with no work between. On the right is the drop in one year."
        if fit._years
        else "Each dot is a section, placed by its age after the point where the curve has the "
        "condition of a new road."
    )
    page = filled(
        "fit.html",
        title=f"Wear fitted to {surveys_name}",
        scope=fit_tables.scope(fit),
        figures=_fit_figures(fit),
        verdict=fit_tables.verdict(fit),
        notes=fit.warnings,
        how_to_read=f"{how_to_read} Large families show a sample.",
        panels=panels,
        keys=list({each.label: each for panel in panels for each in panel.series}.values()),
        tables={
            "families": fit_tables.families(fit),
            "points": fit_tables.points(fit),
            "errors": fit_tables.errors(fit),
            "network_means": fit_tables.network_means(fit),
            "uncertainty": uncertainty_text.spreads(fit.scenario),
            "work": fit_tables.work(fit),
            "work_rises": fit_tables.work_rises(fit),
        },
    )
    file.write(page)


def _fit_figures(fit: Fit) -> list[tuple[str, str]]:
    tested = fit.backtest
    ahead = f"{wording.counted(tested['years_ahead'], 'year')} ahead" if fit._years else "by age"
    labels = {
        "fitted": f"Mean error of the fitted curves, {ahead}",
        "scenario": "Mean error of the scenario's own curves",
        "no_change": 'Mean error of "no change"',
    }
    errors = tested["error_percent"]
    return [
        *(
            (str(Number(errors[method] * fit._scale.point)), label)
            for method, label in labels.items()
            if method in errors
        ),
        (f"{tested['share_in_band']:.0%}", f"Held-out surveys inside the {BAND_SHARE:.0%} band"),
    ]


def write_stress_page(stress: Stress, notes: Sequence[str], file: BinaryIO) -> None:
    plan = stress._planned
    page = filled(
        "stress.html",
        title=f"Stress test: {plan.scenario.name}" if plan.scenario.name else "Stress test",
        scope=wording.scope(plan.network, plan.scenario),
        forecast_error=uncertainty_text.forecast_error(plan.scenario),
        parts=list(in_plan.stress_parts(stress)),
        tables=[stress_tables.by_year(stress, "mean_condition"), stress_tables.last_year(stress)],
        notes=notes,
    )
    file.write(page)
