"""Which sheets plan.xlsx has."""

from collections.abc import Callable, Sequence
from typing import BinaryIO

import numpy as np

from ..._io.schedule_file import OUTLOOK_SHEET, WORK_SHEET
from ..._model.digits import decimals_for
from ..._solve.results.proven_plan import Plan
from .. import (
    assumptions,
    changes,
    funds,
    left_behind,
    limit_tables,
    programme,
    project_tables,
    summaries,
    wording,
)
from ..contents import Contents
from ..listing import Listing
from ..usual_methods import against_baselines
from ..wear.uncertainty_text import forecast_error
from .listing_sheets import page_sheet, table_sheet
from .section_sheets import (
    CONDITION_GRID,
    WORK_GRID,
    condition_grid,
    funding_sheet,
    variable_grids,
    work_grid,
    work_sheets,
)
from .spreadsheet import EXCEL_COLUMNS, EXCEL_ROWS, Sheet, write_sheets
from .styles import styles

# Larger grids are too slow in Excel to be of use.
MAX_CELLS = 10_000_000
# A cell takes 5 to 15 microseconds to write. The input's columns, which the work programme repeats
# for every job, fill the workbook only up to this size. So do the grids, unless they are asked for.
QUICK_CELLS = 1_000_000
# The work grid's cells for a job, and the work programme's.
_CELLS_A_JOB = 5
# Enough of the input's first columns to name the streets, where `[columns]` does not.
_LEFT_BEHIND_INPUT_COLUMNS, _LEFT_BEHIND_INPUT_CELLS = 6, 30_000
_MOST_LISTED = 200_000  # projects, changes, or sections left behind


def write_workbook(contents: Contents, report: Callable[[float], object], file: BinaryIO) -> None:
    plan, scenario = contents.plan, contents.plan.scenario
    decimals = decimals_for(plan._bands)
    limits = limit_tables.in_full(plan)
    sheets = [
        _summary(contents),
        *_projects_sheet(plan),
        *_section_sheets(contents, decimals),
        table_sheet("Years", summaries.years(plan, in_full=True)),
        *_sheet_if_any(funds.by_year(plan)),
        *[table_sheet("Limits", limits)] * bool(limits.rows or not scenario.fund),
        *_left_behind_sheet(plan),
        _assumptions(contents),
    ]
    write_sheets(sheets, styles(len(scenario.treatment), decimals), file, report)


def omissions(contents: Contents) -> dict[str, str]:
    """Return what the workbook is too small for: a sentence for "work", "columns" or "grids"."""
    plan = contents.plan
    jobs, sections = int(np.count_nonzero(plan._actions)), len(plan.network)
    kept, columns = len(_repeated_columns(plan)), len(plan.network._source.column_names)
    left_out = {}
    if jobs >= EXCEL_ROWS:
        left_out["work"] = (
            f"The {jobs:,} treatments do not fit Excel's {EXCEL_ROWS:,} rows, so plan.xlsx does "
            "not list them. They are all in schedule.csv."
        )
    elif kept < columns:
        left_out["columns"] = (
            f"With {jobs:,} treatments, plan.xlsx has room for {kept or 'none'} of the network's "
            f"{columns:,} columns. They are all in schedule.csv."
        )
    if sections >= EXCEL_ROWS or _grid_cells(plan) > MAX_CELLS:
        left_out["grids"] = (
            f"Grids of {sections:,} sections by year would make plan.xlsx too large, so it has "
            "none. The work is in schedule.csv."
        )
    elif _grid_cells(plan) + _CELLS_A_JOB * jobs > QUICK_CELLS and not contents.is_workbook_chosen:
        left_out["grids"] = (
            f"Grids of {sections:,} sections by year are slow to write, so plan.xlsx has none. "
            "To get them, name plan.xlsx after --only."
        )
    return left_out


def _grid_cells(plan: Plan) -> int:
    return plan._actions.size * (1 + len(plan.scenario.variables))


def _projects_sheet(plan: Plan) -> list[Sheet]:
    if plan.projects is None:
        return []
    if len(plan.projects["year"]) > _MOST_LISTED:
        sentence = f"There are over {_MOST_LISTED:,} projects. They are all in projects.csv."
        return [page_sheet("Projects", "See projects.csv", [sentence], [])]
    return [table_sheet("Projects", project_tables.in_full(plan, plan.projects))]


def _left_behind_sheet(plan: Plan) -> list[Sheet]:
    room = _LEFT_BEHIND_INPUT_CELLS // max(len(left_behind.sections_left(plan)), 1)
    room = 0 if plan.scenario.columns.name else min(room, _LEFT_BEHIND_INPUT_COLUMNS)
    columns = plan.network._source.column_names[:room]
    return _sheet_if_any(left_behind.worst_listed(plan, _MOST_LISTED, columns))


def _sheet_if_any(listing: Listing, name: str = "") -> list[Sheet]:
    return [table_sheet(name or listing.title, listing)] if listing.rows else []


def _repeated_columns(plan: Plan) -> Sequence[str]:
    jobs = max(int(np.count_nonzero(plan._actions)), 1)
    room = max((QUICK_CELLS - _grid_cells(plan)) // jobs - len(plan.schedule), 0)
    return plan.network._source.column_names[: min(room, EXCEL_COLUMNS - len(plan.schedule))]


def _section_sheets(contents: Contents, decimals: int) -> list[Sheet]:
    plan = contents.plan
    left_out = omissions(contents)
    if "work" in left_out:
        sheets = [page_sheet(WORK_SHEET, "See schedule.csv", [left_out["work"]], [])]
    else:
        sheets = work_sheets(plan, _repeated_columns(plan))
        sheets += [funding_sheet(plan)] if plan.scenario.fund else []
    sheets += _sheet_if_any(changes.listing(plan, _MOST_LISTED, with_kept=True), "Changes")
    if "grids" in left_out:
        return sheets
    return [*sheets, work_grid(plan), condition_grid(plan, decimals), *variable_grids(plan)]


def _summary(contents: Contents) -> Sheet:
    plan = contents.plan
    sentences = [
        f"{wording.scope(plan.network, plan.scenario)}.",
        programme.in_words(plan),
        wording.work_done(plan),
        funds.in_words(plan),
        wording.outcome(plan),
        changes.in_words(plan),
        wording.proof(plan),
        funds.more_money(plan),
        left_behind.in_words(plan),
        *left_behind.reasons(plan),
        forecast_error(plan.scenario).replace("`", '"'),
        *omissions(contents).values(),
    ]
    parts = [
        summaries.headline(plan),
        *([] if plan.projects is None else [project_tables.by_year(plan.projects, plan.scenario)]),
        summaries.costs(plan),
        summaries.treatments(plan),
        funds.in_brief(plan),
        against_baselines(plan, contents.baselines),
    ]
    return page_sheet("Summary", contents.title, sentences, parts)


def _assumptions(contents: Contents) -> Sheet:
    plan = contents.plan
    key = [
        (WORK_SHEET, "Each treatment with its undiscounted cost, and the section's own columns"),
        *[(OUTLOOK_SHEET, "The same for the later years, whose headers are grey in the grids")]
        * wording.has_outlook(plan.scenario),
        *[("Funding", "What each fund pays for the programme's jobs")] * bool(plan.scenario.fund),
        (WORK_GRID, "Each section's treatment in each year"),
        (CONDITION_GRID, "Green is good, yellow fair and red poor. A framed cell has work"),
        *[("Variables by year", "Each value after that year's work")] * bool(plan.variables),
        ("Years", summaries.years(plan).note),
        ("Limits", limit_tables.in_full(plan).note),
    ]
    if left_behind.in_words(plan):
        meaning = f"Sections with no work that end poor: up to {_MOST_LISTED:,}, the worst first"
        key.append((left_behind.LEFT_BEHIND, meaning))
    parts = [
        *assumptions.listings(plan),
        Listing(
            "Warnings", (), [(f"Warning {n}", text) for n, text in enumerate(contents.notes, 1)]
        ),
        Listing("The sheets", (), key),
    ]
    return page_sheet("Assumptions", contents.title, [], parts)
