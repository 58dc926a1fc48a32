"""Where to draw each section: on a map, or failing that along a strip for its route."""

import math
from dataclasses import dataclass

import numpy as np

from ..._model.arrays import AnyArray, FloatArray, IntArray
from ..._model.network import Network
from ..._model.scenario import Scenario
from ..._solve.projects.neighbours import find_neighbours
from ..page.maps import line_points


@dataclass(frozen=True, eq=False)
class Outline:
    """Lines to draw the sections with. Made by `outline`.

    Attributes
    ----------
    points : array of float
        Rows of x and y, with y running down. A map's longer side runs from 0 to 1. On a strip
        chart x does so along each route, and y is the route's place in `routes`.
    starts : array of int
        Each line's first point. A line ends where the next one starts.
    section : array of int
        Each line's section, as its place in the network.
    routes : tuple of str
        The names of the strips, longest first; empty for a map.
    """

    points: FloatArray
    starts: IntArray
    section: IntArray
    routes: tuple[str, ...] = ()


def on_map(network: Network) -> Outline | None:
    points, section, starts = line_points(network._source.geometry() or ())
    if not len(points):
        return None
    if network._source.crs is None and (np.abs(points) <= (360, 90)).all():
        points[:, 0] *= math.cos(math.radians(np.median(points[:, 1])))
    points[:, 1] *= -1
    points -= points.min(axis=0)
    return Outline(points / (points.max() or 1), starts, section[starts])


def on_strips(network: Network, scenario: Scenario) -> Outline | None:
    """A route's sections are laid end to end: as neighbours, or else in the file's order."""
    if scenario.projects is not None and scenario.projects.route is not None:
        neighbours = find_neighbours(network, scenario.projects)
        return _strips(network, neighbours.section, neighbours.route)
    if network.name is None or len(set(network.name.tolist())) == len(network):
        return None
    return _strips(network, np.arange(len(network)), network.name)


def _strips(network: Network, sections: IntArray, route_names: AnyArray) -> Outline:
    names, route = np.unique(route_names.astype(object), return_inverse=True)
    longest_first = np.argsort(-np.bincount(route, network.length[sections]), kind="stable")
    names, route = names[longest_first], np.argsort(longest_first)[route]
    order = np.argsort(route, kind="stable")
    sections, route = sections[order], route[order]
    lengths = network.length[sections]
    totals = np.bincount(route, lengths)
    ends = np.cumsum(lengths) - (np.cumsum(totals) - totals)[route]
    along = np.column_stack([ends - lengths, ends]) / np.maximum(totals, 1e-12)[route, None]
    points = np.column_stack([along.ravel(), route.repeat(2)])
    labels = tuple(name or "(no route)" for name in names.tolist())
    return Outline(points, np.arange(0, len(points), 2), sections, labels)
