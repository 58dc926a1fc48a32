"""Plan: start the search, watch it, and read its result."""

from typing import Annotated, Any

import msgspec
from flask import Blueprint

import pavedp_c as pv
from pavedp_c import views

from .. import drawing, edits, work
from ..toml_edits import Document
from ..web import body, done, screen, space
from ..work_list import listing_of
from ..workspace import WORKERS, Result

routes = Blueprint("plan", __name__, url_prefix="/plan")


class _Search(msgspec.Struct):
    seconds: Annotated[float, msgspec.Meta(gt=0, le=86_400)] | None = None


@routes.get("")
def show() -> str:
    found = space().result("plan")
    summary = found and space().cached("summary", found.value, lambda: views.summary(found.value))
    return screen("plan.html", planned=found, summary=summary)


@routes.post("/start")
def start() -> dict[str, Any]:
    workspace, inputs, earlier = space(), space().inputs, space().result("plan")

    def prepare(plan: pv.Plan) -> pv.Plan:
        # These two are kept, so that the programme opens at once.
        drawing.lines(workspace, Result(plan, inputs))
        listing_of(workspace, plan)
        workspace.difference = views.difference(plan, earlier.value) if earlier else ""
        return plan

    seconds = body(_Search).seconds
    workspace.start("plan", work.plan, *workspace.runnable(), seconds, WORKERS, then=prepare)
    return done()


@routes.post("/needs")
def find_budget() -> dict[str, Any]:
    space().start("needs", work.needs, *space().runnable(), WORKERS)
    return done()


@routes.post("/needs/use")
def use_budget() -> dict[str, Any]:
    found = space().result("needs")
    if found is None or not space().is_current(found):
        raise pv.InputError("The rules have changed. Find the budget again.")

    def take_in(document: Document) -> None:
        document.set(("budget", "yearly"), found.value)
        for key in ("total", "exact"):
            document.set(("budget", key), None)

    edits.change(space(), take_in)
    return start()
