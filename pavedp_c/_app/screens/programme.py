"""Programme: the work as a list and a map, one section's story, and pins and bars."""

from typing import Any, Literal

import msgspec
import numpy as np
from flask import Blueprint

import pavedp_c as pv
from pavedp_c import views

from .. import decisions, drawing, edits
from ..decisions import Job
from ..toml_edits import Document
from ..web import body, done, html, latest_plan, screen, space
from ..work_list import NO_WORK, PAGE_ROWS, Query, WorkList, listing_of

routes = Blueprint("programme", __name__, url_prefix="/programme")


class _Section(msgspec.Struct):
    at: int  # its place in the network


class _Decision(msgspec.Struct):
    action: Literal["pin", "bar", "never"]
    section: str
    year: int
    treatment: str
    from_year: int | None = None  # of the job that this one replaces
    from_treatment: str = ""
    is_first: bool = False  # of the section's jobs


@routes.get("")
def show() -> str:
    found = space().result("plan")
    if found is None:
        return screen("no_plan.html")
    lines = drawing.lines(space(), found)
    return screen("programme.html", planned=found, listing=_listing(), lines=lines)


@routes.get("/map")
def map_lines() -> dict[str, Any]:
    return {"lines": drawing.lines(space(), latest_plan())}


@routes.get("/list")
def work_list() -> dict[str, Any]:
    query, listing = body(Query), _listing()
    if query.year is not None and query.year not in listing.years:
        query.year = None
    work, rows = listing.work, listing.rows(query)
    query.page = max(0, min(query.page, (len(rows) - 1) // PAGE_ROWS))
    shown = rows[query.page * PAGE_ROWS :][:PAGE_ROWS]
    plan = latest_plan().value
    names = [each.name for each in plan.scenario.treatment]
    jobs = [
        Job(str(plan.network.id[section]), year, "" if kind == NO_WORK else names[kind])
        for section, year, kind in zip(
            work.section[shown], work.year[shown].tolist(), work.treatment[shown], strict=True
        )
    ]
    pinned = _pinned()
    marks = [job in pinned for job in jobs]
    table = html(
        "work_list.html",
        query=query,
        work=work,
        rows=zip(work.section[shown], work.cells(shown), marks, strict=True),
        first=query.page * PAGE_ROWS + 1,
        last=query.page * PAGE_ROWS + len(shown),
        count=len(rows),
    )
    return {"table": table, "total": work.total(rows), "colours": _colours(listing, query, rows)}


@routes.get("/section")
def section() -> str:
    at, plan, listing = _section(), latest_plan().value, _listing()
    work, section_id = listing.work, str(plan.network.id[at])
    rows = np.flatnonzero((work.section == at) & (work.treatment != NO_WORK))
    names = [each.name for each in plan.scenario.treatment]
    jobs = [Job(section_id, int(work.year[row]), names[work.treatment[row]]) for row in rows]
    own = decisions.decisions(space().inputs.settings)
    return html(
        "section.html",
        section=section_id,
        name=work.names[at],
        ends=work.ends[at],
        chart=views.section(plan, section_id),
        jobs=zip(jobs, (cells[-1] for cells in work.cells(rows)), strict=True),
        cost_header=list(work.columns)[-1],
        pinned=_pinned(),
        decisions=[each for each in own if each.section == section_id],
        listing=listing,
        treatments=names,
    )


@routes.get("/why")
def why() -> str:
    plan = latest_plan().value
    with pv.Call():  # its warnings were shown with the plan
        return html("why.html", reasons=pv.explain(plan, str(plan.network.id[_section()])))


@routes.post("/decide")
def decide() -> dict[str, Any]:
    asked = body(_Decision)
    job = Job(asked.section, asked.year, asked.treatment)
    old = Job(asked.section, asked.from_year or asked.year, asked.from_treatment or asked.treatment)

    def edit(document: Document) -> None:
        if asked.action == "pin":
            decisions.move(document, old, job, asked.is_first)
        else:
            decisions.bar(document, old, in_any_year=asked.action == "never")

    edits.change(space(), edit)
    return done()


def _listing() -> WorkList:
    return listing_of(space(), latest_plan().value)


def _section() -> int:
    at = body(_Section).at
    if not 0 <= at < len(latest_plan().value.network):
        raise pv.InputError("That section is not in this plan.")
    return at


def _pinned() -> set[Job]:
    scenario = space().inputs.scenario
    committed = () if scenario is None else scenario.committed
    return {Job(str(job.section), job.year, job.treatment) for job in committed}


def _colours(listing: WorkList, query: Query, rows: Any) -> dict[str, Any]:
    years = listing.programme if query.year is None else [query.year]
    if query.show == "condition":
        return drawing.colours(*listing.work.by_condition(years[-1]), f"Condition in {years[-1]}")
    span = f"{years[0]} to {years[-1]}" if len(years) > 1 else years[0]
    return drawing.colours(*listing.work.by_treatment(rows), f"Work in {span}")
