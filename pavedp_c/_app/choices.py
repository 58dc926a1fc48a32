"""What the user chose that a scenario has no key for. It is kept in one hidden file."""

from contextlib import suppress
from typing import Annotated, Literal

import msgspec

import pavedp_c as pv

from .folder import Folder

_FILE = ".pavedp-app.json"


class Reading(msgspec.Struct, frozen=True, omit_defaults=True):
    """What a file may not tell about itself, as `draft` takes it."""

    sheet: str | None = None
    header_row: Annotated[int, msgspec.Meta(ge=1)] | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None


class Choices(msgspec.Struct, frozen=True):
    inventory: str | None = None
    scenario: str = "scenario.toml"
    answers: dict[str, str] = {}
    reading: Reading = Reading()


def remembered(folder: Folder) -> Choices:
    """Return the last choices, or those that a folder made by the command line implies."""
    choices = Choices()
    with suppress(OSError, msgspec.DecodeError, pv.InputError):
        choices = msgspec.json.decode(folder.inside(_FILE).read_bytes(), type=Choices)
    inventories, scenarios = folder.inventories(), folder.scenarios()
    if choices.scenario not in scenarios:
        name = scenarios[0] if len(scenarios) == 1 else Choices().scenario
        choices = msgspec.structs.replace(choices, scenario=name)
    if choices.inventory in inventories:
        return choices
    is_plain = len(inventories) == 1 and choices.scenario in scenarios
    return Choices(inventories[0] if is_plain else None, choices.scenario)


def remember(folder: Folder, choices: Choices) -> None:
    folder.write(_FILE, msgspec.json.encode(choices).decode())
