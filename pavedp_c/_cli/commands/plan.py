"""`pavedp plan` and `pavedp demo`."""

from pathlib import Path

import click

from ..._api import optimize
from ..._model.network import Network
from ..._model.scenario import Scenario
from ..._report.plan_files import PLAN_FILES
from ..._report.sections import find_section
from .. import results
from ..job import Job
from ..options import as_job, network_argument, scenario_argument

_DATA = Path(__file__).parents[2] / "_data"
_OUT = "Write the schedule, a workbook and a report into this folder."


@click.command()
@network_argument
@scenario_argument
@as_job(_OUT)
@click.option(
    "--section",
    "sections",
    metavar="ID",
    multiple=True,
    help="Draw this section's condition in the report. May be repeated.",
)
@click.option(
    "--curve/--no-curve",
    default=None,
    help="Chart cost against budget in the report. By default only where that is quick.",
)
def plan(
    job: Job, network_path: Path, scenario_path: Path, sections: tuple[str, ...], curve: bool | None
) -> None:
    """Find the best plan.

    NETWORK is a table of sections: CSV, a workbook or a GIS file. SCENARIO is a TOML file with
    the budget, treatments and costs; `pavedp init` writes one.
    """
    if job.out is None and (sections or curve):
        raise click.UsageError(
            "--section and --curve change the report. Add --out DIR to write it."
        )
    network, scenario = job.read(network_path, scenario_path)
    for section in sections:
        find_section(network, section)
    _plan(job, network, scenario, "Plan", sections, curve)


@click.command()
@as_job(_OUT)
def demo(job: Job) -> None:
    """Plan the paper's five sections, with no files."""
    network, scenario = job.read(_DATA / "kong-fukuda.csv", _DATA / "kong-fukuda.toml")
    name = "Kong and Fukuda's network"
    _plan(job, network, scenario.replace(name=name), f"Plan for {name}")


def _plan(
    job: Job,
    network: Network,
    scenario: Scenario,
    word: str,
    sections: tuple[str, ...] = (),
    curve: bool | None = None,
) -> None:
    job.expect_to_write(PLAN_FILES)
    with job.doing("Planning"):
        best = optimize(network, scenario, **job.search, progress=job.status)
    job.show(best._json_object, results.title(word, best), lambda: results.plan_parts(best))
    results.write_plan(job, best, sections, curve)
