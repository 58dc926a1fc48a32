"""Reads a scenario file."""

import re
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from .._model.confinement import real_path
from .._model.errors import InputError
from .._model.scenario import Scenario
from .._model.warn import warn
from .limits import MAX_SCENARIO_BYTES, check_toml_depth
from .tables.encoding import SAVE_AS_UTF8, as_utf8
from .tables.files import read_bytes
from .tables.words import quoted

# The keys that name another file, by its path from the scenario's folder.
PATH_KEYS = ("committed_file", "adopted_file")

# Pasting from a web page or typing Japanese leaves spaces that TOML does not know. Passing over
# escapes keeps an unclosed quote from being tried again at each \" in its line.
_TEXT_OR_ODD_SPACE = re.compile(r"""("(?:\\.|[^"\\\n])*+"|'[^'\n]*+'|\\["\\])|[\u00a0\u3000]""")

# What a line that is not TOML most likely has wrong.
_HINTS = (
    (r"[“”‘’„]", 'Use straight quotes (").'),
    (r'"[^"]*\\', "In a path, write / for each backslash."),
    (r"^[^\"#]*[！-～\u3000\u00a0]", "Use plain ASCII digits, signs and spaces outside quotes."),
    (r"=\s*[-+]?\d+,\d", "Write numbers with a decimal point and no commas: 0.04, 1_000_000."),
    (r"=\s*[-+]?[\d.]+\s*%", "Write a fraction, such as 0.04 for 4 %."),
    (r"=\s*[-+]?\.\d", "Write a 0 before the decimal point."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*(?!true|false)[^\W\d]", "Put text in quotes."),
    (r"=\s*(\(|[-+]?[\d._]+\s*[-+*/<>])", "Put a formula in quotes."),
    (r'=\s*"[^"]*[=(,]\s*"\w', "Inside a formula, put text in single quotes: road == 'Major'."),
)


def read_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file.

    Parameters
    ----------
    path : str or path
        A TOML file. The work in its `committed_file` and `adopted_file` joins `committed` and
        `adopted`.

    Returns
    -------
    Scenario
        The checked settings. Its `name` is the file's, unless the file gives one.

    Raises
    ------
    InputError
        If the file cannot be read, or a key or a formula is wrong.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> scenario = pv.read_scenario("examples/kong-fukuda/total.toml")
    >>> scenario.years, scenario.treatment[0].name
    (25, 'overlay')
    """
    file = Path(path)
    settings, notes = _settings_in(file)
    named = _named_files(file, settings)
    settings = {key: value for key, value in settings.items() if key not in named}
    settings.setdefault("name", file.stem)
    scenario = _scenario(settings, str(file))
    if committed_file := named.get("committed_file"):
        from .schedule_file import read_committed_work

        work = read_committed_work(committed_file, scenario)
        settings["committed"] = [*settings.get("committed", ()), *work]
        scenario = _scenario(settings, str(committed_file))
    if adopted_file := named.get("adopted_file"):
        from .schedule_file import read_adopted_work

        adopted = read_adopted_work(adopted_file, scenario)
        scenario = scenario.replace(adopted=[*(scenario.adopted or ()), *adopted])
    scenario._files = tuple(map(real_path, (file, *named.values())))
    for note in notes:
        warn(note)
    return scenario


def _scenario(settings: dict[str, Any], name: str) -> Scenario:
    try:
        return Scenario(**settings)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def scenario_text(file: Path) -> tuple[str, list[str]]:
    """Return a scenario file's text as TOML can read it, and any notes on its encoding."""
    raw, notes = as_utf8(read_bytes(file, MAX_SCENARIO_BYTES), str(file), remedy=SAVE_AS_UTF8)
    text = re.sub(r"\r+\n|\r", "\n", raw.decode().lstrip("\ufeff"))
    text = _TEXT_OR_ODD_SPACE.sub(lambda found: found[1] or " ", text)
    check_toml_depth(str(file), text)
    return text, notes


def _settings_in(file: Path) -> tuple[dict[str, Any], list[str]]:
    text, notes = scenario_text(file)
    try:
        return tomllib.loads(text), notes
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(file, text, str(error))) from None
    except ValueError:
        raise InputError(f"{file} is not valid TOML: a value is too long.") from None


def _syntax_message(file: Path, text: str, error: str) -> str:
    place = re.search(r" \(at line (\d+), column \d+\)$", error)
    if place is None:
        return f"{file} is not valid TOML: {error}. Check that every quote and bracket is closed."
    line = text.split("\n")[int(place[1]) - 1].strip()[:300]
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "")
    if not hint and file.suffix.lower() != ".toml":
        hint = "Is this the scenario? The network comes first, then the scenario."
    cause = error[: place.start()]
    return f"{file}, line {place[1]}: {quoted(line)} is not valid TOML ({cause}). {hint}".rstrip()


def _named_files(file: Path, settings: dict[str, Any]) -> dict[str, Path]:
    names = {key: settings[key] for key in PATH_KEYS if key in settings}
    for key, name in names.items():
        if not isinstance(name, str):
            raise InputError(f"{file}: {key} must be a path in quotes.")
    return {key: file.parent / name for key, name in names.items()}
