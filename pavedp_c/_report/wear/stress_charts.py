"""Draws a measure's band around the plan's forecast."""

import numpy as np

from ..._wear.factors import BAND_SHARE
from ..._wear.stress.spread import Stress
from .. import palette
from ..charts.description import (
    DASHED,
    DOTTED,
    Axis,
    Band,
    Chart,
    Line,
    around,
    outlook_of,
    scaled_axis,
    year_axis,
)
from . import stress_tables


def band_chart(stress: Stress, measure: str) -> Chart:
    band, colour = stress_tables.band_of(stress, measure), palette.series(0)
    years, name = band["year"], stress_tables.measure_name(stress, measure)

    def line(label: str, key: str, colour: str, dashes: tuple[float, ...] = ()) -> Line:
        return Line(label, years, band[key], colour, 2, dashes, "dot" if len(years) == 1 else None)

    lines = [line("Planned", "planned", palette.INK, DASHED), line("Median", "median", colour)]
    lines += _targets(stress, measure)
    label = f"{BAND_SHARE:.0%} of the draws"
    ribbon = Band(label, years, band["low"], band["high"], palette.tint(colour))
    values = np.concatenate([band["low"], band["high"], *(np.ravel(each.y) for each in lines)])
    low, high = around(values)
    if stress_tables.is_share(measure):
        axis = Axis("Share of area", max(low, 0.0), high, lambda share: f"{100 * share:z.4g}%")
    else:
        axis = scaled_axis(name, low, high)
    outlook = outlook_of(stress._planned.scenario)
    return Chart(year_axis(years[0], len(years)), axis, [*lines, ribbon], name, outlook)


def _targets(stress: Stress, measure: str) -> list[Line]:
    """Return the yearly limits on this measure of the whole network."""
    limits, band = stress.limits, stress_tables.band_of(stress, measure)
    planned = dict(zip(band["year"].tolist(), band["planned"].tolist(), strict=True))
    on = "share_below" if measure == "share_poor" else measure
    lines = []
    for name, sense in dict.fromkeys(zip(limits["limit"], limits["sense"], strict=True)):
        own = (limits["limit"] == name) & (limits["sense"] == sense) & (limits["on"] == on)
        years = limits["year"][own].tolist()
        # A limit on a part of the network, or on a sum of years, has other planned values.
        whole = [planned.get(year, np.nan) for year in years]
        if years and np.allclose(limits["planned"][own], whole, rtol=1e-9, atol=0):
            x = np.add.outer(years, [-0.5, 0.5]).ravel()
            y = limits["value"][own].repeat(2)
            lines.append(Line("Limit", x, y, palette.BANDS["poor"], 2, DOTTED))
    return lines
