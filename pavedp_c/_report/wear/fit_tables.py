"""A fit in words and tables."""

import math

from ..._wear.factors import BAND_SHARE
from ..._wear.fit.backtest import METHODS
from ..._wear.fit.fitted import Fit
from .. import wording
from ..listing import Entry, Listing, Number


def scope(fit: Fit) -> str:
    sections = wording.counted(fit._pairs.section_count, "section")
    if fit._years is None:
        return f"{sections}, one survey with ages"
    return f"{sections}, surveys from {fit._years[0]} to {fit._years[1]}"


def assumed_part(fit: Fit, family: str) -> str:
    """Return the conditions at which a curve is assumed; no text if there are none."""
    worst, best = fit._scale

    def stretch(high: float, low: float) -> str:
        if math.isclose(high, best):
            return "all" if math.isclose(low, worst) else f"above {low:g}"
        return f"below {high:g}" if math.isclose(low, worst) else f"{high:g} to {low:g}"

    return ", ".join(stretch(*each) for each in fit.families[family]["assumed"])


def families(fit: Fit) -> Listing:
    rows: list[list[Entry]] = [
        [
            name,
            Number(family["sections"], "count"),
            "" if family["rate"] is None else Number(family["rate"]),
            assumed_part(fit, name) or "none",
        ]
        for name, family in fit.families.items()
    ]
    return Listing(
        "Wear by family",
        ["Family", "Sections", "Mean drop a year", "Assumed part of the curve"],
        rows,
        "A part is assumed where few sections were seen in it, or its rate is at a limit. Poor "
        "roads get repaired, so the low end of a curve is likely too optimistic.",
    )


def points(fit: Fit) -> Listing:
    conditions = [condition for _, condition in next(iter(fit.curves.values()))]
    rows: list[list[Entry]] = [
        [name, *(Number(age, decimals=1) for age, _ in curve[1:])]
        for name, curve in fit.curves.items()
    ]
    headers = ["Family", *(f"{condition:.3g}" for condition in conditions[1:])]
    return Listing(f"Years to fall from {conditions[0]:g} to each condition", headers, rows)


def work(fit: Fit) -> Listing:
    rows: list[list[Entry]] = [
        [
            each["family"],
            *(Number(each[key], "count") for key in ("jobs", "on_record")),
            *(Number(each[key]) for key in ("before", "after")),
        ]
        for each in fit.work
    ]
    return Listing(
        "Typical condition around work",
        ["Family", "Jobs", "On record", "Before", "After"],
        rows,
        "Medians of the surveys on each side. Compare them with your treatments' max_condition "
        "and reset_to, which the fit does not change.",
    )


def work_rises(fit: Fit) -> Listing:
    rows: list[list[Entry]] = [
        [
            (f"over {each['work_rise']:.0%} of the scale" if each["work_rise"] else "any rise")
            + " (used)" * each["used"],
            Number(each["rate"]),
        ]
        for each in fit.rate_by_work_rise
    ]
    return Listing(
        "How the rate depends on what counts as work",
        ["Rise counted as work", "Mean drop a year"],
        rows,
        "Too low a threshold takes survey noise for work and overstates wear; too high a one "
        "hides repairs and understates it. --work-rise sets it.",
    )


def errors(fit: Fit) -> Listing:
    tested = fit.backtest
    rows: list[list[Entry]] = [
        [
            wording.capitalised(METHODS[method]),
            Number(error * fit._scale.point),
            Number(error / 100, "share"),
            Number(tested["bias_percent"][method] / 100, "share"),
        ]
        for method, error in sorted(tested["error_percent"].items(), key=lambda item: item[1])
    ]
    return Listing(
        f"Forecast error on {tested['surveys']:,} held-out surveys",
        ["Forecast", "Mean error", "Of the scale", "Bias"],
        rows,
        f"{_how_held_out(fit)} A positive bias is optimistic.",
    )


def _how_held_out(fit: Fit) -> str:
    years = [each["fitted_to"] for each in fit.backtest["rounds"]]
    if not years:
        return "Each fifth of the sections was forecast from the others."
    until = str(years[0]) if len(years) == 1 else f"each of {len(years)} years"
    if len(years) > 1:
        until += f" from {years[0]} to {years[-1]}"
    return f"Fitted to the surveys up to {until}, and tested {_ahead(fit)} later."


def _ahead(fit: Fit) -> str:
    return wording.counted(fit.backtest["years_ahead"], "year")


def network_means(fit: Fit) -> Listing:
    rows: list[list[Entry]] = [
        [
            str(each["fitted_to"]),
            Number(each["surveys"], "count"),
            *(Number(each[key]) for key in ("mean_low", "mean_high", "mean_surveyed")),
            "yes" if _is_inside(each) else "no",
        ]
        for each in fit.backtest["rounds"]
    ]
    return Listing(
        f"The {BAND_SHARE:.0%} band for the mean condition, {_ahead(fit)} ahead",
        ["Fitted to", "Sections", "From", "To", "Surveyed", "Inside"],
        rows,
        "The mean is of the sections that had no work. The periods overlap, so they are not "
        "independent tests.",
    )


def _is_inside(tested: dict[str, float]) -> bool:
    return tested["mean_low"] <= tested["mean_surveyed"] <= tested["mean_high"]


def verdict(fit: Fit) -> str:
    tested, point = fit.backtest, fit._scale.point
    error = tested["error_percent"]
    when = "From its age alone" if fit._years is None else f"Looking {_ahead(fit)} ahead"
    words = (
        f"{when}, a section's forecast is off by {error['fitted'] * point:.3g} on average "
        f"({error['fitted']:.1f}% of the scale)"
    )
    if "scenario" in error:
        words += f"; with the scenario's own curves, by {error['scenario'] * point:.3g}"
    words += (
        f". The {BAND_SHARE:.0%} band held {tested['share_in_band']:.0%} of the held-out surveys"
    )
    if rounds := tested["rounds"]:
        inside = sum(map(_is_inside, rounds))
        words += f", and the network's mean in {inside} of {wording.counted(len(rounds), 'test')}"
    return f"{words}."
