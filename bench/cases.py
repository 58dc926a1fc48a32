"""The paper's case, and the agency cases in the folder that PAVEDP_DATA names."""

import os
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pavedp_c as pv

PAPER_FOLDER = Path(__file__).parents[1] / "examples" / "kong-fukuda"


class Case(NamedTuple):
    network: pv.Network
    scenario: pv.Scenario


def has_agency_cases() -> bool:
    return bool(os.environ.get("PAVEDP_DATA")) and files("iowa/total")[0].is_file()


def files(name: str) -> tuple[Path, Path]:
    """Return the network and scenario files of a name such as "iowa/yearly"."""
    place, scenario = name.split("/")
    is_paper = place == PAPER_FOLDER.name
    folder = PAPER_FOLDER if is_paper else Path(os.environ["PAVEDP_DATA"], "cases", place)
    return folder / "network.csv", folder / f"{scenario}.toml"


def load_town(name: str, scenario: pv.Scenario | None = None) -> Case:
    """Return a case such as "towns/200", whose two files share a name, or give it a scenario."""
    path = Path(os.environ["PAVEDP_DATA"], "cases", name)
    scenario = scenario or pv.read_scenario(path.with_suffix(".toml"))
    return Case(pv.read_network(path.with_suffix(".csv"), scenario), scenario)


def load(name: str, sample: int | None = None) -> Case:
    """Return a case, or `sample` evenly spaced sections with their share of the yearly budget."""
    network_file, scenario_file = files(name)
    scenario = pv.read_scenario(scenario_file)
    with warnings.catch_warnings(action="ignore", category=pv.InputWarning):
        whole = Case(pv.read_network(network_file, scenario), scenario)
        return whole if sample is None else _sampled(whole, sample)


def _sampled(whole: Case, count: int) -> Case:
    rows = np.arange(count) * len(whole.network) // count
    area = whole.network.length * whole.network.width
    yearly = np.asarray(whole.scenario.budget.yearly) * (area[rows].sum() / area.sum())
    scenario = whole.scenario.replace(columns=None, budget={"yearly": yearly})
    fields = ("id", "length", "width", "structure", "cbr", "load", "aadt", "age", "condition")
    columns = {field: getattr(whole.network, field) for field in fields}
    table = {field: values[rows] for field, values in columns.items() if values is not None}
    return Case(pv.read_network(table, scenario), scenario)
