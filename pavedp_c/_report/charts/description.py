"""What a chart shows, apart from how it is drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..._model.scenario import Scenario
from .. import wording

Dashes: TypeAlias = tuple[float, ...]  # lengths on and off, in line widths
SOLID: Dashes = ()
DASHED: Dashes = (4, 2)
DOTTED: Dashes = (1, 1.5)
DASH_DOT: Dashes = (5, 2, 1, 2)

# In points, which are also the units of the page's SVG.
MARKER_SIZES = {"point": 3.5, "dot": 6.0, "ring": 11.0}
HALF_BAR = 0.4
MOST_TICKS = 6  # intervals along an axis
TICK_STEPS = (1, 2, 5, 10)


@dataclass(frozen=True)
class Line:
    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str
    width: float = 1.5  # points; 0 for markers alone
    dashes: Dashes = SOLID
    marker: Literal["point", "dot", "ring"] | None = None


@dataclass(frozen=True)
class Bars:
    label: str
    x: ArrayLike
    base: ArrayLike
    top: ArrayLike
    colour: str


@dataclass(frozen=True)
class Band:
    """A filled ribbon between two lines."""

    label: str
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: str


Series: TypeAlias = Line | Bars | Band


class Axis(NamedTuple):
    label: str
    low: float
    high: float
    tick_text: Callable[[float], str] = "{:z.6g}".format
    whole: bool = False  # ticks only at whole numbers


class Chart(NamedTuple):
    x: Axis
    y: Axis
    series: Sequence[Series]  # in the legend's order; the first is drawn on top
    title: str = ""
    outlook_from: float | None = None  # the x from which it is shaded


def outlook_of(scenario: Scenario) -> float | None:
    """Return where the outlook starts on an axis of years, if there is one."""
    return wording.programme_end(scenario) + 0.5 if wording.has_outlook(scenario) else None


def around(values: ArrayLike) -> tuple[float, float]:
    """Return a range that holds these values with a margin. Unknown ones are passed over."""
    known = np.asarray(values, float)
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
    margin = max(0.05 * (high - low), 1e-4 * abs(high)) or 1.0
    return low - margin, high + margin


def year_axis(first: int, count: int) -> Axis:
    return Axis("Year", first - 0.6, first + count - 0.4, "{:.0f}".format, whole=True)


def scaled_axis(label: str, low: float, high: float, unit: str = "") -> Axis:
    """Return an axis that counts large values in millions or more."""
    size, word = wording.magnitude(max(-low, high))
    unit = f"{word} {unit}".strip()
    return Axis(f"{label} ({unit})" if unit else label, low, high, lambda x: f"{x / size:z,.7g}")


def money_axis(label: str, low: float, high: float, scenario: Scenario) -> Axis:
    return scaled_axis(label, low, high, scenario.currency)


def shortened(label: str, longest: int = 40) -> str:
    label = "".join(letter if letter.isprintable() else " " for letter in label)
    return label if len(label) <= longest else f"{label[: longest - 1]}…"
