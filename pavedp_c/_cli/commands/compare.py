"""`pavedp compare`."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from pathlib import Path

import click

from ..._model.errors import InfeasibleError, StoppedError
from ..._model.scenario import Scenario, formula_columns, needed_fields
from ..._report.charts.by_year import mean_condition
from ..._report.comparison import distinct_names, record, side_by_side
from ..._report.csv_files import write_table
from ..._solve.results.evaluation import text_column
from ..._solve.results.proven_plan import Plan
from .. import shared_output
from ..arguments import PATH, network_argument, with_shared_options
from ..invocation import Invocation


@click.command()
@network_argument
@click.argument("scenario_paths", metavar="SCENARIO...", type=PATH, nargs=-1, required=True)
@with_shared_options("Write compare.csv and compare.png into this folder.")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
def compare(
    call: Invocation, network_path: Path, scenario_paths: tuple[Path, ...], scheduler: str | None
) -> None:
    """Plan several scenarios and show them side by side."""
    scenarios = [call.read_scenario(path) for path in scenario_paths]
    outcomes = _solved(call, network_path, scenarios, scheduler)
    names = distinct_names(scenarios, scenario_paths)
    rows = list(map(record, names, scenarios, outcomes))
    call.show(
        lambda: {"scenarios": rows},
        f"Comparison on {network_path.name}",
        lambda: [
            side_by_side(rows, scenarios, outcomes),
            *(f"{row['scenario']}: {row['message']}" for row in rows if row["message"]),
        ],
    )
    table = {key: text_column([row[key] for row in rows]) for key in rows[0]}
    writers = {"compare.csv": partial(write_table, table)}
    plans = {n: plan for n, plan in zip(names, outcomes, strict=True) if isinstance(plan, Plan)}
    if plans:
        shared_output.write_with_chart(call, writers, "compare.png", mean_condition(plans))
    else:
        call.write(writers)


def _solved(
    call: Invocation, network_path: Path, scenarios: Sequence[Scenario], scheduler: str | None
) -> list[Plan | InfeasibleError | StoppedError]:
    from ..._sweep import sweep
    from ..._sweep.cluster import on_cluster

    groups: dict[str, list[int]] = {}
    for at, scenario in enumerate(scenarios):
        groups.setdefault(_reading(scenario), []).append(at)
    networks = [call.read_network(network_path, scenarios[group[0]]) for group in groups.values()]
    call.expect_to_write(("compare.csv", "compare.png"))

    def solve_all(executor: Executor | None) -> list[Plan | InfeasibleError | StoppedError]:
        outcomes: dict[int, Plan | InfeasibleError | StoppedError] = {}
        for network, group in zip(networks, groups.values(), strict=True):
            solved = sweep(network, [scenarios[at] for at in group], executor, **call.search)
            outcomes.update(zip(group, solved, strict=True))
        return [outcomes[at] for at in range(len(scenarios))]

    with call.doing(f"Planning {len(scenarios):,} scenarios"):
        if scheduler is None:
            return solve_all(None)
        return on_cluster(scheduler, solve_all, call.remark)


def _reading(scenario: Scenario) -> str:
    """Return all that decides which sections and values a file gives under this scenario."""
    settings = (scenario.input, scenario.columns, scenario.on_bad_row, scenario.start_year)
    model = (scenario.condition.model, list(scenario.condition.curves))
    families = sorted({name for each in scenario.treatment for name in each.families or ()})
    return repr(
        (
            settings,
            scenario.projects,
            model,
            families,
            needed_fields(scenario),
            formula_columns(scenario),
        )
    )
