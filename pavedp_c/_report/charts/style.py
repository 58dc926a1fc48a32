"""What all charts share: their axes, legends and the handling of users' text."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..._model.scenario import Scenario
from .. import wording
from ..palette import FAINT

_LONGEST_LABEL = 40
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


def prepared(ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color=FAINT)
    ax.set_axisbelow(True)
    ax.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    return ax


def year_axis(ax: Axes, first: int, count: int) -> None:
    ax.set_xlim(first - 0.6, first + count - 0.4)
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    ax.xaxis.set_major_formatter("{x:.0f}")
    ax.set_xlabel("Year")


def money_axis(axis: Axis, label: str, largest: float, scenario: Scenario) -> None:
    size, word = wording.magnitude(largest)
    axis.set_major_formatter(FuncFormatter(lambda amount, _: f"{amount / size:z,.6g}"))
    unit = f"{word} {scenario.currency}".strip()
    axis.set_label_text(f"{label} ({unit})" if unit else label, **as_text(unit))


def legend(ax: Axes, entries: Sequence[tuple[Artist, str]]) -> None:
    """Put a legend to the right of the axes, where it hides nothing."""
    labels = [shortened(label) for _, label in entries]
    box = ax.legend(
        [handle for handle, _ in entries],
        [""] * len(entries),  # a label that starts with _ would be dropped
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        borderaxespad=0,
        frameon=False,
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set(text=label, **as_text(label))


def shortened(label: str) -> str:
    label = "".join(letter if letter.isprintable() else " " for letter in label)
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"


def as_text(text: str) -> dict[str, Any]:
    """Return the properties that draw a user's text as it is: $ is not mathematics."""
    properties: dict[str, Any] = {"parse_math": False, "usetex": False}
    if not text.isascii():
        properties["fontfamily"] = [*rcParams["font.family"], *_wide_font()]
    return properties


@cache
def _wide_font() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return [name for name in _WIDE_FONTS if name in installed][:1]
