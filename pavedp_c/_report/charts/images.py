"""Turns a chart into SVG for the page, or a PNG file."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..palette import GREY, INK

_SETTINGS: dict[Any, Any] = {
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans"],
    "svg.fonttype": "none",  # text stays text: small, searchable, and in the reader's fonts
    "svg.hashsalt": "pavedp",
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), INK),
}
_WIDTH = 9.0  # inches
_LEFT, _RIGHT, _BOTTOM, _TOP = 0.75, 2.0, 0.5, 0.28  # margins, inches

# matplotlib's settings belong to the whole process.
_settings_lock = threading.Lock()


@contextmanager
def figure(height_inches: float) -> Iterator[Figure]:
    """Yield a figure that the caller's own matplotlib settings do not change."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with _settings_lock, matplotlib.rc_context(defaults | _SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield Figure((_WIDTH, height_inches))


def svg_chart(draw: Callable[[Axes], object], name: str, height_inches: float = 3.0) -> str:
    with figure(height_inches) as canvas:
        draw(panel(canvas))
        return as_svg(canvas, name)


def panel(canvas: Figure, row: int = 0, rows: int = 1, column: int = 0, columns: int = 1) -> Axes:
    """Return axes within fixed margins: a layout engine would double the time."""
    height = canvas.get_figheight()
    cell_width, cell_height = (_WIDTH - _RIGHT) / columns, height / rows
    left, bottom = column * cell_width + _LEFT, height - (row + 1) * cell_height + _BOTTOM
    size = ((cell_width - _LEFT) / _WIDTH, (cell_height - _BOTTOM - _TOP) / height)
    ax = canvas.add_axes((left / _WIDTH, bottom / height, *size))
    # Given places spare it from measuring every tick label again.
    ax.xaxis.set_label_coords(0.5, -0.3 / (size[1] * height))
    ax.yaxis.set_label_coords(-0.53 / (size[0] * _WIDTH), 0.5)
    ax.set_title("", y=1)
    return ax


def as_svg(canvas: Figure, name: str) -> str:
    """Return an element whose ids, which start with `name`, are unique in a page."""
    text = io.StringIO()
    # A long legend may reach past the fixed margins.
    box = canvas.bbox.union([canvas.bbox, *_legend_boxes(canvas)])
    extent = box.transformed(canvas.dpi_scale_trans.inverted())
    metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    canvas.savefig(text, format="svg", metadata=metadata, bbox_inches=extent, transparent=True)
    svg = text.getvalue()
    svg = re.sub(r"<defs>\s*<style.*?</defs>", "", svg[svg.index("<svg") :], count=1, flags=re.S)

    def own(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", tag[0]).replace("xlink:", "")

    svg = re.sub(r"<[^>]*>", own, svg)
    return re.sub(r'<svg[^>]*?(viewBox="[^"]*")[^>]*>', r"<svg \1>", svg, count=1)


def write_png(draw: Callable[[Axes], object], file: BinaryIO) -> None:
    with figure(4.2) as canvas:
        draw(canvas.add_subplot())
        canvas.set_figwidth(7.5)
        canvas.savefig(file, format="png", dpi=150, bbox_inches="tight", pad_inches=0.15)


def _legend_boxes(canvas: Figure) -> list[Any]:
    legends = [ax.get_legend() for ax in canvas.axes]
    return [box.get_window_extent() for box in legends if box is not None]
