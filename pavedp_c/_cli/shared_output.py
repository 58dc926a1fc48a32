"""What several commands print or write alike."""

from collections.abc import Iterator, Mapping, Sequence
from importlib.util import find_spec
from itertools import accumulate
from typing import BinaryIO

from .._report import (
    changes,
    funds,
    left_behind,
    limit_tables,
    programme,
    project_tables,
    summaries,
    wording,
)
from .._report.charts.description import Chart
from .._report.listing import Listing
from .._report.output_folder import Writer
from .._report.plan_files import PLAN_FILES, OutputRequest, plan_writers
from .._report.wear.uncertainty_text import forecast_error
from .._solve.results.evaluation import Evaluation
from .._solve.results.proven_plan import Plan
from .invocation import Invocation

MOST_ROWS = 20


def title(word: str, result: Evaluation) -> str:
    return f"{word}: {wording.scope(result.network, result.scenario)}"


def objective_line(result: Evaluation) -> str:
    scenario = result.scenario
    value = wording.objective_text(result.objective, scenario)
    return f"{wording.objective_name(scenario)}: {value}"


def totals(result: Evaluation) -> Iterator[Listing]:
    if result.projects is not None:
        yield project_tables.by_year(result.projects, result.scenario)
    yield summaries.costs(result)
    if len(result.scenario.treatment) > 1:
        yield summaries.treatments(result)
    yield limit_tables.in_brief(result)
    yield funds.in_brief(result)
    yield summaries.years(result)
    yield summaries.measures(result)


def plan_parts(plan: Plan) -> Iterator[str | Listing]:
    """The answer comes last, where it stays on the screen."""
    if plan.projects is None:
        work = programme.work_list(plan, MOST_ROWS, in_full=False)
        yield work._replace(note=work.note and f"{work.note} --out DIR writes them all.")
    else:
        yield from _first_projects(plan)
    yield changes.listing(plan, MOST_ROWS)
    yield from totals(plan)
    yield programme.in_words(plan)
    yield wording.work_done(plan)
    yield changes.in_words(plan)
    if plan.projects is not None:
        yield project_tables.in_words(plan.projects, plan.scenario)
    yield left_behind.in_words(plan)
    yield from left_behind.reasons(plan)
    yield objective_line(plan)
    yield wording.proof(plan)
    yield funds.more_money(plan)
    yield forecast_error(plan.scenario)


def _first_projects(plan: Plan) -> list[Listing]:
    """Return the programme's first year, and as many more as fit."""
    years = project_tables.of_each_year(plan, MOST_ROWS, MOST_ROWS)
    count = sum(rows <= MOST_ROWS for rows in accumulate(len(each.rows) for each in years))
    return years[:count]


def write_plan(
    call: Invocation,
    plan: Plan,
    names: Sequence[str] = PLAN_FILES,
    sections: Sequence[str] = (),
    curve: bool | None = None,
    further: Mapping[str, Writer] | None = None,
) -> None:
    if call.out is None:
        return
    request = OutputRequest(
        names=names,
        sections=sections,
        curve=curve,
        notes=call.warnings,
        time_limit=call.search["time_limit"],
        workers=call.search["workers"],
        progress=call.progress,
    )
    with call.doing("Preparing the files"):
        writers, remarks = plan_writers(plan, request)
    call.write({**writers, **(further or {})}, remarks)


def write_with_chart(
    call: Invocation, writers: Mapping[str, Writer], name: str, chart: Chart
) -> None:
    def write_chart(file: BinaryIO) -> None:
        from .._report.charts.plotting import write_png

        write_png(chart, file)

    if find_spec("matplotlib"):
        call.write({**writers, name: write_chart})
    else:
        call.write(
            writers, [f"{name} was not written. Add the report extra: pip install matplotlib"]
        )
