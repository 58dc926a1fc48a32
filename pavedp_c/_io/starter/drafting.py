"""Drafts the scenario for a file, and tries it on that file."""

import re
import tomllib
from collections.abc import Mapping

import msgspec
import numpy as np

from ..._model.arrays import FloatArray
from ..._model.columns import Column, Input
from ..._model.errors import InputError
from ..._model.network import Network
from ..._model.scenario import Scenario
from ..._model.settings import typed
from ..network.assembly import Sections
from ..tables.formats import open_table
from ..tables.table import InputTable
from . import dates
from .decisions import DECISIONS, Interview
from .findings import Findings, findings_for
from .headers import is_known
from .placeholders import OVERLAY_USD, YEN_PER_DOLLAR
from .results import Draft, Spread, Understood
from .template import Ask, scenario_text

_YEARLY_USD_PER_M2 = 1.5
_YEARLY_USD_WITHOUT_NETWORK = 1_000_000
_FIRST_ROWS = 10
_AS_DECIDED = "its default, .*, for all |each section counts once"  # the decisions show these


def draft_for(
    source: object, settings: Input, answers: Mapping[str, str]
) -> tuple[Draft, list[Ask]]:
    """Return the draft, and the lines of its text that stand for its questions."""
    interview = Interview(answers)
    if source is None:
        if answers:
            raise InputError("The answers are about a network, but none was given.")
        found = Findings(start=(dates.this_year(), "this year"))
        text = scenario_text(found, settings, _YEARLY_USD_WITHOUT_NETWORK, skips=False)
        return Draft(text, found.start[0]), []
    table = open_table(source, "network", settings, is_known)
    if not len(table):
        raise InputError(f"{table.name} has no sections. Add rows under the headers.")
    if table.sheet is not None:
        settings = msgspec.structs.replace(settings, sheet=table.sheet)
    with np.errstate(all="ignore"):
        found = findings_for(interview, table, settings.decimal)
    asks, network = _asks(interview, found), _trial(table, found, settings, interview)
    notes, understood, skips = list(table.notes), None, True
    if network is not None and not asks:
        understood = _understood(network, found)
        notes = [note for note in network.warnings if not re.search(_AS_DECIDED, note)]
        skips = any(re.search(": (skipped|passed over) ", note) for note in network.warnings)
    budget = _yearly_budget(network, found) if network is not None else _YEARLY_USD_WITHOUT_NETWORK
    unused = [name for name in answers if name not in interview.decisions]
    doubts = [*interview.doubts, *(f"The answer to {name} was not needed." for name in unused)]
    return Draft(
        text=scenario_text(found, settings, budget, skips, asks),
        start_year=found.start[0],
        units="us" if found.is_us else "metric",
        decisions=tuple(interview.decisions.values()),
        headers=tuple(table.positions),
        first_rows=tuple(tuple(table.row_texts(at)) for at in range(min(len(table), _FIRST_ROWS))),
        surveys=found.surveys,
        understood=understood,
        has_history=found.has_history and found.model == "curves",
        projects=found.projects,
        warnings=(*notes, *(f"{table.name}: {doubt}" for doubt in doubts)),
    ), asks


def _asks(interview: Interview, found: Findings) -> list[Ask]:
    asks: dict[str, Ask] = {}
    for name, decision in interview.decisions.items():
        is_area = name == "unit" and found.columns["length"].setting is False
        field = "area" if is_area else DECISIONS[name][0]
        if not decision.settled and field not in asks:
            answers = "; ".join(candidate.answer for candidate in decision.candidates)
            lines = [line.text(field) for line in interview.offered[name]]
            asks[field] = Ask(field, name, f"{decision.question} Candidates: {answers}.", lines)
    return list(asks.values())


def _trial(
    table: InputTable, found: Findings, settings: Input, interview: Interview
) -> Network | None:
    """Return the network that the first candidates give."""
    try:
        scenario = Scenario(**tomllib.loads(scenario_text(found, settings, 0, skips=True)))
        return Sections(table, scenario).network()
    except InputError:
        if not any(map(interview.is_open, DECISIONS)):
            raise
        if all(len(interview.decisions[name].candidates) == 1 for name in ("length", "condition")):
            raise InputError(
                f"{table.name}: no column looks like a length or a condition. The columns are "
                f"{table.header_list()}. If not, set header_row under [input]."
            ) from None
        return None


def _yearly_budget(network: Network, found: Findings) -> float:
    area_m2 = 1000 * network.length * network.width
    # A small network still needs enough in one year to overlay most of its sections.
    usd = max(_YEARLY_USD_PER_M2 * area_m2.sum(), OVERLAY_USD * np.quantile(area_m2, 0.9))
    amount = max(float(usd) * (YEN_PER_DOLLAR if found.is_japanese else 1), 100)
    step = 10 ** (np.floor(np.log10(amount)) - 1)
    return float(np.ceil(amount / step) * step)


def _understood(network: Network, found: Findings) -> Understood:
    area_m2, condition = 1000 * network.length * network.width, network.condition
    surveyed = {"condition": condition} if condition is not None else {"age": network.age}
    for name, start in found.distress.items():
        surveyed[name] = network._source.numbers(typed(start.keys, Column), name)
    shares = {}
    if condition is not None and not np.isnan(condition).all():
        keys = found.columns["condition"].keys
        if "offset" in keys:
            surveyed["as written"] = (condition - keys["offset"]) / keys["factor"]
        elif "unit" in keys and found.model == "curves":
            surveyed["iri"] = np.log(np.maximum(condition, 1e-99) / 5) / -0.26
        usual = ((0.5 if found.model == "aashto" else 0.4) * found.scale, 0.7 * found.scale)
        rated = ~np.isnan(condition)
        areas = np.bincount(np.digitize(condition[rated], found.bands or usual), area_m2[rated], 3)
        poor, fair, good = (areas / areas.sum()).tolist()
        shares = {"good": good, "fair": fair, "poor": poor}
    years = network._survey_year
    years = np.empty(0) if years is None else years[~np.isnan(years)]
    return Understood(
        sections=len(network),
        length_km=float(network.length.sum()),
        area_m2=float(area_m2.sum()),
        survey_years=(int(years.min()), int(years.max())) if len(years) else None,
        spreads={
            name: _spread(values, area_m2)
            for name, values in surveyed.items()
            if values is not None and not np.isnan(values).all()
        },
        shares=shares,
    )


def _spread(values: FloatArray, area_m2: FloatArray) -> Spread:
    known = ~np.isnan(values)
    mean = np.average(values[known], weights=area_m2[known])
    return Spread(float(mean), float(values[known].min()), float(values[known].max()))
