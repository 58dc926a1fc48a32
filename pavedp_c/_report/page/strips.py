"""The strip chart: a row for each route, a column for each year, and the projects along each."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..._solve.results.evaluation import Evaluation
from .. import palette, wording
from ..charts.description import Bars, shortened
from .svg import outlook, text

# More rows than fit a printed page are a list, not a picture.
_MOST_ROUTES = 30
_WIDTH, _LABELS, _HEADER, _ROW, _STRIP, _GUTTER = 660, 150, 30, 14, 9, 5  # points
_NARROWEST_MARK = 1.2
_LEAST_YEAR_WIDTH = 28  # that a year's label needs


class StripChart(NamedTuple):
    svg: str
    keys: list[Bars]
    note: str


def strip_chart(result: Evaluation) -> StripChart | None:
    projects, scenario = result.projects, result.scenario
    if projects is None or not len(projects["year"]):
        return None
    routes, route_of = np.unique([name or "" for name in projects["route"]], return_inverse=True)
    spend = np.bincount(route_of, projects["cost"])
    shown = np.argsort(-spend, kind="stable")[:_MOST_ROUTES]
    colours = {each.name: palette.series(k) for k, each in enumerate(scenario.treatment)}
    starts, ends = result._project_places
    step = (_WIDTH - _LABELS) / scenario.years
    length = step - min(_GUTTER, step / 4)
    parts = [
        text(str(scenario.start_year + year), _LABELS + year * step + length / 2, _HEADER - 6)
        for year in range(0, scenario.years, int(np.ceil(_LEAST_YEAR_WIDTH / step)))
    ]
    for row, route in enumerate(shown.tolist()):
        top, own = _HEADER + row * _ROW, np.flatnonzero(route_of == route)
        name = shortened(routes[route] or "(no route)", 22)
        parts.append(text(name, _LABELS - 6, top + _STRIP - 1, ' class="end"'))
        tracks = [(_LABELS + year * step, length) for year in range(scenario.years)]
        parts.append(_boxes(tracks, top, palette.tint(palette.GREY, 0.3)))
        origin = starts[own].min()
        scale = length / (ends[own].max() - origin or 1)
        widths = np.maximum(scale * (ends[own] - starts[own]), _NARROWEST_MARK)
        lefts = np.minimum(scale * (starts[own] - origin), length - widths)
        lefts += _LABELS + step * (projects["year"][own] - scenario.start_year)
        for treatment, colour in colours.items():
            if (has_it := projects["treatment"][own] == treatment).any():
                parts.append(_boxes(zip(lefts[has_it], widths[has_it], strict=True), top, colour))
    used = set(projects["treatment"][np.isin(route_of, shown)].tolist())
    keys = [Bars(name, (), (), (), colour) for name, colour in colours.items() if name in used]
    note = "Each grey strip is the route in one year, from the first place with work to the last."
    if len(shown) < len(routes):
        note += (
            f" These {len(shown)} of the {len(routes):,} routes with work get the most money: "
            f"{wording.percent(spend[shown].sum() / (spend.sum() or 1))} of it."
        )
    height = _HEADER + len(shown) * _ROW
    if wording.has_outlook(scenario):
        left = _LABELS + scenario.programme_years * step - (step - length) / 2
        parts.insert(0, outlook(left, _WIDTH, height))
    return StripChart(f'<svg viewBox="0 0 {_WIDTH} {height}">{"".join(parts)}</svg>', keys, note)


def _boxes(places: Iterable[tuple[float, float]], top: float, colour: str) -> str:
    """`places` has each box's left and width."""
    path = "".join(f"M{x:.1f} {top}h{width:.1f}v{_STRIP}H{x:.1f}z" for x, width in places)
    return f'<path d="{path}" fill="{colour}"/>'
