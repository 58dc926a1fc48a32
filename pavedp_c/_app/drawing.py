"""A map's lines and colours in the compact form that static/map.js draws."""

import base64
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import pavedp_c as pv
from pavedp_c import views

from .drafting import draft_of
from .workspace import Result, Workspace


def lines(space: Workspace, result: Result) -> dict[str, Any] | None:
    """Return None if the network has neither geometry nor routes."""
    network, scenario = result.value.network, result.value.scenario
    settings = scenario.columns, scenario.projects
    key = result.inputs.inventory, settings, network.id.tolist()
    found: dict[str, Any] | None = space.cached(
        "lines", key, lambda: _lines(space, network, scenario)
    )
    return found


def colours(keys: list[tuple[str, str]], classes: ArrayLike, title: str) -> dict[str, Any]:
    return {"title": title, "keys": keys, "classes": _packed(classes, "u1")}


def _lines(space: Workspace, network: pv.Network, scenario: pv.Scenario) -> dict[str, Any] | None:
    outline = views.outline(network, scenario)
    if (outline is None or outline.routes) and scenario.projects is None:
        # A draft knows the routes, although it leaves it to the user to join sections by them.
        with suppress(pv.InputError):
            projects = draft_of(space, space.choices).projects
            outline = views.outline(network, scenario.replace(projects=projects))
    if outline is None:
        return None
    return {
        "points": _packed(outline.points, "<f4"),
        "starts": _packed([*outline.starts.tolist(), len(outline.points)], "<u4"),
        "section": _packed(outline.section, "<u4"),
        "routes": outline.routes,
    }


def _packed(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()
