"""What every screen shares: the state that it watches, stopping, undoing and the report's style."""

import math
from typing import Any

from flask import Blueprint, Response, redirect, url_for
from werkzeug.wrappers import Response as Redirect

from pavedp_c import views

from ..runner import Task
from ..web import done, space

routes = Blueprint("frame", __name__)

# The bar runs from a gap of 100 % to this one, by powers of ten.
_GAP_AT_FULL_BAR = 1e-4


@routes.get("/")
def home() -> Redirect:
    has_plan = space().is_running("plan") or space().result("plan") is not None
    return redirect(url_for("plan.show" if has_plan else "roads.show"))


@routes.get("/state")
def state() -> dict[str, Any]:
    tasks = {name: _described(task) for name, task in {**space().tasks}.items() if task.is_running}
    return {"version": space().version, "running": tasks}


@routes.post("/stop/<name>")
def stop(name: str) -> dict[str, Any]:
    if space().is_running(name):
        space().tasks[name].stop()
    return {}


@routes.post("/undo")
def undo() -> dict[str, Any]:
    space().undo()
    space().notice = "Your last change is undone."
    return done()


@routes.get("/report.css")
def report_style() -> Response:
    return Response(f".report {{\n{views.stylesheet()}\n}}", mimetype="text/css")


def _described(task: Task) -> dict[str, Any]:
    stage, gap = "stopping" if task.is_stopping else task.progress.stage, task.gap
    described = {
        "stage": f"{stage[:1].upper()}{stage[1:]}, {task.seconds:.0f} s",
        "stopping": task.is_stopping,
        "done": task.progress.fraction or 0,
    }
    if gap is not None and gap < 1:
        closed = math.log(max(gap, _GAP_AT_FULL_BAR)) / math.log(_GAP_AT_FULL_BAR)
        words = f"The best plan so far is within {max(gap, 1e-4):.2%} of the best possible."
        described |= {"gap": words, "done": closed}
    return described
