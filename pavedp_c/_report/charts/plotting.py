"""Draws a chart with matplotlib."""

import warnings
from functools import cache
from typing import Any, BinaryIO

import matplotlib.axis
import numpy as np
from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..palette import FAINT, GREY, OUTLOOK
from .description import (
    HALF_BAR,
    MARKER_SIZES,
    MOST_TICKS,
    TICK_STEPS,
    Axis,
    Band,
    Bars,
    Chart,
    Series,
    shortened,
)

# matplotlib's own font has no Japanese.
_WIDE_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "Yu Gothic",
    "Meiryo",
    "Hiragino Sans",
    "IPAexGothic",
    "IPAGothic",
)


def plot(chart: Chart, ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color=FAINT)
    ax.set_axisbelow(True)
    handles = [
        _drawn(series, ax, zorder=3 - at / len(chart.series))
        for at, series in enumerate(chart.series)
    ]
    if (start := chart.outlook_from) is not None:
        ax.axvspan(start, chart.x.high, color=OUTLOOK, linewidth=0, zorder=0)
        ax.text(start, 1.01, " Outlook", color=GREY, transform=ax.get_xaxis_transform())
    ax.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
    _mark(ax.xaxis, chart.x)
    _mark(ax.yaxis, chart.y)
    if chart.title:
        ax.set_title(shortened(chart.title), loc="left", **_as_text(chart.title))
    # The labels are set afterwards, since one that starts with _ would be dropped.
    legend = ax.legend(
        handles, [""] * len(handles), loc="upper left", bbox_to_anchor=(1, 1), frameon=False
    )
    for text, series in zip(legend.get_texts(), chart.series, strict=True):
        text.set(text=shortened(series.label), **_as_text(series.label))
    return ax


def write_png(chart: Chart, file: BinaryIO) -> None:
    figure = Figure((7.5, 4.2))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        plot(chart, figure.add_subplot())
        figure.savefig(file, format="png", dpi=150, bbox_inches="tight", pad_inches=0.15)


def _drawn(series: Series, ax: Axes, zorder: float) -> Any:
    shared: dict[str, Any] = {"color": series.colour, "zorder": zorder}
    if isinstance(series, Bars):
        heights = np.subtract(series.top, series.base)
        return ax.bar(series.x, heights, 2 * HALF_BAR, series.base, **shared)
    if isinstance(series, Band):
        return ax.fill_between(series.x, series.low, series.high, linewidth=0, **shared)
    (line,) = ax.plot(series.x, series.y, linewidth=series.width, **shared)
    if series.dashes:
        line.set_dashes(series.dashes)
    if series.marker is not None:
        line.set(marker="o", markersize=MARKER_SIZES[series.marker])
    if series.marker == "ring":
        line.set(markerfacecolor="none", markeredgewidth=1.5)
    return line


def _mark(axis: matplotlib.axis.Axis, given: Axis) -> None:
    locator = MaxNLocator(MOST_TICKS, steps=TICK_STEPS, integer=given.whole, min_n_ticks=1)
    axis.set_major_locator(locator)
    axis.set_major_formatter(FuncFormatter(lambda value, _: given.tick_text(value)))
    axis.set_label_text(given.label, **_as_text(given.label))


def _as_text(text: str) -> dict[str, Any]:
    """Return the properties that draw a user's text as it is: $ is not mathematics."""
    properties: dict[str, Any] = {"parse_math": False, "usetex": False}
    if not text.isascii():
        properties["fontfamily"] = [*rcParams["font.family"], *_wide_font()]
    return properties


@cache
def _wide_font() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [name for name in _WIDE_FONTS if name in installed][:1]
