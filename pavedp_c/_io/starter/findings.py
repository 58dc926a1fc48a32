"""Takes the decisions in order, each from those before it, and gathers what the scenario says."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np

from ..._model.arrays import FloatArray
from ..._model.columns import Input
from ..._model.errors import InputError
from ..network.row_filter import filtered
from ..network.totals import without_totals
from ..tables.table import InputTable, Mark
from ..tables.words import header_key, quoted
from . import dates, headers
from .conditions import Rating, decide_condition, decide_item, suits_aashto
from .dates import Dates, decide_survey_date, find_age, find_dates, last_work
from .decisions import Interview
from .inventory import Inventory
from .labels import Surface, decide_name, decide_surface
from .lengths import decide_length, doubt_shared_lengths
from .lines import Line
from .measures import doubt_unused_distress, find_distress, find_mechanics
from .places import Places
from .results import Survey
from .rows import Rows, decide_rows, recurrence
from .rulers import Ruler, find_rulers
from .scales import PSI_SCALE, decide_scale
from .units import US_UNITS
from .widths import decide_width

_MOST_YEARS_AGED = 5  # on a placeholder curve; after more, the plan would rest on it alone
_READ_UNASKED = {"id", "name", "age", "condition", "family"}  # from a column of that name


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What the scenario says about the data."""

    start: tuple[int, str]  # the first year of the plan, and why
    columns: dict[str, Line] = field(default_factory=dict)
    input: dict[str, Any] = field(default_factory=dict)
    model: Literal["curves", "aashto", "formulas"] = "curves"
    scale: int = 100  # the best condition
    bands: tuple[float, float] | None = None
    distress: dict[str, Line] = field(default_factory=dict)  # the variables of formulas
    families: dict[str, str] = field(default_factory=lambda: Surface().families)
    projects: dict[str, Any] | None = None
    surveys: tuple[Survey, ...] = ()
    has_history: bool = False
    is_japanese: bool = False
    is_us: bool = False


def findings_for(interview: Interview, table: InputTable, mark: Mark | None) -> Findings:
    inventory, where = _rows_that_count(interview, table, mark)
    rulers, dated = find_rulers(inventory), find_dates(inventory)
    length = decide_length(interview, inventory, rulers)
    places = Places(inventory, length, rulers, dated)
    mechanics, work = find_mechanics(inventory), last_work(dated)
    age = find_age(inventory, work)
    taken = {*places.ends, length.ruler.header if places.is_sized else ""}
    rating = decide_condition(interview, inventory, bool(mechanics), bool(age), taken)
    distress = find_distress(inventory) if rating.kind == "distress" else {}
    headed = max((headers.year_in(each.header) or 0 for each, _ in distress.values()), default=0)
    survey = None
    if not rating.yearly:
        recurs = partial(recurrence, places, rating.values)
        survey = decide_survey_date(interview, inventory, dated, rating.header, recurs, headed)
    rows = decide_rows(interview, places, survey, rating.values)
    if rows.kind == "sections" and not (rows.where or places.lane or interview.is_open("rows")):
        doubt_shared_lengths(interview, length)
    scale = decide_scale(interview, inventory, rating, rows, survey)
    width = decide_width(interview, inventory, length, rulers, by_lane=places.lane is not None)
    is_aashto = mechanics and suits_aashto(rating) and not interview.is_open("condition")
    if distress:
        doubt_unused_distress(interview, inventory, distress)
    surface = decide_surface(interview, inventory, has_curves=not (is_aashto or distress))

    surveyed, survey_line = _survey_year(rating, survey, rows, headed)
    work_line = work and _work_line(interview, work, survey, rows, bool(distress))
    # Beside a rating, or as last_work_year, the year of the work is not needed as an age.
    is_aged = age and ("unit" not in age.keys or (rating.kind == "age" and not work_line))
    columns = {
        "id": rows.line if rows.key and rows.kind != "pieces" else None,
        "name": decide_name(interview, inventory, [] if places.chainage else places.ends),
        "length": Line(False, "the area and the width give it") if length.is_area else length.line,
        "area": length.line if length.is_area else width.area,
        "width": width.line,
        **(mechanics if is_aashto else {}),
        "condition": scale and scale.line,
        "age": age if is_aged and not distress else None,
        "survey_year": survey_line,
        "last_work_year": work_line,
        "family": surface.line,
    }
    for name in set(map(header_key, table.positions)) & _READ_UNASKED:
        columns[name] = columns[name] or Line(False, "the column of this name is not used")
    merged = rows.key.columns if rows.kind == "pieces" and rows.key else None
    worked = work.latest if work and (work_line or rating.kind == "age") else 0
    return Findings(
        start=_start(interview, surveyed, worked),
        columns={name: line for name, line in columns.items() if line},
        input={"where": where | rows.where, "merge_by": merged},
        model="aashto" if is_aashto else "formulas" if distress else "curves",
        scale=PSI_SCALE if is_aashto else scale.top if scale else 100,
        bands=scale.bands if scale and not is_aashto else None,
        distress={name: line for name, (_, line) in distress.items()},
        families=surface.families,
        projects=_projects(places, rulers),
        surveys=_surveys(rating, survey, length.metres / (width.metres if length.is_area else 1)),
        has_history=rows.kind == "surveys" or len(rating.yearly) > 1,
        is_japanese=inventory.is_japanese,
        is_us=length.unit in US_UNITS or width.line.keys.get("unit") == "ft",
    )


def _rows_that_count(
    interview: Interview, table: InputTable, mark: Mark | None
) -> tuple[Inventory, dict[str, str | int]]:
    """Return the table less its totals and any items that are no rating, and that filter."""
    inventory = Inventory(table, mark)
    length, *others = (inventory.best(role) for role in headers.NUMERIC_ROLES)
    used = [found.header for found in others if found]
    try:
        rest = without_totals(inventory.reader, None, length.header if length else None, used)
    except InputError:
        rest = table
    if 0 < len(rest) < len(table):
        inventory = Inventory(rest, mark)
    if not (found := decide_item(interview, inventory)):
        return inventory, {}
    header, item, values = found
    rest = filtered(inventory.table, Input(where={header: item}), mark)
    return Inventory(rest, mark, {values: item}), {header: item}


def _survey_year(
    rating: Rating, survey: Dates | None, rows: Rows, headed: int
) -> tuple[int, Line | None]:
    """Return the year of the latest survey, or 0, and the line that dates the rows."""
    if rating.yearly:
        return max(rating.yearly), None
    if survey:
        year = rows.where.get(survey.header)
        return year if isinstance(year, int) else survey.latest, survey.line
    return headed, Line({"default": headed}, "from the headers") if headed else None


def _work_line(
    interview: Interview, work: Dates, survey: Dates | None, rows: Rows, in_formulas: bool
) -> Line | None:
    if survey and (work.values > survey.values).any():
        if headers.WORK_YEAR.rank(work.label) != headers.ANY_WORK_RANK and not in_formulas:
            return Line(work.setting, "work after a survey makes the section new")
        interview.doubts.append(
            f"{quoted(work.header)} shows work after some surveys. If it renewed the surface, add "
            f"last_work_year = {quoted(work.header)} under [columns]."
        )
    elif rows.kind == "surveys" or (rows.key and rows.key.share_alike(work.values) < 1):
        return Line(work.setting, "a section's latest work counts; pavedp fit uses it all")
    return None


def _start(interview: Interview, surveyed: int, worked: int) -> tuple[int, str]:
    now = dates.this_year()
    if not surveyed:
        return now, "this year; the ratings have no date, and are taken as they are"
    if now - surveyed <= _MOST_YEARS_AGED:
        return now, "this year; older surveys are aged to it"
    year = max(surveyed, worked)
    interview.doubts.append(
        f"The latest survey, of {surveyed}, is too old to age to this year, so the plan starts in "
        f"{year}. With a later start_year, the sections are aged to it without work."
    )
    return year, f"the survey of {surveyed} is too old to age to this year"


def _surveys(rating: Rating, survey: Dates | None, metres: FloatArray) -> tuple[Survey, ...]:
    rows = {year: values > 0 for year, values in rating.yearly.items()}
    if survey and not rows:
        rows = {int(year): survey.values == year for year in np.unique(survey.known)}
    km = np.where((metres > 0) & (metres < np.inf), metres / 1000, 0)
    return tuple(Survey(year, int(at.sum()), float(km[at].sum())) for year, at in rows.items())


def _projects(places: Places, rulers: list[Ruler]) -> dict[str, Any] | None:
    inventory, route, ends = places.inventory, places.route, places.ends
    if route and places.chainage:
        return {"route": route, **places.chainage.source, "chainage": True}
    if route and ends and 2 * len(inventory.values(ends[0]).known) <= len(inventory):
        return {"route": route, "from": ends[0], "to": ends[1]}
    if any(r.source == {"geometry": True} and r.unit and not r.polygon_areas for r in rulers):
        # A column such as "highway" that has few values holds classes, not routes.
        has_routes = route and len(inventory.counts(route)) ** 2 >= len(inventory)
        return {**({"route": route} if has_routes else {}), "geometry": True}
    return None
