"""A scenario file's text with a fit's curves and uncertainty in it, and its comments kept."""

import os
import re
import tomllib
import zlib
from collections.abc import MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable, Item

from ..._io.scenario_file import PATH_KEYS
from ..._model.warn import warn
from ..._wear.fit.fitted import Fit
from . import fit_tables

_FITTED = "FITTED"
# The marks of comments that describe a value which the fit replaces.
_OUTDATED = ("PLACEHOLDER", _FITTED)
_MEANINGS = {
    "network_spread": "of the factor on wear that the whole network shares",
    "section_spread": "of each section's own factor",
    "survey_noise": "the standard deviation of a surveyed condition",
    "forecast_error": "a section's mean error on held-out surveys",
    "forecast_years": "how far ahead that error was measured",
}
_STAMP = "# Written by pavedp fit. Once edited, no later fit replaces it. Checksum "
_STAMP_LINE = re.compile(rf"^{re.escape(_STAMP)}(\w+)\r?\n?", re.M)


def fitted_text(text: str, fit: Fit, old_folder: Path, new_folder: Path) -> str:
    """Return the scenario that is to be saved in `new_folder`, with a stamp as its last line."""
    settings = tomllib.loads(text)
    _apply(fit, settings, old_folder, new_folder)
    # Editing in place can spoil a rare layout, such as a dotted key in an inline table.
    with suppress(TOMLKitError, LookupError, TypeError, ValueError):
        document = tomlkit.parse(_STAMP_LINE.sub("", text))
        _apply(fit, document, old_folder, new_folder)
        if tomllib.loads(edited := tomlkit.dumps(document)) == settings:
            return _stamped(edited)
    warn("The fitted scenario has all the settings, but could not keep your layout and comments.")
    return _stamped(tomlkit.dumps(settings))


def is_as_fitted(text: str) -> bool:
    """Say whether a fit wrote this scenario, and nobody is known to have edited it."""
    if stamp := _STAMP_LINE.search(text):
        return stamp[1] == _checksum(_STAMP_LINE.sub("", text))
    return f"{_FITTED}: {_MEANINGS['network_spread']}" in text  # earlier releases left no stamp


def _stamped(text: str) -> str:
    return f"{text.rstrip()}\n\n{_STAMP}{_checksum(text)}\n"


def _checksum(text: str) -> str:
    """Return one that ignores line ends and spacing."""
    return f"{zlib.crc32(' '.join(text.split()).encode()):08x}"


def _apply(fit: Fit, document: Any, old_folder: Path, new_folder: Path) -> None:
    """Put the fit in plain settings, or in a document of tomlkit's."""
    for name, points in fit.curves.items():
        remark = f"{_FITTED} to {fit.families[name]['sections']:,} sections"
        if assumed := fit_tables.assumed_part(fit, name):
            remark += f"; assumed: {assumed}"
        _put(document["condition"]["curves"], name, [list(map(_short, p)) for p in points], remark)
    for name in fit._given.condition.curves.keys() - fit.scenario.condition.curves.keys():
        del document["condition"]["curves"][name]
    for table, treatment in zip(document.get("treatment", ()), fit.scenario.treatment, strict=True):
        for key in ("families", "becomes"):
            if getattr(treatment, key) is None:
                table.pop(key, None)

    uncertainty = document.setdefault("uncertainty", tomlkit.table())
    for key, meaning in _MEANINGS.items():
        if key in fit.uncertainty:
            _put(uncertainty, key, fit.uncertainty[key], f"{_FITTED}: {meaning}")
        else:
            uncertainty.pop(key, None)
    for key in PATH_KEYS:
        if key in document and old_folder.resolve() != new_folder.resolve():
            document[key] = _path_from(new_folder, old_folder / document[key])


def _short(number: float) -> float:
    return int(number) if number.is_integer() else number


def _put(table: MutableMapping[str, Any], key: str, value: Any, remark: str) -> None:
    """Set a value. The user's own comment on its line stays, before the remark."""
    old = table.get(key)
    comment = old.trivia.comment.lstrip("# ") if isinstance(old, Item) else ""
    for mark in _OUTDATED:
        comment = comment.partition(mark)[0].rstrip("; ")
    item = tomlkit.item(value)
    if not isinstance(table, InlineTable):
        item.trivia.comment_ws = "  "
        item.trivia.comment = "# " + "; ".join(filter(None, (comment, remark)))
    table[key] = item


def _path_from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.resolve().as_posix()
