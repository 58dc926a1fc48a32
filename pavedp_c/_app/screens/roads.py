"""Roads: choose an inventory, and confirm how it is read."""

from typing import Any

import msgspec
from flask import Blueprint, request, url_for

import pavedp_c as pv
from pavedp_c import views

from .. import drafting, drawing
from ..choices import Choices, Reading
from ..folder import INVENTORY_SUFFIXES, SHAPEFILE_SUFFIXES
from ..web import body, done, screen, space
from ..workspace import Result

routes = Blueprint("roads", __name__, url_prefix="/roads")


class _File(msgspec.Struct):
    name: str


class _Answer(msgspec.Struct):
    decision: str
    answer: str


@routes.get("")
def show() -> str:
    if space().choices.inventory is None:
        return choose()
    inputs, draft, draft_problem = space().inputs, None, ""
    try:
        draft = drafting.draft_of(space(), space().choices)
    except pv.InputError as error:
        draft_problem = space().folder.shortened(str(error))
    is_drafted = draft is not None and drafting.reads_as_drafted(inputs.settings, draft)
    doubts = [*draft.warnings] if draft is not None and is_drafted else []
    return screen(
        "roads.html",
        draft=draft,
        draft_problem=draft_problem,
        is_drafted=is_drafted,
        totals=inputs.today and views.summary(inputs.today),
        lines=inputs.today and drawing.lines(space(), Result(inputs.today, inputs)),
        length=lambda km: views.length(km, inputs.scenario) if inputs.scenario else "",
        doubts=list(dict.fromkeys([*map(space().folder.shortened, doubts), *inputs.warnings])),
    )


@routes.get("/choose")
def choose() -> str:
    suffixes = ",".join(INVENTORY_SUFFIXES + SHAPEFILE_SUFFIXES)
    files, unread, space().unread = space().folder.inventories(), space().unread, None
    return screen("choose.html", files=files, suffixes=suffixes, unread=unread)


@routes.get("/map")
def map_today() -> dict[str, Any]:
    inputs = space().inputs
    if inputs.today is None:
        raise pv.InputError(inputs.problem)
    year = inputs.today.scenario.start_year
    return {
        "lines": drawing.lines(space(), Result(inputs.today, inputs)),
        "colours": drawing.colours(
            *views.Work(inputs.today).by_condition(year), f"Condition in {year}"
        ),
    }


@routes.post("/upload")
def upload() -> dict[str, Any]:
    files = {file.filename or "": file.stream for file in request.files.getlist("files")}
    return _use(space().folder.take_in(files))


@routes.post("/example")
def example() -> dict[str, Any]:
    return _use(drafting.copy_example(space()))


@routes.post("/use")
def use() -> dict[str, Any]:
    return _use(_named_file())


@routes.post("/answer")
def answer() -> dict[str, Any]:
    given = body(_Answer)
    drafting.answer(space(), given.decision, given.answer)
    return done()


@routes.post("/redraft")
def redraft() -> dict[str, Any]:
    choices = Choices(_named_file(), space().choices.scenario, reading=body(Reading))
    drafting.start_afresh(space(), choices)
    return done(url_for("roads.show"))


def _named_file() -> str:
    name = body(_File).name
    if name not in space().folder.inventories():
        raise pv.InputError(f"There is no {name} in the folder.")
    return name


def _use(name: str) -> dict[str, Any]:
    try:
        drafting.use_inventory(space(), name)
    except pv.InputError as error:
        space().unread = name, space().folder.shortened(str(error))
        return done(url_for("roads.choose"))
    return done(url_for("roads.show"))
