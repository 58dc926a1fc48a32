"""Rules: the scenario as forms."""

import hashlib
import json
from typing import Any, Literal, NamedTuple

import msgspec
from flask import Blueprint

import pavedp_c as pv
from pavedp_c import views

from .. import decisions, drafting, edits, new_entries, work
from ..fields import shown_text
from ..inputs import Inputs
from ..toml_edits import Document, Key, value_at
from ..web import body, done, screen, space

routes = Blueprint("rules", __name__, url_prefix="/rules")


class _Edits(msgspec.Struct):
    edits: list[edits.Edit]


class _Addition(msgspec.Struct):
    what: Literal["treatment", "fund", "mean", "poor", "spend", "point", "attribute", "projects"]
    name: str = ""  # of the point's curve, or the attribute's column


class _Removal(msgspec.Struct):
    key: list[str | int]


class _Text(msgspec.Struct):
    text: str


class Field(NamedTuple):
    id: str
    key: str  # as JSON
    text: str | None  # None if the value has a form that only the file can hold
    is_made_up: bool


class Form:
    """Gives the templates the scenario's values, which need not be sound."""

    def __init__(self, inputs: Inputs) -> None:
        self._settings, self._document = inputs.settings, Document(inputs.text)

    def value(self, *key: str | int) -> Any:
        return value_at(self._settings, key)

    def entries(self, table: str) -> list[dict[str, Any]]:
        return edits.entries(self._settings.get(table))

    def field(self, key: Key, kind: str) -> Field:
        as_json = json.dumps(list(key))
        name = "f" + hashlib.sha256(as_json.encode()).hexdigest()[:10]
        text = shown_text(kind, self.value(*key))
        return Field(name, as_json, text, self._document.is_made_up(key))


@routes.get("")
def show() -> str:
    inputs, fit = space().inputs, space().result("fit")
    try:
        draft = drafting.draft_of(space(), space().choices)
    except pv.InputError:
        draft = None
    return screen(
        "rules.html",
        form=Form(inputs) if inputs.settings else None,
        draft=draft,
        allowed=_allowed(inputs),
        fit=fit and views.summary(fit.value),
        decisions=list(decisions.decisions(inputs.settings)),
    )


@routes.post("/check")
def check() -> dict[str, Any]:
    """Say what these edits would do, and save nothing."""
    inputs, errors = edits.applied(space(), body(_Edits).edits)
    return {"errors": errors, "allowed": _allowed(inputs)}


@routes.post("/set")
def set_fields() -> dict[str, Any]:
    inputs, errors = edits.applied(space(), body(_Edits).edits)
    space().save(inputs.text)
    return done() | {"errors": errors, "allowed": _allowed(inputs)}


@routes.post("/add")
def add() -> dict[str, Any]:
    asked = body(_Addition)
    edits.change(space(), lambda text: new_entries.add(space(), text, asked.what, asked.name))
    return done()


@routes.post("/remove")
def remove() -> dict[str, Any]:
    key = body(_Removal).key
    if key:
        edits.change(space(), lambda document: document.set(key, None))
    return done()


@routes.post("/text")
def set_text() -> dict[str, Any]:
    text = body(_Text).text
    space().check(text)
    space().save(text)
    return done()


@routes.post("/fit")
def fit() -> dict[str, Any]:
    space().start("fit", work.fit, *space().runnable())
    return done()


@routes.post("/fit/use")
def use_fit() -> dict[str, Any]:
    found = space().result("fit")
    if found is None or found.inputs.scenario is None:
        raise pv.InputError("There are no fitted curves. Fit them first.")
    before, after = found.inputs.scenario.to_dict(), found.value.scenario.to_dict()

    def take_in(document: Document) -> None:
        document.follow(before, after, insist=True)
        for family, points in found.value.curves.items():
            rounded = [[int(x) if x == int(x) else x for x in point] for point in points]
            document.set(("condition", "curves", family), rounded)

    edits.change(space(), take_in)
    del space().results["fit"]
    space().notice = "The fitted curves are now in your rules."
    return done()


@routes.post("/fit/discard")
def discard_fit() -> dict[str, Any]:
    space().results.pop("fit", None)
    return done()


def _allowed(inputs: Inputs) -> list[str]:
    total = 0 if inputs.network is None else len(inputs.network)
    return [f"{count:,} of {total:,}" for count in inputs.allowed.values()]
