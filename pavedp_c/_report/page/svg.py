"""Draws a chart as SVG. The page is always written, so it cannot rely on matplotlib."""

import math
from collections.abc import Iterator
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from ..._model.arrays import FloatArray
from ..charts.description import (
    HALF_BAR,
    MARKER_SIZES,
    MOST_TICKS,
    TICK_STEPS,
    Axis,
    Band,
    Bars,
    Chart,
    Line,
    Series,
)
from ..palette import OUTLOOK

_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 14, 8, 36  # margins, points
_AXIS_LABEL, _DIGIT = 22, 6  # the widths that share the left margin
_OUTLOOK_LABEL = 10  # the room above the plot for it


class _Frame:
    """Places a chart's values in a picture, whose y runs downwards."""

    def __init__(self, chart: Chart, width: float, height: float) -> None:
        self._chart = chart
        self.left, self.right, self.top, self.bottom = _LEFT, width - _RIGHT, _TOP, height - _BOTTOM
        longest = max((len(chart.y.tick_text(value)) for value in ticks(chart.y)), default=0)
        self.left = max(self.left, _AXIS_LABEL + _DIGIT * longest)
        if chart.outlook_from is not None:
            self.top += _OUTLOOK_LABEL

    def x(self, values: ArrayLike) -> FloatArray:
        return _placed(values, self._chart.x, self.left, self.right)

    def y(self, values: ArrayLike) -> FloatArray:
        return _placed(values, self._chart.y, self.bottom, self.top)


def svg(chart: Chart, width: float, height: float) -> str:
    frame = _Frame(chart, width, height)
    parts = list(_axes(chart, frame))
    if chart.outlook_from is not None:
        left = float(frame.x(chart.outlook_from))
        parts.insert(0, outlook(left, frame.right, frame.bottom))
    for series in reversed(chart.series):
        if isinstance(series, Bars):
            parts.append(_bars(series, frame))
        elif isinstance(series, Band):
            parts.append(_band(series, frame))
        else:
            parts.append(_line(series, frame.x(series.x), frame.y(series.y)))
    return f'<svg viewBox="0 0 {width} {height}">{"".join(parts)}</svg>'


def outlook(left: float, right: float, bottom: float) -> str:
    """Return the shade behind the years after the programme, with its label at the top."""
    shade = f'<path d="M{left:g} 0H{right:g}V{bottom:g}H{left:g}z" fill="{OUTLOOK}"/>'
    edge = f'<path class="axis" d="M{left:g} 0V{bottom:g}"/>'
    return shade + edge + text("Outlook", right - 4, 11, ' class="end outlook"')


def key(series: Series) -> str:
    """Return a series' sign for a legend."""
    if not isinstance(series, Line):
        sign = f'<path d="M3 3h18v8H3z" fill="{series.colour}"/>'
    else:
        x = np.array([0.0, 24.0] if series.width else [12.0])
        sign = _line(series, x, np.full(len(x), 7.0), marked=not series.width)
    return f'<svg class="key" viewBox="0 0 24 14">{sign}</svg>'


def ticks(axis: Axis) -> list[float]:
    least = max((axis.high - axis.low) / MOST_TICKS, 1 if axis.whole else 0)
    power = 10.0 ** math.floor(math.log10(least))
    step = power * next(each for each in TICK_STEPS if each * power >= least * (1 - 1e-9))
    first, last = math.ceil(axis.low / step - 1e-9), math.floor(axis.high / step + 1e-9)
    return [count * step for count in range(first, last + 1)]


def _placed(values: ArrayLike, axis: Axis, start: float, end: float) -> FloatArray:
    along: FloatArray = (np.asarray(values, float) - axis.low) / (axis.high - axis.low)
    return (start + along * (end - start)).round(1)


def _axes(chart: Chart, frame: _Frame) -> Iterator[str]:
    left, right, top, bottom = frame.left, frame.right, frame.top, frame.bottom
    for value in ticks(chart.y):
        y = float(frame.y(value))
        yield f'<path class="grid" d="M{left} {y}H{right}"/>'
        yield text(chart.y.tick_text(value), left - 6, y + 3.5, ' class="end"')
    for value in ticks(chart.x):
        x = float(frame.x(value))
        yield f'<path class="axis" d="M{x} {bottom}v4"/>'
        yield text(chart.x.tick_text(value), x, bottom + 15)
    yield f'<path class="axis" d="M{left} {top}V{bottom}H{right}"/>'
    yield text(chart.x.label, (left + right) / 2, bottom + 31)
    yield text(chart.y.label, -(top + bottom) / 2, 12, ' transform="rotate(-90)"')


def text(words: str, x: float, y: float, attributes: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}"{attributes}>{escape(words)}</text>'


def _bars(bars: Bars, frame: _Frame) -> str:
    lefts, rights = (frame.x(np.add(bars.x, side)) for side in (-HALF_BAR, HALF_BAR))
    boxes = zip(lefts, rights, frame.y(bars.base), frame.y(bars.top), strict=True)
    path = "".join(f"M{a} {base}V{top}H{b}V{base}z" for a, b, base, top in boxes if base != top)
    return f'<path d="{path}" fill="{bars.colour}"/>'


def _band(band: Band, frame: _Frame) -> str:
    x, low, high = frame.x(band.x), frame.y(band.low), frame.y(band.high)
    outline = zip([*x, *x[::-1]], [*low, *high[::-1]], strict=True)
    return f'<polygon points="{" ".join(f"{a},{b}" for a, b in outline)}" fill="{band.colour}"/>'


def _line(line: Line, x: FloatArray, y: FloatArray, marked: bool = True) -> str:
    known = np.isfinite(y)  # a formula need have no value once a schedule has broken a rule
    points, drawn = list(zip(x[known].tolist(), y[known].tolist(), strict=True)), ""
    if line.width:
        dashes = " ".join(f"{length * line.width:g}" for length in line.dashes) or "none"
        drawn = (
            f'<polyline points="{" ".join(f"{a},{b}" for a, b in points)}" fill="none" '
            f'stroke="{line.colour}" stroke-width="{line.width}" stroke-dasharray="{dashes}"/>'
        )
    if line.marker is not None and marked:
        paint = 'fill="none" stroke-width="1.5" stroke' if line.marker == "ring" else "fill"
        look = f'r="{MARKER_SIZES[line.marker] / 2}" {paint}="{line.colour}"'
        drawn += "".join(f'<circle cx="{a}" cy="{b}" {look}/>' for a, b in points)
    return drawn
