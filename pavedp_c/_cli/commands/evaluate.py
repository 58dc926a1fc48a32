"""`pavedp evaluate`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import click

from ... import _api
from ..._report import changes, summaries, wording
from ..._report.csv_files import write_table
from ..._report.json_text import json_writer
from ..._report.listing import Listing
from ..._report.output_folder import Writer
from ..._report.plan_files import schedule_writers
from ..._solve.results.evaluation import Evaluation
from .. import shared_output
from ..arguments import PATH, network_argument, scenario_argument, with_shared_options
from ..invocation import Invocation


@click.command()
@network_argument
@scenario_argument
@click.argument("schedule_path", metavar="SCHEDULE", type=PATH)
@with_shared_options(
    "Write the costed schedule, its years and its broken rules into this folder.", solves=False
)
def evaluate(
    call: Invocation, network_path: Path, scenario_path: Path, schedule_path: Path
) -> None:
    """Show a given schedule's cost, condition and broken rules.

    SCHEDULE is a table with the columns section, year and treatment, such as the schedule.csv or
    plan.xlsx that `pavedp plan` writes.
    """
    network, scenario = call.read(network_path, scenario_path)
    call.inputs.append(schedule_path)
    with call.doing("Evaluating"):
        result = _api.evaluate(network, scenario, schedule_path)
        writers: dict[str, Writer] = {
            **schedule_writers(result),
            "violations.csv": partial(write_table, result.violations),
            "evaluation.json": json_writer(result._json_object),
        }
    call.expect_to_write(writers)
    call.show(result._json_object, shared_output.title("Schedule", result), lambda: _parts(result))
    call.write(writers)


def _parts(result: Evaluation) -> Iterator[str | Listing]:
    yield from shared_output.totals(result)
    yield summaries.violations(result, shared_output.MOST_ROWS)
    yield wording.work_done(result)
    yield changes.in_words(result)
    yield shared_output.objective_line(result)
    if result.feasible:
        yield "The schedule keeps every rule and limit."
    else:
        yield f"The schedule breaks {wording.counted(len(result.violations['rule']), 'rule')}."
