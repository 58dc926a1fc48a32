"""Reads a scenario file."""

import tomllib
from os import PathLike
from pathlib import Path

from .._model.errors import InputError
from .._model.scenario import Scenario


def read_scenario(path: str | PathLike[str]) -> Scenario:
    """Return the scenario in a TOML file."""
    try:
        settings = tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
        return Scenario(**{"name": Path(path).stem, **settings})
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None


def _scenario_inputs(path: str | PathLike[str]) -> list[Path]:
    """Return the scenario file and every file that it pulls in."""
    return [Path(path)]
