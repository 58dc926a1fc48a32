"""`pavedp explain`."""

from functools import partial
from pathlib import Path

import click

from ... import _api
from ..._model.arrays import Table
from ..._model.digits import decimals_for
from ..._model.scenario import Scenario
from ..._report import wording
from ..._report.csv_files import write_table
from ..._report.example_sections import find_section
from ..._report.json_text import json_writer
from ..._report.listing import Entry, Listing, by_columns, numbers
from ..._report.streets import section_label
from ..arguments import network_argument, scenario_argument, with_shared_options
from ..invocation import Invocation


@click.command()
@network_argument
@scenario_argument
@click.argument("section")
@with_shared_options("Write explanation.csv and explanation.json into this folder.")
def explain(call: Invocation, network_path: Path, scenario_path: Path, section: str) -> None:
    """Show why a section gets this work, and in these years.

    SECTION is its id. The network is planned as by `pavedp plan`; give the same --gap to explain
    the same plan.
    """
    network, scenario = call.read(network_path, scenario_path)
    label = section_label(network, find_section(network, section))
    call.expect_to_write(("explanation.csv", "explanation.json"))
    with call.doing("Planning"):
        plan = _api.optimize(network, scenario, **call.search, progress=call.progress)
        reasons = _api.explain(plan, section)
    if plan.status == "stopped":
        call.remark(wording.proof(plan))
    options = reasons.options
    call.show(
        reasons.to_dict,
        f"Section {label}",
        lambda: [reasons.summary, _reasons(options), _figures(options, scenario)],
    )
    call.write(
        {
            "explanation.csv": partial(write_table, options),
            "explanation.json": json_writer(reasons.to_dict),
        }
    )


def _figures(options: Table, scenario: Scenario) -> Listing:
    kind = wording.objective_kind(scenario)
    # One section's part of the network's mean condition is a small number.
    decimals = decimals_for([*options["objective"], *options["charge"]])
    name = wording.objective_name(scenario)
    columns: dict[str, list[Entry]] = {
        "": _labels(options),
        "Spend": numbers(options["spend"], "money"),
        name: numbers(options["objective"], kind, decimals),
        "Charge": numbers(options["charge"], kind, decimals),
        "Worse by": numbers(options["difference"], kind, decimals),
    }
    note = (
        f"{name} is this section's part of the whole. The charge is what its use of the limits "
        "costs other sections, at the plan's shadow prices. Worse by counts both."
    )
    return by_columns("In figures", columns, note)


def _reasons(options: Table) -> Listing:
    rows = zip(_labels(options), options["work"], options["reason"], strict=True)
    sentences = [(label, f"{wording.capitalised(work)}. {reason}") for label, work, reason in rows]
    return Listing("Its options, and what decides", (), sentences)


def _labels(options: Table) -> list[Entry]:
    return [f"{number}. {option}" for number, option in enumerate(options["option"], 1)]
