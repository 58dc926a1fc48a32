"""The scenario and the inventory as they are on disk: read, checked, and cached between edits."""

import hashlib
import tomllib
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pavedp_c as pv
from pavedp_c import views

from .folder import Folder, stamp

# A network is read again when one of these changes. A search always reads its own.
_READING_KEYS = (
    *("input", "columns", "on_bad_row", "start_year"),
    *("attributes", "variables", "projects"),
)


@dataclass
class Inputs:
    """Reading goes as far as it can, and `problem` says what stopped it."""

    text: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    inventory_name: str = ""
    inventory: object = None  # changes when that file does
    scenario: pv.Scenario | None = None
    network: pv.Network | None = None
    today: pv.Evaluation | None = None  # the network with no work
    allowed: dict[str, int] = field(default_factory=dict)  # sections, by treatment
    warnings: list[str] = field(default_factory=list)
    problem: str = ""

    def would_plan_as(self, other: "Inputs") -> bool:
        return self.scenario == other.scenario and self.inventory == other.inventory


class Reader:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._network: tuple[object, pv.Network] | None = None

    def version(self, inventory: str | None, scenario: str) -> str:
        """Return a text that changes whenever one of the input files does."""
        seen: list[object] = [inventory, scenario]
        with suppress(ValueError, OSError, RecursionError):
            seen.append(inventory and self._stamps(inventory))
            seen.append(text := views.scenario_text(self._folder.inside(scenario)))
            named = (name for key, name in tomllib.loads(text).items() if key.endswith("_file"))
            seen += (stamp(self._folder.inside(str(name))) for name in named)
        return hashlib.sha256(ascii(seen).encode()).hexdigest()[:20]

    def read(self, inventory: str, scenario: str | Path) -> Inputs:
        inputs = Inputs(inventory_name=inventory)
        with pv.Call(folder=self._folder.root) as call:
            try:
                self._fill(inputs, inventory, self._folder.inside(scenario))
            except pv.InputError as error:
                inputs.problem = self._folder.shortened(str(error))
        own = () if inputs.network is None else inputs.network.warnings
        inputs.warnings = list(map(self._folder.shortened, dict.fromkeys([*own, *call.warnings])))
        return inputs

    def trial(self, inventory: str, scenario: str, text: str) -> Inputs:
        """Return the inputs as they would be if the scenario file had this text."""
        with self._folder.scratch() as path:
            path.write_text(text, "utf-8", "replace")
            inputs = self.read(inventory, path)
        inputs.problem = inputs.problem.replace(path.name, scenario)
        return inputs

    def _stamps(self, inventory: str) -> object:
        """A shapefile keeps its table in a second file."""
        path = self._folder.inside(inventory)
        return inventory, stamp(path), stamp(path.with_suffix(".dbf"))

    def _fill(self, inputs: Inputs, inventory: str, path: Path) -> None:
        inputs.text = views.scenario_text(path)
        with suppress(ValueError, RecursionError):  # read_scenario has better words for it
            inputs.settings = tomllib.loads(inputs.text)
        scenario = inputs.scenario = pv.read_scenario(path)
        inputs.inventory = self._stamps(inventory)
        reading = [inputs.inventory, scenario.condition.model, list(scenario.condition.curves)]
        reading += map(inputs.settings.get, _READING_KEYS)
        if self._network is not None and self._network[0] == reading:
            with suppress(pv.InputError):  # it may lack a field that is needed now
                return _check(inputs, self._network[1], scenario)
        self._network = reading, pv.read_network(self._folder.inside(inventory), scenario)
        return _check(inputs, self._network[1], scenario)


def _check(inputs: Inputs, network: pv.Network, scenario: pv.Scenario) -> None:
    inputs.network = network
    today = pv.evaluate(network, scenario, [])
    _ = today.limits  # built on first use, which is when a wrong column in a limit shows
    inputs.allowed, inputs.today = views.allowed(today), today
