"""Joins the geometry of each section's pieces."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from ...._model.arrays import BoolArray, IntArray
from ...tables.table import Geometry, Shapes
from .pieces import Pieces

Line: TypeAlias = list[list[float]]


@dataclass(frozen=True, eq=False)
class JoinedShapes:
    """`Shapes` in which each section's first row has the geometry of all its rows."""

    apart: Shapes
    pieces: Pieces
    first_rows: IntArray

    @property
    def crs(self) -> str | None:
        return self.apart.crs

    @property
    def metres_per_unit(self) -> float | None:
        return self.apart.metres_per_unit

    @property
    def notes(self) -> tuple[str, ...]:
        return self.apart.notes

    @property
    def flaws(self) -> Mapping[str, BoolArray]:
        return self.apart.flaws

    def geometry(self) -> Sequence[Geometry]:
        shapes, pieces = list(self.apart.geometry()), self.pieces
        parts: list[list[Mapping[str, Any]]] = [[] for _ in range(pieces.count)]
        for section, row in zip(pieces.section.tolist(), pieces.table.rows.tolist(), strict=True):
            if shape := shapes[row]:
                parts[section].append(shape)
        for row, own in zip(self.first_rows.tolist(), parts, strict=True):
            shapes[row] = _joined(own) if len(own) > 1 else next(iter(own), None)
        return shapes


def _joined(shapes: list[Mapping[str, Any]]) -> Geometry:
    kind, *other_kinds = {shape["type"].removeprefix("Multi") for shape in shapes}
    if other_kinds or kind == "GeometryCollection":
        return {"type": "GeometryCollection", "geometries": shapes}
    parts = [
        part
        for shape in shapes
        for part in ([shape["coordinates"]] if shape["type"] == kind else shape["coordinates"])
        if part
    ]
    if kind == "LineString":
        parts = _fused(_end_to_end(parts))
    if len(parts) == 1:
        return {"type": kind, "coordinates": parts[0]}
    return {"type": f"Multi{kind}", "coordinates": parts}


def _end_to_end(lines: list[Line]) -> Sequence[Line]:
    """Put the lines in order and in one direction, by adding the nearest at either end."""
    if all(one[-1] == following[0] for one, following in pairwise(lines)):
        return lines
    tips = np.array([complex(*line[at][:2]) for line in lines for at in (0, -1)])
    chain, ends = deque(lines[:1]), tips[:2].copy()
    tips[:2] = np.inf
    for _ in lines[1:]:
        side, tip = divmod(int(np.abs(tips - ends[:, None]).argmin()), len(tips))
        line = lines[tip // 2][:: -1 if tip % 2 == side else 1]
        (chain.append if side else chain.appendleft)(line)
        ends[side] = tips[tip ^ 1]
        tips[[tip, tip ^ 1]] = np.inf
    return chain


def _fused(lines: Sequence[Line]) -> list[Line]:
    fused: list[Line] = []
    for line in lines:
        if fused and fused[-1][-1] == line[0]:
            fused[-1] += line[1:]
        else:
            fused.append(list(line))
    return fused
