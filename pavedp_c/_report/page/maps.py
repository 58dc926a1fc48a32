"""Maps of the sections, as SVG paths on a grid of whole numbers so that they stay small."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._model.arrays import FloatArray, IntArray
from ..._model.parts import TOLERANCE
from ..._solve.results.evaluation import Evaluation
from .. import palette, wording
from ..geojson import Geometries
from ..left_behind import sections_left

_FINEST_GRID = 1600  # steps along the longer side
_MOST_STROKES = 40_000  # about 12 bytes each, in each of three maps
# The nearest years matter most, and hold most sections' first work.
_PERIOD_STARTS = (1, 2, 5, 10)
_PERIOD_COLOURS = ("#c4452f", "#e69f00", "#009e73", "#0072b2", "#6b4c9a")
_NO_WORK = "#b8c0c8"


class Layer(NamedTuple):
    label: str
    colour: str
    path: str


class Map(NamedTuple):
    title: str
    view_box: str
    layers: list[Layer]  # the first is drawn on top


def maps(plan: Evaluation, shapes: Geometries) -> list[Map]:
    """Return when work starts, and the condition in the first and last years."""
    points, section, starts = line_points(shapes)
    if not len(points):
        return []
    in_degrees = plan.network._source.crs is None and (np.abs(points) <= (360, 90)).all()
    if in_degrees:
        points[:, 0] *= math.cos(math.radians(np.median(points[:, 1])))
    points[:, 1] *= -1
    points -= points.min(axis=0)
    points /= points.max() or 1
    grid = _FINEST_GRID
    themes = [
        _first_work(plan),
        *(_condition(plan, n) for n in sorted({0, plan.scenario.years - 1})),
    ]
    while True:
        strokes, owner = _strokes(np.rint(points * grid).astype(np.int64), section, starts)
        drawn = [_distinct(strokes, classes[owner], grid) for _, _, classes in themes]
        excess = max(len(kept) for kept, _ in drawn) / _MOST_STROKES
        if excess <= 1:
            break
        grid = int(grid / max(1.2, math.sqrt(excess)))
    margin = grid / 50
    width, height = points.max(axis=0) * grid + 2 * margin
    view_box = f"{-margin:g} {-margin:g} {width:.1f} {height:.1f}"
    return [
        Map(title, view_box, [Layer(*key, _path(kept[of == at])) for at, key in enumerate(keys)])
        for (title, keys, _), (kept, of) in zip(themes, drawn, strict=True)
    ]


_Theme = tuple[str, list[tuple[str, str]], IntArray]  # title, labels with colours, each's class


def _first_work(plan: Evaluation) -> _Theme:
    years, treated = plan.years["year"], plan._actions > 0
    periods = [period for period in np.split(years, _PERIOD_STARTS) if len(period)]
    labels = [
        wording.year_name(period[0], plan.scenario).capitalize()
        + f" to {period[-1]}" * (len(period) > 1)
        for period in periods
    ]
    period_of = np.repeat(np.arange(len(periods)), [len(period) for period in periods])
    classes = np.where(treated.any(axis=1), period_of[treated.argmax(axis=1)], len(periods))
    keys = [*zip(labels, _PERIOD_COLOURS, strict=False), ("No work", _NO_WORK)]
    if len(left := sections_left(plan)):
        classes[left] = len(keys)
        keys.append(("No work, and ends poor", palette.INK))
    return "When each section is first treated", keys, classes


def _condition(plan: Evaluation, year: int) -> _Theme:
    classes = np.digitize(plan.condition[:, year], np.subtract(plan._bands, TOLERANCE))
    keys = [(band.capitalize(), palette.BANDS[band]) for band in ("poor", "fair", "good")]
    name = wording.year_name(plan.scenario.start_year + year, plan.scenario)
    return f"Condition in {name}", keys, classes


def line_points(shapes: Geometries) -> tuple[FloatArray, IntArray, IntArray]:
    """Return all points, each one's section, and where each line starts among them."""
    lines, owners = [], []
    for section, shape in enumerate(shapes):
        try:
            own = [[(float(point[0]), float(point[1])) for point in line] for line in _lines(shape)]
        except (TypeError, ValueError, LookupError, OverflowError, RecursionError):
            continue  # a section that cannot be drawn is still planned
        for line in own:
            if line and math.isfinite(sum(map(sum, line))):
                lines.append(line * 2 if len(line) == 1 else line)
                owners.append(section)
    sizes = np.array([len(line) for line in lines], np.int64)
    points = np.array([point for line in lines for point in line], float).reshape(-1, 2)
    return points, np.repeat(np.array(owners, np.int64), sizes), np.cumsum(sizes) - sizes


def _lines(shape: Any) -> Iterator[Sequence[Any]]:
    """Yield a geometry's lines and rings; a point is a line of one."""
    if isinstance(shape, Mapping):
        for member in shape.get("geometries") or ():
            yield from _lines(member)
        coordinates = shape.get("coordinates") or ()
        if shape.get("type") == "MultiPoint":
            yield from ([point] for point in coordinates)
        else:
            yield from _lines(coordinates)
    elif isinstance(shape, list | tuple) and shape:
        if not isinstance(shape[0], list | tuple):
            yield [shape]
        elif shape[0] and not isinstance(shape[0][0], list | tuple):
            yield shape
        else:
            for part in shape:
                yield from _lines(part)


def _strokes(cells: IntArray, section: IntArray, starts: IntArray) -> tuple[IntArray, IntArray]:
    """Return x, y, x, y of each step that moves, or that is a line's first, and its section."""
    keep = (cells[1:] != cells[:-1]).any(axis=1)
    keep[starts] = True
    keep[starts[1:] - 1] = False
    return np.hstack([cells[:-1], cells[1:]])[keep], section[:-1][keep]


def _distinct(strokes: IntArray, classes: IntArray, grid: int) -> tuple[IntArray, IntArray]:
    """Where strokes coincide, keep the one that would be on top."""
    key = strokes @ (grid + 1) ** np.arange(4)
    order = np.argsort(classes, kind="stable")
    kept = order[np.unique(key[order], return_index=True)[1]]
    return strokes[kept], classes[kept]


def _path(strokes: IntArray) -> str:
    return "".join(f"M{x} {y}l{to_x - x} {to_y - y}" for x, y, to_x, to_y in strokes.tolist())
