"""Hand over: the plan's files, and adopting its programme for next year."""

import shutil
from typing import Any

from flask import Blueprint, Response, request, url_for

import pavedp_c as pv

from .. import edits, next_year, work
from ..web import done, latest_plan, screen, sent, space
from ..workspace import WORKERS, Result, Written

routes = Blueprint("hand_over", __name__, url_prefix="/hand-over")

_RESULTS_FOLDER = "results"


@routes.get("")
def show() -> str:
    found = space().result("plan")
    if found is None:
        return screen("no_plan.html")
    files = _files()
    return screen(
        "hand_over.html",
        planned=found,
        names=files and list(files.value[1].paths),
        remarks=files.warnings if files else [],
        results_folder=space().folder.root / _RESULTS_FOLDER,
    )


@routes.post("/write")
def write() -> dict[str, Any]:
    plan, folder = latest_plan().value, space().folder.inside(_RESULTS_FOLDER)
    space().start(
        "files", work.write_files, plan, folder, WORKERS, then=lambda paths: (plan, Written(paths))
    )
    return done()


@routes.get("/file/<name>")
def file(name: str) -> Response:
    if (path := _written().paths.get(name)) is None:
        raise pv.InputError(f"This plan has no {name}.")
    return sent(path, "download" in request.args)


@routes.post("/adopt")
def adopt() -> dict[str, Any]:
    """The files are copied to a folder of their own, which no later plan writes to."""
    found, files = latest_plan(), _written()
    if not space().is_current(found):
        raise pv.InputError("The rules have changed since this plan. Plan again before you adopt.")
    record = space().folder.unused(f"adopted {found.value.scenario.start_year}")
    record.mkdir()
    try:
        for name, path in files.paths.items():
            shutil.copyfile(space().folder.inside(path), record / name)
        space().folder.write(record / "scenario.toml", found.inputs.text)
        schedule = f"{record.name}/schedule.csv"
        edits.change(space(), lambda document: document.set(["adopted_file"], schedule))
    except BaseException:
        shutil.rmtree(record)
        raise
    found.inputs = space().inputs  # a plan keeps all of its own programme
    found.adopted_in = record.name
    return done()


@routes.post("/next-year")
def move_on() -> dict[str, Any]:
    year = space().runnable()[1].start_year
    edits.change(space(), lambda document: next_year.move_on(document, year))
    space().notice = (
        f"Plans now start in {year + 1}. Give the new survey, so that they see the work of {year}."
    )
    return done(url_for("roads.choose"))


def _files() -> Result | None:
    """Return the files of the latest plan, if they are written and still as they were."""
    files = space().result("files")
    is_ready = files and files.value[0] is latest_plan().value and files.value[1].is_intact
    return files if is_ready else None


def _written() -> Written:
    if (files := _files()) is None:
        raise pv.InputError("This plan's files are not written yet. Open Hand over again.")
    written: Written = files.value[1]
    return written
