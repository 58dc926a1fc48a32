"""What every screen needs of a request: the workspace, the body, and a page to answer with."""

from pathlib import Path
from typing import Any, TypeVar

import msgspec
from flask import Response, current_app, render_template, request, send_file

import pavedp_c as pv

from .guard import DOCUMENT_POLICY
from .workspace import Result, Workspace

T = TypeVar("T")

# Each step's blueprint, and its name.
STEPS = {
    "roads": "Roads",
    "rules": "Rules",
    "plan": "Plan",
    "programme": "Programme",
    "compare": "Compare",
    "hand_over": "Hand over",
}


def space() -> Workspace:
    workspace: Workspace = current_app.config["WORKSPACE"]
    return workspace


def body(kind: type[T]) -> T:
    """Return what was sent: a write's JSON, or a read's query, whose blanks are left out."""
    given = request.get_json() if request.method == "POST" else _query()
    try:
        return msgspec.convert(given, kind, strict=False)
    except msgspec.ValidationError as error:
        raise pv.InputError(f"The request was not understood ({error}). Reload the page.") from None


def _query() -> dict[str, str]:
    return {name: value for name, value in request.args.items() if value}


def done(go: str | None = None) -> dict[str, Any]:
    """Answer a write. The browser goes to the page named, or shows its own afresh."""
    return {"version": space().version, "go": go}


def html(template: str, **values: Any) -> str:
    """A file may hold text that has no UTF-8 form."""
    text = render_template(template, space=space(), **values)
    return text.encode(errors="backslashreplace").decode()


def screen(template: str, **values: Any) -> str:
    notice, space().notice = space().notice, ""
    return html(template, steps=STEPS, step=request.blueprint, notice=notice, **values)


def latest_plan() -> Result:
    if (found := space().result("plan")) is None:
        raise pv.InputError("There is no plan yet. Make one under Plan.")
    return found


def sent(path: Path, as_download: bool) -> Response:
    response = send_file(space().folder.inside(path), as_attachment=as_download, etag=False)
    response.headers["Content-Security-Policy"] = DOCUMENT_POLICY
    response.headers["Cache-Control"] = "no-store"
    return response
