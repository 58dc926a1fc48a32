"""`pavedp fit`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import BinaryIO

import click

from ... import _wear_api
from ..._io.scenario_file import scenario_text
from ..._io.tables.files import read_bytes
from ..._model.errors import InputError
from ..._report.json_text import json_writer
from ..._report.listing import Listing
from ..._wear.fit.fitted import DEFAULT_WORK_RISE, Fit
from ..arguments import PATH, Amount, scenario_argument, with_shared_options
from ..invocation import Invocation

_SCENARIO, _PAGE, _JSON = "fitted.toml", "fit.html", "fit.json"
# What only a fit's page and its JSON hold.
_MARKS = {".html": "<h1>Wear fitted to ", ".json": '"rate_by_work_rise":'}


@click.command()
@click.argument("surveys_path", metavar="SURVEYS", type=PATH)
@scenario_argument
@with_shared_options(
    f"Write {_SCENARIO}, which is the scenario with the fitted curves, {_PAGE} and {_JSON} into "
    "this folder. A name that ends in .toml is taken for the scenario, with the page beside it.",
    solves=False,
)
@click.option(
    "--work-rise",
    metavar="SHARE",
    type=Amount(0, 1),
    default=DEFAULT_WORK_RISE,
    show_default=True,
    help="A rise in condition of more than this share of the scale counts as work.",
)
def fit(call: Invocation, surveys_path: Path, scenario_path: Path, work_rise: float) -> None:
    """Fit the wear curves to your surveys, and test them.

    SURVEYS has a row for each survey of each section. SCENARIO names its columns, survey_year
    among them, and its curves give the scale.
    """
    from ..._report.wear.fit_tables import scope

    scenario = call.read_scenario(scenario_path)
    call.inputs.append(surveys_path)
    names = [_SCENARIO, _PAGE, _JSON]
    if call.out is not None and call.out.suffix.lower() == ".toml" and not call.out.is_dir():
        names = [call.out.name, call.out.with_suffix(".html").name]
        call.out = call.out.parent
    if call.out is not None and not scenario_path.is_file():
        raise InputError(f"{scenario_path} is not a file, so --out cannot copy it. Save it first.")
    call.expect_to_write(names)
    if call.out is not None:
        _keep_others_files([call.out / name for name in names])
    with call.doing("Fitting"):
        fitted = _wear_api.fit(surveys_path, scenario, work_rise=work_rise, progress=call.progress)
    copy = None if call.out is None else call.out / names[0]
    title = f"Fitted wear: {scope(fitted)}"
    call.show(fitted.to_dict, title, lambda: _parts(fitted, copy))
    if copy is not None:
        writers = (
            partial(_write_copy, fitted, scenario_path, copy.parent),
            partial(_write_page, fitted, surveys_path.name),
            json_writer(fitted.to_dict),
        )
        call.write(dict(zip(names, writers, strict=False)))


def _keep_others_files(targets: list[Path]) -> None:
    """Refuse to replace a file that no fit wrote: a scenario is often the user's own work."""
    from ..._report.wear.scenario_copy import is_as_fitted

    for target in filter(Path.exists, targets):
        text = read_bytes(target).decode(errors="replace") if target.is_file() else ""
        mark = _MARKS.get(target.suffix)
        if not (mark in text if mark else is_as_fitted(text)):
            raise InputError(
                f"{target} exists, and is not as a fit wrote it. Move it, or give --out another "
                "name."
            )


def _parts(fitted: Fit, copy: Path | None) -> Iterator[str | Listing]:
    from ..._report.wear import fit_tables

    yield fit_tables.families(fitted)
    yield fit_tables.points(fitted)
    yield fit_tables.work(fitted)
    yield fit_tables.work_rises(fitted)
    yield fit_tables.errors(fitted)
    yield fit_tables.verdict(fitted)
    if fitted.warnings:
        yield "Read the warnings before you rely on these curves."
    if copy is None:
        yield "--out DIR writes the scenario with these curves, and a page that draws them."
    else:
        yield f"To plan with these curves, use the scenario {copy}."


def _write_copy(fitted: Fit, original: Path, folder: Path, file: BinaryIO) -> None:
    from ..._report.wear.scenario_copy import fitted_text

    file.write(fitted_text(scenario_text(original)[0], fitted, original.parent, folder).encode())


def _write_page(fitted: Fit, surveys_name: str, file: BinaryIO) -> None:
    from ..._report.wear.pages import write_fit_page

    write_fit_page(fitted, surveys_name, file)
