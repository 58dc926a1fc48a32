"""The sheets with a row for each job or section."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ..._io.schedule_file import OUTLOOK_SHEET, WORK_SHEET
from ..._model.arrays import BoolArray, FloatArray, IntArray
from ..._model.digits import decimals_for
from ..._solve.results.evaluation import Evaluation
from .. import funds, streets, wording
from ..input_columns import output_names, texts_of
from ..listing import Entry, Kind, Number, by_columns, numbers
from .listing_sheets import HEADER_MARGIN, header_row, table_sheet, width_of
from .spreadsheet import Sheet, StyledRow
from .styles import figure_style

WORK_GRID, CONDITION_GRID = "Work by year", "Condition by year"

_SAMPLE = 50  # rows that set a column's width
_WIDEST_COLUMN = 40  # characters
_LOCATION = "location"
_JOB_STYLES: dict[str, Kind] = {"year": "year", "cost": "money", "setup_cost": "money"}
# No leading zeros, and no more digits than a spreadsheet keeps: 007 is a code.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+][0-9]{2})?")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def work_sheets(result: Evaluation, input_columns: Sequence[str]) -> list[Sheet]:
    """Return the programme's jobs, and the outlook's. `evaluate` reads the two together."""
    is_outlook = result.schedule["year"] > wording.programme_end(result.scenario)
    sheets = [_work_sheet(WORK_SHEET, result, ~is_outlook, input_columns)]
    if wording.has_outlook(result.scenario):
        sheets.append(_work_sheet(OUTLOOK_SHEET, result, is_outlook, input_columns))
    return sheets


def funding_sheet(result: Evaluation) -> Sheet:
    """Return the programme's jobs, with what each fund pays."""
    is_shown = result.schedule["year"] <= wording.programme_end(result.scenario)
    jobs = _jobs(result, is_shown)
    columns: dict[str, list[Entry]] = {
        name.capitalize(): numbers(cells, _JOB_STYLES[name]) if name in _JOB_STYLES else [*cells]
        for name, cells in jobs.items()
        if name not in ("project", "setup_cost")
    }
    payers = map(funds.label, funds.names(result.scenario))
    for payer, paid in zip(payers, funds.paid_for_jobs(result)[is_shown].T, strict=True):
        columns[f"From {payer}"] = numbers(paid, "money")
    return table_sheet("Funding", by_columns("Funding", columns))


def _jobs(result: Evaluation, chosen: BoolArray) -> dict[str, list[Any]]:
    """Return these rows of the schedule, with each one's location after its section."""
    jobs = {name: column[chosen].tolist() for name, column in result.schedule.items()}
    where = _locations(result, np.nonzero(result._actions)[0][chosen])
    return {"section": jobs["section"], **({_LOCATION: where} if where else {}), **jobs}


def _locations(result: Evaluation, sections: IntArray) -> list[str]:
    """Only `[columns] name` adds the column, so that users' links to the other sheets hold."""
    return streets.locations(result.network, sections) if result.scenario.columns.name else []


def _work_sheet(
    title: str, result: Evaluation, chosen: BoolArray, input_columns: Sequence[str]
) -> Sheet:
    jobs, source = _jobs(result, chosen), result.network._source
    names = output_names(result.network, jobs)
    treated, owner = np.unique(np.nonzero(result._actions)[0][chosen], return_inverse=True)
    ids = result.network.id[treated].tolist()
    inputs = [texts_of(source.cells(column, treated)) for column in input_columns]
    headers, styles = (
        [*jobs, *(names[name] for name in input_columns)],
        [_JOB_STYLES.get(name) for name in jobs],
    )
    dearest = [Number(max(jobs["cost"], default=0), "money")]
    examples = [dearest if name.endswith("cost") else cells for name, cells in jobs.items()]
    widths = [
        max(width_of([header], HEADER_MARGIN), min(width_of(_sample(cells)), _WIDEST_COLUMN))
        for header, cells in zip(headers, [*examples, *inputs], strict=True)
    ]

    def rows() -> Iterator[StyledRow]:
        yield header_row(headers, map(bool, styles))
        columns = (texts if texts == ids else numbers_or_texts(texts) for texts in inputs)
        by_section = list(zip(ids, *columns, strict=True))
        for job, section in zip(zip(*jobs.values(), strict=True), owner.tolist(), strict=True):
            yield job + by_section[section][1:], styles

    return Sheet(title, widths, 1 + len(owner), rows())


def numbers_or_texts(texts: list[str]) -> Sequence[str | float]:
    """Return an input column as numbers if all its cells plainly are, otherwise as it is."""
    distinct = set(texts) - {""}
    if not all(map(_PLAIN_NUMBER.fullmatch, distinct)):
        return texts
    # Beside decimal commas, 1.234 is over a thousand.
    with_point = [text for text in distinct if "." in text]
    if with_point and all(map(_MAYBE_THOUSANDS.fullmatch, with_point)):
        return texts
    return [float(text) if text else "" for text in texts]


def work_grid(result: Evaluation) -> Sheet:
    names = ["", *(each.name for each in result.scenario.treatment)]
    styles = [None, *(f"treatment {k}" for k in range(len(names) - 1))]

    def cells(section: int) -> StyledRow:
        actions = result._actions[section].tolist()
        return [names[action] for action in actions], [styles[action] for action in actions]

    return _grid(WORK_GRID, result, min(max(width_of(names, 0), 9), 16), cells)


def condition_grid(result: Evaluation, decimals: int) -> Sheet:
    poor, good = result._bands
    rules = [("<", poor, "poor"), ("<", good, "fair"), (">=", good, "good")]
    sheet = _number_grid(
        CONDITION_GRID, result, result.condition.round(decimals), (None, "treated")
    )
    return sheet._replace(colour_rules=rules)


def variable_grids(result: Evaluation) -> Iterator[Sheet]:
    taken = {name.lower() for name in (WORK_GRID, CONDITION_GRID, "Funds by year")}
    for number, (variable, values) in enumerate(result.variables.items(), 1):
        name = f"{variable} by year"
        # Excel allows 31 characters, and ignores case.
        if len(name) > 31 or name.lower() in taken:
            name = f"{number}. {variable}"[:31]
        taken.add(name.lower())
        is_whole = bool((values == values.round()).all())
        kind = figure_style(0 if is_whole else decimals_for([values.min(), values.max()]))
        yield _number_grid(name, result, values, (kind, f"treated {kind}"))


def _number_grid(
    name: str, result: Evaluation, values: FloatArray, styles: tuple[str | None, str]
) -> Sheet:
    """`styles` are for a year without work, and with it."""

    def cells(section: int) -> StyledRow:
        actions = result._actions[section].tolist()
        return values[section].tolist(), [styles[action > 0] for action in actions]

    return _grid(name, result, max(9, width_of([Number(np.abs(values).max(), "count")])), cells)


def _grid(name: str, result: Evaluation, width: int, cells: Callable[[int], StyledRow]) -> Sheet:
    ids, years = result.network.id.tolist(), result.years["year"].tolist()
    labels = {"section": ids}
    if where := _locations(result, np.arange(len(ids))):
        labels[_LOCATION] = where
    widths = [
        min(width_of([header, *_sample(texts)], HEADER_MARGIN), _WIDEST_COLUMN)
        for header, texts in labels.items()
    ]

    def rows() -> Iterator[StyledRow]:
        numeric = [*[False] * len(labels), *[name != WORK_GRID] * len(years)]
        headers, looks = header_row([*labels, *map(str, years)], numeric)
        end = len(labels) + result.scenario.programme_years
        yield headers, [*looks[:end], *(f"outlook {look}" for look in looks[end:])]
        for section, label in enumerate(zip(*labels.values(), strict=True)):
            values, styles = cells(section)
            yield [*label, *values], [*[None] * len(label), *styles]

    widths += [width] * len(years)
    return Sheet(name, widths, 1 + len(ids), rows(), label_columns=len(labels))


def _sample(cells: Sequence[object]) -> Sequence[object]:
    return cells[:: len(cells) // _SAMPLE + 1]
