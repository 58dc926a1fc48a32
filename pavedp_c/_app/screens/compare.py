"""Compare: the study for a council, and copies of the scenario side by side."""

from pathlib import Path
from typing import Any

import msgspec
from flask import Blueprint, Response, request, url_for

import pavedp_c as pv
from pavedp_c import views

from .. import work
from ..fields import typed_value
from ..folder import file_stem
from ..toml_edits import Document
from ..web import body, done, screen, sent, space
from ..workspace import WORKERS, Written

routes = Blueprint("compare", __name__, url_prefix="/compare")

_STUDY_FOLDER = "study"


class _Copy(msgspec.Struct):
    name: str = ""
    budget: str = ""


class _Names(msgspec.Struct):
    names: list[str] = []


@routes.get("")
def show() -> str:
    study, compared = space().result("study"), space().result("compare")
    outcomes: dict[str, work.Outcome] = compared.value[1] if compared else {}
    plans = {name: plan for name, plan in outcomes.items() if isinstance(plan, pv.Plan)}
    return screen(
        "compare.html",
        study=study if study and study.value.is_intact else None,
        scenarios=space().folder.scenarios(),
        side_by_side=plans and views.summary(plans),
        failures={name: error for name, error in outcomes.items() if name not in plans},
        is_behind=compared and compared.value[0] != _versions(list(compared.value[0])),
    )


@routes.post("/study")
def study() -> dict[str, Any]:
    folder = space().folder.inside(_STUDY_FOLDER)
    space().start("study", work.study, *space().runnable(), folder, WORKERS, then=Written)
    return done()


@routes.get("/study/<name>")
def study_file(name: str) -> Response:
    found = space().result("study")
    if found is None or name not in found.value.paths:
        raise pv.InputError("There is no such file. Run the study first.")
    return sent(found.value.paths[name], "download" in request.args)


@routes.post("/copy")
def copy() -> dict[str, Any]:
    asked, document = body(_Copy), Document(space().inputs.text)
    if not asked.name.strip():
        raise pv.InputError("Give the copy a name, such as more money.")
    if (budget := typed_value("yearly", asked.budget)) is not None:
        document.set(("budget", "yearly"), budget)
    document.set(["name"], None)
    space().check(document.text)
    space().folder.write(space().folder.unused(file_stem(asked.name), ".toml"), document.text)
    return done()


@routes.post("/open")
def open_scenario() -> dict[str, Any]:
    (name,) = _known([body(_Copy).name])
    space().choose(scenario=name)
    space().notice = f"You are now working on {name}."
    return done(url_for("rules.show"))


@routes.post("/plan")
def plan_all() -> dict[str, Any]:
    names = _known(body(_Names).names)
    if len(names) < 2:
        raise pv.InputError("Tick two scenarios or more. To have another, make a copy.")
    scenarios = {Path(name).stem: pv.read_scenario(space().folder.inside(name)) for name in names}
    inventory, versions = space().folder.inside(space().inventory), _versions(names)
    space().start(
        "compare", work.compare, inventory, scenarios, WORKERS, then=lambda found: (versions, found)
    )
    return done()


def _known(names: list[str]) -> list[str]:
    if unknown := set(names) - set(space().folder.scenarios()):
        raise pv.InputError(f"There is no {unknown.pop()} in the folder.")
    return names


def _versions(names: list[str]) -> dict[str, str]:
    return {name: space().reader.version(space().inventory, name) for name in names}
