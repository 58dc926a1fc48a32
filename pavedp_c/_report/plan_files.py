"""The set of files that describes one plan."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .._model.errors import InputError
from .._solve.results.evaluation import Evaluation
from .._solve.results.proven_plan import Plan
from .._solve.run import OnProgress, Progress, Run
from .charts.description import Chart
from .contents import Contents
from .csv_files import write_schedule, write_table
from .example_sections import chosen_sections
from .geojson import write_geojson
from .json_text import json_writer
from .listing import Listing
from .output_folder import Writer
from .report_curve import curve_for_report
from .usual_methods import baselines_of

PLAN_FILES = (
    "projects.csv",
    "schedule.csv",
    "years.csv",
    "funding.csv",
    "changes.csv",
    "plan.json",
    "plan.xlsx",
    "report.html",
    "plan.geojson",
)

_NEEDS = {
    "projects.csv": "the scenario has no [projects]",
    "funding.csv": "the scenario has no [[fund]]",
    "changes.csv": "the scenario has no adopted_file",
    "plan.geojson": "the network has no geometry",
}


@dataclass(frozen=True, kw_only=True)
class OutputRequest:
    names: Sequence[str] = PLAN_FILES
    sections: Sequence[str] = ()
    curve: bool | None = None
    notes: Sequence[str] = ()  # warnings besides the network's own
    time_limit: float | None = None  # for the curve
    workers: int = 1
    progress: OnProgress | None = None

    def report(self, stage: str, fraction: float | None = None) -> None:
        if self.progress is not None:
            self.progress(Progress(stage, fraction))


def chosen_files(only: Iterable[str]) -> list[str]:
    """Return the plan's files that have one of these names, or that half of a name."""
    wanted = [word.strip().lower() for text in only for word in str(text).split(",")]
    spellings = {name: {name, *name.split(".")} for name in PLAN_FILES}
    for word in wanted or [""]:
        if not any(word in each for each in spellings.values()):
            raise InputError(f'There is no output "{word}". Choose from {", ".join(PLAN_FILES)}.')
    return [name for name, each in spellings.items() if each.intersection(wanted)]


def plan_writers(plan: Plan, request: OutputRequest) -> tuple[dict[str, Writer], list[str]]:
    """Return a writer for each file, and what the user should know about the files."""
    names = request.names
    contents, remarks = _contents(plan, request), list[str]()
    writers = {**schedule_writers(plan), "plan.json": json_writer(plan._json_object)}
    if "plan.xlsx" in names:
        from .workbook.book import omissions, write_workbook

        report = partial(request.report, "writing plan.xlsx")
        writers["plan.xlsx"] = partial(write_workbook, contents, report)
        remarks += omissions(contents).values()
    if "report.html" in names:
        from .page.render import write_page

        writers["report.html"] = partial(write_page, contents)
        if request.curve and contents.curve is None:
            remarks.append("The report has no budget curve: its search stopped with no plan.")
    if contents.shapes is not None:
        writers["plan.geojson"] = partial(write_geojson, plan, contents.shapes)
    if not writers.keys() & set(names):
        remarks += [
            f"{name} was not written: {_NEEDS[name]}." for name in names if name not in writers
        ]
    return {name: writers[name] for name in names if name in writers}, remarks


def stale_files(folder: Path, written: Collection[str]) -> list[str]:
    """Return a remark if the folder now mixes files about different schedules."""
    related = (*PLAN_FILES, "needs.json", "evaluation.json", "violations.csv")
    stale = [name for name in related if name not in written and (folder / name).exists()]
    if not stale or set(related).isdisjoint(written):
        return []
    verb = "is" if len(stale) == 1 else "are"
    return [f"In {folder}, {', '.join(stale)} {verb} from an earlier run, not from this one."]


def schedule_writers(result: Evaluation) -> dict[str, Writer]:
    tables = {
        "projects.csv": result.projects,
        "years.csv": result.years,
        "funding.csv": result.funding,
        "changes.csv": result.changes,
    }
    writers: dict[str, Writer] = {"schedule.csv": partial(write_schedule, result)}
    return writers | {
        name: partial(write_table, table) for name, table in tables.items() if table is not None
    }


def _contents(plan: Plan, request: OutputRequest) -> Contents:
    """Work out only what the chosen files show."""
    with_page = "report.html" in request.names
    with_baselines = with_page or "plan.xlsx" in request.names
    with_shapes = with_page or "plan.geojson" in request.names
    sections = chosen_sections(plan, request.sections)
    with Run(request.workers, request.time_limit, request.progress) as run:
        curve = curve_for_report(plan, request.curve, run) if with_page else None
    request.report("trying the usual methods")
    return Contents(
        plan=plan,
        sections=sections,
        baselines=baselines_of(plan, request.workers) if with_baselines else {},
        curve=curve,
        bands=_bands(plan, request) if with_page else [],
        shapes=plan.network._source.geometry() if with_shapes else None,
        notes=_notes(plan, request),
        is_workbook_chosen=tuple(request.names) != PLAN_FILES,
    )


def _bands(plan: Plan, request: OutputRequest) -> list[str | Listing | Chart]:
    from .wear.in_plan import stress_for_report, stress_parts

    try:
        stress = stress_for_report(plan, request.workers, request.progress)
    except InputError as error:  # a formula may have no value under other wear
        return [f"The plan could not be replayed under other wear. {error}"]
    return [] if stress is None else list(stress_parts(stress))


def _notes(plan: Plan, request: OutputRequest) -> list[str]:
    """A report is passed on, so it names the network's file without the folders."""
    path = plan.network._source.name
    notes = dict.fromkeys([*plan.network.warnings, *request.notes])
    return [note.replace(path, Path(path).name) for note in notes]
