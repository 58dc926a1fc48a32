"""From a file's history to a Fit."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..._io.network.history import History
from ..._model.arrays import BoolArray
from ..._model.errors import InputError, listed
from ..._model.scenario import Scenario
from ..._solve.run import Run
from . import doubts
from .backtest import backtest, splits_by_section, splits_by_year
from .fitted import Fit, Points
from .spreads import FEWEST_PERIODS, Spreads, fit_spreads
from .surveys import POINTS, Pairs, Scale, Surveys
from .yearly_drops import EDGES, FEWEST_SECTIONS, Curve, FittedCurve, fit_families, scenario_curve

_SHOWN_WORK_RISES = (0.0, 0.05, 0.1, 0.2)
_FEWEST_JOBS = 10
_MOST_FAMILIES = 200
# Surveys whose best is outside these multiples of the curves' best are on another scale.
_SAME_SCALE = (0.15, 1.25)
_YOUNGEST_SHARE = 0.05  # of the sections, whose median condition is taken as that of a new road
_FEWEST_AGES = 3
_NEARLY_NEW = 95.0  # points


def fit_history(history: History, scenario: Scenario, work_rise: float, run: Run) -> Fit:
    run.report("pairing the surveys")
    scale, names = scale_of(history, scenario), family_names(history, scenario)
    surveys, copies = doubts.without_copied_years(surveys_of(history, scale))
    rise = work_rise * POINTS
    pairs = surveys.pairs(rise)
    is_repeated = pairs.section_count >= FEWEST_SECTIONS
    if is_repeated:
        notes = [*copies, *doubts.about_surveys(surveys, rise, scale)]
    else:
        pairs = _pairs_by_age(surveys, _too_little(history, scenario, pairs, copies))
        notes = [*copies, _BY_AGE]
        if (new := pairs.start[0]) < _NEARLY_NEW:
            notes.append(
                f"New sections rate about {scale.from_points(new):.3g}, but a curve has "
                f"{scale.best:g} at age 0. So a section with an age and no condition is forecast "
                "as better than it is."
            )

    run.report("fitting the curves")
    fitted = dict(zip(names, fit_families(pairs, len(names)), strict=True))
    spreads = fit_spreads([each.curve for each in fitted.values()], pairs, is_repeated)
    splits = splits_by_year(pairs) if is_repeated else []
    tested = backtest(
        pairs,
        splits or splits_by_section(pairs),
        [scenario_curve(scenario, name, scale) for name in names],
        scale,
        lambda done: run.report("testing on held-out surveys", fraction=done),
    )
    if is_repeated and not splits:
        notes.append(_BY_SECTION)
    if is_repeated and not np.ptp(pairs.span):
        notes.append(
            "All the surveys are the same time apart, so survey_noise and section_spread cannot "
            "be told apart. Only their joint effect is measured."
        )
    if spreads.network_is_assumed:
        notes.append(
            f"network_spread = {spreads.network} is assumed: measuring it takes {FEWEST_PERIODS} "
            "periods between surveys."
        )
    notes += [*doubts.about_curves(fitted, pairs, scale), *doubts.about_backtest(tested)]
    notes += _about_scenario(scenario, names)

    curves = {name: _points(each.curve, scale) for name, each in fitted.items()}
    uncertainty = _uncertainty(spreads, tested if is_repeated else None, scale)
    return Fit(
        scenario=_with_curves(scenario, curves, uncertainty),
        curves=curves,
        uncertainty=uncertainty,
        backtest=tested,
        families=dict(_families(fitted, pairs, scale)),
        work=list(_work(surveys, rise, names, scale)),
        rate_by_work_rise=list(_rates(surveys, work_rise, scale)) if is_repeated else [],
        warnings=(*history.warnings, *notes),
        _given=scenario,
        _pairs=pairs,
        _scale=scale,
        _years=(int(surveys.year.min()), int(surveys.year.max())) if is_repeated else None,
    )


_BY_AGE = (
    "These curves come from one survey and the sections' ages, which is weak evidence. The old "
    "roads that remain are those that wore slowly, and unrecorded work hides wear, so the curves "
    "are likely too optimistic. Fit again when you have a second survey."
)
_BY_SECTION = (
    "The surveys cover too few years to hold any out, so the test holds out sections, which "
    "flatters the fit. So few surveys also give a weak rate: a shift in one passes for wear."
)


def scale_of(history: History, scenario: Scenario) -> Scale:
    """Return the range of the scenario's curves, widened to hold the surveys."""
    values = [value for points in scenario.condition.curves.values() for _, value in points]
    worst, best = min(values), max(values)
    if not len(history.condition):
        raise InputError(f"{history.name}: no row has both a condition and a year of survey.")
    lowest, highest = float(history.condition.min()), float(history.condition.max())
    least, most = (worst + share * (best - worst) for share in _SAME_SCALE)
    if not least < highest <= most:
        raise InputError(
            f"{history.name}: the conditions run from {lowest:g} to {highest:g}, but the "
            f"scenario's curves from {worst:g} to {best:g}. Put the curves on the surveys' scale, "
            "or give columns.condition a factor."
        )
    return Scale(worst if lowest >= worst else min(lowest, 0.0), max(best, highest))


def family_names(history: History, scenario: Scenario) -> Sequence[str]:
    if history.family is None:
        if len(scenario.condition.curves) > 1:
            raise InputError(
                f"{history.name}: the scenario has several curves, but the surveys have no "
                'family. Name its column under [columns], as in family = "...".'
            )
        return list(scenario.condition.curves)
    if len(history.family_names) > _MOST_FAMILIES:
        raise InputError(
            f"{history.name}: there are {len(history.family_names):,} families; the most is "
            f"{_MOST_FAMILIES}. Group them with a map in columns.family."
        )
    return history.family_names


def surveys_of(history: History, scale: Scale) -> Surveys:
    count = len(history.section)
    unknown = np.full(count, np.nan)
    return Surveys(
        section=history.section,
        family=np.zeros(count, np.int64) if history.family is None else history.family.astype(int),
        year=history.year.astype(np.int64),
        condition=scale.to_points(history.condition),
        last_work_year=unknown if history.last_work_year is None else history.last_work_year,
        age=unknown if history.age is None else history.age,
    )


def _too_little(
    history: History, scenario: Scenario, pairs: Pairs, copies: Sequence[str]
) -> InputError:
    years = np.unique(history.year)
    if not history.has_years:
        remedy = (
            "Give a row for each survey of a section, and name the column of years under "
            '[columns], as in survey_year = "...".'
        )
    elif len(years) == 1:
        is_filtered = scenario.input.where or scenario.input.where_not
        remedy = "Remove any filter on the year under [input]" if is_filtered else "Add another"
        remedy = f"Every survey is of {years[0]:.0f}. {remedy}."
    elif len(history.ids) == len(history.year):
        cause = "No id is in two surveys" if history.has_ids else "The rows have no id"
        remedy = (
            f"{cause}. Under [columns], name the column that is the same in every survey of a "
            'section, as in id = "...". If the road is cut anew each year, name the column of a '
            'longer section under [input], as in merge_by = "...".'
        )
    else:
        remedy = "Add more surveys."
    return InputError(
        f"{history.name}: there is too little data for a curve. It takes {FEWEST_SECTIONS} "
        f"sections surveyed in two years with no work between, and there are {pairs.section_count}"
        f". {''.join(f'{note} ' for note in copies)}{remedy} One survey will do "
        f"if {FEWEST_SECTIONS} sections of different ages have an age or a last_work_year."
    )


def _pairs_by_age(surveys: Surveys, refusal: InputError) -> Pairs:
    pairs = surveys.since_new(POINTS)
    if pairs.section_count < FEWEST_SECTIONS or len(np.unique(pairs.span)) < _FEWEST_AGES:
        raise refusal
    youngest = pairs.span <= np.quantile(pairs.span, _YOUNGEST_SHARE)
    # A line through the ages, followed back from the youngest sections to age 0.
    slope = min(float(np.polyfit(pairs.span, pairs.end, 1)[0]), 0.0)
    new = np.median(pairs.end[youngest] - slope * pairs.span[youngest])
    return surveys.since_new(min(float(new), POINTS))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _points(curve: Curve, scale: Scale) -> Points:
    conditions = scale.from_points(curve.conditions).round(6)
    points: Points = np.column_stack([curve.ages.round(2), conditions]).tolist()
    return points


def _uncertainty(
    spreads: Spreads, tested: Mapping[str, Any] | None, scale: Scale
) -> dict[str, float]:
    uncertainty = {
        "network_spread": round(spreads.network, 2),
        "section_spread": round(spreads.section, 2),
        "survey_noise": _rounded(round(spreads.noise, 2) * scale.point),
    }
    if tested is not None:
        uncertainty["forecast_error"] = _rounded(tested["error_percent"]["fitted"] * scale.point)
        uncertainty["forecast_years"] = tested["years_ahead"]
    return uncertainty


def _with_curves(
    scenario: Scenario, curves: Mapping[str, Points], uncertainty: Mapping[str, float]
) -> Scenario:
    settings = scenario.to_dict()
    own = settings["condition"]["curves"]
    if len(own) == 1 and own.keys() != curves.keys():
        # The lone curve stood for every section, so its name barred no treatment.
        own = {}
        for treatment in settings.get("treatment", ()):
            treatment.pop("families", None)
            treatment.pop("becomes", None)
    settings["condition"]["curves"] = {**own, **curves}
    return Scenario(**{**settings, "uncertainty": uncertainty})


def _about_scenario(scenario: Scenario, names: Sequence[str]) -> Iterator[str]:
    own = scenario.condition.curves
    if len(own) > 1 and (unseen := [f'"{name}"' for name in own if name not in names]):
        yield f"No survey is of family {listed(unseen)}, so the scenario's own curve is kept."
    new = [f'"{name}"' for name in names if name not in own]
    if len(own) > 1 and new and any(each.families for each in scenario.treatment):
        yield (
            f"The scenario had no curve for family {listed(new)}. Add it to the `families` of the "
            "treatments that suit it, or group the families with a map in columns.family."
        )
    if scenario.condition.pace != 1:
        yield (
            "The curves are fitted at a pace of 1, and a plan applies condition.pace on top. "
            "Make sure that the pace averages 1."
        )


def _families(
    fitted: Mapping[str, FittedCurve], pairs: Pairs, scale: Scale
) -> Iterator[tuple[str, dict[str, Any]]]:
    for family, (name, each) in enumerate(fitted.items()):
        own = pairs.take(pairs.family == family)
        rate = own.mean_rate * scale.point if len(own) else None
        assumed = _ranges(each.assumed | each.is_pooled, scale)
        yield name, {"sections": own.section_count, "rate": rate, "assumed": assumed}


def _ranges(tenths: BoolArray, scale: Scale) -> Points:
    """Return the runs of these tenths, each as its highest and lowest condition."""
    turns = np.flatnonzero(np.diff(tenths, prepend=False, append=False))
    ranges: Points = scale.from_points(EDGES[turns]).round(6).reshape(-1, 2).tolist()
    return ranges


def _work(
    surveys: Surveys, rise: float, names: Sequence[str], scale: Scale
) -> Iterator[dict[str, Any]]:
    steps, recorded = surveys.steps(), surveys.recorded_work()
    worked = surveys.work(rise) & (steps.span <= surveys.longest_span)
    for family, name in enumerate(names):
        own = worked & (steps.family == family)
        if own.sum() >= _FEWEST_JOBS:
            before, after = scale.from_points(np.median([steps.start[own], steps.end[own]], axis=1))
            yield {
                "family": name,
                "jobs": int(own.sum()),
                "on_record": int(recorded[own].sum()),
                "before": _rounded(before),
                "after": _rounded(after),
            }


def _rates(surveys: Surveys, used: float, scale: Scale) -> Iterator[dict[str, Any]]:
    for work_rise in sorted({*_SHOWN_WORK_RISES, used}):
        if len(pairs := surveys.pairs(work_rise * POINTS)):
            rate = pairs.mean_rate * scale.point
            yield {"work_rise": work_rise, "rate": rate, "used": work_rise == used}
